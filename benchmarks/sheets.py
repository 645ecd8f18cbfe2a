"""How long sheets are, whether MuseScore sets them on one page, and what folding costs in accuracy.

SET is a folder with audio/ and chords/. The pages are left out if MuseScore 3 is not installed.
"""

from __future__ import annotations

import argparse
import json
import os
import shutil
import subprocess
import tempfile
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean, median

import chordrec
from chordrec import formats
from chordrec.analysis import Analysis, ChordSpan
from chordrec.rhythm.chart import make_chart
from chordrec.rhythm.chart_cues import Triad, triad_of


def triad_at(spans: Sequence[ChordSpan], time: float) -> Triad:
    return triad_of(spans[bisect_right(spans, time, key=lambda span: span.start) - 1].chord)


def verdicts(analysis: Analysis, reference: Analysis) -> Iterator[tuple[bool, bool]]:
    """For each beat, whether the triad is right as it was heard, and as the sheet has it."""
    chart = make_chart(analysis)
    printed = (bar for section in chart.sections for bar in section.bars * section.times)
    for bar, on_sheet in zip(chart.bars, printed, strict=True):
        for beat, chord in enumerate(cell.chord for cell in on_sheet.cells for _ in range(cell.beats)):
            time = bar.start + (beat + 0.5) * (bar.end - bar.start) / bar.beats
            truth = triad_at(reference.chords, time)
            yield triad_at(analysis.chords, time) == truth, triad_of(chord) == truth


def pages(analyses: dict[str, Analysis], musescore: str) -> dict[str, int]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for index, analysis in enumerate(analyses.values()):
            analysis.save(folder / f"{index}.musicxml")
        jobs = [{"in": f"{index}.musicxml", "out": f"{index}.svg"} for index in range(len(analyses))]
        (folder / "jobs.json").write_text(json.dumps(jobs))
        environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
        subprocess.run(
            [musescore, "-j", "jobs.json"], cwd=folder, env=environment, capture_output=True, check=True
        )
        return {song: len(list(folder.glob(f"{index}-*.svg"))) for index, song in enumerate(analyses)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", type=Path, metavar="SET")
    folder = parser.parse_args().set
    analyses = {
        path.stem: chordrec.recognize(path, beats=True) for path in sorted((folder / "audio").iterdir())
    }
    lines = [formats.render(analysis, "text").count(b"\n") for analysis in analyses.values()]
    print(f"{len(lines)} songs; lines of text: median {median(lines):.0f}, most {max(lines)}")
    references = {song: chordrec.load(folder / "chords" / f"{song}.lab") for song in analyses}
    beats = [verdict for song in analyses for verdict in verdicts(analyses[song], references[song])]
    heard, printed = (fmean(column) for column in zip(*beats, strict=True))
    print(f"beats with the right triad: {heard:.1%} as heard, {printed:.1%} on the sheet")
    if musescore := shutil.which("musescore3"):
        others = {song: count for song, count in pages(analyses, musescore).items() if count != 1}
        print(f"one page in MuseScore: {len(analyses) - len(others)} of {len(analyses)}", others or "")


if __name__ == "__main__":
    main()

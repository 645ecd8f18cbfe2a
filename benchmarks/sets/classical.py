"""Render the openings of pieces in the music21 corpus, with their keys, at four tunings.

Lays out FOLDER/classical-440, -450, -415 and -466. The last three are the first played faster or slower.
"""

from __future__ import annotations

from pathlib import Path

import music21
import numpy as np

from benchmarks.sets import synthesiser
from benchmarks.sets.synthesiser import SAMPLE_RATE, Note
from chordrec.theory import Key

TUNINGS_HZ = (440, 450, 415, 466)
OPENING_S = 40.0
CHORALES = 40
COMPOSERS = ("beethoven", "chopin", "corelli", "handel", "haydn", "joplin", "mozart", "schumann_robert")
LARGEST_SCORE_BYTES = 45_000  # longer movements take music21 many seconds each to parse
PROGRAMS = (0, 0, 6, 19, 48, 48, 52, 71)  # piano, harpsichord, organ, strings, choir, clarinets


def notes_of(score: music21.stream.Score) -> list[tuple[float, float, int, int]]:
    """Start and length in quarter notes, pitch, and part."""
    return [
        (float(note.offset), float(note.quarterLength), pitch.midi, index % 8)
        for index, part in enumerate(score.parts)
        for note in part.flatten().notes
        for pitch in note.pitches
        if note.quarterLength > 0
    ]


def written_key(score: music21.stream.Score, notes: list[tuple[float, float, int, int]]) -> Key | None:
    """The key of the first signature whose tonic is the last bass note and the lowest note of the
    opening. No key-finding algorithm has a say, so none is favoured."""
    signature = score.recurse().getElementsByClass(music21.key.KeySignature).first()
    if signature is None or not notes:
        return None
    begin, end = min(note[0] for note in notes), max(note[0] + note[1] for note in notes)
    last_bass = min(pitch for start, length, pitch, _ in notes if start + length >= end - 1) % 12
    opening = [(start, pitch) for start, _, pitch, _ in notes if start <= begin + 2]
    basses = {min(pitch for start, pitch in opening if start == onset) % 12 for onset, _ in opening}
    for key in (Key.of(7 * signature.sharps, "major"), Key.of(7 * signature.sharps + 9, "minor")):
        if key.tonic.pitch_class == last_bass and last_bass in basses:
            return key
    return None


def render_piece(path: Path, folder: Path, font: Path, rng: np.random.Generator) -> bool:
    """False if the rule gives the piece no key."""
    score = music21.converter.parse(path, forceSource=True, storePickle=False)
    assert isinstance(score, music21.stream.Score)
    notes = notes_of(score)
    key = written_key(score, notes)
    if key is None:
        return False
    quarter_s = 60 / rng.uniform(72, 120)
    played = [
        Note(start * quarter_s, 0.97 * length * quarter_s, pitch, int(rng.normal(80, 8)), part)
        for start, length, pitch, part in notes
        if start * quarter_s < OPENING_S
    ]
    sound = synthesiser.render(played, dict.fromkeys(range(8), int(rng.choice(PROGRAMS))), font)
    name = "_".join(path.with_suffix("").parts[path.parts.index("corpus") + 1 :]).replace(".", "_")
    for tuning_hz in TUNINGS_HZ:
        home = folder / f"classical-{tuning_hz}"
        synthesiser.write_sound(home / f"audio/{name}.wav", sound, round(SAMPLE_RATE * tuning_hz / 440))
        synthesiser.write_label(home / f"keys/{name}.key", key)
    return True


def scores_by(composer: str) -> list[Path]:
    paths = sorted(path for path in music21.corpus.getComposer(composer) if path.suffix == ".mxl")
    return [path for path in paths if path.stat().st_size <= LARGEST_SCORE_BYTES]


def main() -> None:
    args = synthesiser.parse_arguments(__doc__)
    rng = np.random.default_rng(args.seed)
    chorales, count = scores_by("bach"), 0
    for index in rng.permutation(len(chorales)):
        count += render_piece(chorales[index], args.folder, args.font, rng)
        if count == CHORALES:
            break
    for composer in COMPOSERS:
        count += sum(render_piece(path, args.folder, args.font, rng) for path in scores_by(composer))
    print(f"{count} pieces")


if __name__ == "__main__":
    main()

"""Whatever a file holds, the readers give a sound result or one line of our own.

For a soak, set CHORDREC_FUZZ_EXAMPLES to a large number; the examples are then new on each run.
"""

import os
import warnings
from itertools import pairwise

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from chordrec.errors import ChordrecWarning, LabelError
from chordrec.formats.reading import read_beats, read_chords, read_key, read_keys, read_labels, read_list

EXAMPLES = int(os.environ.get("CHORDREC_FUZZ_EXAMPLES", 0))
fuzz = settings(
    max_examples=EXAMPLES or 150,
    derandomize=not EXAMPLES,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)

TIMES = st.sampled_from(
    [
        "0",
        "1",
        "2",
        "0.05",
        "1,5",
        "2.95",
        "3.0",
        "-0.01",
        "-1",
        "1e3",
        "1e999",
        "nan",
        "1:02.5",
        "1,234.5",
        "٣",
        "²",
        "5e-324",
    ]
)
WORDS = st.sampled_from(
    [
        *[
            "C",
            "Am",
            "N",
            "X",
            "o",
            "B♭7/D",
            "C:maj(9,11)",
            "C:(",
            "Key",
            "minor",
            "8A",
            "start",
            "end",
            "duration",
            "chord",
            "key",
            "beat",
            "time",
            "end_ms",
        ],
        *("", '"', "#", "\\", "New Point", "~x", "file://%00", "a.wav", ".", "/", "x" * 300),
    ]
)
SEPARATORS = st.sampled_from([" ", "\t", ",", ";", ", ", "|", '","'])
CELLS = st.lists(TIMES | WORDS | st.text(max_size=4), max_size=5) | st.tuples(TIMES, TIMES, WORDS)
HEADERS = st.sampled_from([(), ("start", "end", "chord"), ("key", "time"), ("time", "duration", "beat")])


@st.composite
def tables(draw):
    separator = draw(SEPARATORS)
    rows = [draw(HEADERS), *draw(st.lists(CELLS, max_size=5))]
    text = "\n".join(draw(st.just(separator) | SEPARATORS).join(cells) for cells in rows)
    return text.encode(draw(st.sampled_from(["utf-8", "utf-8", "utf-16", "cp1252"])), "replace")


def check_spans(spans):
    assert spans[0].start == 0
    assert all(span.start < span.end < 1e7 for span in spans) or (len(spans), spans[0].end) == (1, 0)
    assert all(before.end == after.start for before, after in pairwise(spans))


def check_beats(beats):
    assert all(0 <= before.time < after.time for before, after in pairwise(beats))


def check_analysis(analysis):
    for spans in filter(None, (analysis.chords, analysis.keys)):
        check_spans(spans)
        assert spans[-1].end == analysis.duration
    check_beats(analysis.beats or ())
    assert 0 < (analysis.tempo_bpm or 1) < float("inf")


def check_paths(paths):
    assert paths
    assert not any("\0" in str(path) for path in paths)


CHECKS = {
    read_chords: check_spans,
    read_keys: check_spans,
    read_key: str,
    read_beats: check_beats,
    read_labels: check_analysis,
    read_list: check_paths,
}


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    warnings.simplefilter("ignore", ChordrecWarning)
    return tmp_path / "fuzz.txt"


@fuzz
@given(content=tables() | st.binary(max_size=60) | st.text(max_size=60).map(str.encode))
def test_only_our_own_errors_come_out(path, content):
    path.write_bytes(content)
    for read, check in CHECKS.items():
        try:
            check(read(path))
        except LabelError as error:
            assert str(error).startswith(str(path))
            assert len(str(error).encode().splitlines()) == 1


@fuzz
@given(
    lengths_ms=st.lists(st.integers(1, 900_000), min_size=1, max_size=6),
    separator=st.sampled_from([" ", "\t", ";", ","]),
    mark=st.sampled_from(".,"),
    header=st.booleans(),
    pattern=st.sampled_from([".3f", ".10g", ".9e"]),
)
def test_times_are_read_as_written(path, lengths_ms, separator, mark, header, pattern):
    times = [sum(lengths_ms[:count]) / 1000 for count in range(len(lengths_ms) + 1)]
    cells = [format(time, pattern).replace(".", "." if separator == "," else mark) for time in times]
    rows = [("start", "end", "chord")] * header + [(*pair, "Am") for pair in pairwise(cells)]
    path.write_text("\n".join(map(separator.join, rows)))
    assert [(span.start, span.end) for span in read_chords(path)] == list(pairwise(times))

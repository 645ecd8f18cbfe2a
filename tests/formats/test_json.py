"""Our JSON and JAMS: what is written comes back whole, and nothing else gets in."""

import copy
import json
from dataclasses import replace
from pathlib import Path

import jams
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import chordrec
from chordrec import formats
from chordrec.analysis import Beat, ChordSpan
from chordrec.errors import ChordrecWarning, LabelError
from chordrec.theory import Chord, Key
from tests.songs import full_example, song, without_pulse

EXAMPLES = Path(__file__).parent / "examples"
BOTH = pytest.mark.parametrize("name", ["json", "jams"])


def stored(name):
    return json.loads((EXAMPLES / f"version-1.{name}").read_text())


def loaded(folder, document, name="json"):
    (path := folder / f"song.{name}").write_text(json.dumps(document))
    return chordrec.load(path)


def with_value(document, place, value):
    changed = holder = copy.deepcopy(document)
    for step in place[:-1]:
        holder = holder[step]
    if value is ...:
        del holder[place[-1]]
    else:
        holder[place[-1]] = value
    return changed


@BOTH
def test_the_stored_example_is_read_and_written_as_ever(name):
    assert chordrec.load(EXAMPLES / f"version-1.{name}") == full_example()
    assert json.loads(formats.render(full_example(), name)) == stored(name)


@BOTH
@pytest.mark.parametrize(
    "analysis",
    [
        without_pulse(full_example()),
        replace(full_example(), beats=None, title='"\\</script>\n\x1b'),
        song("C:(1,b3) | X | N | Db:maj(9,*5)/b7", beat_s=1 / 3, start=0.1, confidence=1 / 7),
    ],
)
def test_an_analysis_comes_back_whole(tmp_path, analysis, name):
    analysis.save(tmp_path / f"song.{name}")
    back = chordrec.load(tmp_path / f"song.{name}")
    assert back == analysis
    assert [span.label for span in back.chords] == [span.label for span in analysis.chords]


@BOTH
def test_numpy_numbers_are_stored(name):
    span = ChordSpan(np.float32(0), np.float32(8.25), Chord.parse("C"), np.float32(0.5))
    analysis = replace(
        full_example(), chords=(span,), beats=(Beat(np.float32(1), np.int64(2)),), metre=np.int8(4)
    )
    assert '"confidence": 0.5' in formats.render(analysis, name).decode()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_json_is_known_by_its_content_in_any_unicode(tmp_path, encoding):
    (tmp_path / "song.dat").write_text(json.dumps(stored("json"), ensure_ascii=False), encoding)
    assert chordrec.load(tmp_path / "song.dat") == full_example()


def test_fields_from_a_later_release_are_passed_over(tmp_path):
    assert loaded(tmp_path, {**stored("json"), "mood": "sunny"}) == full_example()


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        (["version"], 2, "version: 2 is newer than this chordrec can read"),
        (["format"], ..., "neither JAMS nor an analysis"),
        (["duration"], ..., '"duration" is missing'),
        (["duration"], 20, "chords[5]: it ends at 8.25 s, but the duration is 20 s"),
        (["duration"], float("nan"), "duration: expected a number from 0 to 604800, not NaN"),
        (["chords", 1, "label"], "C:mj7", 'chords[1].label: "C:mj7" is not a chord'),
        (["chords", 1, "start"], 1, "chords[1]: it starts at 1 s, but must start at 0.25 s"),
        (["chords", 1, "end"], 0.1, "chords[1]: it ends at 0.1 s, before it starts"),
        (["chords", 1, "end"], "2.25", 'chords[1].end: expected a number from 0 to 604800, not "2.25"'),
        (["chords", 1, "confidence"], True, "chords[1].confidence: expected a number from 0 to 1, not true"),
        (["keys"], {}, "keys: expected a list, not an object"),
        (["key"], "H major", 'key: "H major" is not a key'),
        (["beats", 2, "time"], 0, "beats[2]: the beat at 0 s comes after one at 0.75 s"),
        (["beats", 2, "time"], 100, "beats[2].time: expected a number from 0 to 9.25, not 100"),
        (["metre"], 3.5, "metre: expected a whole number"),
        (["provenance", "options", "key"], [], "provenance.options.key: expected text"),
    ],
)
def test_a_fault_is_named_with_its_file_and_place(tmp_path, place, value, message):
    with pytest.raises(LabelError) as caught:
        loaded(tmp_path, with_value(stored("json"), place, value))
    assert str(caught.value).startswith(str(tmp_path / "song.json"))
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (b'{"a": 1,\n}', "not valid JSON"),
        (b'{"a": "\xe9"}', "UTF-8"),
        (b"[1]", "expected an object, not a list"),
        (b'{"key": 1, "key": 2}', '"key" is given twice'),
        pytest.param(b"[" * 200_000, "nested too deeply", id="deep"),
    ],
)
def test_what_is_not_a_document_is_refused(tmp_path, content, message):
    (tmp_path / "song.json").write_bytes(content)
    with pytest.raises(LabelError, match=message):
        chordrec.load(tmp_path / "song.json")


def places(value, place=()):
    steps = value if isinstance(value, dict) else range(len(value))[:3] if isinstance(value, list) else ()
    return [each for step in steps for each in [(*place, step), *places(value[step], (*place, step))]]


VALUES = st.sampled_from(
    [..., 0, 1, 2, 1e-9, 8.25, 600_000, 10**400, "N", "B# major", "Cbb", "\ud800"]
) | st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=2), inner, max_size=2),
    max_leaves=3,
)


@BOTH
@pytest.mark.filterwarnings("ignore::chordrec.errors.ChordrecWarning")
@settings(max_examples=120)
@given(data=st.data())
def test_a_damaged_file_is_refused_in_one_line_or_else_is_usable(tmp_path_factory, name, data):
    document = stored(name)
    for _ in range(data.draw(st.integers(1, 2))):
        document = with_value(document, data.draw(st.sampled_from(places(document))), data.draw(VALUES))
    folder = tmp_path_factory.getbasetemp()
    try:
        analysis = loaded(folder, document, name)
    except LabelError as error:
        assert len(str(error).splitlines()) == 1
        return
    for output in ("lab", "jams", "csv", "srt", "midi", "text", "chordpro", "musicxml"):
        formats.render(analysis, output)
    analysis.save(folder / "again.json")
    assert chordrec.load(folder / "again.json") == analysis


def test_the_jams_package_validates_and_reads_ours(tmp_path):
    full_example().save(tmp_path / "song.jams")
    jam = jams.load(str(tmp_path / "song.jams"), validate=True, strict=True)
    found = {annotation.namespace: list(annotation.data) for annotation in jam.annotations}
    assert (jam.file_metadata.title, jam.file_metadata.duration) == ("Café 夜", 8.25)
    assert tuple(found["chord"][2]) == (2.25, 2.0, "Bb:maj7/3", 0.875)
    assert [key.value for key in found["key_mode"]] == ["F:major", "D:major"]
    assert [(beat.time, beat.value) for beat in found["beat"][3:5]] == [(1.75, 4), (2.25, 1)]
    assert found["tempo"][0].value == 120


def test_jams_from_the_jams_package_is_read(tmp_path):
    jam = jams.JAMS(file_metadata={"duration": 10.0})
    for namespace, rows in {
        "tag_open": [(0, 10, "folk")],
        "chord": [(1, 2, "A:min"), (5, 2.02, "E"), (7, 1, "A:min")],
        "key_mode": [(0, 2, "C"), (2, 8, "A:dorian")],
        "beat": [(1, 0, 1), (1.5, 0, None)],
        "chord_harte": [(0, 10, "G")],
    }.items():
        jam.annotations.append(annotation := jams.Annotation(namespace))
        for time, duration, value in rows:
            annotation.append(time=time, duration=duration, value=value)
    jam.save(str(tmp_path / "theirs.jams"))
    with pytest.warns(ChordrecWarning, match="2 chord annotations; the first is used"):
        analysis = chordrec.load(tmp_path / "theirs.jams")
    spans = [(span.start, span.end, span.chord.symbol()) for span in analysis.chords]
    assert spans == [(0, 1, "N.C."), (1, 3, "Am"), (3, 5, "N.C."), (5, 7, "E"), (7, 8, "Am"), (8, 10, "N.C.")]
    assert (analysis.key, analysis.title) == (Key.parse("Am"), "theirs")
    assert analysis.beats == (Beat(1, 1), Beat(1.5, 0))


def test_a_key_corrected_in_a_jams_editor_wins_over_the_sandbox(tmp_path):
    edited = with_value(stored("jams"), ["annotations", 1, "data", 0, "value"], "D:minor")
    assert loaded(tmp_path, edited, "jams").key == Key.parse("D minor")

import os
import shutil
import sqlite3
import subprocess
import sys
import zlib
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chordrec import ChordrecError
from chordrec.covers.index import open_index
from chordrec.covers.search import find
from chordrec.covers.summary import summarise
from tests.covers.songs import progression, song

STORED = Path(__file__).with_name("version-1.index")  # /music/0.mp3 and so on: song(progression(n, 20))
QUERY = song(progression(1, 20), up=2, seed=9)


def search(path, **options):
    with open_index(path) as index:
        return find(QUERY, index, **options)


def changed(tmp_path, statement, *values):
    path = shutil.copy(STORED, tmp_path / "songs.index")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(statement, values)
    return path


def test_an_index_of_version_1_can_be_searched():
    matches = search(STORED)
    assert (matches[0].path, matches[0].transposition, len(matches)) == (Path("/music/1.mp3"), -2, 3)
    assert matches[0].score > 0.8


def test_summaries_still_mean_what_they_did_in_version_1():
    with open_index(STORED) as index:
        ((numbers, stored),) = index.summaries()
        np.testing.assert_allclose([summarise(song) for _, song in index.songs(numbers)], stored, atol=1)


def test_only_the_shortlist_is_aligned():
    assert [match.path.name for match in search(STORED, shortlist=1)] == ["1.mp3"]


def test_names_of_any_kind_are_kept(tmp_path):
    path, name = tmp_path / "a?mode=ro #%41.index", Path(os.fsdecode(b"/m\xfcsic/it's\n;--.mp3"))
    with open_index(path, create_with="hpcp") as index:
        index.put(name, "", QUERY)
    assert search(path) == [(name, 1, 0)]
    assert list(tmp_path.iterdir()) == [path]


def test_an_update_that_is_killed_in_mid_write_leaves_the_index_as_it_was(tmp_path):
    path = shutil.copy(STORED, tmp_path / "songs.index")
    dying = """if True:
        import os, sqlite3, sys
        database = sqlite3.connect(sys.argv[1])
        database.execute("PRAGMA cache_size = 1")  # so that the change reaches the file before its commit
        database.execute("UPDATE songs SET levels = zeroblob(100000)")
        os._exit(0)"""
    subprocess.run([sys.executable, "-c", dying, path], check=True)
    assert path.read_bytes() != STORED.read_bytes()
    assert search(path) == search(STORED)


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("PRAGMA user_version = 2", "version 2, which needs a newer chordrec"),
        ("PRAGMA application_id = 0", "not an index"),
        ("UPDATE settings SET features = 'mfcc'", '"mfcc", need a newer'),
        ("DELETE FROM settings", "damaged"),
        ("CREATE TRIGGER t AFTER INSERT ON songs BEGIN DELETE FROM songs; END", "damaged"),
        ("UPDATE songs SET levels = zeroblob(length(levels))", "damaged"),
    ],
)
def test_a_wrong_index_is_refused_with_its_cause(tmp_path, statement, cause):
    with pytest.raises(ChordrecError, match=f"songs.index: .*{cause}"):
        search(changed(tmp_path, statement))


def test_another_kind_of_file_is_never_written_to(tmp_path):
    notes, database = tmp_path / "notes.txt", changed(tmp_path, "PRAGMA application_id = 7")
    notes.write_text("x")
    for path in (notes, database):
        before = path.read_bytes()
        with pytest.raises(ChordrecError, match="not an index"), open_index(path, create_with="hpcp"):
            pass
        assert path.read_bytes() == before


def assert_usable_or_refused(path):
    try:
        matches = search(path)
        with open_index(path, create_with="hpcp") as index:
            index.stamps()
            index.put(Path("/new.mp3"), "", QUERY)
    except ChordrecError as error:
        assert str(error).startswith(f"{path}: ")
        assert "\n" not in str(error)
        return []
    assert all(0 <= match.score <= 1 for match in matches)
    return matches


# SQLite keeps a page's header at its start and its rows at its end, with zeros between.
PLACES = st.tuples(st.integers(0, 7), st.integers(-400, 120) | st.integers(0, 4095))


@settings(max_examples=200)
@given(st.lists(st.tuples(PLACES, st.integers(0, 255)), max_size=4), st.none() | st.integers(0, 20000))
def test_damaged_bytes_give_right_answers_or_one_line(tmp_path_factory, changes, length):
    content, path = bytearray(STORED.read_bytes()), tmp_path_factory.mktemp("fuzz") / "songs.index"
    for (page, offset), value in changes:
        content[(4096 * page + offset) % len(content)] = value
    path.write_bytes(content[:length])
    assert set(assert_usable_or_refused(path)) <= set(search(STORED))


VALUES = st.none() | st.integers(-9, 9) | st.text(max_size=9) | st.binary(max_size=50)


@given(
    st.sampled_from(["path", "stamp", "summary", "levels"]),
    VALUES | st.integers(0, 40).map(lambda n: bytes(12 * n)),
)
def test_forged_rows_give_answers_or_one_line(tmp_path_factory, column, value):
    path = changed(tmp_path_factory.mktemp("fuzz"), f"UPDATE songs SET {column} = ? WHERE rowid = 1", value)
    with closing(sqlite3.connect(path)) as database, database:
        parts = database.execute("SELECT path, summary, levels FROM songs WHERE rowid = 1").fetchone()
        if all(isinstance(part, bytes) for part in parts):
            database.execute("UPDATE songs SET checksum = ? WHERE rowid = 1", (zlib.crc32(b"".join(parts)),))
    assert_usable_or_refused(path)

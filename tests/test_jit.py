"""Kernels give the same answers from kept machine code as in Python, and a change is never missed."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from chordrec import jit

ROOT = Path(__file__).parents[1]
pytestmark = pytest.mark.skipif(not jit._KEEPS_MACHINE_CODE, reason="Numba's own cache is used here")

PROGRAM = """
import sys, numpy as np
from chordrec.jit import kernel
STEP = {step}

@kernel
def inner(value):
    return value + {offset}

@kernel
def outer(values):
    total = 0
    for i in range(len(values)):
        total += inner(values[i]) * STEP
    return total

print(outer(np.arange(4)), "numba" in sys.modules)
"""


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(ROOT), *sys.path]))
    return tmp_path / "chordrec"


def printed(code):
    return subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()


def scale_and_count(table, factor, step, negate, out):
    count = 0
    for row in range(0, table.shape[0], step):
        for column in range(table.shape[1]):
            out[row, column] = table[row, column] * (-factor if negate else factor)
            count += 1
    return count


def test_every_layout_and_kind_of_number_reaches_the_machine_code(cache):
    compiled, table = jit.kernel(scale_and_count), np.arange(35, dtype=np.float32).reshape(5, 7)
    calls = [
        (table, 0.5, 1, False),
        (table.T, np.float32(3), np.int64(2), True),
        (table[::-2, 1:4], np.float64(2), 1, True),
        (table.astype(np.int16), 2, 3, False),
        (table[:0], 0.5, 1, False),
    ]
    for args in calls:
        expected, found = np.zeros((2, *args[0].shape))
        assert compiled(*args, found) == scale_and_count(*args, expected)
        np.testing.assert_array_equal(found, expected)
    assert len(list(cache.iterdir())) == len(calls)
    with pytest.raises(RuntimeError, match="raised an exception"):
        compiled(table, 0.5, 0, False, np.zeros(table.shape))


def test_what_cannot_stand_alone_is_left_to_numba(cache):
    assert jit.kernel(lambda value: value / 2)(3) == 1.5
    assert jit.kernel(lambda value: value + 1)(np.uint8(3)) == 4
    assert not cache.exists()


def test_code_is_kept_until_it_changes_or_is_damaged(cache):
    assert printed(PROGRAM.format(step=1, offset=0)) == ["6", "True"]
    assert printed(PROGRAM.format(step=1, offset=0)) == ["6", "False"]
    (kept,) = cache.iterdir()
    kept.write_bytes(kept.read_bytes()[:-100])
    assert printed(PROGRAM.format(step=1, offset=0)) == ["6", "True"]
    assert printed(PROGRAM.format(step=2, offset=0)) == ["12", "True"]
    assert printed(PROGRAM.format(step=1, offset=1)) == ["10", "True"]


def test_a_second_recognition_needs_no_numba_and_gives_the_same_answer():
    code = (
        "import sys, chordrec, chordrec.jit; {}"
        f"found = chordrec.recognize({str(ROOT / 'chordrec/example.ogg')!r}, beats=True);"
        "print(*(span.label for span in found.chords), found.tempo_bpm, 'numba' in sys.modules)"
    )
    first, second = printed(code.format("")), printed(code.format(""))
    assert (first[-1], second[-1]) == ("True", "False")
    by_numba = printed(code.format("chordrec.jit._KEEPS_MACHINE_CODE = False;"))
    assert first == by_numba and first[:-1] == second[:-1]

import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest

from chordrec.collection import run_each
from chordrec.errors import UsageError
from tests.collection.support import has_ended, wait_until
from tests.collection.tasks import as_named


def test_a_file_that_fails_or_crashes_costs_only_itself(tmp_path, capfd):
    names = ["a", "crash", "b", "exit", "bad", "bug", "warn", "c"]
    done = {each.path.name: each for each in run_each(as_named, [tmp_path / n for n in names], jobs=2)}
    assert {name: each.error for name, each in done.items()} == {
        **dict.fromkeys(["a", "b", "c", "warn"]),
        "crash": "its worker was killed, perhaps for lack of memory",
        "exit": "its worker crashed with exit status 3",
        "bad": "no good",
        "bug": "unexpected KeyError: 'oops'",
    }
    assert done["warn"].warnings == ("take care",)
    assert capfd.readouterr() == ("", "")


def test_a_file_that_hangs_is_given_up(tmp_path):
    hung, after = run_each(as_named, [tmp_path / "hang", tmp_path / "a"], jobs=1, timeout_s=3)
    if hung.path.name != "hang":
        hung, after = after, hung
    assert (hung.error, after.error) == ("its worker was stopped after 3 s without a result", None)
    assert has_ended(int((tmp_path / "hang").read_text()))


def test_workers_are_few_single_threaded_and_fed_a_few_files_at_a_time(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    numbers = count()
    finished = run_each(as_named, (Path(str(number)) for number in numbers), jobs=2)
    workers = {next(finished).value for _ in range(50)}
    finished.close()
    assert next(numbers) <= 54
    assert len(workers) <= 2
    assert all(threads == "1" and has_ended(pid) for pid, threads in workers)


def test_a_script_needs_no_guard_and_its_workers_end_when_it_is_killed(tmp_path):
    (tmp_path / "script.py").write_text(
        f"import sys, pathlib; sys.path.append({str(Path(__file__).parents[2])!r})\n"
        "from chordrec.collection import run_each\n"
        "from tests.collection.tasks import as_named\n"
        "list(run_each(as_named, [pathlib.Path('hang')]))\n"
    )
    with subprocess.Popen([sys.executable, "script.py"], cwd=tmp_path) as script:
        try:
            worker = int(wait_until(lambda: (tmp_path / "hang").exists() and (tmp_path / "hang").read_text()))
        finally:
            script.kill()
    wait_until(lambda: has_ended(worker), 20)


@pytest.mark.parametrize(
    "options", [{"jobs": 0}, {"jobs": 1.5}, {"timeout_s": 0}, {"jobs": 2, "scheduler": ""}]
)
def test_wrong_options_are_refused(options):
    with pytest.raises(UsageError):
        run_each(as_named, [], **options)

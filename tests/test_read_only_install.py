import os
import shutil
import subprocess
import sys
from pathlib import Path

import chordrec
from tests.audio.making import CHORDS, mp3


def test_an_install_that_is_read_only_runs_without_a_home(tmp_path):
    """Permissions do not bind root, so a plain file stands wherever a cache's folder would be made."""
    package, install = Path(chordrec.__file__).parent, tmp_path / "install"
    shutil.copytree(package, install / "chordrec", ignore=shutil.ignore_patterns("__pycache__"))
    (install / "models").symlink_to(package.parent / "models")
    for folder, _, _ in os.walk(install):
        Path(folder, "__pycache__").touch()
    (tmp_path / "song.mp3").write_bytes(mp3())
    (tmp_path / "home").touch()
    before = sorted(tmp_path.rglob("*"))
    done = subprocess.run(
        [sys.executable, "-m", "chordrec", "song.mp3", "--format", "lab", "--vocabulary", "majmin"],
        cwd=tmp_path,
        env={"PYTHONPATH": str(install), "HOME": str(tmp_path / "home"), "LANG": "C"},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert [word for word in done.stdout.split() if ":" in word] == CHORDS
    assert sorted(tmp_path.rglob("*")) == before

"""Find or make an environment that has chordrec's dependencies, and become its Python. See python.sh.

This runs before anything is installed, so it uses only the standard library of Python 3.10.
"""

import ast
import fcntl
import hashlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

CHECKOUT = Path(__file__).resolve().parent.parent

LOCK = ".chordrec-lock"
OURS = ".chordrec-made"  # marks an environment that this script made, and so may empty
READY = ".chordrec-ready"  # the requirements that it meets; written only once they are all installed

# Run by a candidate. Versions are read, and the libraries that can be present yet broken are imported.
PROBE = r"""
import re, sys
from importlib.metadata import version

def numbers(text):
    return [int(part) for part in re.match(r"[\d.]*", text)[0].split(".") if part]

for requirement in sys.argv[1:]:
    name, lowest = re.match(r"([\w.-]+)(?:[^;]*>=\s*([\d.]+))?", requirement).groups()
    if numbers(version(name)) < numbers(lowest or ""):
        sys.exit(1)
    if name in ("numba", "soundfile", "soxr"):
        __import__(name)
"""


class SetupError(Exception):
    pass


def main(arguments: list[str]) -> None:
    extras: list[str] = []
    while arguments[:1] == ["--extra"]:
        extras += ",".join(arguments[1:2]).split(",")
        arguments = arguments[2:]
    python = str(find_python(extras))
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(CHECKOUT), os.environ.get("PYTHONPATH")]))
    os.execv(python, [python, *arguments])


def find_python(extras: list[str]) -> Path:
    needed, venv = requirements(["dependencies", *extras]), venv_folder()
    if os.environ.get("CHORDREC_PYTHON") and meets(Path(sys.executable), needed):
        return Path(sys.executable)
    if is_ready(venv, needed):
        return venv / "bin/python"
    if meets(Path(sys.executable), needed):
        return Path(sys.executable)
    venv.mkdir(parents=True, exist_ok=True)
    with open(venv / LOCK, "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # the system frees it however we die
        if not is_ready(venv, needed):  # another run may have done the work meanwhile
            install(venv, extras, needed, lock.fileno())
    return venv / "bin/python"


def requirements(groups: list[str]) -> set[str]:
    """What pyproject.toml lists under each name. Python 3.10 has no TOML reader, but these are literals."""
    text = (CHECKOUT / "pyproject.toml").read_text(encoding="utf-8")
    found: set[str] = set()
    for group in groups:
        array = re.search(rf'^{re.escape(group)} = (\[(?:"[^"]*"|#.*|[\s,])*\])', text, re.MULTILINE)
        if array is None:
            raise SetupError(f'"{group}" is not one of the extras in pyproject.toml')
        for requirement in ast.literal_eval(array[1]):
            nested = re.fullmatch(r"chordrec\[(.*)\]", requirement.replace(" ", ""))
            found |= requirements(nested[1].split(",")) if nested else {requirement}
    return found


def venv_folder() -> Path:
    """The checkout's .venv, or a folder in the user's cache if the checkout is read-only."""
    if os.access(CHECKOUT, os.W_OK) or (CHECKOUT / ".venv" / READY).exists():
        return CHECKOUT / ".venv"
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return cache / "chordrec" / f"venv-{hashlib.sha256(os.fsencode(CHECKOUT)).hexdigest()[:12]}"


def installed(venv: Path) -> set[str]:
    works = (venv / READY).exists() and (venv / "bin/python").exists()
    return set((venv / READY).read_text().splitlines()) if works else set()


def is_ready(venv: Path, needed: set[str]) -> bool:
    """A .venv that the user made has no record of ours, so it is asked."""
    return needed <= installed(venv) if (venv / OURS).exists() else meets(venv / "bin/python", needed)


def meets(python: Path, needed: set[str]) -> bool:
    command = [str(python), "-c", PROBE, *sorted(needed)]
    return python.exists() and succeeds(command, cwd=CHECKOUT, capture_output=True)


def install(venv: Path, extras: list[str], needed: set[str], lock: int) -> None:
    print(f"chordrec: installing its dependencies into {venv}, once", file=sys.stderr, flush=True)
    # Children hold the lock too, so that a pip that outlives us is waited for.
    options = {"cwd": CHECKOUT, "stdout": sys.stderr, "pass_fds": [lock]}
    if os.listdir(venv) == [LOCK]:
        (venv / OURS).touch()
    if (venv / OURS).exists() and not installed(venv):  # new, or half-finished
        empty(venv)
        if not succeeds([sys.executable, "-m", "venv", str(venv)], **options):
            raise SetupError(f"{venv}: cannot make the environment (Debian needs the python3-venv package)")
    if not (venv / "bin/pip").exists():
        raise SetupError(f"{venv}: this environment has no pip; install chordrec into it, or remove it")
    pip = [str(venv / "bin/python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if not succeeds([*pip, "--editable", f".[{','.join(extras)}]" if extras else "."], **options):
        raise SetupError(f"{venv}: pip could not install the dependencies; run this again to retry")
    record = venv / f"{READY}.partial"
    record.write_text("\n".join(sorted(needed | installed(venv))))
    record.replace(venv / READY)


def empty(venv: Path) -> None:
    for path in venv.iterdir():
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        elif path.name not in (LOCK, OURS):
            path.unlink()


def succeeds(command: list[str], **options: Any) -> bool:
    """Standard input is left alone: it may be the audio."""
    return subprocess.run(command, stdin=subprocess.DEVNULL, **options).returncode == 0


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except (SetupError, OSError) as error:
        sys.exit(f"chordrec: {error}")
    except KeyboardInterrupt:
        sys.exit(130)

"""Every example in the manual runs, and every link between its pages leads somewhere."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import soundfile

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "models/README.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMPLE = re.compile(r"^```(sh|python)\n(.*?)^```", re.M | re.S)


def name(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if EXAMPLE.search(page.read_text("utf-8"))], ids=name
)
def test_the_examples_run(page, tmp_path, monkeypatch):
    examples = EXAMPLE.findall(page.read_text("utf-8"))
    if not shutil.which("bash") or (
        any("ffmpeg " in code for _, code in examples) and not shutil.which("ffmpeg")
    ):
        pytest.skip("needs bash and ffmpeg")
    samples, rate = soundfile.read(ROOT / "chordrec/example.ogg")
    soundfile.write(tmp_path / "song.mp3", samples[: 20 * rate], rate)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(sys.path))
    for language, code in examples:
        if language == "python":
            exec(code, {"__name__": "example"})
        else:
            script = f'chordrec() {{ "$0" -m chordrec "$@"; }}\n{code}'
            done = subprocess.run(
                ["bash", "-eo", "pipefail", "-c", script, sys.executable], capture_output=True
            )
            assert done.returncode == 0, (code, done.stderr)


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_the_links_lead_somewhere(page):
    text = re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.M | re.S)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings], (
                path,
                anchor,
            )

"""Make the manual's pictures from the example recording, through the commands that a user would run.

    python docs/images/make.py [OPTION]...

Options, such as ``--preset mirex2008``, go to ``chordrec``. It needs the test extra and Chromium.
"""

import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
from importlib.resources import files
from pathlib import Path

from playwright.sync_api import sync_playwright
from rich.console import Console
from rich.terminal_theme import MONOKAI

import chordrec
from chordrec.views.terminal import show

HERE = Path(__file__).parent
EXAMPLE = str(files("chordrec") / "example.ogg")
SHOWN_CELL = 5  # far enough in for the picture to look like a song that is playing


def terminal_picture(analysis: chordrec.Analysis) -> str:
    console = Console(file=io.StringIO(), width=84, record=True, force_terminal=True)
    console.print("$ chordrec example.ogg", highlight=False)
    show(analysis, console=console)
    picture = console.export_svg(title="", theme=MONOKAI, unique_id="chordrec")
    return re.sub(r"@font-face \{.*?\}", "", picture, flags=re.S)  # rich's fonts are on the network


def photograph_player(page_file: Path, picture: Path) -> None:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or sys.exit("Chromium is missing")
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=chromium, chromium_sandbox=os.geteuid() != 0)
        page = browser.new_page(viewport={"width": 1240, "height": 720}, reduced_motion="reduce")
        page.goto(page_file.as_uri())
        page.locator(".cell").nth(SHOWN_CELL).click()
        page.mouse.move(0, 0)
        page.screenshot(path=picture)
        browser.close()


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        page, result = Path(folder, "example.html"), Path(folder, "example.json")
        outputs = [f"--output={path}" for path in (page, result, HERE / "plot.png")]
        subprocess.run([sys.executable, "-m", "chordrec", EXAMPLE, *outputs, *sys.argv[1:]], check=True)
        (HERE / "terminal.svg").write_text(terminal_picture(chordrec.load(result)), encoding="utf-8")
        photograph_player(page, HERE / "player.png")


if __name__ == "__main__":
    main()

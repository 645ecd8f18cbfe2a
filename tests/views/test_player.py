"""The player, used as a reader would use it, in a real browser."""

import json
import os
import re
import shutil
from dataclasses import replace

import pytest
import soundfile

import chordrec
from chordrec import formats
from chordrec.analysis import Provenance
from chordrec.cli import main
from chordrec.errors import ChordrecWarning
from chordrec.rhythm.chart import ViewOptions
from chordrec.theory import Chord
from chordrec.views import player
from chordrec.views.diagrams import guitar_grip
from tests.synthesis import chord_audio
from tests.views.songs import HOSTILE_TITLE, modulating, song

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect

BARS = "C | Am7 | F G? | C/E | Bb | Bb | Dsus4 | Am7"
NAMES = ["C", "Am7", "F", "G", "C/E", "B♭", "B♭", "Dsus4", "Am7"]
DESKTOP, PHONE = {"width": 1000, "height": 600}, {"width": 320, "height": 568}
PATIENCE_MS = 90_000  # the machine may be busy; nothing waits this long when all is well


@pytest.fixture(scope="module")
def tab():
    """One for all the tests: opening a tab costs more than any of them."""
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.skip("Chromium is not installed")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0  # whom Chromium's sandbox refuses
    expect.set_options(timeout=PATIENCE_MS)
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path, chromium_sandbox=not is_root)
        page = browser.new_page(offline=True, reduced_motion="reduce")
        page.set_default_timeout(PATIENCE_MS)
        yield page
        browser.close()


@pytest.fixture(scope="module")
def analysis(tmp_path_factory):
    source = tmp_path_factory.mktemp("player") / "trial.aiff"  # which browsers do not play
    soundfile.write(source, chord_audio([bar.split()[0] for bar in BARS.split("|")]), 22050)
    return song(BARS, late=0.12, source=source)


@pytest.fixture(scope="module")
def usual_page(analysis):
    return player.render(analysis)


@pytest.fixture
def visit(tab, usual_page, tmp_path):
    """Opens a page, and fails the test if it throws, complains, or asks for anything outside itself."""
    file, faults = tmp_path / "song.html", []
    listeners = {
        "pageerror": lambda error: faults.append(error),
        "dialog": lambda dialog: (faults.append(dialog), dialog.dismiss()),
        "console": lambda message: message.type == "error" and faults.append(message.text),
        "request": lambda request: request.url.startswith(("blob:", file.as_uri())) or faults.append(request),
    }

    def open_page(text=usual_page, size=DESKTOP, color_scheme="light"):
        file.write_text(text, encoding="utf-8")
        tab.set_viewport_size(size)
        tab.emulate_media(media="screen", color_scheme=color_scheme)
        tab.goto(file.as_uri())
        return tab

    for event, listener in listeners.items():
        tab.on(event, listener)
    yield open_page
    tab.evaluate("localStorage.clear()")
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert faults == []


def silent_page(analysis, **view):
    with pytest.warns(ChordrecWarning, match="the player has no sound"):
        return player.render(replace(analysis, source=None), ViewOptions(**view))


def chart(page):
    return page.locator(".cell").all_text_contents()


def now(page):
    return page.locator("#now .name")


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def audio(page, name):
    return page.evaluate(f"document.getElementById('audio').{name}")


def correct(page, cell, root, family, *, bass=None, scope="whole", beats=None):
    page.locator(".cell").nth(cell).dblclick()
    page.locator("#edit-root").get_by_label(root, exact=True).check()
    page.locator("#edit-family").get_by_label(family, exact=True).check()
    if bass:
        page.select_option("#edit-bass", label=bass)
    if beats:
        page.select_option("#edit-from", label=beats[0])
        page.select_option("#edit-to", label=beats[1])
    else:
        page.check(f"[name=scope][value={scope}]")
    page.click("#edit-save")


def downloaded(page):
    with page.expect_download() as download:
        page.click("#download")
    return download.value


def lab(page):
    return downloaded(page).path().read_text().replace("\t", " ").splitlines()


def test_it_plays_and_the_chords_follow(visit):
    page = visit()
    assert chart(page) == NAMES
    assert page.locator(".cell.doubtful").all_text_contents() == ["G"]
    expect(page.locator("#next .name")).to_have_text("Am7")
    expect(page.locator("#countdown")).to_have_text("in 4 beats")
    page.click("#play")
    expect(now(page)).to_have_text("Am7")
    press(page, "Space")
    assert audio(page, "paused")
    assert 2 <= audio(page, "currentTime") < 16
    assert audio(page, "duration") == pytest.approx(16, abs=0.1)
    assert page.locator(".cell[aria-current]").text_content() == now(page).text_content()


def test_a_click_the_slider_and_the_keyboard_seek(visit):
    page = visit()
    page.locator(".cell").nth(4).click()
    expect(now(page)).to_have_text("C/E")
    assert audio(page, "currentTime") == pytest.approx(6, abs=0.01)
    expect(page.locator("#now .guitar")).to_have_attribute("aria-label", "C/E on guitar: 0 3 2 0 1 0")
    expect(page.locator("#now .piano")).to_have_attribute("aria-label", "C/E on piano: E G C")
    page.locator("#seek").fill("12.5")
    expect(now(page)).to_have_text("Dsus4")
    for key, name in [
        ("ArrowLeft", "B♭"),
        ("ArrowUp", "C"),
        ("ArrowRight", "Am7"),
        ("d", "G"),
        ("Home", "C"),
    ]:
        press(page, key)
        expect(now(page)).to_have_text(name)


@pytest.mark.parametrize(("cell", "start"), [(1, 2), (8, 14)], ids=["within the song", "at its very end"])
def test_a_loop_turns_at_its_end(visit, cell, start):
    page = visit()
    page.locator(".cell").nth(cell).click()
    press(page, "[", "]")
    expect(page.locator(".bar.looped")).to_have_text(["Am7"])
    page.locator("#seek").fill(str(start + 1.7))
    press(page, "Space")
    turned = page.evaluate(
        """() => new Promise((resolve) => {
            const audio = document.getElementById("audio");
            const look = () => (audio.currentTime % 2 < 1.5 && audio.currentTime % 2 > 0.2 && !audio.paused
                ? resolve(audio.currentTime) : setTimeout(look, 20));
            look();
            setTimeout(resolve, 20000);
        })"""
    )
    assert start < turned < start + 2
    press(page, "l")
    expect(page.locator(".bar.looped")).to_have_count(0)


def test_slowing_down_keeps_the_pitch(visit):
    page = visit()
    page.click("#slower")
    press(page, *"----")
    assert (audio(page, "playbackRate"), audio(page, "preservesPitch")) == (0.75, True)


def test_transposing_a_capo_simpler_chords_and_numerals(visit):
    page = visit()
    page.click("#transpose-up")
    press(page, "t", "t")
    assert chart(page) == ["E♭", "Cm7", "A♭", "B♭", "E♭/G", "D♭", "D♭", "Fsus4", "Cm7"]
    expect(page.locator("#key")).to_contain_text("E♭ major")
    press(page, "c", "c", "c")
    assert chart(page) == NAMES
    expect(page.locator("#now .guitar")).to_have_attribute("aria-label", "C on guitar: x 3 2 0 1 0")
    expect(page.locator("#now .piano")).to_have_attribute("aria-label", "E♭ on piano: E♭ G B♭")
    page.click("#simpler")
    assert chart(page) == ["C", "Am", "F", "G", "C", "B♭", "B♭", "Dm", "Am"]
    page.click("#numerals")
    page.reload()
    assert chart(page) == ["I", "vi", "IV", "V", "I", "♭VII", "♭VII", "ii", "vi"]


def test_the_page_agrees_with_python_in_every_key_even_on_chords_that_we_never_name(visit):
    rare = song("F#:min9 | G#:hdim7/b7 | C#:7(#9)/3 | D:maj/9 | F:dim7 | A:(1,5)", "F# minor")
    page = visit(silent_page(rare))
    for up in range(12):
        chords = [span.chord.spelled_in(rare.key.transposed(up)) for span in rare.transposed(up).chords]
        assert chart(page) == [chord.symbol(unicode=True) for chord in chords]
        frets = " ".join(map(str, guitar_grip(chords[0]).frets)).replace("-1", "x")
        assert page.locator("#now .guitar").get_attribute("aria-label").endswith(frets)
        press(page, "t")


def test_the_options_of_the_command_set_the_page_but_not_its_download(visit):
    moved = replace(modulating().transposed(2), provenance=Provenance(options={"transpose": 2}))
    page = visit(silent_page(moved, roman=True, capo=7))
    assert chart(page) == ["I", "IV", "V", "vi"] * 2
    expect(page.locator(".remark")).to_have_text(["E major"])
    press(page, "n")
    assert chart(page)[:2] == ["G", "C"]
    assert lab(page)[0] == "0.000 2.000 C:maj"


def test_a_correction_survives_a_reload_and_is_downloaded_with_exact_times(visit, analysis, tmp_path):
    page = visit()
    assert downloaded(page).path().read_bytes() == formats.render(analysis, "lab")
    correct(page, 3, "D", "7", bass="F♯")
    page.reload()
    assert chart(page)[2:5] == ["F", "D7/F♯", "C/E"]
    expect(page.locator(".cell.doubtful")).to_have_count(0)
    download = downloaded(page)
    download.save_as(tmp_path / download.suggested_filename)
    expected = list(analysis.chords)
    expected[3] = replace(expected[3], chord=Chord.parse("D:7/3"))
    got = chordrec.load(tmp_path / "trial.lab").chords
    assert [(s.start, s.end, s.chord) for s in got] == [(s.start, s.end, s.chord) for s in expected]
    assert main(["--chords", str(tmp_path / "trial.lab"), "-o", str(tmp_path / "trial.srt")]) == 0
    assert "D7/F#" in (tmp_path / "trial.srt").read_text(encoding="utf-8").replace("♯", "#")


def test_corrections_split_a_bar_change_every_place_and_undo(visit):
    page = visit()
    correct(page, 6, "G", "m", beats=("3", "4"))
    correct(page, 1, "C", "major", scope="every")
    assert chart(page) == ["C", "C", "F", "G", "C/E", "B♭", "B♭", "Gm", "Dsus4", "C"]
    lines = lab(page)
    assert lines[0] == "0.000 4.120 C:maj"
    assert lines[-4:] == [
        "8.120 11.000 Bb:maj",
        "11.000 12.120 G:min",
        "12.120 14.120 D:sus4",
        "14.120 16.000 C:maj",
    ]
    press(page, "z", "z")
    assert chart(page) == NAMES


def test_a_correction_by_keyboard_behind_a_capo_is_saved_as_it_sounds(visit):
    page = visit()
    press(page, "c", "c", "c", "e", "ArrowRight", "Tab", "ArrowRight", "Enter")
    assert chart(page)[0] == "B♭m"
    assert lab(page)[0] == "0.000 2.120 Db:min"


def test_corrections_stored_by_the_first_version_are_still_read_and_damaged_ones_ignored(visit):
    steps = [[{"start": 2, "end": 4, "label": "E:min7/b7"}], [{"start": 0, "end": 2, "label": "<b>"}], 7]
    stored = json.dumps({"version": 1, "value": steps})
    page = visit()
    page.evaluate(f"localStorage.setItem('chordrec:6bb477544e54f21220816edf:corrections', '{stored}')")
    page.reload()
    assert chart(page)[:3] == ["C", "Em7/D", "F"]


def test_a_browser_that_keeps_nothing_says_so(visit):
    page = visit()
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full'); }; }")
    correct(page, 0, "E", "m")
    assert chart(page)[0] == "Em"
    expect(page.locator("#no-storage")).to_be_visible()


def test_a_title_stays_text(visit):
    page = visit(silent_page(song("C", title=HOSTILE_TITLE)))
    assert page.title() == page.text_content("h1") == HOSTILE_TITLE.replace("\x1b", "\ufffd")
    assert (page.locator("img").count(), chart(page)) == (0, ["C"])


def test_without_sound_it_says_so_and_takes_a_recording(visit, tmp_path):
    page = visit(silent_page(song("C | G", None, beats=(), metre=None, tempo_bpm=None)))
    expect(page.locator("#no-audio")).to_contain_text("no sound")
    expect(page.locator("#play")).to_be_disabled()
    press(page, "n", "ArrowRight")
    expect(now(page)).to_have_text("G")
    soundfile.write(tmp_path / "mine.wav", chord_audio(["C", "G"]), 22050)
    page.set_input_files("#open-audio", tmp_path / "mine.wav")
    page.click("#play")
    expect(page.locator("#time")).to_have_text(re.compile("0:0[34]"))


def test_chords_can_be_written_into_silence(visit):
    page = visit(silent_page(song("N | N", None)))
    correct(page, 0, "A", "m", beats=("0:01.0", "0:02.5"))
    assert lab(page) == ["0.000 1.000 N", "1.000 2.500 A:min", "2.500 4.000 N"]


def test_on_a_phone_all_is_in_reach_and_the_chart_scrolls_to_the_chord(visit):
    page = visit(silent_page(song("|".join([BARS, "C/E F#m7b5 Bbmaj7 G7"] * 6))), PHONE)
    page.locator("#seek").fill("90")
    expect(page.locator(".cell[aria-current]")).to_be_in_viewport(ratio=0.9)
    page.click("#more")
    for control in page.locator("#tools button:visible, footer button").all():
        box = control.bounding_box()
        assert 0 <= box["x"] <= box["x"] + box["width"] <= 320, control
    assert page.evaluate(
        "[...document.querySelectorAll('html, .cells')].every((n) => n.scrollWidth <= n.clientWidth)"
    )


def test_dark_mode_is_dark_but_prints_as_a_plain_sheet(visit):
    page = visit(color_scheme="dark")
    expect(page.locator("body")).to_have_css("background-color", "rgb(18, 21, 27)")
    page.emulate_media(media="print")
    expect(page.locator("body")).to_have_css("color", "rgb(0, 0, 0)")
    expect(page.locator("footer")).to_be_hidden()
    assert page.locator("#song-chords .name:visible").all_text_contents() == list(dict.fromkeys(NAMES))
    assert page.locator(".cell:visible").all_text_contents() == NAMES

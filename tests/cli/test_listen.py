import io
import json
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from chordrec.cli import main
from tests.synthesis import chord_audio

AUDIO = chord_audio(["C", "G", "C"], rate=16000)


class Trickle(io.BytesIO):
    def read1(self, size=-1):
        return super().read1(1001)  # odd, so that samples are cut in two


def pipe(monkeypatch, data):
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=Trickle(data), isatty=lambda: False))


def test_a_pipe_gives_json_lines(monkeypatch, capsys):
    pipe(monkeypatch, (AUDIO * 2**14).astype("<i2").tobytes())
    assert main(["listen", "-", "--rate", "16000", "--json", "--vocabulary", "majmin"]) == 0
    records = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [records[index]["label"] for index in (5, 15, 25)] == ["C:maj", "G:maj", "C:maj"]
    assert (len(records), records[-1]["end"], records[5]["key"]) == (30, 6.0, "C major")


def test_a_terminal_gets_one_live_line(monkeypatch, capsys):
    pipe(monkeypatch, (AUDIO * 2**14).astype("<i2").tobytes())
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert main(["listen", "-", "--rate", "16000", "--vocabulary", "majmin"]) == 0
    out = capsys.readouterr().out
    assert out.count("\n") == 1
    assert "0:03" in out and "\x1b[1mG " in out


def test_an_empty_pipe_is_an_error(monkeypatch, capsys):
    pipe(monkeypatch, b"")
    assert main(["listen", "-"]) == 1
    assert capsys.readouterr().err == "chordrec: standard input: the audio has no samples\n"


class PortAudioError(Exception):
    pass


class Microphone:
    """Plays `AUDIO`, and then the user presses Ctrl-C."""

    def __init__(self, samplerate, channels, dtype):
        self.rest = AUDIO[:, np.newaxis]

    def __enter__(self):
        return self

    def __exit__(self, *error):
        return False

    def read(self, frames):
        if not len(self.rest):
            raise KeyboardInterrupt
        block, self.rest = self.rest[:frames], self.rest[frames:]
        return block, False


def install(monkeypatch, query):
    device = SimpleNamespace(query_devices=query, InputStream=Microphone, PortAudioError=PortAudioError)
    monkeypatch.setitem(sys.modules, "sounddevice", device)


def test_a_microphone_is_followed_until_ctrl_c(monkeypatch, capsys):
    install(monkeypatch, lambda kind: {"default_samplerate": 16000.0})
    assert main(["listen", "--key", "C", "--vocabulary", "majmin"]) == 0
    rows = [line.split("\t") for line in capsys.readouterr().out.splitlines()]
    assert [row[1:] for row in rows if row[1] != "N"] == [[c, "C major"] for c in ("C:maj", "G:maj", "C:maj")]


@pytest.mark.parametrize("installed", [False, True])
def test_without_a_microphone_it_says_so(monkeypatch, capsys, installed):
    def no_device(kind):
        raise PortAudioError("Error querying device -1")

    install(monkeypatch, no_device) if installed else monkeypatch.setitem(sys.modules, "sounddevice", None)
    assert main(["listen"]) == 1
    error = capsys.readouterr().err
    assert error.count("\n") == 1
    assert ("no microphone" if installed else "chordrec[microphone]") in error

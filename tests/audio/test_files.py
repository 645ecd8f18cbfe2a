"""Every kind of file gives the same music, or one line that says why not."""

import contextlib
import io
import os
import subprocess
import sys
import threading
import warnings

import numpy as np
import pytest

import chordrec
from chordrec.audio import open_mono, opening, sound
from chordrec.errors import AudioError, ChordrecWarning, UsageError
from tests.audio.making import CHORDS, SECONDS, Pipe, decoded, encoded, id3, likeness, mp3, music, plain

pytestmark = pytest.mark.filterwarnings("error::chordrec.errors.ChordrecWarning")

NOISE = np.random.default_rng(0).bytes(2_000_000)


def patched(data, marker, offset, new):
    at = data.index(marker) + offset
    return data[:at] + new + data[at + len(new) :]


def wav_claiming(size):
    return patched(plain(), b"data", 4, size.to_bytes(4, "little"))


def ape_tag():
    item = (3000).to_bytes(4, "little") + b"\2\0\0\0Cover Art (Front)\0" + NOISE[:3000]
    frame = b"APETAGEX" + b"".join(n.to_bytes(4, "little") for n in (2000, len(item) + 32, 1))
    return frame + b"\0\0\0\xa0" + bytes(8) + item + frame + b"\0\0\0\x80" + bytes(8)


def channels(*gains):
    return plain(music()[:, None] * np.array(gains, np.float32))


LYRICS = b"LYRICSBEGINLYR03000" + b"la " * 1000 + b"003019LYRICS200" + b"TAG" + bytes(125)

FILES = {
    **{
        f"wav {subtype}": lambda subtype=subtype: plain(subtype=subtype)
        for subtype in ("PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE", "ULAW", "IMA_ADPCM")
    },
    **{
        format.lower(): lambda format=format: plain(format=format)
        for format in ("FLAC", "AIFF", "OGG", "WAVEX", "RF64", "W64", "CAF", "AU")
    },
    **{f"{rate} Hz": lambda rate=rate: plain(rate=rate) for rate in (8000, 11025, 44100, 48000, 192000)},
    "big-endian wav": lambda: plain(endian="BIG"),
    "avi video": lambda: encoded("avi", "pcm_s16le", video="mpeg4"),
    "opus": lambda: encoded("ogg", "libopus", 48000),
    "mp3": mp3,
    "mp3 in stereo": lambda: mp3(rate=44100, channels=2),
    "mp3 of variable rate": lambda: plain(format="MP3"),
    "mp3 in wav": lambda: encoded("wav", "libmp3lame"),
    "m4a": lambda: encoded("ipod", "aac"),
    "alac": lambda: encoded("ipod", "alac"),
    "aac": lambda: encoded("adts", "aac"),
    "mp4 video": lambda: encoded("mp4", "aac", video="mpeg4"),
    "mkv video": lambda: encoded("matroska", "flac", video="mpeg4"),
    "webm video": lambda: encoded("webm", "libopus", 48000, video="libvpx"),
    "webm from a browser's recorder": lambda: encoded("webm", "libopus", 48000, piped=True),
    "5.1 flac": lambda: encoded("flac", "flac", channels=6),
    "7.1 flac": lambda: encoded("flac", "flac", channels=8),
    "7.1 opus": lambda: encoded("ogg", "libopus", 48000, channels=8),
    "7.1 wav": lambda: channels(1, 1, 1, 0, 0.5, -0.5, 0.2, 0.2),
    "stereo": lambda: channels(1, 1),
    "right inverted": lambda: channels(1, -1),
    "left silent": lambda: channels(0, 1),
    "right silent": lambda: channels(1, 0),
    "mp3 with 2 MB of cover art": lambda: id3((b"APIC", b"\0image/jpeg\0\3\0\xff\xd8\xff" + NOISE)) + mp3(),
    "mp3 with Latin-1 posing as UTF-8": lambda: id3((b"TIT2", b"\3Caf\xe9")) + mp3(),
    "mp3 with an APE tag": lambda: mp3() + ape_tag(),
    "mp3 with lyrics": lambda: mp3() + LYRICS,
    "mp3 without a length": lambda: mp3(write_xing="0"),
    "mp3 that claims too much": lambda: patched(mp3(), b"Info", 8, (10**5).to_bytes(4, "big")),
    "mp3 that claims a year": lambda: patched(mp3(), b"Info", 8, (10**9).to_bytes(4, "big")),
    "mp3 after zeros": lambda: bytes(1000) + mp3(),
    "flac from a pipe": lambda: encoded("flac", "flac", piped=True),
    "flac that claims too little": lambda: patched(
        plain(format="FLAC"), b"fLaC", 22, (999).to_bytes(4, "big")
    ),
    "flac behind an ID3 tag": lambda: id3((b"TIT2", b"\0Song")) + plain(format="FLAC"),
    "wav from ffmpeg's pipe": lambda: encoded("wav", "pcm_s16le", piped=True),
    "wav from sox's pipe": lambda: wav_claiming(0x7FFFF000),
    "wav that claims nothing": lambda: wav_claiming(0),
    "wav from a recorder that died": lambda: wav_claiming(20000),
    "wav with a tag at its end": lambda: plain() + b"id3 " + (50000).to_bytes(4, "little") + NOISE[:50000],
    "aiff from a pipe": lambda: encoded("aiff", "pcm_s16be", piped=True),
}


@pytest.mark.parametrize("kind", FILES)
def test_every_file_gives_all_of_the_same_music_in_silence(kind, tmp_path, capfd):
    path = tmp_path / "wrong.RAW"
    path.write_bytes(FILES[kind]())
    capfd.readouterr()
    samples, duration = decoded(path)
    assert duration == pytest.approx(SECONDS, abs=0.12)
    assert len(samples) == pytest.approx(8000 * duration, abs=1)
    assert likeness(samples) > 0.95
    assert 0.3 < samples.std() / music().std() < 1.1
    assert np.array_equal(decoded(path.read_bytes())[0], samples)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    "kind", ["wav PCM_U8", "8000 Hz", "192000 Hz", "mp3", "webm video", "right inverted"]
)
def test_the_same_music_gives_the_same_chords(kind):
    analysis = chordrec.recognize(io.BytesIO(FILES[kind]()), vocabulary="majmin")
    assert [span.label for span in analysis.chords if span.end - span.start > 0.5] == CHORDS


JOINED = {
    "chained ogg": lambda: (
        encoded("ogg", "libopus", 48000) + encoded("ogg", "libopus", 48000, serial_offset="7")
    ),
    "chained vorbis": lambda: plain(format="OGG") + plain(format="OGG"),
    "joined mp3": lambda: mp3() + id3((b"TIT2", b"\0Two")) + mp3(),
    "mp3 that turns stereo": lambda: mp3() + mp3(channels=2),
    "mp3 that turns mono": lambda: mp3(channels=2) + mp3(),
    "mp3 that changes rate and channels": lambda: mp3() + mp3(rate=44100, channels=2),
}


@pytest.mark.parametrize("kind", JOINED)
def test_joined_files_give_both_parts(kind):
    samples, duration = decoded(JOINED[kind]())
    assert duration == pytest.approx(2 * SECONDS, abs=0.25)
    assert likeness(samples[:48000]) > 0.95
    assert likeness(samples[-48000:]) > 0.95


def test_an_mp3_that_claims_too_little_is_read_to_its_end():
    samples, duration = decoded(patched(mp3(), b"Info", 8, (60).to_bytes(4, "big")))
    assert duration == pytest.approx(SECONDS, abs=0.05)
    assert likeness(samples[-24000:], to=decoded(mp3())[0][-24000:]) > 0.95


CUT = {
    **{kind: FILES[kind] for kind in ("wav PCM_16", "aiff", "flac", "mp3", "opus", "mkv video")},
    **{kind: FILES[kind] for kind in ("mp3 without a length", "rf64", "avi video")},
    "m4a": lambda: encoded("mp4", "aac", movflags="frag_keyframe+empty_moov", frag_duration="2000000"),
}


@pytest.mark.parametrize("kind", CUT)
def test_a_cut_file_gives_what_is_there_with_one_warning(kind, tmp_path, capfd):
    whole, path = CUT[kind](), tmp_path / "cut"
    path.write_bytes(whole[: len(whole) * 6 // 10])
    warning = pytest.warns(ChordrecWarning, match=r"cut: the file is cut short.*\d s")
    with warning as caught, open_mono(path, rate=8000) as audio:
        samples = np.concatenate(list(audio.blocks()))
        list(audio.blocks())
    assert len(caught) == 1
    assert 2.5 < audio.duration < 4
    assert likeness(samples, to=decoded(whole)[0][: len(samples)]) > 0.99
    assert capfd.readouterr() == ("", "")


def test_music_after_damage_keeps_its_time():
    whole = plain(format="FLAC")
    third = len(whole) // 3
    with pytest.warns(ChordrecWarning, match="damaged"):
        samples, duration = decoded(whole[:third] + bytes(third // 2) + whole[third + third // 2 :])
    assert duration == pytest.approx(SECONDS, abs=0.01)
    assert samples[-8000:] == pytest.approx(decoded(whole)[0][-8000:], abs=1e-3)


def test_sound_that_starts_late_in_a_video_keeps_the_videos_time():
    samples, duration = decoded(encoded("matroska", "flac", video="mpeg4", delay_s=1))
    assert duration == pytest.approx(SECONDS + 1, abs=0.01)
    assert likeness(samples[8000:]) > 0.99


@pytest.mark.parametrize("resampler", ["soxr", "resampy"])
@pytest.mark.parametrize("length", [1, 2, 5, 100])
def test_very_short_audio_has_its_own_duration(length, resampler):
    samples, duration = decoded(plain(np.full(length, 0.5), 44100), resampler=resampler)
    assert duration == length / 44100
    assert 1 <= len(samples) <= 19


def test_one_sample_is_recognised_as_no_chord():
    analysis = chordrec.recognize(io.BytesIO(plain(np.full(1, 0.5))))
    assert [(span.start, span.end, span.label) for span in analysis.chords] == [(0, 1 / 22050, "N")]


REFUSED = {
    "the file is empty": lambda: b"",
    "the audio has no samples": lambda: plain(np.zeros(0)),
    "some samples are NaN or infinite": lambda: plain(np.append(music(), np.nan), subtype="FLOAT"),
    "some samples are far beyond full scale": lambda: plain(music() * 1e30, subtype="FLOAT"),
    "the file has no audio track": lambda: encoded("mp4", None, video="mpeg4"),
    "this is a playlist": lambda: b"ffconcat version 1.0\nfile other.wav\n",
    "this is a playlist, not audio": lambda: b"#EXTM3U\n#EXT-X-TARGETDURATION:9\n#EXTINF:6,\nother.wav\n",
    "this is a playlist, not audio;": lambda: "other.wav\r\n".encode("utf-16"),
    "this is text": lambda: b"<html>404</html>",
    "this is a MIDI file": lambda: b"MThd\0\0\0\6",
    "this is not audio": lambda: NOISE[:50000],
    "this is not audio in any": lambda: b"ffconcat version 1.0\nfile other.wav\n#\1\n",
    "the file is cut short, and": lambda: encoded("ipod", "aac")[:9000],
    "the audio has 65 channels; the limit is 64": lambda: plain(np.zeros((10, 65))),
    "the sample rate is 100 Hz": lambda: plain(np.zeros(10), 100),
    "the sample rate is 1e+06 Hz": lambda: plain(np.zeros(10), 10**6),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_bad_file_gets_one_line_with_its_name_and_the_cause(cause, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "other.wav").write_bytes(plain())
    (tmp_path / "bad.mp3").write_bytes(REFUSED[cause]())
    with pytest.raises(AudioError) as raised:
        decoded("bad.mp3")
    assert str(raised.value).startswith(f"bad.mp3: {cause}")
    assert "\n" not in str(raised.value)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("nope.wav", "nope.wav: no such file"),
        ("a\x1b[2J\n.wav", "a\ufffd[2J .wav: no such file"),
        (".", ".: this is a folder; `chordrec annotate` takes folders"),
        (os.devnull, f"{os.devnull}: this is a device, not an audio file"),
        ("a\0b", "a\ufffdb: cannot read: embedded null byte"),
    ],
)
def test_what_is_not_a_file_is_named(path, message):
    with pytest.raises(AudioError) as raised:
        decoded(path)
    assert str(raised.value) == message


def test_more_than_a_day_is_refused_before_any_is_decoded(tmp_path):
    with open(tmp_path / "long.wav", "wb") as file:
        file.write(patched(plain(np.zeros(0), 8000, subtype="PCM_U8"), b"data", 4, b"\xff" * 4))
        file.truncate(25 * 3600 * 8000)  # sparse
    with pytest.raises(AudioError, match="limit of 24 hours"), open_mono(tmp_path / "long.wav", rate=8000):
        pass


def test_the_length_is_also_counted_when_no_header_states_it(monkeypatch):
    monkeypatch.setattr(sound, "MAX_HOURS", 3 / 3600)
    with pytest.raises(AudioError, match="longer than the limit"):
        decoded(FILES["flac from a pipe"]())


@pytest.mark.parametrize("kind", ["stereo", "flac"])
def test_a_disk_that_fails_midway_is_not_the_end_of_the_song(kind, monkeypatch, capfd):
    class Failing(io.BytesIO):
        def read(self, size=-1):
            if self.tell() <= 40000 < self.tell() + size:
                raise OSError(5, "Input/output error")
            return super().read(size)

    with pytest.raises(AudioError, match="the open file: cannot read: input/output error"):
        decoded(Failing(FILES[kind]()))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("kind", ["stereo", "mp3", "flac", "ogg", "m4a", "webm video", "aiff"])
def test_damaged_files_give_audio_or_our_own_error(kind, capfd):
    warnings.simplefilter("ignore", ChordrecWarning)
    whole, random = FILES[kind](), np.random.default_rng(1)
    for _ in range(15):
        data = np.frombuffer(whole, np.uint8).copy()
        data[random.integers(0, random.choice([64, 1000, len(data)]), 4)] = random.integers(0, 256, 4)
        try:
            assert np.isfinite(decoded(data[: random.choice([30, 3000, len(data)])].tobytes())[0]).all()
        except AudioError as error:
            assert str(error).startswith("the open file: ")
    assert capfd.readouterr() == ("", "")


NAMES = ["a b.wav", "Café.WAV", "夜に駆ける.flac", "100%d %s.mp3", "-x.wav", "take:1.flac", "caf\udce9.wav"]


@pytest.mark.parametrize("name", NAMES)
def test_any_name_will_do(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_bytes(plain(format=name.rpartition(".")[2]))
    assert decoded(name)[1] == pytest.approx(SECONDS, abs=0.1)


def python(program, *arguments, **options):
    done = subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True, **options)
    assert done.stderr == b""
    return done.stdout.decode().splitlines()


def test_names_and_titles_survive_an_ascii_locale(tmp_path):
    for name in NAMES:
        (tmp_path / name).write_bytes(plain(np.zeros(10)))
    program = """if 1:
        import sys
        from chordrec.audio import open_mono
        for name in sys.argv[1:]:
            with open_mono(name, rate=8000) as audio:
                sys.stdout.buffer.write(audio.title.encode() + b"\\n")"""
    ascii_only = os.environ | {"LANG": "C", "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    titles = python(program, *NAMES, cwd=tmp_path, env=ascii_only)
    assert titles == ["a b", "Café", "夜に駆ける", "100%d %s", "-x", "take:1", "caf\ufffd"]


def test_the_title_comes_from_the_tags():
    with open_mono(io.BytesIO(id3((b"TIT2", b"\0Caf\xe9\x1b")) + mp3()), rate=8000) as audio:
        assert (audio.title, audio.path) == ("Café\ufffd", None)


def test_a_wav_is_read_without_importing_pyav(tmp_path):
    (tmp_path / "a.wav").write_bytes(plain())
    program = """if 1:
        import sys
        from chordrec.audio import open_mono
        with open_mono("a.wav", rate=8000) as audio:
            print(len(list(audio.blocks())), *{"av", "resampy", "numba", "scipy"} & set(sys.modules))"""
    assert python(program, cwd=tmp_path) == ["1"]


def test_standard_input_is_spooled_and_called_by_its_name(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(FILES["m4a"]())))
    with opening.spooled_stdin() as path:
        assert likeness(decoded(path)[0]) > 0.95
    assert not path.exists()
    with (
        opening.spooled_stdin() as path,
        pytest.raises(AudioError, match=r"^standard input: the file is empty"),
    ):
        decoded(path)


def test_a_pipe_is_read_whatever_it_holds(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    writer = threading.Thread(target=(tmp_path / "pipe").write_bytes, args=[FILES["m4a"]()])
    writer.start()
    assert likeness(decoded(tmp_path / "pipe")[0]) > 0.95
    writer.join()
    assert likeness(decoded(Pipe(FILES["m4a"]()))[0]) > 0.95


def test_an_endless_pipe_is_refused(monkeypatch):
    monkeypatch.setattr(opening, "MAX_PIPED_BYTES", 1000)
    with pytest.raises(AudioError, match="the pipe holds more than the limit"):
        decoded(Pipe(plain()))


def test_an_open_file_is_read_from_its_start_and_left_open(tmp_path):
    with open(tmp_path / "a.wav", "w+b") as file:
        file.write(plain())
        assert decoded(file)[1] == SECONDS
        assert not file.closed
    with open(tmp_path / "a.wav") as file, pytest.raises(UsageError, match="binary mode"):
        decoded(file)
    with pytest.raises(UsageError, match="sample_rate is for arrays"):
        decoded(tmp_path / "a.wav", sample_rate=44100)


@pytest.mark.skipif(not os.path.isdir("/proc/self/fd"), reason="counts descriptors as Linux shows them")
def test_no_descriptor_is_left_open(tmp_path):
    before = len(os.listdir("/proc/self/fd"))
    for data in (plain(), mp3(), plain(np.zeros(0)), patched(plain(), b"fmt ", 10, bytes(2)), NOISE[:999]):
        (tmp_path / "a").write_bytes(data)
        with contextlib.suppress(AudioError):
            decoded(tmp_path / "a")
    assert len(os.listdir("/proc/self/fd")) == before

import io
import os

import av
import numpy as np
import pytest
import soundfile

from chordrec.errors import AudioError, ChordrecWarning
from chordrec.views import player
from chordrec.views.player import audio
from tests.views.songs import song

RATE, SECONDS = 32000, 2


def beep(channels):
    """Silence but for a tone in the first channel, from 1 s to 1.5 s."""
    samples = np.zeros((RATE * SECONDS, channels), np.float32)
    samples[RATE : RATE * 3 // 2, 0] = 0.8 * np.sin(np.arange(RATE // 2) * 0.2)
    return samples


def decoded(data):
    with av.open(io.BytesIO(data)) as container:
        frames = list(container.decode(audio=0))
    return np.concatenate([frame.to_ndarray() for frame in frames], axis=1), frames[0].sample_rate


def written(path, codec):
    with av.open(str(path), "w") as container:
        stream = container.add_stream(codec, rate=RATE, layout="mono")
        stream.codec_context.bit_rate = 64000
        frame = av.AudioFrame.from_ndarray(beep(1).T.copy(), format="fltp", layout="mono")
        frame.sample_rate = RATE
        container.mux([*stream.encode(frame), *stream.encode(None)])
    return path


@pytest.mark.parametrize(
    ("name", "codec", "media_type"),
    [
        ("a.mp3", "libmp3lame", "audio/mpeg"),
        ("a.m4a", "aac", "audio/mp4"),
        ("a.flac", "flac", "audio/flac"),
        ("a.wav", "pcm_s16le", "audio/wav"),
    ],
)
def test_a_small_file_that_browsers_play_is_kept_as_it_is(tmp_path, name, codec, media_type):
    path = written(tmp_path / name, codec)
    assert audio.for_browsers(path, SECONDS) == (media_type, path.read_bytes())


@pytest.mark.parametrize(
    ("name", "channels"), [("a.aiff", 2), ("a.ogg", 1), ("a.wav", 6), ("varying.mp3", 2)]
)
def test_any_other_becomes_mp3_that_is_still_in_time(tmp_path, name, channels):
    soundfile.write(tmp_path / name, beep(channels), RATE)
    media_type, data = audio.for_browsers(tmp_path / name, SECONDS)
    samples, rate = decoded(data)
    assert (media_type, rate) == ("audio/mpeg", 44100)
    loud = np.flatnonzero(abs(samples[0]) > 0.5 * abs(samples[0]).max()) / rate
    assert (loud[0], loud[-1]) == pytest.approx((1.0, 1.5), abs=0.005)
    assert (abs(samples[1]).max() < 0.05) == (channels == 2), "stereo stays stereo, and the rest is centred"


def test_a_large_file_is_made_smaller_and_a_long_one_smaller_still(tmp_path, monkeypatch):
    monkeypatch.setattr(audio, "LARGEST_KEPT_BYTES", 1000)
    path = written(tmp_path / "a.wav", "pcm_s16le")
    usual, long = (len(audio.for_browsers(path, seconds).data) for seconds in (SECONDS, 5 * 3600))
    assert 3 * long < usual < path.stat().st_size / 3
    with pytest.raises(AudioError, match="more than 6 hours"):
        audio.for_browsers(path, 7 * 3600)


def test_a_playlist_does_not_bring_its_neighbour_into_the_page(tmp_path):
    written(tmp_path / "private.wav", "pcm_s16le")
    (tmp_path / "a.mp3").write_bytes(b"ffconcat version 1.0\nfile private.wav\n#\x01\n")
    with pytest.raises(AudioError, match="not audio"):
        audio.for_browsers(tmp_path / "a.mp3", SECONDS)


@pytest.mark.parametrize("kind", ["gone", "pipe"])
def test_a_source_that_cannot_be_read_again_gives_a_silent_page_and_a_warning(tmp_path, kind):
    if kind == "pipe":
        if not hasattr(os, "mkfifo"):
            pytest.skip("no named pipes")
        os.mkfifo(tmp_path / "a.wav")
    with pytest.warns(ChordrecWarning, match=r"no sound: .*a\.wav"):
        assert 'data-type=""></script>' in player.render(song("C", source=tmp_path / "a.wav"))

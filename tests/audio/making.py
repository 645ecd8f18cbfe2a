"""Audio files of every kind, made with the libraries that chordrec already needs."""

import io
from fractions import Fraction
from functools import cache

import av
import numpy as np
import soundfile

from chordrec.audio import open_mono
from tests.synthesis import chord_audio

CHORDS = ["C:maj", "A:min", "F:maj", "G:maj"]
SECONDS = 6.0
LAYOUTS = {1: "mono", 2: "stereo", 6: "5.1", 8: "7.1"}


@cache
def music(rate=22050):
    return chord_audio(CHORDS, SECONDS / len(CHORDS), rate)


def plain(samples=None, rate=22050, format="WAV", subtype=None, endian=None):
    """A file's bytes, written by libsndfile."""
    file = io.BytesIO()
    soundfile.write(file, music(rate) if samples is None else samples, rate, subtype, endian, format=format)
    return file.getvalue()


class Pipe(io.RawIOBase):
    """Cannot seek, so a writer cannot go back to put the length in the header."""

    def __init__(self, data=b""):
        self.data = io.BytesIO(data)

    def write(self, data):
        return self.data.write(data)

    def read(self, size=-1):
        return self.data.read(size)

    def writable(self):
        return True


@cache
def encoded(container, codec, rate=22050, channels=1, *, video=None, piped=False, delay_s=0, **options):
    """A file's bytes, written by FFmpeg. Without a `codec` there is no sound."""
    file = Pipe() if piped else io.BytesIO()
    with av.open(file, "w", container, container_options=options) as output:
        film = video and output.add_stream(video, rate=1, width=16, height=16, pix_fmt="yuv420p")
        sound = codec and output.add_stream(codec, rate=rate, layout=LAYOUTS[channels])
        if film:
            for _ in range(int(SECONDS) + 2):
                output.mux(film.encode(av.VideoFrame.from_ndarray(np.zeros((16, 16, 3), np.uint8))))
            output.mux(film.encode(None))
        if sound:
            for start in range(0, len(music(rate)), 4096):
                samples = np.repeat(music(rate)[start : start + 4096], channels)[None]
                frame = av.AudioFrame.from_ndarray(samples, "flt", LAYOUTS[channels])
                frame.sample_rate, frame.time_base, frame.pts = (
                    rate,
                    Fraction(1, rate),
                    start + delay_s * rate,
                )
                output.mux(sound.encode(frame))
            output.mux(sound.encode(None))
    return (file.data if piped else file).getvalue()


def mp3(**options):
    return encoded("mp3", "libmp3lame", id3v2_version="0", **options)


def id3(*frames):
    """An ID3v2.3 tag of (name, content) frames."""
    body = b"".join(name + len(content).to_bytes(4, "big") + b"\0\0" + content for name, content in frames)
    return b"ID3\3\0\0" + bytes(len(body) >> shift & 127 for shift in (21, 14, 7, 0)) + body


def decoded(source, rate=8000, **options):
    """The samples and the duration. Bytes stand for a file."""
    with open_mono(
        io.BytesIO(source) if isinstance(source, bytes) else source, rate=rate, **options
    ) as audio:
        return np.concatenate(list(audio.blocks())), audio.duration


def likeness(samples, to=None):
    """The correlation with the music at the best lag within 0.15 s, which allows for an encoder's delay."""
    wanted = decoded(music(), sample_rate=22050)[0] if to is None else to
    size = 1 << 17
    lags = np.fft.irfft(np.fft.rfft(samples, size) * np.fft.rfft(wanted, size).conj())
    return np.roll(lags, 1200)[:2400].max() / np.linalg.norm(samples) / np.linalg.norm(wanted)

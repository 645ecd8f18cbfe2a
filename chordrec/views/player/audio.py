"""The recording, in a form that every browser plays and seeks in exactly."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import av
import numpy as np
import soxr

from chordrec.audio import headers
from chordrec.audio.content import Content
from chordrec.audio.ffmpeg import open_container, open_ffmpeg
from chordrec.audio.sound import Chunk
from chordrec.errors import AudioError
from chordrec.files import cause_of
from chordrec.observations import Floats

LARGEST_KEPT_BYTES = 12 << 20  # five minutes of the best MP3; with base 64 the page can still be mailed
SAME_LENGTH_S = 0.25  # a header that is further from the truth would put the chart out of step

# By FFmpeg's names for the container and the codec. Ogg is missing because older iPhones do not play it.
_PLAYS_EVERYWHERE = {
    ("mp3", "mp3"): "audio/mpeg",
    ("mov", "aac"): "audio/mp4",
    ("flac", "flac"): "audio/flac",
    ("wav", "pcm_s16le"): "audio/wav",
}


class Encoding(NamedTuple):
    longest_s: int
    bits_per_s: int
    rate: int
    channels: int


# Each keeps the page under about 120 MB, which a phone still opens.
ENCODINGS = (
    Encoding(3600, 128_000, 44100, 2),
    Encoding(7200, 64_000, 32000, 1),
    Encoding(21600, 32_000, 22050, 1),
)


class Embedded(NamedTuple):
    media_type: str
    data: bytes


def for_browsers(path: Path, duration: float) -> Embedded:
    """The file as it is if that will do, or else as MP3. Errors leave out the file's name."""
    encoding = next((e for e in ENCODINGS if duration <= e.longest_s), None)
    if encoding is None:
        raise AudioError(f"a page cannot hold more than {ENCODINGS[-1].longest_s // 3600} hours")
    try:
        if not path.is_file():  # opening a pipe again would wait for ever
            raise AudioError("it is no longer there, or is not an ordinary file")
        with open(path, "rb") as file, ExitStack() as cleanup:
            content = Content(file)
            if cause := headers.why_not_audio(content):
                raise AudioError(cause)
            header = headers.inspect(content)
            if media_type := _playable_type(content, header, duration):
                embedded = Embedded(media_type, content.peek(0, content.size))
            else:
                embedded = Embedded(
                    "audio/mpeg", _mp3(open_ffmpeg(content, header, cleanup).chunks, encoding)
                )
            content.check()
            return embedded
    except (OSError, av.FFmpegError) as error:
        raise AudioError(cause_of(error)) from None


def _playable_type(content: Content, header: headers.Header, duration: float) -> str | None:
    if content.size > LARGEST_KEPT_BYTES or header.is_cut or header.is_endless:
        return None
    with open_container(content, header) as container:
        films = [s for s in container.streams.video if not s.disposition & s.disposition.attached_pic]
        if films or len(container.streams.audio) != 1 or container.streams.audio[0].codec_context is None:
            return None
        stream = container.streams.audio[0]
        codec = stream.codec_context
        media_type = _PLAYS_EVERYWHERE.get((container.format.name.split(",")[0], codec.codec.canonical_name))
        stated_s = (container.duration or 0) / av.time_base
        usual = codec.channels <= 2 and 8000 <= codec.sample_rate <= 48000
        if not usual or abs(stated_s - duration) > SAME_LENGTH_S:
            return None
        return None if media_type == "audio/mpeg" and not _is_constant_rate(container, stream) else media_type


def _is_constant_rate(container: Any, stream: Any) -> bool:
    """In any other MP3 a browser guesses where a time is, and can land seconds away."""
    try:
        sizes = [packet.size for packet in container.demux(stream) if packet.size]
    except (av.FFmpegError, IndexError):
        return False
    inner = sizes[1:-1]  # tags cling to the first and last; a byte of padding comes and goes
    return bool(inner) and max(inner) - min(inner) <= 1


def _mp3(chunks: Iterable[Chunk], encoding: Encoding) -> bytes:
    file, layout = io.BytesIO(), "stereo" if encoding.channels == 2 else "mono"
    with av.open(file, "w", format="mp3") as container:
        # LAME's level 7 is twice as fast as its default, and enough to play along to.
        options = {"compression_level": "7"}
        stream: Any = container.add_stream("libmp3lame", rate=encoding.rate, layout=layout, options=options)
        stream.codec_context.bit_rate = encoding.bits_per_s
        for samples in _converted(chunks, encoding):
            if len(samples):
                planes = np.ascontiguousarray(np.nan_to_num(samples.T).clip(-1, 1), np.float32)
                frame = av.AudioFrame.from_ndarray(planes, format="fltp", layout=layout)
                frame.sample_rate = encoding.rate
                container.mux(stream.encode(frame))
        container.mux(stream.encode(None))
    if not file.getvalue():
        raise AudioError("the audio has no samples")
    return file.getvalue()


def _converted(chunks: Iterable[Chunk], encoding: Encoding) -> Iterator[Floats]:
    """Blocks of (frames, channels) at the encoding's rate. All but stereo is mixed to the middle."""
    for rate, run in groupby(chunks, key=lambda chunk: chunk.rate):
        resampler = soxr.ResampleStream(rate, encoding.rate, encoding.channels)
        for chunk in run:
            channels = np.asarray(chunk.channels, np.float32) / np.float32(chunk.full_scale)
            if len(channels) != encoding.channels:
                channels = channels.mean(axis=0, keepdims=True).repeat(encoding.channels, axis=0)
            yield resampler.resample_chunk(np.ascontiguousarray(channels.T))
        yield resampler.resample_chunk(np.zeros((0, encoding.channels), np.float32), last=True)

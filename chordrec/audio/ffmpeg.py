"""Compressed audio and the sound of videos, through the FFmpeg that PyAV bundles."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

import av
import numpy as np

from chordrec.audio.content import Content
from chordrec.audio.headers import Header
from chordrec.audio.sound import CHUNK_FRAMES, CUT_SHORT, Chunk, Sound, check_layout, check_length
from chordrec.errors import AudioError

# Only containers that hold their own sound. Playlists and scripts would open other files or the network.
_CONTAINERS = (
    "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,eac3,flac,flv,loas,matroska,mov,mp3,mpc,mpc8,mpeg,mpegts,"
    "ogg,rm,tak,tta,w64,wav,wv"
)
_READ_BYTES = 1 << 18  # each read is a call back into Python
_NOTICEABLE_S = 0.25  # less than this goes missing through encoder delay, tags and joins
_LONGEST_GAP_S = 600.0  # a larger jump in the timestamps is a broken clock, not missing sound
_LEAST_MP3_BYTES_PER_S = 1000


def open_ffmpeg(content: Content, header: Header, cleanup: ExitStack) -> Sound:
    container = cleanup.enter_context(_open_container(content, header))
    if not container.streams.audio:
        raise AudioError("the file has no audio track")
    stream = _main_stream(container)
    if stream.codec_context is None:
        raise AudioError("the audio track's codec is unknown or copy-protected")
    if stream.codec_context.sample_rate:
        check_layout(stream.codec_context.channels, stream.codec_context.sample_rate)
    decoder = _Decoder(container, stream)
    least_bytes_per_s = _LEAST_MP3_BYTES_PER_S if container.format.name == "mp3" else 1
    if decoder.expected_s * least_bytes_per_s <= content.size:  # or else the header is nonsense
        check_length(decoder.expected_s)
    tags = container.metadata if container.format.name != "ogg" else stream.metadata
    title = next((value for name, value in tags.items() if name.lower() == "title"), "")
    return Sound(decoder.chunks(), decoder.expected_s, title, decoder.complaints)


def _open_container(content: Content, header: Header) -> Any:
    options = {"protocol_whitelist": "none", "format_whitelist": _CONTAINERS}
    if header.is_endless:
        options["ignore_length"] = "1"
    # Before version 19, tags that are not UTF-8 raise; from then on, this argument does.
    lenient: dict[str, Any] = {"metadata_errors": "replace"} if int(av.__version__.split(".")[0]) < 19 else {}
    content.seek(0)
    try:
        return av.open(content, "r", container_options=options, buffer_size=_READ_BYTES, **lenient)
    except (av.FFmpegError, ValueError):
        if header.is_cut:
            raise AudioError("the file is cut short, and what is left cannot be decoded") from None
        raise AudioError("this is not audio in any format that chordrec reads, or it is damaged") from None


def _main_stream(container: Any) -> Any:
    """The track that a player would choose: the one marked as the default, or else the first."""
    readable = [stream for stream in container.streams.audio if stream.codec_context is not None]
    marked = [stream for stream in readable if stream.disposition & stream.disposition.default]
    return (marked or readable or container.streams.audio)[0]


class _Decoder:
    """Decodes packet by packet, so that a bad one costs only itself.

    Silence stands in for what is lost, and the chords after it keep their times.
    """

    def __init__(self, container: Any, stream: Any) -> None:
        self._container, self._stream = container, stream
        self.complaints: list[str] = []
        self.expected_s = (container.duration or 0) / av.time_base
        if stream.duration and stream.time_base:
            self.expected_s = float(stream.duration * stream.time_base)
        self._packer: Any = None
        self._seconds = 0.0  # given out so far
        self._lost_s = 0.0

    def chunks(self) -> Iterator[Chunk]:
        for chunk in self._decode():
            self._seconds += chunk.channels.shape[1] / chunk.rate
            yield chunk
        if self._lost_s > _NOTICEABLE_S:
            self.complaints.append(f"{self._lost_s:.1f} s of the audio is damaged, and was taken as silence")
        # Of the containers whose end `headers` cannot check, only FLAC states an exact length.
        if self._container.format.name == "flac" and self.expected_s - self._seconds > _NOTICEABLE_S:
            self.complaints.append(CUT_SHORT)

    def _decode(self) -> Iterator[Chunk]:
        tick_s = float(self._stream.time_base or 0)
        longest_slip = _NOTICEABLE_S / tick_s if tick_s else np.inf
        due = (self._container.start_time or 0) / av.time_base / tick_s if tick_s else 0  # in ticks
        for packet in self._packets():
            try:
                frames = packet.decode()
            except av.FFmpegError:
                continue
            if not frames:
                continue
            if (start := packet.pts) is not None:
                if start - due > longest_slip:
                    yield from self._silence((start - due) * tick_s, frames[0].sample_rate)
                due = start + (packet.duration or sum(f.samples / f.sample_rate for f in frames) / tick_s)
            for frame in frames:
                yield from self._pack(frame)
        yield from self._flush()

    def _packets(self) -> Iterator[Any]:
        try:
            yield from self._container.demux(self._stream)
        except (av.FFmpegError, IndexError):  # IndexError: a new stream began midway
            self.complaints.append("the file is damaged, and only the part before the damage was read")

    def _silence(self, seconds: float, rate: int) -> Iterator[Chunk]:
        if seconds > _LONGEST_GAP_S:
            return
        if self._packer is not None:  # or else the sound of a video starts late, which is no damage
            self._lost_s += seconds
        yield from self._flush()
        for frames_left in range(round(seconds * rate), 0, -CHUNK_FRAMES):
            yield Chunk(np.zeros((1, min(frames_left, CHUNK_FRAMES)), np.float32), rate)

    def _pack(self, frame: Any) -> list[Chunk]:
        """Gather small frames into chunks of floats, inside FFmpeg: per frame, NumPy costs as much as MP3."""
        if self._packer is not None:
            try:
                return [_chunk(full) for full in self._packer.resample(frame)]
            except ValueError:  # the rate or the channels have changed
                pass
        chunks = self._flush()
        check_layout(frame.layout.nb_channels, frame.sample_rate)
        # PyAV miscounts the planes of eight channels or more, so those are interleaved.
        planes = "fltp" if frame.layout.nb_channels < 8 else "flt"
        self._packer = av.AudioResampler(format=planes, frame_size=CHUNK_FRAMES)
        return chunks + [_chunk(full) for full in self._packer.resample(frame)]

    def _flush(self) -> list[Chunk]:
        packer, self._packer = self._packer, None
        return [] if packer is None else [_chunk(rest) for rest in packer.resample(None)]


def _chunk(frame: Any) -> Chunk:
    samples = frame.to_ndarray()
    return Chunk(
        samples if frame.format.is_planar else samples.reshape(frame.samples, -1).T, frame.sample_rate
    )

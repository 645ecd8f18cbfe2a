"""Compressed audio and the sound of videos, through the FFmpeg that PyAV bundles."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

import av
import numpy as np

from chordrec.audio.content import Content
from chordrec.audio.headers import Header, is_part_of_mp3_frame
from chordrec.audio.sound import CHUNK_FRAMES, CUT_SHORT, Chunk, Sound, check_layout, check_length
from chordrec.errors import AudioError

# Only containers that hold their own sound. Playlists and scripts would open other files or the network.
_CONTAINERS = (
    "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,eac3,flac,flv,loas,matroska,mov,mp3,mpc,mpc8,mpeg,mpegts,"
    "ogg,rm,tak,tta,w64,wav,wv"
)
_READ_BYTES = 1 << 18  # each read is a call back into Python
_NOTICEABLE_S = 0.25  # less than this goes missing through encoder delay, tags and joins
_SHORTEST_GAP_S = 0.1  # timestamps are rounded, and jitter, by less than this
_RESTART_S = 1.0  # a clock that goes back by more has begun again, as in a chained Ogg
_LONGEST_GAP_S = 600.0  # a larger jump in the timestamps is a broken clock, not missing sound
_LEAST_MP3_BYTES_PER_S = 1000


def open_ffmpeg(content: Content, header: Header, cleanup: ExitStack) -> Sound:
    container = cleanup.enter_context(open_container(content, header))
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


def open_container(content: Content, header: Header) -> Any:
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
    marked = [stream for stream in readable if _is_default(stream)]
    return (marked or readable or container.streams.audio)[0]


def _is_default(stream: Any) -> bool:
    flags = getattr(stream, "disposition", None)  # early releases of PyAV 14 do not tell
    return flags is not None and bool(flags & flags.default)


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
        self._seconds = 0.0  # given out so far
        self._lost_s = 0.0

    def chunks(self) -> Iterator[Chunk]:
        for chunk in self._decode():
            self._seconds += len(chunk.channels[0]) / chunk.rate
            yield chunk
        if self._lost_s > _NOTICEABLE_S:
            self.complaints.append(
                f"{self._lost_s:.1f} s of the audio is damaged or missing, and taken as silence"
            )
        # Of the containers whose end `headers` cannot check, only FLAC states an exact length.
        if self._container.format.name == "flac" and self.expected_s - self._seconds > _NOTICEABLE_S:
            self.complaints.append(CUT_SHORT)

    def _decode(self) -> Iterator[Chunk]:
        packer, tick_s = _Packer(), float(self._stream.time_base or 0)
        due_s = (self._container.start_time or 0) / av.time_base
        for packet in self._packets():
            try:
                frames = packet.decode()
            except av.FFmpegError:
                continue
            for frame in frames:
                if not (rate := frame.sample_rate):
                    continue
                gap_s = 0.0 if (start := frame.pts) is None else start * tick_s - due_s
                if _SHORTEST_GAP_S < gap_s < _LONGEST_GAP_S:
                    yield from packer.flush()
                    yield from self._silence(gap_s, rate)
                if not -_RESTART_S < gap_s <= _SHORTEST_GAP_S:
                    due_s += gap_s
                due_s += frame.samples / rate
                yield from packer.push(frame)
        yield from packer.flush()

    def _packets(self) -> Iterator[Any]:
        last = b""
        try:
            for packet in self._container.demux(self._stream):
                yield packet
                last = packet if packet.size else last
        except (av.FFmpegError, IndexError):  # IndexError: a new stream began midway
            self.complaints.append("the file is damaged, and only the part before the damage was read")
        if self._container.format.name == "mp3" and is_part_of_mp3_frame(bytes(last)):
            self.complaints.append(CUT_SHORT)

    def _silence(self, seconds: float, rate: int) -> Iterator[Chunk]:
        if self._seconds:  # or else the sound of a video starts late, which is no damage
            self._lost_s += seconds
        for frames_left in range(round(seconds * rate), 0, -CHUNK_FRAMES):
            yield Chunk(np.zeros((1, min(frames_left, CHUNK_FRAMES)), np.float32), rate)


class _Packer:
    """Gathers frames into chunks inside FFmpeg. Frame by frame, NumPy would cost as much as decoding."""

    def __init__(self) -> None:
        self._queue: Any = None
        self._channels = 0
        self._converter: Any = None

    def push(self, frame: Any) -> list[Chunk]:
        frame.pts = None  # or the queue refuses any slip in the timestamps
        if self._queue is not None and frame.layout.nb_channels == self._channels:
            try:
                self._queue.write(frame)
            except ValueError:  # the rate or the sample format has changed
                pass
            else:
                return self.flush() if self._queue.samples >= CHUNK_FRAMES else []
        earlier = self.flush()
        self._queue, self._channels = av.AudioFifo(), frame.layout.nb_channels
        self._converter = av.AudioResampler(format="flt")
        check_layout(self._channels, frame.sample_rate)
        self._queue.write(frame)
        return earlier

    def flush(self) -> list[Chunk]:
        if self._queue is None or (frame := self._queue.read()) is None:
            return []
        if frame.format.name == "fltp" and self._channels < 8:  # from eight on, PyAV miscounts the planes
            planes = [np.frombuffer(plane, np.float32, frame.samples) for plane in frame.planes]
            return [Chunk(planes, frame.sample_rate)]
        parts = self._converter.resample(frame)
        return [Chunk(part.to_ndarray().reshape(-1, self._channels).T, part.sample_rate) for part in parts]

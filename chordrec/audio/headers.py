"""What a file's own structure says: which decoder suits it, and whether its end is missing.

The decoders hide both. They stop where a header tells them to, or where the file does, without a word.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from chordrec.audio.content import Content

MAX_CHUNKS = 1000  # real headers have a dozen
_PCM_TAGS = (1, 3, 0xFFFE)  # WAV's codes for integers, floats, and either with a channel mask
_OGG_LARGEST_PAGE = 65307
_MPEG_1_KBITS = (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320)
_MPEG_2_KBITS = (0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160)
_MP3_TOLERANCE = 0.99  # encoders differ on which frames and tags their byte count includes

_PLAYLIST = re.compile(
    rb"#EXTM3U|\[playlist\]|ffconcat|<playlist|<smil|<asx|<MPD|^\s*TRACK \d+ AUDIO", re.I | re.M
)
_NAMES_AUDIO = re.compile(rb"\.(mp3|flac|wav|ogg|m4a|opus|aiff?)\s*$", re.I | re.M)
_OTHER_KINDS = {
    b"MThd": "this is a MIDI file, which holds notes and no sound; render it to audio first",
    b"\x00\x05\x16\x07": "this is a macOS companion file (._*), not the audio itself",
    b"version https://git-lfs": "this is a Git LFS pointer; fetch the audio with `git lfs pull`",
    b"PK\x03\x04": "this is a ZIP archive, not audio",
    b"\x89PNG": "this is a picture, not audio",
    b"\xff\xd8\xff": "this is a picture, not audio",
    b"%PDF": "this is a PDF document, not audio",
}


@dataclass(frozen=True)
class Header:
    is_pcm: bool = False  # plain samples, of a length that libsndfile will get right
    is_endless: bool = False  # a WAV whose samples run to the end of the file, whatever it claims
    is_cut: bool = False


def inspect(content: Content) -> Header:
    start = content.peek(0, 12)
    if start[:4] in (b"RIFF", b"RIFX") and start[8:] == b"WAVE":
        return _wav(content, "little" if start[:4] == b"RIFF" else "big")
    if start[:4] == b"RIFF":  # AVI
        size = int.from_bytes(start[4:8], "little")
        return Header(is_cut=size > content.size and not _is_placeholder(size))
    if start[:4] == b"RF64":
        return Header(is_cut=content.size < int.from_bytes(content.peek(20, 8), "little") < 1 << 62)
    if start[:4] == b"FORM" and start[8:11] == b"AIF":
        return _aiff(content)
    if start[:4] == b"OggS":
        return Header(is_cut=_ogg_is_cut(content))
    if start[:4] == b"\x1aE\xdf\xa3":
        return Header(is_cut=_matroska_is_cut(content))
    if start[4:8] == b"ftyp":
        return Header(is_cut=_mp4_is_cut(content))
    return Header(is_cut=_mp3_is_cut(content))


def why_not_audio(content: Content) -> str | None:
    """The cause, if the file is plainly something else."""
    start = content.peek(0, 2048)
    if not start:
        return "the file is empty"
    for magic, cause in _OTHER_KINDS.items():
        if start.startswith(magic):
            return cause
    if start[:2] in (b"\xff\xfe", b"\xfe\xff"):
        start = start.decode("utf-16", "ignore").encode()
    if re.search(rb"[\x00-\x08\x0e-\x1f]", start):
        return None
    if _PLAYLIST.search(start) or _NAMES_AUDIO.search(start):
        return "this is a playlist, not audio; `chordrec annotate` takes lists of files"
    return "this is text, not audio"


def _chunks(content: Content, order: Literal["little", "big"]) -> Iterator[tuple[bytes, int, int]]:
    """The name, start and claimed size of each chunk of a RIFF or AIFF file."""
    offset = 12
    for _ in range(MAX_CHUNKS):
        head = content.peek(offset, 8)
        if len(head) < 8:
            return
        size = int.from_bytes(head[4:], order)
        yield head[:4], offset + 8, size
        offset += 8 + size + size % 2


def _is_placeholder(size: int) -> bool:
    """Programs that write to a pipe claim nothing, or about the most that 31 or 32 bits can hold."""
    return size == 0 or 0x7F000000 <= size <= 0x80000000 or size >= 0xFFFF0000


def _wav(content: Content, order: Literal["little", "big"]) -> Header:
    is_pcm = False
    for name, start, size in _chunks(content, order):
        if name == b"fmt ":
            is_pcm = int.from_bytes(content.peek(start, 2), order) in _PCM_TAGS
        elif name == b"data":
            if start + size > content.size:
                return Header(is_pcm, is_cut=not _is_placeholder(size))
            is_endless = order == "little" and _samples_follow(content, start + size)
            return Header(is_pcm and not is_endless, is_endless)
    return Header()


def _samples_follow(content: Content, offset: int) -> bool:
    """A recorder that dies leaves an old length in the header, and more samples after that point."""
    rest = content.size - offset
    for padding in (0, 1):
        head = content.peek(offset + padding, 8)
        is_chunk = re.fullmatch(rb"[\w ]{4}", head[:4]) and int.from_bytes(head[4:], "little") <= rest
        if is_chunk or head.startswith((b"ID3", b"TAG", b"APETAGEX", b"LIST", b"id3 ")):
            return False
    return rest > 8


def _aiff(content: Content) -> Header:
    for name, start, size in _chunks(content, "big"):
        if name == b"SSND":
            is_short = start + size > content.size
            return Header(is_pcm=True, is_cut=is_short and not _is_placeholder(size))
    return Header()


def _ogg_is_cut(content: Content) -> bool:
    """A whole file's last page is complete, and is marked as the end of its stream."""
    tail = content.peek(max(0, content.size - _OGG_LARGEST_PAGE), _OGG_LARGEST_PAGE)
    page = tail[max(0, tail.rfind(b"OggS\x00")) :]
    if len(page) < 27:
        return True
    return not page[5] & 4 or len(page) < 27 + page[26] + sum(page[27 : 27 + page[26]])


def _matroska_is_cut(content: Content) -> bool:
    start = content.peek(0, 256)
    offset = start.find(b"\x18\x53\x80\x67") + 4  # the segment, which holds everything
    if not 4 <= offset < len(start):
        return False
    width = 9 - start[offset].bit_length()
    unknown = (1 << 7 * width) - 1
    size = int.from_bytes(start[offset : offset + width], "big") & unknown
    return size != unknown and offset + width + size > content.size


def _mp4_is_cut(content: Content) -> bool:
    offset = 0
    for _ in range(MAX_CHUNKS):
        head = content.peek(offset, 16)
        size = int.from_bytes(head[:4], "big")
        if size == 1:
            size = int.from_bytes(head[8:], "big")
        if size < 8:
            break
        offset += size
        if offset > content.size:
            return head[4:8] in (b"mdat", b"moov", b"moof")
    return False


def is_part_of_mp3_frame(packet: bytes) -> bool:
    """Whether a packet is shorter than the Layer III frame whose header it begins with."""
    if len(packet) < 4 or packet[0] != 0xFF or packet[1] & 0xE6 != 0xE2:
        return False
    version, bitrate, rate = packet[1] >> 3 & 3, packet[2] >> 4, packet[2] >> 2 & 3
    if version == 1 or bitrate == 15 or rate == 3:  # reserved
        return False
    kbits, samples = (_MPEG_1_KBITS, 1152) if version == 3 else (_MPEG_2_KBITS, 576)
    hertz = (44100, 48000, 32000)[rate] // {3: 1, 2: 2, 0: 4}[version]
    return len(packet) < samples * kbits[bitrate] * 125 // hertz


def _mp3_is_cut(content: Content) -> bool:
    """Compare the byte count of a Xing header, if there is one, with the file."""
    tag, offset = content.peek(0, 10), 0
    if tag.startswith(b"ID3"):
        offset = 10 + sum(byte << shift for byte, shift in zip(tag[6:], (21, 14, 7, 0), strict=False))
    xing = re.match(
        rb"\xff.{12,37}?(?:Xing|Info)\0\0\0[\x03\x07\x0b\x0f].{4}(.{4})", content.peek(offset, 64), re.S
    )
    return xing is not None and content.size - offset < _MP3_TOLERANCE * int.from_bytes(xing[1], "big")

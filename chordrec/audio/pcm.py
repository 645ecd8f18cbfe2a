"""Plain samples in WAV and AIFF, through libsndfile: the quickest to import and to read."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack

import numpy as np
import soundfile

from chordrec.audio.content import Content
from chordrec.audio.sound import CHUNK_FRAMES, Chunk, Sound, check_layout, check_length
from chordrec.errors import AudioError


def open_pcm(content: Content, cleanup: ExitStack) -> Sound | None:
    """None if libsndfile makes nothing of the file, which FFmpeg may still read."""
    descriptor = content.duplicate_descriptor()
    try:
        file = cleanup.enter_context(soundfile.SoundFile(content if descriptor is None else descriptor))
    except soundfile.SoundFileError:
        return None
    if not 0 < file.frames <= content.size:
        return None
    check_layout(file.channels, file.samplerate)
    check_length(file.frames / file.samplerate)
    return Sound(_chunks(file), file.frames / file.samplerate, file.title)


def _chunks(file: soundfile.SoundFile) -> Iterator[Chunk]:
    # 16-bit samples are copied as they lie; NumPy converts them several times faster than libsndfile.
    dtype, full_scale = ("int16", 2.0**15) if file.subtype == "PCM_16" else ("float32", 1.0)
    buffer = np.empty((CHUNK_FRAMES, file.channels), dtype)
    try:
        while count := file.buffer_read_into(buffer, dtype):
            yield Chunk(buffer[:count].astype(np.float32).T, file.samplerate, full_scale)
    except soundfile.SoundFileError as error:
        raise AudioError(f"cannot read: {error}") from None

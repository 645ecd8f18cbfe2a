import gc
import tracemalloc
from itertools import groupby, pairwise

import numpy as np
import pytest

import chordrec
from chordrec.errors import AudioError, UsageError
from tests.synthesis import chord_audio

SONG = ["C", "Am", "F", "G", "C"]


def streamed(audio, rate, size, **options):
    stream = chordrec.Stream(sample_rate=rate, **options)
    spans = [
        span for start in range(0, len(audio), size) for span in stream.push(audio[start : start + size])
    ]
    return spans + stream.close()


def symbols(spans):
    return [symbol for symbol, run in groupby(span.chord.symbol() for span in spans) if len(list(run)) > 1]


def test_a_stream_hears_the_chords_and_the_key():
    spans = streamed(chord_audio(SONG, tuning_hz=433), 22050, 1000, vocabulary="triads")
    assert (symbols(spans), str(spans[-1].key)) == (SONG, "C major")
    assert all(0 < span.confidence <= 1 for span in spans)


def test_the_sizes_of_the_blocks_change_nothing():
    audio = chord_audio(SONG[:3])
    assert streamed(audio, 22050, 37) == streamed(audio, 22050, 4096) == streamed(audio, 22050, len(audio))


@pytest.mark.parametrize("length", [1, 100, 1600, 1601, 2700, 3200, 9999])
@pytest.mark.parametrize("rate", [8000, 44100])
def test_the_spans_cover_a_stream_of_any_length(rate, length):
    spans = streamed(chord_audio(["C"], rate=rate)[:length], rate, 500)
    assert (spans[0].start, spans[-1].end) == (0, length / rate)
    assert all(a.start < a.end == b.start < b.end for a, b in pairwise(spans))


@pytest.mark.parametrize(
    ("rate", "delay"), [(16000, 1.0), (44100, 1.0), (48000, 1.0), (48000, 0.8), (8000, 2.0)]
)
def test_every_moment_is_final_within_the_delay(rate, delay):
    audio, stream, final, waits = chord_audio(SONG, 1.1, rate), chordrec.Stream(rate, delay=delay), 0.0, []
    for start in range(0, len(audio), rate // 100):
        waits.append((start + rate // 100) / rate - final)
        final = max([final, *(span.end for span in stream.push(audio[start : start + rate // 100]))])
    assert delay - 0.3 < max(waits) <= delay


def test_integers_and_inverted_stereo_give_the_same_chords():
    mono = np.round(chord_audio(SONG) * 2**14).astype(np.int16)
    assert symbols(streamed(np.stack([mono, -mono], axis=1), 22050, 999, vocabulary="triads")) == SONG


def test_a_given_key_holds_and_silence_has_none():
    assert {span.chord.symbol() for span in streamed(chord_audio(["A#"]), 22050, 999, key="F")[1:-1]} == {
        "Bb"
    }
    assert {(span.label, span.key) for span in streamed(np.zeros(24000), 8000, 999)} == {("N", None)}


def test_memory_does_not_grow():
    audio, stream = chord_audio(SONG * 2, rate=8000), chordrec.Stream(8000, tuning_hz=440)
    stream.push(audio)
    tracemalloc.start()
    sizes = []
    for _ in range(6):  # NumPy's own caches fill during the first few
        stream.push(audio)
        gc.collect()
        sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert sizes[-1] - sizes[-2] < 8000  # a hundred segments' evidence alone would be 60 kB


def test_misuse_is_refused_and_a_bad_block_leaves_no_trace():
    with pytest.raises(UsageError, match="delay"):
        chordrec.Stream(8000, delay=0.1)
    stream = chordrec.Stream(8000)
    with pytest.raises(AudioError, match="NaN"):
        stream.push(np.full(10, np.nan))
    assert stream.push(np.zeros(0)) == stream.close() == stream.close() == []
    with pytest.raises(UsageError, match="closed"):
        stream.push(np.zeros(10))

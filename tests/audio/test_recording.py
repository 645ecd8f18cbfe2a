"""Arrays, mixing, resampling, and passes over the blocks."""

import tempfile
import threading
import tracemalloc

import numpy as np
import pytest
import soxr

from chordrec.audio import open_mono, recording, store
from chordrec.audio.resampling import make_resampler
from chordrec.errors import AudioError, UsageError
from tests.audio.making import decoded, music, plain


@pytest.fixture(autouse=True)
def short_blocks(monkeypatch):
    monkeypatch.setattr(recording, "BLOCK_S", 10)


def noise(seconds, rate=8000, seed=0):
    return np.random.default_rng(seed).uniform(-0.5, 0.5, round(seconds * rate)).astype(np.float32)


ARRAYS = {
    "float64": lambda x: x.astype(np.float64),
    "float16": lambda x: x.astype(np.float16),
    "int8": lambda x: np.round(x * 2**7).astype(np.int8),
    "uint8": lambda x: np.round(x * 2**7 + 128).astype(np.uint8),
    "int16": lambda x: (x * 2**15).astype(np.int16),
    "big-endian int16": lambda x: (x * 2**15).astype(">i2"),
    "int32": lambda x: (x * 2**31).astype(np.int32),
    "24 bits in int32": lambda x: (x * 2**23).astype(np.int32),
    "16 bits in a list": lambda x: (x * 2**15).astype(int).tolist(),
    "16 bits cast to float": lambda x: x * 2**15,
    "channels first": lambda x: np.stack([x, x]),
    "channels last": lambda x: np.stack([x, x], axis=1),
    "one column": lambda x: x[:, None],
    "one inverted": lambda x: np.stack([x, -x]),
    "strided": lambda x: np.repeat(x, 2)[::2],
}


@pytest.mark.parametrize("kind", ARRAYS)
def test_every_array_gives_the_same_samples_and_is_left_alone(kind):
    array = ARRAYS[kind](music())
    before = np.array(array)
    samples, duration = decoded(array, sample_rate=22050)
    assert samples.dtype == np.float32
    assert np.abs(samples - soxr.resample(music(), 22050, 8000)).max() < 0.01
    assert duration == 6.0
    assert np.array_equal(array, before)


@pytest.mark.parametrize(
    ("array", "rate", "error", "cause"),
    [
        (np.zeros(9), None, UsageError, "needs its sample_rate"),
        (np.zeros(9), "44100", UsageError, "number of hertz"),
        (np.zeros((2, 2, 9)), 8000, UsageError, "one dimension or two"),
        (np.zeros(9, complex), 8000, UsageError, "integers or floats"),
        ([[0, 0], [0]], 8000, UsageError, "differ in length"),
        (None, 8000, UsageError, "not NoneType"),
        (np.zeros((2, 0)), 8000, AudioError, "the array: the audio has no samples"),
        (np.zeros(9), 44.1, AudioError, "the sample rate is 44.1 Hz"),
        (np.zeros(9), np.nan, AudioError, "the sample rate is nan"),
        (np.zeros((100, 100)), 8000, AudioError, "100 channels"),
        (np.array([0, np.nan]), 8000, AudioError, "NaN"),
        (np.array([0, np.inf]), 8000, AudioError, "infinite"),
        (np.array([[0, 0, np.inf], [0, 0, -np.inf]]), 8000, AudioError, "infinite"),
        (np.array([0, 1e300]), 8000, AudioError, "infinite"),
        (np.broadcast_to(0.0, 25 * 3600 * 8000), 8000, AudioError, "24 hours"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_bad_array_is_refused(array, rate, error, cause):
    with pytest.raises(error, match=cause):
        decoded(array, sample_rate=rate)


def test_a_files_bytes_are_not_taken_for_samples():
    for data in (plain(), bytearray(plain())):
        with pytest.raises(UsageError, match="BytesIO"), open_mono(data, rate=8000, sample_rate=8000):
            pass


def test_wide_stereo_is_averaged():
    left, right = noise(30), noise(30, seed=1)
    assert np.allclose(decoded(np.stack([left, right]), sample_rate=8000)[0], (left + right) / 2)


def test_a_channel_that_is_inverted_only_for_a_while_loses_little():
    left = noise(30, 44100)
    right = left * np.repeat([1, -1, 1], 441000)
    seconds = decoded(np.stack([left, right]), rate=44100, sample_rate=44100)[0].reshape(30, -1)
    assert (seconds.std(axis=1) < 0.25).sum() <= 3


@pytest.mark.parametrize(("hz", "gain"), [(100, 1), (3600, 1), (4400, 0), (9000, 0)])
def test_soxr_is_clean_up_to_3600_hz(hz, gain):
    samples, _ = decoded(np.sin(2 * np.pi * hz * np.arange(44100) / 44100), sample_rate=44100)
    assert samples[1000:-1000].std() * 2**0.5 == pytest.approx(gain, abs=0.02 if gain else 1e-4)


@pytest.mark.parametrize(("rate", "to_rate"), [(44100, 8000), (48000, 8000), (11025, 8000), (7919, 8000)])
def test_resampy_in_blocks_equals_resampy_in_one_piece(rate, to_rate):
    import resampy

    samples = noise(25.0123, rate)
    whole = resampy.resample(samples, rate, to_rate, filter="kaiser_fast")
    pieces, _ = decoded(samples, rate=to_rate, sample_rate=rate, resampler="resampy")
    assert len(pieces) == len(whole)
    assert np.abs(pieces - whole).max() < 1e-6


def test_an_unknown_resampler_is_a_wrong_call():
    with pytest.raises(UsageError, match="not a resampler"):
        make_resampler("sox", 44100, 8000)


@pytest.fixture(params=["in memory", "spilled", "threaded"])
def keeping(request, monkeypatch):
    if request.param != "in memory":
        monkeypatch.setattr(store, "MEMORY_BYTES", 500_000)
    if request.param == "threaded":
        monkeypatch.setattr(recording, "LONG_S", 10)
        monkeypatch.setattr(recording, "has_spare_core", lambda: True)
    return request.param


def decoder_threads():
    return [thread for thread in threading.enumerate() if thread.name.startswith("chordrec-decoder")]


def test_passes_agree_even_when_one_is_abandoned_or_two_interleave(keeping):
    samples = noise(65)
    with open_mono(samples, rate=8000, sample_rate=8000) as audio:
        next(audio.blocks())
        assert len(decoder_threads()) == (keeping == "threaded")
        for blocks in zip(*zip(audio.blocks(), audio.blocks(), strict=True), strict=True):
            assert [len(block) for block in blocks] == [80000] * 6 + [40000]
            assert np.array_equal(np.concatenate(blocks), samples)
        assert audio.duration == 65
    assert not decoder_threads()


def test_leaving_early_stops_the_decoder(keeping):
    with open_mono(noise(200), rate=8000, sample_rate=8000) as audio:
        next(audio.blocks())
    assert audio.duration < 100
    assert not decoder_threads()


def test_a_fault_is_raised_on_every_pass(keeping):
    with open_mono(np.append(noise(45), np.nan), rate=8000, sample_rate=8000) as audio:
        for _ in range(2):
            with pytest.raises(AudioError, match="the array: some samples are NaN"):
                list(audio.blocks())


def test_no_room_to_spill_is_one_line(monkeypatch, tmp_path):
    monkeypatch.setattr(store, "MEMORY_BYTES", 1)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    with pytest.raises(AudioError, match=r"cannot keep a temporary copy.*TMPDIR"):
        decoded(noise(25), sample_rate=8000)


def test_a_long_recording_is_never_whole_in_memory(monkeypatch):
    monkeypatch.setattr(store, "MEMORY_BYTES", 1_000_000)
    monkeypatch.setattr(recording, "_LARGE_BYTES", 0)  # tracemalloc would count it, though it is untouched
    ten_minutes = np.broadcast_to(np.int16(1000), (600 * 16000, 2))
    tracemalloc.start()
    with open_mono(ten_minutes, rate=8000, sample_rate=16000) as audio:
        totals = [sum(block.nbytes for block in audio.blocks()) for _ in range(2)]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert totals == [19_200_000] * 2
    assert peak < 6_000_000


def test_progress_rises_to_one():
    heard = []
    decoded(noise(40), sample_rate=8000, progress=heard.append)
    assert heard == [0.25, 0.5, 0.75, 1.0]

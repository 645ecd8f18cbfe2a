import numpy as np
import pytest
from scipy.signal import get_window

from chordrec.frontend.framing import Framing, window

FRAMING = Framing(1200, 160, 8192, "hamming")


def amplitudes(blocks):
    return np.concatenate(list(FRAMING.amplitudes(blocks)))


@pytest.mark.parametrize("name", ["rectangular", "hann", "hamming", "blackman-harris"])
def test_the_windows_are_scipys(name):
    np.testing.assert_allclose(window(name, 64), get_window(name.replace("-", ""), 64), atol=1e-6)


def test_the_cutting_into_blocks_changes_nothing():
    noise = np.random.default_rng(0).standard_normal(8001).astype(np.float32)
    whole = amplitudes([noise])
    assert (whole.shape, whole.dtype) == ((51, 4097), np.float32)
    np.testing.assert_allclose(amplitudes(np.split(noise, [0, 1, 700, 5000])), whole, atol=1e-6)


def test_a_click_is_loudest_in_the_frame_centred_on_it():
    samples = np.zeros(8000, np.float32)
    samples[4080] = 1
    assert FRAMING.times(50, 8000)[amplitudes([samples])[:, 100].argmax()] == pytest.approx(4080 / 8000)


def test_a_sinusoid_peaks_at_its_frequency_and_amplitude():
    spectrum = amplitudes([0.5 * np.sin(2 * np.pi * np.arange(8000, dtype=np.float32) / 8)])[25]
    assert FRAMING.frequencies(8000)[spectrum.argmax()] == 1000
    assert spectrum.max() == pytest.approx(0.5, rel=0.01)

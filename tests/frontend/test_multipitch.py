import numpy as np
import pytest

from chordrec.frontend.multipitch import MultiPitchFrontEnd
from chordrec.frontend.peaks import Peaks, interpolated_peaks

FRONT_END = MultiPitchFrontEnd()
BIN_HZ = 8000 / 8192


def note(pitch, harmonics=5):
    time = np.arange(4000) / 8000
    return sum(0.8**k * np.sin(2 * np.pi * k * pitch * time) for k in range(1, harmonics + 1))


def middle_spectrum(samples, noise=0.1):
    """Noise covers the window's side lobes, as it does in any recording."""
    noisy = samples + noise * np.random.default_rng(1).standard_normal(len(samples))
    return next(FRONT_END.framing.amplitudes([noisy.astype(np.float32)]))[12:13]


def plain_pitches(spectrum):
    """The paper, step by step."""

    def has_valley(side, top):
        higher = np.flatnonzero(side > top)
        is_low = side[: higher[0] if len(higher) else None] < top * 10 ** (-3 / 20)
        return b"\1" * 8 in is_low.tobytes()  # eight bins are the fewest that span 7 Hz

    peaks = [
        (i * BIN_HZ, float(top))
        for i, top in enumerate(spectrum[:-1])
        if i * BIN_HZ > 100
        and spectrum[i - 1] < top >= spectrum[i + 1]
        and top > np.median(spectrum[i - 40 : i + 40]) * 10 ** (6 / 20)
        and has_valley(spectrum[i + 1 :], top)
        and has_valley(spectrum[i - 1 :: -1], top)
    ]
    evidence = {}
    for f0, a0 in peaks:
        multiples = [(round(f / f0), f, a) for f, a in peaks]
        support = [(a**0.5, 0.75**k) for k, f, a in multiples if 2 <= k <= 5 and abs(f / k - f0) < 0.03 * f0]
        if support:
            roots, weights = zip(*support, strict=True)
            evidence[f0] = (a0**0.5) ** 0.5 * np.average(roots, weights=weights) ** 0.5
    kept = []
    for f in sorted(evidence, key=evidence.get, reverse=True):
        if not any(abs((f / k if f > p else k * f) - p) < 0.03 * p for p in kept for k in range(1, 6)):
            kept.append(f)
    return {f: evidence[f] / sum(evidence[p] for p in kept) for f in sorted(kept)}


def test_the_papers_three_notes_leave_an_e_and_an_a():
    pitches = FRONT_END.pitches(middle_spectrum(note(330, harmonics=1) + note(440) + note(660), noise=0))
    chroma = FRONT_END.fold(pitches, 1, 440.0)[0]
    assert len(pitches.frequencies) == 2
    assert np.flatnonzero(chroma).tolist() == [4, 9]


@pytest.mark.parametrize("seed", range(1, 9))
def test_the_kernels_agree_with_the_papers_rules(seed):
    spectrum = middle_spectrum(sum(map(note, np.random.default_rng(seed).uniform(80, 790, seed))))
    pitches, expected = FRONT_END.pitches(spectrum), plain_pitches(spectrum[0])
    assert pitches.frequencies.tolist() == list(expected)
    np.testing.assert_allclose(pitches.amplitudes, list(expected.values()), rtol=1e-5)


def test_frames_of_one_batch_do_not_affect_each_other():
    spectra = np.concatenate([middle_spectrum(note(pitch)) for pitch in (220, 440, 147)])
    together = FRONT_END.pitches(spectra)
    for frame in range(3):
        alone = FRONT_END.pitches(spectra[frame : frame + 1])
        np.testing.assert_allclose(together.amplitudes[together.frames == frame], alone.amplitudes)


def test_a_third_harmonic_is_not_credited_to_the_fifth():
    chroma = FRONT_END.chromagram([note(220).astype(np.float32)]).values[12]
    assert chroma[9] > 0.8
    assert chroma[4] == 0


@pytest.mark.parametrize(
    ("pitch", "tuning", "weight"), [(440, 440, 1), (446.6, 440, 0.5), (216.7, 440, 0.5), (415, 415, 1)]
)
def test_folding_weighs_a_pitch_by_how_well_it_is_in_tune(pitch, tuning, weight):
    chroma = FRONT_END.fold(Peaks(np.array([0]), np.array([pitch]), np.array([1.0])), 1, tuning)[0]
    np.testing.assert_allclose(chroma, weight * np.eye(12)[9], atol=1e-6)


def test_silence_has_no_pitch():
    assert not FRONT_END.chromagram([np.zeros(4000, np.float32)]).values.any()


def test_interpolation_places_a_peak_between_bins():
    peaks = interpolated_peaks(middle_spectrum(note(440.1, harmonics=1), noise=0), BIN_HZ, 435, 445)
    assert peaks.frequencies == pytest.approx([440.1], abs=0.02)
    assert peaks.amplitudes == pytest.approx([0.8], rel=0.002)

import numpy as np
import pytest
import soxr

from chordrec.frontend import methods
from chordrec.frontend.baselines import InstantaneousFrequency, Stft, SubharmonicSummation
from chordrec.frontend.constant_q import ConstantQ, EnhancedPcp
from chordrec.frontend.extractor import bin_labels, sums_between
from chordrec.frontend.hpcp import Hpcp
from chordrec.frontend.pcp import WEIGHTINGS, Pcp
from chordrec.frontend.peaks import Peaks
from chordrec.observations import Chromagram
from tests.synthesis import chord_audio

EXTRACTORS = [
    Hpcp(),
    Pcp(),
    Stft(),
    ConstantQ(),
    InstantaneousFrequency(),
    EnhancedPcp(),
    SubharmonicSummation(),
]
A, E = 9, 4


def tone(hz, rate=8000, harmonics=1):
    time = np.arange(2 * rate) / rate
    return sum(np.sin(2 * np.pi * k * hz * time) for k in range(1, harmonics + 1)).astype(np.float32)


def middle_frame(extractor, samples):
    values = extractor.chromagram([samples]).values
    return values[len(values) // 2]


def cosines(ours, theirs):
    return (ours * theirs).sum(axis=1) / np.linalg.norm(ours, axis=1) / np.linalg.norm(theirs, axis=1)


@pytest.mark.parametrize("extractor", EXTRACTORS, ids=lambda extractor: type(extractor).__name__)
def test_blocks_give_the_same_chroma_as_one_piece(extractor):
    samples = chord_audio(["C", "F#:min"], 0.5, rate=extractor.sample_rate)
    whole, cut = (extractor.chromagram(blocks) for blocks in ([samples], np.split(samples, [1, 777, 5000])))
    np.testing.assert_allclose(cut.values, whole.values, atol=1e-3 * whole.values.max())


@pytest.mark.parametrize("bins", [12, 36])
def test_hpcp_folds_peaks_by_the_papers_formula(bins):
    rng = np.random.default_rng(0)
    peaks = Peaks(np.zeros(50, int), rng.uniform(100, 5000, 50), rng.random(50))
    centres = 12 * np.arange(bins) / bins - A
    distances = (12 * np.log2(peaks.frequencies / 440)[:, None] - centres + 6) % 12 - 6
    expected = peaks.amplitudes**2 @ (np.cos(np.pi * distances * 3 / 4) ** 2 * (np.abs(distances) <= 2 / 3))
    np.testing.assert_allclose(Hpcp(bins=bins).fold(peaks, 1, 440.0)[0], expected, atol=1e-4)


def test_hpcp_can_credit_a_peak_to_the_note_whose_third_harmonic_it_is():
    profile = Hpcp(harmonics=3).fold(Peaks(np.array([0]), np.array([660.0]), np.array([1.0])), 1, 440.0)[0]
    np.testing.assert_allclose(profile[[E, A]], [1 + 0.6, 0.6**2], atol=0.01)


@pytest.mark.parametrize(
    ("weighting", "weights"),
    [
        ("uniform", [1, 1, 1, 1]),
        ("discrete", [1, 1, 0, 0]),
        ("linear", [1, 0.9, 0.5, 0]),
        ("anti-quadratic", [1, 0.99, 0.75, 0]),
        ("exponential", [1, 0.67, 0.135, 0.018]),
        ("gaussian", [1, 0.923, 0.135, 0]),
    ],
)
def test_pcp_weighs_a_tone_by_its_distance_from_the_note(weighting, weights):
    long_frames = Pcp(weighting=weighting, frame_size=8192)
    found = [middle_frame(long_frames, tone(880 * 2 ** (x / 24)))[A] for x in (0, 0.1, 0.5)]
    np.testing.assert_allclose(np.divide(found, found[0]), weights[:3], atol=0.08)
    assert WEIGHTINGS[weighting](np.ones(1)) == pytest.approx(weights[3], abs=0.001)


def test_pcp_of_a_flat_spectrum_is_flat_for_every_weighting_that_is_offered():
    assert tuple(WEIGHTINGS) == methods.WEIGHTINGS
    for weighting in WEIGHTINGS:
        np.testing.assert_allclose(Pcp(weighting=weighting).weights(447.0).sum(axis=0), 1, rtol=1e-5)


def test_instantaneous_frequency_places_a_low_tone_that_the_stft_smears():
    sharp, smeared = (middle_frame(extractor, tone(110)) for extractor in (InstantaneousFrequency(), Stft()))
    assert sharp[A] / sharp.sum() > 0.99
    assert smeared[A] / smeared.sum() < 0.6


@pytest.mark.parametrize(
    ("better", "plain"), [(EnhancedPcp(), ConstantQ()), (SubharmonicSummation(), Stft())]
)
def test_methods_that_know_of_harmonics_credit_less_to_the_fifth(better, plain):
    with_harmonics, without = (middle_frame(each, tone(220, harmonics=4)) for each in (better, plain))
    assert with_harmonics[E] / with_harmonics[A] < 0.7 * without[E] / without[A]


def test_finer_bins_are_named_in_cents():
    assert bin_labels(36)[:4] + bin_labels(36)[-1:] == ("C", "C+33", "C#-33", "C#", "C-33")


def test_a_span_takes_its_share_of_each_frame():
    chroma = Chromagram(np.array([0.5, 1.5]), np.array([[1.0], [10.0]]), ("C",))
    sums = sums_between(chroma, np.array([0.5, -3, 5]), np.array([1.25, 9, 6]))
    np.testing.assert_allclose(sums[:, 0], [3, 11, 0])


def noisy_music(rate):
    music = chord_audio(["C", "A:min7", "F#:dim", "Eb:7"], 1.0, rate=44100, tuning_hz=443)
    music += np.random.default_rng(0).normal(0, 0.01, len(music)).astype(np.float32)
    return soxr.resample(music, 44100, rate)


@pytest.mark.parametrize("bins", [12, 36])
def test_hpcp_agrees_with_essentias(bins):
    essentia = pytest.importorskip("essentia.standard")
    hpcp, music = Hpcp(bins=bins), noisy_music(44100)
    window, spectrum = essentia.Windowing(type="blackmanharris92"), essentia.Spectrum()
    peaks = essentia.SpectralPeaks(minFrequency=0, maxFrequency=5000, maxPeaks=1000)
    fold = essentia.HPCP(
        size=bins, windowSize=4 / 3, minFrequency=100, bandPreset=False, weightType="squaredCosine"
    )
    frames = np.concatenate(list(hpcp.framing.frames([music])))
    from_a = np.array([fold(*peaks(spectrum(window(frame)))) for frame in frames])
    agreement = cosines(hpcp.chromagram([music]).values, np.roll(from_a, A * bins // 12, axis=1))
    assert np.percentile(agreement, 1) > 0.99  # a peak at the edge of the range may fall either side


def test_the_constant_q_chroma_agrees_with_librosas():
    librosa = pytest.importorskip("librosa")
    music = noisy_music(8000)
    half_a_hop = 80  # librosa centres its frames on the start of a hop
    options = {"hop_length": 160, "fmin": librosa.note_to_hz("G2"), "n_octaves": 4, "tuning": 0.0}
    theirs = librosa.feature.chroma_cqt(y=music[half_a_hop:], sr=8000, **options).T
    assert cosines(ConstantQ().chromagram([music]).values, theirs).min() > 0.98

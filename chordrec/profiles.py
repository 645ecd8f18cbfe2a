"""Chroma by any of the published methods, and the key by HPCP."""

from __future__ import annotations

from chordrec.analysis import Analysis
from chordrec.audio import AudioSource, open_mono
from chordrec.backend import Decoder, decode, label
from chordrec.frontend.base import to_segments
from chordrec.frontend.extractor import chromagram_of, tuning_of
from chordrec.frontend.hpcp import Hpcp
from chordrec.frontend.key_profiles import correlate_keys
from chordrec.frontend.methods import make_front_end
from chordrec.observations import Chromagram
from chordrec.pipeline import check_tuning
from chordrec.presets import MIREX_2008, Preset
from chordrec.theory import Key

KEY_HPCP = Hpcp(bins=36)


def chromagram(
    source: AudioSource,
    *,
    method: str = "learned",
    sample_rate: int | None = None,
    tuning_hz: float | None = None,
    bins: int = 12,
    weighting: str | None = None,
) -> Chromagram:
    """The strength of each pitch class over time.

    Parameters
    ----------
    source
        A path, a binary file, or an array of samples.
    method
        ``"learned"``, ``"multipitch"``, ``"hpcp"``, ``"pcp"``, ``"stft"``, ``"cqt"``, ``"if"``, ``"epcp"``
        or ``"shs"``.
    sample_rate
        In Hz. Needed for an array, and only for that.
    tuning_hz
        The pitch of the A above middle C. It is estimated unless given; 440 switches the correction off.
    bins
        12, or for ``"hpcp"`` also 36.
    weighting
        For ``"pcp"``: ``"uniform"``, ``"discrete"``, ``"linear"`` (the default), ``"anti-quadratic"``,
        ``"exponential"`` or ``"gaussian"``.

    Returns
    -------
    Chromagram
        `times` holds the centres of the frames in seconds, `values` has the shape (frames, bins), and
        `labels` names the bins, from C.
    """
    front_end = make_front_end(method, bins=bins, weighting=weighting)
    check_tuning(tuning_hz)
    with open_mono(source, rate=front_end.sample_rate, sample_rate=sample_rate) as audio:
        return chromagram_of(front_end, audio, tuning_hz)


def key_correlations(
    source: AudioSource, *, sample_rate: int | None = None, tuning_hz: float | None = None
) -> dict[Key, float]:
    """How well the mean HPCP correlates with each of the 24 keys, best first. Empty for silence.

    The first item is the key and its strength. The arguments are those of `chromagram`. Give `tuning_hz`
    for music more than a quarter-tone from 440 Hz, which no estimate can tell from another key.
    """
    check_tuning(tuning_hz)
    with open_mono(source, rate=KEY_HPCP.sample_rate, sample_rate=sample_rate) as audio:
        return correlate_keys(KEY_HPCP.total(audio.blocks(), tuning_hz or tuning_of(audio)))


def preset_for(method: str, *, bins: int = 12, weighting: str | None = None) -> Preset:
    """The published decoder behind one of the chroma methods."""
    return Preset(method, make_front_end(method, bins=bins, weighting=weighting), MIREX_2008.decoder)


def chords_in(chroma: Chromagram, duration: float, decoder: Decoder) -> Analysis:
    """What `decoder` finds in a chromagram alone."""
    observations = to_segments(chroma, duration)
    return label(decode(observations, decoder), observations, decoder)

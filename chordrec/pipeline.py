"""From a recording to its chords and keys."""

from collections.abc import Callable
from dataclasses import replace

from chordrec.analysis import Analysis, Provenance
from chordrec.audio import AudioSource, open_mono
from chordrec.backend import decode, label
from chordrec.errors import UsageError
from chordrec.frontend.pulse import hear_pulse
from chordrec.frontend.spectra import SAMPLE_RATE
from chordrec.presets import DEFAULT, Preset, get_preset
from chordrec.rhythm.tracker import check_rhythm
from chordrec.theory import Key
from chordrec.theory.vocabulary import check_vocabulary

TUNING_RANGE_HZ = (220.0, 880.0)  # an octave either side of the standard; beyond it lies a typing error


def recognize(
    source: AudioSource,
    *,
    sample_rate: int | None = None,
    preset: str | Preset = "default",
    vocabulary: str = "full",
    tuning_hz: float | None = None,
    key: str | Key | None = None,
    beats: bool = False,
    bpm: float | None = None,
    metre: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> Analysis:
    """Find the chords and keys of a recording.

    Parameters
    ----------
    source
        A path, a binary file, or an array of samples.
    sample_rate
        In Hz. Needed for an array, and only for that.
    preset
        ``"default"``, ``"mirex2008"`` for the published system, or a `Preset`.
    vocabulary
        ``"full"``, ``"sevenths"``, ``"triads"`` or ``"majmin"``.
    tuning_hz
        The pitch of the A above middle C, in place of the preset's own idea of it.
    key
        A key that holds throughout, such as ``"A minor"``, in place of those that would be found.
    beats, bpm, metre
        Whether to find beats and bars too, and their tempo and the beats in a bar if those are known.
    progress
        Called now and then with the share of the recording that has been read, from 0 to 1.

    Raises
    ------
    ChordrecError
        If the recording cannot be read, or an option makes no sense.
    """
    preset = get_preset(preset)
    key = Key.parse(key) if isinstance(key, str) else key
    check_vocabulary(vocabulary)
    check_tuning(tuning_hz)
    check_rhythm(bpm, metre)
    beats = beats or bpm is not None or metre is not None
    front_end = preset.front_end
    with open_mono(
        source,
        rate=front_end.sample_rate,
        resampler=front_end.resampler,
        sample_rate=sample_rate,
        progress=progress,
    ) as audio:
        observations = front_end(audio, tuning_hz=tuning_hz)
        pulse = hear_pulse(audio) if beats and observations.pulse is None else observations.pulse
    analysis = label(decode(observations, preset.decoder, key), observations, preset.decoder)
    options = {"vocabulary": vocabulary, "tuning_hz": tuning_hz and float(tuning_hz), "key": key and str(key)}
    if beats and pulse is not None:
        analysis = replace(analysis, **preset.rhythm.track(pulse, analysis.chords, bpm, metre)._asdict())
        options |= {"bpm": bpm and float(bpm), "metre": metre and int(metre)}
    provenance = Provenance(preset.name, preset.model, options)
    return replace(analysis.reduced(vocabulary), title=audio.title, source=audio.path, provenance=provenance)


def with_rhythm(
    analysis: Analysis, source: AudioSource, *, bpm: float | None = None, metre: int | None = None
) -> Analysis:
    """The same chords, with the beats and bars of the recording that they belong to."""
    check_rhythm(bpm, metre)
    with open_mono(source, rate=SAMPLE_RATE) as audio:
        pulse = hear_pulse(audio)
    return replace(analysis, **DEFAULT.rhythm.track(pulse, analysis.chords, bpm, metre)._asdict())


def check_tuning(tuning_hz: float | None) -> None:
    lowest, highest = TUNING_RANGE_HZ
    if tuning_hz is not None and not lowest <= tuning_hz <= highest:
        raise UsageError(
            f"the tuning must be the pitch of A, from {lowest:g} to {highest:g} Hz, not {tuning_hz:g}"
        )

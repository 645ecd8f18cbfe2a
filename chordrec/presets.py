"""Whole recognisers as frozen values. Nothing downstream asks which one it has."""

from dataclasses import dataclass, field, replace
from hashlib import sha256

from chordrec.backend import AcousticModel, Decoder, TonalityModel
from chordrec.errors import UsageError
from chordrec.frontend.base import FrontEnd
from chordrec.frontend.learned import LearnedFrontEnd
from chordrec.frontend.multipitch import MultiPitchFrontEnd
from chordrec.rhythm.tracker import RhythmModel


@dataclass(frozen=True)
class Preset:
    """A front-end, and the parameters of the models that decode what it hears."""

    name: str
    front_end: FrontEnd
    decoder: Decoder
    unnamed_in_mirex: tuple[str, ...] = ()  # qualities that the MIREX wrapper writes as N
    rhythm: RhythmModel = field(default_factory=RhythmModel)

    @property
    def model(self) -> str | None:
        """A digest of the front-end's weights, if it has any."""
        return getattr(self.front_end, "model", None)

    @property
    def fingerprint(self) -> str:
        """A digest that changes whenever a parameter or a weight does."""
        return sha256(repr((self, self.model)).encode()).hexdigest()[:16]


MIREX_2008 = Preset("mirex2008", MultiPitchFrontEnd(), Decoder(), unnamed_in_mirex=("dim", "aug"))
DEFAULT = Preset(
    "default",
    LearnedFrontEnd(),
    Decoder(
        AcousticModel(chord_tone_sigma=0.15, other_tone_sigma=0.15, key_weight=0.15),
        TonalityModel(key_stay=1 - 1e-10, chord_stay=0.7, tonic_or_dominant_weight=1.5, foreign_weight=0.4),
    ),
)
FAST = replace(
    DEFAULT, name="fast", front_end=LearnedFrontEnd(("chroma",), (1.0,), (1.0,), pulse_network=None)
)
LIVE_FRONT_END = LearnedFrontEnd(("spectra-live", "chroma-live"), pulse_network=None)

PRESETS = {preset.name: preset for preset in (DEFAULT, FAST, MIREX_2008)}


def get_preset(preset: str | Preset) -> Preset:
    """The preset of that name. A `Preset` is returned as it is."""
    if isinstance(preset, Preset):
        return preset
    if preset not in PRESETS:
        raise UsageError(f'"{preset}" is not a preset: choose from {", ".join(PRESETS)}')
    return PRESETS[preset]

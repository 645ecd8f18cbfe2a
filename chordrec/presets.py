"""Whole recognisers as frozen values. Nothing downstream asks which one it has."""

from dataclasses import dataclass, field, replace
from hashlib import sha256

from chordrec.backend import AcousticModel, Decoder, TonalityModel
from chordrec.backend.boundaries import BoundaryModel
from chordrec.backend.calibration import Calibration
from chordrec.backend.naming import NamingModel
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
        AcousticModel(chord_tone_sigma=0.15, other_tone_sigma=0.15, key_weight=0.1),
        TonalityModel(key_stay=1 - 1e-10, chord_stay=0.7, tonic_or_dominant_weight=1.5, foreign_weight=0.4),
        temperature=2.0,
        chord_calibration=Calibration(
            (0.0, 0.2789, 0.5901, 0.7577, 0.8429, 0.9058, 0.9601), (0.0, 0.5, 0.65, 0.8, 0.9, 0.92, 0.96)
        ),
        key_calibration=Calibration((0.0, 0.5316, 0.9994, 1.0), (0.0, 0.56, 0.68, 0.94)),
    ),
)
FAST = Preset(
    "fast",
    LearnedFrontEnd(("chroma",), (1.0,), (1.0,), pulse_network=None),
    replace(
        DEFAULT.decoder,
        joint_posteriors=False,
        naming=NamingModel(dominant_seventh_cost=0.0),  # alone, this network is shy of sevenths
        boundaries=BoundaryModel(lead_s=0.0),
        chord_calibration=Calibration(
            (0.0, 0.1983, 0.4705, 0.6547, 0.7661, 0.8545, 0.9316), (0.0, 0.4, 0.58, 0.78, 0.84, 0.9, 0.94)
        ),
        key_calibration=Calibration((0.0, 0.6592, 0.99996, 1.0), (0.0, 0.36, 0.71, 0.96)),
    ),
)
LIVE_FRONT_END = LearnedFrontEnd(("spectra-live", "chroma-live"), (0.55, 0.45), pulse_network=None)
# With little hindsight, a decoder that is slow to leave a chord is late for every change.
LIVE_DECODER = replace(DEFAULT.decoder, tonality=replace(DEFAULT.decoder.tonality, chord_stay=0.4))

PRESETS = {preset.name: preset for preset in (DEFAULT, FAST, MIREX_2008)}


def get_preset(preset: str | Preset) -> Preset:
    """The preset of that name. A `Preset` is returned as it is."""
    if isinstance(preset, Preset):
        return preset
    if preset not in PRESETS:
        raise UsageError(f'"{preset}" is not a preset: choose from {", ".join(PRESETS)}')
    return PRESETS[preset]

"""What is trained, on what, and for how long."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Course:
    """The training of one network."""

    name: str  # of its weights file
    hears: str  # "spectra", "chroma" or "onsets"
    width: int
    steps: int
    generated: int  # clips in each batch
    recorded: int = 0  # Billboard songs in each batch, of which only the chroma is published
    live_version_of: str | None = None  # it starts from that network's weights, and barely looks ahead
    rate: float = 0.02


@dataclass(frozen=True)
class Recipe:
    shards: int
    clips_per_shard: int
    programs: range  # General MIDI
    courses: tuple[Course, ...]


FULL = Recipe(
    shards=40,
    clips_per_shard=250,
    programs=range(128),
    courses=(
        Course("spectra", "spectra", width=32, steps=12000, generated=12),
        Course("chroma", "chroma", width=32, steps=3500, generated=3, recorded=11),
        Course("pulse", "onsets", width=24, steps=4000, generated=12),
        Course("spectra-live", "spectra", 32, 2500, 12, live_version_of="spectra", rate=0.01),
        Course("chroma-live", "chroma", 32, 1500, 3, 11, live_version_of="chroma", rate=0.01),
    ),
)

# Every stage in some seconds, to check an installation. Its networks learn next to nothing.
TINY = Recipe(
    shards=1,
    clips_per_shard=6,
    programs=range(0, 50, 25),
    courses=tuple(
        replace(c, width=8, steps=3, generated=1, recorded=min(c.recorded, 1)) for c in FULL.courses
    ),
)

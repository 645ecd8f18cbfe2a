"""Random, altered excerpts of the material."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import torch
from numpy.random import Generator
from numpy.typing import NDArray
from torch import Tensor

from chordrec.frontend.onsets import BANDS
from chordrec.frontend.spectra import BIN_COUNT, BINS_PER_SEMITONE
from chordrec.observations import Floats
from models.training import targets

Example = tuple[Floats, NDArray[Any]]  # what is heard, and what is wanted
Batch = tuple[Tensor, Tensor]

CHORD_EXCERPT = 180  # spectra: 18 s
PULSE_EXCERPT = 800  # frames: 16 s
LARGEST_SHIFT = 3  # semitones


def _excerpt(rng: Generator, examples: Sequence[Example], length: int, stretch: float) -> Example:
    heard, wanted = examples[int(rng.integers(len(examples)))]
    speed = min(np.exp(rng.uniform(-stretch, stretch)), (len(heard) - 1) / length)
    spare = len(heard) - speed * length
    start = np.clip(rng.uniform(-0.15, 1.15) * spare, 0, spare)  # beginnings and endings need practice too
    places = (int(start) + np.arange(length) * speed + 0.5).astype(int).clip(max=len(heard) - 1)
    return heard[places], wanted[places]


def _stacked(examples: Sequence[Example]) -> Batch:
    heard, wanted = (torch.from_numpy(np.stack(column)) for column in zip(*examples, strict=True))
    return heard.float(), wanted


def _curves(rng: Generator, count: int, length: int, knots: int, spread: float) -> Tensor:
    """Smooth random gains, (count, length)."""
    points = torch.from_numpy(rng.normal(0, spread, (count, 1, knots))).float()
    return torch.nn.functional.interpolate(points, length, mode="linear", align_corners=True)[:, 0].exp()


def _uniform(rng: Generator, count: int, low: float, high: float, *shape: int) -> Tensor:
    return torch.from_numpy(rng.uniform(low, high, (count, *shape))).float()


def spectra_batch(rng: Generator, sources: Sequence[Sequence[Example]]) -> Batch:
    """One excerpt from each source: transposed, stretched and equalised."""
    examples = []
    for source in sources:
        heard, wanted = _excerpt(rng, source, CHORD_EXCERPT, 0.2)
        shift = int(rng.integers(-LARGEST_SHIFT, LARGEST_SHIFT + 1))
        for column in (targets.ROOT, targets.BASS, targets.TONIC):
            is_pitch = (wanted[:, column] >= 0) & (wanted[:, column] < 12)
            wanted[is_pitch, column] = (wanted[is_pitch, column] + shift) % 12
        examples.append((np.roll(heard, shift * BINS_PER_SEMITONE, axis=-1), wanted))
    spectra, labels = _stacked(examples)
    gains = _curves(rng, len(spectra), BIN_COUNT, 9, 0.45) * _curves(rng, len(spectra), 1, 1, 0.25)
    corner = torch.from_numpy(
        rng.uniform(-250, 85, (len(spectra), 1))
    ).float()  # small speakers lose the bass
    spectra[:, :, :2] *= (gains * torch.sigmoid((torch.arange(BIN_COUNT) - corner) / 7))[:, None, None]
    return spectra, labels


def chroma_batch(rng: Generator, sources: Sequence[Sequence[Example]]) -> Batch:
    """One excerpt from each source: stretched, reweighted, and blurred by a little of another song."""
    chroma, labels = _stacked([_excerpt(rng, source, CHORD_EXCERPT, 0.3) for source in sources])
    uniform = partial(_uniform, rng, len(chroma))
    stranger = chroma.roll((1, int(rng.integers(12))), (0, 3)) * uniform(-0.3, 0.35, 1, 1, 1).clamp(min=0)
    chroma = (chroma + stranger) ** uniform(0.85, 1.15, 1, 1, 1) * uniform(-0.25, 0.25, 1, 2, 1).exp()
    return chroma * uniform(-0.2, 0.2, 1, 2, 12).exp() * uniform(
        -0.25, 0.25, CHORD_EXCERPT, 2, 12
    ).exp(), labels


def pulse_batch(rng: Generator, sources: Sequence[Sequence[Example]]) -> Batch:
    """One excerpt from each source, made less clean: real attacks are softer and less even than samples'."""
    onsets, labels = _stacked([_excerpt(rng, source, PULSE_EXCERPT, 0.0) for source in sources])
    count, uniform = len(onsets), partial(_uniform, rng, len(onsets))
    rises, levels = onsets[..., :BANDS], onsets[..., BANDS:]
    rises = rises * _curves(rng, count, BANDS, 5, 0.4)[:, None]
    rises = rises * _curves(rng, count, PULSE_EXCERPT, 60, 0.2)[..., None]
    blur = uniform(-0.3, 0.5, 1, 1).clamp(min=0)
    rises = (1 - blur) * rises + blur / 2 * (rises.roll(1, 1) + rises.roll(-1, 1))
    mean = levels.mean(1, keepdim=True)
    levels = mean * _curves(rng, count, BANDS, 5, 0.4)[:, None] + (levels - mean) * uniform(0.3, 1.2, 1, 1)
    bass_cut = torch.sigmoid((torch.arange(BANDS) - uniform(-6, 3.5, 1, 1)) * 1.5)
    gains = _curves(rng, count, BANDS, 4, 0.25).repeat(1, 2)
    return torch.cat([rises * bass_cut, levels * bass_cut], 2) * gains[:, None], labels

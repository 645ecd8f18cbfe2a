"""How wrong a network's answers are."""

import torch
from torch import Tensor
from torch.nn import functional

from chordrec.frontend.network import BASS, CHANGE, MAJOR_KEY, MINOR_KEY, NO_CHORD
from chordrec.theory import QUALITIES, Chord, Note
from chordrec.theory.vocabulary import triad_quality
from models.training import targets

_TRIADS = [name if name.startswith("sus") else triad_quality(Chord(Note(0), name)) for name in QUALITIES]
SAME_TRIAD = torch.tensor([[float(a == b) for a in _TRIADS] for b in _TRIADS])


def _mean_where(values: Tensor, known: Tensor) -> Tensor:
    return (values * known).mean()


def _at(values: Tensor, pitch_class: Tensor) -> Tensor:
    """(..., rows, 12) to (..., rows), in the given column."""
    column = pitch_class.clamp(0, 11)[..., None, None].expand(*values.shape[:-1], 1)
    return values.gather(-1, column)[..., 0]


def chord_loss(logits: Tensor, wanted: Tensor) -> Tensor:
    """The sum over the full name, its triad alone, the bass, the key, and the moments of change."""
    root, bits, bass, tonic, mode = wanted.long().unbind(-1)
    chords, silence = logits[:, :, :NO_CHORD], logits[:, :, NO_CHORD].sum(-1) / 4
    total = torch.logaddexp(chords.flatten(2).logsumexp(-1), silence)
    allowed = (bits[..., None] >> torch.arange(len(QUALITIES)) & 1).float()
    on_root, loss = _at(chords, root), logits.new_zeros(())
    for accepted in (allowed, (allowed @ SAME_TRIAD).clamp(max=1)):
        right = torch.where(root == targets.SILENT, silence, (on_root + 1e4 * (accepted - 1)).logsumexp(-1))
        loss = loss + 0.5 * _mean_where(total - right, root != targets.UNKNOWN)

    lows = logits[:, :, BASS : BASS + 1].log_softmax(-1)
    loss = loss - 0.4 * _mean_where(_at(lows, bass)[..., 0], bass >= 0)

    keys = logits[:, :, MAJOR_KEY : MINOR_KEY + 1]
    wrong_mode = torch.stack([mode == 1, mode == 0], dim=-1)
    right = (_at(keys, tonic) - 1e4 * wrong_mode).logsumexp(-1)
    loss = loss + 0.3 * _mean_where(keys.flatten(2).logsumexp(-1) - right, tonic >= 0)

    changed = (root.diff() != 0) | (bits.diff() != 0)
    change = logits[:, 1:, CHANGE].sum(-1) / 4
    misses = functional.binary_cross_entropy_with_logits(change, changed.float(), reduction="none")
    return loss + 2 * _mean_where(misses, (root[:, 1:] >= 0) & (root[:, :-1] >= 0))


def pulse_loss(logits: Tensor, wanted: Tensor) -> Tensor:
    return 4 * functional.binary_cross_entropy_with_logits(logits, wanted.float())

"""The networks in torch. `chordrec.frontend.network` and `chordrec.frontend.pulse` run what they export."""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from chordrec.frontend import network as runtime
from chordrec.frontend.onsets import FEATURE_COUNT
from chordrec.observations import Floats

FORWARD, BACKWARD = map(torch.from_numpy, runtime.interval_bases())
STEPS = (1, 2, 4, 8, 3, 1)  # segments between each block's three moments
SUMMARY_BLOCK = 3
NOTE_WIDTH = 16
PULSE_STEPS = (1, 2, 4, 8, 16, 32, 64, 25, 11, 1)  # frames


def _matrix(*shape: int, gain: float = 1.0) -> nn.Parameter:
    return nn.Parameter(torch.randn(shape) * gain / np.prod(shape[:-1]) ** 0.5)


def _bias(*shape: int) -> nn.Parameter:
    return nn.Parameter(torch.zeros(shape))


def _normalised(state: Tensor) -> Tensor:
    return state * torch.rsqrt(state.square().mean(-1, keepdim=True) + runtime.NORM_EPSILON)


def _moments(state: Tensor, step: int, ahead: int) -> Tensor:
    """Three moments, `step` apart and ending `ahead`, side by side. Time is the last axis but one."""
    padded, length = functional.pad(state, (0, 0, 2 * step - ahead, ahead)), state.shape[-2]
    return torch.cat([padded[..., tap * step : tap * step + length, :] for tap in range(3)], dim=-1)


def _in_forward_basis(intervals: Tensor) -> Tensor:
    return torch.einsum("kn,nab->kab", FORWARD, intervals)


def _across_classes(state: Tensor, intervals: Tensor) -> Tensor:
    products = (FORWARD @ state.reshape(12, -1)).view(17, -1, state.shape[-1]) @ _in_forward_basis(intervals)
    return (BACKWARD @ products.view(17, -1)).view(state.shape)


class Network(nn.Module):
    def export(self) -> dict[str, Floats]:
        """The arrays that the NumPy twin needs."""
        arrays = {}
        for name, tensor in self.state_dict().items():
            is_circular = name.endswith(("intervals", "summary"))
            arrays[name] = (_in_forward_basis(tensor) if is_circular else tensor).float().numpy()
        return arrays


class Block(nn.Module):
    def __init__(self, width: int, has_summary: bool) -> None:
        super().__init__()
        self.time, self.time_bias = _matrix(3 * width, width), _bias(width)
        self.intervals, self.intervals_bias = _matrix(12, width, width, gain=1.4), _bias(width)
        self.out = _matrix(width, width, gain=0.5)
        self.summary = _matrix(12, width, width, gain=0.5) if has_summary else None

    def forward(self, state: Tensor, step: int, ahead: int, summary_ahead: int) -> Tensor:
        normalised = _normalised(state)
        hidden = functional.linear(_moments(normalised, step, ahead), self.time.T, self.time_bias)
        if self.summary is not None:
            times = torch.arange(state.shape[2])
            age = times[:, None] + summary_ahead - times
            window = ((age >= 0) & (age < runtime.SUMMARY_SEGMENTS)) / runtime.SUMMARY_SEGMENTS
            hidden = hidden + _across_classes(window @ normalised, self.summary)
        hidden = _across_classes(hidden.relu(), self.intervals) + self.intervals_bias.to(hidden.dtype)
        return state + hidden.relu_() @ self.out


class ChordNetwork(Network):
    """(batch, spectra, 3, bins), or (batch, spectra, 2, 12) of chroma, to (batch, spectra, OUTPUTS, 12)."""

    reach: Tensor

    def __init__(self, hears: str, width: int, *, live: bool = False) -> None:
        super().__init__()
        self.hears = hears
        if hears == "spectra":
            self.notes = _matrix(len(runtime.PARTIAL_SEMITONES) * runtime.SEMITONE_FEATURES, NOTE_WIDTH)
            self.octaves = _bias(runtime.OCTAVES, NOTE_WIDTH)
        self.stem = _matrix(runtime.OCTAVES * NOTE_WIDTH if hears == "spectra" else 4, width)
        self.stem_bias = nn.Parameter(torch.randn(width) * 0.5)
        self.blocks = nn.ModuleList(Block(width, index == SUMMARY_BLOCK) for index in range(len(STEPS)))
        self.head, self.head_bias = _matrix(width, 2 * runtime.OUTPUTS, gain=0.3), _bias(2 * runtime.OUTPUTS)
        reach = [(step, step, runtime.SUMMARY_SEGMENTS // 2) for step in STEPS]
        if live:  # only the first block looks ahead, by one segment
            reach = [(step, int(index == 0), 0) for index, step in enumerate(STEPS)]
        self.register_buffer("reach", torch.tensor(reach))

    def forward(self, heard: Tensor) -> Tensor:
        batch, count = heard.shape[:2]
        if self.hears == "spectra":
            heard = self._notes(heard)
        else:
            heard = heard.sqrt().reshape(batch, count // 2, 4, 12).permute(3, 0, 1, 2)
        state = functional.linear(heard.contiguous(), self.stem.T, self.stem_bias)
        for block, reach in zip(self.blocks, self.reach.tolist(), strict=True):
            state = block(state, *reach)
        logits = functional.linear(_normalised(state), self.head.T, self.head_bias)
        return logits.view(12, batch, count, runtime.OUTPUTS).permute(1, 2, 3, 0).float()

    def _notes(self, spectra: Tensor) -> Tensor:
        batch, count, semitones = len(spectra), spectra.shape[1] // 2, runtime.HEARD_SEMITONES
        heard = spectra[..., runtime.FIRST_BIN : runtime.FIRST_BIN + 3 * semitones]
        heard = torch.cat([heard[:, :, :2].log1p(), heard[:, :, 2:]], dim=2)
        if torch.is_autocast_enabled("cpu"):
            heard = heard.bfloat16()
        heard = heard.view(batch * count, 6, semitones, 3).permute(2, 0, 1, 3).flatten(2)
        below, notes = -runtime.PARTIAL_SEMITONES[0], 12 * runtime.OCTAVES
        heard = functional.pad(heard, (0, 0, 0, 0, below, notes + runtime.PARTIAL_SEMITONES[-1] - semitones))
        taps = torch.cat([heard[below + s : below + s + notes] for s in runtime.PARTIAL_SEMITONES], dim=-1)
        found = (taps @ self.notes).view(runtime.OCTAVES, 12, batch, count, NOTE_WIDTH)
        found = (found + self.octaves[:, None, None, None].to(found.dtype)).relu_()
        return found.permute(1, 2, 3, 0, 4).flatten(3)


class PulseNetwork(Network):
    """(batch, frames, FEATURE_COUNT) to the logits of a beat and of a downbeat, (batch, frames, 2)."""

    steps: Tensor

    def __init__(self, width: int) -> None:
        super().__init__()
        self.stem, self.stem_bias = _matrix(FEATURE_COUNT, width), _bias(width)
        self.time = nn.ParameterList(_matrix(3 * width, width) for _ in PULSE_STEPS)
        self.time_bias = _bias(len(PULSE_STEPS), width)
        self.out = nn.ParameterList(_matrix(width, width, gain=0.5) for _ in PULSE_STEPS)
        self.head, self.head_bias = _matrix(width, 2, gain=0.3), nn.Parameter(torch.tensor([-2.0, -3.5]))
        self.register_buffer("steps", torch.tensor(PULSE_STEPS))

    def forward(self, onsets: Tensor) -> Tensor:
        state = functional.linear(onsets, self.stem.T, self.stem_bias)
        for step, time, bias, out in zip(PULSE_STEPS, self.time, self.time_bias, self.out, strict=True):
            state = state + functional.linear(_moments(state, step, step), time.T, bias).relu_() @ out
        return functional.linear(state, self.head.T, self.head_bias).float()

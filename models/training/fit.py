"""The training loop: seeded, and resumable at any checkpoint with the same result."""

import logging
import os
from collections.abc import Callable
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from models.training.batches import Batch
from models.training.networks import Network

CHECKPOINT_STEPS = 250
WARM_UP = 0.04  # of the steps
COOL_DOWN = 0.6  # the rate falls in a straight line over this last part

log = logging.getLogger(__name__)


def fit(
    network: Network,
    draw: Callable[[np.random.Generator], Batch],
    loss_of: Callable[[Tensor, Tensor], Tensor],
    *,
    steps: int,
    seed: int,
    checkpoint: Path,
    rate: float = 0.01,
) -> None:
    """Train `network` in place, carrying on from `checkpoint` if it exists."""
    optimiser = Muon(network)
    done = 0
    if checkpoint.exists():
        saved = torch.load(checkpoint, weights_only=True)
        network.load_state_dict(saved["network"])
        optimiser.load_state_dict(saved["optimiser"])
        done = saved["done"]
    losses = []
    for step in range(done, steps):
        heard, wanted = draw(np.random.default_rng([seed, step]))
        # Without the processor's help, bfloat16 is ten times slower than float32.
        with torch.autocast("cpu", torch.bfloat16, enabled=torch.cpu._is_avx512_bf16_supported()):
            logits = network(heard)
        loss = loss_of(logits, wanted)
        network.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        optimiser.step(rate * min((step + 1) / (WARM_UP * steps), 1, (steps - step) / (COOL_DOWN * steps)))
        losses.append(loss.item())
        if (step + 1) % CHECKPOINT_STEPS == 0 or step + 1 == steps:
            state = {"network": network.state_dict(), "optimiser": optimiser.state_dict(), "done": step + 1}
            torch.save(state, checkpoint.with_suffix(".part"))
            os.replace(checkpoint.with_suffix(".part"), checkpoint)
            log.info("%s: step %d of %d, loss %.3f", checkpoint.stem, step + 1, steps, np.mean(losses))
            losses.clear()


class Muon:
    """Orthogonalised momentum for the hidden matrices (Jordan and others, 2024), and Adam for the rest.

    torch's own Muon takes only plain matrices, and the interval weights are stacks of them.
    """

    def __init__(self, network: Network) -> None:
        named = dict(network.named_parameters())
        hidden = [
            n for n in named if named[n].ndim > 1 and not n.startswith(("head", "stem", "octaves", "time_"))
        ]
        self._matrices = [named.pop(name) for name in hidden]
        self._momenta = [torch.zeros_like(matrix) for matrix in self._matrices]
        self._adam = torch.optim.AdamW(named.values(), betas=(0.9, 0.98), weight_decay=0.01)

    @torch.no_grad()
    def step(self, rate: float) -> None:
        self._adam.param_groups[0]["lr"] = rate / 2
        self._adam.step()
        for matrix, momentum in zip(self._matrices, self._momenta, strict=True):
            assert matrix.grad is not None
            momentum.lerp_(matrix.grad, 0.05)
            update = matrix.grad.lerp(momentum, 0.95).flatten(end_dim=-2)
            update /= update.norm() + 1e-9
            for _ in range(5):  # Newton-Schulz steps bring every singular value near 1
                gram = update.T @ update
                update = 3.4445 * update + update @ (2.0315 * gram @ gram - 4.775 * gram)
            matrix.mul_(1 - 0.03 * rate).sub_(update.view_as(matrix), alpha=rate)

    def state_dict(self) -> dict:
        return {"momenta": self._momenta, "adam": self._adam.state_dict()}

    def load_state_dict(self, state: dict) -> None:
        self._momenta = state["momenta"]
        self._adam.load_state_dict(state["adam"])

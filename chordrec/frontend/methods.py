"""The chroma methods by name. The command line's help reads this, so it imports nothing heavy."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from chordrec.errors import UsageError

if TYPE_CHECKING:
    from chordrec.frontend.base import FrontEnd

_HOMES = {
    "learned": ("learned", "LearnedFrontEnd"),
    "multipitch": ("multipitch", "MultiPitchFrontEnd"),
    "hpcp": ("hpcp", "Hpcp"),
    "pcp": ("pcp", "Pcp"),
    "stft": ("baselines", "Stft"),
    "cqt": ("constant_q", "ConstantQ"),
    "if": ("baselines", "InstantaneousFrequency"),
    "epcp": ("constant_q", "EnhancedPcp"),
    "shs": ("baselines", "SubharmonicSummation"),
}
METHODS = tuple(_HOMES)
WEIGHTINGS = ("uniform", "discrete", "linear", "anti-quadratic", "exponential", "gaussian")
HPCP_BINS = (12, 36)


def make_front_end(method: str, *, bins: int = 12, weighting: str | None = None) -> FrontEnd:
    """The front-end of one of `METHODS`. Only ``hpcp`` has 36 `bins`, and only ``pcp`` a `weighting`."""
    if method not in METHODS:
        raise UsageError(f'"{method}" is not a chroma method: choose from {", ".join(METHODS)}')
    if bins not in (HPCP_BINS if method == "hpcp" else (12,)):
        raise UsageError(f"{method} cannot give {bins} bins: hpcp has 12 or 36, and every other method 12")
    if weighting is not None and method != "pcp":
        raise UsageError(f"{method} has no weighting: only pcp has")
    if weighting not in (None, *WEIGHTINGS):
        raise UsageError(f'"{weighting}" is not a weighting: choose from {", ".join(WEIGHTINGS)}')
    choices: dict[str, dict[str, Any]] = {
        "hpcp": {"bins": int(bins)},
        "pcp": {"weighting": weighting} if weighting else {},
        "multipitch": {"resampler": "soxr"},  # as the others; only the mirex2008 preset needs resampy
    }
    module, name = _HOMES[method]
    return getattr(import_module(f"chordrec.frontend.{module}"), name)(**choices.get(method, {}))


def describe(front_end: FrontEnd) -> str:
    """Text that changes whenever one of its parameters or weights does."""
    return repr((front_end, getattr(front_end, "model", None)))

"""The words and figures that all views share."""

from math import log2

from chordrec.analysis import Analysis
from chordrec.rhythm.chart import ViewOptions, clock, time_signature

DOUBTFUL_BELOW = 0.6  # confidence is calibrated, so such chords are wrong about half of the time
_IN_TUNE_CENTS = 5  # nobody retunes for less


def is_doubtful(confidence: float | None) -> bool:
    return confidence is not None and confidence < DOUBTFUL_BELOW


def key_and_capo(analysis: Analysis, view: ViewOptions, *, unicode: bool = False) -> list[str]:
    found = [analysis.key.name(view.notation, unicode=unicode)] if analysis.key else []
    if view.capo:
        shapes = view.shape_key(analysis.key)
        found.append(f"capo {view.capo}" + (f" (shapes in {shapes.name(unicode=unicode)})" if shapes else ""))
    return found


def facts(analysis: Analysis) -> list[str]:
    """The tempo, metre, tuning and length, as far as they are known."""
    found = []
    if analysis.tempo_bpm:
        found.append(f"{analysis.tempo_bpm:.0f} bpm")
    elif analysis.beats == ():
        found.append("no steady pulse")
    if analysis.metre:
        found.append("{}/{}".format(*time_signature(analysis.metre, analysis.metre)))
    if analysis.tuning_hz:
        cents = round(1200 * log2(analysis.tuning_hz / 440))
        off = f" ({abs(cents)} cents {'sharp' if cents > 0 else 'flat'})"
        found.append(f"A = {analysis.tuning_hz:.0f} Hz" + off * (abs(cents) >= _IN_TUNE_CENTS))
    return [*found, clock(analysis.duration)]

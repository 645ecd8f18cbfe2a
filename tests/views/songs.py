"""Analyses to look at, made without listening to anything."""

from chordrec.analysis import Analysis, Beat, ChordSpan, KeySpan
from chordrec.theory import Chord, Key

HOSTILE_TITLE = "</script><img src=x onerror=alert(1)> [bold]$x^{$ &amp; \x1b[2J 夜"


def song(bars, key="C major", *, late=0.0, **fields):
    """Bars of two seconds, such as ``"C | F G?"``; a question mark makes a chord doubtful.

    Each change is heard `late` seconds after its beat.
    """
    starts, names = [], []
    for number, bar in enumerate(bars.split("|")):
        for place, name in enumerate(bar.split()):
            if names[-1:] != [name]:
                starts.append(2 * number + 2 * place / len(bar.split()) + late * bool(names))
                names.append(name)
    duration = 2.0 * len(bars.split("|"))
    chords = tuple(
        ChordSpan(start, end, Chord.parse(name.rstrip("?")), 0.3 if "?" in name else 0.95)
        for start, end, name in zip(starts, [*starts[1:], duration], names, strict=True)
    )
    key = key and Key.parse(key)
    usual = {
        "keys": (KeySpan(0.0, duration, key),),
        "beats": tuple(Beat(beat / 2, beat % 4 + 1) for beat in range(int(2 * duration))),
        "tempo_bpm": 120.0,
        "metre": 4,
        "tuning_hz": 440.0,
        "title": "Trial",
    }
    return Analysis(duration, chords, key=key, **usual | fields)


def modulating():
    keys = (KeySpan(0.0, 8.0, Key.parse("C major")), KeySpan(8.0, 16.0, Key.parse("D major")))
    return song("C | F | G | Am | D | G | A | Bm", keys=keys)

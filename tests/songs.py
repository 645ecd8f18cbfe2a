"""Analyses written as charts, for the tests of sheets and formats."""

from dataclasses import replace

from chordrec.analysis import Analysis, Beat, ChordSpan, KeySpan, Provenance, merge_repeats
from chordrec.theory import Chord, Key

VERSE = "C | Am | F | G | C | Em | Dm G | C"
CHORUS = "F | G | E7 | Am | F | D7 | Gsus4 | G7"
BRIDGE = "Ab | Eb | Bb | Fm | Ab | Eb | Bb | G"
POP_SONG = " | ".join(
    ["C | C | Csus4 | Csus4", VERSE, VERSE, CHORUS, VERSE, CHORUS, BRIDGE, CHORUS, "Fm | C"]
)


def song(chart, *, metre=4, beat_s=0.5, start=0.0, key="C major", confidence=None, title="Song"):
    """Bars between ``|``. One or two chords share a whole bar; with dots, each word is one beat."""
    chords, positions = [], []
    for bar in chart.split("|"):
        words = bar.split()
        if "." not in words:
            words = [word for word in words for _ in range(metre // len(words))]
        for position, word in enumerate(words, 1):
            chords.append(chords[-1] if word == "." else Chord.parse(word))
            positions.append(position)
    times = [start + index * beat_s for index in range(len(chords) + 1)]
    spans = [ChordSpan(0.0, start, Chord.parse("N"), confidence)] if start else []
    spans += [
        ChordSpan(a, b, chord, confidence) for a, b, chord in zip(times, times[1:], chords, strict=False)
    ]
    key = key and Key.parse(key)
    return Analysis(
        times[-1],
        merge_repeats(spans),
        (KeySpan(0.0, times[-1], key, confidence),) if key else (),
        key,
        beats=tuple(map(Beat, times, positions)),
        tempo_bpm=60 / beat_s,
        metre=metre,
        title=title,
    )


def with_chords(analysis, *rows):
    """Other chords on the same beats, from rows of start, label and perhaps a confidence."""
    ends = [row[0] for row in rows[1:]] + [analysis.duration]
    spans = (
        ChordSpan(row[0], end, Chord.parse(row[1]), *row[2:]) for row, end in zip(rows, ends, strict=True)
    )
    return replace(analysis, chords=tuple(spans))


def modulating(analysis, time, key):
    keys = KeySpan(0.0, time, analysis.key), KeySpan(time, analysis.duration, Key.parse(key))
    return replace(analysis, keys=keys)


def without_pulse(analysis):
    return replace(analysis, beats=(), tempo_bpm=None, metre=None)


def full_example():
    """Every stored field has a value. The files in formats/examples hold this analysis."""
    analysis = song(
        "F | Bb:maj7/3 | Gm7 C7 | D", start=0.25, key="F major", confidence=0.875, title="Café 夜"
    )
    return replace(
        modulating(analysis, 6.25, "D major"),
        key_confidence=0.75,
        runner_up_key=Key.parse("D minor"),
        tuning_hz=438.5,
        provenance=Provenance(
            "default", "0123abcd", {"vocabulary": "full", "key": None, "bpm": 120.0}, "0.1.0"
        ),
    )

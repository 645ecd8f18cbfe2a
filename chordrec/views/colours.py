"""One colour for each chord, the same in every view."""

from colorsys import hls_to_rgb

from chordrec.theory import Chord, Degree, Key

NO_CHORD_COLOUR = "#eeeeee"
_HUE_OF_C = 205  # degrees: blue
_HUE_A_SEMITONE = 30  # so a key's tonic, subdominant and dominant lie far apart


def hue(pitch_class: int) -> int:
    """In degrees."""
    return (_HUE_OF_C + _HUE_A_SEMITONE * pitch_class) % 360


def chord_colour(chord: Chord) -> str:
    """A tint that black text can be read on: the root picks the hue, and a minor third darkens it."""
    if chord.root is None:
        return NO_CHORD_COLOUR
    return _tint(chord.root.pitch_class, minor=Degree(3, -1) in chord.degrees)


def key_colour(key: Key | None) -> str:
    return NO_CHORD_COLOUR if key is None else _tint(key.tonic.pitch_class, minor=key.mode == "minor")


def _tint(pitch_class: int, *, minor: bool) -> str:
    lightness, saturation = (0.76, 0.4) if minor else (0.85, 0.75)
    return "#" + "".join(
        f"{round(255 * c):02x}" for c in hls_to_rgb(hue(pitch_class) / 360, lightness, saturation)
    )

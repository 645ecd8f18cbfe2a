"""Piano voicings: the bass for the left hand, and the rest within an octave for the right."""

from chordrec.theory import Chord
from chordrec.views.diagrams.voicing import voicings

MOST_NOTES = 6  # one for the left hand, five for the right
CLEAR_OF_BASS = 3  # semitones; an added note any closer to the bass sounds muddy


def piano_keys(chord: Chord) -> tuple[int, ...]:
    """The keys to press, in semitones above a C, from the bass up. Empty for no-chord.

    >>> piano_keys(Chord.parse("C/E"))
    (4, 7, 12)
    """
    if chord.root is None:
        return ()
    bass = (chord.root + chord.bass).pitch_class
    playable = (notes for _, notes in voicings(chord) if len(notes) <= MOST_NOTES)
    steps = {(note - bass) % 12 for note in next(playable, chord.pitch_classes)} - {0}
    if chord.bass not in chord.degrees or any(degree.number > 7 for degree in chord.degrees):
        steps = {step + 12 * (step < CLEAR_OF_BASS) for step in steps}
    return (bass, *(bass + step for step in sorted(steps)))

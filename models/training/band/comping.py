"""The players of chords: guitars, keyboards and pads."""

from collections.abc import Callable

from models.training.band.song import Harmony, Played, Song, pick

GUITARS = (24, 25, 25, 25, 25, 26, 27, 27, 27, 28, 29, 105)
DRIVEN_GUITARS = (29, 30, 27, 29, 30, 28)
KEYBOARDS = (0, 0, 0, 0, 1, 1, 2, 3, 4, 4, 5, 6, 7, 11, 16, 17, 18)
PADS = (
    48,
    48,
    49,
    50,
    51,
    52,
    52,
    53,
    54,
    44,
    16,
    17,
    18,
    19,
    20,
    21,
    22,
    40,
    42,
    60,
    61,
    62,
    71,
    89,
    90,
    91,
    95,
)
STRINGS = (40, 45, 50, 55, 59, 64)
STRUMS = (
    "x...x.x...x.x.x.", "x.x.x.x.x.x.x.x.", "x...x...x...x...", "x...x.x.x...x.x.", "x...x.xxx.x.x.xx",
    "x..x..x...x.x.x.", "xxxxxxxxxxxxxxxx", "x.....x.....x...", "x...............", "x.x.x..x.xx.x.x.",
)  # fmt: skip
BLOCKS = (*STRUMS[1:3], *STRUMS[7:9], "x.......x.......", "x.....x.........", "x..x..x...x..x..")
STABS = ("....x.......x...", "..x...x...x...x.", "....x.x.....x.x.", "..xx..xx..xx..xx")


def _tones(song: Song, step: int, harmony: Harmony, plainness: float, colour: float) -> frozenset[int]:
    """What is played for a chord: not always its seventh, and sometimes a note that the chart leaves out."""
    rng, tones = song.rng, harmony.tones
    triad = frozenset((harmony.root + s) % 12 for s in (0, harmony.third, harmony.fifth))
    if rng.random() < plainness:
        tones &= triad
    if song.heard is not None:
        strength = song.heard[step : song.chord_end(step, step + 2 * song.division), 1].mean(axis=0)
        typical = strength[list(harmony.tones)].mean()
        kept = {tone for tone in tones if strength[tone] > rng.uniform(0, 0.45) * typical}
        added = {tone for tone in sorted(harmony.scale) if strength[tone] > rng.uniform(0.7, 2.2) * typical}
        return frozenset(kept | added) or tones
    if rng.random() < colour:
        tones |= {(harmony.root + pick(rng, [2, 2, 2, 5, 5, 9, 9, 10])) % 12} & harmony.scale
    return tones


def _fretted(harmony: Harmony, tones: frozenset[int], fret: int) -> list[int]:
    """A guitar shape: on each string the lowest chord tone from `fret` up, with a proper lowest note."""
    shape: list[int] = []
    for string in STRINGS:
        wanted = tones if shape else {harmony.bass, harmony.root} if string < 50 else tones | {harmony.bass}
        shape += [pitch for pitch in range(string + fret, string + fret + 5) if pitch % 12 in wanted][:1]
    for missing in sorted(tones - {pitch % 12 for pitch in shape}):
        doubled = [p for p in shape[1:] if sum(q % 12 == p % 12 for q in shape) > 1]
        if doubled:
            nearest = min(doubled, key=lambda pitch: abs((missing - pitch + 6) % 12 - 6))
            shape[shape.index(nearest, 1)] += (missing - nearest + 6) % 12 - 6
    return sorted(shape)


def _voicer(song: Song, *, guitar: bool, lead: bool) -> Callable[[int, Harmony], list[int]]:
    """One player's habits of register and colour."""
    rng = song.rng
    fret, lowest, reach = pick(rng, [0, 0, 0, 0, 2, 3, 5, 7]), rng.integers(50, 66), rng.integers(12, 20)
    skipped = pick(rng, [0, 0, 0, 2, 3])
    left_hand = pick(rng, [(), (0,), (0, 12), (0, 7), (0, 7, 12)], [3 - 2 * lead, 1, 1, 1, 0.5])
    plainness, colour = pick(rng, [0, 0, 0.2] if lead else [0, 0.3, 1]), pick(rng, [0, 0, 0.08, 0.25])

    def voice(step: int, harmony: Harmony) -> list[int]:
        tones = _tones(song, step, harmony, plainness, colour)
        if guitar:
            shape = _fretted(harmony, tones, fret)
            return shape[max(0, min(skipped, len(shape) - 3)) :]
        low = 36 + (harmony.bass - 36) % 12
        left = [low + step for step in left_hand if step != 7 or (low + 7) % 12 in harmony.tones]
        return left + [pitch for pitch in range(lowest, lowest + reach) if pitch % 12 in tones]

    return voice


def struck(
    song: Song, rhythm: str, *, guitar: bool, lead: bool, gate: float, stabs: bool = False
) -> list[Played]:
    rng, voice, notes = song.rng, _voicer(song, guitar=guitar, lead=lead), []
    sweep, shape, tilt = rng.uniform(0.003, 0.016) * guitar, [60], rng.normal(0, 0.3)
    for step, following in song.strikes(rhythm, on_changes=not stabs):
        harmony = song.harmony[step]
        if harmony is None:
            continue
        if stabs or song.is_change(step) or step % (2 * song.division) == 0:
            shape = voice(step, harmony)
        length = song.seconds(step, song.chord_end(step, following)) * gate
        is_upstroke = guitar and step % song.division != 0
        for order, pitch in enumerate(shape[:-5:-1] if is_upstroke else shape):
            gain = song.accent(step) * 2 ** (tilt * (pitch - 60) / 6)
            notes.append(
                Played(song.times[step] + (order - 1) * sweep, min(length, 0.2 if stabs else 9), pitch, gain)
            )
    return notes


def strum(song: Song, lead: bool) -> tuple[int, list[Played]]:
    rhythm, gate = song.rhythm(STRUMS, song.rng.uniform(0.5, 1)), pick(song.rng, [1, 1, 1, 0.8, 0.45])
    return pick(song.rng, GUITARS), struck(song, rhythm, guitar=True, lead=lead, gate=gate)


def block(song: Song, lead: bool) -> tuple[int, list[Played]]:
    rhythm, gate = song.rhythm(BLOCKS, song.rng.uniform(0.2, 0.9)), pick(song.rng, [1, 1, 1, 0.8, 0.45])
    return pick(song.rng, KEYBOARDS), struck(song, rhythm, guitar=False, lead=lead, gate=gate)


def stabs(song: Song, lead: bool) -> tuple[int, list[Played]]:
    guitar = song.rng.random() < 0.6
    rhythm = "....x...x..." if song.bar_steps == 12 and song.division == 4 else song.rhythm(STABS, 0.6)
    program = pick(song.rng, GUITARS if guitar else (*KEYBOARDS, 61, 62, 45, 55, 81))
    return program, struck(song, rhythm, guitar=guitar, lead=False, gate=0.7, stabs=True)


def pad(song: Song, lead: bool) -> tuple[int, list[Played]]:
    rhythm = "x".ljust(song.division * (2 if song.bar_steps % 8 == 0 and song.beat_s > 0.6 else 4), ".")
    return pick(song.rng, PADS), struck(song, rhythm, guitar=False, lead=lead, gate=1.03)


def arpeggio(song: Song, lead: bool) -> tuple[int, list[Played]]:
    rng, notes = song.rng, []
    guitar = rng.random() < 0.55
    voice, ring, shape = _voicer(song, guitar=guitar, lead=lead), pick(rng, [2, 4, 8, 16, 16]), [60]
    order = pick(
        rng, [(0, 2, 3, 4, 5, 4, 3, 2), (0, 1, 2, 3), (0, 3, 2, 4, 1, 3, 2, 4), (0, *rng.integers(1, 6, 7))]
    )
    index = 0
    for step, _ in song.strikes(
        pick(rng, ["x" if song.is_busy else "x".ljust(song.eighth, "."), song.syncopated(1.2)])
    ):
        harmony = song.harmony[step]
        if harmony is None:
            continue
        if song.is_change(step) or song.places[step] == 0:
            shape, index = voice(step, harmony), 0
        pitch = shape[order[index % len(order)] % len(shape)]
        notes.append(Played(song.times[step], song.seconds(step, song.chord_end(step, step + ring)), pitch))
        index += 1
    return pick(rng, (*GUITARS, 46) if guitar else (*KEYBOARDS, 46, 45, 8, 12, 80, 81)), notes


def power(song: Song, lead: bool) -> tuple[int, list[Played]]:
    """Root and fifth, or the rock-and-roll figure that reaches for the sixth."""
    rng, notes = song.rng, []
    is_boogie, gate = rng.random() < 0.4, pick(rng, [1, 1, 0.6])
    for step, following in song.strikes(
        "x".ljust(song.eighth, ".") if is_boogie else song.rhythm(STRUMS, 0.8)
    ):
        if harmony := song.harmony[step]:
            low = 40 + (harmony.root - 40) % 12
            reaches = is_boogie and harmony.third == 4 and song.places[step] // song.division % 2 == 1
            shape = (low, low + 9) if reaches else (low, low + harmony.fifth, low + 12)[: 3 - is_boogie]
            length = song.seconds(step, song.chord_end(step, following)) * gate
            notes += [Played(song.times[step], length, pitch, song.accent(step)) for pitch in shape]
    return pick(rng, (*DRIVEN_GUITARS, 26, 0) if is_boogie else DRIVEN_GUITARS), notes


def riff(song: Song, lead: bool) -> tuple[int, list[Played]]:
    """A single line that repeats in each bar and moves with the root."""
    rng, notes = song.rng, []
    figure = rng.choice([0, 0, 0, 0, 3, 3, 5, 7, 7, 9, 10, 10, 12, 14], 32)
    lowest, is_blue = pick(rng, [40, 40, 45, 52, 57]), rng.random() < 0.3
    for step, following in song.strikes(song.syncopated(rng.uniform(0.7, 1.1))):
        if harmony := song.harmony[step]:
            above = (
                0 if song.is_change(step) or song.places[step] == 0 else int(figure[song.places[step] % 32])
            )
            if not is_blue:
                above = {3: harmony.third, 7: harmony.fifth}.get(above, above)
                above = above if (harmony.root + above) % 12 in harmony.scale else 12
            pitch = lowest + (harmony.root - lowest) % 12 + above
            notes.append(Played(song.times[step], song.seconds(step, following), pitch, song.accent(step)))
    return pick(rng, (*DRIVEN_GUITARS, 26, 27, 7, 0, 66, 81, 104)), notes


STYLES = {strum: 30, block: 22, arpeggio: 14, pad: 13, stabs: 7, power: 9, riff: 6}

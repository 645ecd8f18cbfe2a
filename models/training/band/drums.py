"""The drummer: common grooves, varied from bar to bar, with fills."""

from models.training.band.song import Played, Song, pick

KICKS, SNARES, TOMS, CRASHES = (35, 36), (38, 40, 38, 40, 37, 39), (41, 43, 45, 47, 48, 50), (49, 57)
TIMEKEEPERS = (42, 42, 42, 44, 46, 51, 51, 59, 54, 69, 70)  # hi-hats, rides, tambourine, shakers
PERCUSSION = (54, 54, 56, 39, 60, 61, 62, 63, 64, 69, 70, 75, 76)

_BACKBEAT, _EIGHTHS, _QUARTERS = "....x.......x...", "x.x.x.x.x.x.x.x.", "x...x...x...x..."
_SIXTEENTHS, _OFFBEATS, _RIDE = "x" * 16, "..x...x...x...x.", "x...x.x.x...x.x."
# Weight, then the choices for the kick, the snare and the cymbal. No kick rhythm means a new one.
GROOVES = (
    (40, ("x.......x.......", "x.......x.x.....", "x.....x.x.......", "x.....x.x.....x.", "x.x.....x.x.....",
          "x.....x...x.....", "x.......x.x...x."), (_BACKBEAT, _BACKBEAT, "....x.x.....x..."),
         (_EIGHTHS, _EIGHTHS, _QUARTERS, _SIXTEENTHS)),  # rock and pop
    (12, (_QUARTERS,), (_BACKBEAT,), (_OFFBEATS, _SIXTEENTHS, _EIGHTHS, "x.xxx.xxx.xxx.xx")),  # disco
    (18, (), (_BACKBEAT, _BACKBEAT, "....x..x.x..x...", "....x.....x.....", "....x.......x..x"),
         (_EIGHTHS, _SIXTEENTHS)),  # funk and hip-hop
    (4, (_BACKBEAT, _QUARTERS), (_BACKBEAT, "....x..x....x..."), (_EIGHTHS, _SIXTEENTHS)),  # reggae
    (7, ("x...............", "................", "x.......x......."), (_BACKBEAT, "............x...",
        "......x.......x."), (_RIDE,)),  # jazz
    (4, ("x.....x.x.....x.",), ("x.....x.....x...", "......x.....x..."), (_EIGHTHS,)),  # Latin
    (3, ("x.......x.......",), (_QUARTERS, _EIGHTHS), (_BACKBEAT, _EIGHTHS)),  # Motown and trains
    (2, (_QUARTERS,), (_OFFBEATS,), (_EIGHTHS, _QUARTERS)),  # two-beat
    (2, ("x.........x.....",), ("........x.......",), (_EIGHTHS, _QUARTERS)),  # half time
    (3, (_EIGHTHS, _SIXTEENTHS, "x.xxx.xxx.xxx.xx"), (_BACKBEAT,), (_QUARTERS, _EIGHTHS)),  # metal
)  # fmt: skip


def groove(song: Song) -> tuple[str, str, str]:
    """The rhythms of the kick, the snare and the cymbal."""
    rng = song.rng
    if song.division == 3:
        return pick(rng, ["x.....", "x....x", "x.x..."]), "...x..", pick(rng, ["xxx", "xxx", "x.x"])
    if song.bar_steps == 12:
        return (
            "x" + "." * 11,
            pick(rng, ["....x...x...", "........x...", "....x......."]),
            pick(rng, ["x.", "x..."]),
        )
    _, *choices = pick(rng, GROOVES, [weight for weight, *_ in GROOVES])
    playable = [[r for r in rhythms if song.is_busy or "x" not in r[1::2]] for rhythms in choices]
    kick, snare, cymbal = (pick(rng, rhythms) if rhythms else song.syncopated(0.35) for rhythms in playable)
    return kick, snare, cymbal


def drum_part(song: Song, rhythms: tuple[str, str, str]) -> list[Played]:
    rng = song.rng
    extra = pick(rng, [_BACKBEAT if song.division == 4 else "...x..", song.syncopated(0.6), "x."])
    voices = [(pick(rng, KICKS), 1.0), (pick(rng, SNARES), 1.0), (pick(rng, TIMEKEEPERS), 0.8)]
    voices.append((pick(rng, PERCUSSION), 0.7 * (rng.random() < 0.35)))
    fills = {bar: int(rng.integers(1, 4)) for bar in range(song.bars[-1] + 1) if rng.random() < 0.13}

    def in_fill(step: int) -> bool:
        return song.places[step] >= song.bar_steps - fills.get(song.bars[step], -9) * song.division

    hits = []
    for (key, usual_gain), rhythm in zip(voices, (*rhythms, extra), strict=True):
        gain = usual_gain * rng.lognormal(0, 0.45) * (rng.random() > 0.07)
        for step, _ in song.strikes(rhythm, on_changes=key in KICKS and rng.random() < 0.5):
            if not in_fill(step):
                hits.append(Played(song.times[step], 1, key, gain * song.accent(step)))
    stride, ghosts = 1 if song.beat_s > 0.42 else song.eighth, pick(rng, [0, 0, 0.04, 0.15])
    for step in range(song.count):
        if in_fill(step) and step % stride == 0 and rng.random() < 0.8:
            hits.append(Played(song.times[step], 1, pick(rng, (*TOMS, *[voices[1][0]] * 6)), 0.8))
        elif song.places[step] == 0 and rng.random() < (0.7 if song.bars[step] - 1 in fills else 0.05):
            hits.append(Played(song.times[step], 1, pick(rng, CRASHES), 0.9))
        elif (song.is_busy or step % song.eighth == 0) and rng.random() < ghosts:
            hits.append(Played(song.times[step], 1, voices[rng.integers(2)][0], rng.uniform(0.15, 0.7)))
    return hits

"""From notes to sound: a sampler for the bank, and a voice made of formants."""

import numba
import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter

from chordrec.observations import Floats
from models.training.band.song import Played, pick
from models.training.bank import LOWEST_DRUM, LOWEST_PITCH, PITCH_STEP, RATE, Bank

CONTROL = 40  # samples between updates of the voice's pitch, loudness and vowel
FORMANT_RANGE_HZ = ((280, 800, 2300), (850, 2300, 3100))


class Instruments:
    """Plays parts into tracks of one length."""

    def __init__(self, rng: Generator, bank: Bank, seconds: float) -> None:
        self.rng, self.bank, self.length = rng, bank, round(seconds * RATE)

    def sampled(self, program: int, notes: list[Played], *, bend: float = 0.0) -> Floats:
        """A General MIDI instrument, a little out of tune and time. `bend` adds scoops and vibrato."""
        rng, track = self.rng, np.zeros(self.length, np.float32)
        if not notes:
            return track
        start, length, pitch, gain = np.array(notes, float).T
        flaws = rng.normal(0, rng.uniform(0.01, 0.1), (2, 128))[:, pitch.astype(int) % 128]
        pitch = pitch + rng.normal(0, 0.05) + flaws[0]
        zone = np.round(
            (pitch - LOWEST_PITCH) / PITCH_STEP + rng.uniform(-1, 1)
        )  # the offset varies the timbre
        font = pick(rng, list(self.bank.notes))
        samples = font[program % len(font)].astype(np.float32)
        zone = zone.clip(0, len(samples) - 1)
        rows = [
            (start + rng.normal(0, rng.uniform(0.002, 0.01), len(start))) * RATE,
            length * RATE,
            zone,
            2 ** ((pitch - LOWEST_PITCH - PITCH_STEP * zone) / 12),
            gain * np.exp(rng.normal(0, 0.25, len(start)) + 4 * flaws[1]),
            bend * rng.choice([0, 0, 0, 0.06, 0.12], len(start)),
            bend * rng.uniform(0, 0.02, len(start)),
        ]
        _add_notes(track, samples, np.stack(rows, axis=1), RATE * pick(rng, [0.03, 0.06, 0.1, 0.25]))
        return track

    def additive(self, notes: list[Played]) -> Floats:
        """A bare synthesiser: from a sine to a sawtooth, held or dying away."""
        rng, track = self.rng, np.zeros(self.length, np.float32)
        numbers = np.arange(1, pick(rng, [1, 3, 5, 8, 16]) + 1)
        gains = rng.uniform(0.5, 1) ** numbers / numbers ** rng.uniform(0.5, 1.2)
        decay = pick(rng, [0, rng.uniform(0, 3)])
        for note in notes:
            part = track[round(note.start * RATE) :][: round(note.length * RATE)]
            time = np.arange(len(part), dtype=np.float32) / RATE
            hz = 440 * 2 ** ((note.pitch - 69) / 12) * numbers
            partials = np.sin(np.outer(time, 2 * np.pi * hz.astype(np.float32))) @ (gains * (hz < RATE / 2))
            part += partials * np.exp(-decay * time) * np.minimum(1, np.minimum(time, time[::-1]) / 0.01)
        return track

    def drums(self, hits: list[Played]) -> Floats:
        rng, track = self.rng, np.zeros(self.length, np.float32)
        kit, tunings = pick(rng, list(self.bank.drums)), rng.uniform(0.8, 1.25, 128)
        damping, looseness = rng.uniform(0.08, 1), rng.uniform(0, 0.008)
        rows = [
            (
                rng.normal(start, looseness) * RATE,
                damping * RATE,
                key - LOWEST_DRUM,
                tunings[int(key)],
                gain,
                0,
                0,
            )
            for start, _, key, usual_gain in hits
            for gain in [usual_gain * rng.uniform(0.7, 1.1)]
        ]
        _add_notes(track, kit, np.array(rows, float).reshape(-1, 7), 0.1 * RATE)
        return track

    def voice(self, notes: list[Played], *, words: float = 0.6, spoken: bool = False) -> Floats:
        """A singer, with consonants on the share `words` of the notes; or a speaker, who holds no pitch."""
        rng, count, rate = self.rng, self.length // CONTROL + 1, RATE / CONTROL
        pitch, loudness, hiss = (
            np.full(count, notes[0].pitch if notes else 60.0, float),
            *np.zeros((2, count)),
        )
        formants = np.tile(rng.uniform(*FORMANT_RANGE_HZ), (count, 1))
        error, vibrato, scoop = rng.uniform(0.05, 0.28), rng.uniform(0, 0.8) ** 2, rng.uniform(0.03, 0.1)
        for note in notes:
            first, end = max(0, int(note.start * rate)), min(count, int((note.start + note.length) * rate))
            if end - first < 6:
                continue
            time = np.arange(end - first) / rate
            contour = rng.normal(0, error) - pick(rng, [0, 0, 0.5, 1, 2]) * np.exp(-time / scoop)
            contour += vibrato * np.minimum(1, time / 0.4) * np.sin(2 * np.pi * rng.uniform(5, 6.5) * time)
            contour -= pick(rng, [0, 0, 0, 1, 3]) * np.exp((time - time[-1]) / 0.06)
            if spoken:
                contour += rng.normal(0, 1.5) + rng.normal(-2, 9) * np.minimum(time, 0.4)
            pitch[first : end + 200] = note.pitch
            pitch[first:end] += contour
            loudness[first:end] = note.gain * rng.lognormal(0, 0.3) * np.exp(-time * rng.uniform(0, 0.8))
            if rng.random() < words:
                formants[first : end + 400] = rng.uniform(*FORMANT_RANGE_HZ)
                consonant = slice(max(0, first - int(rng.integers(4, 16))), first + 2)
                loudness[consonant] *= 0.1
                hiss[consonant] = rng.uniform(0, 0.12)
        pitch = _smoothed(pitch, rng.uniform(3, 9)) + _smoothed(
            np.append(0, rng.normal(0, 0.55, count - 1)), 18
        )
        loudness[:] = _smoothed(loudness, 4)
        track = np.zeros((count - 1) * CONTROL, np.float32)
        _add_voice(
            track, 440 * 2 ** ((pitch - 69) / 12), loudness, _smoothed(formants, 8), rng.uniform(0, 0.04)
        )
        breath = np.repeat(hiss + loudness * rng.uniform(0, 0.04), CONTROL)[: len(track)].astype(np.float32)
        return track + breath * np.diff(rng.standard_normal(len(track) + 1, np.float32))


def _smoothed(values: Floats, steps: float) -> Floats:
    return np.asarray(lfilter([1 / steps], [1, 1 / steps - 1], values - values[0], axis=0) + values[0])


_compiled = numba.njit(fastmath={"reassoc", "contract", "arcp", "nsz"}, error_model="numpy", cache=True)


@_compiled
def _add_notes(track: Floats, samples: Floats, notes: Floats, release: float) -> None:
    for start, length, zone, speed, gain, scoop, vibrato in notes:
        sample, first = samples[int(zone)], int(start)
        place, end = max(0, -first) * speed, len(sample) - 2
        for chunk in range(max(0, -first), min(int(length + release), len(track) - first - CONTROL), CONTROL):
            wobble = vibrato * min(1.0, chunk / 3000) * np.sin(chunk * 2 * np.pi * 5.7 / RATE)
            step = speed * (1 + wobble - scoop * np.exp(-chunk / 700))
            if place + step * CONTROL >= end:
                break
            level = gain * min(1.0, (length + release - chunk) / release, (end - place) / 800)
            for offset in range(CONTROL):
                index = int(place)
                value = sample[index] + (place - index) * (sample[index + 1] - sample[index])
                track[first + chunk + offset] += level * value
                place += step


@_compiled
def _add_voice(track: Floats, hz: Floats, loudness: Floats, formants: Floats, darkness: float) -> None:
    phase = 0.0
    twice_cos, sine, previous, total = np.zeros((4, CONTROL), np.float32)
    for chunk in range(len(track) // CONTROL):
        if loudness[chunk] < 1e-3:
            continue
        for offset in range(CONTROL):
            phase += 2 * np.pi / RATE * (hz[chunk] + (hz[chunk + 1] - hz[chunk]) * offset / CONTROL)
            twice_cos[offset], sine[offset], previous[offset], total[offset] = (
                2 * np.cos(phase),
                np.sin(phase),
                0,
                0,
            )
        phase %= 2 * np.pi
        for harmonic in range(1, min(30, int(0.47 * RATE / hz[chunk])) + 1):
            frequency = harmonic * hz[chunk]
            level = 0.3 / (1 + (frequency / 450) ** 2)
            for formant in range(3):
                level += (1.0 - 0.3 * formant) / (
                    1 + ((frequency - formants[chunk, formant]) / (90 + 50 * formant)) ** 2
                )
            gain = np.float32(level / (1 + darkness * frequency / 30))
            for offset in range(CONTROL):  # sin(n + 1)x = 2 cos x sin nx - sin(n - 1)x
                total[offset] += gain * sine[offset]
                previous[offset], sine[offset] = (
                    sine[offset],
                    twice_cos[offset] * sine[offset] - previous[offset],
                )
        for offset in range(CONTROL):
            level = loudness[chunk] + (loudness[chunk + 1] - loudness[chunk]) * offset / CONTROL
            track[chunk * CONTROL + offset] = level * total[offset]

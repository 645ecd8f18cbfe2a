"""Mixing, and what amplifiers, rooms and tape do to the sound."""

import numpy as np
from numpy.random import Generator
from scipy.signal import iirpeak, lfilter, oaconvolve

from chordrec.observations import Floats
from models.training.bank import RATE


def levelled(track: Floats, decibels: float = 0.0) -> Floats:
    """Scale the track by its loudness while it plays, however long its rests are."""
    power = np.square(track[: len(track) // 800 * 800]).reshape(-1, 800).mean(axis=1)
    playing = power[power > 0.02 * power.max()]
    return track * np.float32(10 ** (decibels / 20) / np.sqrt(playing.mean())) if len(playing) else track


def coloured(rng: Generator, track: Floats) -> Floats:
    """A random tilt and a random resonance."""
    peak, poles = iirpeak(np.exp(rng.uniform(np.log(100), np.log(3000))), rng.uniform(0.9, 2), RATE)
    zeros = np.convolve(poles + rng.uniform(-0.7, 2) * peak, [1, -(rng.uniform(-0.6, 0.95) ** 3)])
    return np.asarray(lfilter(zeros, poles, track), np.float32)


def overdriven(track: Floats, drive: float) -> Floats:
    return np.tanh(levelled(track) * np.float32(drive) + np.float32(0.15)) - np.float32(np.tanh(0.15))


def wavering(rng: Generator, track: Floats, hz: float, cents: float) -> Floats:
    """Tape wow; added to the track itself, a chorus or a rotating speaker."""
    time = np.arange(len(track))
    depth = cents / 1731 * RATE / (2 * np.pi * hz)
    delay = depth * np.sin((time * (2 * np.pi * hz / RATE) + rng.uniform(0, 7)).astype(np.float32))
    return np.interp(time - 20 - delay, time, track).astype(np.float32)


def noise(rng: Generator, length: int) -> Floats:
    return levelled(lfilter([1], [1, -rng.uniform(0, 0.98)], rng.standard_normal(length)).astype(np.float32))


def mastered(rng: Generator, mix: Floats) -> Floats:
    if rng.random() < 0.8:
        decay_s = rng.uniform(0.2, 1.4) if rng.random() < 0.85 else rng.uniform(1.4, 3)
        time = np.arange(int(decay_s * RATE)) / RATE
        response = rng.normal(size=len(time)) * np.exp(-6.9 * time / decay_s)
        response *= rng.uniform(0.1, 0.85) / np.linalg.norm(response)
        response[0] = 1
        response[min(int(rng.uniform(0.07, 0.3) * RATE), len(time) - 1)] += 0.35 * (
            rng.random() < 0.1
        )  # an echo
        mix = oaconvolve(mix, response.astype(np.float32))[: len(mix)]
    if rng.random() < 0.15:
        mix = wavering(rng, mix, rng.uniform(0.3, 2), rng.uniform(3, 14))
    if rng.random() < 0.5:
        mix = overdriven(mix, rng.uniform(0.15, 0.8))
    mix = levelled(mix)
    if rng.random() < 0.15:  # a fade, or a quiet passage
        corners = np.sort(rng.uniform(0, len(mix), 2))
        gains = rng.permutation([1, 10 ** rng.uniform(-1.8, -0.3)])
        mix = mix * np.interp(np.arange(len(mix)), corners, gains).astype(np.float32)
    return mix + noise(rng, len(mix)) * np.float32(10 ** rng.uniform(-3.5, -1))

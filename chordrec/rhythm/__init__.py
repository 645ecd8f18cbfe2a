"""Beats, bars, and chords placed on them."""

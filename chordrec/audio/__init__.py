"""Any file or array, as blocks of mono samples at the rate that a front-end asks for."""

from chordrec.audio.opening import AudioSource, open_mono, spooled_stdin
from chordrec.audio.recording import Recording

__all__ = ["AudioSource", "Recording", "open_mono", "spooled_stdin"]

"""Labels and lists in text files, as people save them.

Whatever is wrong or ambiguous raises `LabelError` with the file, the line and the cause.
"""

from chordrec.formats.reading.labels import read_beats, read_chords, read_key, read_keys, read_labels
from chordrec.formats.reading.lists import read_list
from chordrec.formats.reading.text import is_text

__all__ = ["is_text", "read_beats", "read_chords", "read_key", "read_keys", "read_labels", "read_list"]

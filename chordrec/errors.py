"""Everything that chordrec raises or warns on purpose. Each message is one line for the user."""


class ChordrecError(Exception):
    """The base of all chordrec's errors."""


class AudioError(ChordrecError):
    """A recording cannot be read or analysed."""


class LabelError(ChordrecError, ValueError):
    """A chord, a key, or a file of them cannot be understood."""


class OutputError(ChordrecError):
    """A result cannot be written."""


class UsageError(ChordrecError, ValueError):
    """The call itself is wrong, whatever the input holds. The command line exits with 2."""


class ChordrecWarning(UserWarning):
    """There is a result, but the user should know something about it."""

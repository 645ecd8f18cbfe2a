"""What workers run in the tests. They import this module, so it is light."""

import os
import signal
import time
import warnings

from chordrec.errors import AudioError, ChordrecWarning


def as_named(path):
    """Behaves as the file's name says."""
    print("chatter", flush=True)
    match path.name:
        case "crash":
            os.kill(os.getpid(), signal.SIGKILL)
        case "exit":
            os._exit(3)
        case "hang":
            path.write_text(str(os.getpid()))
            time.sleep(600)
        case "bad":
            raise AudioError(f"{path}: no good")
        case "bug":
            raise KeyError("oops")
        case "warn":
            warnings.warn(f"{path}: take care", ChordrecWarning, stacklevel=1)
    return os.getpid(), os.environ["OPENBLAS_NUM_THREADS"]

"""Many files: finding them, working through them on all cores or a cluster, and carrying on after a stop."""

from chordrec.collection.annotation import Outcome, annotate
from chordrec.collection.discovery import Found, discover
from chordrec.collection.runner import run_each
from chordrec.collection.worker import Done

__all__ = ["Done", "Found", "Outcome", "annotate", "discover", "run_each"]

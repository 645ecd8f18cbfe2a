"""How well estimates agree with references.

Each ``score_*`` function takes the reference first and returns a `Tally` for each measure. Tallies of many
tracks add up, so that `overall` weighs each measure in its own way. mir_eval is imported only when used.
"""

from chordrec.evaluation.beats import score_beats
from chordrec.evaluation.chords import score_chords
from chordrec.evaluation.keys import key_credit, score_key, score_local_keys
from chordrec.evaluation.scores import Scores, Tally, overall, values

__all__ = [
    "Scores",
    "Tally",
    "key_credit",
    "overall",
    "score_beats",
    "score_chords",
    "score_key",
    "score_local_keys",
    "values",
]

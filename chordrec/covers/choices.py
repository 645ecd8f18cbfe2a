"""What the user can choose. The command line's help reads this, so it imports nothing heavy."""

FEATURES = ("learned", "if", "multipitch", "hpcp")
DEFAULT_FEATURES = "if"
SHORTLIST = 300  # songs that are aligned with a query, at about a millisecond each
COVER_SCORE = 0.1

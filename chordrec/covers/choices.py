"""What the user can choose. The command line's help reads this, so it imports nothing heavy."""

FEATURES = ("learned", "if", "multipitch", "hpcp")
DEFAULT_FEATURES = "learned"  # it finds the most covers
SHORTLIST = 500  # songs that are aligned with a query, at about a millisecond each
COVER_SCORE = 0.25  # from here up a cover is likely: about 1 in 100 pairs of strangers on beatles-dev

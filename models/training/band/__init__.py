"""A synthetic band that plays chord charts, so that every label is known."""

"""Ways to look at an analysis: in a terminal, as a picture, in a notebook, and in a browser."""

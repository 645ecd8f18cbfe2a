"""The one module that imports Matplotlib as it loads; `plot` imports it when it first draws."""

import io

from matplotlib.figure import Figure


class NotebookFigure(Figure):
    """A plain figure shows in a notebook only after pyplot has set the notebook up. This one always does."""

    def _repr_png_(self) -> bytes:
        file = io.BytesIO()
        self.savefig(file, format="png")
        return file.getvalue()

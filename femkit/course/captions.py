"""The sketch of a model in numbers, which needs a line that names their units."""

from typing import Any

from matplotlib.axes import Axes

import femkit as fk


def captioned(model: fk.Model, units: str, **options: Any) -> Axes:
    """What `fk.draw` makes of the model and the options, with `units` below it."""
    ax = fk.draw(model, **options)
    ax.annotate(units, (0.5, 0), xycoords="axes fraction", ha="center", va="top", color="0.35")
    return ax

"""The figure of an exercise as a PNG."""

import base64
import copy
import io
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, Protocol

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

import femkit
from femkit.errors import ModelError
from femkit.exercises.sheets.figures import Picture

_DPI = 130  # for a file that holds many pictures


class Pictured(Protocol):
    """What it takes of an exercise, which imports this file to show itself."""

    figure: Callable[..., Any] | None

    def figure_data(self, data: dict[str, Any]) -> dict[str, Any]: ...
    def alt_text(self, data: dict[str, Any]) -> str: ...
    def naming(self, data: dict[str, Any], option: str) -> AbstractContextManager[None]: ...


def drawn(exercise: Pictured, data: dict[str, Any]) -> Figure:
    """The figure for these data. pyplot has let go of it, so no notebook shows it again."""
    assert exercise.figure
    values = exercise.figure_data(data)
    with exercise.naming(values, "figure"), plt.ioff():
        made = exercise.figure(**copy.deepcopy(values))
        if made is None:
            raise ModelError("It returns nothing. Return a model, or matplotlib axes.")
        figure: Any = (made if isinstance(made, Axes | Figure) else femkit.draw(made)).figure
    plt.close(figure)
    return figure


def picture(exercise: Pictured, data: dict[str, Any], dpi: int = _DPI) -> Picture:
    figure = drawn(exercise, data)
    file = io.BytesIO()
    with exercise.naming(exercise.figure_data(data), "figure"):  # a faulty label shows only now
        figure.savefig(file, format="png", dpi=dpi, bbox_inches="tight")
    image, small = Image.open(file).convert("RGB"), io.BytesIO()
    # LaTeX takes a picture's size from its resolution.
    image.quantize(256, Image.Quantize.MAXCOVERAGE).save(
        small, "png", optimize=True, dpi=(dpi, dpi)
    )
    png = base64.b64encode(small.getvalue()).decode("ascii")
    return Picture(png, image.width * 96 // dpi, exercise.alt_text(data))

"""The figure of an exercise as a PNG or a PDF."""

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
from femkit.exercises.sheets.figures import SCREEN_DPI, Picture


class Pictured(Protocol):
    """What it takes of an exercise, which imports this file to show itself."""

    figure: Callable[..., Any] | None

    def figure_data(self, data: dict[str, Any]) -> dict[str, Any]: ...
    def alt_text(self, data: dict[str, Any]) -> str: ...
    def naming(self, data: dict[str, Any], option: str) -> AbstractContextManager[None]: ...


def picture(exercise: Pictured, data: dict[str, Any], dpi: int) -> Picture:
    unpacked = _saved(exercise, data, format="png", dpi=dpi, pil_kwargs={"compress_level": 0})
    image, small = Image.open(unpacked), io.BytesIO()
    # LaTeX takes a picture's size from its resolution.
    few_colours = image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    few_colours.save(small, "png", optimize=True, dpi=(dpi, dpi))
    png = base64.b64encode(small.getvalue()).decode("ascii")
    return Picture(png, image.width * SCREEN_DPI // dpi, exercise.alt_text(data))


def pdf(exercise: Pictured, data: dict[str, Any]) -> bytes:
    """Without a date, so that the same figure is the same file."""
    about = {"Creator": None, "Producer": None, "CreationDate": None}
    return _saved(exercise, data, format="pdf", metadata=about).getvalue()


def _saved(exercise: Pictured, data: dict[str, Any], **options: Any) -> io.BytesIO:
    assert exercise.figure
    values, file = exercise.figure_data(data), io.BytesIO()
    with exercise.naming(values, "figure"), plt.ioff():
        made = exercise.figure(**copy.deepcopy(values))
        if made is None:
            raise ModelError("It returns nothing. Return a model, or matplotlib axes.")
        figure: Any = (made if isinstance(made, Axes | Figure) else femkit.draw(made)).figure
        plt.close(figure)  # or a notebook would show it again
        figure.savefig(file, bbox_inches="tight", **options)
    return file

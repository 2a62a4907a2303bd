"""The figure of an exercise as a PNG."""

import base64
import io
from collections.abc import Callable
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

import femkit
from femkit.errors import ModelError

_DPI = 130


class Picture(NamedTuple):
    png: str  # in base 64
    width: int  # on the screen


def picture(make_figure: Callable[[], Any], exercise_name: str) -> Picture:
    """`make_figure` returns a figure, its axes, or something that `fk.draw` takes."""
    try:
        with plt.ioff():
            drawn = make_figure()
            drawn = drawn if isinstance(drawn, Axes | Figure) else femkit.draw(drawn)
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise ModelError(f"The figure of exercise {exercise_name} fails with {cause}") from error
    figure: Any = drawn.figure
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=_DPI, bbox_inches="tight", metadata={"Software": None})
    plt.close(figure)  # or a notebook would show it a second time
    image, small = Image.open(file).convert("RGB"), io.BytesIO()
    image.quantize(256, Image.Quantize.MAXCOVERAGE).save(small, "png", optimize=True)
    return Picture(base64.b64encode(small.getvalue()).decode("ascii"), image.width * 96 // _DPI)

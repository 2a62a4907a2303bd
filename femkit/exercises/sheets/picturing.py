"""The figure of an exercise as a PNG."""

import base64
import io
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

import femkit
from femkit.errors import ModelError

_DPI = 130


def picture(exercise: Any) -> tuple[str, int]:
    """The picture in base 64, and its width on the screen."""
    try:
        with plt.ioff():
            drawn = exercise.figure()
            drawn = drawn if isinstance(drawn, Axes | Figure) else femkit.draw(drawn)
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise ModelError(f"The figure of exercise {exercise.name} fails with {cause}") from error
    figure: Any = drawn.figure
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=_DPI, bbox_inches="tight", metadata={"Software": None})
    plt.close(figure)  # or a notebook would show it a second time
    image, small = Image.open(file).convert("RGB"), io.BytesIO()
    image.quantize(256, Image.Quantize.MAXCOVERAGE).save(small, "png", optimize=True)
    return base64.b64encode(small.getvalue()).decode("ascii"), image.width * 96 // _DPI

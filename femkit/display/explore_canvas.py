"""Figures to one small PNG, quickly.

pyplot draws a figure twice: once to measure it, and once to save it. Here each panel is drawn
once, with wide margins, and the white is then cut off.
"""

import io
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure, SubplotParams
from PIL import Image

from femkit.display.explore_scales import Scales, remember

_DPI = 100
_WIDTH, _MARGIN = 6.4, 1.2  # inches
_PADDING = 8  # pixels
_WHITE = 0xFFFFFFFF


class Png(NamedTuple):
    data: bytes
    width: int
    height: int

    def compact(self) -> bytes:
        """In 256 colours: a third of the size, for a notebook to store, but slow to make."""
        file = io.BytesIO()
        Image.open(io.BytesIO(self.data)).quantize(256).save(file, "png", optimize=True)
        return file.getvalue()


class Canvas:
    """Remembers each panel's scales and its crop, so that nothing jumps between pictures."""

    def __init__(self) -> None:
        self._scales: dict[int, Scales] = {}
        self._crops: dict[tuple[int, ...], np.ndarray] = {}

    def axes(self, panel: int, panels: int) -> Axes:
        inner = np.array([_WIDTH, 3.6 if panels == 1 else 2.2])
        size = inner + 2 * _MARGIN
        (left, bottom), (right, top) = _MARGIN / size, 1 - _MARGIN / size
        place = SubplotParams(left, bottom, right, top, wspace=0.35, hspace=0.45)
        ax = Figure(tuple(size), _DPI, facecolor="white", subplotpars=place).add_subplot()
        remember(ax, self._scales.setdefault(panel, {}))
        return ax

    def png(self, figures: list[Figure]) -> Png:
        """The panels one above the other, with their left and right edges in line."""
        panels = [_pixels(figure) for figure in figures]
        crops = np.array([self._crop(number, pixels) for number, pixels in enumerate(panels)])
        left, right = crops[:, 2].min(), crops[:, 3].max()
        image = Image.new("RGB", (right - left, (crops[:, 1] - crops[:, 0]).sum()), "white")
        down = 0
        for pixels, (top, bottom, *_) in zip(panels, crops, strict=True):
            image.paste(Image.fromarray(pixels[top:bottom, left:right]), (0, down))
            down += bottom - top
        file = io.BytesIO()
        image.save(file, "png", compress_level=3)
        return Png(file.getvalue(), *image.size)

    def _crop(self, panel: int, pixels: np.ndarray) -> np.ndarray:
        """Top, bottom, left and right of all that this panel has shown so far."""
        inked = pixels.view(np.uint32)[..., 0] != _WHITE
        seen = self._crops.setdefault((panel, *inked.shape), np.zeros(sum(inked.shape), bool))
        seen |= np.concatenate([inked.any(axis=1), inked.any(axis=0)])
        edges = []
        for line in np.split(seen, [len(inked)]):
            first, last = line.argmax(), len(line) - line[::-1].argmax()
            edges += [max(first - _PADDING, 0), min(last + _PADDING, len(line))]
        return np.array(edges)


def _pixels(figure: Figure) -> np.ndarray:
    figure.set_facecolor("white")
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())

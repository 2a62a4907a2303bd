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

from femkit.display.draw.scales import Scales, is_held_still, remember

_DPI = 100  # of the page
_SHARPNESS = 2  # pixels of the PNG to one of the page, for projectors and fine screens
_WIDTH, _MARGIN = 6.4, 1.2  # inches
_PADDING = 8 * _SHARPNESS  # pixels
_WHITE = 0xFFFFFFFF


class Png(NamedTuple):
    """The width and the height are those on the page."""

    data: bytes
    width: int
    height: int

    def compact(self) -> bytes:
        """In 256 colours: a third of the size, for a notebook to store, but slow to make."""
        file, dpi = io.BytesIO(), (_DPI * _SHARPNESS,) * 2  # which gives its size on paper
        Image.open(io.BytesIO(self.data)).quantize(256).save(file, "png", optimize=True, dpi=dpi)
        return file.getvalue()


class Panel:
    """One place in a picture. It remembers its scales and its crop, so that nothing jumps."""

    def __init__(self, height: float = 3.6):
        self._size = np.array([_WIDTH, height]) + 2 * _MARGIN
        self.scales = Scales()
        self._canvas = FigureCanvasAgg(Figure())  # its renderer keeps the text that it has set
        self._ready: Axes | None = None
        self._ticks: list[tuple[int, int]] = []  # of the last axes, and of their colour bar
        self._inked: dict[tuple[int, ...], np.ndarray] = {}

    def prepare(self) -> None:
        """Make the next axes and their ticks now, while nobody is waiting for them."""
        if self._ready:
            return
        (left, bottom), (right, top) = _MARGIN / self._size, 1 - _MARGIN / self._size
        place = SubplotParams(left, bottom, right, top, wspace=0.35, hspace=0.45)
        self._ready = ax = Figure(tuple(self._size), _DPI, subplotpars=place).add_subplot()
        remember(ax, self.scales)
        spares = [ax.inset_axes((0, 0, 1, 1), visible=False) for _ in self._ticks[1:]]
        for each, (across, up) in zip([ax, *spares], self._ticks, strict=False):
            each.xaxis.get_major_ticks(across)
            each.yaxis.get_major_ticks(up)

    def axes(self) -> Axes:
        self.prepare()
        ax, self._ready = self._ready, None
        assert ax
        return ax

    def render(self, figure: Figure) -> tuple[np.ndarray, np.ndarray]:
        """The rows of pixels that have ever been needed, and which columns have."""
        figure.set_facecolor("white")
        figure.set_dpi(_DPI * _SHARPNESS)
        figure.set_canvas(self._canvas)
        self._canvas.figure = figure
        if self._is_cut_off(figure):
            figure.tight_layout()
        self._canvas.draw()
        pixels = np.asarray(self._canvas.buffer_rgba())
        ink = pixels.view(np.uint32)[..., 0] != _WHITE
        for ax in filter(is_held_still, figure.axes):
            left, bottom, right, top = np.rint(ax.bbox.extents).astype(int)
            ink[len(ink) - top : len(ink) - bottom, left:right] = True
        seen = self._inked.setdefault(ink.shape, np.zeros(sum(ink.shape), bool))
        seen |= np.concatenate([ink.any(axis=1), ink.any(axis=0)])
        rows = _span(inked := seen[: len(ink)])
        if figure.axes:
            ax = figure.axes[0]
            bars = [each for each in ax.child_axes if each.get_label() == "colour bar"]
            self._ticks = [(len(a.xaxis.majorTicks), len(a.yaxis.majorTicks)) for a in [ax, *bars]]
            if ax.get_title():  # it would float far above a flat drawing
                title_ends = int((inked[:-1] & ~inked[1:]).argmax()) + 1
                rest_starts = title_ends + int(inked[title_ends:].argmax())
                rows[title_ends + _PADDING : max(rest_starts - _PADDING, 0)] = False
        return pixels[rows], seen[len(ink) :]

    def _is_cut_off(self, figure: Figure) -> bool:
        """A cell would widen a user's own figure to hold its labels. Ours have wide margins."""
        if figure.get_layout_engine() or np.allclose(figure.get_size_inches(), self._size):
            return False
        box, (width, height) = figure.get_tightbbox(), figure.get_size_inches()
        return min(box.x0, box.y0, width - box.x1, height - box.y1) < 0


def stacked(panels: list[Panel], figures: list[Figure]) -> Png:
    """The figures one above the other, with their left and right edges in line."""
    strips = [panel.render(figure) for panel, figure in zip(panels, figures, strict=False)]
    needed = np.concatenate([np.flatnonzero(_span(columns)) for _, columns in strips])
    left, right = needed.min(), needed.max() + 1
    image = Image.new("RGB", (right - left, sum(len(pixels) for pixels, _ in strips)), "white")
    down = 0
    for pixels, _ in strips:
        image.paste(Image.fromarray(pixels), (-left, down))
        down += len(pixels)
    file = io.BytesIO()
    image.save(file, "png", compress_level=1)
    return Png(file.getvalue(), image.width // _SHARPNESS, image.height // _SHARPNESS)


def _span(inked: np.ndarray) -> np.ndarray:
    """True from a little before the first ink to a little after the last."""
    first, last = inked.argmax(), len(inked) - inked[::-1].argmax()
    return np.abs(np.arange(len(inked)) + 0.5 - (first + last) / 2) < (last - first) / 2 + _PADDING

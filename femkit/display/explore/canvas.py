"""Figures to one small PNG, quickly.

pyplot draws a figure twice: once to measure it, and once to save it. Here each panel is drawn
once, with wide margins, and the white is then cut off.
"""

from itertools import compress

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from femkit.display.draw.scales import Scales, is_held_still, remember
from femkit.display.explore.png import DPI, SHARPNESS, Png
from femkit.display.explore.stamps import StampingRenderer

_WIDTH = 8.8  # inches, with the margins
_PADDING = 8 * SHARPNESS  # pixels
_WHITE = 0xFFFFFFFF


class Panel:
    """One place in a picture. It remembers its scales and its crop, so that nothing jumps."""

    def __init__(self, height: float = 6):
        self._size = _WIDTH, height
        self.scales = Scales()
        self._renderer = StampingRenderer(1, 1, DPI * SHARPNESS)
        self._ready: Axes | None = None
        self._ticks: list[tuple[int, int]] = []  # of the last axes, and of their colour bar
        self._inked: dict[tuple[int, ...], tuple[np.ndarray, np.ndarray]] = {}  # rows and columns

    def prepare(self) -> None:
        """Make the next axes and their ticks now, while nobody is waiting for them."""
        if self._ready:
            return
        self._ready = ax = Figure(self._size, DPI).add_subplot()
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

    def render(self, figure: Figure) -> tuple[list[np.ndarray], np.ndarray]:
        """The rows of pixels that have ever been needed, and which columns have."""
        pixels = self._pixels(figure)
        packed = pixels.view(np.uint32)[..., 0]
        rows, columns = (packed.min(axis=axis) != _WHITE for axis in (1, 0))
        for ax in filter(is_held_still, figure.axes):
            left, bottom, right, top = np.rint(ax.bbox.extents).astype(int)
            rows[len(rows) - top : len(rows) - bottom] = columns[left:right] = True
        earlier = self._inked.get(packed.shape, (False, False))
        self._inked[packed.shape] = rows, columns = rows | earlier[0], columns | earlier[1]
        needed = _span(rows)
        if figure.axes:
            ax = figure.axes[0]
            bars = [each for each in ax.child_axes if each.get_label() == "colour bar"]
            self._ticks = [(len(a.xaxis.majorTicks), len(a.yaxis.majorTicks)) for a in [ax, *bars]]
            if ax.get_title():  # it would float far above a flat drawing
                title_ends = int((rows[:-1] & ~rows[1:]).argmax()) + 1
                rest_starts = title_ends + int(rows[title_ends:].argmax())
                needed[title_ends + _PADDING : max(rest_starts - _PADDING, 0)] = False
        return list(compress(pixels, needed)), _span(columns)

    def _pixels(self, figure: Figure) -> np.ndarray:
        figure.set_dpi(DPI * SHARPNESS)
        size = FigureCanvasAgg(figure).get_width_height()
        if self._is_cut_off(figure):
            figure.tight_layout()
        if size != (self._renderer.width, self._renderer.height):
            self._renderer = StampingRenderer(*size, figure.dpi)
        pixels = np.asarray(self._renderer.buffer_rgba())
        pixels.fill(255)  # far quicker than drawing the figure's background
        figure.patch.set_visible(False)
        figure.draw(self._renderer)
        return pixels

    def _is_cut_off(self, figure: Figure) -> bool:
        """A cell would widen a user's own figure to hold its labels. Ours have wide margins."""
        if figure.get_layout_engine() or np.allclose(figure.get_size_inches(), self._size):
            return False
        box, (width, height) = figure.get_tightbbox(), figure.get_size_inches()
        return min(box.x0, box.y0, width - box.x1, height - box.y1) < 0


def stacked(panels: list[Panel], figures: list[Figure]) -> Png:
    """The figures one above the other, with their left and right edges in line."""
    strips = [panel.render(figure) for panel, figure in zip(panels, figures, strict=False)]
    needed = np.concatenate([np.flatnonzero(columns) for _, columns in strips])
    across = slice(needed.min(), needed.max() + 1)
    return Png([row[across] for rows, _ in strips for row in rows])


def _span(inked: np.ndarray) -> np.ndarray:
    """True from a little before the first ink to a little after the last."""
    first, last = inked.argmax(), len(inked) - inked[::-1].argmax()
    return np.abs(np.arange(len(inked)) + 0.5 - (first + last) / 2) < (last - first) / 2 + _PADDING

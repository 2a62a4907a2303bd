"""The scales of a widget's first picture, kept for the later ones.

In a linear model, twice the load gives the same picture at twice the scale. If each picture
chose its own scale, a load slider would change nothing but the numbers.

A widget may first rehearse the ends of its sliders. Its first picture then has room for those.
"""

import math
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary, WeakSet

import numpy as np
from matplotlib.axes import Axes

from femkit.arithmetic.arrays import Array
from femkit.display.draw.film import greatest


@dataclass
class Scales:
    first: dict[str, float] = field(default_factory=dict)
    rehearsed: dict[str, list[tuple[float, float]]] = field(default_factory=dict)  # the start first
    rehearsing: bool = False


_SCALES: WeakKeyDictionary[Axes, Scales] = WeakKeyDictionary()
_STILL: WeakSet[Axes] = WeakSet()
_INVISIBLE = 1e-3  # of the first size: a result that would not fill one pixel
_ROUNDING = 1e-9  # of the first size: a result that is really zero
_WIDEST = 4.5  # times the range at the start, which would otherwise be too small to read


def remember(ax: Axes, scales: Scales) -> None:
    """Let what is drawn on these axes share `scales` with earlier pictures."""
    _SCALES[ax] = scales


def in_widget(ax: Axes) -> bool:
    return ax in _SCALES


def hold_still(ax: Axes) -> None:
    """Ask the widget to show all of these axes, as a body that turns will need them."""
    _STILL.add(ax)


def is_held_still(ax: Axes) -> bool:
    return ax in _STILL


def foreseen(ax: Axes, name: str, low: float, high: float) -> tuple[float, float]:
    """This range, widened to hold those of the same name that a widget has rehearsed."""
    scales = _SCALES.get(ax, Scales())
    if scales.rehearsing:
        scales.rehearsed.setdefault(name, []).append((low, high))
    ranges = scales.rehearsed.get(name, [])
    for each in ranges:
        start = np.ptp(ranges[0])
        if start <= _ROUNDING * np.ptp(ranges) or np.ptp([ranges[0], each]) <= _WIDEST * start:
            low, high = min(low, each[0]), max(high, each[1])
    return low, high


def foreseen_corners(ax: Axes, name: str, points: Array) -> Array:
    """Two corners of the box that such points have needed, or none if nothing was rehearsed."""
    scales = _SCALES.get(ax, Scales())
    if not (scales.rehearsing or scales.rehearsed):
        return np.zeros((0, 2))
    lows, highs = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    return np.transpose([foreseen(ax, f"{name} {i}", lows[i], highs[i]) for i in (0, 1)])


def kept(ax: Axes, name: str, size: float, room: float = 1, growth: float = 2) -> float:
    """The size to scale a picture for: outside a widget, `size` itself.

    In a widget it is the first size of that name, grown until `room` times it holds `size`.
    In an animation it is the greatest of all frames.
    """
    scales = _SCALES.get(ax)
    if scales is None or not math.isfinite(size):
        return greatest(ax, name, size)
    size = max(size, foreseen(ax, name, 0, size / room)[1])
    if scales.rehearsing:
        return size
    if size <= _ROUNDING * scales.first.get(name, 0):
        return scales.first.get(name, 0)
    first = scales.first.setdefault(name, size)
    if size < first * _INVISIBLE:
        return size
    return first * growth ** max(0, math.ceil(math.log(size / (first * room), growth) - 1e-6))


def keep_height(ax: Axes) -> None:
    """Keep the vertical range of a graph, unless whoever drew it chose one."""
    if not (ax.axison and ax.has_data() and ax.get_autoscaley_on() and ax.get_yscale() == "linear"):
        return
    low, high = ax.dataLim.intervaly
    if ax.get_aspect() != "auto" or not math.isfinite(high - low):
        return
    if min(abs(low), abs(high)) > high - low > 0:  # far from zero, as temperatures often are
        return
    noise = _ROUNDING * max(abs(low), abs(high))
    below, above = (
        kept(ax, name, size if size > noise else 0, room=1.05)
        for name, size in (("below", -low), ("above", high))
    )
    if margin := ax.get_ymargin() * (below + above):
        ax.set_ybound(-below - margin, above + margin)

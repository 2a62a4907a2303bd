"""Filled contours of what each element itself gives, so that jumps between elements show."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.tri import Triangulation

from femkit.assembly.batch import Batch
from femkit.calculus.names import UNKNOWNS
from femkit.display.drawing.plate_cells import Cells, subdivision
from femkit.display.explore_scales import kept
from femkit.errors import choose
from femkit.results.motion import Approximation, Motion
from femkit.results.solution import Solution
from femkit.results.stresses import COMBINED, Stress

_CHUNK = 5000  # elements at a time, to bound the memory that B takes
_SYMBOLS = {"mises": r"$\sigma_\mathrm{Mises}$", "T": "$T$"}
_LETTERS = {"s": r"\sigma", "u": "u", "q": "q"}


def draw_contours(ax: Axes, batches: list[Batch], motion: Motion, what: str) -> None:
    choose(what, dict.fromkeys(n for b in batches for n in _results(b, motion)), "a result here")
    batches = [batch for batch in batches if what in _results(batch, motion)]
    points, triangles, values = _sampled(batches, motion, what)
    low, high = values[triangles].min(), values[triangles].max()
    levels, colours = _bands(ax, what, low, high)
    # Rounding must not speckle a uniform field that lies on the edge of a band.
    step = levels[1] - levels[0]
    values = np.clip(values + 1e-6 * step, levels[0] + 1e-6 * step, levels[-1] - 1e-6 * step)
    mesh = Triangulation(points[:, 0], points[:, 1], triangles)
    ax.tricontourf(mesh, values, levels, colors=colours, antialiased=False, zorder=0.5)
    bands = ScalarMappable(BoundaryNorm(levels, len(colours)), ListedColormap(colours))
    noise = 1e-9 * max(abs(low), abs(high))
    least, most = (_number(each if abs(each) > noise else 0) for each in (low, high))
    extent = f"= {most}" if least == most else f"from {least} to {most}"
    _colour_bar(ax, bands, np.ptp(points, axis=0), f"{_symbol(what)} {extent}")


def _results(batch: Batch, motion: Motion) -> list[str]:
    outputs = list(batch.definition.outputs[1]) if isinstance(motion, Solution) else []
    return [*batch.definition.N, *outputs, *COMBINED * ("sxx" in outputs)]


def _sampled(batches: list[Batch], motion: Any, what: str) -> tuple[np.ndarray, ...]:
    """Small triangles, of which no two elements share a point, and the values at their points."""
    system, count = motion._system, sum(map(len, batches))
    field = Approximation(motion, what) if what in UNKNOWNS else Stress(system, motion._state, what)
    points, triangles, values, start = [], [], [], 0
    for batch in batches:
        kind = batch.definition.shape
        reference, pattern = subdivision(kind, count)
        for rows in np.array_split(np.arange(len(batch)), 1 + len(batch) // _CHUNK):
            with np.errstate(divide="ignore", invalid="ignore"):
                found = field.at(batch.geometry.at(rows, *reference.T[:, None]))
            values.append(np.broadcast_to(found, (len(rows), len(reference))).ravel())
        points.append(Cells(kind, batch.nodes).at(system.points, reference).reshape(-1, 2))
        firsts = start + len(reference) * np.arange(len(batch))
        triangles.append((firsts[:, None, None] + pattern).reshape(-1, 3))
        start += len(points[-1])
    every, corners = np.concatenate(values), np.vstack(triangles)
    finite = np.isfinite(every)  # a stress is not, at a corner of 180°
    return np.vstack(points), corners[finite[corners].all(axis=1)], np.where(finite, every, 0)


def _bands(ax: Axes, what: str, low: float, high: float) -> tuple[np.ndarray, np.ndarray]:
    """Round levels and the colours between them. For a signed result, white is zero."""
    locator = MaxNLocator(20, steps=[1, 2, 2.5, 5, 10])
    if what == "T":
        span = kept(ax, what, high - low if high - low > 1e-9 * abs(high) else 0) or 1
        levels = np.asarray(locator.tick_values(low + 1e-9 * span, low + span * (1 - 1e-9)))
        return levels, colormaps["inferno"](np.linspace(0.2, 0.97, len(levels) - 1))
    noise = 1e-9 * max(-low, high)
    below = kept(ax, f"-{what}", -low if -low > noise else 0)
    above = kept(ax, f"+{what}", high if high > noise else 0) or float(not below)
    levels = np.asarray(locator.tick_values(-below * (1 - 1e-9), above * (1 - 1e-9)))
    middles = (levels[:-1] + levels[1:]) / 2 / np.abs(levels).max()
    if what == "mises":
        return levels, colormaps["viridis"](0.1 + 0.9 * middles)
    return levels, colormaps["RdBu_r"](0.5 + 0.5 * middles)


def _colour_bar(ax: Axes, bands: ScalarMappable, size: np.ndarray, label: str) -> None:
    """Beside a squat plate and below a long one; an inset, so that it follows the equal aspect."""
    below = size[0] > 2 * size[1]
    place = ax.inset_axes((0.1, 0, 0.8, 1) if below else (1, 0.05, 1, 0.9))

    def locate(*_: Any) -> Any:
        box, inch = ax.get_window_extent().frozen(), ax.figure.dpi
        if below:
            bounds = box.x0 + 0.1 * box.width, box.y0 - 0.25 * inch, 0.8 * box.width, 0.13 * inch
        else:
            bounds = box.x1 + 0.15 * inch, box.y0 + 0.05 * box.height, 0.13 * inch, 0.9 * box.height
        return box.from_bounds(*bounds).transformed(ax.figure.transSubfigure.inverted())

    place.set_axes_locator(locate)
    levels = bands.norm.boundaries  # type: ignore[attr-defined]
    middle = int(np.abs(levels).argmin())
    every = 2 if len(levels) < 13 else 4
    bar = ax.figure.colorbar(
        bands,
        cax=place,
        orientation="horizontal" if below else "vertical",
        ticks=levels[middle % every :: every],
        format=FuncFormatter(lambda value, _: _number(value, 6)),
        label=label,
    )
    bar.minorticks_off()


def _number(value: float, digits: int = 4) -> str:
    return f"{value + 0.0:.{digits}g}".replace("-", "−")


def _symbol(what: str) -> str:
    if what in _SYMBOLS or what[0] not in _LETTERS or what[1:].strip("xyz12"):
        return _SYMBOLS.get(what, what)
    return f"${_LETTERS[what[0]]}_{{{what[1:]}}}$"

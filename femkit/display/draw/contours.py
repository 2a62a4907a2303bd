"""Filled contours of what each element itself gives, so that jumps between elements show."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import Bbox

from femkit.assembly.batch import Batch
from femkit.display.draw.canvas import size_in_points
from femkit.display.draw.film import has_no_use_for_a_bar, is_rehearsal, spanned
from femkit.display.draw.notation import named, ranging
from femkit.display.draw.plane_cells import Cells, triangulated
from femkit.display.draw.scales import foreseen, foreseen_corners, kept
from femkit.display.draw.style import FONT_SIZE
from femkit.display.draw.traces import quantity_of
from femkit.errors import choose
from femkit.names import UNKNOWNS
from femkit.results.displaced import Displaced, Equilibrium
from femkit.results.quantity import Approximation
from femkit.results.stresses import outputs_of

_CHUNK = 20_000  # nodes of elements at a time, to bound the memory that B takes
_ROOM = np.array([80, 55])  # points, for a colour bar beside the mesh and for one below it


class Bands(NamedTuple):
    levels: np.ndarray
    colours: np.ndarray  # between the levels
    label: str

    def inside(self, values: np.ndarray) -> np.ndarray:
        """Rounding must not speckle a uniform field that lies on the edge of a band."""
        nudge = 1e-6 * (self.levels[1] - self.levels[0])
        return np.clip(values + nudge, self.levels[0] + nudge, self.levels[-1] - nudge)


def draw_contours(ax: Axes, batches: list[Batch], motion: Displaced, what: str) -> None:
    choose(what, dict.fromkeys(n for b in batches for n in _results(b, motion)), "a result here")
    batches = [batch for batch in batches if what in _results(batch, motion)]
    mesh, values = triangulated(
        motion.structure.points[:, :2],
        [Cells(batch.cell.name, batch.nodes) for batch in batches],
        lambda i, places: values_in(motion, what, batches[i], np.arange(len(batches[i])), places),
    )
    bands = bands_for(ax, what, values[mesh.triangles])
    if what == "szz" and batches[0].definition.is_ring:
        bands = bands._replace(label=f"hoop stress {bands.label}")
    if is_rehearsal(ax):
        return
    shown = bands.inside(values)
    ax.tricontourf(mesh, shown, bands.levels, colors=bands.colours, antialiased=False, zorder=0.5)
    points = np.column_stack([mesh.x, mesh.y])
    ax.update_datalim(corners := foreseen_corners(ax, "mesh", points))
    upright = is_bar_upright(size_in_points(ax), np.ptp(np.vstack([points, corners]), axis=0))
    make_room_for_bar(ax, upright)
    draw_colour_bar(ax, bands, upright)


def bands_for(ax: Axes, what: str, values: np.ndarray) -> Bands:
    low, high = spanned(ax, f"range of {what}", values.min(), values.max())
    return Bands(*_bands(ax, what, low, high), f"{named(what)} {ranging(low, high)}")


def values_in(
    motion: Displaced, what: str, batch: Batch, rows: Any, places: np.ndarray
) -> np.ndarray:
    """A row for each of these elements, and a column for each reference point."""
    field = Approximation(motion, what) if what in UNKNOWNS else quantity_of(motion, what)
    values = []
    for some in np.array_split(rows, 1 + len(rows) * batch.nodes.shape[1] // _CHUNK):
        with np.errstate(divide="ignore", invalid="ignore"):
            found = field.at(batch.at(some, *places.T[:, None]))
        values.append(np.broadcast_to(found, (len(some), len(places))))
    return np.vstack(values)


def _results(batch: Batch, motion: Displaced) -> list[str]:
    return [*batch.definition.N, *(outputs_of(batch) if isinstance(motion, Equilibrium) else [])]


def _bands(ax: Axes, what: str, low: float, high: float) -> tuple[np.ndarray, np.ndarray]:
    """Round levels and the colours between them. Positive is blue, and white is zero."""
    locator = MaxNLocator(20, steps=[1, 2, 2.5, 5, 10])
    keep = partial(kept, ax, growth=1.25)  # in larger steps, a rising peak would look paler
    if what == "T":
        low, high = foreseen(ax, "temperatures", low, high)
        span = keep(what, high - low if high - low > 1e-9 * abs(high) else 0) or 1
        levels = np.asarray(locator.tick_values(low + 1e-9 * span, low + span * (1 - 1e-9)))
        return levels, colormaps["inferno"](np.linspace(0.2, 0.97, len(levels) - 1))
    noise = 1e-9 * max(-low, high)
    below = keep(f"-{what}", -low if -low > noise else 0)
    above = keep(f"+{what}", high if high > noise else 0) or float(not below)
    levels = np.asarray(locator.tick_values(-below * (1 - 1e-9), above * (1 - 1e-9)))
    middles = (levels[:-1] + levels[1:]) / 2 / np.abs(levels).max()
    if what == "mises":
        return levels, colormaps["viridis"](0.1 + 0.9 * middles)
    return levels, colormaps["RdBu"](0.5 + 0.45 * middles)


def is_bar_upright(box: np.ndarray, size: np.ndarray) -> bool:
    """Beside the mesh or below it, whichever leaves the mesh larger."""
    rooms = np.diag(np.minimum(_ROOM, box / 2))
    beside, below = (((box - room) / size.clip(1e-9 * size.max())).min() for room in rooms)
    return bool(beside >= 0.9 * below)


def make_room_for_bar(ax: Axes, upright: bool, grow: bool = False) -> None:
    """The axes shrink or, with `grow`, their figure grows."""
    box, figure = size_in_points(ax), ax.figure.figure
    room = (_ROOM if grow else np.minimum(_ROOM, box / 2)) * (upright, not upright)
    if grow:
        figure.set_size_inches(figure.get_size_inches() + room / 72)
        size = figure.get_size_inches() * 72
        ax.set_position((0, room[1] / size[1], box[0] / size[0], box[1] / size[1]))
    elif figure.get_layout_engine() is None:
        place = ax.get_position(original=True)
        right, bottom = room / box * place.size
        ax.set_position(Bbox(place.get_points() + [(0, bottom), (-right, 0)]))
    ax.set_in_layout(True)


def draw_colour_bar(ax: Axes, bands: Bands, upright: bool) -> None:
    if has_no_use_for_a_bar(ax):
        return
    levels, colours, label = bands
    every = 2 if len(levels) < 13 else 4
    bar = ax.figure.colorbar(
        ScalarMappable(BoundaryNorm(levels, len(colours)), ListedColormap(colours)),
        cax=_bar_axes(ax, upright),
        orientation="vertical" if upright else "horizontal",
        ticks=levels[np.abs(levels).argmin() % every :: every],
        format=FuncFormatter(lambda value, _: f"{value + 0.0:.7g}".replace("-", "−")),
    )
    bar.set_label(label, math_fontfamily="cm", fontsize=FONT_SIZE)
    bar.minorticks_off()


def _bar_axes(ax: Axes, upright: bool) -> Axes:
    """A strip that follows the edge of the axes, also when the user zooms in."""

    def locate(*_: Any) -> Bbox:
        (x, y, width, height), point = ax.bbox.bounds, ax.figure.dpi / 72
        beside = x + width + 10 * point, y + 0.04 * height, 10 * point, 0.92 * height
        below = x + 0.08 * width, y - 18 * point, 0.84 * width, 10 * point
        strip = Bbox.from_bounds(*(beside if upright else below))
        return strip.transformed(ax.figure.transSubfigure.inverted())

    # Axes are slow to make, so a widget has a spare ready.
    spares = [each for each in ax.child_axes if not each.get_visible()]
    inset: Any = spares[0] if spares else ax.inset_axes((0, 0, 1, 1))
    inset.set(visible=True, label="colour bar", axes_locator=locate)
    return inset

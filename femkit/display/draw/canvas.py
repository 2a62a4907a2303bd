"""A sheet of paper, measured in points, so that symbols keep their size whatever the units."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from femkit.arithmetic.arrays import Array
from femkit.display.draw.camera import Camera
from femkit.display.draw.film import as_at_first, in_film, spanned
from femkit.display.draw.lettering import Label, Lettering, entitle
from femkit.display.draw.placing import Lines, Placer, Value
from femkit.display.draw.scales import hold_still, in_widget
from femkit.display.draw.scene import Scene
from femkit.display.draw.style import FACES, INK, MARGIN, Pen
from femkit.display.draw.vectors import broken

_ROOM = np.array([370.0, 215.0])  # for the structure itself, in a figure of its own
_MARGINS = np.array([120.0, 105.0])  # for its supports, loads and labels, in axes that are given
_TITLE = 24


class Canvas:
    """The points on the paper are fitted into `room`. With `resize`, the figure is cut to fit.

    A `steady` picture keeps its size and its place, whatever is drawn round those points.
    """

    def __init__(self, ax: Axes, points: Array, room: Array, resize: bool, steady: bool = False):
        self.ax, self.resize, self.steady = ax, resize, steady
        low, high = points.min(axis=0), points.max(axis=0)
        self.per_unit = 1 / (((high - low) / room).max() or 1 / room[0])
        self.frame = np.array([low, high]) * self.per_unit
        self._lines: dict[Pen, list[Array]] = {}
        self._shapes: dict[Pen, list[Array]] = {}
        self._waiting: list[Label] = []  # labels that have no place yet
        self._obstacles: list[Array] = []
        self._backdrop: dict[Pen, Array] = {}
        self._behind = False
        self._measured = 0  # how often the bounds have been asked for
        self.lettering = Lettering()

    def line(self, pen: Pen, points: Any) -> None:
        """One line through some points or, for an array of three axes, one for each row."""
        for each in self._pens(pen) if np.size(points) else ():
            self._lines.setdefault(each, []).append(joined(points))

    def shape(self, pen: Pen, corners: Any) -> None:
        """A filled polygon, or one for each row."""
        if np.size(corners):
            corners = np.asarray(corners, dtype=float)
            closed = np.concatenate([corners, corners[..., :1, :]], axis=-2)
            for each in self._pens(pen):
                self._shapes.setdefault(each, []).append(broken(closed))

    def backdrop(self, pen: Pen, lines: Array) -> None:
        """Lines that labels may cover."""
        self._backdrop[pen] = broken(lines)

    @contextmanager
    def behind(self, hidden: Any = True) -> Iterator[None]:
        """What is drawn meanwhile lies behind solids and plates, and shows faintly through them."""
        self._behind = bool(hidden)
        yield
        self._behind = False

    def _pens(self, pen: Pen) -> list[Pen]:
        if not self._behind:
            return [pen]
        colour, fill = (
            each if each[0] != "#" else each[:7] + "60" for each in (pen.colour, pen.fill)
        )
        faint = pen._replace(name="showing through", colour=colour, fill=fill)
        return [pen._replace(layer=FACES - 0.06 + pen.layer / 200), faint]

    def avoid(self, lines: Array) -> None:
        """Keep labels off lines that something else draws."""
        self._obstacles.append(broken(lines))

    def label(self, text: str, anchor: Any, towards: Any, colour: str = INK, **more: Any) -> None:
        label = Label(text, np.asarray(anchor), np.asarray(towards), colour, **more)
        if label.role != "value" or not in_film(self.ax):  # nobody could read it there
            self._waiting.append(label)

    def write_values(self, values: list[Value], members: list[Lines], curves: list[Lines]) -> None:
        """Each beside its own member, in the room that all else has left."""
        if values:
            Placer(self.lettering, self._settle(), members, curves).place(values)

    def corner(self, right: int, up: int) -> Array:
        """Of the axes of a steady picture. Each argument is 1 or -1."""
        return self.frame.mean(axis=0) + size_in_points(self.ax) * (right, up) / 2

    def bounds(self) -> Array:
        """The lower left and the upper right corner of all so far, with the labels in place."""
        ink = self._settle()
        points = np.vstack([self.frame, self.lettering.corners(), *ink])
        low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
        self._measured += 1
        return np.array(spanned(self.ax, f"bounds {self._measured}", low, high))

    def _settle(self) -> list[Array]:
        """Place the labels that are waiting. Returns the lines that they keep off."""
        ink = [line for pens in (self._lines, self._shapes) for p in pens.values() for line in p]
        self.lettering.place(self._waiting, ink + self._obstacles)
        self._waiting = []
        self.lettering.placed = [
            (label, as_at_first(self.ax, f"{label.role} {label.text}", offset))
            for label, offset in self.lettering.placed
        ]
        return ink + self._obstacles

    def finish(self, title: str = "") -> None:
        ax, (low, high) = self.ax, self.bounds() + [[-5], [5]]
        if self.resize:
            box = np.maximum(high - low, (6.2 * len(title), 30))
            zoom, centre = min(1, 560 / box.max()), (low + high) / 2
            width, height = box * zoom + (0, _TITLE)
            ax.figure.set_size_inches(width / 72, height / 72)  # type: ignore[union-attr]
            ax.set_position((0, 0, 1, 1 - _TITLE / height))
        elif self.steady:
            zoom, box, centre = 1, size_in_points(ax), self.frame.mean(axis=0)
            high = centre + box / 2
            self.lettering.keep_between(centre - box / 2 + 4, high - 4)
        else:
            zoom = min(1, *(size_in_points(ax) / (high - low)))
            box = size_in_points(ax) / zoom
            # The structure keeps its place while a slider moves, for as long as all else fits.
            centre = np.clip(self.frame.mean(axis=0), high - box / 2, low + box / 2)
        (left, bottom), (right, top) = (centre + np.outer([-0.5, 0.5], box)) / self.per_unit
        ax.set(xlim=(left, right), ylim=(bottom, top))
        ax.set_aspect("equal", adjustable="box")
        ax.set_axis_off()
        entitle(ax, title, height=min(1, (high[1] / self.per_unit - bottom) / (top - bottom)))
        for pen, shapes in self._shapes.items():
            ax.add_artist(patch(pen, np.vstack(shapes) / self.per_unit, zoom))
        for pen, lines in self._lines.items():
            ax.add_line(stroke(pen, np.vstack(lines) / self.per_unit, zoom))
        for pen, points in self._backdrop.items():
            ax.add_line(stroke(pen, points / self.per_unit, zoom))
        self.lettering.write(ax, self.per_unit, zoom)


def canvas_for(ax: Axes, scene: Scene, resize: bool, more: Any = (), roomy: bool = False) -> Canvas:
    """`more` are points that must fit beside the nodes.

    A figure of its own is `roomy` if values are to be written on its members.
    """
    points, room = np.vstack([scene.points, *more]), _room_in(ax)
    if scene.camera and (scene.faced or turns(ax, scene.camera)):
        return canvas_in_space(ax, scene.camera, scene.coordinates, resize)
    if resize and roomy:
        room = _ROOM * np.clip(np.sqrt(scene.count / 6), 1, (1.2, 1.35))
    elif resize:
        room = _ROOM * (0.8 if scene.spatial else 1)
    elif scene.axis is None and not np.ptp(points[:, 1]):  # a beam lines up with its graphs
        room[0] = size_in_points(ax)[0] / (1 + 2 * MARGIN)
    return Canvas(ax, points, room, resize)


def canvas_in_space(
    ax: Axes, camera: Camera, coordinates: Array, resize: bool, bare: bool = False
) -> Canvas:
    """A `bare` body has no supports or loads round it, so it may fill the axes as it turns."""
    if turns(ax, camera):
        hold_still(ax)
        room = size_in_points(ax) - ((30, 6) if bare else (110, 84))
        return Canvas(ax, camera.swept(coordinates), room, resize=False, steady=True)
    room = _ROOM * (0.9, 1) if resize else _room_in(ax)
    return Canvas(ax, coordinates @ camera.axes[:, :2], room, resize)


def turns(ax: Axes, camera: Camera | None) -> bool:
    """Whether a slider may turn this picture."""
    return in_widget(ax) and camera is not None and camera.wish.azimuth is not None


def _room_in(ax: Axes) -> Array:
    box = size_in_points(ax)
    return np.maximum(box - _MARGINS, np.minimum(0.6 * box, 140))


def size_in_points(ax: Axes) -> Array:
    share = np.array(ax.get_position(original=True).size)
    return share * ax.figure.bbox.size * 72 / ax.figure.dpi


def joined(lines: Any) -> Array:
    """As `broken`, but of very many lines, those that follow on from each other become one."""
    points = broken(lines)
    gaps = np.flatnonzero(np.isnan(points[:-1, 0]))
    if len(gaps) < 200:
        return points
    noise = 1e-7 * (np.nanmax(points, axis=0) - np.nanmin(points, axis=0))
    following = (np.abs(points[gaps + 1] - points[gaps - 1]) <= noise).all(axis=1)
    return np.delete(points, gaps[following], axis=0)


def stroke(pen: Pen, points: Array, zoom: float = 1) -> Line2D:
    return Line2D(
        points[:, 0], points[:, 1], color=pen.colour, linewidth=pen.width * zoom, marker="",
        linestyle=(0, pen.dashed) if pen.dashed else "-",
        solid_capstyle="round" if pen.width < 6 else "butt",
        zorder=pen.layer + 0.01, gid=pen.name,
    )  # fmt: skip


def patch(pen: Pen, points: Array, zoom: float = 1) -> PathPatch:
    gaps = np.isnan(points[:, 0])
    codes = np.where(np.roll(gaps, 1), Path.MOVETO, Path.LINETO)
    codes[np.roll(gaps, -1)] = Path.CLOSEPOLY
    return PathPatch(
        Path(points[~gaps], codes[~gaps]), facecolor=pen.fill, edgecolor=pen.colour, snap=False,
        linewidth=pen.width * zoom, joinstyle="round", zorder=pen.layer, gid=pen.name,
    )  # fmt: skip

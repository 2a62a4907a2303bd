"""Finding a clear place for each label. All lengths are in points."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.text import Annotation
from matplotlib.transforms import ScaledTranslation

from femkit.arithmetic.arrays import Array
from femkit.display.draw.depth import runs
from femkit.display.draw.notation import font, size_of
from femkit.display.draw.style import FONT_SIZE, GREY, INK
from femkit.display.draw.vectors import across

_TURNS = np.radians([0, 180, 45, -45, 135, -135, 90, -90, 22, -22, 158, -158, 68, -68, 112, -112])
_STEPS = np.array([0, 5, 11, 19, 30])


@dataclass
class Label:
    text: str
    anchor: Array
    towards: Array  # the side that is tried first
    colour: str = INK
    gap: float = 4
    role: str = "value"  # the gid of the text
    number: int | None = None  # of an element, in a ring before the text
    slide: float = 0  # how far it may move along the line that it belongs to
    way: Array | None = None  # in which the text of a value runs
    leader: Array | None = None  # a line from the anchor towards the text

    @property
    def half(self) -> Array:
        width, height = size_of(self.text)
        if self.way is not None:
            width, height = np.abs([self.way, across(self.way)]) @ (width, height)
        return np.array(
            [width / 2 + self.ring + 2 * bool(self.text), max(height / 2 + 1, self.ring)]
        )

    @property
    def ring(self) -> float:
        """The radius that the ring takes up."""
        return 0 if self.number is None else max(0.4 * size_of(str(self.number))[0] + 3.5, 7.5)


class Lettering:
    def __init__(self) -> None:
        self.placed: list[tuple[Label, Array]] = []
        self.boxes = np.zeros((0, 4))  # the centre and the half-size of each

    def place(self, labels: list[Label], lines: list[Array]) -> None:
        """Put each label near its anchor, off the lines and off the labels before it."""
        ink = dotted(np.vstack(lines))[0] if labels and lines else np.zeros((0, 2))
        for label in labels:
            half = label.half
            centres, cost = _candidates(label, half)
            near = ink[
                (np.abs(ink - label.anchor) < 2 * half + label.gap + label.slide + 32).all(axis=1)
            ]
            x, y = (np.abs(near[:, i] - centres[:, i, None]) < half[i] + 1 for i in (0, 1))
            crossed = (x & y).sum(axis=1)
            apart = np.abs(self.boxes[:, :2] - centres[:, None]) - self.boxes[:, 2:] - half
            covered = (apart < (1, 0)).all(axis=2).any(axis=1)
            self.put(
                label, centres[np.argmin(cost + 25 * (crossed > 0) + crossed + 1000 * covered)]
            )

    def put(self, label: Label, centre: Array) -> None:
        self.placed.append((label, centre - label.anchor))
        self.boxes = np.vstack([self.boxes, [*centre, *label.half]])

    def keep_between(self, low: Array, high: Array) -> None:
        """Push in the labels that reach beyond two corners."""
        for i, (label, offset) in enumerate(self.placed):
            centre = np.clip(label.anchor + offset, low + label.half, high - label.half)
            label.anchor = np.clip(label.anchor, low, high)
            self.placed[i] = label, centre - label.anchor

    def corners(self) -> Array:
        centres, halves = self.boxes[:, :2], self.boxes[:, 2:]
        return np.vstack([centres - halves, centres + halves])

    def write(self, ax: Axes, points_per_unit: Array | float, zoom: float = 1) -> None:
        """Each text stays tied to its anchor, also if the limits of the axes change later."""

        def text(words: str, anchor: Array, offset: Array, size: float, **style: Any) -> None:
            style.setdefault("va", "center_baseline")
            drawn = Annotation(
                words, tuple(anchor / points_per_unit), tuple(offset * zoom),
                textcoords="offset points", fontproperties=font(words, size * zoom), ha="center",
                zorder=6, clip_on=False, usetex=False, parse_math=True,
                **style,
            )  # fmt: skip
            ax.add_artist(drawn)

        ring = {"boxstyle": "circle,pad=0.22", "fc": "white", "ec": GREY, "lw": 0.6}
        for label, offset in self.placed:
            if label.leader is not None:
                _lead(ax, label.anchor / points_per_unit, label.leader * zoom, label.colour, zoom)
            if label.way is not None:
                angle = np.degrees(np.arctan2(label.way[1], label.way[0]))
                turned = {"rotation": angle, "rotation_mode": "anchor", "va": "center"}
                text(label.text, label.anchor, offset, 1, color=label.colour, gid="value", **turned)
            elif label.text:
                beside = offset + (label.ring + bool(label.ring), 0)
                text(label.text, label.anchor, beside, 1, color=label.colour, gid=label.role)
            if label.number is not None:
                before = offset - (label.half[0] - label.ring, 0)
                number = str(label.number)
                text(number, label.anchor, before, 0.8, color=GREY, gid="element", bbox=ring)


def entitle(ax: Axes, title: str, height: float | None = None) -> None:
    if title:
        ax.set_title(title, fontsize=FONT_SIZE, color=INK, y=height, math_fontfamily="cm")


def _lead(ax: Axes, tip: Array, offset: Array, colour: str, zoom: float) -> None:
    """A thin line with a dot at its tip. Like its text, it keeps its size in points."""
    data: Any = ax.transData
    inches = ax.figure.dpi_scale_trans + ScaledTranslation(tip[0], tip[1], data)
    line = Line2D(
        *np.outer(offset / 72, [0, 1]), color=colour, linewidth=0.7 * zoom, linestyle="-",
        marker="o", markevery=[0], markersize=3.4 * zoom, markerfacecolor=INK, markeredgewidth=0,
        transform=inches, zorder=5, clip_on=False, gid="leader",
    )  # fmt: skip
    ax.add_artist(line)


def _candidates(label: Label, half: Array) -> tuple[Array, Array]:
    """Centres all round the anchor, and how much worse each is than the one asked for."""
    angles = np.arctan2(label.towards[1], label.towards[0]) + _TURNS
    ways = np.column_stack([np.cos(angles), np.sin(angles)])
    touching = ((half + label.gap) / np.maximum(np.abs(ways), 1e-9)).min(axis=1)
    reach = np.minimum(touching, np.abs(ways) @ half + label.gap) + _STEPS[:, None]
    cost = 0.5 * np.arange(len(_TURNS)) + 0.8 * _STEPS[:, None]
    centres = (label.anchor + reach[..., None] * ways).reshape(-1, 2)
    if not label.slide:
        return centres, cost.ravel()
    shares = np.array([1, -1, 2, -2, 3, -3]) / 3
    slid = (centres[:2, None] + np.outer(shares * label.slide, ways[6])).reshape(-1, 2)
    cost[:, 2:] += 12
    return np.vstack([centres, slid]), np.append(cost, np.add.outer([0, 0.5], 3 * np.abs(shares)))


def dotted(line: Array) -> tuple[Array, Array]:
    """Points about 3 apart along a line that is broken by rows of nan, and the row each follows."""
    steps = np.diff(line, axis=0)
    whole = np.isfinite(steps[:, 0])
    starts, steps = line[:-1][whole], steps[whole]
    counts = np.minimum(np.hypot(*steps.T) // 3 + 1, 300).astype(int)
    owner, nth = runs(0 * counts, counts)
    along = (nth + 0.5) / counts[owner]
    dots = starts[owner] + along[:, None] * steps[owner]
    some = slice(None, None, len(dots) // 20_000 + 1)
    return dots[some], np.flatnonzero(whole)[owner[some]]

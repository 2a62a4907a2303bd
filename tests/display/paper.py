"""The geometry of a finished picture, in points, as matplotlib will render it."""

from typing import NamedTuple

import numpy as np
from matplotlib import rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.path import Path

_PLAIN = str.maketrans({"−": "-", "×": "e"} | dict(zip("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789", strict=True)))


class Text(NamedTuple):
    words: str
    role: str
    corners: np.ndarray
    leader: np.ndarray | None  # from its tip to the text

    @property
    def number(self):
        return float(self.words.translate(_PLAIN).replace("e10", "e"))

    @property
    def outline(self):
        return Path(self.corners[[0, 1, 2, 3, 0]])


class Paper:
    def __init__(self, ax):
        ax.figure.set_dpi(72)
        self.ax, self.renderer = ax, FigureCanvasAgg(ax.figure).get_renderer()
        ax.apply_aspect()
        self.lines = []  # a gid, a width, and points
        for line in ax.lines:
            points = line.get_transform().transform(line.get_xydata())
            for part in np.split(points, np.flatnonzero(np.isnan(points[:, 0]))):
                part = part[~np.isnan(part[:, 0])]
                if len(part) > 1 and line.get_linestyle() != "None":
                    self.lines.append((line.get_gid(), line.get_linewidth(), part))
        for patch in ax.patches:
            path = patch.get_transform().transform_path(patch.get_path())
            for part in np.split(path.vertices, np.flatnonzero(path.codes == Path.MOVETO)[1:]):
                self.lines.append((patch.get_gid(), patch.get_linewidth(), part))
        self.texts = [self._measured(text) for text in ax.texts]
        self.values = [text for text in self.texts if text.role == "value"]

    def drawn(self, *gids):
        return [points for gid, _, points in self.lines if gid in gids]

    def striking(self, text):
        """The gids of the lines that run through a text, with their widths allowed for."""
        low, high = text.corners.min(axis=0) - 5, text.corners.max(axis=0) + 5
        return [
            gid
            for gid, width, points in self.lines
            if (points.min(axis=0) < high).all()
            and (points.max(axis=0) > low).all()
            and gap(text.corners, points) < width / 2
        ]

    def _measured(self, text):
        """The box is measured upright, and then turned as the text is."""
        angle = text.get_rotation()
        text.set_rotation(0)
        with rc_context({"text.hinting": "no_hinting"}):  # or small letters are rounded to pixels
            box = text.get_window_extent(self.renderer)
        text.set_rotation(angle)
        pivot = self.ax.transData.transform(text.xy) + text.xyann
        cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
        corners = pivot + (box.corners()[[0, 1, 3, 2]] - pivot) @ [[cos, sin], [-sin, cos]]
        leaders = [line for line in self.drawn("leader") if gap(corners, line[1:]) < 3.2]
        return Text(text.get_text(), text.get_gid(), corners, leaders[0] if leaders else None)


def distance(points, line):
    """From the nearest of some points to a line through other points."""
    starts, steps = line[:-1], np.diff(line, axis=0)
    offsets = np.reshape(points, (-1, 1, 2)) - starts
    shares = (offsets * steps).sum(axis=2) / np.maximum((steps**2).sum(axis=1), 1e-12)
    return np.linalg.norm(offsets - shares.clip(0, 1)[..., None] * steps, axis=2).min()


def gap(corners, line):
    """From a box to a line, or to one point. It is zero if they meet."""
    outline = corners[[0, 1, 2, 3, 0]]
    if Path(outline).contains_points(line).any():
        return 0
    if len(line) == 1:
        return distance(line, outline)
    if Path(outline).intersects_path(Path(line), filled=False):
        return 0
    return min(distance(line, outline), distance(corners, line))

"""A mesh of lines: along X or in a plane."""

import numpy as np
from matplotlib.axes import Axes

from femkit.display.draw.style import INK
from femkit.display.draw.vectors import broken
from femkit.mesh.mesh import Mesh

_RING = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": INK, "linewidth": 0.6}
CROWD = 500  # nodes, beyond which their dots would hide the lines


def draw_line_mesh(ax: Axes, mesh: Mesh, labelled: bool) -> None:
    given = mesh.points.reshape(len(mesh.points), -1)
    points = np.pad(given, ((0, 0), (0, 2 - given.shape[1])))
    (rows,) = mesh.cells.values()
    ax.plot(*broken(points[rows]).T, color=INK, linewidth=1.5)
    used = np.unique(rows)
    if len(used) <= CROWD:
        ax.plot(*points[used].T, "o", color=INK, markersize=3.5)
    if labelled:
        for node in used:
            ax.annotate(str(node), points[node], (-4, 5), textcoords="offset points", ha="right")
        # Between the first two nodes, since a line3 has a node at its centre.
        for number, (x, y) in enumerate(points[rows[:, :2]].mean(axis=1)):
            ax.text(x, y, str(number), ha="center", va="center", size="x-small", bbox=_RING)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()

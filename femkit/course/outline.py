"""The figure of an exercise that is about a shape, and not about a structure."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes


def outline(corners: dict[str, tuple[float, float]], axes: str = "xy") -> Axes:
    """A polygon on two axes, with a label at each corner."""
    points = np.array(list(corners.values()), dtype=float)
    _, ax = plt.subplots(figsize=(3.8, 2.5))
    ax.fill(*points.T, facecolor="#dbe9f6", edgecolor="black")
    ax.plot(*points.T, "o", color="black", markerfacecolor="white", zorder=4)
    size = np.ptp(points, axis=0).max()
    ends = points.max(axis=0) + 0.4 * size
    _axis(ax, f"${axes[0]}$", (ends[0], 0))
    _axis(ax, f"${axes[1]}$", (0, ends[1]))
    for label, point in zip(corners, points, strict=True):
        right, above = point[0] > 0, point[1] > points[:, 1].mean()  # clear of the y axis
        ax.annotate(
            label,
            tuple(point),
            (5 if right else -5, 5 if above else -5),
            textcoords="offset points",
            ha="left" if right else "right",
            va="bottom" if above else "top",
        )
    ax.update_datalim([ends + 0.05 * size])
    ax.autoscale_view()
    ax.set_aspect("equal")
    ax.set_axis_off()
    return ax


def _axis(ax: Axes, name: str, tip: Any) -> None:
    arrow = {"arrowstyle": "<-", "color": "0.45", "shrinkB": 0}
    ax.annotate(name, (0, 0), tip, arrowprops=arrow, color="0.3", ha="center", va="center")

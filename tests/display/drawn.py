"""Ways to read back what fk.draw has drawn."""

import numpy as np
from matplotlib.figure import Figure

import femkit as fk

E, A, I, L, P, q = fk.symbols("E A I L P q")


def drawn(*arguments, size=(6.4, 3.6), **options):
    return fk.draw(*arguments, ax=Figure(size).add_axes((0, 0, 1, 1)), **options)


def member(element, length=10):
    model = fk.Model({1: 0, 2: length})
    return model, model.add(element)


def lines(ax, gid):
    """Each line of one pen, in the model's coordinates."""
    found = []
    for points in (line.get_xydata() for line in ax.lines if line.get_gid() == gid):
        parts = np.split(points, np.flatnonzero(np.isnan(points[:, 0])) + 1)
        found += [part[:-1] for part in parts if len(part)]
    return found


def ink(ax, gid):
    """All the points of one pen's lines or, if it has none, of its shapes."""
    shapes = [patch.get_path().vertices for patch in ax.patches if patch.get_gid() == gid]
    return np.vstack([np.zeros((0, 2)), *(lines(ax, gid) or shapes)])


def texts(ax, gid):
    """Each label of one kind, with the point that it belongs to."""
    return {text.get_text(): text.xy for text in ax.texts if text.get_gid() == gid}

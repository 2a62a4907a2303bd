"""Geometry for the mesh tests, worked out independently of femkit."""

import numpy as np

PLANE_CELLS = ["tri3", "tri6", "quad4", "quad8", "quad9"]


def swept(points, edges):
    """½∮(x dy - y dx) along each edge; a parabola adds 4/3 of its triangle (Archimedes)."""

    def cross(p, q):
        return (p[:, 0] * q[:, 1] - p[:, 1] * q[:, 0]) / 2

    a, b = points[edges[:, 0]], points[edges[:, 1]]
    bulge = 4 / 3 * cross(points[edges[:, 2]] - a, b - a) if edges.shape[1] == 3 else 0
    return cross(a, b) + bulge


def areas(mesh, cells=None):
    """The area of each cell, negative where it is listed clockwise."""
    found = []
    for kind, rows in (cells or mesh.cells).items():
        n = 3 if kind.startswith("tri") else 4
        sides = [[i, (i + 1) % n, n + i][: 2 if rows.shape[1] == n else 3] for i in range(n)]
        found.append(sum(swept(mesh.points, rows[:, side]) for side in sides))
    return np.concatenate(found)


def places(mesh, nodes):
    return sorted(np.round(mesh.points[nodes], 9).tolist())


def shapes(mesh, rows):
    """Cells or edges by where their nodes are, whatever their numbers."""
    return sorted(places(mesh, row) for row in rows)

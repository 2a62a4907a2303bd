"""Vectors and lines on the paper. A way is a unit vector."""

from typing import Any

import numpy as np

from femkit.arithmetic.arrays import Array

RIGHT, UP, LEFT, DOWN = np.array([[1.0, 0], [0, 1], [-1, 0], [0, -1]])


def length(vectors: Array) -> Array:
    return np.hypot(vectors[..., 0], vectors[..., 1])


def unit(vectors: Array) -> Array:
    return vectors / np.maximum(length(vectors), 1e-300)[..., None]


def direction(vectors: Array) -> Array:
    """As `unit`, but in space."""
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def across(way: Array) -> Array:
    """Turned a quarter anticlockwise."""
    return way[..., ::-1] * (-1, 1)


def upper(way: Array) -> Array:
    """The side of a line that faces up or, if the line is vertical, left."""
    side = across(way)
    return side * np.where(side @ (-1e-3, 1) < 0, -1, 1)[..., None]


def ways(angles: Any) -> Array:
    return np.stack([np.cos(angles), np.sin(angles)], axis=-1)


def travelled(line: Array) -> Array:
    """The distance along a line to each of its points."""
    return np.r_[0, np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1))]


def interpolated(at: Any, known: Array, vectors: Array) -> Array:
    """As np.interp, for a vector at each known place."""
    return np.stack([np.interp(at, known, each) for each in vectors.T], axis=-1)


def chained(pieces: Array) -> list[Array]:
    """Straight pieces joined end to end where they meet, so that dashes can run on."""
    keys = [tuple(map(tuple, ends)) for ends in pieces.round(3).tolist()]
    meeting: dict[tuple, list[int]] = {}
    for piece, ends in enumerate(keys):
        for end in ends:
            meeting.setdefault(end, []).append(piece)
    left, lines = set(range(len(keys))), []
    for start in sorted(meeting, key=lambda end: len(meeting[end]) == 2):  # loose ends first
        while left.intersection(meeting[start]):
            line = [start]
            while onward := left.intersection(meeting[line[-1]]):
                left.remove(piece := min(onward))
                line.append(keys[piece][keys[piece][0] == line[-1]])
            lines.append(np.array(line))
    return lines


def broken(lines: Any) -> Array:
    """Lines as one list of points, with a row of nan after each. That is far quicker to draw."""
    lines = np.asarray(lines, dtype=float)
    gaps = np.full((*lines.shape[:-2], 1, 2), np.nan)
    return np.concatenate([lines, gaps], axis=-2).reshape(-1, 2)

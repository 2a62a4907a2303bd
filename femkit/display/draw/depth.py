"""Which triangle is nearest to the reader at each pixel: a depth buffer.

Painting the faces from back to front goes wrong where large and small ones meet.
"""

import numpy as np

from femkit.arithmetic.arrays import Array

_OVERLAP = 1e-6  # pixels, so that rounding leaves no gap between neighbours
_MOST_REPAIRS, _STRAY = 12, 1e-3  # the second is a share of the pixels, for those on an edge


def nearest(corners: Array, width: int, height: int) -> Array:
    """For each pixel a triangle's number, or -1. A corner is its pixel and its nearness."""
    depths = planes(corners, corners[..., 2])
    ordered = np.take_along_axis(corners, corners[..., 1:2].argsort(axis=1), axis=1)
    owners, y = runs(*_whole(ordered[:, 0, 1], ordered[:, 2, 1], height))
    low, middle, high = ordered[owners].swapaxes(0, 1)
    bent = np.where(y < middle[:, 1], _crossing(low, middle, y), _crossing(middle, high, y))
    left, right = np.sort([_crossing(low, high, y), bent], axis=0)
    rows, x = runs(*_whole(left, right, width))
    slope, rise, start = depths[owners].T
    depth, pixels = slope[rows] * x + (rise * y + start)[rows], (y * width)[rows] + x
    front, found = np.full(width * height, -np.inf), np.full(width * height, -1)
    np.maximum.at(front, pixels, depth)
    wins = depth == front[pixels]
    found[pixels[wins]] = owners[rows[wins]]
    return found.reshape(height, width)


def painting_order(corners: Array, width: int, height: int) -> Array | None:
    """The triangles from back to front, if some order shows what the depth buffer does."""
    wanted, ranks = nearest(corners, width, height), corners[..., 2].mean(axis=1)
    flat = corners.copy()
    for _ in range(_MOST_REPAIRS):
        ranks = ranks.argsort().argsort().astype(float)
        flat[..., 2] = ranks[:, None]
        painted = nearest(flat, width, height)
        wrong = painted != wanted
        if wrong.sum() <= _STRAY * (wanted >= 0).sum():
            return ranks.argsort()
        np.maximum.at(ranks, wanted[wrong], ranks[painted[wrong]] + 0.5)  # just over what hid it
    return None


def in_pixels(points: Array, box: Array, width: int, height: int) -> Array:
    """Of an image that fills a box. The middle of a pixel is at whole numbers."""
    points = points.copy()
    points[..., :2] = (points[..., :2] - box[0]) / np.ptp(box, axis=0) * (width, height) - 0.5
    return points


def planes(corners: Array, values: Array) -> Array:
    """For each triangle the a, b and c with which a x + b y + c has these values at its corners."""
    (x1, x2), (y1, y2) = (corners[:, 1:, :2] - corners[:, :1, :2]).T
    v1, v2 = (values[:, 1:] - values[:, :1]).T
    slopes = np.array([v1 * y2 - v2 * y1, v2 * x1 - v1 * x2]).T / (x1 * y2 - x2 * y1)[:, None]
    return np.column_stack([slopes, values[:, 0] - (slopes * corners[:, 0, :2]).sum(axis=1)])


def runs(starts: Array, counts: Array) -> tuple[Array, Array]:
    """Runs of consecutive integers in one array, and before that the run that each belongs to."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + (starts + counts - np.cumsum(counts))[owners]


def _whole(low: Array, high: Array, size: int) -> tuple[Array, Array]:
    """The first integer in each range and how many there are, of those from 0 to size - 1."""
    first, end = np.ceil([low - _OVERLAP, high + _OVERLAP]).clip(0, size).astype(int)
    return first, end - first


def _crossing(low: Array, high: Array, y: Array) -> Array:
    share = (y - low[:, 1]) / np.maximum(high[:, 1] - low[:, 1], _OVERLAP)
    return low[:, 0] + share.clip(0, 1) * (high[:, 0] - low[:, 0])

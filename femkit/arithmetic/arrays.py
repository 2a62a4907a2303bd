"""Arrays of either kind of number. Their first axis has one row for each element."""

from collections.abc import Callable
from typing import Any

import numpy as np

Array = np.ndarray
Matrix = Any  # a sparse array of floats, or a dense array of exact numbers
Sizes = Callable[[], Array]  # the size of the terms of each sum, which only floats ask for
Rows = Array | slice  # some elements of a batch
ALL = slice(None)
CHUNK = 2**21  # numbers in an array that is only needed for a moment


def transposed(matrices: Array) -> Array:
    return matrices.swapaxes(-1, -2)


def times(matrices: Array, vectors: Array) -> Array:
    return np.einsum("...ij,...j->...i", matrices, vectors)


def rows_of(array: Array, rows: Rows) -> Array:
    """Some rows of an array that has one row for each element, or one row for them all."""
    return array if len(array) == 1 else array[rows]


def places_in(order: Array) -> Array:
    """Where each of the numbers 0, 1, 2, … stands in this order of them."""
    places = np.empty(len(order), dtype=order.dtype)
    places[order] = np.arange(len(order))
    return places


def chunks(count: int, entries: int) -> list[slice]:
    """A few of `count` rows at a time, which have so many `entries` in all."""
    step = max(1, count * CHUNK // max(entries, 1))
    return [slice(first, first + step) for first in range(0, count, step)]


def gather(u: Array, dofs: Array) -> Array:
    """The values of some unknowns. One that does not exist has the number -1, and reads zero."""
    if not u.size:
        return np.zeros(dofs.shape, dtype=u.dtype)
    return np.where(dofs < 0, 0 * u[:1], u[dofs])


def matches(a: Array, b: Array) -> tuple[Array, Array]:
    """All pairs i, j with a[i] == b[j]."""
    order = np.argsort(a, kind="stable")
    first, last = np.searchsorted(a[order], b, "left"), np.searchsorted(a[order], b, "right")
    j = np.repeat(np.arange(len(b)), last - first)
    return order[np.arange(len(j)) + np.repeat(last - np.cumsum(last - first), last - first)], j

"""Rows of node numbers: which of them are the same, and which hang together."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from femkit.arithmetic.arrays import Array


def first_alike(rows: Array) -> Array:
    """For each row, the first one with the same nodes. Quicker than np.unique(axis=0)."""
    nodes = np.sort(rows, axis=1)
    in_order = np.lexsort(nodes.T)
    is_new = np.diff(nodes[in_order], axis=0, prepend=-1).any(axis=1)
    first = np.empty(len(rows), dtype=int)
    first[in_order] = in_order[is_new][np.cumsum(is_new) - 1]
    return first


def groups_of(pairs: Array, count: int) -> Array:
    """For each of `count` things a number, which is the same for those that the pairs link."""
    links = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(count, count))
    return connected_components(links, directed=False)[1]

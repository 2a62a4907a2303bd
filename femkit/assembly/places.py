"""Finding elements, edges and rod ends in the batches."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from femkit.arithmetic.arithmetic import Array
from femkit.assembly.batch import Batch
from femkit.errors import ModelError


def find_elements(batches: list[Batch], numbers: Array) -> Iterator[tuple[Batch, Array, Array]]:
    """Each batch that has some of these elements, their rows, and their places in the list."""
    for batch in batches:
        if np.array_equal(batch.numbers, numbers):
            every = np.arange(len(batch))
            yield batch, every, every
            continue
        rows = np.searchsorted(batch.numbers, numbers).clip(max=len(batch) - 1)
        places = np.flatnonzero(batch.numbers[rows] == numbers)
        if places.size:
            yield batch, rows[places], places


def find_edges(
    batches: list[Batch], edges: Array, field: str, outer: bool
) -> list[tuple[Batch, Array, Array, tuple[int, Array]]]:
    """As `find_elements`, and also which side it is and whether it is listed backwards."""
    found, owners = [], np.zeros(len(edges), dtype=int)
    for batch in batches:
        if batch.definition.kind != "plane" or field not in batch.definition.N:
            continue
        cell, size = batch.geometry.cell, len(batch.labels)
        near = np.flatnonzero(
            np.isin(batch.nodes[:, : cell.corners], edges[:, :2]).sum(axis=1) >= 2
        )
        for side, corners in enumerate(cell.sides):
            ends = batch.nodes[near][:, corners]
            hits, places = matches(np.sort(ends) @ (size, 1), np.sort(edges[:, :2]) @ (size, 1))
            if edges.shape[1] == 3:
                middle = batch.nodes[near[hits], cell.corners + side] if cell.order == 2 else -1
                hits, places = hits[edges[places, 2] == middle], places[edges[places, 2] == middle]
            new = np.unique(places, return_index=True)[1]
            new = new[owners[places[new]] == 0]
            np.add.at(owners, places, 1)
            hits, places = hits[new], places[new]
            if places.size:
                found.append((batch, near[hits], places, (side, ends[hits, 0] != edges[places, 0])))
    kind = "Conduction" if field == "T" else "PlaneStress or PlaneStrain"
    _refuse(
        batches,
        edges[owners == 0],
        f"is not a side of a {kind} element. "
        "An edge is two corners, then its mid-side node if it has one.",
    )
    if outer:
        _refuse(batches, edges[owners > 1], "lies between two elements, so it has no outside.")
    return found


def find_ends(batches: list[Batch], nodes: Array) -> Iterator[tuple[Batch, Array, Array, int]]:
    """As `find_elements`, for the rods that end at these nodes, and which end it is."""
    rods = [b for b in batches if b.definition.kind == "line" and "T" in b.definition.N]
    found = [(b, *matches(b.nodes[:, -end], nodes), end) for b in rods for end in (0, 1)]
    owners = np.bincount(
        np.concatenate([[], *(each[2] for each in found)]).astype(int), minlength=len(nodes)
    )
    for node in nodes[owners != 1][:1]:
        raise ModelError(
            f"Convection at node {batches[0].labels[node]!r} needs the end of exactly one "
            "Conduction rod there, to give it an area. For a plate, give a list of edges."
        )
    return (each for each in found if each[1].size)


def matches(a: Array, b: Array) -> tuple[Array, Array]:
    """All pairs i, j with a[i] == b[j]."""
    order = np.argsort(a, kind="stable")
    first, last = (np.searchsorted(a[order], b, side) for side in ("left", "right"))  # type: ignore
    j = np.repeat(np.arange(len(b)), last - first)
    return order[np.arange(len(j)) + np.repeat(last - np.cumsum(last - first), last - first)], j


def _refuse(batches: list[Batch], edges: Any, complaint: str) -> None:
    for edge in edges[:1]:
        raise ModelError(f"The edge {tuple(batches[0].labels[node] for node in edge)} {complaint}")

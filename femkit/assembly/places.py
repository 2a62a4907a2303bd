"""Finding elements, edges and the ends of rods in the batches."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from femkit.arithmetic.arrays import Array, matches
from femkit.assembly.batch import Batch
from femkit.cells.quadrature import WHOLE, Facet, Region
from femkit.errors import ModelError


class Found(NamedTuple):
    batch: Batch
    rows: Array
    places: Array  # of those rows, in the list that was looked for
    region: Region = WHOLE


def find_elements(batches: list[Batch], numbers: Array) -> Iterator[Found]:
    for batch in batches:
        if np.array_equal(batch.numbers, numbers):
            every = np.arange(len(batch))
            yield Found(batch, every, every)
            continue
        rows = np.searchsorted(batch.numbers, numbers).clip(max=len(batch) - 1)
        places = np.flatnonzero(batch.numbers[rows] == numbers)
        if places.size:
            yield Found(batch, rows[places], places)


def find_edges(batches: list[Batch], edges: Array, field: str, outer: bool) -> list[Found]:
    """For each edge, one element that has it as a side and that has this field."""
    found, owners = [], np.zeros(len(edges), dtype=int)
    for batch in batches:
        if batch.cell.dimension != 2 or field not in batch.definition.N:
            continue
        cell, size = batch.cell, len(batch.labels)
        corners = batch.nodes[:, : cell.corners]
        near = np.flatnonzero(np.isin(corners, edges[:, :2]).sum(axis=1) >= 2)
        for side, facet in enumerate(cell.facets):
            ends = batch.nodes[near][:, facet[:2]]
            hits, places = matches(np.sort(ends) @ (size, 1), np.sort(edges[:, :2]) @ (size, 1))
            if edges.shape[1] == 3:
                middle = batch.nodes[near[hits], facet[2]] if cell.order == 2 else -1
                hits, places = hits[edges[places, 2] == middle], places[edges[places, 2] == middle]
            new = np.unique(places, return_index=True)[1]
            new = new[owners[places[new]] == 0]
            np.add.at(owners, places, 1)
            hits, places = hits[new], places[new]
            if places.size:
                backwards = ends[hits, 0] != edges[places, 0]
                found.append(Found(batch, near[hits], places, Facet(side, backwards)))
    kind = "Conduction" if field == "T" else "PlaneStress, PlaneStrain or Axisymmetric"
    advice = "An edge is two corners, then its mid-side node if it has one."
    _refuse(batches, edges[owners == 0], f"is not a side of a {kind} element. {advice}")
    if outer:
        _refuse(batches, edges[owners > 1], "lies between two elements, so it has no outside.")
    return found


def find_ends(batches: list[Batch], nodes: Array) -> list[Found]:
    """For each node, the rod that conducts heat and ends there."""
    found, owners = [], np.zeros(len(nodes), dtype=int)
    for batch in batches:
        if batch.cell.dimension == 1 and "T" in batch.definition.N:
            for end, (node,) in enumerate(batch.cell.facets):
                rows, places = matches(batch.nodes[:, node], nodes)
                np.add.at(owners, places, 1)
                found.append(Found(batch, rows, places, Facet(end, np.zeros(len(rows), bool))))
    if (owners != 1).any():
        node = batches[0].labels[nodes[owners != 1][0]]
        raise ModelError(
            f"Convection at node {node!r} needs the end of exactly one Conduction rod there, to "
            "give it an area. For a plate, give a list of edges."
        )
    return [each for each in found if each.rows.size]


def _refuse(batches: list[Batch], edges: Array, complaint: str) -> None:
    if len(edges):
        labels = tuple(batches[0].labels[node] for node in edges[0])
        raise ModelError(f"The edge {labels} {complaint}")

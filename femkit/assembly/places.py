"""Finding elements, edges and the ends of rods in the batches."""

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


def find_elements(batches: list[Batch], numbers: Array) -> list[Found]:
    found = []
    for batch in batches:
        rows = places = np.arange(len(batch))
        if not np.array_equal(batch.numbers, numbers):
            rows = np.searchsorted(batch.numbers, numbers).clip(max=len(batch) - 1)
            places = np.flatnonzero(batch.numbers[rows] == numbers)
            rows = rows[places]
        if places.size:
            found.append(Found(batch, rows, places))
    return found


def find_edges(batches: list[Batch], edges: Array, field: str, outer: bool) -> list[Found]:
    """For each edge, one element that has it as a side and that has this field."""
    found, owners = _find_facets(batches, edges, field, dimension=2)
    kind = "Conduction" if field == "T" else "PlaneStress, PlaneStrain or Axisymmetric"
    advice = "An edge is two corners, then its mid-side node if it has one."
    _refuse(batches, edges[owners == 0], f"is not a side of a {kind} element. {advice}")
    if outer:
        _refuse(batches, edges[owners > 1], "lies between two elements, so it has no outside.")
    return found


def find_ends(batches: list[Batch], nodes: Array) -> list[Found]:
    """For each node, the rod that conducts heat and ends there."""
    found, owners = _find_facets(batches, nodes[:, None], "T", dimension=1)
    if (owners != 1).any():
        node = batches[0].labels[nodes[owners != 1][0]]
        raise ModelError(
            f"Convection at node {node!r} needs the end of exactly one Conduction rod there, to "
            "give it an area. For a plate, give a list of edges."
        )
    return found


def _find_facets(
    batches: list[Batch], facets: Array, field: str, dimension: int
) -> tuple[list[Found], Array]:
    """The first element that has each facet, and how many have it."""
    found, owners = [], np.zeros(len(facets), dtype=int)
    digits = len(batches[0].labels) ** np.arange(dimension)  # make one number of some corners
    wanted = np.sort(facets[:, :dimension]) @ digits
    for batch in batches:
        if batch.cell.dimension != dimension or field not in batch.definition.N:
            continue
        near = np.flatnonzero(np.isin(batch.nodes, facets).sum(axis=1) >= dimension)
        for number, own in enumerate(batch.cell.facets):
            nodes = batch.nodes[near][:, own]
            hits, places = matches(np.sort(nodes[:, :dimension]) @ digits, wanted)
            if facets.shape[1] > dimension:  # a mid-side node is given, and must agree too
                agrees = (facets[places, -1] == nodes[hits, -1]) & (len(own) > dimension)
                hits, places = hits[agrees], places[agrees]
            new = np.unique(places, return_index=True)[1]
            new = new[owners[places[new]] == 0]
            np.add.at(owners, places, 1)
            hits, places = hits[new], places[new]
            if places.size:
                backwards = nodes[hits, 0] != facets[places, 0]
                found.append(Found(batch, near[hits], places, Facet(number, backwards)))
    return found, owners


def _refuse(batches: list[Batch], edges: Array, complaint: str) -> None:
    if len(edges):
        labels = tuple(batches[0].labels[node] for node in edges[0])
        raise ModelError(f"The edge {labels} {complaint}")

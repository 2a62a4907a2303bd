"""Finding elements, faces, edges and the ends of rods in the batches."""

from typing import NamedTuple

import numpy as np

from femkit.arithmetic.arrays import Array, matches
from femkit.assembly.batch import Batch
from femkit.cells.connections import first_alike
from femkit.cells.quadrature import WHOLE, Facet, Region
from femkit.errors import ModelError

EDGE = "An edge is two corners, then its mid-side node if it has one."
FACE = "A face is three or four corners, then its mid-side nodes if it has any."
_INNER = "lies between two elements, so it has no outside."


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
    kinds = {"T": "Conduction", "uz": "Plate"}
    kind = kinds.get(field, "PlaneStress, PlaneStrain or Axisymmetric")
    solid = any(batch.cell.dimension == 3 for batch in batches)
    advice = "The faces of a solid take model.face_load." if solid else EDGE
    _refuse(batches, "edge", edges[owners == 0], f"is not a side of a {kind} element. {advice}")
    if outer:
        _refuse(batches, "edge", edges[owners > 1], _INNER)
    return found


def find_faces(batches: list[Batch], faces: Array, field: str, outer: bool) -> list[Found]:
    """The same for the faces of solids."""
    found, owners = _find_facets(batches, faces, field, dimension=3)
    kind = "Conduction" if field == "T" else "Solid"
    flat = all(batch.cell.dimension < 3 for batch in batches)
    advice = "A plate takes model.area_load." if flat else FACE
    _refuse(batches, "face", faces[owners == 0], f"belongs to no {kind} element. {advice}")
    if outer:
        _refuse(batches, "face", faces[owners > 1], _INNER)
    return found


def find_ends(batches: list[Batch], nodes: Array) -> list[Found]:
    """For each node, the rod that conducts heat and ends there."""
    found, owners = _find_facets(batches, nodes[:, None], "T", dimension=1)
    if (owners != 1).any():
        node = batches[0].labels[nodes[owners != 1][0]]
        raise ModelError(
            f"Convection at node {node!r} needs the end of exactly one Conduction rod there, to "
            "give it an area. In a plane give a list of edges, and in a solid a list of faces."
        )
    return found


def _find_facets(
    batches: list[Batch], facets: Array, field: str, dimension: int
) -> tuple[list[Found], Array]:
    """The first element that has each facet, and how many have it."""
    found, owners, width = [], np.zeros(len(facets), dtype=int), facets.shape[1]
    for batch in batches:
        if batch.cell.dimension != dimension or field not in batch.definition.N:
            continue
        corners = batch.cell.facet.corners
        if width not in (corners, len(batch.cell.facet.nodes)):
            continue
        near = np.flatnonzero(np.isin(batch.nodes, facets).sum(axis=1) >= width)
        for number, own in enumerate(batch.cell.facets):
            nodes = batch.nodes[near][:, own[:width]]
            hits, places = _same_facets(nodes, facets, corners)
            new = np.unique(places, return_index=True)[1]
            new = new[owners[places[new]] == 0]
            np.add.at(owners, places, 1)
            hits, places = hits[new], places[new]
            if places.size:
                backwards = nodes[hits, 0] != facets[places, 0]
                found.append(Found(batch, near[hits], places, Facet(number, backwards)))
    return found, owners


def _same_facets(ours: Array, theirs: Array, corners: int) -> tuple[Array, Array]:
    """All pairs of rows with the same corners and the same mid-side nodes, in any order."""
    rows = np.vstack([ours, theirs])
    keys = first_alike(rows) * len(rows) + first_alike(rows[:, :corners])
    return matches(keys[: len(ours)], keys[len(ours) :])


def _refuse(batches: list[Batch], what: str, facets: Array, complaint: str) -> None:
    if len(facets):
        labels = tuple(batches[0].labels[node] for node in facets[0])
        raise ModelError(f"The {what} {labels} {complaint}")

"""Parts that touch but are not joined. They are drawn as one, and solved as two."""

import itertools
from collections.abc import Iterator

import numpy as np

from femkit.analysis.numbers import example_points
from femkit.arithmetic.arrays import Array
from femkit.assembly.batch import Batch
from femkit.assembly.structure import Structure
from femkit.cells.connections import groups_of
from femkit.cells.touching import distance, touching
from femkit.errors import listed
from femkit.names import vector_of
from femkit.symbolic.values import symbols_in

_GAP = 1e-3  # of an element's length, so that 3.333 meets 10/3
_MOST = 4  # places that a message names


def loose_contacts(structure: Structure) -> str:
    """A message that names them, or nothing."""
    found: dict[frozenset, str] = {}
    for nodes, words in _contacts(structure):
        found.setdefault(nodes, words)
        if len(found) > _MOST:
            break
    if not found:
        return ""
    places = [*list(found.values())[:_MOST], *(["so on"] if len(found) > _MOST else [])]
    if any(batch.cell.dimension > 1 for batch in structure.batches):
        remedy = "Give them the same nodes where they meet: mesh.merge() makes coincident ones one."
    else:
        remedy = "Divide a member where another meets it, and give both the same node there."
    return (
        f"Some parts touch but are not joined: {listed(places)}. Elements are joined only at the "
        f"nodes that they share. {remedy}"
    )


def _contacts(structure: Structure) -> Iterator[tuple[frozenset, str]]:
    batches, labels = structure.batches, structure.numbering.labels
    if not any(batch.cell.dimension for batch in batches):
        return
    if structure.points.shape[1] == 1 and _is_one_piece(structure):
        return  # members side by side on a line have nowhere else to be
    points = example_points(structure)
    if points is None:
        return
    sides, owners = _open_sides(batches)
    # The coordinates of a spring between two nodes mean nothing, but a lone node's do.
    nodes = [batch.nodes for batch in batches if len(batch.cell.nodes) == 1]
    candidates = np.unique(np.concatenate([each.ravel() for each in (sides, *nodes)]))
    symbolic = symbols_in(structure.problem.nodes.points)  # example values come near only by chance
    gap, edges = 1e-9 if symbolic else _GAP, _edges_at(batches, candidates)
    touchers, rows = touching(points, candidates, sides, gap, edges)
    foreign = touchers != sides[rows, 2]
    touchers, rows = touchers[foreign], rows[foreign]
    if not touchers.size:
        return
    linked, piece = _groups(structure, _links(structure)), _pieces(structure)
    for node, row in sorted(zip(touchers.tolist(), rows.tolist(), strict=True)):
        side = sides[row]
        if linked[node] in linked[side] or not _share_a_motion(structure, node, side[0]):
            continue
        batch, element = batches[owners[row, 0]], owners[row, 1]
        members = batch.cell.dimension == 1 and piece[node] == piece[side[0]]
        if members and _runs_beside(points, sides, node, side):
            continue
        gaps = np.linalg.norm(points[side] - points[node], axis=1)
        if gaps.min() <= _GAP * gaps.max():
            pair = sorted([node, int(side[gaps.argmin()])])
            if not _is_fully_held(structure, pair):
                first, second = (labels[each] for each in pair)
                yield frozenset(pair), f"nodes {first!r} and {second!r} are at the same place"
        elif _is_surely_between(structure, node, side):
            yield frozenset([node]), f"node {labels[node]!r} lies on {batch.name(element)}"


def _open_sides(batches: list[Batch]) -> tuple[Array, Array]:
    """The members and the edges that something can touch, each with its batch and its row there."""
    # A member or a spring may meet a mesh anywhere, and another mesh only at its boundary.
    inner_too = len({batch.cell.dimension for batch in batches}) > 1
    sides, owners = [], []
    for number, batch in enumerate(batches):
        cell, nodes = batch.cell, batch.nodes
        if not cell.dimension:
            continue
        facets = cell.facets if cell.dimension > 1 else cell.edges
        corners = nodes[:, [facet[: max(2, cell.facet.corners)] for facet in facets]]
        is_open = _occurs_once(corners) if cell.dimension > 1 and not inner_too else True
        is_open = np.broadcast_to(is_open, corners.shape[:2])
        for facet, rows in zip(facets, map(np.flatnonzero, is_open.T), strict=True):
            for edge in (edge for edge in cell.edges if set(edge) <= set(facet)):
                sides.append(nodes[rows][:, [*edge, edge[0]][:3]])
                owners.append(np.column_stack([np.full(len(rows), number), rows]))
    return np.vstack(sides), np.vstack(owners)


def _edges_at(batches: list[Batch], nodes: Array) -> Array:
    """Each pair of nodes within the elements at these nodes."""
    pairs = []
    for batch in (batch for batch in batches if batch.cell.dimension):
        rows = batch.nodes[np.isin(batch.nodes, nodes).any(axis=1)]
        pairs += [rows[:, pair] for pair in itertools.combinations(range(rows.shape[1]), 2)]
    return np.vstack(pairs)


def _occurs_once(corners: Array) -> Array:
    """Which facets belong to one element only. The last axis holds the corners of a facet."""
    # A sum of random codes for its corners names a facet, and sorts sooner than the rows would.
    codes = np.random.default_rng(0).integers(2**61, size=corners.max() + 1)
    keys = np.sum(codes[np.moveaxis(corners, -1, 0)], axis=0)
    ordered = np.sort(keys, axis=None)
    differs = np.r_[True, ordered[1:] != ordered[:-1], True]
    single = np.append(ordered[differs[:-1] & differs[1:]], np.iinfo(keys.dtype).max)
    return single[single.searchsorted(keys)] == keys


def _links(structure: Structure) -> list[Array]:
    """The nodes that springs and constraints join, in rows."""
    springs = [batch.nodes for batch in structure.batches if not batch.cell.dimension]
    count = len(structure.numbering.names)
    slots = [list(r.terms) for r in structure.supports.relations if r.origin.kind != "member"]
    pairs = [(each[0] // count, other // count) for each in slots for other in each[1:]]
    return [*springs, np.array(pairs, dtype=int).reshape(-1, 2)]


def _pieces(structure: Structure) -> Array:
    return _groups(structure, [*(batch.nodes for batch in structure.batches), *_links(structure)])


def _is_one_piece(structure: Structure) -> bool:
    nodes, *others = (batch.nodes for batch in structure.batches)
    if not others and (nodes[1:, 0] == nodes[:-1, -1]).all():  # a chain needs no search
        return True
    pieces = _pieces(structure)[np.concatenate([each[:, 0] for each in (nodes, *others)])]
    return bool((pieces == pieces[0]).all())


def _groups(structure: Structure, joined: list[Array]) -> Array:
    """A number for each node, which is the same for all that these rows of nodes connect."""
    firsts = np.concatenate([rows[:, 0].repeat(rows.shape[1]) for rows in joined])
    others = np.concatenate([rows.ravel() for rows in joined])
    return groups_of(np.array([firsts, others]).T, len(structure.points))


def _share_a_motion(structure: Structure, first: int, second: int) -> bool:
    """A rod that conducts heat and one that carries force have nothing to join."""
    numbering = structure.numbering
    kinds = [
        {vector_of(n) for n in numbering.names if numbering.stiffened[numbering.slot(node, n)]}
        for node in (first, second)
    ]
    return not kinds[0] or bool(kinds[0] & kinds[1])


def _runs_beside(points: Array, sides: Array, node: int, side: Array) -> bool:
    """Whether a member from this node lies along the side, as a tie does along a beam."""
    neighbours = np.setdiff1d(sides[(sides == node).any(axis=1)], node)
    ways = points[neighbours] - points[node]
    step = 0.1 * np.linalg.norm(points[side[1]] - points[side[0]])
    ahead = points[node] + step * ways / np.linalg.norm(ways, axis=1, keepdims=True)
    return bool((distance(ahead, points[side][None]) < 0.02 * step).any())


def _is_fully_held(structure: Structure, nodes: list[int]) -> bool:
    numbering = structure.numbering
    slots = np.concatenate([numbering.slot(np.array(nodes), name) for name in numbering.names])
    return bool(structure.supports.held[slots[numbering.stiffened[slots]]].all())


def _is_surely_between(structure: Structure, node: int, side: Array) -> bool:
    """Example values may put a node at a on a member from 0 to L, where the symbols do not."""
    point, start, end = structure.points[[node, side[0], side[1]]]
    product = np.array([(start - point) @ (end - point)])
    return bool(structure.arithmetic.surely_negative(product)[0])

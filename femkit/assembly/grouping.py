"""Sorting a problem's elements into groups that can be worked out together. This is for speed."""

import itertools
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np

from femkit.arithmetic.arrays import ALL, Array
from femkit.assembly.profile import Repeated, form
from femkit.cells.cell import CELLS
from femkit.elements.definition import Definition, definition_of, variant
from femkit.elements.element import Element, is_one, pick, record_of, values_of
from femkit.problem.problem import Part, Problem, joined


class Group(NamedTuple):
    definition: Definition
    nodes: Array  # a row for each element
    numbers: Array  # of the elements, in the problem
    properties: dict[str, list[Repeated]]


class _Piece(NamedTuple):
    """The elements of a block that have one shape, or single ones that differ only in nodes."""

    element: Element
    shape: str
    nodes: Any  # a row for each
    rows: slice  # within the block
    numbers: range


def groups(problem: Problem) -> list[Group]:
    """A group has one definition, and each of its properties varies in one way."""
    found: dict[tuple[str, Hashable], list[_Piece]] = {}
    kinds: dict[Hashable, Hashable] = {}  # thousands of members often share a few sections
    for piece in _pieces(problem):
        element, section = piece.element, record_of(piece.element).section
        if section not in kinds:
            kinds[section] = variant(element), *map(form, values_of(element).values())
        found.setdefault((piece.shape, kinds[section]), []).append(piece)
    return [_group(pieces, problem.nodes.dimension) for pieces in found.values()]


def _pieces(problem: Problem) -> Iterator[_Piece]:
    def likeness(part: Part) -> Hashable:
        element, cells, numbers = part
        return (record_of(element).section, cells[0][0]) if is_one(element) else numbers

    for _, alike in itertools.groupby(problem.parts, likeness):
        parts = list(alike)
        element, cells, numbers = parts[0]
        if is_one(element):
            nodes = [part.cells[0][1] for part in parts]
            numbers = range(numbers.start, numbers.start + len(parts))
            yield _Piece(element, cells[0][0], nodes, ALL, numbers)
            continue
        start = 0
        for shape, nodes in cells:
            rows = slice(start, start + len(nodes))
            yield _Piece(element, shape, nodes, rows, numbers[rows])
            start = rows.stop


def _group(pieces: list[_Piece], dimension: int) -> Group:
    first = pieces[0]
    definition = definition_of(first.element, CELLS[first.shape], dimension)
    if all(piece.rows is ALL for piece in pieces):
        nodes = np.array([row for piece in pieces for row in piece.nodes])
    else:
        nodes = np.vstack([piece.nodes for piece in pieces]) if pieces[1:] else first.nodes
    properties = {
        name: [(pick(getattr(p.element, name), p.rows), len(p.numbers)) for p in pieces]
        for name in definition.symbols
    }
    return Group(definition, nodes, joined([piece.numbers for piece in pieces]), properties)

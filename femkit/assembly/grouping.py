"""Sorting a problem's elements into groups that can be worked out together. This is for speed."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from femkit.arithmetic.arrays import ALL, Array
from femkit.assembly.profile import Repeated, form
from femkit.cells.cell import CELLS
from femkit.elements.definition import Definition, definition_of, variant
from femkit.elements.element import Element, pick, record_of, values_of
from femkit.problem.problem import Problem, joined


class Group(NamedTuple):
    definition: Definition
    nodes: Array  # a row for each element
    numbers: Array  # of the elements, in the problem
    properties: dict[str, list[Repeated]]


@dataclass(slots=True)
class _Piece:
    """One element, or those of a block that have one shape."""

    element: Element
    nodes: Any
    rows: slice  # within the block
    numbers: range


def groups(problem: Problem) -> list[Group]:
    """A group has one definition, and each of its properties varies in one way."""
    found: dict[tuple[str, Hashable], list[_Piece]] = {}
    by_section: dict[Hashable, list[_Piece]] = {}  # thousands of members often share a few sections
    for element, cells, numbers in problem.parts:
        start = 0
        for shape, nodes in cells:
            pieces = by_section.get(section := (record_of(element).section, shape))
            if pieces is None:
                alike = variant(element), *map(form, values_of(element).values())
                pieces = by_section[section] = found.setdefault((shape, alike), [])
            if type(nodes) is tuple:
                pieces.append(_Piece(element, nodes, ALL, numbers))
            else:
                rows = slice(start, start + len(nodes))
                pieces.append(_Piece(element, nodes, rows, numbers[rows]))
                start = rows.stop
    return [_group(shape, pieces, problem.nodes.dimension) for (shape, _), pieces in found.items()]


def _group(shape: str, pieces: list[_Piece], dimension: int) -> Group:
    first = pieces[0]
    definition = definition_of(first.element, CELLS[shape], dimension)
    if all(piece.rows is ALL for piece in pieces):
        nodes = np.array([piece.nodes for piece in pieces])
    else:
        nodes = np.vstack([piece.nodes for piece in pieces]) if pieces[1:] else first.nodes
    numbers = joined([piece.numbers for piece in pieces])
    if first.rows is ALL and len({record_of(piece.element).section for piece in pieces}) == 1:
        # Their values are all the same.
        pieces = [_Piece(first.element, nodes, ALL, range(len(nodes)))]
    properties = {
        name: [(pick(getattr(p.element, name), p.rows), len(p.numbers)) for p in pieces]
        for name in definition.symbols
    }
    return Group(definition, nodes, numbers, properties)

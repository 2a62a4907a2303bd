"""Collecting the nodes, elements and actions of a model, and checking each as it comes."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from femkit.elements.element import Element
from femkit.errors import ModelError, choose, warn
from femkit.names import xi
from femkit.problem.actions import SUPPORTS, Action
from femkit.problem.nodes import Nodes
from femkit.problem.problem import Part, Problem, numbers_of
from femkit.symbolic.values import PLAIN, Linear, checked


class Builder:
    def __init__(self, nodes: Any):
        self._nodes = Nodes(nodes)
        self._parts: list[Part] = []
        self._actions: list[Action] = []
        self._index: dict[Any, range] = {}
        self._seen: set[Any] = set()

    def add(self, element: Any) -> Any:
        """Add an element, a block or a list of them, and return it.

        >>> import femkit as fk
        >>> model = fk.Model([0, 1, 2])
        >>> rod = model.add(fk.Bar([(0, 1), (1, 2)], E=200, A=[2, 1]))
        >>> rod, rod[1], rod[1].A
        (Bar block of 2, Bar (1, 2), 1.0)
        """
        if isinstance(element, Element):
            self._add(element, self._cells(element))
        else:  # all are checked before any is added
            elements = element if isinstance(element, list | tuple) else [element]
            for each, cells in [(each, self._cells(each)) for each in elements]:
                self._add(each, cells)
        return element

    def _add(self, element: Element, cells: list[tuple[str, Any]]) -> None:
        self._note(element._fingerprint(), element)
        start = self._parts[-1].numbers.stop if self._parts else 0
        numbers = range(start, start + len(element))
        self._parts.append(Part(element, cells, numbers))
        self._index.setdefault(element._key, numbers)

    def _problem(self) -> Problem:
        return Problem(self._nodes, tuple(self._parts), tuple(self._actions), dict(self._index))

    def _cells(self, element: Any) -> list[tuple[str, Any]]:
        if not isinstance(element, Element):
            raise ModelError(
                f"model.add takes elements, such as fk.Bar((1, 2), E, A), not {element!r}."
            )
        try:
            if type(element.nodes) is tuple:
                return [(element._cells[0][0], tuple(map(self._nodes.number, element.nodes)))]
            return [(shape, self._nodes.numbers(nodes)) for shape, nodes in element._cells]
        except ModelError as error:
            raise ModelError(f"{element}: {error}") from None

    def _act(self, action: Action, what: str) -> None:
        if not isinstance(action, SUPPORTS):
            self._note(action.fingerprint(), f"This {what}")
        self._actions.append(action)

    def _note(self, fingerprint: Any, what: Any) -> None:
        before = len(self._seen)
        self._seen.add(fingerprint)
        if len(self._seen) == before:
            warn(
                f"{what} is already in the model, and now counts again. "
                "If you ran a cell twice, run again from where the model is made."
            )

    def _elements(self, elements: Any) -> range | np.ndarray:
        return numbers_of(elements, self._index)

    def _edges(self, edges: Any) -> np.ndarray:
        numbers = np.atleast_2d(self._nodes.numbers(edges))
        if numbers.ndim != 2 or numbers.shape[1] not in (2, 3):
            raise ModelError("An edge is two corners, then its mid-side node if it has one.")
        return numbers


def components(
    given: Mapping[str, Any], valid: Mapping[str, str], count: int, what: str
) -> dict[str, Any]:
    """The checked values of a call, by the field that each acts on. `count` places share them."""
    if not given:
        raise ModelError(f"{what} needs one or more of {', '.join(valid)}.")
    values = {}
    for name, value in given.items():
        if name in valid and type(value) in PLAIN and math.isfinite(value):
            values[valid[name]] = value
            continue
        field = valid[choose(name, valid, f"an argument of {what}")]
        values[field] = value = checked(value, f"{name} of {what}")
        for end in (value.start, value.end) if isinstance(value, Linear) else (value,):
            if isinstance(end, np.ndarray) and len(end) != count:
                raise ModelError(
                    f"{name} of {what} has {len(end)} values, but needs one or {count}."
                )
    return values


def at_points(values: dict[str, Any], what: str) -> dict[str, Any]:
    for value in values.values():
        if isinstance(value, Linear) or xi in getattr(value, "free_symbols", ()):
            raise ModelError(f"{what} acts at a point, so it cannot vary along an element.")
    return values

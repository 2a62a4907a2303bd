"""All that a model holds, frozen."""

import dataclasses
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
import sympy as sp

from femkit.elements.arguments import Cells
from femkit.elements.element import Element, record_of, values_of, with_values
from femkit.errors import ModelError, suggestion
from femkit.names import POSITIONS
from femkit.problem.actions import Action, in_one_form
from femkit.problem.nodes import Nodes
from femkit.symbolic.values import PLAIN, has_infinity, scalar, symbols_in

Kind = TypeVar("Kind", bound=Action)


class Part(NamedTuple):
    """An element or a block in a model. All elements are numbered in the order they came."""

    element: Element
    cells: Cells  # each shape, with its nodes' numbers
    numbers: range


@dataclass(frozen=True, eq=False)
class Problem:
    nodes: Nodes
    parts: tuple[Part, ...]
    actions: tuple[Action, ...]
    index: Mapping[Any, range]  # the numbers of each part, by its element's key

    def of_kind(self, kind: type[Kind]) -> list[Kind]:
        return list(self._by_kind.get(kind, ()))

    def symbols(self) -> frozenset[sp.Symbol]:
        return self._symbols

    @cached_property
    def _by_kind(self) -> dict[type, list[Any]]:
        found = defaultdict(list)
        for action in self.actions:
            found[type(action)].append(action)
        return found

    @cached_property
    def _symbols(self) -> frozenset[sp.Symbol]:
        sections = {record_of(part.element).section: part.element for part in self.parts}
        values = [self.nodes.points]
        for element in sections.values():
            values += values_of(element).values()
        for action in self.actions:
            values += [*action.values.values(), *action.span]
        return frozenset().union(*(symbols_in(each) for each in values if type(each) not in PLAIN))

    def subs(self, values: Any) -> "Problem":
        named = self._by_name(values)
        parts = tuple(Part(with_values(p.element, named), p.cells, p.numbers) for p in self.parts)
        actions = tuple(action.subs(named) for action in self.actions)
        return Problem(self.nodes.subs(named), parts, actions, self.index)

    def with_amounts(self, change: Callable[[Any], Any]) -> "Problem":
        """The same structure, with each load and each prescribed value changed."""
        actions = tuple(action.with_amounts(change) for action in self.actions)
        return dataclasses.replace(self, actions=actions)

    def _by_name(self, values: Any) -> dict[str, Any]:
        if not isinstance(values, Mapping):
            raise ModelError(f"subs takes a dict, such as {{L: 2}}, not {values!r}.")
        names = {symbol.name for symbol in self.symbols()}
        for key in values:
            if not isinstance(key, sp.Symbol | str) or str(key) in POSITIONS:
                raise ModelError(f"subs puts in values for the model's symbols, and {key} is none.")
            # A misspelt symbol cannot be made by accident, but a misspelt string can.
            if isinstance(key, str) and key not in names:
                raise ModelError(f"The model has no symbol {key!r}.{suggestion(key, names)}")
        return {str(key): self._value_for(str(key), value) for key, value in values.items()}

    def _value_for(self, name: str, value: Any) -> Any:
        """An area may become infinite, which its element checks. Nothing else may."""
        if np.isscalar(value) or value is sp.oo:
            elsewhere = dataclasses.replace(self, parts=())
            if has_infinity(value) and name not in map(str, elsewhere.symbols()):
                return sp.oo
        return scalar(value, f"The value for {name}")


def numbers_of(elements: Any, index: Mapping[Any, range]) -> range | np.ndarray:
    """The numbers of an element, of a block or a part of one, or of a list of these."""
    if isinstance(elements, list | tuple) and elements and isinstance(elements[0], Element):
        return in_one_form(joined([numbers_of(each, index) for each in elements]))
    if not isinstance(elements, Element):
        raise ModelError(f"{elements!r} is not an element. Give what model.add returned.")
    record = record_of(elements)
    if (numbers := index.get(record.key)) is not None:
        return numbers
    if record.rows is not None and record.origin in index:
        return in_one_form(index[record.origin].start + record.rows)
    raise ModelError(f"{elements} is not in this model. Give what model.add returned.")


def joined(numbers: list[Any]) -> np.ndarray:
    if set(map(len, numbers)) == {1}:  # far quicker, for thousands of single elements
        return np.array([each[0] for each in numbers])
    return np.concatenate([as_array(each) for each in numbers])


def as_array(numbers: range | np.ndarray) -> np.ndarray:
    return np.arange(numbers.start, numbers.stop) if isinstance(numbers, range) else numbers

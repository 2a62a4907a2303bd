"""Supports and loads. Nodes and elements are given by their numbers in the problem."""

import dataclasses
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from femkit.symbolic.values import fingerprint, mapped, substituted


@dataclass(frozen=True, eq=False, kw_only=True)
class Action:
    values: dict[Any, Any]  # every value that may hold a symbol is in here, or in `span`
    span: tuple[Any, ...] = ()

    def subs(self, values: dict[str, Any]) -> Self:
        return dataclasses.replace(
            self,
            values={key: substituted(value, values) for key, value in self.values.items()},
            span=tuple(substituted(each, values) for each in self.span),
        )

    @property
    def amounts(self) -> dict[Any, Any]:
        """The loads and the prescribed values among `values`: all that a load factor scales."""
        return self.values

    def with_amounts(self, change: Callable[[Any], Any]) -> Self:
        changed = {key: mapped(change, value) for key, value in self.amounts.items()}
        return dataclasses.replace(self, values=self.values | changed)

    def fingerprint(self) -> tuple[Hashable, Hashable]:
        """What acts where, and with which values. Both are the same if an action is repeated."""
        fields: tuple[str, ...] = self.__match_args__  # those that the subclass adds
        where = [getattr(self, name) for name in fields]
        if np.ndarray in map(type, where):
            where = [fingerprint(self._in_order(each)) for each in where]
        values = frozenset([(name, fingerprint(value)) for name, value in self.values.items()])
        span = self.span and tuple(map(fingerprint, self.span))
        return (type(self), frozenset(self.values), *where), (values, span)

    def _in_order(self, places: Any) -> Any:
        """The order of nodes, edges, faces or elements matters only if each has its own value."""
        if not isinstance(places, np.ndarray) or len(places) < 2:
            return places
        if any(isinstance(each, np.ndarray) for each in [*self.values.values(), *self.span]):
            return places
        return in_one_form(places[np.lexsort(np.atleast_2d(places.T))])


def in_one_form(numbers: np.ndarray) -> range | np.ndarray:
    """Consecutive numbers are always a range, so that a load that is given twice is noticed."""
    consecutive = numbers.ndim == 1 and (np.diff(numbers) == 1).all()
    return range(numbers[0], numbers[-1] + 1) if consecutive else numbers


@dataclass(frozen=True, eq=False)
class Hold(Action):
    """`values` maps unknowns to prescribed values. If it is empty, all are held at zero."""

    nodes: np.ndarray


@dataclass(frozen=True, eq=False)
class Roller(Action):
    """`values` maps translations to the components of the direction in which a node may move."""

    nodes: np.ndarray

    @property
    def amounts(self) -> dict[Any, Any]:
        return {}


@dataclass(frozen=True, eq=False)
class Relation(Action):
    """`values` maps (node, unknown) to coefficients, and None to the right side."""

    @property
    def amounts(self) -> dict[Any, Any]:
        return {None: self.values[None]}


@dataclass(frozen=True, eq=False)
class Rigid(Action):
    """These nodes move as one body. It has no `values`."""

    nodes: np.ndarray


@dataclass(frozen=True, eq=False)
class NodalLoad(Action):
    """`values` maps unknowns to the loads on them."""

    nodes: np.ndarray


@dataclass(frozen=True, eq=False)
class ElementLoad(Action):
    """`values` maps fields to intensities. `span` is empty, (at,) or (start, end)."""

    elements: range | np.ndarray
    per: str  # "point", "length", "projection", "area" or "volume"
    local: bool = False


@dataclass(frozen=True, eq=False)
class Gravity(Action):
    """`values` maps translations to accelerations."""


@dataclass(frozen=True, eq=False)
class Heating(Action):
    """`values` holds some of "dT", "gradient" and "gradient_z"."""

    elements: range | np.ndarray
    nodal: bool = False  # whether dT has a value for each node of the model


@dataclass(frozen=True, eq=False)
class EdgeLoad(Action):
    """`values` maps fields, or "normal", to intensities for each unit of area."""

    edges: np.ndarray


@dataclass(frozen=True, eq=False)
class FaceLoad(Action):
    """The same on the faces of solids."""

    faces: np.ndarray


@dataclass(frozen=True, eq=False)
class Convection(Action):
    """`values` holds "h", "ambient" and, along elements, "perimeter"."""

    through: str  # "faces", "edges", "nodes" or "elements"
    where: range | np.ndarray

    @property
    def amounts(self) -> dict[Any, Any]:
        return {"ambient": self.values["ambient"]}

"""What all elements share: nodes, properties, and the way that one is defined."""

import copy
import functools
import inspect
import itertools
import math
from collections.abc import Callable, Collection
from typing import Any, ClassVar

import numpy as np

from femkit.elements.cells import read_cells, select
from femkit.elements.properties import checked_property
from femkit.errors import ModelError, choose
from femkit.symbolic.values import PLAIN, Linear, fingerprint, substituted

_keys = itertools.count()


class Element:
    """An element is its virtual work, δw = -δεᵀ D ε. A subclass states three things:

    - `fields`: each displacement, as shape functions times nodal unknowns;
    - `strains`: the list ε, from those fields;
    - `law`: the matrix D, or its diagonal as a list.

    Each method asks by name for what it needs: a property, a field, the length `h`, the Lagrange
    functions `N`, or `a`, where `a("uy", "rz")` is the column of those unknowns, node by node.

    >>> import femkit as fk
    >>> class Rod(fk.Element):
    ...     properties = ("E", "A")
    ...     def fields(self, N, a):
    ...         return {"ux": N.dot(a("ux"))}
    ...     def strains(self, ux):
    ...         return [ux.diff(fk.x)]
    ...     def law(self, E, A):
    ...         return [E * A]
    >>> E, A, L = fk.symbols("E A L")
    >>> model = fk.Model({1: 0, 2: L})
    >>> model.add(Rod((1, 2), E=E, A=A))
    Rod (1, 2)
    >>> model.assemble().K[0, 0]
    A*E/L
    """

    properties: ClassVar[tuple[str, ...]] = ()
    shapes: tuple[str, ...] = ("line2",)
    hinges: tuple[str, ...] = ()
    nodes: Any  # a tuple of labels, or for a block an array or a mesh's cells

    _positive: ClassVar[frozenset[str]] = frozenset({*"EGAIJt", "As", "Iy", "Iz"})
    _optional: ClassVar[Collection[str]] = ()
    _options: ClassVar[tuple[str, ...]] = ()  # attributes that change the definition
    _along_X: ClassVar[str] = ""  # if it must be parallel to X, what to do otherwise
    _cells: list[tuple[str, Any]]
    _key: Any  # the same for an element and for its copies with values put in
    _within: tuple[Any, np.ndarray] | None = None  # for part of a block: its key, and which rows

    def __init__(self, nodes: Any, *values: Any, **named: Any):
        if values or tuple(named) != self.properties:
            named = self._by_name(values, named)
        state, optional = self.__dict__, self._optional
        state.update(named)
        state["_key"] = next(_keys)
        self._place(nodes)
        for name, value in named.items():
            # The common cases are settled here, which counts in a model of thousands of members.
            if value is None and name in optional:
                continue
            if type(value) not in PLAIN or not 0 < value < math.inf or name == "nu":
                state[name] = checked_property(self, name, value)

    def __len__(self) -> int:
        return 1 if isinstance(self.nodes, tuple) else sum(len(rows) for _, rows in self._cells)

    def __getitem__(self, index: Any) -> "Element":
        """One element of a block or, for a slice, a list or a mask, a smaller block."""
        if isinstance(self.nodes, tuple):
            raise TypeError(f"{self} is one element, not a block.")
        single = isinstance(index, int | np.integer)
        rows = np.array([range(len(self))[index]]) if single else np.arange(len(self))[index]
        rows, kept = select(self._cells, rows)
        part = self._with(lambda value: pick(value, rows[0] if single else rows))
        part._place(tuple(next(iter(kept.values()))[0].tolist()) if single else kept)
        key, rows = (self._within[0], self._within[1][rows]) if self._within else (self._key, rows)
        part._set(_key=(key, rows.tobytes()), _within=(key, rows))
        return part

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"An element cannot be changed. Make a new one with another {name}.")

    def __repr__(self) -> str:
        what = self.nodes if isinstance(self.nodes, tuple) else f"block of {len(self)}"
        return f"{type(self).__name__} {what}"

    def _by_name(self, values: tuple[Any, ...], named: dict[str, Any]) -> dict[str, Any]:
        kind, names = type(self).__name__, self.properties
        for name in named:
            choose(name, names, f"a property of {kind}")
        if len(values) > len(names) or named.keys() & set(names[: len(values)]):
            raise ModelError(f"{kind} takes its nodes, then each of {', '.join(names)} once.")
        return dict.fromkeys(names) | named | dict(zip(names, values, strict=False))

    def _check(self, dimension: int) -> None:
        """Refuse a model that this element does not fit."""

    def _set(self, **attributes: Any) -> None:
        self.__dict__.update(attributes)

    def _place(self, nodes: Any) -> None:
        state = self.__dict__
        state["nodes"], state["_cells"] = read_cells(nodes, self.shapes, type(self).__name__)

    def _with(self, change: Callable[[Any], Any]) -> "Element":
        changed = copy.copy(self)
        changed.__dict__.pop("_section", None)
        changed._set(**{name: change(getattr(self, name)) for name in self.properties})
        return changed

    def _subs(self, values: dict[str, Any]) -> "Element":
        new = self._with(lambda value: substituted(value, values))
        new._set(
            **{name: checked_property(new, name, getattr(new, name)) for name in new.properties}
        )
        return new

    @functools.cached_property
    def _section(self) -> Any:
        """Something hashable that is the same for elements that differ only in their nodes."""
        values = map(self.__dict__.get, self.properties + self._options)
        return type(self), *(values if type(self.nodes) is tuple else map(fingerprint, values))

    def _fingerprint(self) -> Any:
        if type(self.nodes) is tuple:
            return self._section, self.nodes
        return self._section, *(fingerprint(nodes) for _, nodes in self._cells)

    def _call(self, method: str, scope: dict[str, Any]) -> Any:
        """Call a method with what it asks for. None if it is absent or needs a missing property."""
        if not hasattr(self, method):
            return None
        arguments = {}
        for name, parameter in inspect.signature(getattr(self, method)).parameters.items():
            optional = parameter.default is not parameter.empty
            if not optional:
                choose(name, scope, f"something that {type(self).__name__}.{method} can ask for")
            if scope.get(name) is not None:
                arguments[name] = scope[name]
            elif not optional:
                return None
        return getattr(self, method)(**arguments)


def pick(value: Any, rows: Any) -> Any:
    if isinstance(value, Linear):
        return Linear(pick(value.start, rows), pick(value.end, rows))
    if not isinstance(value, np.ndarray):
        return value
    return value[rows].item() if isinstance(value[rows], np.generic) else value[rows]

"""What all elements share: nodes, properties and options."""

import copy
import itertools
import math
from collections.abc import Callable, Collection, Hashable, Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np

from femkit.cells.cell import CELLS
from femkit.elements.connectivity import Cells, read_cells, select
from femkit.elements.properties import Ranges, checked_option, checked_property
from femkit.errors import ModelError, choose
from femkit.symbolic.values import PLAIN, Linear, fingerprint, substituted

_keys = itertools.count()


class Element:
    """An element is its virtual work. A subclass states two things:

    - `fields`: each displacement, as shape functions times nodal unknowns;
    - either `strains` ε and a `law` D, for δw = -δεᵀ D ε, or `virtual_work`, the density δw itself.

    Each method asks by name for what it needs: a property, a field, the length `h`, the Lagrange
    functions `N`, or `a`, where `a("uy", "rz")` is the column of those unknowns, node by node.

    >>> import femkit as fk
    >>> class Rod(fk.Element):
    ...     properties = ("E", "A")
    ...     def fields(self, N, a):
    ...         return {"ux": N.dot(a("ux"))}
    ...     def virtual_work(self, ux, E, A):
    ...         return -fk.delta(ux).diff(fk.x) * E * A * ux.diff(fk.x)
    >>> E, A, L = fk.symbols("E A L")
    >>> model = fk.Model({1: 0, 2: L})
    >>> model.add(Rod((1, 2), E=E, A=A))
    Rod (1, 2)
    >>> model.assemble().K[0, 0]
    A*E/L
    """

    # These are read from the class, never from an element, whose properties may have any name.
    properties: ClassVar[tuple[str, ...]] = ()
    optional: ClassVar[Collection[str]] = ()  # properties that may be left out
    positive: ClassVar[Collection[str]] = ("E", "G", "A", "As", "I", "Iy", "Iz", "J", "t")
    may_be_incompressible: ClassVar[bool] = False  # whether nu may be 0.5
    options: ClassVar[Mapping[str, Any]] = {}  # settings that are no numbers, with their defaults
    along_X: ClassVar[str] = ""  # if it must be parallel to X, what to do otherwise
    captions: ClassVar[tuple[str, ...]] = ()  # the products of properties that a drawing shows

    shapes: tuple[str, ...] = ("line2",)
    hinges: tuple[str, ...] = ()
    nodes: Any  # a tuple of labels, or for a block an array or a mesh's cells

    _arguments: ClassVar[tuple[str, ...]] = ()
    _cells: Cells
    _section: tuple
    _key: Hashable  # the same for an element and for its copies with values put in
    _within: "Within | None" = None

    def __init_subclass__(cls) -> None:
        for name in ("properties", "optional", "positive", "captions", "shapes"):
            value = vars(cls).get(name)
            if isinstance(value, str):
                setattr(cls, name, tuple(value.replace(",", " ").split()))
            elif isinstance(value, list):
                setattr(cls, name, tuple(value))
        if "properties" in vars(cls) and "captions" not in vars(cls):
            cls.captions = cls.properties
        if not isinstance(cls.options, Mapping):
            raise ModelError(f"{cls.__name__}.options must be a dict of names and their defaults.")
        for shape in cls.shapes if isinstance(cls.shapes, tuple) else ():
            choose(shape, CELLS, f"a shape that {cls.__name__} can have")
        for name in vars(cls).get("optional", ()):
            choose(name, cls.properties, f"a property of {cls.__name__}")
        cls._arguments = (*cls.properties, *cls.options)

    def __init__(self, nodes: Any, *values: Any, **named: Any):
        kind, state = type(self), self.__dict__
        if values or tuple(named) != kind._arguments:
            named = self._by_name(values, named)
        state.update(named)
        state["_key"] = next(_keys)
        state["nodes"], state["_cells"] = read_cells(nodes, self.shapes, kind.__name__)
        # The common cases are settled without a call, which counts with thousands of members.
        for name in kind.properties:
            value = named[name]
            if value is None and name in kind.optional:
                continue
            if type(value) not in PLAIN or not 0 < value < math.inf or name == "nu":
                state[name] = self._checked(name, value)
        for name, default in kind.options.items():
            if named[name] is not default:
                state[name] = checked_option(name, named[name], str(self))
        self._note_section()

    def __len__(self) -> int:
        return 1 if isinstance(self.nodes, tuple) else sum(len(rows) for _, rows in self._cells)

    def __getitem__(self, index: Any) -> "Element":
        """One element of a block or, for a slice, a list or a mask, a smaller block."""
        if isinstance(self.nodes, tuple):
            raise TypeError(f"{self} is one element, not a block.")
        single = isinstance(index, int | np.integer)
        rows = np.array([range(len(self))[index]]) if single else np.arange(len(self))[index]
        rows, kept = select(self._cells, rows)
        part = self._with(lambda _, value: pick(value, rows[0] if single else rows))
        given = tuple(next(iter(kept.values()))[0].tolist()) if single else kept
        nodes, cells = read_cells(given, self.shapes, type(self).__name__)
        whole = self._within
        within = Within(whole.key, whole.rows[rows]) if whole else Within(self._key, rows)
        key = within.key, within.rows.tobytes()
        part.__dict__.update(nodes=nodes, _cells=cells, _key=key, _within=within)
        return part

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"An element cannot be changed. Make a new one with another {name}.")

    def __repr__(self) -> str:
        what = self.nodes if isinstance(self.nodes, tuple) else f"block of {len(self)}"
        return f"{type(self).__name__} {what}"

    def _by_name(self, values: tuple[Any, ...], named: dict[str, Any]) -> dict[str, Any]:
        kind, names = type(self), type(self).properties
        for name in named:
            choose(name, kind._arguments, f"a property of {kind.__name__}")
        if len(values) > len(names) or named.keys() & set(names[: len(values)]):
            raise ModelError(
                f"{kind.__name__} takes its nodes, then each of {', '.join(names)} once."
            )
        in_order = dict(zip(names, values, strict=False))
        return {**dict.fromkeys(names), **kind.options, **named, **in_order}

    def _checked(self, name: str, value: Any) -> Any:
        if value is None and name not in type(self).optional:
            raise ModelError(f"{self} needs a value for {name}.")
        count = None if isinstance(self.nodes, tuple) else len(self)
        return checked_property(name, value, ranges_of(self), str(self), count)

    def _with(self, change: Callable[[str, Any], Any]) -> "Element":
        changed = copy.copy(self)
        changed.__dict__.update({name: change(name, v) for name, v in values_of(self).items()})
        changed._note_section()
        return changed

    def _note_section(self) -> None:
        values = map(self.__dict__.get, self._arguments)
        values = values if type(self.nodes) is tuple else map(fingerprint, values)
        self.__dict__["_section"] = type(self), *values


class Within(NamedTuple):
    """The block that an element was taken from, and which of its rows."""

    key: Hashable
    rows: np.ndarray


# What the rest of femkit asks of an element. As methods, these would use up names of properties.


def values_of(element: Element) -> dict[str, Any]:
    return {name: getattr(element, name) for name in type(element).properties}


def ranges_of(element: Element) -> Ranges:
    return Ranges(type(element).positive, type(element).may_be_incompressible)


def cells_of(element: Element) -> Cells:
    return element._cells


def key_of(element: Element) -> Hashable:
    return element._key


def block_of(element: Element) -> Within | None:
    return element._within


def section_of(element: Element) -> Hashable:
    """The same for elements that differ only in their nodes."""
    return element._section


def fingerprint_of(element: Element) -> Hashable:
    """The same for elements that do not differ at all."""
    if type(element.nodes) is tuple:
        return element._section, element.nodes
    return element._section, *(fingerprint(nodes) for _, nodes in element._cells)


def with_values(element: Element, values: dict[str, Any]) -> Element:
    """A copy with values put in for the symbols of these names."""
    return element._with(lambda name, value: element._checked(name, substituted(value, values)))


def prototype(element: Element, symbols: Mapping[str, Any]) -> Element:
    """A copy with no nodes, and with these symbols for its properties."""
    bare = element._with(lambda name, _: symbols.get(name))
    bare.__dict__.update(nodes=(), _cells=[])
    return bare


def is_one(thing: Any) -> bool:
    """Whether this is a single element, and not a block or a list."""
    return isinstance(thing, Element) and isinstance(thing.nodes, tuple)


def pick(value: Any, rows: Any) -> Any:
    """A property's value for some rows of a block."""
    if isinstance(value, Linear):
        return Linear(pick(value.start, rows), pick(value.end, rows))
    if not isinstance(value, np.ndarray):
        return value
    return value[rows].item() if isinstance(value[rows], np.generic) else value[rows]

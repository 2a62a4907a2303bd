"""What all elements share: nodes, properties and options."""

import copy
import itertools
import math
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np
from sympy import Expr, Matrix

from femkit.cells.cell import CELLS
from femkit.elements.arguments import Cells, checked_option, checked_property, read_cells, select
from femkit.errors import ModelError, choose
from femkit.symbolic.values import PLAIN, Linear, fingerprint, substituted

Labels = int | str | tuple | list | np.ndarray | Mapping  # one or more nodes, or a mesh's cells
Value = float | Expr | Linear | np.ndarray | list | None  # a property or a load, as given
Nodal = Callable[..., Matrix]  # gives a column of nodal unknowns, as in a("uy", "rz")
_LISTS = (
    "properties", "optional", "positive", "not_negative", "may_be_infinite", "remembers",
    "captions", "shapes",
)  # fmt: skip
_keys = itertools.count()


class Record(NamedTuple):
    """What femkit keeps about an element."""

    cells: Cells
    section: tuple  # the same for elements that differ only in their nodes
    origin: int  # the same for an element, its parts, and its copies with values put in
    rows: np.ndarray | None = None  # those of a part, in its block

    @property
    def key(self) -> Hashable:
        return self.origin if self.rows is None else (self.origin, self.rows.tobytes())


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
    not_negative: ClassVar[Collection[str]] = ()  # as rho always is
    remembers: ClassVar[tuple[str, ...]] = ()  # values that each point keeps from step to step
    may_be_infinite: ClassVar[Collection[str]] = ()  # properties that then stop all stretching
    may_be_incompressible: ClassVar[bool] = False  # whether nu may be 0.5
    options: ClassVar[Mapping[str, Any]] = {}  # settings that are no numbers, with their defaults
    along_X: ClassVar[str] = ""  # if it must be parallel to X, what to do otherwise
    captions: ClassVar[tuple[str, ...]] = ()  # the products of properties that a drawing shows

    shapes: tuple[str, ...] = ("line2",)
    hinges: tuple[str, ...] = ()
    nodes: Any  # a tuple of labels, or for a block an array or a mesh's cells

    _arguments: ClassVar[tuple[str, ...]] = ()
    _defaults: ClassVar[dict[str, Any]] = {}
    _record: Record

    def __init_subclass__(cls) -> None:
        for name in _LISTS:
            value = vars(cls).get(name)
            if isinstance(value, str):
                setattr(cls, name, tuple(value.replace(",", " ").split()))
            elif isinstance(value, list):
                setattr(cls, name, tuple(value))
        if "properties" in vars(cls) and "captions" not in vars(cls):
            cls.captions = cls.properties
        if "may_be_infinite" not in vars(cls):  # a subclass may have other properties
            cls.may_be_infinite = tuple(n for n in cls.may_be_infinite if n in cls.properties)
        if not isinstance(cls.options, Mapping):
            raise ModelError(f"{cls.__name__}.options must be a dict of names and their defaults.")
        for shape in cls.shapes if isinstance(cls.shapes, tuple) else ():
            choose(shape, CELLS, f"a shape that {cls.__name__} can have")
        for name in (*vars(cls).get("optional", ()), *vars(cls).get("may_be_infinite", ())):
            choose(name, cls.properties, f"a property of {cls.__name__}")
        cls._arguments = (*cls.properties, *cls.options)
        cls._defaults = {**dict.fromkeys(cls.optional), **cls.options}

    def __init__(self, nodes: Any, *values: Any, **named: Any):
        kind, state = type(self), self.__dict__
        if values or tuple(named) != kind._arguments:
            named = self._by_name(values, named)
        state.update(named)
        state["nodes"], cells = read_cells(nodes, self.shapes, kind.__name__)
        # A default or a plain positive number needs no check, which saves time in a large truss.
        defaults = kind._defaults
        for name, value in named.items():
            if name in defaults and value is defaults[name]:
                continue
            if name in kind.options:
                state[name] = named[name] = checked_option(name, value, str(self))
            elif type(value) not in PLAIN or not 0 < value < math.inf or name == "nu":
                state[name] = named[name] = checked_property(self, name, value)
        state["_record"] = Record(cells, self._section(named.values()), next(_keys))

    def __len__(self) -> int:
        if isinstance(self.nodes, dict):
            return sum(map(len, self.nodes.values()))
        return 1 if isinstance(self.nodes, tuple) else len(self.nodes)

    def __getitem__(self, index: Any) -> "Element":
        """One element of a block or, for a slice, a list or a mask, a smaller block."""
        if isinstance(self.nodes, tuple):
            raise TypeError(f"{self} is one element, not a block.")
        single = isinstance(index, int | np.integer)
        rows = np.array([range(len(self))[index]]) if single else np.arange(len(self))[index]
        whole = self._record
        rows, kept = select(whole.cells, rows)
        given = tuple(next(iter(kept.values()))[0].tolist()) if single else kept
        nodes, cells = read_cells(given, self.shapes, type(self).__name__)
        record = whole._replace(cells=cells, rows=rows if whole.rows is None else whole.rows[rows])
        which = rows[0] if single else rows
        return self._with(lambda _, value: pick(value, which), nodes=nodes, _record=record)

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

    def _with(self, change: Callable[[str, Any], Any], **state: Any) -> "Element":
        """A copy with each property changed."""
        changed = copy.copy(self)
        changed.__dict__.update({n: change(n, v) for n, v in values_of(self).items()}, **state)
        section = changed._section(map(changed.__dict__.get, self._arguments))
        changed.__dict__["_record"] = changed._record._replace(section=section)
        return changed

    def _section(self, values: Iterable[Any]) -> tuple:
        return type(self), *(values if type(self.nodes) is tuple else map(fingerprint, values))


# These are functions, because as methods they would take names that a property might want.


def record_of(element: Element) -> Record:
    return element._record


def values_of(element: Element) -> dict[str, Any]:
    return {name: getattr(element, name) for name in type(element).properties}


def with_values(element: Element, values: dict[str, Any]) -> Element:
    """A copy with values put in for the symbols of these names."""
    return element._with(lambda n, value: checked_property(element, n, substituted(value, values)))


def prototype(element: Element, symbols: Mapping[str, Any]) -> Element:
    """A copy with no nodes, and with these symbols for its properties."""
    return element._with(lambda name, _: symbols.get(name), nodes=())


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

"""How far a solution is from exact fields: √∫ e² or √∫ εᵀDε, for the difference e."""

from collections.abc import Callable, Iterator, Mapping
from itertools import product
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import ALL, Array, times
from femkit.arithmetic.floats import ROUNDING
from femkit.assembly.batch import Batch, Sample
from femkit.assembly.integration import Integration
from femkit.assembly.profile import Profile, at_nodes
from femkit.cells import halving
from femkit.cells.formulas import derivative, with_branches
from femkit.cells.mapping import Points
from femkit.cells.quadrature import WHOLE
from femkit.elements.positions import OWN
from femkit.errors import ModelError, choose, listed, warn
from femkit.names import COORDINATES, UNKNOWNS, X, vector_of
from femkit.results.displaced import Equilibrium
from femkit.results.operators import free_fields, require_energy, strain_operator
from femkit.symbolic.values import checked, symbols_in

Fields = dict[str, sp.Expr]
_DOUBT = 2e-3  # the share of the integral that may be in doubt without a warning


class ExactPart(NamedTuple):
    """A column of formulas of an element, times a derivative of one of the exact fields."""

    column: sp.MatrixBase
    name: str
    by: tuple[sp.Symbol, ...] = ()


def error_norm(solved: Equilibrium, exact: Any, norm: str) -> Array:
    arithmetic = solved.arithmetic
    squares = _in_l2 if choose(norm, ("L2", "energy"), "a norm") == "L2" else _in_energy
    fields = _fields(solved, exact)

    def work() -> Array:
        return arithmetic.root(sum(squares(solved, fields), arithmetic.zeros(1)))

    return arithmetic.limited("the integral of the error", work)()


def _fields(solved: Equilibrium, exact: Any) -> Fields:
    if not isinstance(exact, Mapping) or not exact:
        example = f'{{"{solved.structure.numbering.names[0]}": fk.X**2}}'
        raise ModelError(f"Give the exact fields as a dict, such as {example}, not {exact!r}.")
    columns = {column.name for b in solved.structure.batches for column in b.definition.columns}
    names, axes = [n for n in UNKNOWNS if n in columns], solved.structure.points.shape[1]
    fields = {}
    for name, given in exact.items():
        what = f"The exact {choose(name, names, 'a field of this model')}"
        held = {symbol.name for symbol in getattr(given, "free_symbols", ())}
        stray = held & {"x", "y", "xi", *map(str, COORDINATES[axes:])}
        if stray or not isinstance(given, sp.Expr | Real):
            known = listed([f"fk.{each}" for each in COORDINATES[:axes]])
            fault = f"it holds {min(stray)}" if stray else f"it is {given!r}"
            raise ModelError(f"{what} must be one formula in {known}, but {fault}.")
        value = checked(given, what)
        if symbols_in(value) and not solved.arithmetic.exact:
            symbols = listed(sorted(map(str, symbols_in(value))))
            raise ModelError(
                f"{what} holds {symbols}, but this solution is in numbers. Put numbers in the "
                "formula too, with its method subs."
            )
        fields[name] = with_branches(sp.S(value), what)
    return fields


def _in_l2(solved: Equilibrium, fields: Fields) -> Iterator[Array]:
    for name in fields:
        found = {batch: _component(batch, name) for batch in solved.structure.batches}
        having = {batch: parts for batch, parts in found.items() if parts}
        if not having:
            raise ModelError(f"No element has {name} between its nodes, so it has no L2 error.")
        most = max(batch.cell.dimension for batch in having)  # a length and an area do not add
        for batch, (N, terms) in having.items():
            if batch.cell.dimension == most:
                volume = batch.definition.volume
                ring = volume if volume is not None and volume.has(X) else 1
                yield _integral(solved, batch, fields, terms, N, sp.ImmutableMatrix([ring]))


def _in_energy(solved: Equilibrium, fields: Fields) -> Iterator[Array]:
    for batch in solved.structure.batches:
        definition = batch.definition
        # Heat and motion are two problems, and either may be asked for alone.
        kinds = {column.name == "T" for column in definition.columns}
        if not definition.strains or kinds.isdisjoint(name == "T" for name in fields):
            continue
        require_energy(batch)
        if not batch.cell.dimension:
            yield _in_springs(solved, batch, fields)
            continue
        terms = [
            term
            for (name, by), column in strain_operator(definition).items()
            for term in _in_structural_axes(batch, column, name, by)
        ]
        yield _integral(solved, batch, fields, terms, definition.B, definition.D)


def _component(batch: Batch, name: str) -> tuple[sp.ImmutableMatrix, list[ExactPart]] | None:
    """The N of a component along a structural axis, and what it is to be compared with."""
    definition, group = batch.definition, vector_of(name)
    if not batch.cell.dimension:
        return None
    rows = dict(definition.N)
    for field, meaning in free_fields(definition).items():
        sign, function = meaning.as_coeff_Mul()
        if field not in UNKNOWNS and not function.is_Derivative:
            row = definition.reader.rows([sign * definition.fields[field]])
            rows.setdefault(function.name, row * definition.rotation)
    cosines = {own: _cosine(batch, own, name) for own in group}
    parts = [own for own in group if cosines[own] != 0 and own in rows]
    if not parts:
        return None
    N = sum((cosines[own] * rows[own] for own in parts), 0 * rows[parts[0]])
    if all(own in rows for own in group if cosines[own] != 0):
        return N, [ExactPart(sp.ones(1), name)]
    # A sloping rod with an axial field alone is compared with the axial part of the exact one.
    columns = {own: sp.Matrix([cosines[own]]) for own in parts}
    return N, [term for own in parts for term in _in_structural_axes(batch, columns[own], own, ())]


def _cosine(batch: Batch, own: str, name: str) -> sp.Expr:
    """Between one of the element's axes and one of the structure's. 0 if all are square to it."""
    group = vector_of(name)
    cosine = batch.definition.axes[group.index(own), group.index(name)] if group[1:] else sp.S.One
    return cosine if batch.centre(ALL)[cosine].astype(bool).any() else sp.S.Zero


def _in_structural_axes(
    batch: Batch, column: sp.MatrixBase, own: str, by: tuple[sp.Symbol, ...]
) -> Iterator[ExactPart]:
    """A slope in a member's own axes is a sum of slopes along X, Y and Z, by the chain rule."""
    axes = vector_of("ux")
    for name, along in product(vector_of(own), product(range(3), repeat=len(by))):
        turns = (
            _cosine(batch, axes[OWN.index(s)], axes[i]) for s, i in zip(by, along, strict=True)
        )
        if (share := _cosine(batch, own, name) * sp.prod(turns)) != 0:
            yield ExactPart(column * share, name, tuple(COORDINATES[i] for i in sorted(along)))


def _integral(
    solved: Equilibrium,
    batch: Batch,
    fields: Fields,
    terms: list[ExactPart],
    B: sp.Matrix,
    D: sp.Matrix,
) -> Array:
    """∫ eᵀDe over a batch, where e is the sum of the terms less B a."""
    arithmetic = batch.arithmetic
    _refuse_missing(batch, [term.name for term in terms], fields)
    profiles = {
        (name, by): Profile(arithmetic, [(derivative(fields[name], *by), 1)], _called(name, by))
        for _, name, by in terms
    }

    def difference(sample: Sample) -> Array:
        e = -solved.applied(B, sample)
        for column, name, by in terms:
            e = e + sample.shared(column)[..., 0] * profiles[name, by].at(sample, ALL)[..., None]
        return e

    if arithmetic.exact:  # a rule of a high degree has a symbol for its point
        jumps = Integration(batch, ALL, [B, D], list(profiles.values()), WHOLE).jumps
        sample = batch.weighted(batch.mapping.rule(ALL, 9, WHOLE, jumps, rational=False))
        e = difference(sample)
        return sample.integral((e * times(sample.evaluate(D), e)).sum(axis=-1)).sum()
    return _in_floats(solved, batch, difference, B, D)


def _in_floats(
    solved: Equilibrium, batch: Batch, difference: Callable[[Sample], Array], B: sp.Matrix,
    D: sp.Matrix,
) -> Array:  # fmt: skip
    def rounding(sample: Sample) -> Array:
        return ROUNDING * solved.applied(B, sample, abs)

    def density(points: Points) -> tuple[Array, Array]:
        sample = batch.weighted(points)
        e = difference(sample)
        stresses = times(sample.shared(D), e)
        # A user's formula may lose some more digits than B a does.
        return _dot(e, stresses), 1000 * _dot(rounding(sample), abs(stresses))

    value, doubts = halving.integral(batch.mapping, density, 2 * batch.mapping.degree(B) + 7)
    sample = batch.weighted(batch.mapping.rule(ALL, 2, WHOLE, [], rational=True))
    noise = rounding(sample)
    if value <= sample.integral(_dot(noise, times(abs(sample.shared(D)), noise))).sum():
        return np.zeros(1)
    if doubts.sum() > _DOUBT * value:
        complaint = f"The exact field varies too sharply in {batch.name(int(doubts.argmax()))}"
        if doubts.sum() > 0.1 * value:
            raise ModelError(
                f"{complaint} to be integrated. If it is singular there, its norm may be infinite, "
                "as the energy under a point load is. If not, use smaller elements there."
            )
        warn(f"{complaint}: the error may be out by {doubts.sum() / value:.1%}. Refine it there.")
    return np.array(value)


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("...i,...i->...", a, b)


def _in_springs(solved: Equilibrium, batch: Batch, fields: Fields) -> Array:
    definition, arithmetic, sample = batch.definition, batch.arithmetic, batch.centre(ALL)
    _refuse_missing(batch, [column.name for column in definition.columns], fields)
    places = batch.points[batch.nodes]
    if places.shape[1] > 1:
        batch.mapping.refuse(
            ~(places[:, 0] - places[:, 1]).astype(bool).any(axis=1),
            "has both its nodes at one place, so no formula of position can give its exact "
            'stretch. Use norm="L2", or solution.estimate().',
        )
    exact = [
        at_nodes(arithmetic, fields[name], places[:, node], _called(name, ()))
        for node, name, _ in definition.columns
    ]
    missed = np.column_stack(exact) - solved.in_elements(sample)
    missed = arithmetic.cleaned(missed, lambda: solved.sizes_in_elements(sample))
    e = times(sample.evaluate(definition.B), missed[:, None])
    return (e * times(sample.evaluate(definition.D), e)).sum()


def _called(name: str, by: tuple[sp.Symbol, ...]) -> str:
    return f"The {'derivative of the ' if by else ''}exact {name}"


def _refuse_missing(batch: Batch, needed: list[str], fields: Fields) -> None:
    if missing := [name for name in UNKNOWNS if name in needed and name not in fields]:
        raise ModelError(
            f"The error of {batch.name(0)} depends on {listed(missing)} too. Add that to the exact "
            f'fields, as in "{missing[0]}": 0 if it is zero.'
        )

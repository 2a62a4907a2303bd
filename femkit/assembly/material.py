"""The stresses and the tangent of nonlinear elements, as numbers at points in them."""

from functools import cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import ALL, Array, gather, times
from femkit.assembly.batch import Batch, Sample
from femkit.assembly.loads import Loads
from femkit.elements.definition import Definition
from femkit.elements.density import TEMPERATURES
from femkit.elements.nonlinear import LOAD_FACTOR, slopes
from femkit.symbolic.values import VARYING, polynomial_degree


class Stressed(NamedTuple):
    """The first two axes of each array run over the elements and over their points."""

    stresses: Array  # s
    tangent: Array  # ∂s/∂g
    rate: Array  # ∂s/∂λ, since heating grows with the load factor λ
    sizes: Array  # of the terms that make up s
    memory: Array  # what each point would remember, if the step ended here


class Material:
    """A nonlinear law at the points of a sample. `loads` are those at the load factor 1."""

    def __init__(self, sample: Sample, loads: Loads):
        self.batch, definition = sample.batch, sample.batch.definition
        self.dofs = loads.structure.numbering.dofs_of[self.batch][sample.rows]
        self.shape = sample.shape
        self.B = np.broadcast_to(sample.evaluate(definition.B), (*self.shape, *definition.B.shape))
        # What the points remember before any load.
        self.blank = np.zeros((*self.shape, len(definition.response.memory)))
        heating = dict.fromkeys(TEMPERATURES.values(), np.zeros((1, 1)))
        for heated in loads.heating(self.batch):
            symbol = TEMPERATURES[heated.name]
            heating[symbol] = heating[symbol] + heated.at(sample)
        self._function, others = _compiled(definition)
        self._given = [heating[each] if each in heating else sample[each] for each in others]

    def strains(self, u: Array) -> Array:
        """g = B a."""
        return times(self.B, gather(u, self.dofs)[:, None])

    def at(self, g: Array, factor: float | Array, memory: Array) -> Stressed:
        """`memory` is what the points remember from the end of the last step."""
        with np.errstate(all="ignore"):
            found = self._function(
                *np.moveaxis(g, -1, 0), *np.moveaxis(memory, -1, 0), factor, *self._given
            )
        values, count = np.empty((*g.shape[:-1], len(found))), g.shape[-1]
        for i, value in enumerate(found):
            values[..., i] = value
        # The slope of a law such as |g|^1.5 comes out as 0/0 at g = 0, and is taken as 0.
        values[..., count:][~np.isfinite(values[..., count:])] = 0
        ends = accumulate([count, count**2, count, count, memory.shape[-1]], initial=0)
        stresses, tangent, *others = (values[..., i:j] for i, j in pairwise(ends))
        return Stressed(stresses, tangent.reshape(*g.shape, count), *others)


def integration_points(batch: Batch, loads: Loads) -> Sample:
    heating = [heated.profile for heated in loads.heating(batch)]
    definition = batch.definition
    factors = [definition.B, *stress_factors(definition)]
    return batch.rule(ALL, factors, heating, definition.region)


@cache
def stress_factors(definition: Definition) -> list[sp.ImmutableMatrix]:
    """Matrices whose product has the degree of the stresses. It decides the rule."""
    response = definition.response
    # A law that is no polynomial counts as a cubic.
    degree = max(polynomial_degree(each, response.g, 3) for each in response.stresses)
    others = response.stresses.free_symbols & {*VARYING, *definition.symbols.values()}
    return [*[definition.B] * degree, definition.D, sp.ImmutableMatrix([sp.Add(*others)])]


@cache
def _compiled(definition: Definition) -> tuple:
    """One function for all of `Stressed`, and the symbols that it needs besides the state."""
    response = definition.response
    scaled = {each: LOAD_FACTOR * each for each in TEMPERATURES.values()}
    stresses = response.stresses.xreplace(scaled)
    rate, sizes = slopes(stresses, [LOAD_FACTOR]), map(term_sizes, stresses)
    formulas = sp.Tuple(*response.stresses, *response.tangent).xreplace(scaled)
    formulas += sp.Tuple(*rate, *sizes) + sp.Tuple(*response.memory.values()).xreplace(scaled)
    state = *response.g, *response.memory, LOAD_FACTOR
    others = sorted(formulas.free_symbols - {*state}, key=str)
    modules = [{"select": _select}, "scipy", "numpy"]
    return sp.lambdify([*state, *others], list(formulas), modules, cse=True), others


def _select(conditions: list[Array], values: list[Array], default: float) -> Array:
    """numpy's own `select` would take most of the time of a small plastic truss."""
    chosen = np.asarray(default)
    for condition, value in zip(conditions[::-1], values[::-1], strict=True):
        chosen = np.where(condition, value, chosen)
    return chosen


def term_sizes(formula: sp.Expr) -> sp.Expr:
    """What it would be if none of its terms cancelled. Its rounding is in proportion to that."""
    if formula.is_Add or formula.is_Mul:
        return formula.func(*map(term_sizes, formula.args))
    if formula.is_Pow and formula.exp.is_Integer and formula.exp > 0:
        return term_sizes(formula.base) ** formula.exp
    if isinstance(formula, sp.Piecewise):
        return sp.Piecewise(*((term_sizes(value), when) for value, when in formula.args))
    size = abs(formula) if formula.is_number else sp.Abs(formula, evaluate=False)
    return size + 1 if isinstance(formula, sp.log) else size  # log(1 + g) has lost digits of g

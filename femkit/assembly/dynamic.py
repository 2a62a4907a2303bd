"""The equations in time of the free unknowns a: M ä + C ȧ + K a = F(t), or M ȧ + K a = F(t).

For heat, M is the capacity. The unknowns of the structure are u = T a + a part that is known
beforehand. That part holds the prescribed values, and what loads do to unknowns without mass.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from femkit.arithmetic.arrays import Array, Matrix
from femkit.assembly.equations import Term
from femkit.assembly.forcing import Forcing
from femkit.assembly.sparse import Layout, law_matrix, operators, strain_matrix, transformation
from femkit.solvers.massless import Pencil
from femkit.solvers.products import product


class Known(NamedTuple):
    """A part of u that is `weights[0] @ shapes`. Its derivatives have the weights that follow."""

    weights: list[Array]
    shapes: Array


class Dynamic:
    """`damping` is (a, b) in C = a M + b K. T and the vectors of `known` run over slots."""

    def __init__(self, forcing: Forcing, heat: bool, lumped: bool, damping: tuple[float, float]):
        self.forcing, self.heat, self.lumped, self.damping = forcing, heat, lumped, damping
        self.structure = structure = forcing.structure
        self.masses = structure.stored_in("capacity" if heat else "inertia", lumped)
        numbering, supports = structure.numbering, structure.supports
        self._to_slots = sparse.eye_array(numbering.size, format="csc")[:, numbering.slots].tocsr()
        self.T = self._to_slots @ transformation(supports)
        self.B, self.D = operators(structure.stiffness_terms, supports)
        self.M = product(*operators(list(self.masses.values()), supports))

    @cached_property
    def pencil(self) -> Pencil:
        return Pencil(self.M, self.B, self.D, self.structure.symmetric, Layout(self.structure))

    @property
    def K(self) -> Matrix:
        return self.pencil.K

    @cached_property
    def C(self) -> Matrix:
        a, b = self.damping
        return a * self.M + b * self.K + sparse.csr_array(self.M.shape)  # the sum drops its zeros

    @cached_property
    def whole_K(self) -> Matrix:
        """Over slots, with the supports' rows and columns."""
        return self._over_slots(self.structure.stiffness_terms)

    @cached_property
    def ground_K(self) -> Matrix:
        """Its part that comes from the springs to the ground."""
        return self._over_slots([self.structure.terms[b] for b in self.structure.grounded])

    @cached_property
    def whole_M(self) -> Matrix:
        numbering = self.structure.numbering
        terms = [Term(t.B, t.D, numbering.slots_of[batch]) for batch, t in self.masses.items()]
        return _summed(terms, numbering.size)

    def loads(self, steps: range) -> Iterator[Array]:
        """F at these steps."""
        weights, shapes, _ = self._loading
        return (weights[step].dot(shapes) for step in steps)

    def known(self, start: Array) -> list[Known]:
        """All of u but T a. `start` is how far the massless unknowns are from settled at t = 0."""
        forcing, parts = self.forcing, []
        if self.prescribed.any():
            parts.append(
                Known([forcing.weights, forcing.rates, forcing.accelerations], self.prescribed)
            )
        if not self.pencil.light.any():
            return parts
        weights, _, responses = self._loading
        if not (b := self.damping[1]):
            derivatives = [weights, forcing.rates, forcing.accelerations]
            return [*parts, Known(derivatives, responses @ self.T.T)]
        # With the damping b K they creep: z + b ż is what z would be without it.
        weights = np.column_stack([weights, np.zeros(len(weights))])
        creep = lagging(weights, np.eye(weights.shape[1])[-1], forcing.times, b)
        rates = (weights - creep) / b
        derivatives = [creep, rates, np.gradient(rates, forcing.times, axis=0)]
        return [*parts, Known(derivatives, np.vstack([responses, start]) @ self.T.T)]

    @cached_property
    def prescribed(self) -> Array:
        """Each shape of the prescribed values g, with free unknowns that cancel its inertia.

        A moving support loads its neighbours by -M g̈. With Tᵀ M g = 0 that load is gone, so a
        support may start or stop at once, where g̈ is infinite.
        """
        shapes = self.forcing.known.copy()
        for shape in shapes[1:]:
            if shape.any() and (coupling := self.T.T @ (self.whole_M @ shape)).any():
                shape -= self.T @ self.pencil.solve_mass(coupling)
        return shapes

    def _over_slots(self, terms: list[Term]) -> Matrix:
        return self._to_slots @ _summed(terms, len(self.structure.numbering)) @ self._to_slots.T

    @cached_property
    def _loading(self) -> tuple[Array, Array, Array]:
        """The loads' weights, their shapes on the masses, and their motion of massless unknowns."""
        forcing, b = self.forcing, self.damping[1]
        weights, shapes = forcing.weights, forcing.loads @ self.T
        if self.prescribed.any():
            pulls = (self.whole_K @ self.prescribed.T).T @ self.T
            shapes = shapes - pulls
            if b:  # their rates pull too, through the damping b K
                weights = np.hstack([weights, forcing.rates])
                shapes = np.vstack([shapes, -b * pulls])
        responses = np.array([self.pencil.held.response(shape) for shape in shapes])
        return weights, np.ascontiguousarray(shapes - responses @ self.K.T), responses


def _summed(terms: list[Term], size: int) -> Matrix:
    B = strain_matrix(terms, size)
    return product(B, law_matrix(terms, B.shape[0]))


def lagging(goals: Array, start: Array, times: Array, b: float) -> Array:
    """The solution of z + b ż = goal, for goals that are linear between the times."""
    z = [start]
    for old, new, dt in zip(goals, goals[1:], np.diff(times), strict=False):
        gone = -np.expm1(-dt / b)
        z.append(z[-1] + gone * (old - z[-1]) + (new - old) * (1 - gone * b / dt))
    return np.array(z)

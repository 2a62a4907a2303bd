"""What `model.transient` returns: the structure at every time."""

import copy
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from femkit.arithmetic.arrays import Array, Matrix
from femkit.assembly.dynamic import Dynamic, Known, lagging
from femkit.assembly.inertia import MovingLoads, MovingState
from femkit.assembly.loads import Loads
from femkit.errors import ModelError, warn
from femkit.notation.typeset import rounded
from femkit.results.displaced import Displaced, Equilibrium
from femkit.results.reactions import support_forces_along
from femkit.results.series import Series
from femkit.results.solution import Solution
from femkit.solvers import memory


class Method(NamedTuple):
    """θ is for heat, and β and γ are for motion."""

    theta: float
    beta: float
    gamma: float


@dataclass(eq=False)
class Run:
    """`stepped` holds a and, in motion, ȧ and ä, each with a row for each time.

    A run that starts from a solution is `bent` between the nodes from the start.
    """

    equations: Dynamic
    method: Method
    stepped: list[Array]
    known: list[Known]
    stable_step: Callable[[], float]
    bent: bool

    def at(self, step: int, order: int = 0) -> Array:
        """u, or one of its derivatives in time, at every slot."""
        equations = self.equations
        a = self.stepped[order][step] if order < len(self.stepped) else self._rate(step)
        with np.errstate(all="ignore"):  # an unstable run ends in infinities
            return sum((w[order][step] @ shapes for w, shapes in self.known), equations.T @ a)

    def along(self, rows: Matrix, order: int = 0) -> Array:
        """`rows @ u`, or the same of a derivative, at every time."""
        free = (rows @ self.equations.T).tocsc()
        used = np.flatnonzero(np.diff(free.indptr))
        a = self.stepped[order] if order < len(self.stepped) else self._rates
        with np.errstate(all="ignore"):
            parts = (w[order] @ (shapes @ rows.T) for w, shapes in self.known)
            return sum(parts, a[:, used] @ free[:, used].T)

    def forces(self, read: Callable[[int], Array], of: str) -> Array:
        """What K acts on if `of` is "K", or else M: u or its rates, with those that damp."""
        a, b = self.equations.damping
        order, share = (0, b) if of == "K" else (1, 0) if self.equations.heat else (2, a)
        with np.errstate(all="ignore"):
            return read(order) + share * read(1) if share else read(order)

    def loads(self, step: int, weights: Array, rates: Array) -> Loads:
        """The loads with these weights, and the inertia of these rates."""
        equations = self.equations
        structure = equations.structure.under(equations.forcing.at(step, weights))
        with np.errstate(all="ignore"):
            return MovingLoads(structure, equations.masses, equations.lumped, rates)

    def lagged_loads(self, step: int) -> Loads:
        """With the damping b K, a member's own bending w obeys w + b ẇ = what it would be without.

        So it is the static bending under loads that lag in the same way.
        """
        forcing, (weights, rates) = self.equations.forcing, self._lagged
        rest = slice(len(forcing.factors), None)  # these loads have no weight that could lag
        now, lagged = (w[step, rest] @ forcing.loads[rest] for w in (forcing.weights, weights))
        if abs(now - lagged).max() > 0.1 * abs(now + lagged).max():
            warn(
                "With the damping b K, a member bends late under a load that travels or changes "
                "its shape. Between the nodes, the deflection leaves out that delay. Put a node "
                "where you need it, and read its displacement."
            )
        return self.loads(step, weights[step], rates[step])

    @cached_property
    def _lagged(self) -> list[Array]:
        equations, forcing = self.equations, self.equations.forcing
        memory.require(3 * memory.FLOAT * len(forcing.times) * equations.T.shape[0])
        every = sparse.eye_array(equations.T.shape[0], format="csr")
        rates = self.forces(lambda order: self.along(every, order), "M")
        with np.errstate(all="ignore"):
            return [
                lagging(goals, self.bent * goals[0], forcing.times, equations.damping[1])
                for goals in (forcing.weights, rates)
            ]

    def _rate(self, step: int) -> Array:
        """The θ-method keeps no ȧ, but the balance of heat gives it."""
        equations = self.equations
        (F,) = equations.loads(range(step, step + 1))
        with np.errstate(all="ignore"):
            return equations.pencil.solve_mass(F - equations.K @ self.stepped[0][step])

    @cached_property
    def _rates(self) -> Array:
        memory.require(self.stepped[0].nbytes)
        rates = np.empty_like(self.stepped[0])
        for step in range(len(rates)):
            rates[step] = self._rate(step)
        return rates


class _Damped(Equilibrium):
    def __init__(self, run: Run, step: int, loads: Loads, u: Array, resisted: Array):
        with np.errstate(all="ignore"):
            super().__init__(loads, MovingState(loads.structure, u, resisted, loads.F))
        self._run, self._step, self._resisted = run, step, resisted

    @cached_property
    def resisted(self) -> Equilibrium:
        """With the damping b K, a foundation pushes back against u + b·v."""
        return _Damped(self._run, self._step, self.loads, self._resisted, self._resisted)

    @cached_property
    def crept(self) -> Equilibrium:
        if not self._run.equations.damping[1]:
            return self
        late = copy.copy(self)
        late.loads = self._run.lagged_loads(self._step)
        return late


class Moment(Solution):
    """One time of a history. It is in equilibrium with its own inertia."""

    def __init__(self, run: Run, step: int):
        self._run, self._step, forcing = run, step, run.equations.forcing
        self.time = float(forcing.times[step])
        u, dofs = run.at(step), forcing.structure.numbering.slots
        resisted, rates = (run.forces(lambda n: run.at(step, n), of) for of in "KM")
        loads = run.loads(step, forcing.weights[step], rates)
        super().__init__(_Damped(run, step, loads, u[dofs], resisted[dofs]), lambda _: self)


def velocity_of(moment: Moment) -> Displaced:
    v, structure = moment._run.at(moment._step, 1), moment._structure
    return Displaced(structure, v[structure.numbering.slots], v)


class History(Series):
    """`time` runs from 0. `history[i]` reads and draws like a solution.

    >>> import femkit as fk
    >>> model = fk.Model({1: 0})
    >>> _ = model.add([fk.Spring(1, k=1), fk.PointMass(1, m=1)])
    >>> history = model.transient(2, dt=1, initial={"ux": 1}, beta=0)
    >>> history.time, history.displacement(1, "ux"), history.reaction(1, "Fx")
    (array([0., 1., 2.]), array([ 1. ,  0.5, -0.5]), array([-1. , -0.5,  0.5]))
    >>> history.velocity(1, "ux"), history.acceleration(1, "ux")
    (array([ 0.  , -0.75, -0.75]), array([-1. , -0.5,  0.5]))
    >>> history.stable_step, history[-1].strain_energy
    (2.0, 0.125)
    """

    time: Array

    def __init__(self, run: Run):
        self._run, self.time = run, run.equations.forcing.times.copy()
        super().__init__(run.equations.structure, len(self.time))

    @property
    def stable_step(self) -> float:
        """The largest dt with which this method stays bounded. It is inf if all do."""
        return self._run.stable_step()

    def velocity(self, node: Any, name: str) -> Array:
        """The rate of an unknown of a node, which may also be its temperature "T"."""
        return self._derivative(node, name, 1)

    def acceleration(self, node: Any, name: str) -> Array:
        """The second derivative in time of a translation or a rotation of a node."""
        if self._run.equations.heat:
            raise ModelError('Heat has no acceleration. The rate of T is velocity(node, "T").')
        return self._derivative(node, name, 2)

    def __repr__(self) -> str:
        return f"<History: {len(self) - 1:,} step(s), from time 0 to {rounded(self.time[-1])}>"

    def _derivative(self, node: Any, name: str, order: int) -> Array:
        def read(slots: Array) -> Array:
            return self._run.along(self._rows(slots), order)

        return self._along(read, node, self._existing(node, name))

    def _solution(self, index: int) -> Solution:
        return Moment(self._run, index)

    def _displaced(self, index: int) -> Displaced:
        u = self._run.at(index)
        return Displaced(self._structure, u[self._structure.numbering.slots], u)

    def _unknowns(self, slots: Array) -> Array:
        return self._run.along(self._rows(slots))

    def _reactions(self, slots: Array) -> Array:
        run, equations = self._run, self._run.equations

        def elastic(rows: Matrix) -> Array:
            return run.forces(lambda order: run.along(rows, order), "K")

        def unbalanced(at: Array) -> Array:
            """M ü + C u̇ + K u - F."""
            M, forcing = equations.whole_M[at], equations.forcing
            inertia = run.forces(lambda order: run.along(M, order), "M")
            return elastic(equations.whole_K[at]) + inertia - forcing.weights @ forcing.loads[:, at]

        with np.errstate(all="ignore"):
            from_supports = support_forces_along(self._structure, slots, unbalanced)
            return from_supports - elastic(equations.ground_K[slots])

    def _rows(self, slots: Array) -> Matrix:
        return sparse.eye_array(self._structure.numbering.size, format="csr")[slots]


def run_of(history: History) -> Run:
    return history._run

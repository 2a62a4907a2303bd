"""The equilibrium at the end of a load step, in the form that every result is read from."""

import numpy as np

from femkit.arithmetic.arrays import Array, gather, times, transposed
from femkit.assembly.balance import Balance, parts_of
from femkit.assembly.batch import Batch, Sample
from femkit.assembly.equations import Term
from femkit.assembly.load_step import Step
from femkit.assembly.loads import Loads
from femkit.assembly.material import Material, Stressed
from femkit.assembly.state import State
from femkit.elements.nonlinear import LOAD_FACTOR
from femkit.errors import ModelError
from femkit.results.displaced import Equilibrium


class StepState(State):
    """The forces of each element are ∫ Bᵀs, which in a nonlinear one is not Kᵉ a."""

    def __init__(self, balance: Balance, step: Step, loads: Loads):
        self.u, self.F, structure = balance.u(step.x), loads.F, loads.structure
        # A force that has gone back to zero keeps the rounding of what it was.
        reach = abs(self.u) + abs(balance.u((step.previous or step).x))
        stressed = balance.stressed(self.u, step.factor, (step.previous or step).memory)
        self._forces, self._sizes = {}, {}
        for part, term in parts_of(structure).items():
            own, each = balance.terms[part], stressed[part]
            strains = times(abs(own.B), gather(reach, own.dofs)[:, None])
            sizes = each.sizes + times(abs(each.tangent), strains)
            self._forces[term] = times(transposed(own.B), each.stresses).sum(axis=1)
            self._sizes[term] = times(transposed(abs(own.B)), sizes).sum(axis=1)

    def forces(self, term: Term, rows: Array) -> Array:
        return self._forces[term][rows]

    def force_sizes(self, term: Term, rows: Array) -> Array:
        return self._sizes[term][rows]

    def unbalanced(self, dofs: Array) -> Array:
        return self.summed(self.forces, list(self._forces), dofs) - self.F[dofs]


class Loaded(Equilibrium):
    """The structure at the end of a load step."""

    def __init__(self, balance: Balance, step: Step):
        loads, factor = balance.loads, step.factor
        if factor != 1:
            case = loads.structure.problem.with_amounts(lambda amount: factor * amount)
            loads = Loads(loads.structure.under(case), factor=factor)
        super().__init__(loads, StepState(balance, step, loads))
        self.u, self._balance, self._step = cleaned_u(balance, step), balance, step

    def stressed(self, sample: Sample) -> Stressed:
        """A nonlinear law at any points. To learn what they remember, it goes the path again."""
        balance, batch, step = self._balance, sample.batch, self._step
        material = Material(sample, balance.loads)
        memory, earlier = material.blank, step.since_rest()[:-1] if material.blank.size else []
        if earlier and balance.materials[batch].shape[1] == 1:  # its one point stands for all
            memory, earlier = memory + earlier[-1].memory[batch][sample.rows], []
        for each in earlier:
            memory = material.at(material.strains(balance.u(each.x)), each.factor, memory).memory
        return material.at(material.strains(self.state.u), step.factor, memory)

    def remind(self, sample: Sample) -> None:
        """Give a sample the load factor and what its points remember, for their `outputs`."""
        symbols = sample.batch.definition.response.memory
        sample[LOAD_FACTOR] = np.full((1, 1), self._step.factor)
        if symbols:
            memory = np.moveaxis(self.stressed(sample).memory, -1, 0)
            sample.update(zip(symbols, memory, strict=True))

    def energy(self, batch: Batch) -> float:
        """The work ∫ s·dg that brings nonlinear elements from rest to their strains."""
        material, weights = self._balance.materials[batch], self._balance.weights[batch]
        g, factor = material.strains(self.state.u), self._step.factor
        D, reason = material.at(g, factor, material.blank).tangent, ""
        if material.blank.size:
            reason = "it remembers its path, and some of the work done on it may be lost"
        elif abs(D - transposed(D)).max() > 1e-9 * abs(D).max():
            reason = "its tangent is not symmetric, so it has none"
        elif material.at(0 * g, factor, material.blank).stresses.any():
            reason = "it is heated or loaded within, so it is not free of stress at rest"
        if reason:
            raise ModelError(f"femkit gives no energy for the nonlinear {batch.name(0)}: {reason}.")

        def power(share: float) -> float:
            return (material.at(share * g, factor, material.blank).stresses * g * weights).sum()

        from scipy.integrate import quad  # slow to import

        # With full_output it does not warn that rounding is all that is left.
        return float(quad(power, 0, 1, epsabs=0, epsrel=1e-10, limit=30, full_output=1)[0])


def cleaned_u(balance: Balance, step: Step) -> Array:
    """With 0 for what is only rounding, such as the sway of a symmetric arch."""
    u, before = balance.u(step.x), balance.u((step.previous or step).x)
    tiny = abs(u) <= 1e-14 * balance.largest_alike(abs(u) + abs(before))
    return np.where(tiny, 0.0, u)

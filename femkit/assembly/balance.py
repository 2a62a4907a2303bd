"""The equations of a nonlinear structure: the residual r = λF - ∫ Bᵀs, and the tangent ∫ BᵀDB.

Their unknowns x are the free unknowns of the structure and, last, the load factor λ. So they need
one more equation, the control, which says that c·x is given. That is λ itself, or one displacement.
As in sparse.py, B and D of all integration points make two sparse matrices.
"""

import copy
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from femkit.arithmetic.arrays import ALL, Array, Matrix, Rows, gather, times
from femkit.assembly.batch import Batch
from femkit.assembly.equations import Term
from femkit.assembly.load_step import Memory
from femkit.assembly.loads import Loads
from femkit.assembly.material import Material, Stressed, integration_points
from femkit.assembly.sparse import strain_matrix, transformation
from femkit.assembly.structure import Structure
from femkit.names import ROTATIONS
from femkit.solvers import memory as free_memory

Part = Batch | int  # some elements, or the number of a surface with convection
_TRACE = 1e-10  # the share of its stiffness at rest that a point keeps when it has lost it all


class Trial(NamedTuple):
    """The structure at some x, which need not be in equilibrium."""

    residual: Array  # at the free unknowns
    tangent: Matrix  # -∂r/∂x, with c as its last row
    forces: Array  # the size of the forces that meet at each free unknown
    rounding: Array  # the size of the terms that make up those forces
    stressed: dict[Part, Stressed]  # times the weights of the points
    memory: Memory  # what the points would remember, if the step ended here


def parts_of(structure: Structure) -> dict[Part, Term]:
    """Its terms of K, under names that stay the same when it is put under other loads."""
    strained = [batch for batch in structure.batches if batch.definition.strains]
    parts: dict[Part, Term] = {b: structure.terms[b] for b in [*structure.nonlinear, *strained]}
    return parts | {number: film.term for number, film in enumerate(structure.films)}


class Balance:
    """`control` is the dof whose value is given, or None if that is the load factor."""

    def __init__(self, loads: Loads, control: int | None = None):
        self.loads, self.control = loads, control
        structure, supports = loads.structure, loads.structure.supports
        samples = {batch: integration_points(batch, loads) for batch in structure.nonlinear}
        self.materials = {batch: Material(sample, loads) for batch, sample in samples.items()}
        self.weights = {batch: sample.weights[..., None] for batch, sample in samples.items()}
        self.blank = {batch: material.blank for batch, material in self.materials.items()}

        # A nonlinear term has its own points, and its tangent at rest as its D.
        linear = {part: term for part, term in parts_of(structure).items() if part not in samples}
        entries = [m.B.size for m in self.materials.values()] + [t.B.size for t in linear.values()]
        free_memory.require(12 * free_memory.FLOAT * sum(entries), "over")
        self._linear = {part: term.part(ALL) for part, term in linear.items()}
        self.terms = {batch: self._at_rest(batch) for batch in samples} | self._linear

        self.free, self.T = supports.free, transformation(supports)
        self.B = strain_matrix(list(self.terms.values()), len(supports.known))
        self._to_forces = (self.B @ self.T).T.tocsr()  # Bᵀ, for the free unknowns
        self._abs_B, self._abs_to_forces = abs(self.B), abs(self._to_forces)
        self._pattern = _pattern(list(self.terms.values()))
        # Each dof has the unit 0 if it is a translation, 1 if a rotation and 2 if a temperature.
        self._units = structure.numbering.named(ROTATIONS) + 2 * structure.numbering.named(["T"])
        self.is_settling = False
        self._drive(self.T.T @ loads.F, supports.known)

    def u(self, x: Array) -> Array:
        """All the unknowns of the structure."""
        return self._to_u @ x

    def felt(self, factor: Any) -> Any:
        """The load factor that the elements feel. It multiplies their heating and their loads."""
        return 0 * factor if self.is_settling else factor

    def at(self, x: Array, memory: Memory, fill: float = 0) -> Trial:
        """With `fill`, a strain that has no stiffness borrows that share of its point's largest."""
        u, factor = self.u(x), x[-1]
        stressed = self.stressed(u, self.felt(factor), memory)
        points = list(stressed.values())
        s = _joined(each.stresses for each in points)
        D = self.law([_filled(each, fill) for each in points] if fill else points)
        tangent = self._left @ D @ self._right + self._border

        forces = abs(factor * self.F) + self._abs_to_forces @ abs(s)
        strain_sizes = np.append(self._abs_B @ abs(u), 0)
        stress_sizes = _joined(each.sizes for each in points) + abs(D) @ strain_sizes
        rounding = self._abs_to_forces @ stress_sizes
        remembered = {batch: stressed[batch].memory.copy() for batch in self.materials}
        return Trial(self._residual(factor, s), tangent, forces, rounding, stressed, remembered)

    def residual(self, x: Array, memory: Memory) -> Array:
        stressed = self.stressed(self.u(x), self.felt(x[-1]), memory)
        return self._residual(x[-1], _joined(each.stresses for each in stressed.values()))

    def stressed(self, u: Array, factor: float, memory: Memory) -> dict[Part, Stressed]:
        """The stresses and the tangents at all points, times the weights of those."""
        found: dict[Part, Stressed] = {}
        for batch, material in self.materials.items():
            s, D, rate, sizes, new = material.at(material.strains(u), factor, memory[batch])
            w, at_rest = self.weights[batch], self.terms[batch].D
            D = D * w[..., None]
            # Two bars in a row that both yield could share their stretch in any way. A trace of
            # stiffness makes them share it evenly.
            lost = (abs(D) < _TRACE * abs(at_rest)).all(axis=(2, 3), where=at_rest != 0)
            D[lost] += _TRACE * at_rest[lost]
            found[batch] = Stressed(s * w, D, self.felt(rate) * w, sizes * w, new)
        for part, term in self._linear.items():
            s = times(term.D, times(term.B, gather(u, term.dofs)[:, None]))
            D = np.broadcast_to(term.D, (*s.shape, s.shape[-1]))
            found[part] = Stressed(s, D, rate=0 * s, sizes=abs(s), memory=s[..., :0])
        return found

    def law(self, stressed: Iterable[Stressed]) -> Matrix:
        """D, which has the tangents of all points on its diagonal, and ∂s/∂λ as one more column."""
        entries = _joined(np.concatenate([s.tangent, s.rate[..., None]], -1) for s in stressed)
        size = self.B.shape[0]
        return sparse.csr_array((entries, *self._pattern), shape=(size, size + 1))

    def largest_alike(self, sizes: Array, dofs: Rows = ALL) -> Array:
        """For each of these dofs, the largest of the sizes that have the same unit."""
        largest = np.zeros(3)
        np.maximum.at(largest, self._units[dofs], sizes)
        return largest[self._units[dofs]]

    def settling(self, unbalanced: Array) -> "Balance":
        """The structure without loads, if a prestress leaves these forces unbalanced at rest.

        They are held off at λ = 0, and let in as λ grows to 1.
        """
        other = copy.copy(self)
        other.control, other.is_settling = None, True
        other._drive(unbalanced, np.zeros(self.T.shape[0]))
        return other

    def under_load_control(self) -> "Balance":
        other = copy.copy(self)
        other.control = None
        other._drive(self.F, self._known)
        return other

    def _residual(self, factor: float, s: Array) -> Array:
        loads = factor * self.F - self.F if self.is_settling else factor * self.F
        return loads - self._to_forces @ s

    def _drive(self, F: Array, known: Array) -> None:
        """Set what λ multiplies: the loads on the free unknowns, and the prescribed values."""
        self.F, self._known = F, known
        self._to_u = sparse.hstack([self.T, sparse.csr_array(known[:, None])], format="csr")
        to_factor = sparse.csr_array(([1.0], ([0], [len(F)])), shape=(1, len(F) + 1))
        c = to_factor if self.control is None else self._to_u[[self.control]]
        self.c = c.toarray()[0]

        # The tangent is left @ D @ right + border. `right` gives the strains and λ from x, D turns
        # those into stresses, and `left` turns the stresses into forces. `border` adds -F in the
        # last column, and c as the last row.
        self._right = sparse.vstack([self.B @ self._to_u, to_factor], "csr")
        self._left = sparse.vstack([self._to_forces, sparse.csr_array((1, self.B.shape[0]))], "csr")
        self._border = sparse.vstack([sparse.csr_array(-F[:, None]) @ to_factor, c], "csr")

    def _at_rest(self, batch: Batch) -> Term:
        material = self.materials[batch]
        D = material.at(np.zeros(material.B.shape[:3]), 0, material.blank).tangent
        return Term(material.B, D * self.weights[batch][..., None], material.dofs)


def _joined(arrays: Iterable[Array]) -> Array:
    return np.concatenate([np.zeros(0), *(each.ravel() for each in arrays)])


def _pattern(terms: list[Term]) -> tuple[Array, Array]:
    """The column of each entry of `Balance.law`, and where each of its rows starts.

    A row has an entry for each strain of its own point, and one in the last column.
    """
    size = sum(np.prod(term.B.shape[:3]) for term in terms)
    columns, lengths, first = [np.zeros(0, int)], [np.zeros(1, int)], 0
    for term in terms:
        points, count = np.prod(term.B.shape[:2]), term.B.shape[2]
        own = np.arange(first, first + points * count).reshape(points, count)
        columns.append(np.column_stack([own, np.full(points, size)]).repeat(count, axis=0).ravel())
        lengths.append(np.full(points * count, count + 1))
        first += points * count
    return np.concatenate(columns), np.concatenate(lengths).cumsum()


def _filled(stressed: Stressed, share: float) -> Stressed:
    """As a small tension would make a slack string stiff across."""
    diagonal = abs(stressed.tangent.diagonal(0, -2, -1))
    largest = diagonal.max(axis=-1, keepdims=True)
    added = share * np.where(diagonal > 0, 0, np.where(largest > 0, largest, 1))
    return stressed._replace(tangent=stressed.tangent + added[..., None] * np.eye(added.shape[-1]))

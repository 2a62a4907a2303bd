"""What users can ask of a solution, or of any displaced shape such as a mode."""

import os
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array
from femkit.assembly.structure import Structure
from femkit.errors import ModelError, choose
from femkit.names import LOADS, TRANSLATIONS, UNKNOWNS, x
from femkit.notation.tables import NodeTable
from femkit.results import stresses
from femkit.results.displaced import Displaced, Equilibrium
from femkit.results.estimate import estimate
from femkit.results.export import export
from femkit.results.extremes import Extreme, extreme
from femkit.results.locating import locate, locate_on_line
from femkit.results.members import Deflection, SectionForce
from femkit.results.norms import error_norm
from femkit.results.quantity import Approximation, Quantity, measure, plain
from femkit.results.reactions import link_forces, support_forces
from femkit.results.stresses import FLUXES, STRESSES, Stress, outputs_of, results_of
from femkit.results.table import node_table

_HINGE = "At a hinge each member turns on its own: take the slope of solution.deflection."
_ALONG = " Along a member, use solution.deflection, approximation, force or stress."


class Motion:
    """A displaced shape, such as a mode. A `Solution` also has loads and forces."""

    def __init__(self, displaced: Displaced):
        self._displaced, self._structure = displaced, displaced.structure

    @property
    def u(self) -> Any:
        """All the unknowns, in the order of `dofs`."""
        return self._structure.arithmetic.result_matrix(self._displaced.u)

    @property
    def dofs(self) -> list[tuple[Any, str]]:
        """The (node, name) of each entry of `u`."""
        numbering = self._structure.numbering
        return [numbering.unknown(slot).pair for slot in numbering.slots]

    def displacement(self, node: Any, name: str) -> Any:
        """A translation or a rotation of a node, or of each of a list of nodes."""
        nodes = self._structure.problem.nodes.numbers(node)
        name = choose(name, UNKNOWNS, "an unknown")
        refuse_missing(self._structure, nodes.ravel(), name)
        return self._result(self._displaced.at_nodes(nodes.ravel(), name), one=nodes.ndim == 0)

    def approximation(self, element: Any, at: Any = x, field: str | None = None) -> Any:
        """N·a, in the element's own axes: what the finite element itself gives between its nodes.

        `at` is a distance along a member, or a point of any other cell. Without `field` it is the
        deflection of a member that bends, and otherwise the first field.
        """
        return measure(self._structure, element, Approximation(self._displaced, field), at)

    def _result(self, values: Array, one: bool) -> Any:
        return plain(self._structure.arithmetic.result(values), one)


def refuse_missing(structure: Structure, nodes: Array, name: str) -> None:
    """A translation that nothing resists is 0. A rotation or a temperature has no value then."""
    if name in TRANSLATIONS:
        return
    numbering, missing = structure.numbering, np.ones(len(nodes), dtype=bool)
    if name in numbering.names:
        slots = numbering.slot(nodes, name)
        missing = (numbering.dof[slots] < 0) & ~structure.supports.held[slots]
    if missing.any():
        label = numbering.labels[nodes[missing][0]]
        message = f"Node {label!r} has no {name}, because no element there resists it."
        raise ModelError(message if name == "T" else f"{message} {_HINGE}")


def displaced_of(motion: Motion) -> Displaced:
    return motion._displaced


class Solution(Motion):
    """What `model.solve()` returns. One node or element gives one value, and several an array.

    >>> import femkit as fk
    >>> E, I, L, q = fk.symbols("E I L q")
    >>> model = fk.Model({1: 0, 2: L})
    >>> beam = model.add(fk.Beam((1, 2), E=E, I=I))
    >>> model.fix([1, 2], "uy")
    >>> model.line_load(beam, fy=-q)
    >>> solution = model.solve()
    >>> solution.displacement(1, "rz"), solution.reaction(1, "Fy")
    (-L**3*q/(24*E*I), L*q/2)
    >>> solution.force(beam, "M")
    q*x*(L - x)/2
    >>> solution.maximum(beam, "M")
    Extreme(value=L**2*q/8, at=L/2)
    >>> solution.deflection(beam, at=L / 2), solution.approximation(beam, at=L / 2)
    (-5*L**4*q/(384*E*I), -L**4*q/(96*E*I))
    >>> solution.minimum(beam, "V").value, solution.assumptions
    (-L*q/2, [])
    >>> solution.strain_energy, solution.potential_energy
    (L**5*q**2/(288*E*I), -L**5*q**2/(288*E*I))
    >>> solution.dofs[1], solution.subs({E: 1, I: 1, L: 2, q: 3}).u.round(6)
    ((1, 'rz'), array([ 0., -1.,  0.,  1.]))

    A triangle, pulled along X and warmer on its right:

    >>> model = fk.Model({1: (0, 0), 2: (L, 0), 3: (0, L)})
    >>> panel = model.add(fk.PlaneStress((1, 2, 3), E=E, nu=0))
    >>> conductor = model.add(fk.Conduction((1, 2, 3), k=5, t=1))
    >>> model.fix([1, 2, 3], ux=fk.X / 100, uy=0, T=fk.X)
    >>> solution = model.solve()
    >>> solution.stress(panel, "sxx"), solution.nodal_stress(2, "mises")
    (E/100, E/100)
    >>> solution.temperature(2), solution.flux(conductor, "qx"), solution.at((L / 2, 0), "T")
    (L, -5, L/2)
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     solution.subs({E: 1, L: 1}).export(f"{folder}/panel.vtu")
    """

    def __init__(self, solved: Equilibrium, solve_with: Callable[[Any], "Solution"]):
        super().__init__(solved)
        self._solved, self._solve_with = solved, solve_with
        self._assumptions = tuple(solved.arithmetic.ordering.assumptions)
        solved.arithmetic.ordering.announce = True

    @property
    def assumptions(self) -> list[sp.Rel]:
        """What was assumed about the order of symbolic positions, such as a < l."""
        return list(self._assumptions)

    @property
    def strain_energy(self) -> Any:
        """½ ∫ εᵀDε over all elements, where ε leaves out thermal strain."""
        return self._result(stresses.strain_energy(self._solved), one=True)

    @property
    def potential_energy(self) -> Any:
        """The total potential: the strain energy less the work F·a of the loads."""
        return self._result(stresses.potential_energy(self._solved), one=True)

    def temperature(self, node: Any) -> Any:
        """The temperature of a node."""
        return self.displacement(node, "T")

    def reaction(self, node: Any, name: str) -> Any:
        """What supports, rollers and springs to the ground exert on a node, in structural axes."""
        return self._at_nodes(support_forces, node, name)

    def constraint_force(self, node: Any, name: str) -> Any:
        """What the constraints that link a node to other nodes exert on it.

        See `Model.constrain` for an example.
        """
        return self._at_nodes(link_forces, node, name)

    def force(self, element: Any, name: str, at: Any = x, side: str = "right") -> Any:
        """A section force from equilibrium: N, Vy, Vz, Mx, My, Mz, or in a plane V and M."""
        return measure(self._structure, element, SectionForce(self._solved, name, side), at)

    def deflection(self, element: Any, at: Any = x, field: str | None = None) -> Any:
        """The local deflection, member loads included. In space, `field="uz"` gives the other."""
        return measure(self._structure, element, Deflection(self._solved, field), at)

    def maximum(self, element: Any, name: str) -> Extreme:
        """The greatest `.value` along a member of a section force or of "deflection", and `.at`."""
        return extreme(self._structure, element, self._searched(name), 1)

    def minimum(self, element: Any, name: str) -> Extreme:
        """As `maximum`, for the least value: the most negative."""
        return extreme(self._structure, element, self._searched(name), -1)

    def stress(self, element: Any, name: str, at: Any = None) -> Any:
        """D·B·a at the centre, at a distance along a bar, or at a point of any other cell."""
        return measure(self._structure, element, self._output(name, STRESSES, "a stress"), at)

    def flux(self, element: Any, name: str, at: Any = None) -> Any:
        """The flow of heat for each unit of area, in structural axes: qx, qy or qz."""
        return measure(self._structure, element, self._output(name, FLUXES, "a flux"), at)

    def nodal_stress(self, node: Any, name: str) -> Any:
        """The mean of the stresses, or the fluxes, that the elements at a node give there."""
        nodes = self._structure.problem.nodes.numbers(node)
        values = self._output(name, STRESSES + FLUXES, "a stress").at_nodes(nodes.ravel())
        return self._result(values, one=nodes.ndim == 0)

    def at(self, point: Any, name: str) -> Any:
        """A displacement, a temperature, a stress or a flux at any point of a mesh."""
        if name in UNKNOWNS:
            quantity: Quantity = Approximation(self._solved, name)
            batches = [batch for batch in self._structure.batches if name in batch.definition.N]
        else:
            quantity = stress = self._output(name, UNKNOWNS + STRESSES + FLUXES, "a result")
            batches = [batch for batch in self._structure.batches if stress.offered_by(batch)]
        cells = [(batch, np.arange(len(batch))) for batch in batches if batch.cell.dimension > 1]
        rods = [b for b in batches if b.cell.dimension == 1 and not b.definition.bends]
        if rods and self._structure.points.shape[1] == 1:
            sample = locate_on_line(rods, point)
            # The own axes of a rod that runs backwards are turned against those of the structure.
            axis = UNKNOWNS.index(name) % 3 if name in UNKNOWNS and name != "T" else None
            sign = 1 if axis is None else sample.scalar(sample.batch.definition.axes[axis, axis])
            return self._result(sign * quantity.at(sample), one=True)
        if not cells:
            advice = results_of(self._structure) or _ALONG
            raise ModelError(f"No plane element or solid of this model has {name}.{advice}")
        return self._result(quantity.at(locate(cells, point, one=False)), one=True)

    def error(self, exact: Any, norm: str = "L2") -> Any:
        """The norm of the difference from exact fields, which are formulas in fk.X, fk.Y, fk.Z.

        "L2" is √∫ e², and "energy" is √∫ εᵀDε for the strains ε of the difference e.

        >>> import femkit as fk
        >>> h = fk.symbols("h")
        >>> model = fk.Model({1: 0, 2: h})
        >>> model.line_load(model.add(fk.Bar((1, 2), E=1, A=1)), fx=1)
        >>> model.fix(1)
        >>> exact = {"ux": h * fk.X - fk.X**2 / 2}
        >>> model.solve().error(exact) ** 2, model.solve().error(exact, norm="energy") ** 2
        (h**5/120, h**3/12)
        """
        return self._result(error_norm(self._solved, exact, norm), one=True)

    def estimate(self, cells: Any = None) -> Array:
        """Each element's error in the energy norm, estimated from recovered stresses or fluxes.

        They come in the order in which the elements were added, or in that of `cells`, which is
        a mesh's cells or some elements. The whole error is the root of the sum of their squares.

        >>> import femkit as fk
        >>> mesh = fk.mesh.line(3, n=2, grading=2)
        >>> model = fk.Model(mesh.points)
        >>> model.line_load(model.add(fk.Bar(mesh.cells, E=1, A=1)), fx=1)
        >>> model.fix(0)
        >>> (12 * model.solve().estimate() ** 2).round(9)
        array([1., 8.])
        """
        return estimate(self._solved, cells)

    def subs(self, values: Any) -> "Solution":
        """The solution with values put in for symbols."""
        return self._solve_with(values)

    def export(self, path: str | os.PathLike[str]) -> None:
        """Write the mesh and its results as a .vtu file, for ParaView."""
        export(self._solved, path)

    def __repr__(self) -> str:
        return self._structure.arithmetic.limited("the table", lambda: self._table().text())()

    def _repr_latex_(self) -> str:
        return self._structure.arithmetic.limited("the table", lambda: self._table().latex())()

    def _table(self) -> NodeTable:
        return node_table(self._solved, self.assumptions)

    def _at_nodes(self, forces: Callable[[Equilibrium, Array], Array], node: Any, name: str) -> Any:
        structure, unknown = self._structure, LOADS[choose(name, LOADS, "a force")]
        nodes = structure.problem.nodes.numbers(node)
        values = structure.arithmetic.zeros(nodes.size)
        if unknown in structure.numbering.names:
            values = forces(self._solved, structure.numbering.slot(nodes.ravel(), unknown))
        return self._result(values, one=nodes.ndim == 0)

    def _searched(self, name: str) -> Quantity:
        if name in ("deflection", "uy", "uz"):
            return Deflection(self._solved, None if name == "deflection" else name)
        return SectionForce(self._solved, name)

    def _output(self, name: str, usual: tuple[str, ...], what: str) -> Stress:
        offered = {each for batch in self._structure.batches for each in outputs_of(batch)}
        own = sorted(offered - {*STRESSES, *FLUXES})
        return Stress(self._solved, choose(name, [*usual, *own], what))

"""A structure apart from its loads: its elements, its unknowns and its supports."""

from femkit.arithmetic.arithmetic import Arithmetic
from femkit.assembly import checks
from femkit.assembly.batch import Batch
from femkit.assembly.convection import films
from femkit.assembly.grouping import groups
from femkit.assembly.inertia import consistent, lumped
from femkit.assembly.numbering import Numbering
from femkit.assembly.places import Found, find_elements
from femkit.assembly.supports import Supports, constraints
from femkit.assembly.terms import Term, stiffened_columns
from femkit.elements.element import Element
from femkit.problem.actions import Hold
from femkit.problem.problem import Problem, as_array, numbers_of


class Structure:
    """K is the sum of the terms in `stiffness`. `mass` and `capacity` give those of M and C."""

    def __init__(self, problem: Problem, arithmetic: Arithmetic):
        self.problem, self.arithmetic = problem, arithmetic
        grouped = groups(problem)
        checks.before_work(problem, grouped, arithmetic.exact)
        self.points = arithmetic.array(problem.nodes.points)
        self.batches = [Batch(g, self.points, problem.nodes.labels, arithmetic) for g in grouped]
        for batch in self.batches:
            checks.elements(batch)

        # B and D of every element, at its integration points.
        operators = {
            batch: batch.operators(batch.definition.B, batch.definition.D, batch.definition.region)
            for batch in self.batches
        }
        stiffened = {batch: stiffened_columns(B) for batch, (B, _) in operators.items()}

        given = list(constraints(problem, arithmetic))
        tied = [key for factors, _ in given if len(factors) > 1 for key in factors]
        self.numbering = Numbering(problem, stiffened, tied)
        self.supports = Supports(
            problem.of_kind(Hold), given, self.numbering, self.points, arithmetic
        )
        checks.joints(stiffened, self.numbering, self.supports)

        self.terms = {b: Term(B, D, self.numbering.dofs_of[b]) for b, (B, D) in operators.items()}
        self.films = list(films(problem, self.batches, self.numbering, arithmetic))
        self.stiffness = [term for batch, term in self.terms.items() if batch.definition.strains]
        self.stiffness += [film.term for film in self.films]

    @property
    def symmetric(self) -> bool:
        return all(batch.definition.symmetric for batch in self.batches)

    @property
    def grounded(self) -> list[Batch]:
        """The springs that join a single node to the ground."""
        return [b for b in self.batches if len(b.cell.nodes) == 1 and b.definition.strains]

    def mass(self, lump: bool) -> dict[Batch, Term]:
        return self._storing({batch: batch.definition.inertia for batch in self.batches}, lump)

    def capacity(self, lump: bool) -> dict[Batch, Term]:
        return self._storing({batch: batch.definition.capacity for batch in self.batches}, lump)

    def find(self, elements: Element | list[Element]) -> list[Found]:
        return list(find_elements(self.batches, as_array(numbers_of(elements, self.problem.index))))

    def _storing(self, densities: dict[Batch, dict], lump: bool) -> dict[Batch, Term]:
        operators = lumped if lump else consistent
        return {
            batch: Term(*operators(batch, density), self.numbering.dofs_of[batch])
            for batch, density in densities.items()
            if density
        }

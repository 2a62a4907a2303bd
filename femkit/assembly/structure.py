"""A structure apart from its loads: its elements, its unknowns and its supports."""

from femkit.arithmetic import Arithmetic
from femkit.assembly import checks
from femkit.assembly.batch import Batch
from femkit.assembly.convection import films
from femkit.assembly.equations import Term
from femkit.assembly.grouping import groups
from femkit.assembly.inertia import stored
from femkit.assembly.numbering import Numbering, stiffened_columns
from femkit.assembly.places import Found, find_elements
from femkit.assembly.supports import Supports, constraints
from femkit.elements.element import Element
from femkit.problem.problem import Problem, as_array, numbers_of


class Structure:
    """K is the sum of the `stiffness_terms`. `mass` and `capacity` give those of M and C."""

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
        tied = [key for each in given if len(each.terms) > 1 for key in each.terms]
        self.numbering = Numbering(problem, stiffened, tied)
        self.supports = Supports(problem, given, self.numbering, self.points, arithmetic)
        checks.joints(stiffened, self.numbering, self.supports)

        self.terms = {b: Term(B, D, self.numbering.dofs_of[b]) for b, (B, D) in operators.items()}
        # A film is a surface that is cooled by convection.
        self.films = list(films(problem, self.batches, self.numbering, arithmetic))
        self.stiffness_terms = [term for b, term in self.terms.items() if b.definition.strains]
        self.stiffness_terms += [film.term for film in self.films]

    @property
    def symmetric(self) -> bool:
        return all(batch.definition.symmetric for batch in self.batches)

    @property
    def grounded(self) -> list[Batch]:
        """The springs that join a single node to the ground."""
        return [b for b in self.batches if len(b.cell.nodes) == 1 and b.definition.strains]

    def mass(self, lump: bool) -> list[Term]:
        heavy = [batch for batch in self.batches if batch.definition.inertia]
        return [stored(b, b.definition.inertia, lump, self.numbering.dofs_of[b]) for b in heavy]

    def capacity(self, lump: bool) -> list[Term]:
        warm = [batch for batch in self.batches if batch.definition.capacity]
        return [stored(b, b.definition.capacity, lump, self.numbering.dofs_of[b]) for b in warm]

    def find(self, elements: Element | list[Element]) -> list[Found]:
        return list(find_elements(self.batches, as_array(numbers_of(elements, self.problem.index))))

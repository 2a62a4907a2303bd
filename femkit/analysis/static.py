"""Equilibrium under loads: K u = F."""

from femkit.analysis.mechanism import check_loads, check_stable, check_supported, explained
from femkit.analysis.numbers import refuse_exact, refuse_nonlinear, structure_of
from femkit.analysis.path import path_of
from femkit.analysis.slips import slips_told
from femkit.analysis.totals import loads_of
from femkit.arithmetic.arrays import Array
from femkit.assembly.equations import element_matrices, expand, reduce, scatter
from femkit.assembly.loads import Loads
from femkit.assembly.sparse import Factorised
from femkit.assembly.state import State
from femkit.assembly.structure import Structure
from femkit.problem.problem import Problem
from femkit.results.displaced import Equilibrium
from femkit.results.solution import Solution
from femkit.solvers.elimination import solve_equations


def solve(problem: Problem, exact: bool | None = None) -> Solution:
    structure = structure_of(problem, exact)
    if structure.nonlinear:  # Newton's method takes it to the load factor 1
        refuse_exact(structure)
        return path_of(structure, [1])[0]
    solved = equilibrium(loads_of(structure))
    return Solution(solved, lambda values: solve(problem.subs(values), exact))


def equilibrium(loads: Loads) -> Equilibrium:
    structure = loads.structure
    refuse_nonlinear(structure, "This analysis")
    # These two warn of likely slips in the model, and say what moves if K is singular.
    with slips_told(loads), explained(structure):
        check_loads(loads)
        if structure.arithmetic.exact:
            check_stable(structure)
            return Equilibrium(loads, solve_exactly(structure, loads.F))
        check_supported(structure)
        return Equilibrium(loads, Factorised(structure).solve(loads))


def solve_exactly(structure: Structure, F: Array) -> State:
    arithmetic, supports = structure.arithmetic, structure.supports
    Ke = {term: element_matrices(term, arithmetic) for term in structure.stiffness_terms}
    K = scatter([(Ke[term], term.dofs) for term in Ke], len(F), arithmetic)
    K_free, F_free = reduce(K, F, supports)
    u_free = solve_equations(K_free, F_free)
    u = expand(u_free, supports.known, supports)
    return State(u, K, F, Ke)

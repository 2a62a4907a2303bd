"""The steps of a linear static solve, for each way to put in supports."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from femkit.analysis.numbers import structure_of
from femkit.assembly.batch import Batch
from femkit.assembly.loads import Loads
from femkit.display.steps import balances, lagrange, penalties, results
from femkit.display.steps.assembly import assembly
from femkit.display.steps.calculation import Calculation
from femkit.display.steps.conditions import has_rigid_parts
from femkit.display.steps.elements import MOST_PRINTED, MOST_PRINTED_ASIDE, elements
from femkit.display.steps.free import Reduced
from femkit.display.steps.loads import loads
from femkit.display.steps.numbering import numbering
from femkit.display.steps.outline import (
    MOST_ELEMENTS_IN_ALL,
    MOST_FREE,
    MOST_UNKNOWNS_IN_ALL,
    Section,
    picked,
    too_large,
    written,
)
from femkit.display.steps.results import direct_reactions
from femkit.display.steps.stresses import stresses
from femkit.display.steps.supports import apply_supports, free_equations
from femkit.errors import ModelError
from femkit.notation.page import Page
from femkit.problem.problem import Problem

Writer = Callable[..., None]  # of a page and a calculation
MOST_UNKNOWNS = MOST_ELEMENTS = 24  # for the whole of K
WAYS = ("elimination", "unit-diagonal", "penalty", "lagrange")
TITLES = {
    "numbering": "Numbering",
    "elements": "Element matrices",
    "assembly": "Assembly",
    "loads": "Loads",
    "supports": "Supports",
    "solution": "Solution",
    "reactions": "Reactions",
    "stresses": "Inside the elements",
}
_BEFORE_LOADS = ["numbering", "elements", "assembly"]
_COARSER = "Show a coarser model, or use model.assemble() and model.solve()."
_FEWER_FREE = (
    'Hold more of them, or show a coarser model. only="elements" still shows the working of '
    "each element, and model.assemble() and model.solve() give the rest."
)


def static_page(
    problem: Problem, way: str, only: Any, upto: Any, full_size: bool, exact: bool | None,
    penalty: Any,
) -> Page:  # fmt: skip
    if penalty is not None:
        penalty, exact = penalties.checked_factor(penalty, way, exact)
    count = sum(len(part.numbers) for part in problem.parts)
    chosen = _chosen(only, upto, count)
    if count > MOST_ELEMENTS_IN_ALL:
        limit = f"it has {count:,} elements, and the limit is {MOST_ELEMENTS_IN_ALL}"
        return too_large(limit, _COARSER)
    nodes = len({n for part in problem.parts for _, rows in part.cells for n in np.ravel(rows)})
    if nodes > MOST_UNKNOWNS_IN_ALL:  # known before any matrix is worked out
        limit = f"it has {nodes:,} nodes, and the limit is {MOST_UNKNOWNS_IN_ALL} unknowns"
        return too_large(limit, _COARSER)
    structure = structure_of(problem, exact)
    size = len(structure.numbering.slots)
    is_large = count > MOST_ELEMENTS or size > MOST_UNKNOWNS
    few_free = len(structure.supports.free) <= MOST_FREE
    if size > MOST_UNKNOWNS_IN_ALL:
        limit = f"it has {size:,} unknowns, and the limit is {MOST_UNKNOWNS_IN_ALL}"
        return too_large(limit, _COARSER)
    if is_large and not few_free and (chosen != ["elements"] or full_size):
        limit = (
            f"it has {size} unknowns and {count} element{'s' if count > 1 else ''}. With more than "
            f"{MOST_UNKNOWNS} of either, at most {MOST_FREE} unknowns may be free, and here "
            f"{len(structure.supports.free)} are"
        )
        return too_large(limit, _FEWER_FREE)
    if structure.arithmetic.exact and any(map(_is_too_slow, structure.batches)):
        limit = f"its distorted elements have more than {MOST_PRINTED} unknowns each"
        return too_large(limit, "Put in numbers with model.subs, and leave out exact=True.")
    if is_large and way != "elimination":
        limit = f'"{way}" keeps every unknown, so its limit is {MOST_UNKNOWNS} unknowns or elements'
        return too_large(limit, "fk.steps(model) shows it by its free unknowns alone.")
    if not size:
        raise ModelError("No element of this model has any stiffness, so it has no equations.")
    applied = Loads(structure)
    work = penalties.Penalised(applied, penalty) if way == "penalty" else Calculation(applied)
    upto = None if upto is None or upto >= count else upto
    is_bulky = is_large or any(share.stiff.size > MOST_PRINTED_ASIDE for share in work.shares)
    by_free = way == "elimination" and ((is_bulky and few_free) or has_rigid_parts(structure))
    into = Reduced(work) if by_free else work
    put_in, solve, react = _method(way, into, "numbering" in chosen)
    writers: dict[str, list[Writer]] = {
        "numbering": [lambda page, _: numbering(page, into, upto)],
        "elements": [partial(elements, shares=work.shares[:upto], full_size=full_size, into=into)],
        "assembly": [lambda page, _: assembly(page, into, upto, full_size, "elements" in chosen)],
        "loads": [partial(loads, into=into)],
        "supports": [put_in],
        "solution": [solve, results.assumptions],
        "reactions": [*react, results.ground_springs],
        "stresses": [stresses],
    }
    sections = {
        name: Section(TITLES[name], partial(_write, writers[name], work)) for name in chosen
    }
    return written(sections, None if only is None else chosen, structure.arithmetic)


def _write(writers: list[Writer], work: Calculation, page: Page) -> None:
    for writer in writers:
        writer(page, work)


def _method(way: str, work: Calculation, numbered: bool) -> tuple[Writer, Writer, list[Writer]]:
    """What writes the supports, the solution and the reactions."""
    if isinstance(work, Reduced):
        put_in = partial(free_equations, into=work, numbered=numbered)
        return put_in, results.free_solution, [balances.reactions, direct_reactions]
    anything_held = len(work.structure.supports.free) < len(work.slots)
    if way == "penalty" and anything_held:
        return penalties.equations, penalties.solution, [penalties.reactions, direct_reactions]
    if way == "lagrange" and anything_held:
        return lagrange.bordered_system, lagrange.solution, [lagrange.reactions, direct_reactions]
    put_in = partial(apply_supports, unit_diagonal=way == "unit-diagonal")
    if has_rigid_parts(work.structure):
        return put_in, results.solution, [balances.reactions, direct_reactions]
    return put_in, results.solution, [results.reactions]


def _chosen(only: Any, upto: Any, count: int) -> list[str]:
    if upto is not None and (not isinstance(upto, int | np.integer) or upto < 0):
        raise ModelError(f"upto must be a whole number of elements from 0 up, not {upto!r}.")
    if only is None:
        return list(TITLES) if upto is None else _BEFORE_LOADS
    names = picked(only, TITLES)
    if upto is not None and upto < count and not set(names).issubset(_BEFORE_LOADS):
        raise ModelError(
            f"upto={upto} stops before all {count} elements are assembled, so the only steps "
            f"are: {', '.join(_BEFORE_LOADS)}."
        )
    return names


def _is_too_slow(batch: Batch) -> bool:
    """In exact work, where B is then a quotient of roots at each of many Gauss points."""
    return batch.mapping.distorted and len(batch.definition.columns) > MOST_PRINTED

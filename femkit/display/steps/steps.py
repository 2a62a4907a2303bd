"""fk.steps: which hand calculation goes with what it is given."""

from collections.abc import Iterable
from typing import Any

from femkit.analysis.buckling import Buckling
from femkit.analysis.modes import Modes, eigenproblem_of
from femkit.analysis.numbers import refuse_exact, structure_of
from femkit.assembly.grouping import groups
from femkit.assembly.structure import Structure
from femkit.display.steps.eigenproblem import EigenSteps
from femkit.display.steps.iteration import of_path, of_structure
from femkit.display.steps.outline import past_limit, too_large, written
from femkit.display.steps.static import WAYS, static_page
from femkit.display.steps.time_step import of_history
from femkit.errors import ModelError, choose
from femkit.model.model import Model, problem_of
from femkit.names import time
from femkit.notation.page import Page
from femkit.results.history import History, Moment
from femkit.results.path import Path
from femkit.results.series import structure_in
from femkit.results.solution import Motion, Solution

_COARSER = "Run the same analysis on a coarser model, and show that."


def steps(
    model: Model | Modes | Buckling | History | Path,
    supports: str = "elimination",
    *,
    only: str | Iterable[str] | None = None,
    upto: int | None = None,
    full_size: bool = False,
    exact: bool | None = None,
    penalty: Any = None,
    step: int | None = None,
    iteration: int | None = None,
) -> Page:
    """The hand calculation: typeset in a notebook, and plain text when printed.

    `supports` may also be "unit-diagonal", "lagrange" or "penalty", whose factor is `penalty`: a
    number or a symbol. `only` picks from "numbering", "elements", "assembly", "loads", "supports",
    "solution", "reactions" and "stresses". `upto=n` assembles only the first n elements,
    `full_size` pads each element's matrix with zeros, and `exact` is as in `solve`.

    A larger model, or one with rigid parts, is assembled in its free unknowns alone.

    In place of a model it takes what `modes` or `buckling` returned, and shows that eigenproblem.
    Of a history it shows the time step that ends at `history[step]`. Of a path it shows one Newton
    `iteration`, counted from 1, of the load step that ends at `path[step]`, and of a nonlinear
    model one of the first load step. Each of these pages has its own names for `only`.

    >>> import femkit as fk
    >>> k, P = fk.symbols("k P")
    >>> model = fk.Model({1: 0, 2: 1, 3: 2})
    >>> _ = model.add([fk.Spring((1, 2), k=k), fk.Spring((2, 3), k=2 * k)])
    >>> model.fix(1)
    >>> model.load(3, Fx=P)
    >>> fk.steps(model, only="solution")
    Solution
    --------
    <BLANKLINE>
    Solving the equations gives:
    <BLANKLINE>
      ux_2 = P/k
      ux_3 = 3*P/(2*k)
    """
    if isinstance(model, History | Path) and not isinstance(supports, str):
        raise ModelError(f"Give the step by its name, as in step={supports!r}.")
    way = choose(supports, WAYS, "a way to put in supports")
    _refuse_counters(model, step, iteration)
    if isinstance(model, Model) and not _is_nonlinear(model):
        return static_page(problem_of(model), way, only, upto, full_size, exact, penalty)
    structure = _structure_of(model)
    given = {
        f'"{way}"': way != "elimination", "upto": upto is not None, "full_size": full_size,
        "exact": exact is not None, "penalty": penalty is not None,
    }  # fmt: skip
    if option := next((name for name in given if given[name]), None):
        raise ModelError(
            f"{option} is for the static solve of a linear model. This page shows the free "
            "unknowns as the solver had them, so leave it out."
        )
    if reason := past_limit(structure):
        return too_large(reason, _COARSER)
    if not structure.supports.free.size:
        raise ModelError(
            "The supports give every unknown, so there are no equations to show. Leave one free, "
            "and move it with a load, or as the control of model.follow."
        )
    if isinstance(model, History):
        sections = of_history(model, step)
    elif isinstance(model, Path):
        sections = of_path(model, step, iteration)
    elif isinstance(model, Model):
        sections = of_structure(structure, iteration)
    else:
        sections = EigenSteps(model).sections()
    return written(sections, only, structure.arithmetic)


def _refuse_counters(thing: Any, step: int | None, iteration: int | None) -> None:
    if isinstance(thing, Model) and time in problem_of(thing).symbols():
        raise ModelError(
            "This model holds fk.time. Write history = model.transient(until, dt) and then "
            "fk.steps(history, step=1), or take one instant, as in model.subs({fk.time: 2})."
        )
    if step is not None and isinstance(thing, Model | Modes | Buckling):
        raise ModelError("step is for what model.transient or model.follow returned.")
    if iteration is None:
        return
    is_linear = isinstance(thing, Model) and not _is_nonlinear(thing)
    if is_linear or isinstance(thing, History | Modes | Buckling):
        raise ModelError("iteration is for a nonlinear model, or for what model.follow returned.")


def _is_nonlinear(model: Model) -> bool:
    return any(group.definition.nonlinear for group in groups(problem_of(model)))


def _structure_of(thing: Any) -> Structure:
    if isinstance(thing, History | Path):
        return structure_in(thing)
    if isinstance(thing, Modes | Buckling):
        return eigenproblem_of(thing).structure
    if isinstance(thing, Model):
        structure = structure_of(problem_of(thing))
        refuse_exact(structure)
        return structure
    if isinstance(thing, Moment):
        raise ModelError("fk.steps takes the whole history: write fk.steps(history, step=1).")
    if isinstance(thing, Solution):
        raise ModelError(
            "fk.steps takes a model, not a Solution: write fk.steps(model), or for an entry of a "
            "path fk.steps(path, step=1). Second-order theory has no such page."
        )
    if isinstance(thing, Motion):
        raise ModelError("fk.steps takes the list of modes: write fk.steps(model.modes(2)).")
    raise ModelError(
        "fk.steps takes a model, or what its modes, buckling, transient or follow returned, not a "
        f"{type(thing).__name__}."
    )

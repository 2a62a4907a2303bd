"""One iteration of Newton's method by hand, under load control or displacement control."""

import numpy as np

from femkit.analysis.path import PathError, path_of
from femkit.arithmetic.arrays import Array
from femkit.assembly.load_step import Step
from femkit.assembly.structure import Structure
from femkit.display.steps.assembly import assembly
from femkit.display.steps.board import show_sum, typed, vector
from femkit.display.steps.free import Reduced
from femkit.display.steps.loads import add_up
from femkit.display.steps.outline import Section, counted
from femkit.display.steps.supports import DOT
from femkit.display.steps.tangents import Tangent, tangents
from femkit.errors import ModelError
from femkit.notation.formulas import equal_to, total, value
from femkit.notation.matrices import aligned, column, fits, matrix, table
from femkit.notation.page import EQUALS, Page, Words, bold, math
from femkit.results.path import Path, iteration_of, load_steps, loads_in


def steps_to(path: Path, entry: int) -> list[Step]:
    """The load steps that led to an entry, without those in which a prestress settled."""
    return [step for step in load_steps(path, entry) if any(x[-1] for x in step.trials)]


class NewtonSteps:
    """`about` says which load step this is."""

    def __init__(self, path: Path, step: Step, number: object, about: str):
        count = len(step.residuals) - 1
        self.number = counted(1 if number is None else number, range(1, count + 1), "iteration")
        self.step, self.about = step, about
        self.now = now = iteration_of(path, step, self.number - 1)
        self.start = step.previous or step
        self.whole = Tangent(loads_in(path), now)
        self.work = Reduced(self.whole)
        # A slack structure starts from a guess, and then the load is in control.
        self.is_guessed = not np.array_equal(step.trials[0], self.start.x)
        self.control = None
        if path.control and not self.is_guessed:
            pairs = [self.whole.structure.numbering.unknown(s).pair for s in self.whole.slots]
            self.control = pairs.index(path.control)
        self.factor = step.factor if self.control is None else now.factor
        self.is_plain = self.work.alike(now.rate, self.work.F)
        self.a = now.u[self.whole.structure.supports.free]

    def sections(self) -> dict[str, Section]:
        return {
            "trial": Section("The trial", self.trial),
            "elements": Section("Elements", lambda page: tangents(page, self.work, self.whole)),
            "assembly": Section("Residual and tangent", self.assembly),
            "correction": Section("The correction", self.correction),
            "convergence": Section("Convergence", self.convergence),
        }

    def trial(self, page: Page) -> None:
        whole, supports = self.whole, self.whole.structure.supports
        ends = [self.start.factor, self.step.factor]
        what: Words = ["the load factor ", typed("λ")]
        if self.control is not None:
            what = [whole.unknowns[self.control]]
            ends = list(whole.shown([self._c @ each.x for each in (self.start, self.step)]))
        origin = "at the last equilibrium"
        if self.number > 1:
            origin = "where the last iteration ended"
        elif self.is_guessed:
            origin = "at a guess, since the structure is slack"
        elif self.step.onward and any(each.any() for each in self.start.yielding().values()):
            origin += ", with the forces and the tangents that ended the last step"
        page.say(
            self.about, " It takes ", *what, " from ", value(ends[0]), " to ", value(ends[1]),
            "." if self.control is None else ", and the load factor is an unknown.",
            f" Iteration {self.number} starts {origin}. The free unknowns are ", bold("a"),
            ", and their loads are ", typed("λ F"), ":",
        )  # fmt: skip
        factor = [typed("λ"), *equal_to(self.factor)]
        page.show(
            vector(self.work, bold("a"), self.a), factor, vector(self.work, bold("F"), self.work.F)
        )
        u = whole.shown(self.now.u)
        if others := np.setdiff1d(np.flatnonzero(u), supports.free).tolist():
            page.say("The supports and the constraints give:")
            page.show(*([whole.unknowns[i], *equal_to(u[i])] for i in others))

    def assembly(self, page: Page) -> None:
        work, now, shares = self.work, self.now, self.whole.shares
        parts = np.array([work.product(share.F, work.spread[share.slots]) for share in shares])
        internal, parts = parts.sum(axis=0), work.shown(parts)
        colours = [share.colour for share in shares]
        terms = [total(zip(row, [None] * len(row), colours, strict=True)) for row in parts.T]
        page.say("The forces of the elements add up, and the residual is what they leave over:")
        add_up(page, bold("f"), terms, matrix(work.loads(internal), work.unknowns))
        formula, plus = "r = λ F - f", [self.factor * work.F]
        if self.control is None and now.factor_change and not self.is_plain:
            page.say(
                "Prescribed values and heating grow with ", typed("λ"), " too. The tangent gives ",
                "the forces ", bold("h"), " that this causes while the free unknowns are held.",
            )  # fmt: skip
            formula, plus = "r = λ F + h - f", [*plus, (now.rate - work.F) * now.factor_change]
        show_sum(page, work, typed(formula), plus, [work.loads(internal)])
        assembly(page, work, None, full_size=False, after_elements=False)

    def correction(self, page: Page) -> None:
        work, now, K, step = self.work, self.now, self.work.shown_K, self.work.name() + typed(" Δa")
        names, reach = [typed("Δ") + each for each in work.unknowns], 1e-3 * abs(now.u).max()
        change = work.shown(now.change, max(reach, abs(now.change).max()))
        growth = now.rate * now.factor_change if self.control is None else 0
        right = work.loads(now.residual + growth, self.factor * work.F)
        if self.control is None:
            page.say("The correction solves ", step + typed(" = r"), ":")
        else:
            gap = self._c @ np.append(now.change, now.factor_change) if self.number == 1 else 0
            control, rate = self.whole.unknowns[self.control], "F" if self.is_plain else "∂r/∂λ"
            page.say(
                "The correction solves ", step + typed(f" - Δλ {rate} = r"), ". One more ",
                "equation brings ", control, " to its value, and then keeps it there: ",
                typed("Δ") + control + EQUALS + value(gap), ".",
            )  # fmt: skip
            K = np.vstack([np.column_stack([K, -work.shown(now.rate)]), self._c])
            names, right = [*names, typed("Δλ")], np.append(right, gap)
        factor = None if self.control is None else 1  # or the control's row would not read 1
        left, unknowns, known = aligned(
            matrix(K + 0.0, factor=factor), column(names), matrix(right)
        )
        if fits(left, unknowns):
            page.show([left + DOT + unknowns, EQUALS + known])
        page.show(vector(work, typed("Δa"), change))
        if now.share != 1:
            page.say("That would overshoot far, so it is multiplied by ", value(now.share), ":")
            change = now.share * change
            page.show(vector(work, typed("Δa"), change))
        show_sum(page, work, typed("a + Δa"), [work.shown(self.a), change])
        if self.control is not None:
            more = work.shown(now.share * now.factor_change, abs(now.factor))
            new = work.shown(now.factor + more, abs(more))
            page.show([typed("Δλ"), *equal_to(more)], [typed("λ + Δλ"), *equal_to(new)])

    def convergence(self, page: Page) -> None:
        work, step = self.work, self.step
        scale = max(step.residuals[0], step.forces.max(), self.start.forces.max())
        norms = work.shown(step.residuals, scale)
        page.say(
            "The iterations go on until the residual is only rounding.",
            "" if self.control is None else
            " The first norm holds the forces that the tangent gives if the control alone moves.",
        )  # fmt: skip
        rows = [[math(str(i)), value(norm)] for i, norm in enumerate(norms)]
        page.show(table(["iterations done", math(r"\lVert \mathbf{r} \rVert", "|r|")], rows))
        page.say("The load step ends in equilibrium at:")
        reach = max(abs(step.x[:-1]).max(), abs(self.start.x[:-1]).max())
        factor = work.shown(step.factor, max(abs(x[-1]) for x in step.trials))
        page.show(
            [typed("λ"), *equal_to(factor)], vector(work, bold("a"), work.shown(step.x[:-1], reach))
        )

    @property
    def _c(self) -> Array:
        """The row that gives the control from the free unknowns and the load factor."""
        known = self.whole.structure.supports.known
        return np.append(self.whole.C[self.control], known[self.control])


def of_path(path: Path, entry: object, number: object) -> dict[str, Section]:
    """The last load step to an entry, which is the one that `path.residuals` lists."""
    if not path:
        raise ModelError("This path is empty, so it has no steps to show.")
    if entry is None:
        entry = next((i for i in range(len(path)) if steps_to(path, i)), 0)
    entry = counted(entry, range(len(path)), "step")
    if not (steps := steps_to(path, entry)):
        raise ModelError(
            f"path[{entry}] took no iteration, since its equilibrium was known already. "
            "Choose another step."
        )
    about = f"This is the load step that ends at path[{entry}]."
    if steps[1:]:
        about = (
            f"This is the last of {len(steps)} load steps that the solver took to path[{entry}]."
        )
    return NewtonSteps(path, steps[-1], number, about).sections()


def of_structure(structure: Structure, number: object) -> dict[str, Section]:
    """The first load step of `model.solve()`, and then how the solve ends."""
    try:
        path, failure = path_of(structure, [1]), None
    except PathError as error:
        path, failure = error.path, error
    steps = [step for entry in range(len(path)) for step in steps_to(path, entry)]
    if not steps:
        raise failure or ModelError("This model is in equilibrium without any iteration.")
    first = NewtonSteps(path, steps[0], number, "This is the first load step of the solve.")

    def ending(page: Page) -> None:
        if failure:
            raise failure
        page.say(f"With the whole load, after {len(steps)} load step{'s' if steps[1:] else ''}:")
        page.show(vector(first.work, bold("a"), steps[-1].x[:-1]))

    return first.sections() | {"solution": Section("Solution", ending)}

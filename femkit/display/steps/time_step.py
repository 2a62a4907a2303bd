"""One step in time by hand: the θ-method for heat, and Newmark's method for motion."""

import re
from abc import ABC, abstractmethod

import numpy as np

from femkit.arithmetic.arrays import Array
from femkit.assembly.loads import Loads
from femkit.display.steps.board import show_sum, square, typed, vector
from femkit.display.steps.calculation import Calculation
from femkit.display.steps.free import Reduced
from femkit.display.steps.outline import Section, counted
from femkit.errors import ModelError
from femkit.notation.formulas import total, value
from femkit.notation.matrices import matrix, named
from femkit.notation.page import EQUALS, NOTHING, Math, Page, Words, bold, joined, listing
from femkit.results.history import History, run_of


class TimeStep(ABC):
    """From `history[old]` to `history[new]`. M is the mass, or the heat capacity."""

    stored: str

    def __init__(self, history: History, step: int):
        self.history, self.run, self.old, self.new = history, run_of(history), step - 1, step
        if not all((abs(table[: step + 1]) < 1e200).all() for table in self.run.stepped):
            raise ModelError(
                f"This run is unstable, and by step {step} its values have outgrown all numbers. "
                "Show an earlier step, or take a smaller dt."
            )
        self.equations = equations = self.run.equations
        self.work = Reduced(Calculation(Loads(equations.structure)))
        self.M, self.K = equations.M.toarray(), self.work.stiffness(equations.K.toarray())
        self.dt = history.time[step] - history.time[step - 1]
        # The unknowns that store nothing, and for each the motion in which it is in balance.
        self.light, self.motions = equations.pencil.light, equations.pencil.N.toarray().T

    def sections(self) -> dict[str, Section]:
        return {
            "matrices": Section("Matrices", self.matrices),
            "start": Section("The start of the step", self.start),
            "equations": Section("The equations of the step", self.step),
            "solution": Section("The new values", self.solution),
        }

    @abstractmethod
    def matrices(self, page: Page) -> None: ...

    @abstractmethod
    def start(self, page: Page) -> None: ...

    @abstractmethod
    def step(self, page: Page) -> None: ...

    @abstractmethod
    def solution(self, page: Page) -> None: ...

    def written(self, text: str) -> Math:
        """A formula in which ₀ is the old step and ₁ is the new."""
        return typed(text.replace("₀", f"_{self.old}").replace("₁", f"_{self.new}"))

    def vectors(self, page: Page, named_values: dict[str, Array]) -> None:
        page.show(*(vector(self.work, self.written(n), v) for n, v in named_values.items()))

    def sum(self, page: Page, formula: str, plus: list[Array], minus: list[Array]) -> None:
        show_sum(page, self.work, self.written(formula), plus, minus)

    def introduce(self, page: Page, equation: str) -> None:
        kind = "lumped" if self.equations.lumped else "consistent"
        if not any(batch.cell.dimension for batch in self.equations.masses):
            kind = "all at nodes"
        page.say(
            "The free unknowns ", bold("a"), " obey ", self.written(equation), ". The matrices ",
            f"are those that the supports leave, and the {self.stored} is {kind}.",
        )  # fmt: skip

    def settings(self, page: Page, method: Words, numbers: dict[str, float]) -> None:
        (start, end), stable = self.history.time[[self.old, self.new]], self.history.stable_step
        given = [self.written(n) + EQUALS + value(v) for n, v in {"Δt": self.dt, **numbers}.items()]
        verdict: Words = [" It is stable with any step."]
        if stable == 0:
            verdict = [" No step is stable with these values."]
        elif stable < np.inf:
            above = ", so errors grow with this one." if self.dt > stable * (1 + 1e-9) else "."
            verdict = [" It is stable up to ", self.written("Δt") + EQUALS + value(stable), above]
        page.say(
            f"Step {self.new} goes from time ", value(start), " to ", value(end),
            " by ", *method, ", with ", *listing(given), ".", *verdict,
        )  # fmt: skip

    def balance(self, page: Page, A: Array, b: Array, right: Array) -> None:
        """For the rows that store nothing, which are empty in an explicit step."""
        if not self.light.any():
            return
        if self.work.product(self.motions, A).any():
            page.say(*self.without())
            return
        A, b = self.work.stiffness(A), b.copy()
        A[self.light], b[self.light] = self.work.product(self.motions, self.K), right
        rows = matrix(A, self.work.unknowns, self.work.unknowns, factor=1)
        page.say(*self.without(), " The equations become:")
        page.show(*named(bold("A"), rows), vector(self.work, bold("b"), b))

    def without(self) -> Words:
        """Words for the unknowns that store nothing."""
        names = [name for name, light in zip(self.work.unknowns, self.light, strict=True) if light]
        alone = np.count_nonzero(self.motions) == len(names)
        return [
            f"There is no {self.stored} in ", *listing(names),
            "" if alone else ", if other unknowns move along so as to leave every mass at rest",
            ". Such an unknown is in balance at every instant, so its row comes from ", bold("K"),
            " alone.",
        ]  # fmt: skip


class HeatStep(TimeStep):
    stored = "heat capacity"

    def matrices(self, page: Page) -> None:
        self.introduce(page, "C ȧ + K a = F")
        page.show(*square(self.work, bold("C"), self.M), *square(self.work, bold("K"), self.K))

    def start(self, page: Page) -> None:
        self.settings(page, ["the ", typed("θ"), "-method"], {"θ": self.run.method.theta})
        old, new = self.old, self.new
        self.vectors(page, {"a₀": self.a(old), "F₀": self.F(old), "F₁": self.F(new)})
        whole, both = self.work.whole, np.array([self.known(old), self.known(new)])
        if (held := np.flatnonzero(both[:, whole.slots].any(axis=0))).size:
            page.say(
                "The prescribed temperatures ", self.written("g"), " have taken their columns of ",
                "the whole ", bold("K"), " to the right side, and are part of ", bold("F"), ":",
            )  # fmt: skip
            labels = whole.names(held)
            values = [matrix(g, labels).written() for g in both[:, whole.slots[held]]]
            page.show(self.written("g₀ = ") + values[0], self.written("g₁ = ") + values[1])

    def step(self, page: Page) -> None:
        theta, dt, equations = self.run.method.theta, self.dt, self.equations
        old, new, carried = self.old, self.new, self.M - (1 - theta) * dt * self.K
        right = "b = (C - (1 - θ) Δt K) a₀ + Δt (θ F₁ + (1 - θ) F₀)"
        plus = [carried @ self.a(old), dt * (theta * self.F(new) + (1 - theta) * self.F(old))]
        drawn = equations.whole_M @ (self.known(new) - self.known(old)) @ equations.T
        page.say("The new temperatures solve ", self.written("A a₁ = b"), ", with:")
        A = self.M + theta * dt * self.K
        page.show(*square(self.work, self.written("A = C + θ Δt K"), A))
        page.show(*square(self.work, self.written("C - (1 - θ) Δt K"), carried))
        if drawn.any():
            page.say(
                "The prescribed temperatures change, so their columns ", self.written("C_p"),
                " of the whole capacity go to the right side too.",
            )  # fmt: skip
            right += " - C_p (g₁ - g₀)"
        self.sum(page, right, plus, [drawn] if drawn.any() else [])
        self.balance(page, A, sum(plus) - drawn, self.motions @ self.F(new))

    def solution(self, page: Page) -> None:
        page.say("Solving the equations gives:")
        self.vectors(page, {"a₁": self.a(self.new)})

    def a(self, step: int) -> Array:
        return self.run.at(step)[self.work.slots]

    def known(self, step: int) -> Array:
        return self.equations.forcing.weights[step] @ self.equations.forcing.known

    def F(self, step: int) -> Array:
        equations, forcing = self.equations, self.equations.forcing
        loads = forcing.weights[step] @ forcing.loads
        return (loads - equations.whole_K @ self.known(step)) @ equations.T


class MotionStep(TimeStep):
    """The solver steps the unknowns less a part z that it knows. A steady z is put back here."""

    stored = "mass"

    def __init__(self, history: History, step: int):
        super().__init__(history, step)
        both, tables = [self.old, self.new], self.run.stepped
        self.C, self.is_damped = self.equations.C.toarray(), any(self.equations.damping)
        self.a, self.v, self.acceleration = (table[both] for table in tables)
        self.F = np.array(list(self.equations.loads(range(self.old, self.new + 1))))
        # For the old and the new step: the values in the history, their rates and accelerations.
        self.true = [[self.run.at(n, order)[self.work.slots] for n in both] for order in range(3)]
        self.z, *rates = np.array(self.true) - [self.a, self.v, self.acceleration]
        self.is_steady = not np.any(rates) and self.work.alike(*(self.z + self.a[0]))
        if self.is_steady:
            self.a, self.F = self.a + self.z, self.F + self.z @ self.K.T

    def matrices(self, page: Page) -> None:
        self.introduce(page, "M ä + C ȧ + K a = F" if self.is_damped else "M ä + K a = F")
        page.show(*square(self.work, bold("M"), self.M), *square(self.work, bold("K"), self.K))
        if self.is_damped:
            a, b = self.equations.damping
            terms = total([(a, bold("M"), None), (b, bold("K"), None)])
            page.say("The damping is made from these two:")
            page.show(*square(self.work, bold("C") + EQUALS + joined(terms, NOTHING), self.C))

    def start(self, page: Page) -> None:
        _, beta, gamma = self.run.method
        self.settings(page, ["Newmark's method"], {"β": beta, "γ": gamma})
        if not self.is_steady:
            page.say(
                "A part ", bold("z"), " of the motion is known beforehand. It cancels the inertia ",
                "of supports that move, and holds what loads and supports do to unknowns without ",
                "mass. So ", bold("a"), " stands for the rest, and the forces that ", bold("z"),
                " causes are taken off ", bold("F"), ".",
            )  # fmt: skip
            self.vectors(page, {"z₀": self.z[0], "z₁": self.z[1]})
        if self.equations.forcing.known.any():
            page.say(
                "Prescribed values have taken their columns of the whole matrices to the right ",
                "side, and are part of ", bold("F"), ".",
            )  # fmt: skip
        given = {"a₀": self.a[0], "v₀ = ȧ₀": self.v[0]}
        if self.old:
            self.vectors(page, given | {"ä₀": self.acceleration[0]})
            return
        self.vectors(page, given)
        page.say("The first acceleration comes from equilibrium:")
        self._unbalanced(page, "M ä₀ = F₀ - C v₀ - K a₀", self.F[0], self.v[0], self.a[0])
        if self.light.any():
            page.say(*self.without(), " That row of ", self.written("K ä"), " is zero.")
        self.vectors(page, {"ä₀": self.acceleration[0]})

    def step(self, page: Page) -> None:
        (_, beta, gamma), dt, (a, v) = self.run.method, self.dt, self._predicted()
        page.say("The old acceleration predicts the new values:")
        self.sum(page, "ã = a₀ + Δt v₀ + (½ - β) Δt² ä₀", a, [])
        self.sum(page, "ṽ = v₀ + (1 - γ) Δt ä₀", v, [])
        page.say("Equilibrium at the end of the step is ", self.written("A ä₁ = b"), ", with:")
        formula = "A = M + γ Δt C + β Δt² K" if self.is_damped else "A = M + β Δt² K"
        A = self.M + gamma * dt * self.C + beta * dt**2 * self.K
        page.show(*square(self.work, self.written(formula), A))
        b = self._unbalanced(page, "b = F₁ - C ṽ - K ã", self.F[1], np.sum(v, 0), np.sum(a, 0))
        self.balance(page, A, b, np.zeros(len(self.motions)))

    def solution(self, page: Page) -> None:
        (_, beta, gamma), dt, (a, v) = self.run.method, self.dt, self._predicted()
        found = self.acceleration[1]
        page.say("Solving the equations gives the acceleration, which corrects the prediction:")
        self.vectors(page, {"ä₁": found})
        self.sum(page, "v₁ = ṽ + γ Δt ä₁", [np.sum(v, 0), gamma * dt * found], [])
        self.sum(page, "a₁ = ã + β Δt² ä₁", [np.sum(a, 0), beta * dt**2 * found], [])
        if not self.is_steady:
            page.say("With the known part, the history holds:")
            self.sum(page, "a₁ + z₁", [self.a[1], self.z[1]], [])

    def _predicted(self) -> tuple[list[Array], list[Array]]:
        """The terms of ã and of ṽ."""
        (_, beta, gamma), dt = self.run.method, self.dt
        a, v, acceleration = self.a[0], self.v[0], self.acceleration[0]
        displacements = [a, dt * v, (0.5 - beta) * dt**2 * acceleration]
        return displacements, [v, (1 - gamma) * dt * acceleration]

    def _unbalanced(self, page: Page, formula: str, F: Array, v: Array, a: Array) -> Array:
        minus = [self.work.product(self.C, v), self.work.product(self.K, a)]
        if not self.is_damped:
            formula, minus = re.sub(r" - C \S+", "", formula), minus[1:]
        self.sum(page, formula, [F], minus)
        return self.work.shown(F - sum(minus), np.abs([F, *minus]).max(axis=0))


def of_history(history: History, step: object) -> dict[str, Section]:
    step = counted(1 if step is None else step, range(1, len(history)), "step")
    return (HeatStep if run_of(history).equations.heat else MotionStep)(history, step).sections()

"""New formulas from old ones, made on their steps."""

from collections.abc import Sequence

from femkit.exercises.answers.answer import Answer, Step, inputs_of

GAP = Answer("formula", steps=(("gap",),), entries=(0,))  # an entry that was left as three dots


class Draft:
    """The steps of a formula in the making. Each method returns positions among them."""

    def __init__(self, steps: Sequence[Step] = ()) -> None:
        self.steps = list(steps)

    def add(self, *step: object) -> int:
        self.steps.append(step)
        return len(self.steps) - 1

    def times(self, factor: int, position: int) -> int:
        return self.add("mul", self.add("fraction", factor, 1), position)

    def minus(self, left: int, right: int) -> int:
        return self.add("add", left, self.times(-1, right))

    def include(self, formula: Answer) -> list[int]:
        """Append another formula, and return its entries."""
        places = range(len(self.steps), len(self.steps) + len(formula.steps))
        self.steps += [_renumbered(step, places) for step in formula.steps]
        return [places[entry] for entry in formula.entries]

    def formula(self, entries: Sequence[int], shape: Sequence[int] = ()) -> Answer:
        """These entries, with only the steps that they need, each after those that it takes."""
        places: dict[int, int] = {}
        steps: list[Step] = []
        waiting = list(reversed(entries))
        while waiting:
            step = self.steps[waiting[-1]]
            if unplaced := [each for each in inputs_of(step) if each not in places]:
                waiting += unplaced
            elif (position := waiting.pop()) not in places:
                places[position] = len(steps)
                steps.append(_renumbered(step, places))
        new_entries = tuple(places[entry] for entry in entries)
        return Answer("formula", shape=tuple(shape), steps=tuple(steps), entries=new_entries)


def joined(formulas: Sequence[Answer], shape: Sequence[int] = ()) -> Answer:
    """One formula with the entries of all these."""
    draft = Draft()
    return draft.formula([entry for each in formulas for entry in draft.include(each)], shape)


def with_gaps(answer: Answer, shape: Sequence[int]) -> Answer | None:
    """A vector or a matrix that still holds three dots. None if it is not of this shape."""
    if answer.form == "blank":
        return joined([GAP] * shape[0] * (shape[1] if shape[1:] else 1), shape) if shape else GAP
    if answer.form == "formula":
        return answer if answer.shape == tuple(shape) else None
    parts = list(answer.parts.values()) if answer.form == "parts" else []
    if len(parts) == 1:  # a row, as in [[a, b, ...]]
        return with_gaps(parts[0], shape)
    if not shape or len(parts) != shape[0]:
        return None
    rows = [row for part in parts if (row := with_gaps(part, shape[1:]))]
    return joined(rows, shape) if len(rows) == len(parts) else None


def split_work(work: Answer, unknowns: Sequence[str]) -> dict[str, Answer]:
    """The internal and external parts of a virtual work; the latter remains when a = 0."""
    at_rest = Draft(
        [
            ("fraction", 0, 1) if step[0] == "symbol" and step[1] in unknowns else step
            for step in work.steps
        ]
    )
    (external,), (whole,) = work.entries, at_rest.include(work)
    return {
        "internal": at_rest.formula([at_rest.minus(whole, external)]),
        "external": at_rest.formula([external]),
    }


def _renumbered(step: Step, places: Sequence[int] | dict[int, int]) -> Step:
    return (step[0], *(places[each] for each in step[1:])) if inputs_of(step) else step

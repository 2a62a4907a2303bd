"""Before a release, each key is tried against damaged copies of itself. None may pass."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from flint import arb

from femkit.errors import ModelError
from femkit.exercises.answers.answer import Answer, inputs_of
from femkit.exercises.answers.comparing import judge
from femkit.exercises.answers.editing import Draft, split_work
from femkit.exercises.answers.evaluating import Point, differ, evaluate, precisely
from femkit.exercises.answers.key import Key, Source
from femkit.exercises.answers.pieces import PieceFinder, switches_of
from femkit.exercises.answers.reading import read
from femkit.exercises.answers.rebuilding import written
from femkit.exercises.answers.stretches import stretches
from femkit.exercises.answers.terms import is_noise, terms_of
from femkit.exercises.answers.tolerances import FOUR_DIGITS
from femkit.exercises.sheets.exercise import Exercise
from femkit.exercises.sheets.question import Marking
from femkit.exercises.sheets.renderings import Renderings

_FACTORS = {"dropped": 0, "doubled": 2, "negated": -1}


class Damage(NamedTuple):
    copy: Answer
    part: str  # "term" or "piece"
    position: int  # of that part among the key's steps
    change: str


class Escape(NamedTuple):
    """A damaged copy that passes."""

    description: str
    unseen: bool  # the part has no effect at all where the key is sampled


def audit(exercise: Exercise, public: list[Marking]) -> None:
    """Refuse an exercise that cannot tell wrong from right. `public` holds its self-checks."""
    for variant, marking in enumerate(public):
        grading = marking
        if exercise.hidden_tests is not None or any(key.symbols for key in _formulas(marking.key)):
            grading = exercise.marking(variant)
        for message, wrong in grading.wrong_answers.items():
            if judge(read(wrong, grading.inputs), grading.key, grading.inputs)[0]:
                raise ModelError(
                    f"{exercise.case(variant)}: The known mistake “{message}” is accepted as the "
                    "key. Correct it, or choose data that tell the two apart."
                )
        if hole := next(filter(None, map(_hole, _formulas(grading.key))), None):
            raise ModelError(
                f"{exercise.case(variant)}: The key has no real value {hole}, so any answer would "
                "pass there. Complete it, or narrow ranges."
            )
        escape = first_escape(grading.key)
        if not escape and grading is not marking:
            escape = first_escape(marking.key)
        if escape:
            remedy = _remedy(exercise, variant, escape)
            raise ModelError(f"{exercise.case(variant)}: {escape.description} {remedy}")
    _check_as_a_whole(exercise, [marking.key for marking in public])
    renderings = Renderings(exercise)
    for variant in range(exercise.variants):  # or a faulty solution would first show in grading
        renderings.working(exercise.variant_data(variant))


def first_escape(whole: Key) -> Escape | None:
    with precisely():
        for key in _formulas(whole):
            assert key.source
            for damage in damaged_copies(key.source.formula, bool(key.source.domain.ranges)):
                if _passes(damage.copy, key) and not _is_harmless(damage, key, key.source):
                    part = written(Draft(key.source.formula.steps).formula([damage.position]))
                    fault = f"with the {damage.part} {part} {damage.change}"
                    unseen = _same(damage.copy, key.source, _points(key))
                    return Escape(f"An answer {fault} would pass.", unseen)
    return None


def damaged_copies(formula: Answer, skip_noise: bool = False) -> Iterator[Damage]:
    """Copies with one term or one piece dropped, doubled or negated."""
    steps = formula.steps
    parts = [
        ("term", *term)
        for term in terms_of(formula)
        if steps[term[0]][0] == "add" and not (skip_noise and is_noise(formula, term))
    ]
    for position, step in enumerate(steps):
        if step[0] in ("piecewise", "min", "max"):
            numbers = range(0, len(step) - 1, 2 if step[0] == "piecewise" else 1)
            parts += [("piece", position, number) for number in numbers]
    for part, position, number in sorted(parts, key=lambda each: -each[1]):  # the outer ones first
        operation, inputs = steps[position][0], list(inputs_of(steps[position]))
        changed: dict[str, list[int]] = {}
        draft = Draft(steps)
        is_zero = steps[inputs[number]] in (("fraction", 0, 1), ("decimal", 0.0))
        if operation in ("add", "piecewise") and not is_zero:
            for change, factor in _FACTORS.items():
                scaled = draft.times(factor, inputs[number])
                changed[change] = [*inputs[:number], scaled, *inputs[number + 1 :]]
        if part == "piece":  # the next piece takes its place
            width = 2 if operation == "piecewise" else 1
            changed["left out"] = inputs[:number] + inputs[number + width :]
        for change, new_inputs in changed.items():
            draft.steps[position] = (operation, *new_inputs)
            copy = draft.formula(formula.entries, formula.shape)
            yield Damage(copy, part, inputs[number], change)


def _hole(key: Key) -> str:
    """A part of the ranges in which the key has no value, if there is one."""
    assert key.source
    formula, domain, start = key.source.formula, key.source.domain, _points(key)[0]
    if not domain.ranges:
        return ""
    with precisely():
        values = start.floats(domain.names(formula))
        inside = [
            domain.moved(start, name, place)
            for name in domain.ranges
            if math.isfinite(np.diff(domain.limits(name, values))[0])
            for place in domain.grid(values, name)[70:-70:3]
        ]
        in_pieces = PieceFinder(formula, domain, FOUR_DIGITS).points([start])
        inside += [point for point in in_pieces if set(point.fixed) <= set(domain.ranges)]
        for point in inside:
            if not all(value.is_finite() for value in evaluate(formula, point)):
                pieces = stretches(switches_of(formula), [point, *_points(key)], domain)
                names = [name for name, members in pieces if members == [0]]
                return f"in the stretch {names[0]}" if names else "in a part of its ranges"
    return ""


def _formulas(key: Key) -> list[Key]:
    return [key] if key.source else [each for p in key.parts.values() for each in _formulas(p)]


def _points(key: Key) -> list[Point]:
    return [*key.points, *(point for half in key.parts.values() for point in half.points)]


def _passes(copy: Answer, key: Key, exactly: bool = False) -> bool:
    """As an answer with decimals would, which is the more lenient test."""
    if key.form == "work":
        halves = split_work(copy, key.symbols)
        return all(_passes(halves[name], half, exactly) for name, half in key.parts.items())
    assert key.source
    entries = key.source.entries

    def holds(sign: int, number: int) -> bool:
        values = zip(entries, key.sample(copy, number), strict=True)
        return all(entry.holds_at(number, sign * value, exactly) for entry, value in values)

    numbers = range(len(key.points))
    signs = (1, -1) if key.up_to == "sign" else (1,)
    return any(all(holds(sign, number) for number in numbers) for sign in signs)


def _same(copy: Answer, source: Source, points: Iterable[Point], rtol: float = 1e-90) -> bool:
    rows = ((evaluate(source.formula, point), evaluate(copy, point)) for point in points)
    return not any(differ(right, other, rtol) for right, other in rows)


def _is_harmless(damage: Damage, key: Key, source: Source) -> bool:
    """Whether the copy is a right answer after all."""
    points = _points(key)
    if not _same(damage.copy, source, points):
        # The 1 in exp(40*x) - 1 belongs to the key, though it is below every tolerance.
        is_constant = not source.formula.varying[damage.position]
        if is_constant and source.domain.ranges and _same(damage.copy, source, points, 1e-6):
            return True
        return bool(key.up_to) and _passes(damage.copy, key, exactly=True)
    if damage.change == "negated" or source.formula.uses("==", "!="):
        return True  # a square hides a sign, and a piece may hold at one place alone
    if damage.change == "left out" and source.formula.uses("piecewise"):
        return True  # the next piece is the same, or else doubling this one shows it
    # A part may begin where the range ends, as does the force of a support there.
    return not _same(damage.copy, source, source.domain.near_the_ends(points[0], -1e-3))


def _remedy(exercise: Exercise, variant: int, escape: Escape) -> str:
    ranges = "Widen ranges" if exercise.ranges else 'Add ranges, as in ranges={"x": (-L, L)},'
    reach = f"{ranges} to reach where that part matters, or take it out of the key."
    if escape.unseen:
        return f"It has no effect where the key is sampled. {reach}"
    if exercise.atol and _all_caught(exercise, variant, atol=0):
        return f"Give a smaller atol than {exercise.atol:g}."
    first = math.ceil(math.log10(exercise.rtol or FOUR_DIGITS)) - 1
    for rtol in (10.0**power for power in range(first, -8, -1)):
        if _all_caught(exercise, variant, rtol=rtol, atol=0):
            without = " in place of atol" if exercise.atol else ""
            return f"Add rtol={rtol:g}{without}, or make that part larger, or take it out."
    return f"It is too small for any mark to depend on it. {reach}"


def _all_caught(exercise: Exercise, variant: int, **tolerances: float) -> bool:
    data, inputs = exercise.variant_data(variant), exercise.marking(variant).inputs
    keys = (exercise.prepare(data, inputs, seed=seed, **tolerances) for seed in (0, 1))
    return all(escape is None or escape.unseen for escape in map(first_escape, keys))


def _check_as_a_whole(exercise: Exercise, keys: list[Key]) -> None:
    formulas = [each for key in keys for each in _formulas(key)]
    if exercise.up_to == "scale" and all(not each.shape and not each.symbols for each in formulas):
        raise ModelError(
            f"Exercise {exercise.name}: Any number is a multiple of the key. Leave out up_to."
        )
    sources = [each.source for each in formulas if each.source]
    sizes = [abs(value) for each in sources for entry in each.entries for value in entry.values]
    # A key may be zero, or what rounding left of it.
    if 1e-6 * exercise.atol < max(sizes, default=arb(0)) <= exercise.atol:
        raise ModelError(
            f"Exercise {exercise.name}: The answer 0 would pass, and so would the key doubled. "
            f"Give a smaller atol than {exercise.atol:g}."
        )

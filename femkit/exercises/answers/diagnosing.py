"""What is wrong with a formula, a vector or a matrix. Nothing is said that was not seen to hold."""

import itertools
import math
from dataclasses import replace

from flint import arb

from femkit.errors import suggestion
from femkit.exercises.answers import locating
from femkit.exercises.answers.attempt import Attempt
from femkit.exercises.answers.evaluating import differ, evaluate
from femkit.exercises.answers.locating import POWERS_OF_TEN, listed
from femkit.exercises.answers.pieces import switches_of
from femkit.exercises.answers.verdict import RIGHT, Verdict

_FACTORS = (2, 3, 4, 6, 8, 12, 1.5)
_POWERS = (1, -1, 2, -2, 3, -3, 4, -4, 0.5, -0.5, 6, -6)
_HOLD_THROUGHOUT = ("sign", "factor", "power", "sympy constant")


def diagnose(attempt: Attempt) -> Verdict:
    if not attempt.wrong:  # a wrong term may be too small to see, but its symbol is not
        stray = None if attempt.exactly or attempt.key.anchors else _symbols(attempt)
        return RIGHT if stray is None else stray
    if attempt.gaps:
        return locating.gaps(attempt)
    if attempt.key.anchors:
        checks = [_zero, _close]
    else:
        checks = [_constants, _undefined, _close, _scale, _symbols, _power, _brackets]
    verdict = next((found for check in checks if (found := check(attempt)) is not None), None)
    if verdict is not None and verdict.kind in _HOLD_THROUGHOUT:
        return verdict
    where = locating.stretch(attempt)
    if verdict is None:
        verdict = _otherwise(attempt, is_located=bool(where))
    return replace(verdict, message=f"{verdict.message} {where}".strip())


def _zero(attempt: Attempt) -> Verdict | None:
    rows = (evaluate(attempt.answer, point) for point in attempt.key.points)
    if all(value == 0 for row in rows for value in row):
        return Verdict("wrong", "Your answer is zero. The scale is free, but it must not be zero.")
    return None


def _constants(attempt: Attempt) -> Verdict | None:
    answer, steps = attempt.answer, attempt.answer.steps
    exponents = [steps[s[-1]][0] for s in steps if s[0] == "exp" and len(s) == 2]
    for name, meaning, used in (
        ("E", "Euler's number, 2.718…", answer.uses("e") or "fraction" in exponents),
        ("I", "the imaginary unit", answer.uses("i")),
    ):
        if used and name in attempt.key.symbols and name not in answer.names:
            advice = f'Make the symbol with {name} = fk.symbols("{name}").'
            return Verdict("sympy constant", f"Your {name} is sympy's own: {meaning}. {advice}")
    return None


def _undefined(attempt: Attempt) -> Verdict | None:
    if all(value.is_finite() for values in attempt.table for value in values):
        return None
    advice = "Look at its roots and its divisions."
    steps = attempt.answer.steps
    if any(s[0] == "piecewise" and len(s) > 1 and steps[s[-1]][0] != "true" for s in steps):
        advice = "End a Piecewise with the condition True."
    return Verdict("wrong", f"Your answer is not always a real, finite number. {advice}")


def _close(attempt: Attempt) -> Verdict | None:
    if not attempt.is_near():
        return None
    if attempt.exactly:
        message = "That is close, but an exact answer must be exact. Decimals may round."
        return Verdict("rounding", message)
    advice = "Keep more digits, and if you used a mesh, refine it."
    if attempt.share():
        return Verdict("rounding", f"{locating.wrong_entries(attempt)} That is close. {advice}")
    return Verdict("rounding", f"That is close, but not close enough. {advice}")


def _scale(attempt: Attempt) -> Verdict | None:
    if attempt.right_times(0):  # the key is zero, which any answer is some factor away from
        return None
    if attempt.right_times(-1):
        return Verdict("sign", "The sign is wrong. Check which direction is positive.")
    single = attempt.key.pattern is None
    if not single and not attempt.proportional():
        return None
    signs = (1, -1) if attempt.key.up_to else (1,)
    if any(attempt.right_times(sign * power) for power in POWERS_OF_TEN for sign in signs):
        return Verdict("factor", "It is off by a constant factor, a power of ten. Check units.")
    # Any wrong number is off by some factor, so only a simple one is worth telling.
    simple = (sign * f**power for f in _FACTORS for power in (1, -1) for sign in (1, -1))
    if not single or any(attempt.right_times(factor) for factor in simple):
        return Verdict("factor", "It is off by a constant factor.")
    return None


def _symbols(attempt: Attempt) -> Verdict | None:
    answer, wanted = attempt.answer, attempt.key.symbols
    # A few points cannot show that a symbol matters in no piece, nor that it matters in the range.
    switches = switches_of(answer)
    missing = [
        name
        for name in wanted
        if name not in answer.names
        or (attempt.wrong and not switches.names and not _depends(attempt, name, 1e-90))
    ]
    others = [name for name in answer.names if name not in (*wanted, *switches.names)][:12]
    if foreign := [name for name in others if _depends(attempt, name, 1e-12)]:
        message = f"The answer does not depend on {listed(foreign, word='or')}, but yours does."
        if not wanted:
            message += " Give a number."
        elif missing:
            message += suggestion(foreign[0], missing) or f" It lacks {listed(missing)}."
        return Verdict("foreign symbol", message, lacks=tuple(missing))
    if missing:
        where = f" {locating.wrong_entries(attempt)}" if attempt.share() else ""
        message = f"Your answer should depend on {listed(missing)}.{where}"
        return Verdict("missing symbol", message, lacks=tuple(missing))
    return None


def _depends(attempt: Attempt, name: str, rtol: float) -> bool:
    answer, points = attempt.answer, attempt.key.points
    return any(
        differ(evaluate(answer, point), evaluate(answer, point.scaled(name, 1.3)), rtol)
        for point in (points[0], points[-1])
    )


def _power(attempt: Attempt) -> Verdict | None:
    for name in attempt.key.symbols:
        values = _values(attempt, name)
        if any(attempt.proportional([value**power for value in values]) for power in _POWERS):
            return Verdict("power", f"The power of {name} is wrong. Check the units.")
    return None


def _brackets(attempt: Attempt) -> Verdict | None:
    """Python reads P/E*A as P*A/E."""
    degrees = {name: _degree(attempt, name) for name in attempt.key.symbols[:12]}
    above = [name for name, degree in degrees.items() if degree > 0][:8]
    lowered = {n: [value ** (-2 * degrees[n]) for value in _values(attempt, n)] for n in above}
    for count in range(1, 5):
        for names in itertools.combinations(above, count):
            factors = zip(*(lowered[name] for name in names), strict=True)
            weights = [math.prod(each, start=arb(1)) for each in factors]
            if attempt.right_with(weights, attempt.wrong):
                where = f"{locating.wrong_entries(attempt)} " if any(attempt.hits) else ""
                fault = f"Your answer multiplies by {listed(names)}, where it should divide."
                return Verdict("power", f"{where}{fault} Does a denominator lack its brackets?")
    return None


def _degree(attempt: Attempt, name: str) -> int:
    """The power of a symbol in the first wrong entry, if it is a small whole number."""
    entry, point = attempt.wrong[0], attempt.key.points[0]
    before, after = (evaluate(attempt.answer, p)[entry] for p in (point, point.scaled(name, 2)))
    return next((n for n in range(1, 7) if abs(after / before - 2**n) < 1e-6), 0)


def _values(attempt: Attempt, name: str) -> list[arb]:
    return [point.value(name).real for point in attempt.key.points]


def _otherwise(attempt: Attempt, is_located: bool) -> Verdict:
    if attempt.key.anchors:
        return Verdict("wrong", "That is not the answer, nor a multiple of it.")
    if attempt.key.shape:
        return locating.entries(attempt)
    nor = ", nor minus the answer" if attempt.key.up_to else ""
    general = attempt.key.symbols and not is_located
    advice = " Check its units, and try a limiting case." if general else ""
    return Verdict("wrong", f"That is not the answer{nor}.{advice}")

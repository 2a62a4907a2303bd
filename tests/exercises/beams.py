"""Random beams: femkit's diagrams of them as keys, and the same diagrams from statics alone."""

import random
from typing import NamedTuple

import sympy as sp

import femkit as fk

x = fk.x
# A length, a force, E and I. Every load and position of a beam is a multiple of these.
UNITS = {
    "mm": (1000.0, 1000.0, 210e3, 8.36e7),
    "m": (1.0, 1000.0, 210e9, 8.36e-5),
    "symbols": fk.symbols("L P E I"),
}


class Beam(NamedTuple):
    span: object
    keys: dict
    by_statics: dict


def beam(seed, units):
    """Simply supported or clamped at the left, with up to three forces and perhaps a line load."""
    chance = random.Random(seed)
    length, force, E, I = UNITS[units]
    span = length * sp.Rational(chance.randint(2, 120), 10)
    places = [span * sp.Rational(n, 20) for n in chance.sample(range(2, 19), chance.randint(1, 3))]
    forces = [force * chance.choice([-1, 1, 1]) * chance.randint(5, 40) for _ in places]
    q = force / span * chance.choice([0, chance.randint(10, 60)])
    clamped = chance.random() < 0.4

    model = fk.Model({1: 0, 2: span})
    member = model.add(fk.Beam((1, 2), E=E, I=I))
    model.fix(1) if clamped else model.fix([1, 2], "uy")
    for place, size in zip(places, forces, strict=True):
        model.point_load(member, at=place, Fy=-size)
    if q != 0:
        model.line_load(member, fy=-q)
    solution = model.solve()
    keys = {name: solution.force(member, name) for name in "VM"}
    keys["w"] = solution.deflection(member)

    about_left = sum(f * a for f, a in zip(forces, places, strict=True)) + q * span**2 / 2
    left = sum(forces) + q * span - (0 if clamped else about_left / span)
    moment = -about_left if clamped else 0

    def integral(n):
        """Macaulay's method: the shear force, integrated n times."""
        loads = zip(forces, places, strict=True)
        terms = left * x**n - sum(f * sp.SingularityFunction(x, a, n) for f, a in loads)
        clamp = moment * x ** (n - 1) / sp.factorial(n - 1) if n else 0
        return terms / sp.factorial(n) - q * x ** (n + 1) / sp.factorial(n + 1) + clamp

    slope = 0 if clamped else -integral(3).subs(x, span) / span
    w = (integral(3) + slope * x) / (E * I)
    return Beam(span, keys, {"V": integral(0), "M": integral(1), "w": w})


def rounded(formula, digits):
    """With decimals for all its numbers but the powers, as a student with a calculator has them."""
    if formula.is_Number:
        return sp.Float(f"{float(formula):.{digits}g}")
    if formula.is_Pow or isinstance(formula, sp.SingularityFunction):
        return formula.func(*(rounded(e, digits) for e in formula.args[:-1]), formula.args[-1])
    return formula.func(*(rounded(e, digits) for e in formula.args)) if formula.args else formula


def damaged(diagram):
    """Copies in decimals, with a piece or one of its terms dropped, doubled or negated."""
    pieces = list(diagram.args) if isinstance(diagram, sp.Piecewise) else [(diagram, True)]
    for number, (piece, condition) in enumerate(pieces):
        for part in dict.fromkeys([piece, *sp.Add.make_args(sp.expand(piece))]):
            for factor in (0.0, 2.0, -1.0) if not part.is_zero else ():
                changed = (1.0 * piece + (factor - 1) * part, condition)
                yield sp.Piecewise(*pieces[:number], changed, *pieces[number + 1 :])

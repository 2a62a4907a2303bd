"""Answers with their keys and the verdicts that they deserve, for open and sealed keys alike."""

import decimal
import fractions
import json

import numpy as np
import scipy.sparse
import sympy as sp

import femkit as fk
from femkit.exercises.answers.comparing import judge
from femkit.exercises.answers.preparing import prepare
from femkit.exercises.answers.reading import read
from femkit.exercises.answers.sealing import seal, unseal

rho, g, L, E, A, I, P, k, a, b, t, f = fk.symbols("rho g L E A I P k a b t f")
u1, u2 = fk.unknowns("u1 u2")
x, R = fk.x, sp.Rational

HANGING = rho * g * L**2 / (2 * E)
BAR = E * A / L * sp.Matrix([[1, -1], [-1, 1]])
BEAM = (2 * E * I / L**3) * sp.Matrix(
    [
        [6, 3 * L, -6, 3 * L],
        [3 * L, 2 * L**2, -3 * L, L**2],
        [-6, -3 * L, 6, -3 * L],
        [3 * L, L**2, -3 * L, 2 * L**2],
    ]
)
INTERNAL = -fk.delta(u2 - u1) * E * A / L * (u2 - u1)
EXTERNAL = fk.delta(u1 + u2) * f * L / 2
STEP = sp.Piecewise((P * x, x < L / 2), (P * (L - x), True))
plain = dict(zip((rho, g, L, E), sp.symbols("rho g L E"), strict=True))


def changed(matrix, **entries):
    result = matrix.copy()
    for place, value in entries.items():
        result[int(place[1]) - 1, int(place[2]) - 1] = value
    return result


def sealed(key):
    return unseal(json.loads(json.dumps(seal(key, "salt"), allow_nan=False)), "salt")


def sealed_compare(answer, key, **options):
    return judge(read(answer), sealed(prepare(key, **options)))[0]


CORRECT = [
    (0.5 * rho * g * L**2 / E, HANGING),
    ((0.7 - 0.2) * rho * g * L**2 / E, HANGING),
    (HANGING.subs(plain), HANGING),
    (HANGING, HANGING.subs(plain)),
    (g * rho * L * L / E / 2, HANGING),
    ((HANGING * A + HANGING * b) / (A + b), HANGING),
    (HANGING, (HANGING * A + HANGING * b) / (A + b)),
    (2**0.5 * L, sp.sqrt(2) * L),
    (0.6122 * P / k, 30 * P / (49 * k)),
    (30 * P / (49 * k), 0.6122 * P / k),
    (sp.sqrt(sp.Symbol("a") ** 2), a),
    (sp.sqrt(sp.Symbol("a") ** 2), sp.Symbol("a")),
    (1 - sp.cos(t) ** 2, sp.sin(t) ** 2),
    (sp.sin(t) ** 2 + sp.cos(t) ** 2 - 1, 0),
    (sp.acot(t), sp.atan(1 / t)),
    (sp.log(-2 * sp.Symbol("L")) - sp.log(-sp.Symbol("L")), sp.log(2)),
    (0.6122 * a**2 - 1.224 * a * b + 0.6122 * b**2, R(30, 49) * (a - b) ** 2),
    (sp.Min(P * x, P * (L - x)), STEP),
    (P * x - 2 * P * sp.SingularityFunction(x, L / 2, 1), STEP),
    (P * x - P * (2 * x - L) * sp.Heaviside(x - L / 2), STEP),
    (L**2 / 2, sp.Integral(x, (x, 0, L))),
    (sp.Function("u")(x).diff(x) * E, E * sp.Function("u")(x).diff(x)),
    ([1, 2, 3], sp.Matrix([1, 2, 3])),
    ((1, 2, 3), sp.Matrix([1, 2, 3])),
    (np.array([1.0, 2, 3]), sp.Matrix([1, 2, 3])),
    (np.array([[1], [2], [3]]), [1, 2, 3]),
    (sp.Matrix([[1, 2, 3]]), sp.Matrix([1, 2, 3])),
    (np.array([P, 2 * P]), sp.Matrix([P, 2 * P])),
    (BAR.tolist(), BAR),
    (sp.MatMul(E * A / L, sp.Matrix([[1, -1], [-1, 1]])), BAR),
    (scipy.sparse.csr_array([[2.0, -2], [-2, 2]]), [[2, -2], [-2, 2]]),
    (sp.Matrix([HANGING]), HANGING),
    ([3.0, 2e-16], [3, 0]),
    ([3, 0], np.array([3.0, 2e-16])),
    (1e-17, 0),
    (1.234e-12, R(12341, 10**16)),
    (1.000, 1.00049),
    (33333, R(100000, 3)),
    (1667 * P, 5000 * P / 3),
    ([3142 * L, 2 * P], [1000 * sp.pi * L, 2 * P]),
    (fractions.Fraction(1, 3), R(1, 3)),
    (decimal.Decimal("0.3333"), R(1, 3)),
    (np.float32(0.1), R(1, 10)),
    (np.int64(7), 7),
    (2 + 0j, 2),
    (sp.expand(INTERNAL + EXTERNAL), INTERNAL + EXTERNAL),
    ((BAR, [f, f]), (BAR, sp.Matrix([f, f]))),
    ({"u2": 2 * a, "u1": a}, {u1: a, u2: 2 * a}),
    (" Plane  Stress.", "plane stress"),
    (np.True_, True),
]

# The answer, the key, the kind of mistake, and words of the message.
WRONG = [
    (HANGING / 2, HANGING, "factor", "constant factor"),
    (2 * HANGING, HANGING, "factor", "constant factor"),
    (-sp.pi * HANGING, HANGING, "factor", "constant factor"),
    (-HANGING, HANGING, "sign", "sign"),
    (rho * g * L / (2 * E), HANGING, "power", "power of L"),
    (rho * g * L**2 * E, HANGING, "power", "power of E"),
    (rho * g * L**2 / (2 * sp.E), HANGING, "sympy constant", "Euler's number"),
    (0.5 * rho * g * L**2 / sp.E, HANGING, "sympy constant", "Euler's number"),
    (P * L**3 / (3 * E * sp.I), P * L**3 / (3 * E * I), "sympy constant", "imaginary"),
    (HANGING / g, HANGING, "missing symbol", "depend on g"),
    (HANGING / A, HANGING, "foreign symbol", "depend on A"),
    (HANGING.subs(L, sp.Symbol("l")), HANGING, "foreign symbol", "Did you mean 'L'"),
    (5.0 + 1e-6 * a, 5, "foreign symbol", "Give a number"),
    (0, HANGING, "missing symbol", "E, L, g and rho"),
    (R(6122, 10000) * P / k, 30 * P / (49 * k), "rounding", "exact"),
    (R(1, 3) + R(1, 10**40), R(1, 3), "rounding", "exact"),
    (10001, 10000, "rounding", "exact"),
    (0.61 * P / k, 30 * P / (49 * k), "rounding", "more digits"),
    (1.001, 1.0, "rounding", "more digits"),
    ([-0.27 * P, -1.73 * P], [-3 * P / 11, -19 * P / 11], "rounding", "Keep more digits"),
    (0.27 * P + 0.17 * a, 3 * P / 11 + a / 6, "rounding", "Keep more digits"),
    ([P, 0.333 * P], [P, P / 3], "rounding", "Entry 2 "),
    (167 * P, 500 * P / 3, "rounding", "Keep more digits"),
    (10001 * P, 10000 * P, "rounding", "exact"),
    ([b, a, P], [a, b, P], "entry", "in another order"),
    ([[1, 3], [2, 4]], [[1, 2], [3, 4]], "entry", "in another order"),
    ([a, a, P], [a, b, P], "missing symbol", "on b. Entry 2 is wrong"),
    (3 * P * L / 8 * E * A, 3 * P * L / (8 * E * A), "power", "multiplies by A and E"),
    ([P / E * A, P / (E * A)], [P / (E * A)] * 2, "power", "1 is wrong, counting from 1. Your"),
    (E * sp.exp(2) + a, E * sp.exp(2), "foreign symbol", "depend on a"),
    (P / k + 2e-20 * L, P / k + L, "wrong", "not the answer"),
    (2.5, 5.0, "factor", "constant factor"),
    (0.005, 5.0, "factor", "power of ten"),
    (-5, 5.0, "sign", "sign"),
    (7.31, 5.0, "wrong", "not the answer"),
    (1, 0, "wrong", "not the answer"),
    (P, 0, "foreign symbol", "depend on P"),
    ([0, 1], [0, 0], "entry", "Entry 2 "),
    (0, 1e-12, "wrong", "not the answer"),
    (210000.0 * A + 4.0 * b, 210000 * A + 3 * b, "wrong", "not the answer"),
    ((2e-6, 2e8), (1e-6, 2e8), "entry", "Entry 1 "),
    (sp.Abs(u1), u1, "wrong", "not the answer"),
    (x, sp.Abs(x), "wrong", "not the answer"),
    (P * x + 0 * L, STEP, "missing symbol", "L"),
    (sp.Piecewise((P * x, x < L / 3), (P * (L - x), True)), STEP, "wrong", "not the answer"),
    (sp.Piecewise((P * x, x < L / 2), (P * (L - x), x < L)), STEP, "wrong", "True"),
    (-BAR, BAR, "sign", "sign"),
    (BEAM / 2, BEAM, "factor", "constant factor"),
    (BEAM * L, BEAM, "power", "power of L"),
    (changed(BEAM, k22=2 * E * I / L), BEAM, "rigid body", "Entry (2, 2) is wrong"),
    (changed(BEAM, k24=E * I / L), BEAM, "symmetry", "not symmetric. Entry (2, 4)"),
    (BAR.applyfunc(abs), BAR, "rigid body", "(1, 2) and (2, 1) have the wrong sign"),
    ([[5, -4], [-4, 12]], [[5, -4], [-4, 13]], "entry", "Entry (2, 2) is wrong"),
    (
        [[1, -1, 0], [-1, 4, -3], [0, -3, 3]],
        [[1, -1, 0], [-1, 3, -2], [0, -2, 2]],
        "entry",
        "Entries (2, 2), (2, 3), (3, 2) and (3, 3)",
    ),
    (sp.eye(3), BAR, "size", "a 2×2 matrix, but yours is a 3×3 matrix"),
    ([1, 2], [1, 2, 3], "size", "vector of 3"),
    ([1, 2, 3, 4], [[1, 2], [3, 4]], "size", "2×2"),
    (-INTERNAL - EXTERNAL, INTERNAL + EXTERNAL, "sign", "The sign"),
    (-INTERNAL + EXTERNAL, INTERNAL + EXTERNAL, "sign", "In the internal virtual work"),
    (INTERNAL + 2 * EXTERNAL, INTERNAL + EXTERNAL, "factor", "In the external virtual work"),
    ((BAR, [f, -f]), (BAR, [f, f]), "entry", "In part 2: entry 2 has the wrong sign"),
    ({u1: a}, {u1: a, u2: b}, "size", "u1 and u2"),
    ("rho*g*L**2/(2*E)", HANGING, "type", "quotes"),
    (True, 1, "type", "text"),
    ("plane strain", "plane stress", "wrong", "not the answer"),
    (float("nan"), 1, "unreadable", "nan"),
    (sp.zoo * L, L, "unreadable", "division by zero"),
    (sp.oo, 1, "unreadable", "infinity"),
    (1 + 2j, 1, "wrong", "real"),
    (sp.Integral(x, (x, 0, L)), L**2 / 2, "unreadable", ".doit()"),
    (sp.Eq(a, HANGING), HANGING, "unreadable", "equation"),
    (object(), 1, "unreadable", "object"),
    (lambda: 1, 1, "unreadable", "function"),
    (..., HANGING, "not attempted", "Not attempted"),
    (None, HANGING, "not attempted", "Not attempted"),
    ([..., ...], [1, 2], "not attempted", "Not attempted"),
    (sp.Matrix([[1, 2], [3, 4]]).tolist()[:1] + [...], BAR, "entry", "(2, 2) are missing"),
]

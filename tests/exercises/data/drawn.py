"""A sheet whose figures and solutions take the data. format3.ipynb is a release of it."""

import femkit as fk

sheet = fk.Sheet("drawn", title="A cantilever")
E, I, k, F = fk.symbols("E I k F")


def cantilever(a, P):
    model = fk.Model({1: 0, 2: a, 3: 6})
    model.add([fk.Beam((1, 2), E=E, I=I), fk.Beam((2, 3), E=E, I=I)])
    model.fix(1)
    model.load(2, Fy=-P)
    return model


def springs(P=F):
    model = fk.Model({1: 0, 2: 1, 3: 2})
    model.add([fk.Spring((1, 2), k=k), fk.Spring((2, 3), k=2 * k)])
    model.fix(1)
    model.load(3, Fx=P)
    return model


@sheet.exercise(
    given={"a": [2, 3, 4], "P": [30, 60]},
    figure=lambda a: cantilever(a, F),
    alt=lambda a, P: f"A cantilever with {P} kN at {a} m from the wall",
    solution=lambda a, P: [f"The arm is ${a}$.", fk.steps(cantilever(a, P)), "That is all."],
)
def deflection(a, P):
    """The force $F = P$ acts at $a$ from the wall. Find the deflection there, in $E$ and $I$."""
    return -P * a**3 / (3 * E * I)


@sheet.exercise(
    given={"P": [2, 4]},
    figure=springs,
    alt="Springs $k$ and $2k$ [in a row]",
    solution=fk.steps(springs(), only="assembly"),
)
def extension(P):
    """Find the extension for $F = P$, in $k$."""
    return 3 * P / (2 * k)

"""Practice for lesson 00: checks, signs and units."""

import sympy as sp

import femkit as fk
from femkit.course.rods import rod

sheet = fk.Sheet("lesson00", title="Start here")
E, A, L, P = fk.symbols("E A L P")


def two_forces() -> fk.Model:
    return rod([A, A], held=[1], forces={2: 3 * P, 3: -P})[0]


@sheet.exercise(
    hints=[r"The stress is $P/A$, and the strain is the stress divided by $E$."],
    mistakes={"That is the strain. The stretch also depends on the length.": P / (E * A)},
    solution=r"The stress is $P/A$ and the strain is $P/(EA)$. Multiply by the length.",
)
def stretch() -> sp.Expr:
    """A uniform rod of length $L$, area $A$ and modulus $E$ is pulled by a force $P$.

    By how much does it stretch?
    """
    return rod([A], held=[1], forces={2: P})[0].solve().displacement(2, "ux")


@sheet.exercise(
    hints=["The reaction and the loads, each with its sign, add up to zero."],
    mistakes={
        "That is the force of the rod on the wall. A reaction acts on the rod.": 2 * P,
        "The force at node 3 points to the left, so it is negative.": -4 * P,
    },
    solution="Along $X$, equilibrium is $R + 3P - P = 0$. The wall pulls to the left.",
    figure=two_forces,
    alt="A rod held at node 1, with 3P to the right at node 2 and P to the left at node 3.",
)
def wall_reaction() -> sp.Expr:
    """A rod is held at node 1. It carries $3P$ to the right and $P$ to the left.

    Find the reaction at the wall, with its sign.
    """
    return two_forces().solve().reaction(1, "Fx")


@sheet.exercise(
    given={"d": [0.5]},
    given_units={"d": "mm"},
    unit="mm²",
    hints=[
        "Work in N and mm. Make a model of your own, with a symbol for the unknown area.",
        "`sp.solve(u - 0.5, A)` lists the values of `A` for which the formula `u` is 0.5.",
    ],
    mistakes={"The left part may not use all of d: the right part stretches too.": 2000 / 21},
    solution=r"""The right part stretches by $20000 \cdot 500 / (210000 \cdot 100) = 10/21$ mm,
    which leaves $1/42$ mm for the left part. So $A = 42 \cdot 20000 \cdot 500 / 210000$.""",
)
def thick_enough(d: float) -> float:
    """The steel rod of this lesson has two parts of length 500 mm, with $E$ = 210 000 MPa.

    The right part has an area of 100 mm², and its end is pulled by 20 kN. What area must the left
    part have for the end to move by exactly $d$?
    """
    model = rod([A, 100], held=[1], forces={3: 20e3})[0].subs({E: 210e3, L: 500})
    return float(sp.solve(model.solve().displacement(3, "ux") - d, A)[0])

"""Practice for lesson 17: your own element."""

from typing import Any

import numpy as np
import sympy as sp

import femkit as fk

sheet = fk.Sheet("lesson17", title="Your own element")
E, A, I, L, h, k, P, q = fk.symbols("E A I L h k P q")
x = fk.x


class Pile(fk.Element):
    """A bar that soil holds along its length: δw = -δu' EA u' - δu k u."""

    properties = ("EA", "k")

    def fields(self, N: Any, a: Any) -> dict[str, Any]:
        return {"ux": N.dot(a("ux"))}

    def strains(self, ux: Any) -> list[Any]:
        return [ux.diff(x), ux]

    def law(self, EA: Any, k: Any) -> list[Any]:
        return [EA, k]


class TautBeam(fk.Element):
    """A beam under the tension S: δw = -δv'' EI v'' - δv' S v'."""

    properties = ("EI", "S")

    def fields(self, a: Any, h: Any) -> dict[str, Any]:
        return {"uy": fk.hermite_functions(h).dot(a("uy", "rz"))}

    def strains(self, uy: Any) -> list[Any]:
        return [uy.diff(x, 2), uy.diff(x)]

    def law(self, EI: Any, S: Any) -> list[Any]:
        return [EI, S]


def pile(n: int, length: Any, EA: Any, k: Any, P: Any) -> fk.Model:
    model = fk.Model({i + 1: length * i / n for i in range(n + 1)})
    model.add(Pile(np.c_[1 : n + 1, 2 : n + 2], EA=EA, k=k))
    model.load(1, Fx=P)
    return model


BAR = E * A / h * sp.Matrix([[1, -1], [-1, 1]])


@sheet.exercise(
    hints=[
        r"The first term gives the bar's matrix. The second is $\int k\,\mathbf{NN}^\mathsf{T}dx$.",
        "Check it: moving the whole element by 1 must take the total force $kh$.",
    ],
    mistakes={
        "That puts the soil into two springs at the nodes. Integrate it with the shape "
        "functions.": BAR + k * h / 2 * sp.eye(2),
        "The soil resists, so it adds stiffness.": BAR - k * h / 6 * sp.Matrix([[2, 1], [1, 2]]),
    },
    solution=r"""With $\mathbf N = (1 - x/h,\ x/h)$ the bar gives $EA/h$ on the diagonal and
    $-EA/h$ off it. The soil adds $kh/3$ on the diagonal and $kh/6$ off it.""",
)
def pile_matrix() -> sp.Matrix:
    r"""A pile is a bar that the soil grips along its length, with the force $-ku$ on each unit of
    length. Its density of virtual work is $\delta w = -\delta u'\,EA\,u' - \delta u\,k\,u$.

    Find the 2×2 stiffness matrix of a two-node element of length $h$.
    """
    return pile(1, h, E * A, k, P).assemble().K.expand()


@sheet.exercise(
    given={"L": [20], "EA": [2000], "k": [20], "P": [1.5]},
    given_units={"L": "m", "EA": "MN", "k": "MN/m²", "P": "MN"},
    unit="mm",
    rtol=2e-3,
    figure=lambda: pile(1, L, E * A, k, P),
    alt="The pile, drawn along X, with the force P on its head and no support.",
    hints=[
        'The field is `{"ux": N.dot(a("ux"))}`, and there are two strains.',
        "The model needs no support. Double the number of elements until three digits stand still.",
    ],
    mistakes=lambda L, EA, k, P: {
        "That is a rigid pile, but this one shortens.": 1000 * P / (k * L),
        "That is what one element gives. Refine the mesh.": (
            1000 * pile(1, L, EA, k, P).solve().displacement(1, "ux")
        ),
        "That holds the toe. Only the soil holds this pile, so it needs no support.": (
            1000 * P * sp.tanh(L * (k / EA) ** 0.5) / (EA * k) ** 0.5
        ),
    },
    solution=r"""The class has `strains` $(u', u)$ and `law` $(EA, k)$. Twenty elements are enough.
    The closed form is $P/(EA\lambda\tanh\lambda L)$ with $\lambda = \sqrt{k/EA}$.""",
)
def pile_settlement(L: float, EA: float, k: float, P: float) -> float:
    r"""Write the pile, $\delta w = -\delta u'\,EA\,u' - \delta u\,k\,u$, as a class.

    A pile of length $L$ carries the force $P$ on its head. Only the grip of the soil holds it: its
    toe is free. How far does the head move along the force? Refine until the answer settles.
    """
    return 1000 * pile(100, L, EA, k, P).solve().displacement(1, "ux")


def tie(n: int, length: Any, EI: Any, S: Any, q: Any) -> fk.Model:
    model = fk.Model({i + 1: length * i / n for i in range(n + 1)})
    members = model.add(TautBeam(np.c_[1 : n + 1, 2 : n + 2], EI=EI, S=S))
    model.fix([1, n + 1], "uy")
    model.line_load(members, fy=-q)
    return model


@sheet.exercise(
    given={"L": [6], "EI": [8], "S": [20], "q": [0.15]},
    given_units={"L": "m", "EI": "kN m²", "S": "kN", "q": "kN/m"},
    unit="mm",
    rtol=2e-3,
    figure=lambda: tie(1, L, E * I, fk.symbols("S"), q),
    alt="The tie rod on two simple supports, under its own weight q.",
    hints=[
        "Start from the class of the lesson. Only one strain changes.",
        "Test two limits: a tiny $S$ must give $5qL^4/(384EI)$, and a tiny $EI$ must give "
        "$qL^2/(8S)$.",
    ],
    mistakes=lambda L, EI, S, q: {
        "That is the beam without its tension.": 1000 * 5 * q * L**4 / (384 * EI),
        "That is a cable, without bending stiffness.": 1000 * q * L**2 / (8 * S),
    },
    solution=r"""Keep the Hermite functions, with `strains` $(v'', v')$ and `law` $(EI, S)$. Eight
    elements are enough. With $\lambda = \sqrt{S/EI}$ the closed form is
    $qL^2/(8S) - q\,(1 - 1/\cosh(\lambda L/2))/(S\lambda^2)$.""",
)
def tie_rod(L: float, EI: float, S: float, q: float) -> float:
    r"""A tension $S$ stiffens a beam:
    $\delta w = -\delta v''\,EI\,v'' - \delta v'\,S\,v'$. Write this element.

    A tie rod of span $L$ is simply supported and has the tension $S$. It sags under its weight,
    $q$ for each unit of length. Find the sag at mid-span, as a positive number. Refine the mesh
    until the answer settles.
    """
    return -1000 * tie(16, L, EI, S, q).solve().displacement(9, "uy")

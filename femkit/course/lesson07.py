"""Practice for lesson 07: tapered rods, quadratic elements and convergence."""

import math
from typing import Any

import sympy as sp

import femkit as fk

sheet = fk.Sheet("lesson07", title="Convergence")
E, A, L, P, f0, h = fk.symbols("E A L P f0 h")
_STRETCH = P * L / (E * A)


def _tapered(*elements: tuple[int, ...]) -> fk.Model:
    model = fk.Model({1: 0, 2: L / 2, 3: L})
    model.add([fk.Bar(nodes, E=E, A=A * (1 + 2 * fk.X / L)) for nodes in elements])
    model.fix(1)
    model.load(3, Fx=P)
    return model


@sheet.exercise(
    hints=[
        "Each element is a spring whose stiffness comes from its mean area.",
        r"The areas at the three nodes are $A$, $2A$ and $3A$, and each element is $L/2$ long.",
    ],
    mistakes={
        "That is one element. Give each half its own mean area.": _STRETCH / 2,
        "That is the exact answer. Two elements are a little stiffer.": _STRETCH * sp.log(3) / 2,
        "Each element is only half as long as the rod.": 16 * _STRETCH / 15,
    },
    solution=r"""The mean areas are $3A/2$ and $5A/2$, so the springs are $3EA/L$ and $5EA/L$. In
    series they stretch by $(1/3 + 1/5)\, PL/(EA)$. That is 2.9% less than the exact
    $\tfrac12 \ln 3\; PL/(EA)$.""",
    figure=lambda: _tapered((1, 2), (2, 3)),
    alt="A rod of two elements that widens from its held end to its loaded end.",
)
def two_linear_elements() -> Any:
    r"""A rod of length $L$ and modulus $E$ has an area that grows linearly from $A$ at its held
    end to $3A$ at its free end, where a force $P$ pulls it.

    How far does that end move, according to two linear elements of equal length?
    """
    return _tapered((1, 2), (2, 3)).solve().displacement(3, "ux")


@sheet.exercise(
    hints=[r"The error of a displacement is $C h^2$, and $h$ is proportional to $1/n$."],
    mistakes={
        "That is for an error proportional to h, as in the stress.": 360,
        "That is the rate of quadratic elements, at their end nodes.": 13,
        "Round up: that many elements just miss the target.": 37,
        "A number of elements is a whole number. Round up.": 4 * math.sqrt(90),
        "That is enough, but fewer will do: the number need not double each time.": 64,
    },
    solution=r"""The error must fall 90-fold, so $h$ must fall $\sqrt{90} = 9.49$-fold. That takes
    $4 \times 9.49 = 37.9$ elements, which we round up.""",
)
def elements_needed() -> int:
    """With 4 equal linear elements, the end displacement of some rod is wrong by 0.9%.

    If the error keeps to its usual rate, what is the least number of equal linear elements that
    brings it below 0.01%?
    """
    return math.ceil(4 * math.sqrt(0.9 / 0.01))


def _ramp() -> fk.Model:
    model = fk.Model({1: 0, 2: h / 2, 3: h})
    model.line_load(model.add(fk.Bar((1, 2, 3), E=E, A=A)), fx=fk.linear(0, f0))
    return model


@sheet.exercise(
    hints=[
        r"$F_i = \int_0^h N_i f\, dx$, with the three quadratic shape functions.",
        r"`fk.shape_functions([0, h / 2, h])` gives them, and `fk.integrate` takes a matrix.",
    ],
    mistakes={
        "That shares the load as if it were uniform.": f0 * h / 12 * sp.Matrix([1, 4, 1]),
        "That is for two linear elements.": f0 * h / 24 * sp.Matrix([1, 6, 5]),
    },
    solution=r"""With $\xi = x/h$, $F_i = f_0 h \int_0^1 N_i\, \xi\, d\xi$. The three add up to
    $f_0 h/2$. Node 1 gets nothing, because $N_1$ is negative over the half where the load is
    heavier.""",
    figure=_ramp,
    alt="A bar element of three nodes under an axial load that grows from zero at node 1.",
)
def ramp_load() -> Any:
    r"""A quadratic bar element has nodes at $x = 0$, $h/2$ and $h$, and carries the distributed
    load $f = f_0\, x/h$.

    Find its nodal loads $[F_1, F_2, F_3]$.
    """
    return _ramp().assemble().F


@sheet.exercise(
    hints=[
        r"Put the support in first: $u = N_2 u_2 + N_3 u_3$.",
        r"Keep the area $A\,(1 + 2x/L)$ inside the integral, and add $\delta u_3\, P$.",
    ],
    mistakes={
        "The mean area will not do: the strain now varies along the element.": [
            _STRETCH / 4,
            _STRETCH / 2,
        ],
        "That is for two linear elements.": [_STRETCH / 3, 8 * _STRETCH / 15],
    },
    solution=r"""$K_{ij} = \int_0^L N_i'\, EA\,(1 + 2x/L)\, N_j'\, dx$ gives
    $\dfrac{EA}{3L} \begin{bmatrix} 32 & -20 \\ -20 & 18 \end{bmatrix}$ for $u_2$ and $u_3$, and
    the loads are $0$ and $P$. The end is 0.7% short of exact. Two linear elements, with the same
    two unknowns, were 2.9% short.""",
    figure=lambda: _tapered((1, 2, 3)),
    alt="The same widening rod, as one element of three nodes.",
)
def one_quadratic_element() -> Any:
    r"""Take the first exercise's rod again: length $L$, modulus $E$, an area that grows linearly
    from $A$ at the held end to $3A$ at the free end, and a force $P$ there.

    With one quadratic element, find the displacements $[u_2, u_3]$ of the middle and of the end.
    """
    return _tapered((1, 2, 3)).solve().displacement([2, 3], "ux").tolist()


@sheet.exercise(
    tests=[(1.0, 1.75, 1.9375), (0.8, 0.56, 0.545), (-3.0, -4.0, -4.5), (2.31, 2.52, 2.58)],
    hints=[
        r"Subtract one result from the next, and the unknown $u$ drops out.",
        r"Each difference is $2^p$ times the next. The error left in `fine` is the sum of all the "
        "differences still to come, which is a geometric series.",
    ],
    mistakes={
        "That assumes the rate 2. Find the rate from the three results.": (
            lambda coarse, medium, fine: fine + (fine - medium) / 3
        ),
    },
    solution=r"""The ratio of the two differences is $2^p$. The differences still to come add up
    to the last one times $2^{-p} + 2^{-2p} + \dots = 1/(2^p - 1)$. This is Richardson's
    extrapolation. The lesson's rod gives 0.69122, 0.69266 and 0.69303 with 4, 8 and 16 linear
    elements; from these it finds 0.69316, where $\ln 2 = 0.69315$.""",
)
def extrapolate(coarse: float, medium: float, fine: float) -> float:
    r"""In practice nobody knows the exact answer $u$. Three meshes, with elements of length $h$,
    $h/2$ and $h/4$, give the results `coarse`, `medium` and `fine`. Suppose that a mesh of size
    $h$ gives exactly $u - C h^p$, where $C$ and $p$ are unknown too.

    Write a function `extrapolate(coarse, medium, fine)` that returns $u$.
    """
    ratio = (medium - coarse) / (fine - medium)
    return fine + (fine - medium) / (ratio - 1)

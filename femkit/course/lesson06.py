"""Practice for lesson 06: torsion."""

from typing import Any

import sympy as sp

import femkit as fk

sheet = fk.Sheet("lesson06", title="Torsion")
G, J, L, M, d, h, m = fk.symbols("G J L M d h m")


def _twisted(torque: Any = M) -> fk.Model:
    model = fk.Model({1: 0, 2: L})
    model.add(fk.Shaft((1, 2), G=G, J=J))
    model.fix(1)
    model.load(2, Mx=torque)
    return model


def _degrees(J: Any) -> float:
    solution = _twisted().subs({G: 80e3, "J": J, L: 1500, M: 1.2e6}).solve()
    return float(sp.deg(solution.displacement(2, "rx")))


_TUBE = sp.pi * (60**4 - 50**4) / 32


@sheet.exercise(
    unit="degrees",
    hints=[
        r"$J$ is an integral over the section, so take the hole's $J$ from that of a solid shaft.",
        r"Work in N and mm: $M = 1.2 \times 10^6$ N mm. The formula gives radians.",
    ],
    mistakes=lambda: {
        "That is in radians.": float(sp.rad(_degrees(_TUBE))),
        "That is for a solid shaft. Take away the hole.": _degrees(sp.pi * 60**4 / 32),
        "The polar moment has 32 in its denominator; 64 is for bending.": _degrees(_TUBE / 2),
    },
    solution=r"""$J = \pi\,(60^4 - 50^4)/32 = 6.588 \times 10^5\ \text{mm}^4$, so
    $\theta_2 = ML/(GJ) = 0.03416$ rad. The tube has 31% of the steel of a solid shaft, and 52% of
    its stiffness.""",
    figure=_twisted,
    alt="A shaft clamped on the left, with a torque M at its free end.",
)
def drive_tube() -> float:
    r"""A steel tube ($G = 80\,000$ N/mm²) is 1500 mm long. Its outer diameter is 60 mm and its
    inner diameter 50 mm. One end is clamped, and a torque $M = 1200$ N m acts at the other.

    Through what angle does that end turn?
    """
    return _degrees(_TUBE)


def _auger() -> fk.Model:
    model = fk.Model({1: 0, 2: L})
    model.line_load(model.add(fk.Shaft((1, 2), G=G, J=J)), mx=m)
    model.fix(1)
    model.load(2, Mx=-M)
    return model


@sheet.exercise(
    hints=[
        r"Use the shortcut, $\varphi = x\, \theta_2/L$.",
        r"The end torque does the virtual work $-M\, \delta\theta_2$.",
    ],
    mistakes={
        "Node 2 takes only half of the distributed torque.": (m * L - M) * L / (G * J),
        "The two torques turn opposite ways.": (m * L / 2 + M) * L / (G * J),
    },
    solution=r"""$\delta W = -\delta\theta_2\,(GJ\,\theta_2/L - mL/2 + M)$, and the bracket must
    vanish. The end stays where it was if $M = mL/2$, although the shaft between is twisted.""",
    figure=_auger,
    alt="A clamped shaft under a uniform torque m, with an opposite torque M at its free end.",
)
def opposed_torques() -> Any:
    r"""A shaft (shear modulus $G$, polar moment $J$, length $L$) is clamped at node 1. It carries
    a uniform torque $m$ per unit length about $+X$, and at node 2 a torque $M$ about $-X$.

    Find $\theta_2$ with one element.
    """
    return _auger().solve().displacement(2, "rx")


def _geared() -> fk.Model:
    model = fk.Model({1: 0, 2: L, 3: 2 * L, 4: 3 * L})
    model.add([fk.Shaft((i, i + 1), G=G, J=each) for i, each in enumerate([J, 2 * J, J], 1)])
    model.fix([1, 4])
    model.load(2, Mx=M)
    model.load(3, Mx=-2 * M)
    return model


@sheet.exercise(
    hints=[
        r"These are three springs, of stiffness $k$, $2k$ and $k$, with $k = GJ/L$.",
        r"Solve for $\theta_2$ and $\theta_3$. The rows that you struck out give the reactions.",
    ],
    mistakes={
        "A clamp does not simply take the nearer torque: the middle part carries some.": [
            -M,
            2 * M,
        ],
        "That is for a uniform shaft. The middle part is twice as stiff.": [0, M],
    },
    solution=r"""With $k = GJ/L$, the equations are $k\,(3\theta_2 - 2\theta_3) = M$ and
    $k\,(3\theta_3 - 2\theta_2) = -2M$. So $\theta_2 = -M/(5k)$ and $\theta_3 = -4M/(5k)$. Then
    $R_1 = -k\theta_2$ and $R_4 = -k\theta_3$, which balance the net load $-M$.""",
    figure=_geared,
    alt="A shaft of three parts, clamped at both ends, with opposite torques at its inner nodes.",
)
def two_gears() -> Any:
    r"""A shaft of shear modulus $G$ is clamped at nodes 1 and 4. Its three parts each have the
    length $L$, and their polar moments are $J$, $2J$ and $J$. Gears apply the torque $M$ at node 2
    and $-2M$ at node 3, both measured about $+X$.

    Find the reaction torques $[R_1, R_4]$ about $+X$.
    """
    return list(_geared().solve().reaction([1, 4], "Mx"))


def _cone() -> fk.Model:
    model = fk.Model({1: 0, 2: h})
    model.add(fk.Shaft((1, 2), G=G, J=sp.pi * (d * (1 + fk.X / h)) ** 4 / 32))
    return model


_THIN = sp.pi * G * d**4 / (32 * h) * sp.Matrix([[1, -1], [-1, 1]])


@sheet.exercise(
    hints=[
        r"The diameter at $x$ is $d\,(1 + x/h)$, and $J$ goes with its fourth power.",
        r"$\varphi'$ is constant in the element, so $\mathbf K$ holds the mean of $GJ$ along it.",
    ],
    mistakes={
        "J is not linear in x, so its mean is not the mean of its end values.": 17 * _THIN / 2,
        "J is not linear in x, so its mean is not its value at the middle.": 81 * _THIN / 16,
    },
    solution=r"""$K_{11} = \dfrac{G}{h^2} \displaystyle\int_0^h \dfrac{\pi d^4}{32}
    \left(1 + \dfrac xh\right)^4 dx = \dfrac{\pi G d^4}{32h} \cdot \dfrac{31}{5}$, and the other
    entries differ only in sign. The true factor is $24/7$, not $31/5$: one element is 81% too
    stiff when $J$ changes sixteenfold along it.""",
    figure=_cone,
    alt="One shaft element that thickens from node 1 to node 2.",
)
def conical_shaft() -> Any:
    r"""The diameter of a solid shaft element grows linearly from $d$ at node 1 to $2d$ at node 2.
    Its length is $h$ and its shear modulus $G$.

    Find its $2 \times 2$ matrix $\mathbf K$, with linear shape functions. Write $\pi$ as `sp.pi`.
    """
    return _cone().assemble().K

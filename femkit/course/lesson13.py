"""Practice for lesson 13: frames."""

from typing import Any

import sympy as sp

import femkit as fk

sheet = fk.Sheet("lesson13", title="Frames")
E, G, A, I, J, L, H, M, P, q, b = fk.symbols("E G A I J L H M P q b")


def post() -> fk.Model:
    model = fk.Model({1: (0, 0), 2: (0, H)})
    model.add(fk.Frame((1, 2), E=E, A=A, I=I))
    model.fix(1)
    return model


@sheet.exercise(
    figure=post,
    alt="An upright member, clamped at its foot.",
    hints=[
        "Only the lower right 3×3 block of the local matrix is left after the support.",
        r"Here $c = 0$ and $s = 1$, so $\bar u_2 = v_2$ and $\bar v_2 = -u_2$.",
    ],
    mistakes=lambda: {
        "Local y points along -X here, which changes the sign of the coupling terms.": (
            sp.diag(-1, 1, 1) * post().assemble().reduced().K * sp.diag(-1, 1, 1)
        ),
    },
    solution=r"""The local block for node 2 has $EA/H$ for $\bar u_2$, and $12EI/H^3$, $-6EI/H^2$
    and $4EI/H$ for $\bar v_2$ and $\theta_2$. Since $\bar u_2 = v_2$ and $\bar v_2 = -u_2$, the
    first two rows and columns change places, and the coupling term changes sign.""",
)
def upright_member() -> sp.Matrix:
    r"""A frame element with modulus $E$, area $A$ and second moment $I$ stands on a clamp at
    node 1. Node 2 is at the height $H$ above it.

    Find the 3×3 stiffness matrix for $(u_2, v_2, \theta_2)$, in structural axes.
    """
    return post().assemble().reduced().K


def knee(EA: Any) -> fk.Model:
    model = fk.Model({1: (0, 0), 2: (0, H), 3: (L, H)})
    model.add(fk.Frame([(1, 2), (2, 3)], E=1, A=EA, I=E * I))
    model.fix([1, 3])
    model.load(2, Mz=M)
    return model


@sheet.exercise(
    figure=lambda: knee(EA=1),
    alt="A column and a beam, clamped at their far ends, with the moment M on their joint.",
    hints=[
        "If neither member stretches, node 2 cannot move. One unknown is left.",
        r"Each member adds its entry for $\theta_2$ to the diagonal of $\mathbf K$.",
    ],
    mistakes={
        "The stiffnesses of the members add, not their flexibilities.": M * (H + L) / (4 * E * I),
        "That would hold if the far ends were pinned.": M * H * L / (3 * E * I * (H + L)),
    },
    solution=r"""The column holds $v_2$ and the beam holds $u_2$. The one equation left is
    $(4EI/H + 4EI/L)\,\theta_2 = M$.""",
)
def rigid_joint() -> sp.Expr:
    r"""A column of height $H$ and a beam of length $L$ are joined rigidly at node 2, and clamped at
    their far ends. Both have the bending stiffness $EI$, and neither stretches.

    An anticlockwise moment $M$ acts on the joint. Find its rotation $\theta_2$.
    """
    return sp.limit(knee(E * A).solve().displacement(2, "rz"), A, sp.oo).factor()


def shed(EA: Any) -> fk.Model:
    model = fk.Model({1: (0, 0), 2: (0, H), 3: (L, H), 4: (L, 0)})
    model.add(fk.Frame([(1, 2), (3, 4)], E=1, A=EA, I=E * I))
    model.add(fk.Frame((2, 3), E=1, A=EA, I=E * I, hinges="end"))
    model.fix([1, 4], "ux", "uy")
    model.load(2, Fx=P)
    return model


@sheet.exercise(
    figure=lambda: shed(EA=1),
    alt="A portal on two pins, with a hinge at its right knee and the force P at its left knee.",
    hints=[
        'Give the beam `hinges="end"`, and hold only `"ux"` and `"uy"` at the feet.',
        "Solve with a symbol for the area, then take `sp.limit(..., A, sp.oo)`.",
    ],
    mistakes={
        "That is the sway without the hinge.": P * H**2 * (2 * H + L) / (12 * E * I),
        "The beam bends too, and lets the knee turn.": P * H**3 / (3 * E * I),
    },
    solution=r"""The right column is hinged at both ends, so it takes no shear. The left foot takes
    all of $P$, and the moment at the left knee is $PH$. It falls linearly to zero along the column
    and along the beam. The strain energy is $(PH)^2(H + L)/(6EI)$, and this equals $Pu_2/2$.""",
)
def hinged_portal() -> sp.Expr:
    """A portal of height $H$ and span $L$ stands on two pins. Its left knee, node 2, is rigid and
    its right knee is a hinge. All members have the bending stiffness $EI$, and none stretches.

    The force $P$ pushes node 2 to the right. Find the sway $u_2$.
    """
    return sp.limit(shed(E * A).solve().displacement(2, "ux"), A, sp.oo).factor()


def bent_arm() -> fk.Model:
    model = fk.Model({1: (0, 0, 0), 2: (L, 0, 0), 3: (L, 0, b)})
    members = model.add(fk.Frame([(1, 2), (2, 3)], E=E, G=G, A=A, Iy=I, Iz=I, J=J))
    model.fix(1)
    model.line_load(members[1], fy=-q)
    return model


BENDING = -q * b**4 / (8 * E * I) - q * b * L**3 / (3 * E * I)


@sheet.exercise(
    figure=bent_arm,
    alt="A level cantilever with a right-angled bend, loaded along its outer arm.",
    hints=[
        "Build the model as in the lesson, with a `line_load` on the outer arm.",
        "To check it, add three parts: each arm bends, and the inner one twists.",
    ],
    mistakes={
        "The inner arm also twists.": BENDING,
        "The resultant of the load acts at the middle of the outer arm, not at its tip.": (
            BENDING - q * b**3 * L / (G * J)
        ),
    },
    solution=r"""The outer arm is a cantilever, and sinks by $qb^4/(8EI)$. The inner arm carries the
    force $qb$ at its end, which sinks by $qbL^3/(3EI)$. It also carries the torque $qb^2/2$, and
    twists by $qb^2L/(2GJ)$; the tip sinks by $b$ times that.""",
)
def balcony() -> sp.Expr:
    """A tube is clamped at the origin. It runs to node 2 at $(L, 0, 0)$, and on to node 3 at
    $(L, 0, b)$. Its stiffness is $EI$ in bending, about either axis, and $GJ$ in torsion.

    The outer arm carries the load $q$ for each unit of length, downwards (along $-Y$).
    Find the displacement $v_3$ of the tip, positive upwards.
    """
    return bent_arm().solve().displacement(3, "uy")

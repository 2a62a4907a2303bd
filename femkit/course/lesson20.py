"""Practice for lesson 20: constraints and rigid bodies."""

import sympy as sp

import femkit as fk

sheet = fk.Sheet("lesson20", title="Constraints and rigid bodies")
E, I, L, P, d, k, alpha, beta, g = fk.symbols("E I L P d k alpha beta g")


def two_springs() -> fk.Model:
    model = fk.Model({1: 0, 2: 1, 3: 2})
    model.add(fk.Spring([(1, 2), (2, 3)], k=k))
    model.fix([1, 3])
    model.load(2, Fx=P)
    return model


@sheet.exercise(
    figure=two_springs,
    alt="Two springs in a row between two walls, with the force P on the node between them.",
    hints=[
        r"Strike out $u_1$ as usual. The penalty adds $\beta$ to the diagonal entry of $u_3$.",
        r"Check your formula: $\beta \to \infty$ must give the true wall, and $\beta = 0$ no wall.",
    ],
    mistakes={
        "That is the answer with a true wall. The penalty spring gives way a little.": P / (2 * k),
        "That is the movement of node 3.": P / (k + 2 * beta),
    },
    solution=r"""The equations are $2k\,u_2 - k\,u_3 = P$ and $-k\,u_2 + (k + \beta)\,u_3 = 0$. The
    second gives $u_3 = k\,u_2/(k + \beta)$. Put that into the first.""",
)
def penalty_wall() -> sp.Expr:
    r"""Two springs of stiffness $k$ lie between two walls, and the force $P$ acts on node 2. Hold
    node 1 by elimination, and node 3 by a penalty of factor $\beta$.

    Find $u_2$.
    """
    model = fk.Model({1: 0, 2: 1, 3: 2})
    model.add([fk.Spring([(1, 2), (2, 3)], k=k), fk.Spring(3, k=beta)])
    model.fix(1)
    model.load(2, Fx=P)
    return model.solve().displacement(2, "ux")


def levered() -> fk.Model:
    model = fk.Model({1: 0, 2: 1, 3: 2})
    model.add(fk.Spring([(1, 2), (2, 3)], k=k))
    model.fix(1)
    model.constrain({(3, "ux"): 1, (2, "ux"): -3})
    model.load(3, Fx=P)
    return model


@sheet.exercise(
    figure=levered,
    alt="Two springs in a row from a wall, with P at their end. A constraint links nodes 2 and 3.",
    hints=[
        r"Here $\mathbf G = (-3,\ 1)$, so the bordered matrix has three rows.",
        r"Its last row gives $u_3 = 3u_2$. Two equations for $u_2$ and $\lambda$ remain.",
    ],
    mistakes={
        "That is the force on node 3, which is minus the multiplier.": P / 5,
        "That is the force on node 2, which is three times the multiplier.": -3 * P / 5,
    },
    solution=r"""The rows are $2k\,u_2 - k\,u_3 - 3\lambda = 0$, then
    $-k\,u_2 + k\,u_3 + \lambda = P$, and $-3u_2 + u_3 = 0$. So $k\,u_2 = -3\lambda$, and
    $-6\lambda + \lambda = P$.""",
)
def lever_force() -> sp.Expr:
    r"""Two springs of stiffness $k$ run in a row from a wall, and the force $P$ pulls on node 3. A
    lever makes node 3 move three times as far as node 2: $-3u_2 + u_3 = 0$.

    Find the multiplier $\lambda$ in $\mathbf K\mathbf a + \mathbf G^\mathsf{T}\lambda = \mathbf F$.
    """
    return -levered().solve().constraint_force(3, "Fx")


def beam_matrix() -> sp.Matrix:
    model = fk.Model({1: 0, 2: L})
    model.add(fk.Beam((1, 2), E=E, I=I))
    return model.assemble().K


@sheet.exercise(
    hints=[
        r"The inner unknown is $\theta_2$, so $\mathbf K_{ii}$ is the single entry $4EI/L$.",
        "Check it: a rigid translation, $(1, 0, 1)$, must still take no force.",
    ],
    mistakes=lambda: {
        "Striking out a row and a column clamps that end. It must be free to turn.": (
            beam_matrix()[:3, :3]
        ),
    },
    solution=r"""The column of $\theta_2$ is $(EI/L^2)(6,\ 2L,\ -6)$. Multiply it by its own
    transpose, divide by $4EI/L$, and subtract that from the first three rows and columns. What is
    left is $(3EI/L^3)\,\mathbf c\,\mathbf c^\mathsf{T}$, with $\mathbf c = (1,\ L,\ -1)$.""",
)
def hinged_beam() -> sp.Matrix:
    r"""A beam element of length $L$ and bending stiffness $EI$ has a hinge at its second node, so
    no moment acts on $\theta_2$.

    Condense $\theta_2$ out of the matrix of lesson 08. Give the 3×3 matrix for
    $(v_1, \theta_1, v_2)$.
    """
    K = beam_matrix()
    return K[:3, :3] - K[:3, 3] * K[3, :3] / K[3, 3]


def on_three_springs() -> fk.Model:
    model = fk.Model({1: 0, 2: L, 3: 2 * L})
    model.add([fk.Spring(node, k=node * k, dof="uy") for node in (1, 2, 3)])
    model.rigid([1, 2, 3])
    model.load(2, Fy=-P)
    return model


@sheet.exercise(
    figure=on_three_springs,
    alt="A rigid beam on three springs, k, 2k and 3k, with the force P over the middle one.",
    hints=[
        r"Keep $v_1$ and $v_3$. The beam stays straight, so $v_2 = (v_1 + v_3)/2$.",
        "Check that the forces in the three springs add up to $P$, with no moment about node 2.",
    ],
    mistakes={
        "That keeps the beam level. It tilts towards the soft spring.": [-P / (6 * k)] * 3,
        "Those are the sizes. Upwards is positive.": [c * P / (20 * k) for c in (6, 4, 2)],
    },
    solution=r"""$\mathbf C$ has the rows $(1, 0)$, $(\frac12, \frac12)$ and $(0, 1)$, and
    $\mathbf K$ has $k$, $2k$ and $3k$ on its diagonal. So $3v_1 + v_3 = -P/k$ and
    $v_1 + 7v_3 = -P/k$.""",
)
def beam_on_springs() -> list[sp.Expr]:
    r"""A rigid beam rests on three springs, a distance $L$ apart, with the stiffnesses $k$, $2k$
    and $3k$. The force $P$ presses down over the middle one.

    Find the displacements $[v_1, v_2, v_3]$ by elimination. They are positive upwards.
    """
    return list(on_three_springs().solve().displacement([1, 2, 3], "uy"))


def propped() -> tuple[fk.Model, fk.Beam]:
    model = fk.Model({1: 0, 2: L})
    beam = model.add(fk.Beam((1, 2), E=E, I=I, alpha=alpha))
    model.fix(1)
    model.fix(2, "uy")
    return model, beam


def propped_under_load() -> fk.Model:
    model, beam = propped()
    model.point_load(beam, at=d, Fy=-1)
    return model


@sheet.exercise(
    figure=propped_under_load,
    alt="A beam, clamped on the left and propped on the right, with a unit load at the distance d.",
    ranges={"d": (0, L)},
    hints=[
        r"Lift the prop by 1. The only free unknown is $\theta_2$.",
        r"Its equation is $-6/L^2 + 4\theta_2/L = 0$. Then add up two Hermite functions.",
    ],
    mistakes={
        "That is the line of a simple beam. The clamp keeps the left end level.": d / L,
        "That clamps the right end too. It is free to turn.": d**2 * (3 * L - 2 * d) / L**3,
    },
    solution=r"""With $v_2 = 1$, the prop's end turns by $\theta_2 = 3/(2L)$. With $s = d/L$ the
    lifted beam has the shape $(3s^2 - 2s^3) + \theta_2 L\,(s^3 - s^2) = s^2(3 - s)/2$.""",
)
def prop_line() -> sp.Expr:
    r"""A beam of length $L$ is clamped on the left and propped on the right. A unit load presses
    down at the distance $d$ from the clamp.

    Find the upward force of the prop by Müller-Breslau's principle, as a formula in $d$ and $L$.
    """
    return propped_under_load().solve().reaction(2, "Fy")


def propped_in_the_sun() -> fk.Model:
    model, beam = propped()
    model.temperature_change(beam, gradient=g)
    return model


@sheet.exercise(
    figure=propped_in_the_sun,
    alt="A propped beam with no load. It is warm on top and cool below.",
    hints=[
        r"Without the prop, $v'' = -\alpha g$. How far would the end move?",
        "The prop must push the end of this cantilever back by just that much.",
    ],
    mistakes={
        "A beam that is warm on top curls down, so the prop must push up.": (
            -3 * E * I * alpha * g / (2 * L)
        ),
    },
    solution=r"""The free end would sink by $\alpha g L^2/2$. A force $R$ lifts it by
    $RL^3/(3EI)$. The constraint $v_2 = 0$ makes the two equal.""",
)
def prop_in_the_sun() -> sp.Expr:
    r"""A beam of length $L$ and bending stiffness $EI$ is clamped on the left and propped on the
    right. Its coefficient of expansion is $\alpha$. It carries no load, but the sun warms its top,
    which gives it the gradient $dT/dy = g$.

    Find the upward force of the prop.
    """
    return propped_in_the_sun().solve().reaction(2, "Fy")

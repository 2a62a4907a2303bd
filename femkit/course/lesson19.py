"""Practice for lesson 19: errors and adaptive meshes."""

import math

import numpy as np
import sympy as sp

import femkit as fk

sheet = fk.Sheet("lesson19", title="Errors and adaptive meshes")
E, A, h, f0 = fk.symbols("E A h f0")


@sheet.exercise(
    title="The error from two energies",
    rtol=0.005,
    hints=[
        r"The square of the error in the energy norm is $2\,(U - U_h)$.",
        r"The square of the norm of the true solution is $2U$.",
    ],
    mistakes={
        "That is the error of the energy. The norm goes with its square root.": 0.04,
        "Divide by the norm of the true solution, not by that of the mesh.": (math.sqrt(2 / 48)),
        "Give a fraction, and not a percentage.": 20,
    },
    solution=r"""$\|e\|_E / \|u\|_E = \sqrt{(U - U_h)/U} = \sqrt{2/50}$. A deflection that is only
    4% too small goes with stresses that are 20% off, on average.""",
)
def two_energies() -> float:
    """A bracket on fixed supports carries a load. With a coarse mesh it stores the strain energy
    48 J. Ever finer meshes settle on 50 J.

    How large is the coarse mesh's error in the energy norm, as a fraction of the energy norm of the
    true solution?
    """
    return math.sqrt((50 - 48) / 50)


@sheet.exercise(
    title="The cost of a crack",
    hints=[
        r"The tip of a crack is a corner with the angle $\omega = 2\pi$. What is $\lambda$ there?",
        r"Even meshes give $h^\lambda$, which is $N^{-\lambda/2}$. Adapted ones give $N^{-1/2}$.",
    ],
    mistakes={
        "In a plane, N grows with 1/h² and not with 1/h.": [9_000, 3_000],
        "That is the corner of the L. A crack is sharper.": [27_000, 9_000],
    },
    solution=r"""With $\lambda = \pi/\omega = 1/2$, the error on even meshes goes with $N^{-1/4}$.
    A third of it takes $3^4$ times the nodes. Adapted meshes regain $N^{-1/2}$, and take $3^2$
    times the nodes.""",
)
def crack() -> list[int]:
    """A panel has a crack, and both faces of the crack are held at $T = 0$. A mesh of linear
    triangles with 1000 nodes has an error of 12% in the energy norm. You need 4%.

    Going by the rates alone, how many nodes does that take with even refinement, and how many with
    adaptive refinement? Give the list `[even, adaptive]`.
    """
    return [1000 * 3**4, 1000 * 3**2]


def _ramp() -> fk.Model:
    model = fk.Model({1: 0, 2: h})
    model.line_load(model.add(fk.Bar((1, 2), E=E, A=A)), fx=fk.linear(0, f0))
    model.fix(1)
    return model


@sheet.exercise(
    title="A load that grows",
    hints=[
        r"The nodes are exact, so $e = 0$ at both ends. Between them $-EA\,e'' = f_0\,x/h$.",
        r"That gives $e = f_0\,x\,(h^2 - x^2)/(6EAh)$. Now integrate $EA\,e'^2$.",
    ],
    mistakes={
        "That is for a uniform load of f0/2.": f0**2 * h**3 / (48 * E * A),
        "That is the strain energy of the error. The norm has no factor 1/2.": (
            f0**2 * h**3 / (90 * E * A)
        ),
        "The energy norm weights the square of the slope with EA.": (
            f0**2 * h**3 / (45 * E**2 * A**2)
        ),
        "That is the square of the L2 norm.": 2 * f0**2 * h**5 / (945 * E**2 * A**2),
    },
    solution=r"""With $e = f_0\,x\,(h^2 - x^2)/(6EAh)$, the force is wrong by
    $EA\,e' = f_0\,(h^2 - 3x^2)/(6h)$. Square that, divide by $EA$, and integrate from 0 to $h$.
    The mean load $f_0/2$ alone would give 48 in place of 45.""",
    figure=_ramp,
    alt="A bar of one element, held at its left end, under an axial load that grows from zero.",
)
def ramp_error() -> sp.Expr:
    r"""One linear bar element has the length $h$ and the stiffness $EA$. It is held at $x = 0$,
    and carries the distributed load $f = f_0\,x/h$.

    Find the *square* of its error in the energy norm, $\|e\|_E^2$.
    """
    exact = f0 * fk.X * (3 * h**2 - fk.X**2) / (6 * E * A * h)
    return _ramp().solve().error({"ux": exact}, norm="energy") ** 2


@sheet.exercise(
    title="Which elements to refine",
    tests=[
        ([1.0, 4.0, 2.0, 3.0], 0.5),
        ([1.0, 4.0, 2.0, 3.0], 0.9),
        ([0.2, 0.2, 0.2, 0.2, 0.2], 0.7),
        ([1.0, 1.0, 1.0, 1.0], 0.5),
        ([0.01, 0.5, 0.02, 0.3, 0.05, 0.1, 0.04], 0.85),
    ],
    hints=[
        "It is the squares of the errors that add up. Sort them, with the largest first.",
        "`np.cumsum` gives the running sum. Count the sums that are still too small, and add one.",
    ],
    mistakes={
        "Errors add up by their squares.": lambda errors, share: int(
            (np.cumsum(np.sort(errors)[::-1]) < share * np.sum(errors)).sum() + 1
        ),
    },
    solution=r"""This is Dörfler's rule. With $n$ from this function, the mask is
    `errors >= np.sort(errors)[-n]`. One very bad element cannot hold up the others for long, since
    each step takes on a fixed share of the whole.""",
)
def how_many(errors: list[float], share: float) -> int:
    r"""Another rule refines as few elements as possible that together hold at least a given
    `share` of the squared error $\sum \eta_i^2$.

    Write a function `how_many(errors, share)` that returns their number. `errors` lists the
    $\eta_i$, in no special order.
    """
    sums = np.cumsum(np.sort(errors)[::-1] ** 2)
    return int((sums < share * sums[-1]).sum() + 1)


def _bracket(mesh: fk.mesh.Mesh) -> fk.Model:
    model = fk.Model(mesh.points)
    model.add(fk.PlaneStress(mesh.cells, E=210e3, nu=0.3, t=10))
    model.fix(mesh.nodes("top"))
    model.edge_load(mesh.edges("right"), ty=-10)
    return model


def _coarse() -> fk.mesh.Mesh:
    return fk.mesh.rectangle(200, 200, 4, 4, "tri6").remove(lambda x, y: (x > 100) & (y > 100))


@sheet.exercise(
    title="A bracket",
    unit="mm",
    rtol=0.002,
    hints=[
        'Start from `fk.mesh.rectangle(200, 200, 4, 4, "tri6")`, and remove a quarter. The groups '
        '`"top"` and `"right"` keep what is left of those sides.',
        "Write a function that solves on any mesh, and put it in the lesson's loop. Print the "
        "deflection at each step.",
    ],
    mistakes={
        "That is the coarse mesh of the figure, which is too stiff. Refine it.": 0.2174,
    },
    solution=r"""After about ten steps of the lesson's loop the deflection has settled. The small
    elements gather at the inner corner, and at the ends of the clamp, which are singular
    too. Print the greatest stress as well: it grows at every step, and never settles.""",
    figure=lambda: _bracket(_coarse()),
    alt="An L-shaped panel, clamped along its top edge and loaded downwards along its right edge.",
)
def bracket() -> float:
    r"""A steel bracket is a square of 200 mm without its upper right quarter. It is in plane
    stress, with $t = 10$ mm, $E = 210\,000$ MPa and $\nu = 0.3$. Its top edge is clamped, and its
    right edge carries a downward traction of 10 MPa.

    How far does the lower right corner sink? Use six-node triangles, and refine adaptively. The
    answer creeps up slowly, so take at least ten steps.
    """
    mesh = _coarse()
    for _ in range(12):
        solution = _bracket(mesh).solve()
        errors = solution.estimate()
        mesh = mesh.refine(where=errors > errors.max() / 2)
    return -solution.displacement(mesh.nearest((200, 0)), "uy")

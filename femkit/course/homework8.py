"""Homework for lessons 21 and 22: bodies of revolution, solids and plates."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle, Wedge

import femkit as fk
from femkit.course.rectangles import rectangle
from femkit.course.worked import filled, table

sheet = fk.Sheet(
    "homework8",
    title="Homework 8 · Bodies of revolution, solids and plates",
    introduction="This sheet goes with lessons 21 and 22. A body of revolution has its radius "
    "along X and its axis along Y. A plate lies in the XY plane, and a sagging moment is positive.",
)
D, E, P, R, a, b, t, nu = fk.symbols("D E P R a b t nu")
x, y = fk.x, fk.y


def ring() -> fk.Model:
    model = fk.Model({1: (R, 0), 2: (R + a, 0), 3: (R, b)})
    model.add(fk.Axisymmetric((1, 2, 3), E=E, nu=nu))
    return model


def ring_strains(radius: Any) -> sp.Matrix:
    """B at the centroid, with u / radius for the hoop strain."""
    u, v = fk.unknowns("u1 u2 u3"), fk.unknowns("v1 v2 v3")
    N = sp.Matrix([1 - (x - R) / a - y / b, (x - R) / a, y / b])
    ur, uy = N.dot(u), N.dot(v)
    strains = sp.Matrix([ur.diff(x), uy.diff(y), ur / radius, ur.diff(y) + uy.diff(x)])
    B = strains.jacobian([each for pair in zip(u, v, strict=True) for each in pair])
    return B.subs({x: R + a / 3, y: b / 3}).applyfunc(sp.factor)


@sheet.exercise(
    points=2,
    title="A triangular ring",
    figure=ring,
    alt="A right triangle beside the axis of revolution, at the distance R from it.",
    hints=[
        "Three of the rows are those of the plane triangle in lesson 11.",
        r"The hoop strain is $u/r$. What are the shape functions at the centroid, and what is $r$?",
    ],
    mistakes=lambda: {
        "The radius of the centroid is not that of node 1.": ring_strains(R),
        "Your hoop row holds 1/r. It needs each shape function over r.": ring_strains(x / 3),
    },
    partial_credit=True,
    solution=r"""The shape functions are $N_2 = (r - R)/a$, $N_3 = y/b$ and $N_1 = 1 - N_2 - N_3$.
    Their slopes fill the rows of $\partial u/\partial r$, $\partial v/\partial y$ and
    $\partial u/\partial y + \partial v/\partial r$, as in a plane triangle.

    The third row is the hoop strain $u/r$, so it has $N_i/r$ for each $u_i$. At the centroid each
    $N_i$ is $1/3$, and $r = R + a/3$. So

    $$\mathbf B = \boxed{\begin{bmatrix}
    -1/a & 0 & 1/a & 0 & 0 & 0 \\
    0 & -1/b & 0 & 0 & 0 & 1/b \\
    1/(3R + a) & 0 & 1/(3R + a) & 0 & 1/(3R + a) & 0 \\
    -1/b & -1/a & 0 & 1/a & 1/b & 0
    \end{bmatrix}}.$$""",
)
def triangular_ring() -> sp.Matrix:
    r"""A ring element has three nodes, at $(r, y) = (R, 0)$, $(R + a, 0)$ and $(R, b)$. Its
    unknowns are $(u_1, v_1, u_2, v_2, u_3, v_3)$, and its strains are
    $(\varepsilon_{rr}, \varepsilon_{yy}, \varepsilon_{\theta\theta}, \gamma_{ry})$.

    Find the 4×6 matrix $\mathbf B$ at the centroid of the triangle.
    """
    return ring_strains(x)


def vessel(n: int, inner: float, outer: float, p: float, kind: Any = fk.Axisymmetric) -> fk.Model:
    def arc(radius: float) -> Any:
        return lambda s: (radius * np.cos(s * np.pi / 2), radius * np.sin(s * np.pi / 2))

    corners = [(inner, 0), (outer, 0), (0, outer), (0, inner)]
    curves = {"left": arc(inner), "right": arc(outer)}
    mesh = fk.mesh.mapped(corners, n, 2 * n, "quad8", curves=curves)
    model = fk.Model(mesh.points)
    model.add(kind(mesh.cells, E=200e3, nu=0.3))
    model.fix(mesh.nodes("bottom"), "uy")
    model.fix(mesh.nodes("top"), "ux")
    model.edge_load(mesh.edges("left"), normal=-p)
    return model


def widening(a: float, b: float, p: float, kind: Any, n: int = 6) -> float:
    return 1000 * vessel(n, a, b, p, kind).solve().at((a, 0), "ux")


def vessel_section(a: float, b: float) -> Axes:
    _, ax = plt.subplots(figsize=(3.2, 3.2))
    bore = 1.6 * a / b
    ax.add_patch(Wedge((0, 0), 1.6, 0, 360, width=1.6 - bore, facecolor="0.94", edgecolor="0.6"))
    ax.add_patch(Wedge((0, 0), 1.6, 0, 90, width=1.6 - bore, facecolor="#dbe9f6", edgecolor="k"))
    ax.plot([0, 0], [-1.8, 1.9], "-.", color="0.3", linewidth=0.8)
    angles = np.radians([15, 45, 75])
    rays = np.array([np.cos(angles), np.sin(angles)])
    ax.quiver(*bore * rays, *rays, color="#d55e00", pivot="tip", scale=11)
    inside = (bore - 0.45) / np.sqrt(2)
    ax.text(inside, inside, "$p$", color="#d55e00", ha="center", va="center")
    for name, tip in {"$a$": (-0.866 * bore, -0.5 * bore), "$b$": (1.39, -0.8)}.items():
        ax.annotate("", tip, (0, 0), arrowprops={"arrowstyle": "->", "shrinkA": 0, "shrinkB": 0})
        ax.text(np.sign(tip[0]) * 0.28, -0.42, name, ha="center")
    ax.text(1.8, 0, f"$a$ = {a} mm\n$b$ = {b} mm", va="center")
    ax.text(0.08, 1.75, "$Y$", color="0.3")
    ax.set_aspect("equal")
    ax.set_axis_off()
    return ax


def vessel_worked(a: float, b: float, p: float) -> list[str]:
    meshes = [1, 2, 4]
    lame = p * a / 200e3 * (0.4 * a**3 + 0.65 * b**3) / (b**3 - a**3)
    end = r"""The values settle at Lamé's closed form,

    $$u = \frac{pa}{E} \, \frac{(1 - 2\nu) \, a^3 + (1 + \nu) \, b^3/2}{b^3 - a^3}
    = \frac{@p \cdot @a}{200000} \cdot \frac{0.4 \cdot @a^3 + 0.65 \cdot @b^3}{@b^3 - @a^3}
    = @u \text{ mm},$$

    which is $\boxed{@microns}$ µm."""
    rows = {
        "`quad8`, across × along": [f"{n} × {2 * n}" for n in meshes],
        "Growth, in µm": [widening(a, b, p, fk.Axisymmetric, n) for n in meshes],
    }
    return [
        """The shaded quarter, turned about $Y$, is half of the sphere. Mesh it with
        `fk.Axisymmetric` elements. Hold `uy` on the equator, which is a plane of symmetry, and `ux`
        on the axis. Load the inner arc with `normal=-p`, and read `ux` at $(a, 0)$.""",
        table(rows),
        filled(end, a=a, b=b, p=p, u=lame, microns=1000 * lame),
    ]


@sheet.exercise(
    points=3,
    title="A spherical vessel",
    given={"a": [80, 100, 120], "b": [150, 180], "p": [60, 90, 120]},
    given_units={"a": "mm", "b": "mm", "p": "MPa"},
    unit="µm",
    rtol=5e-3,
    figure=vessel_section,
    alt="A section through a hollow sphere, with the pressure p inside. One quarter is shaded.",
    hints=[
        "Mesh a quarter of a ring with `fk.mesh.mapped` and two `curves`, as for the slab of "
        "lesson 21. The equator is a plane of symmetry.",
        "Check your model: the pole must move as far along $Y$ as the equator does along $X$.",
    ],
    mistakes=lambda a, b, p: {
        "That is a long pipe in plane strain. A sphere needs fk.Axisymmetric.": (
            widening(a, b, p, fk.PlaneStrain)
        ),
    },
    solution=vessel_worked,
)
def spherical_vessel(a: float, b: float, p: float) -> float:
    r"""A hollow steel sphere has the inner radius $a$ and the outer radius $b$, with
    $E = 200\,000$ MPa and $\nu = 0.3$. It holds a gas at the pressure $p$.

    Model it with ring elements. By how much does its inner radius grow? Refine the mesh until the
    answer settles.
    """
    return widening(a, b, p, fk.Axisymmetric)


def tetrahedron() -> Axes:
    corners = [(0, 0, 0), (3, 0, 0), (1, 2.5, 0.5), (0.5, 0, 2.5)]
    return fk.draw(fk.mesh.Mesh(corners, {"tet4": [(0, 1, 2, 3)]}), labels=True)


def with_tensor_shears(corners: Any, displacements: Any) -> np.ndarray:
    return tetrahedron_strains.function(corners, displacements) / [1, 1, 1, 2, 2, 2]


@sheet.exercise(
    points=3,
    title="The strains of a tetrahedron",
    figure=tetrahedron,
    alt="A tetrahedron of no special shape, with its four nodes.",
    tests=[
        (
            [(0, 0, 0), (2, 0, 0), (0, 1, 0), (0, 0, 4)],
            [(0, 0, 0), (2, 4, 0), (1, -3, 5), (8, 4, 2)],
        ),
        (
            [(1, 0, 0), (4, 1, 0), (2, 3, 1), (1, 1, 5)],
            [(1, 2, 0), (0, 3, -1), (2, 2, 4), (-3, 0, 1)],
        ),
    ],
    hidden_tests=[
        (
            [(2, 1, 7), (1, 5, 6), (6, 2, 5), (3, 3, 9)],
            [(4, -1, 2), (0, 1, 3), (-2, 5, 1), (1, 1, -6)],
        ),
        (
            [(0, 0, 0), (-30, 10, 0), (0, 20, 5), (10, 0, 40)],
            [(0.1, 0, 0.3), (0, 0.2, 0), (-0.4, 0.1, 0.1), (0.2, -0.3, 0)],
        ),
    ],
    hints=[
        "Each displacement is $c_0 + c_1 x + c_2 y + c_3 z$. The four corners give four equations "
        "for its constants, and `np.linalg.solve` takes all three right sides at once.",
        "Check your function: a rigid translation, or a small rigid rotation, must give six zeros.",
    ],
    mistakes={
        "Your shears are half as large as they should be: γxy = ∂u/∂y + ∂v/∂x.": with_tensor_shears
    },
    partial_credit=True,
    solution=r"""Each displacement is linear, $c_0 + c_1 x + c_2 y + c_3 z$, so the strains are
    constant. Let $\mathbf C$ have a row $(1, x, y, z)$ for each corner, and $\mathbf U$ a row
    $(u, v, w)$. Solve $\mathbf C \, \mathbf c = \mathbf U$, for all three columns at once. The last
    three rows of $\mathbf c$ hold the derivatives of $(u, v, w)$ along $x$, $y$ and $z$.

    The diagonal of that 3×3 block gives the normal strains. Each shear is the sum of two entries
    that mirror each other, as in $\gamma_{xy} = \partial u/\partial y + \partial v/\partial x$,
    with no factor of a half. No volume is needed, so the order of the corners does not matter.""",
)
def tetrahedron_strains(corners: Any, displacements: Any) -> np.ndarray:
    r"""A tetrahedron has four `corners` $(x, y, z)$, in any order. `displacements` lists
    $(u, v, w)$ for each of them.

    Return its six strains, in the order $(\varepsilon_{xx}, \varepsilon_{yy}, \varepsilon_{zz},
    \gamma_{xy}, \gamma_{yz}, \gamma_{xz})$. Use numpy, and not femkit.
    """
    slopes = np.linalg.solve(np.c_[np.ones(4), corners], displacements)[1:]
    shears = slopes + slopes.T
    return np.array([*slopes.diagonal(), shears[0, 1], shears[1, 2], shears[0, 2]])


def twisted(mesh: Any, angle: float) -> fk.Model:
    model = fk.Model(mesh.points)
    model.add(fk.Solid(mesh.cells, E=208e3, nu=0.3))
    model.fix(mesh.nodes("back"), "ux", "uy")
    model.fix(mesh.nodes("front"), ux=-angle * fk.Y, uy=angle * fk.X)
    model.fix(mesh.nodes("back")[0], "uz")
    return model


def wrung(b: float, h: float) -> Axes:
    _, (section, twist) = plt.subplots(1, 2, figsize=(7, 2.8), width_ratios=(2, 3))
    mesh = fk.mesh.box(b, h, 100, nx=2, ny=1, nz=6, cell="hex8", origin=(-b / 2, -h / 2, 0))
    X, Y, Z = mesh.points.T
    turned = (X + 1j * Y) * np.exp(0.005j * Z)
    fk.draw(fk.mesh.Mesh(np.c_[turned.real, turned.imag, Z], mesh.cells), ax=twist, labels=False)
    twist.set_title(r"The front is turned by $\varphi$. The back is held.", size=10)
    section.add_patch(Rectangle((-b / 2, -h / 2), b, h, facecolor="#dbe9f6", edgecolor="black"))
    arc = {"arrowstyle": "->", "connectionstyle": "arc3,rad=0.7", "color": "#d55e00"}
    section.annotate("", (-6, 0), (6, 0), arrowprops=arc)
    section.text(0, -1, r"$\varphi$", ha="center", va="center")
    section.text(0, -h / 2 - 2, f"$b$ = {b} mm", ha="center", va="top")
    section.text(-b / 2 - 2, 0, f"$h$ = {h} mm", ha="right", va="center")
    section.set(xlim=(-35, 35), ylim=(-20, 20), aspect="equal")
    section.set_title("The section", size=10)
    section.set_axis_off()
    return twist


def torque(b: float, h: float, nx: int, ny: int) -> float:
    mesh = fk.mesh.box(b, h, 100, nx=nx, ny=ny, cell="hex20")
    end, solution = mesh.nodes("front"), twisted(mesh, 0.001).solve()
    X, Y, _ = mesh.points[end].T
    return (X @ solution.reaction(end, "Fy") - Y @ solution.reaction(end, "Fx")) / 1000


def twist_worked(b: float, h: float) -> list[str]:
    meshes, odd = [(2, 1), (3, 2), (6, 4)], np.arange(1, 20, 2)
    series = sum(np.tanh(odd * np.pi * b / (2 * h)) / odd**5)
    J = b * h**3 * (1 / 3 - 64 / np.pi**5 * h / b * series)
    end = r"""Saint-Venant's solution is the check. Over all odd $n$, the sum of
    $\tanh(n \pi b/(2h))/n^5$ is $S = @S$, and the torsion constant is

    $$J = bh^3 \left(\frac{1}{3} - \frac{64}{\pi^5} \, \frac{h}{b} \, S\right)
    = @b \cdot @h^3 \cdot \left(\frac{1}{3} - \frac{64 \cdot @h}{\pi^5 \cdot @b} \cdot @S\right)
    = @J \text{ mm}^4.$$

    That is less than the polar moment, $@polar$ mm⁴, because the sections warp. With
    $G = E/(2 (1 + \nu)) = 80000$ MPa, the torque is
    $GJ\varphi/L = 80000 \cdot @J \cdot 0.001/100 = @M$ N mm, or $\boxed{@Nm}$ N m."""
    rows = {
        "`hex20`": [f"{nx} × {ny} × 1" for nx, ny in meshes],
        "Torque, in N m": [torque(b, h, nx, ny) for nx, ny in meshes],
    }
    M, polar = 80e3 * J * 0.001 / 100, b * h * (b**2 + h**2) / 12
    return [
        r"""Every section deforms alike, so one layer of elements is enough. Hold `ux` and `uy` on
        the back, and prescribe them on the front. Hold `uz` at one node only, which stops the bar
        from sliding and lets it warp. The torque is the sum of $X F_y - Y F_x$ over the reactions
        of the front.""",
        table(rows),
        filled(end, b=b, h=h, S=series, J=J, polar=polar, M=M, Nm=M / 1000),
    ]


@sheet.exercise(
    points=4,
    title="A twisted bar",
    given={"b": [30, 36, 42, 48], "h": [16, 20, 24]},
    given_units={"b": "mm", "h": "mm"},
    unit="N m",
    rtol=0.01,
    figure=wrung,
    alt="A bar of rectangular section along Z, cut into bricks. Its front end is turned about Z.",
    hints=[
        'Turn the front by `model.fix(mesh.nodes("front"), ux=-angle * fk.Y, uy=angle * fk.X)`. '
        'Hold `"back"` along $X$ and $Y$ only, and one node along $Z$, or the bar could slide.',
        r"The torque is the sum of $X F_y - Y F_x$ over the reactions of that end. Every section "
        "deforms alike, so spend your elements on the section, and not on the length.",
    ],
    mistakes=lambda b, h: {
        "That is G times the polar moment, which holds only for a circle. This section warps.": (
            80e3 * b * h * (b**2 + h**2) / 12 * 1e-5 / 1000
        ),
    },
    partial_credit={"sign": 0.5},
    solution=twist_worked,
)
def twisted_bar(b: float, h: float) -> float:
    r"""A steel bar is $b$ wide along $X$, $h$ high along $Y$, and 100 mm long along $Z$. It has
    $E = 208\,000$ MPa and $\nu = 0.3$. One end is held along $X$ and $Y$. The other is turned about
    $Z$ by $\varphi = 0.001$, so that it moves by $u = -\varphi Y$ and $v = \varphi X$.

    Unlike the round shafts of lesson 06, its sections *warp*: they move unevenly along $Z$. Leave
    both ends free to do so. Model the bar with solids, and find the torque that turns it. Refine
    the mesh until the answer settles.
    """
    return torque(b, h, 8, 5)


def on_three_corners() -> fk.Model:
    mesh, model = rectangle(a, b, 4)
    model.add(fk.Plate(mesh.cells, E=E, nu=nu, t=t))
    model.fix([mesh.nearest(corner) for corner in [(0, 0), (1, 0), (0, 1)]], "uz")
    model.load(mesh.nearest((1, 1)), Fz=-P)
    return model


@sheet.exercise(
    points=2,
    title="A plate on three corners",
    figure=lambda: fk.draw(on_three_corners(), labels=False),
    alt="A rectangular plate, held at three corners. The force P presses the fourth down.",
    hints=[
        r"Only one entry of $\boldsymbol\kappa$ is not zero, and it is constant. Mind its factor.",
        r"The force does the virtual work $-P\,\delta w(a, b)$.",
    ],
    mistakes={
        "The third entry of κ is twice the mixed derivative.": 2 * P * a * b / (D * (1 - nu)),
    },
    partial_credit={"sign": 0.5},
    solution=r"""The term $w = c\,xy$ is zero at the three supports, and is a pure twist:
    $\boldsymbol\kappa = (0,\ 0,\ 2c)$, and $m_{xy} = D\,(1 - \nu)\,c$ everywhere. The moment works
    on $2\,\delta c$ over the area $ab$, and the force on $\delta w = ab\,\delta c$:

    $$\delta W = -2\,\delta c \; D\,(1 - \nu)\,c \; ab - P\,ab\,\delta c = 0, \qquad
    c = -\frac{P}{2D\,(1 - \nu)}.$$

    So $m_{xy} = -P/2$, and the corner sinks by

    $$-c\,ab = \boxed{\frac{Pab}{2D (1 - \nu)}}.$$

    This one term is Kirchhoff's exact solution.""",
)
def three_corners() -> sp.Expr:
    r"""A thin plate has the sides $a$ and $b$, the bending stiffness $D$ and Poisson's ratio $\nu$.
    It is held along $Z$ at the corners $(0, 0)$, $(a, 0)$ and $(0, b)$, and its edges are free. The
    force $P$ presses the fourth corner down.

    Use Kirchhoff's theory, with the one Ritz term $w = c\,xy$. How far does that corner sink?
    """
    return P * a * b / (2 * D * (1 - nu))


def dammed(n: int, a: Any, H: Any, gamma: Any) -> fk.Model:
    mesh, model = rectangle(a, H, n)
    plate = model.add(fk.Plate(mesh.cells, E=210e6, nu=0.3, t=0.012))
    model.area_load(plate, fz=-gamma * (H - fk.Y))
    model.fix(mesh.nodes("bottom"))
    for edge in ("left", "right"):
        model.fix(mesh.nodes(edge), "uz", "rx")
    return model


def weir_views(a: float, H: float) -> Axes:
    _, ax = plt.subplots(figsize=(6, 2.6))
    edge = a + 1.2  # where the plate is seen edge on
    ax.add_patch(Rectangle((0, 0), a, H, facecolor="#dbe9f6", edgecolor="black"))
    for X in (0.04, a - 0.04):
        ax.plot([X, X], [0, H], "k--", linewidth=0.8)
    for left, width in [(0, a), (edge - 0.15, 0.3)]:
        ax.add_patch(Rectangle((left, -0.06), width, 0.06, fill=False, hatch="/////"))
    ax.plot([edge, edge], [0, H], color="black", linewidth=2)
    ax.fill([edge, edge - 0.5, edge], [0, 0, H], color="#d55e00", alpha=0.15)
    for Y in np.array([0.05, 0.3, 0.55]) * H:
        arrow = {"arrowstyle": "->", "color": "#d55e00", "shrinkA": 0}
        ax.annotate("", (edge, Y), (edge - 0.5 * (1 - Y / H), Y), arrowprops=arrow)
    ax.text(edge - 0.3, 0.6 * H, r"$\gamma\,(H - Y)$", color="#d55e00", ha="right")
    ax.text(-0.06, H / 2, f"simply\nsupported,\n$H$ = {H} m", ha="right", va="center")
    ax.text(a / 2, -0.1, f"clamped, $a$ = {a} m", ha="center", va="top")
    ax.text(a / 2, H + 0.04, "free", ha="center")
    ax.set_aspect("equal")
    ax.set_axis_off()
    return ax


def weir_worked(a: float, H: float) -> list[str]:
    meshes = np.array([8, 16, 24])
    reactions = [dammed(n, a, H, 10).solve().reaction(n // 2, "Mx") for n in meshes.tolist()]
    widths = a / meshes
    moments = -np.array(reactions) / widths
    end = r"""The plate hogs at its foot, so $m_{yy}$ is negative. On the finest mesh,

    $$m_{yy} = -\frac{@R}{@width} = \boxed{@m} \text{ kN m/m}.$$

    A strip without side supports would have $-\gamma H^3/6 = -10 \cdot @H^3/6 = @strip$ kN m/m, so
    the sides carry a part of the water. Read at the node, `myy` would still be about a tenth too
    small."""
    rows = {
        "Elements": [f"{n} × {n}" for n in meshes],
        "Reaction `Mx`, in kN m": reactions,
        "Its width, in m": widths,
        "$m_{yy}$, in kN m/m": moments,
    }
    return [
        """Work in kN and m. Hold all unknowns at the foot, and `uz` and `rx` on the sides. Moments
        in the elements are poor at a clamp, but the reactions are good. So take the reaction `Mx`
        in the middle of the foot, and spread it over the width of one element.""",
        table(rows),
        filled(end, R=reactions[-1], width=widths[-1], m=moments[-1], H=H, strip=-10 * H**3 / 6),
    ]


@sheet.exercise(
    points=4,
    title="A weir",
    given={"a": [1.2, 1.4, 1.6, 1.8], "H": [0.9, 1.0, 1.1]},
    given_units={"a": "m", "H": "m"},
    unit="kN m/m",
    rtol=0.01,
    figure=weir_views,
    alt="The plate, face on and edge on. It is clamped along Y = 0, simply supported on its sides, "
    "and free along Y = H. The pressure falls linearly to zero at the free edge.",
    hints=[
        "The load may be a formula: `model.area_load(plate, fz=-10 * (H - fk.Y))`, in kN and m.",
        "Take the moment from the reaction `Mx`. A hogging moment is negative.",
    ],
    mistakes=lambda a, H: {
        "That is a cantilever strip. The sides carry some of the water too.": -10 * H**3 / 6,
        **{
            f"That is myy at the node, on {n} × {n} elements. Use the reaction.": (
                dammed(n, a, H, 10).solve().nodal_stress(n // 2, "myy")
            )
            for n in (16, 24, 32)
        },
    },
    partial_credit={"sign": 0.5},
    solution=weir_worked,
)
def weir(a: float, H: float) -> float:
    r"""A steel plate of width $a$ and height $H$ dams a channel. It is 12 mm thick, with $E = 210$
    GPa and $\nu = 0.3$. Its foot, $Y = 0$, is clamped. Its sides are simply supported, and its top
    is free. The water reaches the top, and presses along $-Z$ with $\gamma\,(H - Y)$, where
    $\gamma = 10$ kN/m³.

    Find the moment $m_{yy}$ in the middle of the foot, with its sign. Refine the mesh until the
    answer settles.
    """
    n = 32  # the foot has the nodes 0 to n
    return -dammed(n, a, H, 10).solve().reaction(n // 2, "Mx") / (a / n)

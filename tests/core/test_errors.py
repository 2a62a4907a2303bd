"""solution.error and solution.estimate, against closed forms."""

from functools import partial
from itertools import permutations

import numpy as np
import pytest
import sympy as sp
from numpy.linalg import norm
from pytest import approx
from scipy.integrate import quad

import femkit as fk
from femkit import X, Y, Z, x, y

PLANES = ["tri3", "tri6", "quad4", "quad8", "quad9"]


class Rod(fk.Element):
    """Only an axial field, under a name of its own."""

    properties = ("E", "A")

    def fields(self, N, a):
        return {"u": N.dot(a("ux"))}

    def strains(self, u):
        return [2 * u.diff(sp.Symbol("x"))]

    def law(self, E, A):
        return [E * A / 4]


class LoadedRod(fk.Element):
    properties = ("E", "A", "f")
    shapes = ("line2", "line3")

    def fields(self, N, a):
        return {"ux": N.dot(a("ux"))}

    def virtual_work(self, ux, E, A, f):
        return -fk.delta(ux).diff(x) * E * A * ux.diff(x) + fk.delta(ux) * f


class Membrane(fk.Element):
    """-S ∇²w + c w = p."""

    properties = ("S", "c", "p")
    shapes = PLANES

    def fields(self, N, a):
        return {"w": N.dot(a("uz"))}

    def virtual_work(self, w, S, c, p):
        dw = fk.delta(w)
        return -S * (dw.diff(x) * w.diff(x) + dw.diff(y) * w.diff(y)) - dw * c * w + dw * p


class Stream(fk.Element):
    properties = ("k", "v")

    def fields(self, N, a):
        return {"T": N.dot(a("T"))}

    def virtual_work(self, T, k, v):
        return -fk.delta(T).diff(x) * k * T.diff(x) - fk.delta(T) * v * T.diff(x)


def chain(n):
    return [(i, i + 1) for i in range(n)]


def hanging(points, cells, E=1, A=1, f=1):
    model = fk.Model(points)
    model.line_load(model.add(fk.Bar(cells, E=E, A=A)), fx=f)
    model.fix(0)
    return model


def conducting(mesh, T, k=1, nodes=None):
    model = fk.Model(mesh.points)
    model.add(fk.Conduction(mesh.cells, k=k))
    model.fix(np.unique(mesh.edges()) if nodes is None else nodes, T=T)
    return model.solve()


def effectivity(solution, exact):
    return norm(solution.estimate()) / solution.error(exact, norm="energy")


@pytest.mark.parametrize("n", [1, 3, 1000])
@pytest.mark.parametrize(
    ("L", "E", "A", "f"), [(1, 1, 1, 1), (7300, 210e3, 50, 2), (2, 2e11, 1e-4, 1e-3)]
)
def test_a_bar_under_its_weight(n, L, E, A, f):
    mesh, h = fk.mesh.line(L, n), L / n
    solution, exact = (
        hanging(mesh.points, mesh.cells, E, A, f).solve(),
        f * (L * X - X**2 / 2) / (E * A),
    )
    each = f * np.sqrt(h**3 / (12 * E * A))
    assert solution.error({"ux": exact}) == approx(
        f * h**2 * np.sqrt(L / 120) / (E * A), rel=1e-8, abs=0
    )
    assert solution.error({"ux": exact}, "energy") == approx(np.sqrt(n) * each, rel=1e-8, abs=0)
    assert solution.estimate() == approx([each] * n, rel=1e-8, abs=0)


def test_an_exact_model_gives_formulas():
    h, E, A, f = fk.symbols("h E A f")
    solution = hanging([0, h, 2 * h, 3 * h], chain(3), E, A, f).solve()
    exact = {"ux": f * (3 * h * X - X**2 / 2) / (E * A)}
    assert solution.error(exact) ** 2 == 3 * h * (f * h**2 / (E * A)) ** 2 / 120
    assert solution.error(exact, "energy") ** 2 == 3 * h * (f * h) ** 2 / (12 * E * A)


def test_exact_numbers_waves_and_kinks():
    solution = hanging([0, 0.25, 0.5, 0.75, 1], chain(4)).solve(exact=True)
    assert solution.error({"ux": X - X**2 / 2}) == 1 / (16 * sp.sqrt(120))
    L = fk.symbols("L")
    still = hanging([0, L], chain(1), f=0).solve()
    assert still.error({"ux": sp.sin(sp.pi * X / L)}, "energy") ** 2 == sp.pi**2 / (2 * L)
    assert still.error({"ux": abs(X - L / 3)}, "energy") ** 2 == L
    assert still.error({"ux": sp.Min(X, L / 2)}) ** 2 == L**3 / 6


@pytest.mark.parametrize("cells", [[(0, 1, 2), (0, 2, 3)], [(0, 1, 2, 3)]])
def test_an_exact_plate(cells):
    a, k, t = fk.symbols("a k t")
    model = fk.Model([(0, 0), (a, 0), (a, a), (0, a)])
    model.add(fk.Conduction(cells, k=k, t=t))
    model.fix([0, 1, 2, 3], T=X**2)
    assert model.solve().error({"T": X**2}) ** 2 == a**6 / 30
    assert model.solve().error({"T": X**2}, "energy") ** 2 == k * t * a**4 / 3


@pytest.mark.parametrize("cell", PLANES)
def test_rates_and_estimates_in_plane_elasticity(cell):
    """The gradient of a harmonic function has no divergence, and so needs no body load."""
    potential = sp.exp(X / 900) * sp.sin(Y / 900)
    exact, found = {"ux": potential.diff(X), "uy": potential.diff(Y)}, []
    for n in (12, 24):
        mesh = fk.mesh.mapped([(0, 0), (1000, 100), (1100, 900), (-50, 1000)], n, n, cell)
        model = fk.Model(mesh.points)
        model.add(fk.PlaneStress(mesh.cells, E=210e3, nu=0.3, t=8))
        model.fix(np.unique(mesh.edges()), **exact)
        solution = model.solve()
        found.append([solution.error(exact), solution.error(exact, "energy")])
    p = 1 if cell in ("tri3", "quad4") else 2
    assert np.log2(np.divide(*found)) == approx([p + 1, p], abs=0.05)
    assert effectivity(solution, exact) == approx(1, abs=0.1)


@pytest.mark.parametrize("cell", ["tri3", "tri6", "quad4"])
@pytest.mark.parametrize(
    "angle",
    [
        3 * sp.pi / 4 + sp.atan2(-X - Y, Y - X),
        sp.Mod(sp.atan2(Y, X), 2 * sp.pi),
        sp.Piecewise((sp.atan2(Y, X), Y >= 0), (sp.atan2(Y, X) + 2 * sp.pi, True)),
    ],
    ids=["turned", "mod", "piecewise"],
)
def test_a_singular_field_is_integrated_in_full(cell, angle):
    """Its gradient has the size (2/3) r^(-1/3), and the L is six right triangles."""
    mesh = fk.mesh.rectangle(2, 2, 2, 2, cell, origin=(-1, -1))
    mesh = mesh.remove(lambda x, y: (x > 0) & (y < 0))
    exact = {"T": (X**2 + Y**2) ** (1 / 3) * sp.sin(2 * angle / 3)}
    expected = 2 * quad(lambda a: np.cos(a) ** (-4 / 3), 0, np.pi / 4)[0]
    assert conducting(mesh, 0).error(exact, "energy") ** 2 == approx(expected, rel=1e-7)


@pytest.mark.parametrize("origin", [0, 7300])
def test_the_field_at_a_crack_tip_anywhere(origin):
    """The gradient of √r has the size 1/(2√r), and ∫ dA/r over a unit square is 2 asinh 1."""
    mesh = fk.mesh.rectangle(1, 1, origin=(origin, 0))
    exact = {"T": ((X - origin - 1) ** 2 + Y**2) ** 0.25}
    assert conducting(mesh, 0).error(exact, "energy") ** 2 == approx(np.arcsinh(1) / 2, rel=1e-5)


def test_a_kink_along_a_curve_inside_the_cells():
    exact = {"T": sp.Max(0, 0.5 - X**2 - Y**2)}
    solution = conducting(fk.mesh.rectangle(1, 1, 3, 3), 0, nodes=range(16))
    assert solution.error(exact, "energy") ** 2 == approx(np.pi / 8, rel=1e-4)


def test_a_layer_far_thinner_than_an_element_is_not_missed():
    solution = hanging([0, 1], chain(1), f=0).solve()
    assert solution.error({"ux": sp.exp(1e4 * (X - 1))}, "energy") ** 2 == approx(5e3)


@pytest.mark.parametrize("angle", [0, 0.6, np.pi / 2, 2.5, np.pi])
@pytest.mark.parametrize("As", [None, 40])
def test_a_sloping_cantilever(angle, As):
    L, n, E, A, I, G, f, q = 3000, 3, 210e3, 50, 8e5, 80e3, 7, 0.2
    c, s, h = np.cos(angle), np.sin(angle), L / n
    model = fk.Model(np.outer(np.linspace(0, L, n + 1), (c, s)))
    frame = model.add(fk.Frame(chain(n), E=E, A=A, I=I, G=As and G, As=As))
    model.line_load(frame, fx=f, fy=q, axes="local")
    model.fix(0)
    r = fk.symbols("r")
    u, v = f * (L * r - r**2 / 2) / (E * A), q * r**2 * (6 * L**2 - 4 * L * r + r**2) / (24 * E * I)
    each, exact = f**2 * h**3 / (12 * E * A) + q**2 * h**5 / (720 * E * I), {}
    if As:
        exact["rz"], each = v.diff(r), each + q**2 * h**3 / (12 * G * As)
        v += q * (L * r - r**2 / 2) / (G * As)
    exact |= {"ux": c * u - s * v, "uy": s * u + c * v}
    exact = {name: value.subs(r, c * X + s * Y) for name, value in exact.items()}
    solution = model.solve()
    assert solution.error(exact, "energy") ** 2 == approx(n * each)
    assert solution.estimate() ** 2 == approx([each] * n)
    if As:
        with pytest.raises(fk.ModelError, match="depends on rz too"):
            solution.error({"ux": 0, "uy": 0}, "energy")
    else:
        along, across = (f / (E * A)) ** 2 * h**5 / 120, (q / (24 * E * I)) ** 2 * h**9 / 630
        assert solution.error(exact) ** 2 == approx(n * (along + across))
        alone = solution.error({"uy": exact["uy"]}) ** 2 + solution.error({"ux": exact["ux"]}) ** 2
        assert alone == approx(n * (along + across))


@pytest.mark.parametrize(("plane", "field", "load"), [("xy", "uy", "fy"), ("xz", "uz", "fz")])
@pytest.mark.parametrize("cells", [[(0, 1), (1, 2)], [(1, 0), (1, 2)]])
def test_a_beam_in_symbols(plane, field, load, cells):
    E, I, h, q = fk.symbols("E I h q")
    model = fk.Model([0, h, 2 * h])
    model.line_load(model.add(fk.Beam(cells, E=E, I=I, plane=plane)), **{load: q})
    model.fix([0, 2], field)
    exact = {field: q * X * (8 * h**3 - 4 * h * X**2 + X**3) / (24 * E * I)}
    assert model.solve().error(exact, "energy") ** 2 == 2 * q**2 * h**5 / (720 * E * I)


def test_a_small_error_beside_large_terms_is_not_taken_for_rounding():
    n, L, EI = 1000, 6000, 2e12
    model = fk.Model(np.linspace(0, L, n + 1))
    model.line_load(model.add(fk.Beam(chain(n), E=2e5, I=1e7)), fy=1)
    model.fix([0, n], "uy")
    solution, exact = model.solve(), {"uy": X * (L**3 - 2 * L * X**2 + X**3) / (24 * EI)}
    each = np.sqrt((L / n) ** 5 / (720 * EI))
    assert solution.error(exact, "energy") == approx(np.sqrt(n) * each, rel=0.01)
    assert solution.estimate() == approx([each] * n, rel=0.01)


def test_a_frame_in_space():
    axis, across = np.array([2, 3, 6]) / 7, np.array([3, -6, 2]) / 7
    model = fk.Model(np.outer([0, 1, 2], axis))
    frame = model.add(fk.Frame(chain(2), E=1, G=1, A=1, Iy=2, Iz=2, J=1))
    model.line_load(frame, **dict(zip(("fx", "fy", "fz"), across, strict=True)))
    model.fix(0)
    r = axis @ [X, Y, Z]
    deflection = r**2 * (24 - 8 * r + r**2) / 48
    exact = dict(zip(("ux", "uy", "uz"), across * deflection, strict=True))
    exact |= {"rx": 0, "ry": 0, "rz": 0}  # only the twist is read from these
    assert model.solve().error(exact, "energy") ** 2 == approx(2 / 1440)
    assert model.solve().estimate() ** 2 == approx([1 / 1440] * 2)


def test_joints_point_loads_and_steps_of_section_are_no_error():
    model = fk.Model({1: (0, 0), 2: (0, 3e3), 3: (2e3, 4e3), 4: (4e3, 5e3), 5: (4e3, 0)})
    model.add(fk.Frame([(1, 2), (2, 3), (3, 4)], E=210e3, A=[5e3, 2e3, 9e3], I=8e7, alpha=1e-5))
    model.temperature_change(model.add(fk.Bar((4, 5), E=70e3, A=100, alpha=2e-5)), 40)
    model.add(fk.Spring(2, k=50, dof="ux"))
    model.fix([1, 5])
    model.load(3, Fx=1e4, Fy=-3e4, Mz=2e6)
    assert model.solve().estimate().tolist() == [0] * 5


@pytest.mark.parametrize("points", [[0, 0.4, 1], [0, 1]])
def test_a_point_load_inside_a_bar_is_seen(points):
    model = fk.Model(points)
    bar = model.add(fk.Bar(tuple(range(len(points))), E=1, A=1))
    model.fix([0, len(points) - 1])
    if len(points) == 3:
        model.load(1, Fx=1)
    else:
        model.point_load(bar, at=0.4, Fx=1)
    exact = {"ux": sp.Min(0.6 * X, 0.4 * (1 - X))}
    assert effectivity(model.solve(), exact) == approx(1, abs=0.25)  # six bubbles round the kink


@pytest.mark.parametrize("cell", ["line2", "line3"])
def test_a_tapered_heated_bar_and_a_fin(cell):
    mesh = fk.mesh.line(1, 6, cell)
    model = fk.Model(mesh.points)
    bar = model.add(fk.Bar(mesh.cells, E=2, A=1 + X, alpha=0.01))
    model.temperature_change(bar, 30 * X**2)
    model.fix(0)
    model.load(mesh.nodes("right"), Fx=2)
    assert effectivity(model.solve(), {"ux": sp.log(1 + X) + X**3 / 10}) == approx(1, abs=0.02)

    model = fk.Model(mesh.points)
    model.convection(model.add(fk.Conduction(mesh.cells, k=1, A=2)), h=4, ambient=20, perimeter=2)
    model.fix(0, T=100)
    exact = {"T": 20 + 80 * sp.cosh(2 * (1 - X)) / sp.cosh(2)}
    assert effectivity(model.solve(), exact) == approx(1, abs=0.02)


def test_springs_count_in_the_energy():
    model = fk.Model([0, 1, 3])
    model.add([fk.Bar((0, 1), E=1, A=1), fk.Spring((1, 2), k=5), fk.Spring(2, k=7)])
    model.fix(0)
    assert model.solve().error({"ux": X}, "energy") ** 2 == approx(1 + 5 * 4 + 7 * 9)
    assert model.solve().error({"ux": X}) ** 2 == approx(1 / 3)


@pytest.mark.parametrize("cell", ["line2", "line3"])
def test_a_users_density_with_its_own_load(cell):
    mesh = fk.mesh.line(1, 4, cell)
    model = fk.Model(mesh.points)
    model.add(LoadedRod(mesh.cells, E=1, A=1, f=6 * X))
    model.fix(0)
    solution, exact = model.solve(), {"ux": 3 * X - X**3}
    quadratic = 6**2 / 4**4 / 720
    linear = (3**2 * sum((2 * i + 1) ** 2 for i in range(4)) / 4**5) / 12 + quadratic
    assert solution.error(exact, "energy") ** 2 == approx(linear if cell == "line2" else quadratic)
    assert effectivity(solution, exact) == approx(1)


def test_a_users_sloping_rod_is_compared_along_its_axis():
    model = fk.Model([(0, 0), (3, 4)])
    model.add(Rod((0, 1), E=2, A=3))
    model.fix([0, 1], ux=X, uy=Y)
    exact = {"ux": X + X**2 - 4, "uy": Y + 3}  # what is added has the axial part 0.216 s²
    assert model.solve().error(exact) ** 2 == approx(0.216**2 * 5**5 / 5)
    assert model.solve().error(exact, "energy") ** 2 == approx(6 * 0.432**2 * 5**3 / 3)
    with pytest.raises(fk.ModelError, match="depends on uy too"):
        model.solve().error({"ux": X})


@pytest.mark.parametrize("cell", ["tri3", "tri6", "quad4"])
def test_a_users_membrane(cell):
    mesh, w = fk.mesh.rectangle(1, 1, 20, 20, cell), X * (1 - X) * Y * (1 - Y)
    model = fk.Model(mesh.points)
    model.add(Membrane(mesh.cells, S=2, c=30, p=-2 * (w.diff(X, 2) + w.diff(Y, 2)) + 30 * w))
    model.fix(np.unique(mesh.edges()))
    solution = model.solve()
    # Galerkin's error is orthogonal to its solution, so their energies add up to the exact one.
    expected = 2 / 45 + 30 / 900 - 2 * solution.strain_energy
    assert solution.error({"uz": w}, "energy") ** 2 == approx(expected, rel=1e-5)
    assert effectivity(solution, {"uz": w}) == approx(1, abs=0.1)
    assert solution.error({"uz": 0}) == approx(1 / 30, rel=0.01)


def layered(way, cell):
    mesh = fk.mesh.rectangle(0.3, 1, 6, 3, cell, grading=(1, 4))
    model, k = fk.Model(mesh.points), sp.Piecewise((1, X <= 0.1), (50, True))
    if way == "blocks":
        model.add(fk.Conduction(mesh.region(lambda x, y: x > 0.1), k=50))
        model.add(fk.Conduction(mesh.region(lambda x, y: x < 0.1), k=1))
    else:
        array = np.where(mesh.points[mesh.cells[cell]].mean(axis=1)[:, 0] < 0.1, 1, 50)
        given = {"array": {"k": array}, "formula": {"k": k}, "thickness": {"k": 1, "t": array}}
        model.add(fk.Conduction(mesh.cells, **given[way]))
    return mesh, model


@pytest.mark.parametrize("way", ["blocks", "array", "formula", "thickness"])
@pytest.mark.parametrize("cell", PLANES)
def test_recovery_does_not_cross_a_change_of_material(way, cell):
    """The gradient across the joint jumps, and so does the flux along it."""
    mesh, model = layered(way, cell)
    T = sp.Piecewise((50 * X, X < 0.1), (X + 4.9, True)) + 3 * Y
    model.fix(np.unique(mesh.edges()), T=T)
    assert not model.solve().estimate().any()
    assert model.solve().error({"T": T}, "energy") == approx(0, abs=1e-10)


def test_estimates_come_in_the_order_of_the_mesh_when_it_is_given():
    found = {}
    for way in ("blocks", "array"):
        mesh, model = layered(way, "tri3")
        model.fix(np.unique(mesh.edges()), T=X * Y**2)
        found[way] = model.solve()
    expected, right = found["array"].estimate(), np.arange(36) % 12 >= 4
    assert found["blocks"].estimate(mesh.cells) == approx(expected)
    assert found["blocks"].estimate(mesh) == approx(expected)
    assert found["blocks"].estimate() == approx([*expected[right], *expected[~right]])


def test_one_material_is_one_however_it_is_given():
    grid, exact = fk.mesh.rectangle(1, 1, 16, 16, "quad4"), {"T": sp.exp(-3 * X)}
    quads, others = grid.cells["quad4"][::2], grid.cells["quad4"][1::2]
    cells = {"quad4": quads, "tri3": np.vstack([others[:, :3], others[:, [0, 2, 3]]])}
    model = fk.Model(grid.points)
    blocks = [model.add(fk.Conduction(rows, k=sp.exp(3 * X))) for rows in cells.values()]
    model.fix(np.unique(grid.edges()), **exact)
    solution = model.solve()
    together = conducting(fk.mesh.Mesh(grid.points, cells), exact["T"], k=sp.exp(3 * X))
    assert solution.estimate() == approx(together.estimate())
    assert solution.estimate(blocks[1]) == approx(together.estimate()[128:])
    assert effectivity(solution, exact) == approx(1, abs=0.05)


@pytest.mark.parametrize("kind", [fk.PlaneStress, fk.PlaneStrain])
def test_thermal_strain(kind):
    mesh = fk.mesh.rectangle(2, 1, 24, 12)
    model = fk.Model(mesh.points)
    model.temperature_change(model.add(kind(mesh.cells, E=2e11, nu=0.25, alpha=1e-5)), 100 * X)
    e = 1e-3 * (1.25 if kind is fk.PlaneStrain else 1)
    exact = {"ux": e * (X**2 - Y**2) / 2, "uy": e * X * Y}  # free of stress
    model.fix(mesh.nodes("left"), **exact)
    solution = model.solve()
    assert solution.error(exact, "energy") ** 2 == approx(2 * solution.strain_energy)
    assert effectivity(solution, exact) == approx(1, abs=0.05)

    model = fk.Model(mesh.points)
    plate = model.add(kind(mesh.cells, E=2e11, nu=0.25, alpha=1e-5))
    model.temperature_change(plate, sp.Piecewise((80, X < 1), (0, True)))
    model.fix(mesh.nodes(), "uy")
    model.fix(mesh.nodes("left"), "ux")
    assert not model.solve().estimate().any()


@pytest.mark.parametrize("cell", ["tri3", "quad8"])
def test_a_thick_tube(cell):
    mesh = fk.mesh.rectangle(1, 0.5, 32, 8, cell, origin=(1, 0))
    model = fk.Model(mesh.points)
    model.add(fk.Axisymmetric(mesh.cells, E=1, nu=0))
    model.edge_load(mesh.edges("left"), tx=3)
    model.fix(mesh.nodes(lambda x, y: (y == 0) | (y == 0.5)), "uy")
    solution, exact = model.solve(), {"ux": X + 4 / X, "uy": 0}
    work = 3 * 5 * 2 * np.pi * 0.5
    assert solution.error(exact, "energy") ** 2 == approx(
        work - 2 * solution.strain_energy, rel=1e-3
    )
    assert effectivity(solution, exact) == approx(1, abs=0.1)
    assert solution.error({"uy": 1}) ** 2 == approx(1.5 * np.pi, rel=1e-3)  # its volume


def test_a_solid():
    n, exact = 6, {"ux": X**2 - Y**2, "uy": -2 * X * Y, "uz": 0}
    points, steps = np.indices([n + 1] * 3).reshape(3, -1).T, [(n + 1) ** 2, n + 1, 1]
    first = np.flatnonzero((points < n).all(axis=1))[:, None]
    model = fk.Model(points / n)
    cells = np.vstack([first + np.cumsum([0, *path]) for path in permutations(steps)])
    model.add(fk.Solid(cells, E=1, nu=0.3))
    model.fix(np.flatnonzero((points % n == 0).any(axis=1)), **exact)
    assert effectivity(model.solve(), exact) == approx(1, abs=0.1)
    assert model.solve().error({"uz": Z}) ** 2 == approx(1 / 3)


@pytest.mark.parametrize("cell", PLANES)
def test_the_estimate_does_not_depend_on_units_place_or_stretch(cell):
    def found(width, height, origin):
        mesh = fk.mesh.rectangle(width, height, 5, 4, cell, origin=(origin, 0))
        T = sp.sin(2 * (X - origin) / width)
        return conducting(mesh, T, nodes=mesh.nodes()).estimate() * np.sqrt(width / height)

    for other in (found(1e-6, 1e-6, 0), found(5e3, 5e3, 1e7), found(1, 1e-3, 0)):
        assert other == approx(found(1, 1, 0), rel=0.2 if cell == "tri6" else 1e-5)


@pytest.mark.parametrize("cell", PLANES)
def test_a_strip_one_cell_wide(cell):
    mesh = fk.mesh.rectangle(10, 1, 10, 1, cell)
    assert not conducting(mesh, 3 * X - Y).estimate().any()
    exact = {"T": sp.sin(X / 2)}
    assert 0.5 < effectivity(conducting(mesh, exact["T"], nodes=mesh.nodes()), exact) < 3


def test_heat_and_motion_are_measured_apart():
    model = hanging([0, 1], chain(1))
    model.add(fk.Conduction((0, 1), k=3))
    model.fix(0, T=0)
    assert model.solve().error({"T": X}, "energy") ** 2 == approx(3)
    assert model.solve().error({"ux": X - X**2 / 2}, "energy") ** 2 == approx(1 / 12)


def test_a_cell_with_no_like_neighbour_is_told():
    mesh = fk.mesh.rectangle(1, 1, 2, 2)
    with pytest.warns(fk.ModelWarning, match=r"like 7 more\) has no neighbour of the same"):
        conducting(mesh, X * Y, k=np.arange(1, 9)).estimate()


def test_a_load_on_a_mesh_with_no_free_node_is_told():
    mesh = fk.mesh.Mesh([(0, 0), (1, 0), (0, 1)], {"tri3": [(0, 1, 2)]}).refine()
    model = fk.Model(mesh.points)
    model.body_load(model.add(fk.Conduction(mesh.cells, k=1)), heat=1)
    model.fix(np.unique(mesh.edges()), T=0)
    with pytest.warns(fk.ModelWarning, match="Start from a finer mesh"):
        model.solve().estimate()


@pytest.mark.parametrize("kind", [fk.Beam, partial(fk.Frame, A=sp.oo), partial(fk.Frame, A=3)])
def test_a_gradient_that_varies_along_a_cantilever(kind):
    """It curls freely, to v″ = -αX², of which each element misses the part h²(ξ² - ξ + 1/6)."""
    model = fk.Model([(0, 0), (2, 0), (4, 0)])
    model.temperature_change(model.add(kind(chain(2), E=5, I=7, alpha=0.1)), 0, gradient=X**2)
    model.fix(0)
    solution, each = model.solve(), 35 * 0.1**2 * 2**5 / 180
    exact = {"uy": -0.1 * X**4 / 12} | ({} if kind is fk.Beam else {"ux": 0})
    assert solution.error(exact, "energy") ** 2 == approx(2 * each)
    assert solution.estimate() ** 2 == approx([each] * 2)


def test_an_inextensible_portal_with_a_rigid_arm():
    model = fk.Model({1: (0, 0), 2: (0, 4), 3: (6, 4), 4: (6, 0), 5: (8, 4)})
    members = model.add(fk.Frame([(1, 2), (2, 3), (3, 4)], E=5, A=sp.oo, I=7, alpha=1e-3))
    model.rigid([3, 5])
    model.fix([1, 4], ux=0, uy=0)
    model.load(5, Fy=-1)
    model.temperature_change(members[1], 20, gradient=0.1)
    model.line_load(members[1], fx=3, fy=2)
    assert model.solve().estimate() ** 2 == approx(
        [0, 2**2 * 6**5 / (720 * 35), 0], abs=0, rel=1e-9
    )


def test_a_heat_solution_as_a_load_and_a_heating_of_nothing():
    mesh, found = fk.mesh.rectangle(2, 1, 6, 3), []
    for change in (conducting(mesh, 100 * X), 100 * X, 0, None):
        model = fk.Model(mesh.points)
        plate = model.add(fk.PlaneStress(mesh.cells, E=2e5, nu=0.3, alpha=1e-5))
        if change is not None:
            model.temperature_change(plate, change)
        model.fix(mesh.nodes("left"))
        model.edge_load(mesh.edges("right"), ty=10)
        found.append(model.solve().estimate())
    assert found[0] == approx(found[1])
    assert found[2] == approx(found[3])


def test_an_unsymmetric_density_has_only_the_l2_norm():
    model = fk.Model([0, 1])
    model.add(Stream((0, 1), k=1, v=1))
    model.fix([0, 1], T=X)
    solution = model.solve()
    assert solution.error({"T": X**2}) ** 2 == approx(1 / 30)
    for call in (solution.estimate, lambda: solution.error({"T": X}, "energy")):
        with pytest.raises(fk.ModelError, match="not symmetric, so it has no energy norm"):
            call()


def test_negative_energy_and_hidden_strains_are_told():
    class Hidden(Rod):
        def strains(self, a, h):
            return [(a("ux")[1] - a("ux")[0]) / h]

    model = fk.Model([0, 1])
    model.add(Hidden((0, 1), E=1, A=1))
    model.fix(0)
    with pytest.raises(fk.ModelError, match="written with its nodal unknowns"):
        model.solve().estimate()
    mesh = fk.mesh.rectangle(1, 1, 2, 2)
    model = fk.Model(mesh.points)
    model.add(Membrane(mesh.cells, S=1, c=-3, p=1))
    model.fix(np.unique(mesh.edges()))
    with pytest.raises(fk.ModelError, match="negative energy"):
        model.solve().error({"uz": 0}, "energy")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: s.error({"T": X}), "'T' is not a field of this model.*ux"),
        (lambda s: s.error({"ux": X}, "H1"), "not a norm.*L2, energy"),
        (lambda s: s.error(X), "as a dict"),
        (lambda s: s.error({}), "as a dict"),
        (lambda s: s.error({"ux": x}), "one formula in fk.X, but it holds x"),
        (lambda s: s.error({"ux": Y}), "one formula in fk.X"),
        (lambda s: s.error({"ux": [0, 1]}), "one formula in fk.X"),
        (lambda s: s.error({"ux": lambda x: x}), "The exact ux"),
        (
            lambda s: s.error({"ux": fk.symbols("L") * X}),
            "holds L, but this solution is in numbers",
        ),
        (lambda s: s.error({"ux": sp.sqrt(X - 0.5)}), "not a finite, real number"),
        (lambda s: s.error({"ux": sp.sqrt(X)}, "energy"), "norm may be infinite"),
        (lambda s: s.estimate("left"), "takes mesh.cells"),
        (lambda s: s.estimate({"line2": [(0, 2)]}), r"No element .* line2 \[0, 2\]"),
    ],
)
def test_bad_input_is_told(call, message):
    with pytest.raises(fk.ModelError, match=message):
        call(hanging([0, 0.5, 1], chain(2)).solve())


def test_an_estimate_needs_numbers():
    solution = hanging([0, 1], chain(1), E=fk.symbols("E")).solve()
    with pytest.raises(fk.ModelError, match="solution.subs"):
        solution.estimate()
    assert solution.subs({"E": 3}).estimate() == approx([1 / 6])

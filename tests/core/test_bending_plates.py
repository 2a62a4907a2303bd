"""Plates in bending. Their patch tests and rates of convergence are in test_every_element.py."""

import warnings

import meshio
import numpy as np
import pytest
import sympy as sp

import femkit as fk

X = fk.X
every_cell = pytest.mark.parametrize("cell", ["quad4", "tri3"])


def square(cell, n, side=1, jolt=0, level=None, aspect=1, **properties):
    """With D = 1, unless E is given. `jolt` moves the inner nodes, but not the middle one."""
    mesh = fk.mesh.rectangle(side, side, n, n * aspect, cell=cell)
    points, still = mesh.points.copy(), [*rim(mesh), mesh.nearest((side / 2, side / 2))]
    inner = np.setdiff1d(mesh.nodes(), still)
    size = side / n / np.array([1, aspect])
    points[inner] += jolt * size * np.random.default_rng(1).uniform(-1, 1, (len(inner), 2))
    model = fk.Model(points if level is None else np.c_[points, np.full(len(points), level)])
    t = properties.get("t", 0.01)
    given = {"E": 10.92 / t**3 if np.isscalar(t) else None, "nu": 0.3, "t": t} | properties
    return mesh, model, model.add(fk.Plate(mesh.cells, **given))


def rim(mesh):
    return np.unique(mesh.edges())


def support_simply(mesh, model):
    for group, along in {"left": "rx", "right": "rx", "bottom": "ry", "top": "ry"}.items():
        model.fix(mesh.nodes(group), "uz", along)


def navier(name, x, y, t=0):
    """The simply supported unit square with D = 1, under a unit load downwards."""
    m = np.pi * np.arange(1, 400, 2)[:, None]
    n, waves = m.T, m**2 + m.T**2
    w = -16 / (m * n * waves**2)
    sines = np.sin(m * x) * np.sin(n * y)
    terms = {
        "uz": w * (1 + waves * t**2 / 3.5) * sines,
        "mxx": -w * (m**2 + 0.3 * n**2) * sines,
        "mxy": 0.7 * w * m * n * np.cos(m * x) * np.cos(n * y),
        "vx": -w * waves * m * np.cos(m * x) * np.sin(n * y),
        "ry": -w * m * np.cos(m * x) * np.sin(n * y),
    }
    return terms[name].sum()


@every_cell
@pytest.mark.parametrize("t", [0.2, 1e-2, 1e-4])
@pytest.mark.parametrize("jolt", [0, 0.25])
def test_a_simply_supported_square_agrees_with_navier_thick_or_thin(cell, t, jolt):
    mesh, model, plate = square(cell, 16, jolt=jolt, t=t)
    support_simply(mesh, model)
    model.area_load(plate, fz=-1)
    solution, middle = model.solve(), mesh.nearest((0.5, 0.5))
    assert solution.displacement(middle, "uz") == pytest.approx(navier("uz", 0.5, 0.5, t), rel=0.01)
    for name in ("mxx", "myy"):
        assert solution.nodal_stress(middle, name) == pytest.approx(0.047886, rel=0.02)
    assert solution.reaction(rim(mesh), "Fz").sum() == pytest.approx(1)


@every_cell
@pytest.mark.parametrize("jolt", [0, 0.25])
def test_a_clamped_square_does_not_lock(cell, jolt):
    """Timoshenko's 0.00126 qa⁴/D, at a thickness of 1e-4 of the span and on a coarse mesh."""
    mesh, model, plate = square(cell, 8, jolt=jolt, t=1e-4)
    model.fix(rim(mesh))
    model.area_load(plate, fz=-1)
    assert model.solve().at((0.5, 0.5), "uz") == pytest.approx(-0.00126, rel=0.03)


@every_cell
def test_long_skewed_cells_converge_however_thin_the_plate(cell):
    """They are inaccurate, but an element that locked would get worse as t falls."""
    warnings.filterwarnings("ignore", "Plate .* is long and")

    def error(n, t):
        mesh, model, plate = square(cell, n, jolt=0.25, aspect=16, t=t)
        model.fix(rim(mesh))
        model.area_load(plate, fz=-1)
        return 1 + model.solve().displacement(mesh.nearest((0.5, 0.5)), "uz") / 0.00126

    coarse = error(16, t=1e-4)
    assert error(16, t=1e-5) == pytest.approx(coarse, rel=0.01)
    assert coarse / error(32, t=1e-4) == pytest.approx(2**2, rel=0.15)


@every_cell
def test_the_signs_are_those_of_a_beam(cell):
    mesh, model, plate = square(cell, 40, t=1e-3)
    support_simply(mesh, model)
    model.area_load(plate, fz=-1)
    solution = model.solve()
    for (x, y), node in {point: mesh.nearest(point) for point in [(0.2, 0.3), (0.9, 0.25)]}.items():
        assert solution.displacement(node, "ry") == pytest.approx(navier("ry", x, y), rel=0.01)
        for name in ("mxx", "mxy", "vx"):
            expected = navier(name, x, y)
            assert solution.nodal_stress(node, name) == pytest.approx(expected, rel=0.03), name
        mirrored = solution.nodal_stress(mesh.nearest((y, x)), "vy")
        assert mirrored == pytest.approx(navier("vx", x, y), rel=0.03)


@every_cell
def test_a_clamped_disc_on_an_unstructured_mesh(cell):
    """w = -qR⁴/64D and m = qR²(1 + ν)/16 in the middle."""
    mesh = fk.mesh.rectangle(2, 2, 24, 24, cell=cell)
    x, y = (mesh.points - 1).T
    model = fk.Model(np.c_[x * np.sqrt(1 - y**2 / 2), y * np.sqrt(1 - x**2 / 2)])
    model.area_load(model.add(fk.Plate(mesh.cells, E=10.92e12, nu=0.3, t=1e-4)), fz=-1)
    model.fix(rim(mesh))
    solution, middle = model.solve(), mesh.nearest((1, 1))
    assert solution.displacement(middle, "uz") == pytest.approx(-1 / 64, rel=0.01)
    assert solution.nodal_stress(middle, "mxx") == pytest.approx(1.3 / 16, rel=0.02)


@every_cell
def test_weight_and_frequencies_of_a_slab_in_millimetres(cell):
    mesh, model, _ = square(cell, 24, side=6000, E=30e3, t=20, rho=2.5e-9)
    support_simply(mesh, model)
    model.gravity(gz=-9810)
    D, mass = 30e3 * 20**3 / 10.92, 2.5e-9 * 20
    sag = 0.0040624 * mass * 9810 * 6000**4 / D
    assert model.solve().at((3000, 3000), "uz") == pytest.approx(-sag, rel=0.005)
    omega = np.pi**2 * np.sqrt(D / mass) / 6000**2 * np.array([2, 5, 5])
    for kind in ("consistent", "lumped"):
        assert model.modes(3, kind).omega == pytest.approx(omega, rel=0.015)


@every_cell
def test_a_warm_top_curls_a_free_plate_and_stresses_a_held_one(cell):
    mesh, model, plate = square(cell, 3, jolt=0.2, alpha=1e-3)
    model.fix(0)
    model.temperature_change(plate, gradient_z=10)
    solution = model.solve()
    assert solution.displacement(mesh.nearest((1, 1)), "uz") == pytest.approx(-0.01)
    assert solution.stress(plate, "mxx") == pytest.approx(0, abs=1e-12)
    model.fix(rim(mesh))
    assert model.solve().stress(plate, "myy") == pytest.approx(1.3 * 0.01)


@every_cell
def test_a_tapered_cantilever_with_a_load_on_its_edge(cell):
    mesh, model, _ = square(cell, 16, E=12e6, nu=0, t=0.01 * (2 - X))
    model.fix(mesh.nodes("left"))
    model.edge_load(mesh.edges("right"), tz=-100)  # 1 for each unit of length
    solution = model.solve()
    tip = float(sp.integrate(-((1 - X) ** 2) / (2 - X) ** 3, (X, 0, 1)))
    assert solution.at((1, 0.5), "uz") == pytest.approx(tip, rel=0.005)
    assert solution.at((0.53, 0.5), "vx") == pytest.approx(1, rel=0.005)


def test_one_rectangle_in_symbols_is_a_beam_with_a_constant_moment():
    E, t, a, b, P = fk.symbols("E t a b P")
    model = fk.Model([(0, 0), (a, 0), (a, b), (0, b)])
    model.add(fk.Plate((0, 1, 2, 3), E=E, nu=0, t=t))
    model.fix([0, 3])
    model.load([1, 2], Fz=P / 2)
    EI, GAs = E * b * t**3 / 12, 5 * E * b * t / 12
    assert sp.expand(model.solve().displacement(1, "uz") - P * a**3 / (4 * EI) - P * a / GAs) == 0


@every_cell
def test_loads_for_each_area_and_volume_agree(cell):
    _, model, plate = square(cell, 2, side=2, t=0.25)
    model.area_load(plate, fz=X)
    model.body_load(plate, fz=-4 * X)
    assert model.assemble().F == pytest.approx(0, abs=1e-14)
    model.area_load(plate, fz=sp.Piecewise((3, X < 0.7), (0, True)))
    assert model.assemble().F.sum() == pytest.approx(3 * 0.7 * 2)


def test_a_plane_element_takes_a_load_on_its_area_whatever_its_thickness():
    model = fk.Model([(0, 0), (2, 0), (0, 3)])
    model.area_load(model.add(fk.PlaneStress((0, 1, 2), E=1, nu=0, t=0.1)), fy=5)
    assert model.assemble().F == pytest.approx([0, 5] * 3)


@every_cell
def test_a_plate_may_lie_at_any_level_in_space(cell, tmp_path):
    mesh, model, plate = square(cell, 16, level=0.1 + 0.2, t=1e-3)
    support_simply(mesh, model)
    wave = sp.sin(sp.pi * X) * sp.sin(sp.pi * fk.Y)
    model.area_load(plate, fz=4 * sp.pi**4 * wave)
    solution = model.solve()
    assert solution.at((0.5, 0.5, 0.3), "uz") == pytest.approx(1, rel=0.01)
    with pytest.raises(fk.ModelError, match="outside"):
        solution.at((0.5, 0.5, 0.4), "uz")
    error = solution.error({"uz": wave, "rx": wave.diff(fk.Y), "ry": -wave.diff(X)}, "energy")
    assert 0.5 < np.linalg.norm(solution.estimate()) / error < 1.5
    solution.export(tmp_path / "slab.vtu")
    written = meshio.read(tmp_path / "slab.vtu").cell_data
    assert list(written) == ["mxx", "myy", "mxy", "vx", "vy"]
    assert written["mxx"][0].min() == pytest.approx(-1.3 * np.pi**2, rel=0.03)


def test_a_slab_stands_on_columns_but_does_not_buckle_itself():
    mesh = fk.mesh.rectangle(4, 4, 4, 4, cell="quad4")
    heads, feet = [0, 4, 20, 24], [25, 26, 27, 28]
    model = fk.Model([(*p, 3) for p in mesh.points] + [(*p, 0) for p in mesh.points[heads]])
    model.area_load(model.add(fk.Plate(mesh.cells, E=30e9, nu=0.2, t=0.2)), fz=-1e4)
    model.add(fk.PlaneStress(mesh.cells, E=30e9, nu=0.2, t=0.2))
    section = {"E": 30e9, "A": 0.09, "G": 12e9, "Iy": 7e-4, "Iz": 7e-4, "J": 1e-3}
    columns = model.add(fk.Frame(np.c_[feet, heads], **section))
    model.fix(feet)
    assert model.solve().force(columns, "N", at=0) == pytest.approx([-4e4] * 4)
    with pytest.warns(fk.ModelWarning, match="leave out buckling across the plane of Plate"):
        model.buckling(1)


@pytest.mark.parametrize("third", [(0, 1, 0.1), (0, 0, 1)])
def test_a_plate_out_of_its_plane_is_refused(third, exact):
    model = fk.Model([(0, 0, 0), (1, 0, 0), third])
    model.add(fk.Plate((0, 1, 2), E=1, nu=0, t=1))
    with pytest.raises(fk.ModelError, match=r"Plate \(0, 1, 2\) is out of its plane"):
        model.assemble(exact)


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (lambda model, plate: model.area_load(plate, fy=1), "fk.PlaneStress those in it"),
        (lambda model, plate: model.gravity(gy=-1), "loads across its plane"),
        (lambda model, plate: model.line_load(plate, fz=1), "Use area_load"),
        (lambda model, plate: model.face_load(plate.nodes, tz=1), "area_load on a plate"),
        (lambda model, plate: model.temperature_change(plate, 1), "Give gradient_z= alone"),
        (lambda model, plate: model.temperature_change(plate, gradient=1), "gradient_z= instead"),
        (lambda model, plate: model.solve().force(plate, "M"), "solution.stress or solution.at"),
        (lambda model, plate: model.solve().stress(plate, "sxx"), "Did you mean 'mxx'"),
        (lambda model, plate: model.solve().at((0, 0), "mises"), "Choose from: mxx, myy"),
        (lambda model, plate: model.solve().nodal_stress(0, "sxx"), "Choose from: mxx, myy"),
    ],
)
def test_what_a_plate_does_not_have_is_told(slip, words):
    mesh, model, plate = square("quad4", 1, rho=1, alpha=1)
    model.fix(mesh.nodes("left"))
    with pytest.raises(fk.ModelError, match=words):
        slip(model, plate)
        model.solve()


def test_assumed_strains_must_match_the_strains():
    class Short(fk.Plate):
        def assumed_strains(self, strains):
            return strains[:3]

    with pytest.raises(fk.ModelError, match="one for each of its strains"):
        fk.verify(Short((1, 2, 3), E=1, nu=0, t=1))


def test_a_property_may_have_the_name_of_a_newer_argument():
    class Membrane(fk.Element):
        properties = ("points", "coordinates", "assumed_strains")
        shapes = ("tri3",)

        def fields(self, N, a):
            return {"uz": N.dot(a("uz"))}

        def strains(self, uz):
            return [uz.diff(fk.x), uz.diff(fk.y)]

        def law(self, points, coordinates, assumed_strains):
            return [points * assumed_strains, coordinates]

    model = fk.Model([(0, 0), (1, 0), (0, 1)])
    model.add(Membrane((0, 1, 2), 2, 8, 3))
    assert model.assemble().K.diagonal() == pytest.approx([7, 3, 4])


@pytest.mark.parametrize("at", [{fk.x: 0, fk.y: 0}, {fk.x: 0.5}])
def test_a_strain_cannot_be_taken_at_a_fixed_point_of_a_plane_cell(at):
    class Sampled(fk.Plate):
        def assumed_strains(self, strains):
            return [*strains[:3], *(each.subs(at) for each in strains[3:])]

    with pytest.raises(fk.ModelError, match="puts a value in for x, y or z"):
        fk.verify(Sampled((1, 2, 3, 4), E=1, nu=0, t=1))


def test_a_panel_in_space_takes_a_pressure_on_its_edge():
    model = fk.Model([(0, 0, 1), (2, 0, 1), (0, 3, 1)])
    model.add(fk.PlaneStress((0, 1, 2), E=1, nu=0))
    model.edge_load([(1, 2)], normal=2)
    assert model.assemble().F == pytest.approx([0, 0, 3, 2, 3, 2])


@every_cell
@pytest.mark.parametrize("side", [1, 4000])
def test_long_skewed_cells_bring_a_warning(cell, side):
    mesh, model, plate = square(cell, 8, side, jolt=0.25, aspect=16, t=1e-3 * side)
    model.fix(rim(mesh))
    model.area_load(plate, fz=1)
    with pytest.warns(fk.ModelWarning, match=r"Plate \(.*\) is long and .* about as wide as"):
        sag = model.solve().displacement(mesh.nearest((side / 2, side / 2)), "uz")
    assert sag < 0.8 * 0.00126 * side**4


def test_triangles_as_long_as_the_span_bring_a_warning():
    """Their added flexibility is then as large as the plate's own. A strip sags by 1/384."""
    mesh = fk.mesh.rectangle(10, 1, 16, 16, "tri3")
    model = fk.Model(mesh.points)
    model.area_load(model.add(fk.Plate(mesh.cells, E=10.92e6, nu=0.3, t=0.01)), fz=1)
    model.fix(rim(mesh))
    with pytest.warns(fk.ModelWarning, match="long and narrow"):
        assert model.solve().at((5, 0.5), "uz") > 1.5 / 384


@every_cell
@pytest.mark.parametrize(("n", "aspect", "jolt"), [(8, 1, 0.25), (8, 16, 0), (16, 4, 0.25)])
def test_cells_that_do_no_harm_bring_none(cell, n, aspect, jolt):
    mesh, model, plate = square(cell, n, jolt=jolt, aspect=aspect)
    model.fix(rim(mesh))
    model.area_load(plate, fz=1)
    sag = model.solve().displacement(mesh.nearest((0.5, 0.5)), "uz")
    assert sag == pytest.approx(0.00126, rel=0.04)

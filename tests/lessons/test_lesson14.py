import numpy as np
import pytest
import sympy as sp

import femkit as fk
from femkit.course_files import course_folder

E, nu, t, h, d, M = fk.symbols("E nu t h d M")
xi, eta = sp.symbols("xi eta")
exercises = fk.practice(14)


def locking(aspect, nu):
    return (1 - nu**2) / (1 + (1 - nu) / 2 * aspect**2)


def test_the_patch_of_macneal_and_harder_has_their_uniform_stress():
    outer = [(0, 0), (0.24, 0), (0.24, 0.12), (0, 0.12)]
    model = fk.Model(outer + [(0.04, 0.02), (0.18, 0.03), (0.16, 0.08), (0.08, 0.08)])
    cells = [(0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7), (4, 5, 6, 7)]
    patch = model.add(fk.PlaneStress(cells, E=1e6, nu=0.25, t=0.001))
    for node, (X, Y) in enumerate(outer):
        model.fix(node, ux=(X + Y / 2) / 1000, uy=(Y + X / 2) / 1000)
    for name, published in {"sxx": 4000 / 3, "syy": 4000 / 3, "sxy": 400}.items():
        np.testing.assert_allclose(model.solve().stress(patch, name), published, rtol=1e-10)


def test_one_rectangle_in_pure_bending_locks_by_the_known_ratio():
    model = fk.Model({1: (0, 0), 2: (h, 0), 3: (h, d), 4: (0, d)})
    model.add(fk.PlaneStress((1, 2, 3, 4), E=E, nu=nu, t=t))
    model.fix([1, 4])
    model.load(2, Fx=M / d)
    model.load(3, Fx=-M / d)
    beam = M * h**2 / (2 * E * t * d**3 / 12)
    assert sp.cancel(model.solve().displacement(2, "uy") / beam - locking(h / d, nu)) == 0


def test_one_gauss_point_leaves_two_hourglass_modes():
    model = fk.Model([(0, 0), (2, 0), (2, 1), (0, 1)])
    model.add(fk.PlaneStress((0, 1, 2, 3), E=1, nu=0.3, integration="reduced"))
    assert np.linalg.matrix_rank(model.assemble().K.toarray()) == 8 - 3 - 2


@pytest.mark.parametrize(("cell", "n"), [("quad4", 64), ("quad8", 16), ("quad9", 16)])
def test_cooks_membrane_reaches_the_published_deflection(cell, n):
    mesh = fk.mesh.mapped([(0, 0), (48, 44), (48, 60), (0, 44)], n, n, cell)
    model = fk.Model(mesh.points)
    model.add(fk.PlaneStress(mesh.cells, E=1, nu=1 / 3))
    model.fix(mesh.nodes("left"))
    model.edge_load(mesh.edges("right"), ty=1 / 16)
    assert model.solve().at((48, 52), "uy") == pytest.approx(23.97, rel=0.005)


def test_the_gmsh_bracket_agrees_with_statics_and_beam_theory():
    mesh = fk.mesh.read(course_folder() / "meshes" / "bracket.msh")
    model = fk.Model(mesh.points)
    model.add(fk.PlaneStress(mesh.cells, E=210e3, nu=0.3, t=10))
    model.fix(mesh.nodes("ceiling"))
    model.edge_load(mesh.edges("tip"), ty=-5)
    solution, force = model.solve(), 5 * 20 * 10
    assert solution.reaction(mesh.nodes("ceiling"), "Fy").sum() == pytest.approx(force)
    assert solution.at((65, 20), "sxx") == pytest.approx(force * 35 / (10 * 20**2 / 6), rel=0.01)


def polygon_centroid(corners):
    here, there = np.array(corners), np.roll(corners, -1, axis=0)
    cross = here[:, 0] * there[:, 1] - here[:, 1] * there[:, 0]
    return cross @ (here + there) / (3 * cross.sum())


@pytest.mark.parametrize(
    ("name", "closed_form"),
    [
        ("two_points", sp.Rational(12, 11)),
        ("jacobian", h**2 * (6 + xi + eta) / 4),
        ("locked_strip", locking(4, 0.3) * 3500 * 200**2 / (2 * 70e3 * 250)),
        ("centroid", polygon_centroid),
    ],
)
def test_keys(name, closed_form):
    assert getattr(exercises, name).check(closed_form)

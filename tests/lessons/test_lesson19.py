"""Lesson 19 against the closed forms of the unit bar, and the rates of the theory."""

import numpy as np
import pytest
import sympy as sp
from lessons.running import run_changed
from matplotlib.figure import Figure
from pytest import approx

import femkit as fk
from femkit.course.lesson19 import _bracket, _coarse

E, A, h, f0 = fk.symbols("E A h f0")
X, Y = fk.X, fk.Y


@pytest.fixture(scope="module")
def lesson():
    return run_changed(19, {})


@pytest.mark.parametrize("n", [1, 4, 7])
def test_the_unit_bar(lesson, n):
    solution, exact = lesson["bar"](n).solve(), {"ux": X - X**2 / 2}
    assert solution.error(exact) == approx(n**-2 / np.sqrt(120))
    assert solution.error(exact, "energy") == approx(1 / n / np.sqrt(12))
    assert solution.error(exact, "energy") ** 2 == approx(2 * (1 / 6 - solution.strain_energy))


def test_the_hand_calculations(lesson):
    assert list(lesson["in_one"]) == [h**5 / 120, h**3 / 12]
    assert lesson["recovered"][1:-1] == approx([0.75, 0.5, 0.25])
    assert lesson["by_hand"] == approx([np.sqrt(0.25**3 / 12)] * 4)


@pytest.mark.parametrize(("cell", "q"), [("line2", 1), ("line3", 2)])
def test_the_rates_are_q_plus_one_and_q(lesson, cell, q):
    wave = sp.sin(sp.pi * X / 2)
    pair = [lesson["bar"](n, cell, load=sp.pi**2 / 4 * wave).solve() for n in (8, 16)]
    errors = [[each.error({"ux": wave}, norm) for norm in ("L2", "energy")] for each in pair]
    assert np.log2(np.divide(*errors)) == approx([q + 1, q], abs=0.005)


def test_lifting_the_nodes_helps_in_l2_and_harms_in_energy(lesson):
    lifted, exact = lesson["bar"](2), {"ux": X - X**2 / 2}
    lifted.fix([1, 2], ux=X - X**2 / 2 + 0.02)
    lifted, best = lifted.solve(), lesson["bar"](2).solve()
    assert lifted.error(exact) < best.error(exact)
    assert lifted.error(exact, "energy") ** 2 == approx(1 / 48 + 0.02**2 / 0.5)


def test_the_exact_temperature(lesson):
    T = lesson["true_T"]
    for radius, angle in [(1, 0), (0.3, 1), (0.7, 3.5), (0.5, 3 * np.pi / 2)]:
        point = {X: radius * np.cos(angle), Y: radius * np.sin(angle)}
        assert float(T.subs(point)) == approx(radius ** (2 / 3) * np.sin(2 * angle / 3))
        assert float((T.diff(X, 2) + T.diff(Y, 2)).subs(point)) == approx(0)


@pytest.mark.parametrize("cell", ["tri3", "tri6"])
def test_even_meshes_have_the_slope_of_a_third(lesson, cell):
    """In the limit a halving gives four times the nodes. Here the boundary still counts."""
    *_, coarse, fine = lesson["even"][cell][1]
    assert np.log(fine / coarse) / np.log(4) == approx(-1 / 3, abs=0.01)


def test_adapted_meshes_have_the_slope_of_a_half_and_a_true_estimate(lesson):
    assert lesson["slope"] == approx(-1 / 2, abs=0.04)
    assert lesson["ratios"] == approx(1, abs=0.2)
    nodes, errors = lesson["even"]["tri3"]
    assert (lesson["counts"][8], nodes[-1]) == (404, 3201)
    assert lesson["true_errors"][8] < errors[-1]


def test_adapted_quadratic_triangles_regain_their_rate_too(lesson):
    meshes = [lesson["l_shape"]("tri6")]
    while len(meshes[-1].points) < 8000:
        errors = lesson["solve_wall"](meshes[-1]).estimate()
        meshes.append(meshes[-1].refine(where=errors > errors.max() / 2))
    nodes, true = lesson["wall_errors"](meshes[-5:-1])
    assert np.polyfit(np.log(nodes), np.log(true), 1)[0] == approx(-1, abs=0.1)
    assert np.linalg.norm(errors) / true[-1] == approx(1, abs=0.2)
    coarse = np.linalg.norm(lesson["solve_wall"](meshes[2]).estimate())
    assert coarse / lesson["wall_errors"](meshes[2:3])[1][0] == approx(1.6, abs=0.1)  # as it says


def shown(lesson, **settings):
    """The number of nodes and the error that the widget writes."""
    ax = Figure().add_subplot()
    lesson["adapt"](ax, **settings)
    left, right = (each.get_title().split() for each in ax.child_axes)
    return int(left[2]), float(right[1])


def test_what_happens(lesson):
    at_the_corner = []
    for mesh in lesson["adapted"][:6]:
        errors = lesson["solve_wall"](mesh).estimate()
        marked = mesh.cells["tri3"][errors > errors.max() / 2]
        at_the_corner.append((marked == mesh.nearest((0, 0))).any(axis=1).all())
    assert at_the_corner[0] and at_the_corner[1] and not all(at_the_corner)
    assert shown(lesson, steps=10, fraction=0) == (3201, round(lesson["even"]["tri3"][1][-1], 3))
    nodes, error = shown(lesson, steps=10, fraction=0.9)
    assert (error, shown(lesson, steps=10, fraction=0.5)[1]) == (0.087, 0.030)
    assert error == approx(np.interp(nodes, lesson["counts"], lesson["true_errors"]), rel=0.05)


def bracket_by_extrapolation():
    """Even meshes of another element, carried to their limit by Aitken's formula."""
    found = []
    for n in (8, 16, 32):
        mesh = fk.mesh.rectangle(200, 200, n, n, "quad9").remove(lambda x, y: (x > 100) & (y > 100))
        model = fk.Model(mesh.points)
        model.add(fk.PlaneStress(mesh.cells, E=210e3, nu=0.3, t=10))
        model.fix(mesh.nodes(lambda x, y: y == 200))
        model.edge_load(mesh.edges(lambda x, y: x == 200), ty=-10)
        found.append(-model.solve().displacement(mesh.nearest((200, 0)), "uy"))
    a, b, c = found
    return (a * c - b**2) / (a - 2 * b + c)


def test_the_brackets_mesh_gathers_at_three_corners_and_its_stress_never_settles():
    mesh, greatest = _coarse(), []
    for _ in range(10):
        solution = _bracket(mesh).solve()
        greatest.append(solution.nodal_stress(mesh.nodes(), "mises").max())
        errors = solution.estimate()
        mesh = mesh.refine(where=errors > errors.max() / 2)
    assert np.diff(np.log(greatest)).min() > 0.15
    for corner in [(100, 100), (0, 200), (100, 200)]:
        assert np.sort(np.hypot(*(mesh.points - corner).T))[1] < 2  # it began at 25


def by_taking_the_largest(errors, share):
    left = sorted(errors)
    while sum(each**2 for each in left) > (1 - share) * sum(each**2 for each in errors):
        left.pop()
    return len(errors) - len(left)


KEYS = {
    "two_energies": lambda: 0.2,
    "crack": lambda: [81_000, 9_000],
    "ramp_error": lambda: f0**2 * h**3 / (45 * E * A),
    "how_many": lambda: by_taking_the_largest,
    "bracket": bracket_by_extrapolation,
}


@pytest.mark.parametrize("exercise", fk.practice(19).exercises, ids=lambda each: each.name)
def test_key(exercise):
    assert exercise.check(KEYS[exercise.name]())

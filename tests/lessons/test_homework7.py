"""The keys of homework 7 against closed forms."""

from itertools import product

import numpy as np
import pytest
import sympy as sp

import femkit as fk
from femkit.catalogue import load_sheet

E, A, I, L, P, U, k, m, q = fk.symbols("E A I L P U k m q")
sheet = load_sheet("homework7")

pytestmark = pytest.mark.filterwarnings("error")


def all_data(exercise):
    names = exercise.choices
    return [dict(zip(names, values, strict=True)) for values in product(*names.values())]


def test_formulas():
    diffusion, convection = sp.Matrix([[3, 3], [3, 4]]) / 3, sp.Matrix([[3, 4], [2, 3]]) / 6
    assert sheet.galerkin_matrix.check(k / L * diffusion + U * convection + m * sp.ones(2))
    assert sheet.beam_error.check(q**2 * L**5 / (720 * E * I))
    eighth = P * L / (8 * E * A)
    assert sheet.floating_bar.check([-3 * eighth, -eighth, 5 * eighth, P / 4])


def slider_bearing(L, h_1, h_2, U):
    shape = np.log(h_1 / h_2) - 2 * (h_1 - h_2) / (h_1 + h_2)
    return 6 * 0.04 * U * (L / (1e-6 * (h_1 - h_2))) ** 2 * shape / 1000


def manufactured_solution(a, b, n_x, n_y):
    """On an even mesh, the nodal values of a sine are an eigenvector of each matrix."""
    h, angle = np.array([a / n_x, b / n_y]), np.pi / np.array([n_x, n_y])
    stiffness, mass = (2 - 2 * np.cos(angle)) / h, h * (2 + np.cos(angle)) / 3
    source = np.pi**2 * (1 / a**2 + 1 / b**2)
    load = source * np.prod(stiffness * (h / angle) ** 2)
    work = n_x * n_y / 4 * load**2 / (stiffness @ mass[::-1])
    return np.sqrt(1 - work / (source * a * b / 4))


def sunlit_portal(L, H, EI, T_t):
    spread = 1e-5 * L * ((T_t + 10) / 2 - H * (T_t - 10) / 0.6)
    return spread * EI / (2 * H**3 / 3 + H**2 * L)


@pytest.mark.parametrize("closed_form", [slider_bearing, manufactured_solution, sunlit_portal])
def test_numbers_for_all_data(closed_form):
    exercise = getattr(sheet, closed_form.__name__)
    for data in all_data(exercise):
        assert exercise.key(data) == pytest.approx(closed_form(**data), rel=1e-5)


def test_the_bearing_as_its_hints_and_its_solution_say():
    class Film(fk.Element):
        properties = ("gap", "source")

        def fields(self, N, a):
            return {"T": N.dot(a("T"))}

        def virtual_work(self, T, gap, source):
            return -fk.delta(T).diff(fk.x) * gap**3 * T.diff(fk.x) + fk.delta(T) * source

    L, h_1, h_2, U = 0.05, 70e-6, 20e-6, 5  # the steepest wedge is the hardest
    mesh = fk.mesh.line(L, n=100)
    model = fk.Model(mesh.points)
    slope = (h_2 - h_1) / L
    model.add(Film(mesh.cells, gap=h_1 + slope * fk.X, source=-6 * 0.04 * U * slope))
    model.fix([0, 100])
    load = np.trapezoid(model.solve().u, dx=L / 100) / 1000
    assert load == pytest.approx(slider_bearing(L, 70, 20, U), rel=1e-3)


def by_the_centre_of_stiffness(points, stiffnesses, load):
    """The elastic method of steel design: a share of the force, and a share of the moment."""
    (Fx, Fy, M), k = load, np.array(stiffnesses)
    centre = np.average(points, axis=0, weights=k)
    dx, dy = (points - centre).T
    turn = (M - centre[0] * Fy + centre[1] * Fx) / (k @ (dx**2 + dy**2))
    return np.c_[k * (Fx / k.sum() - turn * dy), k * (Fy / k.sum() + turn * dx)]


def by_a_rigid_body(points, stiffnesses, load):
    model, bolts = fk.Model([*points, (0, 0)]), range(len(points))
    for i, name in product(bolts, ["ux", "uy"]):
        model.add(fk.Spring((i,), k=stiffnesses[i], dof=name))
    model.rigid([*bolts, len(points)])
    model.load(len(points), Fx=load[0], Fy=load[1], Mz=load[2])
    solution = model.solve()
    return np.transpose([stiffnesses * solution.displacement(bolts, name) for name in ("ux", "uy")])


@pytest.mark.parametrize("function", [by_the_centre_of_stiffness, by_a_rigid_body])
def test_bolt_forces(function):
    assert sheet.bolt_forces.check(function)
    other = [(1, 2), (5, 1), (2, 6)], [3, 7, 4], (-8, 5, 30)
    assert sheet.bolt_forces.function(*other) == pytest.approx(function(*other))


def test_a_clockwise_moment_is_named():
    def clockwise(points, stiffnesses, load):
        return by_the_centre_of_stiffness(points, stiffnesses, (*load[:2], -load[2]))

    assert "wrong way" in sheet.bolt_forces.check(clockwise).message

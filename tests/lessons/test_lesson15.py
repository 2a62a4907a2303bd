import numpy as np
import pytest
import sympy as sp

import femkit as fk

k, A, L, s, t, h, h_c, p, T_0 = fk.symbols("k A L s t h h_c p T_0")
exercises = fk.practice(15)


def test_the_resistances_of_a_layered_wall_add():
    k1, k2, L1, L2, h1, h2 = fk.symbols("k1 k2 L1 L2 h1 h2")
    model = fk.Model({1: 0, 2: L1, 3: L1 + L2})
    layers = model.add([fk.Conduction((1, 2), k=k1, A=A), fk.Conduction((2, 3), k=k2, A=A)])
    model.convection(1, h=h1, ambient=T_0)
    model.convection(3, h=h2, ambient=0)
    first, second = model.solve().flux(layers, "qx")
    assert first == second
    assert sp.cancel(first - T_0 / (1 / h1 + L1 / k1 + L2 / k2 + 1 / h2)) == 0


def test_the_matrix_of_a_fin():
    model = fk.Model({1: 0, 2: h})
    model.convection(model.add(fk.Conduction((1, 2), k=k, A=A)), h=h_c, ambient=T_0, perimeter=p)
    system = model.assemble()
    K = k * A / h * sp.Matrix([[1, -1], [-1, 1]]) + h_c * p * h / 6 * sp.Matrix([[2, 1], [1, 2]])
    assert (system.K - K).expand().is_zero_matrix
    assert list(system.F) == [h_c * p * h * T_0 / 2] * 2


def test_a_fin_converges_to_the_hyperbolic_solution_at_second_order():
    area, perimeter = np.pi * 0.005**2 / 4, np.pi * 0.005
    m = np.sqrt(100 * perimeter / (200 * area))
    errors = []
    for n in (16, 32):
        mesh = fk.mesh.line(0.1, n)
        model = fk.Model(mesh.points)
        fin = model.add(fk.Conduction(mesh.cells, k=200, A=area))
        model.convection(fin, h=100, ambient=20, perimeter=perimeter)
        model.fix(0, T=100)
        errors.append(model.solve().reaction(0, "Q") / (200 * area * m * 80 * np.tanh(m / 10)) - 1)
    assert 0 < errors[1] < 1e-3
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.01)


@pytest.mark.parametrize("cell", ["tri3", "quad4", "quad8"])
def test_nafems_t4_reaches_the_published_temperature(cell):
    mesh = fk.mesh.rectangle(0.6, 1, 48, 80, cell)
    model = fk.Model(mesh.points)
    model.add(fk.Conduction(mesh.cells, k=52, t=1))
    model.fix(mesh.nodes("bottom"), T=100)
    for side in ("right", "top"):
        model.convection(mesh.edges(side), h=750, ambient=0)
    assert model.solve().at((0.6, 0.2), "T") == pytest.approx(18.25, rel=0.005)


def centre_of_a_heated_square():
    """The rise there, in units of s L² / k, from the Fourier series."""
    n = np.arange(1, 20, 2)
    return 1 / 8 - 4 / np.pi**3 * np.sum(np.sin(n * np.pi / 2) / (n**3 * np.cosh(n * np.pi / 2)))


@pytest.mark.parametrize(
    ("name", "closed_form"),
    [
        ("window", 1.5 * 20 / (1 / 8 + 2 * 0.004 / 1 + 0.012 / 0.025 + 1 / 25)),
        ("fuse", T_0 + s * L**2 / (8 * k)),
        ("fin_tip", T_0 * (6 * k * A - h_c * p * L**2) / (6 * k * A + 2 * h_c * p * L**2)),
        ("triangle", k * t / 4 * sp.Matrix([[5, -1, -4], [-1, 1, 0], [-4, 0, 4]])),
        ("column", 15 + 800 / 2 * centre_of_a_heated_square()),
    ],
)
def test_keys(name, closed_form):
    assert getattr(exercises, name).check(closed_form)

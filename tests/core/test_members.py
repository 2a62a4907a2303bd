"""Loads inside members, and the results between the nodes."""

import numpy as np
import pytest
import sympy as sp
from core.helpers import chain, floats, near, same

import femkit as fk

x = fk.x
E, A, I, G, L, P, q, a, d = fk.symbols("E A I G L P q a d")


def simple_span(length, E=1, I=1, nodes=(1, 2), **options):
    model = fk.Model({1: 0, 2: length})
    model.fix([1, 2], "uy", "uz")
    return model, model.add(fk.Beam(nodes, E, I, **options))


@pytest.mark.parametrize("hinges", [("end", ()), ((), "start"), ("end", "start")])
def test_a_hinge_is_the_same_on_either_member(hinges, exact):
    model = fk.Model({1: 0, 2: 5, 3: 10})
    left = model.add(fk.Beam((1, 2), 8000, 1, hinges=hinges[0]))
    right = model.add(fk.Beam((2, 3), 8000, 1, hinges=hinges[1]))
    model.fix([1, 3])
    model.line_load([left, right], fy=-9)
    solution = model.solve(exact)
    assert floats(solution.reaction([1, 3], "Fy")) == near([45, 45])
    assert floats(solution.reaction([1, 3], "Mz")) == near([112.5, -112.5])
    assert float(solution.displacement(2, "uy")) == near(-0.087890625)
    assert float(solution.deflection(left).diff(x).subs(x, 5)) == near(-0.0234375)
    assert float(solution.deflection(right).diff(x).subs(x, 0)) == near(0.0234375)


def test_a_moment_inside_a_member(exact):
    model, beam = simple_span(5)
    model.point_load(beam, at=2.5, Mz=10)
    solution = model.solve(exact)
    assert floats(solution.reaction([1, 2], "Fy")) == near([2, -2])
    sides = [solution.force(beam, "M", at=2.5, side=side) for side in ("left", "right")]
    assert floats(sides) == near([5, -5])
    assert floats(solution.maximum(beam, "M")) == near([5, 2.5])


def test_several_loads_on_one_member(exact):
    model, beam = simple_span(5, E=2.1e11, I=0.003125)
    model.point_load(beam, at=2.5, Fy=-20_000)
    model.line_load(beam, fy=-8000)
    solution = model.solve(exact)
    assert float(solution.force(beam, "M", at=2.5)) == near(50_000)
    assert float(solution.deflection(beam, at=2.5)) == near(-1 / 5600, abs=0)


def test_a_load_on_part_of_a_member(exact):
    model, beam = simple_span(10)
    model.line_load(beam, fy=-3, over=(2, 6))
    solution = model.solve(exact)
    assert floats(solution.reaction([1, 2], "Fy")) == near([7.2, 4.8])
    assert floats(solution.maximum(beam, "M")) == near([23.04, 4.4])
    assert floats(solution.force(beam, "V", at=[0, 4, 10])) == near([7.2, 1.2, -4.8])


@pytest.mark.parametrize("load", [fk.linear(0, -20), -20 * fk.xi, -20 * fk.X / 6])
def test_a_triangular_load(load, exact):
    model, beam = simple_span(6)
    model.line_load(beam, fy=load)
    solution = model.solve(exact)
    assert floats(solution.reaction([1, 2], "Fy")) == near([20, 40])
    assert floats(solution.maximum(beam, "M")) == near([20 * 36 / (9 * 3**0.5), 6 / 3**0.5])


def test_linear_spans_the_loaded_part(exact):
    model, beam = simple_span(10)
    model.line_load(beam, fy=fk.linear(0, -4), over=(1, 4))  # 6 down, at X = 3
    solution = model.solve(exact)
    assert floats(solution.reaction([1, 2], "Fy")) == near([4.2, 1.8])
    assert float(solution.force(beam, "V", at=2.5)) == near(4.2 - 1.5)


@pytest.mark.parametrize(
    "load",
    [
        sp.Piecewise((-3, (fk.X > 2) & (fk.X < 6)), (0, True)),
        sp.Piecewise((-3, abs(fk.xi - 0.4) < 0.2), (0, True)),
        -3 * (sp.Heaviside(fk.X - 2) - sp.Heaviside(fk.X - 6)),
        sp.Piecewise((-3, (fk.X - 4) ** 2 < 4), (0, True)),
    ],
)
def test_a_formula_with_jumps_is_integrated_piece_by_piece(load, exact):
    model, beam = simple_span(10)
    model.line_load(beam, fy=load)
    solution = model.solve(exact)
    assert floats(solution.reaction([1, 2], "Fy")) == near([7.2, 4.8])
    assert float(solution.force(beam, "M").subs(x, 4.4)) == near(23.04)


@pytest.mark.parametrize("waves", [1, 21])
def test_a_sine_load_in_floats(waves):
    model, beam = simple_span(2)
    k = waves * np.pi / 2
    model.line_load(beam, fy=sp.sin(waves * sp.pi * fk.xi))
    solution = model.solve()
    assert solution.deflection(beam, at=1) == near(1 / k**4, rel=1e-7, abs=0)
    assert float(solution.force(beam, "M").subs(x, 0.3)) == near(-np.sin(0.3 * k) / k**2)


def test_a_sine_load_in_symbols():
    model, beam = simple_span(L, E, I)
    model.line_load(beam, fy=q * sp.sin(sp.pi * fk.X / L))
    assert same(
        model.solve().deflection(beam), q * L**4 * sp.sin(sp.pi * x / L) / (sp.pi**4 * E * I)
    )


def test_nothing_is_left_to_solve_for(exact):
    model = fk.Model({1: 0, 2: 5})
    bar = model.add(fk.Bar((1, 2), 1, 1))
    model.fix([1, 2])
    model.line_load(bar, fx=10)
    solution = model.solve(exact)
    assert floats(solution.reaction([1, 2], "Fx")) == near([-25, -25])
    assert floats(solution.force(bar, "N", at=[0, 5])) == near([25, -25])


def test_a_symbolic_position_is_taken_as_inside():
    F1, F2 = fk.symbols("F1 F2")
    model = fk.Model({1: 0, 2: L})
    beam = model.add(fk.Beam((1, 2), E, I))
    model.fix(1)
    model.load(2, Fy=F1)
    model.point_load(beam, at=d, Fy=F2)
    solution = model.solve()
    assert solution.reaction(1, "Fy") == -F1 - F2
    assert solution.reaction(1, "Mz") == -F1 * L - F2 * d
    assert solution.assumptions == [d <= L]
    assert solution.force(beam, "V", at=d, side="left") == -F1 - F2
    assert solution.force(beam, "V", at=d) == -F1


def test_an_order_that_a_result_needs_later_is_announced():
    model, beam = simple_span(L)
    model.point_load(beam, at=a, Fy=P)
    model.point_load(beam, at=d, Fy=P)
    solution = model.solve()
    with pytest.warns(fk.ModelWarning, match="assumes that a < d"):
        solution.force(beam, "M")


@pytest.mark.parametrize("plane", ["xy", "xz"])
@pytest.mark.parametrize("nodes", [(1, 2), (2, 1)])
def test_shear_flexibility_is_exact_with_one_element(plane, nodes):
    model, beam = simple_span(L, E, I, nodes, G=G, As=A, plane=plane)
    model.line_load(beam, **{f"f{plane[1]}": q}, axes="local")
    solution = model.solve()
    shear = q * x * (L - x) / (2 * G * A)
    assert same(
        solution.deflection(beam), q * x * (L**3 - 2 * L * x**2 + x**3) / (24 * E * I) + shear
    )
    moment = q * x * (L - x) / 2 * (1 if plane == "xz" else -1)
    assert same(solution.force(beam, "M"), moment)
    assert same(solution.force(beam, "V"), moment.diff(x))


def test_a_couple_inside_a_shear_flexible_cantilever_gives_no_shear():
    model = fk.Model({1: 0, 2: 2 * L})
    beam = model.add(fk.Beam((1, 2), E, I, G=G, As=A))
    model.fix(1)
    model.point_load(beam, at=L, Mz=P)
    solution = model.solve()
    assert solution.displacement(2, "uy") == 3 * P * L**2 / (2 * E * I)
    assert solution.deflection(beam, at=L / 2) == P * L**2 / (8 * E * I)


@pytest.mark.parametrize(
    ("options", "Fx", "Fy"), [({}, 0, 5), ({"projected": True}, 0, 4), ({"axes": "local"}, -3, 4)]
)
def test_the_axes_of_a_load_on_a_sloping_member(options, Fx, Fy, exact):
    model = fk.Model({1: (0, 0), 2: (4, 3)})
    rafter = model.add(fk.Frame((1, 2), 1, 1, 1))
    model.fix(1)
    model.line_load(rafter, fy=-1, **options)
    solution = model.solve(exact)
    assert floats([solution.reaction(1, "Fx"), solution.reaction(1, "Fy")]) == near([Fx, Fy])
    assert float(solution.force(rafter, "M", at=0)) == near(-(2 * Fy - 1.5 * Fx))
    assert float(solution.force(rafter, "N", at=0)) == near(-(0.8 * Fx + 0.6 * Fy))


def test_a_rounded_length_counts_as_the_end(exact):
    model = fk.Model({1: (0, 0), 2: (2, 2)})
    member = model.add(fk.Frame((1, 2), 1, 1, 1))
    model.fix(1)
    model.line_load(member, fy=-1, over=(0, 8**0.5))
    assert float(model.solve(exact).force(member, "M", at=8**0.5)) == near(0)


def test_a_load_at_the_middle_node_of_a_quadratic_bar(exact):
    model = fk.Model({1: 0, 2: 1, 3: 3})
    bar = model.add(fk.Bar((1, 2, 3), 1, 1))
    model.fix(1)
    model.load([2, 3], Fx=[5, 2])
    assert floats(model.solve(exact).force(bar, "N", at=[0.5, 2])) == near([7, 2])


def test_a_block_gives_flat_arrays_in_its_own_order(exact):
    model = fk.Model(np.arange(4))
    rod = model.add(fk.Bar(chain(3), E=1, A=np.array([1, 2, 4])))
    model.fix(0)
    model.line_load(rod, fx=np.array([1, 0, 2]))
    solution = model.solve(exact)
    assert floats(solution.force(rod, "N", at=0)) == near([3, 2, 2])
    assert floats(solution.stress(rod, "sxx")) == near([2.5, 1, 0.25])
    assert floats(solution.stress([rod[-1], rod[0]], "sxx")) == near([0.25, 2.5])
    assert float(solution.stress(rod[1:][1], "sxx")) == near(0.25)
    assert float(solution.force(rod, "N")[2].subs(x, 0.5)) == near(1)


def test_torque_along_a_shaft():
    model = fk.Model({1: 0, 2: L})
    shaft = model.add(fk.Shaft((1, 2), G, I))
    model.fix(1)
    model.line_load(shaft, mx=q)
    assert model.solve().force(shaft, "Mx") == q * (L - x)


def test_a_heated_bar(exact):
    model = fk.Model({1: 0, 2: 2, 3: 3})
    hot, cold = model.add([fk.Bar((1, 2), 10, 3, alpha=0.5), fk.Bar((2, 3), 10, 3)])
    model.fix([1, 3])
    model.temperature_change(hot, fk.linear(0, 6))  # free, it would grow by 3
    solution = model.solve(exact)
    assert floats(solution.force([hot, cold], "N")) == near([-30, -30])
    assert floats(solution.stress([hot, cold], "sxx")) == near([-10, -10])
    assert float(solution.displacement(2, "ux")) == near(1)


def test_free_expansion_stores_no_energy():
    model = fk.Model({1: (0, 0), 2: (3 * L, 4 * L)})
    member = model.add(fk.Frame((1, 2), E, A, I, alpha=a))
    model.fix(1)
    model.temperature_change(member, d)
    solution = model.solve()
    assert solution.displacement(2, "uy") == 4 * L * a * d
    assert solution.strain_energy == solution.potential_energy == solution.force(member, "N") == 0

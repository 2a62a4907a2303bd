"""Trusses, frames, supports and constraints."""

import copy
import math

import numpy as np
import pytest
import sympy as sp
from core.helpers import chain, floats, near, same

import femkit as fk

E, A, I, G, J, L, P, k, a, b, l, theta = fk.symbols("E A I G J L P k a b l theta")


def three_bars(left):
    model = fk.Model({0: (0, 0), 1: (-left[0], left[1]), 2: (0, left[1]), 3: left})
    model.add(fk.Bar([(0, 1), (0, 2), (0, 3)], E, A))
    model.fix([1, 2, 3])
    model.load(0, Fy=-P)
    return model.solve()


def test_a_symbolic_angle_gives_the_textbook_formula():
    solution = three_bars((L * sp.tan(theta), L))
    assert solution.displacement(0, "uy") == -P * L / (E * A * (1 + 2 * sp.cos(theta) ** 3))
    assert solution.assumptions == [sp.Lt(0, sp.cos(theta))]


def test_a_symbolic_length_stays_a_root():
    cube = (a**2 + b**2) ** sp.Rational(3, 2)
    assert three_bars((a, b)).displacement(0, "uy") == -P * b * cube / (E * A * (cube + 2 * b**3))


@pytest.mark.parametrize("angle", [sp.pi / 6, sp.pi / 4, sp.pi / 5, sp.pi / 7])
def test_exact_angles(angle):
    value = three_bars((L * sp.tan(angle), L)).displacement(0, "uy") * E * A / (P * L)
    assert float(value) == near(-1 / (1 + 2 * math.cos(angle) ** 3))


@pytest.mark.parametrize("nodes", [(2, 3), (3, 2)])
def test_the_node_table_gives_the_order(nodes):
    model = fk.Model({1: 0, 2: a, 3: l})
    model.add([fk.Bar((1, 2), E, A), fk.Bar(nodes, E, A)])
    model.fix([1, 3])
    model.load(2, Fx=P)
    solution = model.solve()
    assert solution.displacement(2, "ux") == P * a * (l - a) / (E * A * l)
    assert solution.assumptions == [a < l]


def test_symbols_of_one_name_are_one_symbol():
    model = fk.Model({1: 0, 2: sp.Symbol("L"), 3: 2 * L})
    model.add([fk.Bar((1, 2), sp.Symbol("E", real=True), A), fk.Bar((2, 3), E, A)])
    model.fix(1)
    model.add(fk.Bar((1, 3), E, 2 * A * sp.Symbol("xi")))
    model.load(3, Fx=P)
    assert model.solve().displacement(3, "ux") == P * L / (E * A)
    assert model.subs({sp.Symbol("E"): 2, "A": 1, L: 3, P: 4}).solve().displacement(
        3, "ux"
    ) == near(6)


def test_a_float_means_what_was_typed():
    model = fk.Model({1: 0, 2: 0.1 + 0.2})
    model.add(fk.Bar((1, 2), E=1 / 3, A=2.1e-5))
    model.fix(1)
    model.load(2, Fx=7e-9 / 3)
    assert model.solve(exact=True).displacement(2, "ux") == sp.Rational(1, 10_000)


def test_frames_hinged_at_both_ends_make_a_truss(exact):
    model = fk.Model({1: (0, 0), 2: (2.5, 0), 3: (5, 0), 4: (2.5, 2)})
    cells = [(1, 4), (4, 3), (1, 2), (2, 3), (2, 4)]
    members = model.add(fk.Frame(cells, E=68300, A=1, I=0.01, hinges=("start", "end")))
    model.fix([1, 3], "ux", "uy")
    model.load(4, Fy=-20)
    solution = model.solve(exact)
    assert floats(solution.force(members[:2], "N")) == near([-16.00781] * 2, rel=1e-6)
    assert float(solution.displacement(4, "uy")) == near(-1.201172e-3, rel=1e-6)
    assert (4, "rz") not in solution.dofs


@pytest.mark.parametrize("framed", [False, True])
def test_a_tripod(framed, exact):
    model = fk.Model({0: (0, 4, 0), 1: (3, 0, 0), 2: (-3, 0, 0), 3: (0, 0, 3)})
    cells, section = [(0, 1), (0, 2), (3, 0)], {"G": 1, "Iy": 1, "Iz": 2, "J": 1}
    legs = (
        fk.Frame(cells, 1, 1, hinges=("start", "end"), **section) if framed else fk.Bar(cells, 1, 1)
    )
    model.add(legs)
    model.fix([1, 2, 3], "ux", "uy", "uz")
    model.load(0, Fz=3)
    assert floats(model.solve(exact).force(legs, "N")) == near([2.5, 2.5, -5])


@pytest.mark.parametrize(
    ("tip", "local_y", "weak"),
    [
        ((L, 0, 0), None, "z"),
        ((0, 0, L), None, "x"),
        ((0, L, 0), None, "z"),
        ((L, 0, 0), (0, 0, 1), "y"),
    ],
)
def test_the_local_axes_in_space(tip, local_y, weak):
    """A load along local z meets Iy."""
    model = fk.Model({1: (0, 0, 0), 2: tip})
    model.add(fk.Frame((1, 2), E=E, G=G, A=A, Iy=I, Iz=9 * I, J=J, local_y=local_y))
    model.fix(1)
    model.load(2, **{f"F{weak}": P})
    assert model.solve().displacement(2, f"u{weak}") == P * L**3 / (3 * E * I)


def test_section_forces_in_space():
    model = fk.Model({1: (0, 0, 0), 2: (L, 0, 0)})
    member = model.add(fk.Frame((1, 2), E=E, G=G, A=A, Iy=I, Iz=I, J=J))
    model.fix(1)
    model.load(2, Fx=1, Fy=2, Fz=3, Mx=4)
    solution = model.solve()
    forces = [solution.force(member, name, at=0) for name in ("N", "Vy", "Vz", "Mx", "My", "Mz")]
    assert forces == [1, 2, 3, 4, -3 * L, 2 * L]
    assert solution.displacement(2, "ry") == -3 * L**2 / (2 * E * I)
    assert solution.deflection(member, at=L, field="uz") == L**3 / (E * I)


def test_only_stiffened_unknowns_exist(exact):
    model = fk.Model({"top": (0, 0), "end": (2 * math.cos(-math.pi / 2), -2)})
    model.add(fk.Bar(("top", "end"), 1, 1))
    model.fix("top")
    model.fix("end", "ux")
    model.load("end", Fx=7, Fy=-1)
    solution = model.solve(exact)
    assert model.assemble(exact).dofs == [("top", "uy"), ("end", "uy")]
    assert floats([solution.displacement("end", n) for n in ("ux", "uy", "uz")]) == near([0, -2, 0])
    assert solution.reaction("end", "Fx") == -7


def test_an_inclined_roller(exact):
    model = fk.Model({1: (0, 0), 2: (4, 0)})
    member = model.add(fk.Frame((1, 2), 2, 1, 1))
    model.fix(1, "ux", "uy")
    model.roller(2, direction=(4, 3))
    model.line_load(member, fy=-2)
    solution = model.solve(exact)
    assert floats([solution.reaction(2, n) for n in ("Fx", "Fy", "Mz")]) == near([-3, 4, 0])
    assert floats([solution.displacement(2, n) for n in ("ux", "uy")]) == near([-6, -4.5])


def test_a_spring_to_the_ground_gives_a_reaction():
    model = fk.Model({1: 0, 2: L})
    model.add(fk.Beam((1, 2), E, I))
    spring = model.add(fk.Spring((2,), k, dof="uy"))
    model.fix(1)
    model.load(2, Fy=-P)
    solution = model.solve()
    assert same(solution.displacement(2, "uy"), -P / (k + 3 * E * I / L**3))
    assert same(solution.force(spring, "N"), k * solution.displacement(2, "uy"))
    assert same(sum(solution.reaction([1, 2], "Fy")), P)


def test_settlement():
    model = fk.Model({1: 0, 2: L})
    model.add(fk.Beam((1, 2), E, I))
    model.fix(1)
    model.fix(2, uy=-a)
    solution = model.solve()
    assert solution.reaction(2, "Fy") == -3 * E * I * a / L**3
    assert solution.strain_energy == solution.potential_energy == 3 * E * I * a**2 / (2 * L**3)
    assert model.assemble().reduced().F == sp.Matrix([-6 * E * I * a / L**2])


def test_a_chain_of_constraints_passes_its_force_to_the_support(exact):
    model = fk.Model([0, 1, 2, 3])
    model.add(fk.Spring([(0,), (1,), (2,), (3,)], k=[1, 2, 3, 4]))
    for pair in [(0, 1), (2, 3), (1, 2), (0, 3)]:  # the last follows from the others
        model.constrain(
            {(pair[1], "ux"): 0.1, (pair[0], "ux"): -0.1}, value=0.1 * (pair[1] - pair[0])
        )
    model.fix(0, ux=1)
    solution = model.solve(exact)
    assert floats(solution.displacement(range(4), "ux")) == near([1, 2, 3, 4])
    assert floats(solution.reaction(range(4), "Fx")) == near([30 - 1, -4, -9, -16])
    assert floats(solution.constraint_force(range(4), "Fx")) == near([-29, 4, 9, 16])


def test_a_solution_does_not_follow_its_model():
    model, areas = fk.Model(np.array([0.0, 1.0])), np.array([2.0])
    bar = model.add(fk.Bar(chain(1), E, areas))
    model.fix(0)
    model.load(1, Fx=P)
    solution, areas[0] = model.solve(), 5
    model.load(1, Fx=2 * P)
    assert solution.displacement(1, "ux") == P / (2 * E)
    assert solution.subs({P: 6, E: 1}).stress(bar[0], "sxx") == near(3)
    with pytest.raises(AttributeError, match="cannot be changed"):
        bar.E = 3


def test_an_element_names_its_part_in_a_copy_of_the_model():
    model = fk.Model([0, L])
    bar = model.add(fk.Bar((0, 1), E, A))
    copied = copy.deepcopy(model)
    copied.line_load(bar, fx=P)
    assert list(copied.assemble().F) == [P * L / 2] * 2
    assert model.assemble().F.is_zero_matrix


def test_running_a_cell_twice_counts_again_and_warns():
    model = fk.Model({1: 0, 2: 1})
    model.fix(1)
    model.fix(1)
    model.add(fk.Spring((1, 2), k))
    model.load(2, Fx=P)
    with pytest.warns(fk.ModelWarning, match=r"Spring \(1, 2\) is already in the model"):
        model.add(fk.Spring((1, 2), k))
    assert model.solve().displacement(2, "ux") == P / (2 * k)
    with pytest.warns(fk.ModelWarning, match="load is already in the model") as caught:
        model.load(2, Fx=P)
    assert caught[0].filename == __file__
    assert model.solve().displacement(2, "ux") == P / k


def test_float_matrices_are_sparse():
    model = fk.Model([0, 2, 3])
    rod = model.add(fk.Bar(chain(2), 6, 1))
    model.line_load(rod[0], fx=1)
    model.fix(2, ux=1)
    system = model.assemble()
    assert system.K.toarray() == near(np.array([[3, -3, 0], [-3, 9, -6], [0, -6, 6]]))
    assert system.element(rod[0]).F == near([1, 1])
    assert system.reduced().F == near([1, 7])
    assert system.reduced().dofs == [(0, "ux"), (1, "ux")]


def test_labels_stay_text_in_the_table():
    model = fk.Model({"$<b>}\\x": 0})
    model.add(fk.Spring(("$<b>}\\x",), 1))
    latex = model.solve()._repr_latex_().replace(r"\$", "").replace(r"\}", "")
    assert latex.count("$") == 2
    assert "<b>" not in latex
    assert latex.count("{") == latex.count("}")


@pytest.mark.parametrize(
    "again", [lambda b: [b], lambda b: b[:], lambda b: [b[0], b[1]], lambda b: b[::-1]]
)
def test_a_repeated_load_is_told_however_its_elements_are_listed(again):
    model = fk.Model([0, 1, 2])
    block = model.add(fk.Bar([(0, 1), (1, 2)], E=1, A=1))
    model.line_load(block, fx=1)
    with pytest.warns(fk.ModelWarning, match="line load is already in the model"):
        model.line_load(again(block), fx=1)
    assert list(model.assemble().F) == pytest.approx([1, 2, 1])

"""Members with A = ∞, against the hand methods and against the limit of those that stretch."""

import math

import numpy as np
import pytest
import sympy as sp
from core.helpers import chain, near, same

import femkit as fk

E, A, I, L, H, P, q, alpha, dT = fk.symbols("E A I L H P q alpha dT")


def portal(area=sp.oo, **more):
    model = fk.Model({1: (0, 0), 2: (0, L), 3: (L, L), 4: (L, 0)})
    members = model.add(fk.Frame([(1, 2), (2, 3), (3, 4)], E, area, I, **more))
    model.fix([1, 4])
    return model, members


def test_the_square_portal():
    model, members = portal()
    model.load(2, Fx=P)
    solution = model.solve()
    assert solution.displacement(3, "ux") == 5 * P * L**3 / (84 * E * I)
    assert list(solution.force(members, "N")) == [3 * P / 7, -P / 2, -3 * P / 7]
    assert list(solution.reaction([1, 4], "Fy")) == [-3 * P / 7, 3 * P / 7]
    assert solution.reaction(1, "Mz") == 2 * P * L / 7
    assert solution.constraint_force(2, "Fx") == 0  # a member is no constraint of the user's
    assert solution.strain_energy == 5 * P**2 * L**3 / (168 * E * I)
    assert len(model.assemble().reduced().dofs) == 3


@pytest.mark.parametrize(
    "infinity", [sp.oo, math.inf, np.inf, np.float32("inf"), [sp.oo] * 3, np.full(3, np.inf)]
)
@pytest.mark.parametrize(("length", "modulus", "second"), [(4, 210e9, 8e-5), (4e3, 210e3, 8e7)])
def test_any_infinity_in_any_units(infinity, length, modulus, second):
    model, members = portal(infinity)
    model.load(2, Fx=7)
    solution = model.subs({L: length, E: modulus, I: second}).solve()
    assert solution.displacement(2, "ux") == near(35 * length**3 / (84 * modulus * second), abs=0)
    assert solution.displacement(2, "uy") == 0
    assert solution.force(members, "N") == near([3, -3.5, -3])


def test_infinity_put_in_for_the_area():
    model, members = portal(2 * A)
    model.load(2, Fx=P)
    assert model.solve().subs({A: sp.oo}).force(members[1], "N") == -P / 2
    with pytest.raises(fk.ModelError, match="value for L must be finite"):
        model.subs({L: sp.oo})
    with pytest.raises(fk.ModelError, match="I of Frame block of 3 must be finite.* model.rigid"):
        model.subs({I: sp.oo})
    model.line_load(members, fy=-A * q)
    with pytest.raises(fk.ModelError, match="value for A must be finite"):
        model.subs({A: sp.oo})


def gable(area, rise):
    model = fk.Model([(0, 0), (0, 3), (4, 3 + rise), (8, 3), (8, 0)])
    members = model.add(fk.Frame(chain(4), E=7, A=area, I=2, alpha=sp.Rational(1, 100)))
    model.fix(0, "ux", "uy", "rz")
    model.fix(4, ux=sp.Rational(1, 10), uy=sp.Rational(-1, 5))
    model.line_load(members, fy=-3)
    model.point_load(members[1], at=1, Fx=2)
    model.temperature_change(members[2], fk.linear(5, 20), gradient=3)
    return model, members


@pytest.mark.parametrize("rise", [0, 2, 3])
def test_a_gable_is_the_limit_of_one_that_stretches(rise, exact):
    def results(area, exact):
        model, members = gable(area, rise)
        solution = model.solve(exact)
        forces = [solution.force(members, name, at=2) for name in ("N", "V", "M")]
        nodal = solution.displacement([1, 2, 3], "uy"), solution.reaction([0, 4], "Fx")
        return np.concatenate([*forces, *nodal]).astype(float)

    assert results(sp.oo, exact) == near(results(10**12, True), rel=1e-8, abs=1e-8)


def test_a_load_along_it():
    model = fk.Model({1: (0, 0), 2: (0, H)})
    column = model.add(fk.Frame((1, 2), E, sp.oo, I))
    model.fix(1)
    model.line_load(column, fy=-q)
    model.load(2, Fy=-P)
    assert same(model.solve().force(column, "N"), -P - q * (H - fk.x))


def test_heating_still_makes_it_longer():
    """Each knee moves out by αΔT L/2. Slope-deflection gives the moments."""
    model, members = portal(alpha=alpha)
    model.temperature_change(members[1], dT)
    solution = model.solve()
    assert solution.displacement(3, "ux") == alpha * dT * L / 2
    assert solution.force(members[1], "N") == -3 * E * I * alpha * dT / L**2
    assert solution.force(members[1], "M", at=0) == -E * I * alpha * dT / L


def test_in_space(exact):
    def results(area, exact):
        model = fk.Model([(0, 0, 0), (0, 3, 0), (4, 3, 0), (6, 5, 1), (6, 0, 1)])
        members = model.add(fk.Frame(chain(4), E=5, A=area, G=2, Iy=1, Iz=2, J=3))
        model.fix([0, 4])
        model.load(2, Fx=1, Fy=-2, Fz=3)
        solution = model.solve(exact)
        return [*map(float, solution.force(members, "N")), float(solution.displacement(2, "uz"))]

    assert results(sp.oo, exact) == near(results(10**12, True), rel=1e-8)


def test_a_bar_becomes_a_rigid_link():
    model = fk.Model({1: (0, 0), 2: (4 * L, 0), 3: (0, 3 * L)})
    link, tie = model.add([fk.Bar((1, 2), E, sp.oo), fk.Bar((3, 2), E, A)])
    model.fix([1, 3])
    model.load(2, Fy=-P)
    solution = model.solve()
    assert (solution.force(link, "N"), solution.force(tie, "N")) == (-4 * P / 3, 5 * P / 3)
    assert solution.displacement(2, "uy") == -125 * P * L / (9 * E * A)
    with pytest.raises(fk.ModelError, match="gives no sxx. Ask for solution.force"):
        solution.stress(link, "sxx")


def test_a_truss_that_cannot_move_at_all(exact):
    model = fk.Model([(0, 0), (4, 0), (8, 0), (4, 3)])
    bars = model.add(fk.Bar([(0, 1), (1, 2), (0, 3), (3, 2), (1, 3)], E=1, A=sp.oo))
    model.fix(0)
    model.fix(2, "uy")
    model.load(3, Fy=-6)
    forces = model.solve(exact).force(bars, "N")
    assert forces.astype(float) == near([4, 4, -5, -5, 0]) and forces[4] == 0


def between_pins(slope, **more):
    model = fk.Model([(x, slope * x) for x in (0, 0.1, 0.7)] + [(0.1, 2)])
    members = model.add(fk.Frame([(0, 1), (1, 2), (1, 3)], E=1, A=sp.oo, I=1, **more))
    model.fix([0, 2], "ux", "uy")
    model.load(3, Fy=-7)
    return model, members


@pytest.mark.parametrize("slope", [0, 0.3])
def test_between_two_pins_the_axial_force_is_open(slope, exact):
    model, members = between_pins(slope)
    solution = model.solve(exact)
    assert solution.force(members[2], "N") == near(-7)
    assert float(solution.force(members[0], "M", at=0.05)) == near(0.3 / math.hypot(1, slope))
    with pytest.raises(fk.ModelError, match=r"leaves N of Frame \(1, 2\) open.* finite A"):
        solution.force(members[1], "N")
    with pytest.raises(fk.ModelError, match=r"Fx at node 0 open.* Frame \(0, 1\).* finite A"):
        solution.reaction(0, "Fx")
    if not slope:
        assert solution.reaction([0, 2], "Fy").astype(float) == near([6, 1])
    assert "leaves open" in str(solution)


def test_a_panel_with_two_diagonals_leaves_only_its_own_bars_open(exact):
    model = fk.Model([(0, 0), (4, 0), (4, 3), (0, 3), (8, 0)])
    panel = [(0, 1), (1, 2), (2, 3), (3, 0), (0, 2), (1, 3)]
    bars = model.add(fk.Bar([*panel, (1, 4), (2, 4)], E=1, A=sp.oo))
    model.fix(0)
    model.fix(1, "uy")
    model.load(4, Fy=-3)
    solution = model.solve(exact)
    assert solution.force(bars[6:], "N").astype(float) == near([-4, 5])
    assert solution.reaction([0, 1], "Fy").astype(float) == near([-3, 6])
    for i in range(6):
        with pytest.raises(fk.ModelError, match="open"):
            solution.force(bars[i], "N")


def test_heating_between_two_pins_is_a_contradiction(exact):
    model, members = between_pins(0, alpha=1)
    model.temperature_change(members[0], 1)
    words = r"Frame \(1, 2\) contradicts the inextensible Frame \(0, 1\) and the supp.* finite A"
    with pytest.raises(fk.ModelError, match=words):
        model.solve(exact)


def test_a_tall_frame_balances_its_loads():
    storeys, bays = 30, 5
    nodes = np.arange((storeys + 1) * (bays + 1)).reshape(storeys + 1, -1)
    model = fk.Model([(6.1 * i, 3.3 * j) for j in range(storeys + 1) for i in range(bays + 1)])
    section = {"E": 210e9, "A": sp.oo, "I": 1e-4}
    columns = model.add(fk.Frame(np.c_[nodes[:-1].ravel(), nodes[1:].ravel()], **section))
    beams = model.add(fk.Frame(np.c_[nodes[1:, :-1].ravel(), nodes[1:, 1:].ravel()], **section))
    model.fix(nodes[0])
    model.line_load(beams, fy=-1e4)
    model.load(nodes[1:, 0], Fx=1e3)
    solution = model.solve()
    assert solution.force(columns[: bays + 1], "N").sum() == near(-1e4 * 6.1 * bays * storeys)
    assert solution.reaction(nodes[0], "Fx").sum() == near(-1e3 * storeys)


def test_euler_s_column():
    model = fk.Model([(0, y) for y in np.linspace(0, 1, 17)])
    model.add(fk.Frame(chain(16), E=1, A=sp.oo, I=1))
    model.fix(0)
    model.load(16, Fy=-1)
    assert model.buckling(1).factors == near([np.pi**2 / 4], rel=1e-6)


def test_a_storey_sways_with_its_masses():
    model, _ = portal()
    model.add([fk.PointMass(2, m=1), fk.PointMass(3, m=2)])
    assert model.subs({E: 1, I: 1, L: 1}).modes(1).omega == near([np.sqrt(84 / 5 / 3)])


def test_a_post_on_an_undivided_beam_is_still_told():
    model = fk.Model([(0, 0), (2, 0), (1, 0), (1, 1), (2, 1)])
    model.add(fk.Frame([(0, 1), (1, 4), (4, 3), (3, 2)], E=1, A=sp.oo, I=1))
    model.fix(0)
    with pytest.warns(fk.ModelWarning, match="node 2 lies on Frame"):
        model.solve()


class Strut(fk.Element):
    properties = may_be_infinite = ("EA", "k")

    def fields(self, N, a):
        return {"ux": N.dot(a("ux"))}

    def virtual_work(self, ux, EA, k):
        return -fk.delta(ux).diff(fk.x) * EA * ux.diff(fk.x) - fk.delta(ux) * k * ux


def test_an_element_of_one_s_own():
    """A rigid pile sinks evenly, so its force falls evenly to nothing at its toe."""
    model = fk.Model({1: 0, 2: L})
    pile = model.add(Strut((1, 2), EA=sp.oo, k=q))
    model.load(1, Fx=P)
    solution = model.solve()
    assert solution.displacement(2, "ux") == P / (q * L)
    assert same(solution.force(pile, "N"), -P * (1 - fk.x / L))


def solved(element):
    model = fk.Model([0, 1, 2][: len(element.nodes)])
    model.add(element)
    return model.solve()


def weighed():
    model, members = portal()
    model.body_load(members, fy=-1)
    model.solve()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fk.Frame((1, 2), 1, sp.oo, 1, rho=1), "its mass would be too.* fk.PointMass"),
        (lambda: fk.Frame(chain(2), 1, [1, sp.oo], 1), "only some members.* block of their own"),
        (lambda: fk.Frame((1, 2), 1, -sp.oo, 1), "must be finite"),
        (lambda: fk.Frame((1, 2), sp.oo, 1, 1), "E of Frame .* must be finite.* model.rigid"),
        (lambda: solved(fk.Bar((0, 1, 2), 1, sp.oo)), "member of two nodes"),
        (lambda: solved(Strut((0, 1), EA=1, k=sp.oo)), "k of Strut may be infinite only where"),
        (lambda: fk.verify(fk.Frame((1, 2), 1, sp.oo, 1)), "finite"),
        (weighed, "no volume.* finite area"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(fk.ModelError, match=words):
        call()

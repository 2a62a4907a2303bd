"""Slips in a model are told, and sound models that look like them stay quiet (see conftest.py)."""

import numpy as np
import pytest
import sympy as sp
from core.helpers import chain, near

import femkit as fk

E, A, I, L, P, a, b, c = fk.symbols("E A I L P a b c")
units = pytest.mark.parametrize("m", [1.0, 1000.0, 1e-6, L], ids=["m", "mm", "tiny", "symbols"])


def frame(nodes, members, m=1):
    model = fk.Model({n: tuple(m * each for each in point) for n, point in nodes.items()})
    model.add([fk.Frame(ends, E=1, A=m**2, I=m**4) for ends in members])
    return model


def told(match):
    return pytest.warns(fk.ModelWarning, match=match)


POST = {1: (0, 3), 2: (4, 3), 3: (2, 0), 4: (2, 3)}
KNEE = {1: (0, 0), 2: (0, 3), 3: (0, 3), 4: (4, 3)}


@units
def test_a_post_under_an_undivided_beam(m):
    model = frame(POST, [(1, 2), (3, 4)], m)
    model.fix([1, 2, 3])
    with told(r"not joined: node 4 lies on Frame \(1, 2\)\. .* Divide a member") as caught:
        model.solve()
    assert [each.filename for each in caught] == [__file__]


def test_it_is_told_though_the_parts_are_joined_elsewhere():
    model = frame(POST, [(1, 2), (3, 4), (1, 3)])
    model.fix(1)
    with told("node 4 lies on"):
        model.solve()


@units
def test_two_nodes_at_one_place(m):
    model = frame(KNEE, [(1, 2), (3, 4)], m)
    model.fix([1, 4])
    with told(r"joined: nodes 2 and 3 are at the same place\. "):
        model.solve()


@units
def test_a_mechanism_names_the_place_too(m):
    model = frame(KNEE, [(1, 2), (3, 4)], m)
    model.fix(1)
    with pytest.raises(fk.MechanismError, match="nodes 2 and 3 are at the same place") as caught:
        model.solve()
    assert str(caught.value).count("not joined") == 1
    assert {node for node, _ in caught.value.free} == {3, 4}


def test_a_coordinate_that_was_rounded_still_touches():
    model = frame({1: (0, 0), 2: (10, 1), 3: (3.333, -3), 4: (3.333, 0.333)}, [(1, 2), (3, 4)])
    model.fix([1, 2, 3])
    with told("node 4 lies on"):
        model.solve()


@pytest.mark.parametrize("analyse", [lambda m: m.modes(1), lambda m: m.buckling(1), fk.steps])
def test_every_analysis_tells(analyse):
    model = fk.Model(POST)
    model.add(fk.Frame([(1, 2), (3, 4)], E=1, A=1, I=1, rho=1))
    model.fix([1, 3])
    model.load(4, Fy=-1)
    with told("node 4 lies on"):
        analyse(model)


def test_beams_on_a_line_that_do_not_share_their_node():
    model = fk.Model({1: 0, 2: L, 3: L, 4: 2 * L})
    model.add(fk.Beam([(1, 2), (3, 4)], E, I))
    model.fix([1, 4])
    with told("nodes 2 and 3 are at the same place"):
        model.solve()


def test_a_spring_under_an_undivided_beam():
    model = fk.Model({1: 0, 2: 4, 3: 2})
    model.add([fk.Beam((1, 2), 1, 1), fk.Spring((3,), k=5, dof="uy")])
    model.fix([1, 2], "uy")
    with told(r"node 3 lies on Beam \(1, 2\)"):
        model.solve()


def test_one_slip_in_a_large_space_frame_is_found():
    points = [tuple(point) for point in np.indices((6, 6, 6)).reshape(3, -1).T.tolist()]
    pairs = [(i, j) for i, p in enumerate(points) for j, q in enumerate(points) if i < j]
    members = [(i, j) for i, j in pairs if np.abs(np.subtract(points[i], points[j])).sum() == 1]
    model = fk.Model([*points, (2.5, 2, 2)])
    model.add(fk.Frame([*members, (0, 216)], E=1, G=1, A=1, Iy=1, Iz=1, J=1))
    model.fix(0)
    with told(r"joined: node 216 lies on Frame \(86, 122\)\. "):
        model.solve()


def two_plates(rows, cell, shift=0.0):
    """Two unit squares side by side, each with its own nodes."""
    left, right = (fk.mesh.rectangle(1, 1, 2, n, cell) for n in (2, rows))
    points = np.vstack([left.points, right.points + [1, shift]])
    cells = np.vstack([left.cells[cell], right.cells[cell] + len(left.points)])
    return fk.mesh.Mesh(points, {cell: cells})


def held_at_both_ends(mesh):
    model = fk.Model(mesh.points)
    model.add(fk.PlaneStress(mesh.cells, E=1, nu=0.3))
    model.fix(np.flatnonzero(abs(mesh.points[:, 0] - 1) == 1))
    return model


@pytest.mark.parametrize("cell", ["tri3", "tri6", "quad4", "quad8", "quad9"])
@pytest.mark.parametrize(("rows", "shift"), [(2, 0), (3, 0), (40, 0), (3, 0.123)])
def test_surfaces_that_were_not_fused(cell, rows, shift):
    with told(r"not joined: .* mesh\.merge\(\)"):
        held_at_both_ends(two_plates(rows, cell, shift)).solve()


def test_merged_surfaces_are_quiet():
    assert not held_at_both_ends(two_plates(2, "tri6").merge()).solve().u.any()


@pytest.mark.parametrize("cell", ["tri3", "quad4", "quad8"])
def test_the_two_faces_of_a_thin_strip_do_not_touch(cell):
    mesh = fk.mesh.rectangle(10_000, 1, 3, 1, cell)
    model = fk.Model(mesh.points)
    model.add(fk.Conduction(mesh.cells, k=1))
    model.fix(mesh.nodes("bottom"), T=7)
    assert model.solve().u == near(7)


def test_a_hanging_node_is_told_unless_it_is_tied():
    points = [(0, 0), (1, 0), (1, 2), (0, 2), (2, 0), (2, 1), (2, 2), (1, 1)]
    model = fk.Model(points)
    model.add(fk.PlaneStress([(0, 1, 2, 3), (1, 4, 5, 7), (7, 5, 6, 2)], E=1, nu=0))
    model.fix([0, 3])
    model.edge_load([(4, 5), (5, 6)], tx=1)
    with told(r"node 7 lies on PlaneStress \(0, 1, 2, 3\)"):
        model.solve()
    for name in ("ux", "uy"):
        model.constrain({(7, name): 2, (1, name): -1, (2, name): -1})
    assert model.solve().displacement(5, "ux") == near(2)


def test_a_bar_that_ends_on_an_inner_node_of_a_plate():
    mesh = fk.mesh.rectangle(2, 2, 2, 2, "quad4")
    model = fk.Model([*map(tuple, mesh.points), (1, 1), (5, 1)])
    model.add([fk.PlaneStress(mesh.cells, E=1, nu=0), fk.Bar((9, 10), E=1, A=1)])
    model.fix([*mesh.nodes("left"), 10])
    with told("nodes 4 and 9 are at the same place"):
        model.solve()


def test_solids_that_do_not_share_their_face():
    base = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]
    model = fk.Model([*base, (0, 0, 1), *base, (0, 0, -1)])
    model.add(fk.Solid([(0, 1, 2, 3), (4, 6, 5, 7)], E=1, nu=0))
    model.fix([0, 1, 2])
    with pytest.raises(fk.MechanismError, match="nodes 0 and 4 are at the same place"):
        model.solve()


@pytest.mark.parametrize("joint", ["spring", "constraint"])
def test_a_joint_made_on_purpose_is_quiet(joint):
    model = frame(KNEE, [(1, 2), (3, 4)])
    model.fix([1, 4])
    if joint == "spring":
        model.add(fk.Spring((2, 3), k=1, dof="rz"))
    else:
        model.constrain({(2, "uy"): 1, (3, "uy"): -1})
    assert not model.solve().u.any()


@pytest.mark.parametrize("place", [lambda X: X, lambda X: (X, 0)], ids=["line", "plane"])
def test_members_side_by_side_are_quiet(place):
    """A rod in a tube, each with its own middle node, and a tie that has none."""
    model = fk.Model({1: place(0), 2: place(L), 3: place(L), 4: place(2 * L)})
    model.add(fk.Bar([(1, 2), (2, 4), (1, 3), (3, 4), (1, 4)], E, A))
    model.fix(1)
    model.load(4, Fx=P)
    assert model.solve().displacement(4, "ux") == 2 * P * L / (3 * E * A)


def test_crossing_braces_a_flat_roof_and_a_tiny_member_are_quiet():
    nodes = {1: (0, 0), 2: (0, 3), 3: (4, 3), 4: (4, 0), 5: (2, 3.001), 6: (4, 1e-5)}
    model = frame(nodes, [(1, 2), (2, 3), (3, 6), (6, 4), (1, 3), (2, 4), (2, 5), (5, 3)])
    model.fix([1, 4])
    assert not model.solve().u.any()


def test_parts_whose_order_is_open_are_quiet():
    for start, end in [(a, b), (b, a)]:
        model = fk.Model({1: (0, 0), 2: (start, 0), 3: (end, 0), 4: (end, c)})
        model.add(fk.Frame([(1, 2), (3, 4)], E, A, I))
        model.fix([1, 4])
        assert not any(model.solve().u)


def test_two_members_clamped_at_one_place_are_quiet():
    model = frame(KNEE, [(1, 2), (3, 4)])
    model.fix([2, 3])
    assert not model.solve().u.any()


def test_a_rod_for_heat_and_one_for_force_need_no_joint():
    model = fk.Model([0, 1, 0, 1])
    model.add([fk.Conduction((0, 1), k=1), fk.Bar((2, 3), E=1, A=1)])
    model.fix(0, T=5)
    model.fix(2)
    assert model.solve().temperature(1) == near(5)


# Supports


def beam_in_xz(end=(4,)):
    model = fk.Model({1: (0,) * len(end), 2: end})
    model.add(fk.Beam((1, 2), E=1, I=1, plane="xz"))
    return model


@pytest.mark.parametrize("end", [(4,), (4, 0), (4, 0, 0), (L,)], ids=str)
def test_a_support_that_holds_nothing(end):
    model = beam_in_xz(end)
    model.fix(1)
    model.fix(2, "uy")
    with told("holds nothing, because no element has uy of node 2. .* node 2 are uz and ry"):
        model.solve()


def test_a_roller_that_holds_nothing():
    model = beam_in_xz((4, 0))
    model.fix(1)
    model.roller(2, direction=(1, 0))
    with told("no element has uy of node 2"):
        model.solve()


def test_a_mechanism_names_the_idle_supports():
    model = beam_in_xz()
    model.fix([1, 2], "uy")
    with pytest.raises(fk.MechanismError, match="no element has uy of node 1 or uy of node 2"):
        model.solve()


def test_a_settlement_that_moves_nothing():
    model = beam_in_xz()
    model.fix(1)
    model.fix(2, uz=0, uy=-0.01)
    with told("no element has uy of node 2"):
        model.solve()


def test_a_temperature_at_the_node_of_a_bar():
    model = fk.Model([0, 1])
    model.add(fk.Bar((0, 1), E=1, A=1, alpha=1))
    model.fix(0)
    model.fix(1, T=50)
    with told("no element has T of node 1"):
        model.solve()


def test_the_supports_of_a_textbook_are_quiet():
    bar = fk.Model({1: (0, 0), 2: (L, 0)})
    bar.add(fk.Bar((1, 2), E, A))
    bar.fix(1)
    bar.fix(2, "uy")
    bar.load(2, Fx=P)
    assert bar.solve().displacement(2, "ux") == P * L / (E * A)
    beam = fk.Model({1: 0, 2: L})
    beam.add(fk.Beam((1, 2), E, I))
    beam.fix(1, "ux")
    beam.fix([1, 2], "uy")
    beam.load(2, Mz=P * L)
    assert beam.solve().reaction(1, "Fy") == P


# Heating

alpha, dT, h = fk.symbols("alpha dT h")


def level_frame(height=0):
    model = fk.Model({1: (0, height), 2: (L, height)})
    member = model.add(fk.Frame((1, 2), E, A, I, alpha=alpha))
    model.fix(1)
    return model, member


@pytest.mark.parametrize(
    ("height", "change"), [(0, dT * fk.Y / h), (0, 20 + dT * fk.Y / h), (a, dT * (fk.Y - a) / h)]
)
def test_a_gradient_written_with_Y(height, change):
    model, member = level_frame(height)
    model.temperature_change(member, change)
    with told(r"read only on the axis of Frame \(1, 2\), where Y does not vary.* gradient="):
        model.solve()


def test_a_bar_whose_heating_vanishes_on_it():
    model = fk.Model([0, 1])
    model.temperature_change(model.add(fk.Bar((0, 1), E=1, A=1, alpha=1)), 30 * fk.Y)
    model.fix(0)
    with told("where Y does not vary"):
        model.solve()


def test_a_field_of_temperature_over_a_structure_is_quiet():
    model = fk.Model({1: (0, 0), 2: (0, 2), 3: (3, 2)})
    for ends in [(1, 2), (2, 3)]:
        model.temperature_change(model.add(fk.Frame(ends, 1, 1, 1, alpha=1)), fk.Y)
    model.fix(1)
    solution = model.solve()
    assert [solution.displacement(3, name) for name in ("ux", "uy")] == near([6, 2])


def test_temperatures_that_strain_nothing():
    model = fk.Model([0, 1, 2])
    rod = model.add(fk.Bar(chain(2), E=1, A=1, alpha=sp.Rational(1, 100)))
    model.add(fk.Conduction(chain(2), k=1))
    model.fix(0, ux=0, T=50)
    with told(r"do not strain Bar \(0, 1\).* model\.temperature_change"):
        model.solve()
    model.temperature_change(rod, 50)
    assert model.solve().displacement(2, "ux") == near(1)


def test_a_property_that_holds_a_symbol_named_like_its_field():
    T = sp.Symbol("T")
    model = fk.Model({1: 0, 2: 1})
    model.add(fk.Conduction((1, 2), k=2 * (1 + T / 100)))
    model.fix(1, T=0)
    model.load(2, Q=4)
    with pytest.warns(fk.ModelWarning, match=r"k of Conduction \(1, 2\) .* not as the field T"):
        assert model.solve().subs({T: 100}).temperature(2) == 1


def test_a_symbol_T_is_in_order_where_no_temperature_is_unknown():
    T = fk.symbols("T")
    model = fk.Model({1: 0, 2: 1})
    model.add(fk.Bar((1, 2), E=200 - T, A=1))
    model.fix(1)
    model.load(2, Fx=1)
    assert model.solve().displacement(2, "ux").subs(T, 100) == sp.Rational(1, 100)

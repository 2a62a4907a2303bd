"""model.rigid, against statics and against members that are stiff beyond measure."""

import numpy as np
import pytest
import sympy as sp
from core.helpers import near, same

import femkit as fk

E, A, I, L, P, a, b, d, g, k, m = fk.symbols("E A I L P a b d g k m")


def hung_bar(place=lambda along, up: (along, up)):
    points = {"O": (0, 0), "B": (a, 0), "C": (2 * a, 0), "D": (3 * a, 0), 1: (a, L), 2: (2 * a, L)}
    model = fk.Model({label: place(*point) for label, point in points.items()})
    rods = model.add(fk.Bar([("B", 1), ("C", 2)], E, A))
    model.rigid(["O", "B", "C", "D"])
    model.fix("O", "ux", "uy")
    model.fix([1, 2])
    model.load("D", Fy=-P)
    return model, rods


def on_springs(places):
    model = fk.Model(places)
    model.add([fk.Spring(node, k=k, dof="uy") for node in range(len(places))])
    model.rigid(range(len(places)))
    return model


def test_a_bar_hung_from_two_rods():
    model, rods = hung_bar()
    solution = model.solve()
    assert solution.displacement("D", "uy") == -9 * P * L / (5 * E * A)
    assert list(solution.force(rods, "N")) == [3 * P / 5, 6 * P / 5]
    assert solution.displacement("C", "rz") == -3 * P * L / (5 * E * A * a)
    assert [solution.reaction("O", name) for name in ("Fx", "Fy", "Mz")] == [0, -4 * P / 5, 0]
    assert solution.constraint_force("C", "Fy") == -6 * P / 5
    assert solution.reaction("C", "Fy") == 0
    assert model.assemble().reduced().dofs == [("O", "rz")]


@pytest.mark.parametrize(("length", "modulus"), [(1, 210e9), (1e3, 210e3), (1e-6, 1e11)])
def test_the_same_in_any_units(length, modulus):
    model, rods = hung_bar()
    values = {a: 0.7 * length, L: 1.3 * length, E: modulus, A: 1e-4 * length**2, P: 5}
    solution = model.subs(values).solve()
    tip = float((-9 * P * L / (5 * E * A)).subs(values))
    assert solution.displacement("D", "uy") == near(tip, abs=0)
    assert solution.force(rods, "N") == near([3, 6])
    assert solution.reaction("O", "Fy") == near(-4)


def test_the_same_in_space():
    model, rods = hung_bar(lambda along, up: (along, up, 0))
    assert list(model.solve().force(rods, "N")) == [3 * P / 5, 6 * P / 5]


def test_a_load_along_the_bar_goes_to_its_pin():
    model, _ = hung_bar()
    model.load("D", Fx=2 * P)
    assert model.solve().reaction("O", "Fx") == -2 * P


@pytest.mark.parametrize("places", [[0, L, 2 * L], [(0, 0), (L, 0), (2 * L, 0)]])
def test_a_beam_on_three_springs_needs_no_support_along_itself(places):
    model = on_springs(places)
    model.load(2, Fy=-P)
    assert list(model.solve().reaction([0, 1, 2], "Fy")) == [-P / 6, P / 3, 5 * P / 6]
    model.load(2, Fx=P)
    with pytest.raises(fk.MechanismError, match="carries a load Fx"):
        model.solve()


def test_a_table_on_four_legs(exact):
    corners = [(-2, 0, -1), (2, 0, -1), (2, 0, 1), (-2, 0, 1)]
    model = fk.Model([*corners, (1, 0, 0.5)])
    model.add([fk.Spring(node, k=7, dof="uy") for node in range(4)])
    model.rigid([0, 1, 2, 3, 4])
    model.load(4, Fy=-8)
    shares = [2 * (1 + x / 4 + z / 2) for x, _, z in corners]  # P/n + Mx/Σx² + Mz/Σz²
    assert model.solve(exact).reaction([0, 1, 2, 3], "Fy").astype(float) == near(shares)


def test_a_rigid_arm_on_a_cantilever_in_space():
    G, J = fk.symbols("G J")
    model = fk.Model({1: (0, 0, 0), 2: (L, 0, 0), 3: (L, 0, b)})
    shaft = model.add(fk.Frame((1, 2), E, A, G=G, Iy=I, Iz=I, J=J))
    model.rigid([2, 3])
    model.fix(1)
    model.load(3, Fy=-P)
    solution = model.solve()
    assert same(solution.displacement(3, "uy"), -P * L**3 / (3 * E * I) - P * b**2 * L / (G * J))
    assert solution.force(shaft, "Mx") == P * b


@pytest.mark.parametrize("seed", range(6))
def test_a_body_in_a_space_frame_is_the_limit_of_stiff_members(seed):
    random = np.random.default_rng(seed)
    points, loads = random.uniform(-1, 1, (7, 3)) * 1000, random.normal(size=(4, 6))

    def solved(rigid):
        model = fk.Model(points)
        section = {"A": 1e3, "Iy": 1e6, "Iz": 2e6, "J": 1e6}
        legs = model.add(fk.Frame([(0, 3), (1, 4), (2, 5)], E=2e5, G=8e4, **section))
        if rigid:
            model.rigid([6, 3, 5, 4])
        else:
            model.add(fk.Frame([(3, 4), (4, 5), (5, 6)], E=2e13, G=8e12, **section))
        model.fix([0, 1, 2])
        model.fix(4, ux=0.01)
        for node, row in enumerate(loads * [1e3, 1e3, 1e3, 1e6, 1e6, 1e6], 3):
            model.load(node, **dict(zip(["Fx", "Fy", "Fz", "Mx", "My", "Mz"], row, strict=True)))
        solution = model.solve()
        forces = [*solution.force(legs, "N"), solution.reaction(4, "Fx")]
        return [*solution.displacement([3, 5, 6], "uz"), *forces]

    assert solved(True) == near(solved(False), rel=1e-4)


def test_a_straight_body_between_ball_joints_does_not_spin_away(exact):
    """Its far end stands on three springs. It moves at right angles to itself."""
    model = fk.Model([(0, 0, 0), (1, 2, 2), (0.5, 1, 1)])
    model.add([fk.Spring(1, k=1, dof=name) for name in ("ux", "uy", "uz")])
    model.rigid([0, 1, 2])
    model.fix(0, "ux", "uy", "uz")
    model.load(2, Fx=18)
    solution = model.solve(exact)
    assert [float(solution.displacement(1, n)) for n in ("ux", "uy", "uz")] == near([8, -2, -2])
    model.load(2, Mx=1)
    with pytest.raises(fk.MechanismError):
        model.solve(exact)


def test_a_platen_on_a_plate():
    mesh = fk.mesh.rectangle(2, 1, 7, 3, "quad8")
    model = fk.Model(mesh.points)
    plate = model.add(fk.PlaneStress(mesh.cells, E=100, nu=0, t=0.5))
    model.rigid(mesh.nodes("right"))
    model.fix(mesh.nodes("left"))
    model.load(mesh.nearest((2, 0)), Fx=3)  # a tension, and a moment of 1.5
    solution = model.solve()
    assert solution.displacement(mesh.nearest((2, 1)), "rz") == near(1.5 * 2 / (100 * 0.5 / 12))
    assert solution.at((1.1, 0), "sxx") == near(3 / 0.5 + 1.5 / (0.5 / 6))
    assert abs(solution.stress(plate, "sxy")).max() < 1e-10


def test_a_rigid_disc_on_a_cylinder_only_slides_along_the_axis(exact):
    mesh = fk.mesh.rectangle(2, 3, 2, 1, "quad4")

    def pressed(nu):
        model = fk.Model(mesh.points)
        model.add(fk.Axisymmetric(mesh.cells, E=5, nu=nu))
        model.rigid(mesh.nodes("top"))
        model.fix(mesh.nodes("bottom"), "uy")
        model.fix(mesh.nodes("left"), "ux")
        model.load(mesh.nearest((2, 3)), Fy=-7)
        return model.solve(exact)

    sinks = pressed(0).displacement(mesh.nodes("top"), "uy")
    assert sinks.astype(float) == near([-7 * 3 / (5 * 4 * np.pi)] * 3)
    bulging, rim = pressed(0.25), mesh.nearest((2, 3))
    assert bulging.displacement(rim, "ux") == 0 == bulging.reaction(rim, "Fx")
    assert bulging.constraint_force(rim, "Fx") < 0


def test_a_body_that_is_given_again_or_in_parts_is_one(exact):
    model = on_springs([0, 1, 2, 3])
    model.rigid([3, 2, 1, 0, 0])
    model.constrain({(0, "uy"): 1, (1, "uy"): -2, (2, "uy"): 1})
    parts = fk.Model([0, 1, 2, 3])
    parts.add([fk.Spring(node, k=k, dof="uy") for node in range(4)])
    for nodes in ([0, 1], [2, 3], [1, 2]):
        parts.rigid(nodes)
    for each in (model, parts):
        each.load(3, Fy=-10)
        solution = each.subs({k: 3}).solve(exact)
        assert solution.reaction([0, 1, 2, 3], "Fy").astype(float) == near([-2, 1, 4, 7])
        assert solution.constraint_force([0, 1, 2, 3], "Fy").astype(float) == near([2, -1, -4, 3])


def test_two_bodies_that_constraints_hinge_together():
    model = fk.Model({1: 0, 2: L, 3: L, 4: 2 * L, 5: 3 * L})
    model.add(fk.Spring(2, k=k, dof="uy"))
    model.rigid([1, 2])
    model.rigid([3, 4, 5])
    model.constrain({(2, "uy"): 1, (3, "uy"): -1})
    model.fix([1, 5], "uy")
    model.load(4, Fy=-P)
    assert model.solve().displacement(4, "uy") == -P / (4 * k)


def test_more_supports_than_needed_leave_their_reactions_open(exact):
    model = fk.Model([(0, 0), (1, 0), (3, 0), (3, 2)])
    model.add(fk.Frame((2, 3), E=1, A=1, I=1))
    model.rigid([0, 1, 2])
    model.fix(0, "ux")
    model.fix([0, 1, 2], "uy")
    model.load(3, Fx=3)
    solution = model.solve(exact)
    assert solution.displacement(3, "ux") == near(8)
    assert solution.reaction(0, "Fx") == near(-3)
    with pytest.raises(fk.ModelError, match="reaction Fy at node 1 open.* nodes 0, 1 and 2.*fewer"):
        solution.reaction(1, "Fy")
    with pytest.raises(fk.ModelError, match="constraint force Fy at node 0 open"):
        solution.constraint_force([0, 1], "Fy")
    assert "reaction Fx" in str(solution) and "reaction Fy" not in str(solution)
    assert "leaves open" in str(solution) and "leaves open" in solution._repr_latex_()


def test_supports_that_move_it_rigidly_agree(exact):
    model = on_springs([0, 0.1, 0.3, 0.7]).subs({k: 1})
    model.fix([0, 1, 2], uy=0.3 + fk.X / 7)
    assert float(model.solve(exact).displacement(3, "uy")) == near(0.4)


def test_supports_that_would_bend_it_are_named(exact):
    model = on_springs([0, 1, 2, 3]).subs({k: 1})
    model.fix([0, 3], "uy")
    model.fix(2, uy=-1)
    words = (
        r"The rigid body of nodes 0, 1, 2 and 3 contradicts the supports, which hold "
        r"uy of node 0 = 0\S*, uy of node 2 = -1\S* and uy of node 3 = 0"
    )
    with pytest.raises(fk.ModelError, match=words):
        model.solve(exact)


def test_constraints_that_contradict_each_other_are_named_and_no_others(exact):
    model = fk.Model([0, 1, 2, 3, 4])
    model.add([fk.Spring(node, k=1) for node in range(5)])
    for first, second in [(0, 1), (3, 4), (1, 2)]:
        model.constrain({(first, "ux"): 1, (second, "ux"): -1})
    model.constrain({(0, "ux"): 1, (2, "ux"): -1}, value=1)
    with pytest.raises(fk.ModelError) as error:
        model.solve(exact)
    assert str(error.value).startswith(
        "The constraint on ux of node 0 and ux of node 2 contradicts the constraint on ux of "
        "node 0 and ux of node 1 and the constraint on ux of node 1 and ux of node 2."
    )


def test_a_body_that_can_turn_is_a_mechanism(exact):
    model = fk.Model([(0, 0), (3, 4), (6, 8)])
    model.add(fk.Bar((1, 2), E=1, A=1))
    model.rigid([0, 1])
    model.fix(0, "ux", "uy")
    with pytest.raises(fk.MechanismError, match="turn about Z at node 0"):
        model.solve(exact)


def test_a_beam_cannot_take_the_push_of_a_swinging_body():
    model = fk.Model([(0, 0), (2, 0), (3, -1)])
    model.add(fk.Beam((0, 1), E=1, I=1))
    model.rigid([1, 2])
    model.fix(0)
    model.fix(2, "ux", "uy")
    with pytest.raises(fk.ModelError, match="would have to carry an axial force.* fk.Frame"):
        model.solve()


def test_its_masses_swing_with_it_and_weigh_on_it():
    model = fk.Model([0, 1, 3])
    model.add([fk.Spring(1, k=50, dof="uy"), fk.PointMass(2, m=2), fk.PointMass(1, m=7)])
    model.rigid([0, 1, 2])
    model.fix(0, "uy")
    model.gravity(gy=-10)
    assert model.modes(1).omega == near([np.sqrt(50 / (2 * 9 + 7))])
    assert model.solve().reaction([0, 1], "Fy") == near([-40, 130])


def test_one_mass_on_a_body_gives_one_mode():
    model = fk.Model([0, 1, 2])
    model.add([*(fk.Spring(node, k=3, dof="uy") for node in (0, 2)), fk.PointMass(1, m=2)])
    model.rigid([0, 1, 2])
    assert model.modes(1).omega == near([np.sqrt(3)])
    with pytest.raises(fk.ModelError, match="only 1 modes"):
        model.modes(2)


@pytest.mark.parametrize("angle", [90, 30])
def test_a_rigid_column_buckles_against_its_spring(angle):
    c, s = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    model = fk.Model([(0, 0), (2 * c, 2 * s)])
    model.add(fk.Spring(0, k=7, dof="rz"))
    model.rigid([0, 1])
    model.fix(0, "ux", "uy")
    model.load(1, Fx=-c, Fy=-s)
    assert model.buckling(1).factors == near([7 / 2])


def test_a_rigid_column_in_space_buckles_in_each_direction():
    model = fk.Model([(0, 0, 0), (0, 2, 0)])
    model.add([fk.Spring(1, k=3, dof="ux"), fk.Spring(1, k=5, dof="uz")])
    model.rigid([0, 1])
    model.fix(0, "ux", "uy", "uz")
    model.load(1, Fy=-1)
    assert model.buckling(2).factors == near([6, 10])


def test_a_column_with_a_rigid_upper_half():
    """Its critical load has kL tan kL = 1, where k² = P/EI and L is the length that bends."""
    model = fk.Model([*((0, y) for y in np.linspace(0, 1, 9)), (0, 2)])
    model.add(fk.Frame(np.c_[:8, 1:9], E=1, A=sp.oo, I=1))
    model.rigid([8, 9])
    model.fix(0)
    model.load(9, Fy=-1)
    root = np.sqrt(model.buckling(1).factors[0])
    assert root * np.tan(root) == near(1, rel=1e-6)


def test_buckling_that_depends_on_an_open_force_is_refused():
    model = fk.Model([(0, 0), (0, 2)])
    model.add([fk.Spring(1, k=3, dof="ux"), fk.Spring(1, k=1, dof="uy")])
    model.rigid([0, 1])
    model.fix(0, "ux", "uy")
    model.fix(1, "uy")
    model.load(1, Fy=-1)
    with pytest.raises(fk.ModelError, match="forces in the rigid body .* open"):
        model.buckling(1)


@pytest.mark.parametrize(
    ("nodes", "words"),
    [
        (1, "two or more nodes, and has only node 1.* model.fix"),
        ([1], "two or more nodes"),
        ([1, 1], "two or more nodes"),
        ([], "list of nodes is empty"),
        ([1, 9], "no node 9"),
        (fk.Bar((0, 1), 1, 1), "takes nodes, not an element"),
    ],
)
def test_bad_nodes(nodes, words):
    with pytest.raises(fk.ModelError, match=words):
        fk.Model([0, 1, 2]).rigid(nodes)


def test_nodes_that_are_not_in_a_list():
    with pytest.raises(fk.ModelError, match=r"one list: model.rigid\(\[1, 2\]\)"):
        fk.Model([0, 1, 2]).rigid(1, 2)


def test_a_body_that_touches_nothing():
    model = fk.Model([0, 1, 2, 3])
    model.add(fk.Bar((0, 1), 1, 1))
    model.fix(0)
    model.rigid([2, 3])
    with pytest.raises(fk.ModelError, match="Nothing is joined to the rigid body of nodes 2 and 3"):
        model.solve()

"""In floats, a result is 0 where the exact one is 0, and nowhere else."""

import random
import warnings

import numpy as np
import pytest
from core.helpers import chain, near

import femkit as fk

# A metre, and the modulus, area and second moment of a steel section.
UNITS = {"N and mm": (1000, 210e3, 5380, 8.36e7), "N and m": (1, 210e9, 5.38e-3, 8.36e-5)}
SEEDS = range(8)
each_unit = pytest.mark.parametrize("units", UNITS.values(), ids=UNITS)


def decimal(value):
    """As it would be typed, so that the exact solve reads a short fraction."""
    return float(f"{value:.10g}")


def beam(draw, metre, E, A, I):
    """Mirrored spans, with equal or opposite loads, on various supports."""
    half = [draw.randint(5, 40) for _ in range(draw.randint(1, 3))]
    lengths = [decimal(each * metre / 10) for each in half + half[::-1]]
    model, last = fk.Model([decimal(X) for X in np.cumsum([0, *lengths])]), len(lengths)
    members, mirror = model.add(fk.Beam(chain(last), E, I)), draw.choice([1, 1, -1, 0])
    for e in range(len(half)):
        q, P = (draw.choice([0, 1]) * draw.randint(1, 199) * 100 for _ in range(2))
        for member, sign in ((members[e], 1), (members[last - 1 - e], mirror)):
            model.line_load(member, fy=decimal(sign * q / metre))
            model.point_load(member, at=lengths[e] / 2, Fy=sign * P)
    kind = draw.choice(["pinned", "clamped", "cantilever", "continuous", "settling"])
    if kind in ("clamped", "cantilever"):
        model.fix([0, last] if kind == "clamped" else 0)
    elif kind == "settling":
        model.fix([0, last], uy=[0, decimal(0.013 * metre)])
    else:
        model.fix(range(last + 1) if kind == "continuous" else [0, last], "uy")
    return model, list(zip(members, lengths, strict=True))


def truss(draw, metre, E, A, I):
    """A Pratt truss, level or sloping, that is loaded, warmed or moved by a support."""
    bays, size = draw.choice([2, 4]), draw.randint(3, 12) * metre / 10
    c, s = draw.choice([(1, 0), (0.8, 0.6), (0.96, -0.28)])
    grid = [(4 * size * i, 3 * size * j) for i in range(bays + 1) for j in (0, 1)]
    model = fk.Model([(decimal(c * X - s * Y), decimal(s * X + c * Y)) for X, Y in grid])
    pairs = [(n, n + 2, 4) for n in range(2 * bays)] + [
        (n, n + 1, 3) for n in range(0, 2 * bays + 1, 2)
    ]
    pairs += [(n + 1, n + 2, 5) if n < bays else (n, n + 3, 5) for n in range(0, 2 * bays, 2)]
    bars = model.add([fk.Bar((i, j), E, A, alpha=1.2e-5) for i, j, _ in pairs])
    cause = draw.choice(["load", "load", "heat", "settlement"])
    model.fix(0)
    model.fix(2 * bays, uy=decimal(0.007 * metre) * (cause == "settlement"))
    if cause == "load":
        model.load(draw.randrange(1, 2 * bays), Fy=-draw.randint(1, 999) * 13.7)
    if cause == "heat":
        model.temperature_change(draw.choice(bars), 35)
    return model, [(bar, decimal(n * size)) for bar, (_, _, n) in zip(bars, pairs, strict=True)]


def frame(draw, metre, E, A, I):
    """A gable frame, with an unloaded mast on its crown."""
    rise, height = (draw.randint(5, 15) * metre / 10 for _ in range(2))
    eaves, crown = 4 * height, 4 * height + 3 * rise
    points = [(0, 0), (0, eaves), (4 * rise, crown), (8 * rise, eaves), (8 * rise, 0)]
    model = fk.Model([tuple(map(decimal, each)) for each in [*points, (4 * rise, crown + metre)]])
    hinges = [[], draw.choice([[], ["end"]]), [], [], []]
    pairs = [(0, 1), (1, 2), (2, 3), (3, 4), (2, 5)]
    members = [
        model.add(fk.Frame(n, E, A, I, hinges=h)) for n, h in zip(pairs, hinges, strict=True)
    ]
    model.fix([0, 4], *draw.choice([("ux", "uy"), ("ux", "uy", "rz")]))
    cause, size = draw.choice(["snow", "wind", "knees"]), draw.randint(1, 199) * 100
    if cause == "snow":
        model.line_load(members[1:3], fy=decimal(-size / metre), projected=draw.random() < 0.5)
    else:
        model.load([1, 3], **{"Fx" if cause == "wind" else "Fy": -size})
    lengths = map(decimal, [eaves, 5 * rise, 5 * rise, eaves, metre])
    return model, list(zip(members, lengths, strict=True))


def results(solution, members, bends):
    nodes = sorted({node for node, _ in solution.dofs})
    found = {("u", i): value for i, value in enumerate(solution.u)}
    for name in ("Fx", "Fy", "Mz"):
        found |= {(name, n): R for n, R in zip(nodes, solution.reaction(nodes, name), strict=True)}
    for e, (member, length) in enumerate(members):
        readers = {"N": lambda m, at: solution.force(m, "N", at)}
        if bends:
            readers["V"] = lambda m, at: solution.force(m, "V", at)
            readers["M"] = lambda m, at: solution.force(m, "M", at)
            readers |= {"deflection": solution.deflection, "approximation": solution.approximation}
        else:
            readers["sxx"] = lambda m, at: solution.stress(m, "sxx", at)
        for name, read in readers.items():
            found |= {(name, e, i): v for i, v in enumerate(read(member, [0, length / 2, length]))}
    found["strain energy"] = solution.strain_energy
    return {name: float(value) for name, value in found.items()}


@each_unit
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("build", [beam, truss, frame])
def test_floats_have_the_zeros_of_the_exact_solve_and_no_others(build, seed, units):
    model, members = build(random.Random(seed), *units)
    exact, floats = (
        results(model.solve(exact=each), members, build is not truss) for each in (True, False)
    )
    assert 0 in exact.values()
    assert floats == near(exact, rel=1e-7, abs=0)


@pytest.mark.parametrize("n", [1, 2, 7, 100, 1001, 4000])
@pytest.mark.parametrize(("L", "q", "EI"), [(7300, 13.7, 1.7556e13), (7.3, 13.7e3, 1.7556e7)])
def test_a_simple_beam(n, L, q, EI):
    model = fk.Model(np.linspace(0, L, n + 1))
    beams = model.add(fk.Beam(chain(n), EI, 1))
    model.fix([0, n], "uy")
    model.line_load(beams, fy=-q)
    solution, first, last, middle = model.solve(), beams[0], beams[n - 1], L / n * (n % 2) / 2
    assert solution.force(first, "M", at=0) == solution.force(last, "M", at=L / n) == 0
    assert solution.minimum(last, "M").value == solution.maximum(last, "deflection").value == 0
    assert solution.force(beams[n // 2], "V", at=middle) == 0
    assert solution.force(beams[n // 2], "M", at=middle) == near(q * L**2 / 8, rel=1e-7)
    assert solution.force(first, "M", at=L * 1e-8) == near(q * L**2 / 2e8, rel=1e-3)
    assert n % 2 or solution.displacement(n // 2, "rz") == 0


@pytest.mark.parametrize("n", [4, 40, 400])
def test_the_point_of_contraflexure_of_a_propped_cantilever(n):
    model = fk.Model(np.linspace(0, 7300, n + 1))
    beams = model.add(fk.Beam(chain(n), 210e3, 8.36e7))
    model.fix(0)
    model.fix(n, "uy")
    model.line_load(beams, fy=-13.7)
    moments = model.solve().force(beams, "M", at=0)
    assert np.flatnonzero(moments == 0).tolist() == [n // 4]


def test_a_sloping_member_under_its_weight_has_no_horizontal_reaction():
    model = fk.Model([(0, 0), (3.7, 1.9)])
    model.line_load(model.add(fk.Frame((0, 1), 210e9, 5e-3, 8e-5)), fy=-13.7)
    model.fix([0, 1])
    assert model.solve().reaction([0, 1], "Fx").tolist() == [0, 0]


@pytest.mark.parametrize("n", [3, 30])
@pytest.mark.parametrize("cell", ["tri3", "quad4", "quad8"])
def test_a_plate_in_plain_tension(cell, n):
    mesh = fk.mesh.rectangle(730, 137, nx=2 * n, ny=2 * n, cell=cell)
    model = fk.Model(mesh.points)
    plate = model.add(fk.PlaneStress(mesh.cells, E=210e3, nu=0.3))
    model.fix(mesh.nodes("left"), "ux")
    model.fix(0, "uy")
    model.edge_load(mesh.edges("right"), tx=13.7)
    solution, nodes = model.solve(), range(len(mesh.points))
    assert solution.stress(plate, "sxx") == near(13.7)
    for name in ("syy", "sxy", "s2"):
        assert not solution.stress(plate, name).any()
        assert not solution.nodal_stress(nodes, name).any()
    assert not solution.displacement(mesh.nodes("bottom"), "uy").any()
    assert solution.at((100, 0), "uy") == solution.reaction(0, "Fy") == 0


def test_a_plate_that_is_free_to_expand_has_no_stress():
    mesh = fk.mesh.rectangle(0.73, 0.137, nx=5, ny=3, cell="quad4")
    model = fk.Model(mesh.points)
    plate = model.add(fk.PlaneStress(mesh.cells, E=210e9, nu=0.3, alpha=1.2e-5))
    model.fix(mesh.nodes("left"), "ux")
    model.fix(0, "uy")
    model.temperature_change(plate, 35)
    solution = model.solve()
    assert solution.at((0.73, 0.1), "ux") == near(1.2e-5 * 35 * 0.73)
    assert not solution.stress(plate, "mises").any()
    assert not solution.reaction(mesh.nodes("left"), "Fx").any()
    assert solution.strain_energy == 0


def test_no_heat_flows_through_a_rod_at_the_temperature_of_the_air():
    model = fk.Model([0, 0.13, 0.37, 0.73])
    rod = model.add(fk.Conduction(chain(3), k=47, A=0.3))
    model.fix(0, T=21.3)
    model.convection(3, h=13.7, ambient=21.3)
    solution = model.solve()
    assert [*solution.flux(rod, "qx"), solution.reaction(0, "Q")] == [0] * 4


def test_springs_and_links_that_carry_nothing():
    model = fk.Model([0, 1.3, 2.6, 1.3])
    beams = model.add(fk.Beam(chain(2), 210e9, 8e-5))
    springs = model.add(fk.Spring([(1,), (3,)], 7e5, "uy"))
    model.constrain({(1, "uy"): 1, (3, "uy"): -1})
    model.fix([0, 2], "uy")
    model.line_load(beams, fy=[137, -137])
    solution = model.solve()
    assert solution.reaction(0, "Fy") == near(-137 * 1.3 / 2)
    assert [*solution.force(springs, "N"), *solution.reaction([1, 3], "Fy")] == [0] * 4
    assert solution.constraint_force([1, 3], "Fy").tolist() == [0, 0]


def real(value):
    return near(value, rel=1e-3, abs=0)


@pytest.mark.parametrize("k", [1e8, 1e12, 1e14])
@pytest.mark.parametrize("moved", [False, True])
def test_very_stiff_springs_side_by_side_keep_their_forces(k, moved):
    model = fk.Model([0, 1, 2])
    springs = model.add([fk.Spring((0, 1), 1), fk.Spring((1, 2), k), fk.Spring((1, 2), 3 * k)])
    model.fix(0)
    model.fix(2, ux=1) if moved else model.load(2, Fx=1)
    with warnings.catch_warnings(action="ignore", category=fk.ModelWarning):
        solution = model.solve()
    assert solution.force(springs, "N") == real([1, 1 / 4, 3 / 4])


def test_a_very_soft_spring_beside_a_stiff_one_keeps_its_force():
    model = fk.Model([0, 1])
    _, soft = model.add([fk.Spring((0, 1), 1e10), fk.Spring((1,), 1e-10)])
    model.fix(0)
    model.load(1, Fx=1)
    solution = model.solve()
    assert [solution.force(soft, "N"), solution.reaction(1, "Fx")] == real([1e-20, -1e-20])


@pytest.mark.parametrize("metre", [1e-6, 1, 1e9])
def test_a_tiny_load_across_a_heavily_loaded_column(metre):
    L, EI, H = 4 * metre, 1.7e7 * metre**2, 1e-20
    model = fk.Model([(0, 0), (0, L / 2), (0, L)])
    column = model.add(fk.Frame(chain(2), 1, 1e9, EI))
    model.fix(0)
    model.load(2, Fx=H, Fy=-1e6)
    solution = model.solve()
    assert solution.displacement(2, "ux") == real(H * L**3 / (3 * EI))
    assert solution.displacement(2, "rz") == real(-H * L**2 / (2 * EI))
    assert solution.reaction(0, "Fx") == real(-H)
    assert solution.force(column[0], "M", at=0) == real(-H * L)


def test_a_slight_asymmetry_is_kept():
    L, P, extra = 7300, 2.0**17, 2.0**-17
    model = fk.Model(np.linspace(0, L, 5))
    beams = model.add(fk.Beam(chain(4), 210e3, 8.36e7))
    model.fix([0, 4], "uy")
    model.load([1, 3], Fy=[-P, -P - extra])
    assert model.solve().force(beams[1], "V") == real(extra / 4)


@pytest.mark.parametrize("n", [60, 4000])
def test_a_decaying_solution_is_kept_far_down(n):
    """Unit springs in a row and to the ground: each node moves (3 - √5)/2 of the one before."""
    model = fk.Model(np.arange(n + 1))
    row = model.add(fk.Spring(chain(n), 1))
    model.add(fk.Spring(np.arange(n + 1)[:, None], 1))
    model.fix(0, ux=1)
    solution, u = model.solve(), ((3 - 5**0.5) / 2) ** np.arange(51)
    assert u[-1] < 1e-20
    assert solution.u[:51] == real(u)
    assert solution.force(row, "N")[:50] == real(np.diff(u))
    assert solution.reaction(range(1, 51), "Fx") == real(-u[1:])

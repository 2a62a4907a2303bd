"""Heat and motion in time, against closed forms and published values."""

import numpy as np
import pytest
import sympy as sp
from scipy import linalg

import femkit as fk
from femkit import time as t

pytestmark = pytest.mark.filterwarnings("error")


def rod(n, length=1.0, cell="line2", **properties):
    mesh = fk.mesh.line(length, n, cell=cell)
    model = fk.Model(mesh.points)
    block = model.add((fk.Conduction if "k" in properties else fk.Bar)(mesh.cells, **properties))
    return model, block, mesh


def oscillator(k=4.0, m=1.0):
    model = fk.Model({1: 0})
    model.add([fk.Spring(1, k=k), fk.PointMass(1, m=m)])
    return model


def two_masses():
    """M = diag(2, 1), K = [[6, -2], [-2, 4]] and F = (0, 10)."""
    model = fk.Model({1: 0, 2: 1})
    model.add([fk.Spring(1, k=4), fk.Spring((1, 2), k=2), fk.Spring(2, k=2)])
    model.add([fk.PointMass(1, m=2), fk.PointMass(2, m=1)])
    model.load(2, Fx=10)
    return model


def orders(errors):
    return np.log2(np.divide(errors[:-1], errors[1:]))


# Heat


def test_a_flux_into_a_long_rod():
    model, _, mesh = rod(80, 8, "line3", k=1, rho=1, c=1)
    model.load(0, Q=1)
    history = model.transient(1, 0.002)
    assert history.temperature(0)[-1] == pytest.approx(2 / np.sqrt(np.pi), rel=1e-5)
    assert history.time[[0, -1]].tolist() == [0, 1]


@pytest.mark.parametrize("metre", [1, 1000])
def test_nafems_t3(metre):
    model, _, mesh = rod(40, 0.1 * metre, "line3", k=35 / metre, rho=7200 / metre**3, c=440.5)
    model.fix(mesh.nearest(0), T=0)
    model.fix(mesh.nearest(0.1 * metre), T=100 * sp.sin(sp.pi * t / 40))
    found = model.transient(32, 0.05).temperature(mesh.nearest(0.08 * metre))
    assert found[-1] == pytest.approx(36.603, abs=5e-4)


@pytest.mark.parametrize(("mass", "share"), [("lumped", 2), ("consistent", 6)])
@pytest.mark.parametrize("n", [20, 1000])
def test_the_stable_step_of_the_explicit_method(mass, share, n):
    model, _, _ = rod(n, 2, k=3, rho=5, c=7)
    stable = 5 * 7 * (2 / n) ** 2 / (share * 3)
    options = {"theta": 0, "mass": mass, "initial": {"T": (-1.0) ** np.arange(n + 1)}}
    below = model.transient(200 * stable, 0.99 * stable, **options)
    assert below.stable_step == pytest.approx(stable, rel=2e-5)
    assert abs(below.temperature(0)).max() <= 1
    with pytest.warns(fk.ModelWarning, match="above the stable step") as caught:
        above = model.transient(202 * stable, 1.01 * stable, **options)
    named = float(str(caught[0].message).split("stable step, ")[1].split(",")[0])
    assert 0.998 * stable < named <= stable * (1 + 1e-9)
    assert above.temperature(0)[-1] == pytest.approx(1.02**200)


@pytest.mark.parametrize(("theta", "order"), [(0, 1), (0.5, 2), (2 / 3, 1), (1, 1)])
def test_the_order_of_the_theta_method(theta, order):
    """A thin fin in air that warms up: T′ + T = sin t."""
    model, block, _ = rod(1, k=1e-9, A=2, rho=1, c=3)
    model.convection(block, h=1.5, ambient=sp.sin(t), perimeter=4)
    exact = (np.sin(1) - np.cos(1) + 3 * np.exp(-1)) / 2
    runs = [model.transient(1, 1 / n, theta=theta, initial={"T": 1}) for n in (40, 80, 160)]
    errors = [abs(each.temperature(1)[-1] - exact) for each in runs]
    assert orders(errors) == pytest.approx(order, abs=0.1)


@pytest.mark.parametrize("mass", ["consistent", "lumped"])
@pytest.mark.parametrize("cell", ["tri3", "tri6", "quad4", "quad8", "hex8", "tet4", "tet10"])
def test_a_field_that_the_cells_hold_is_exact(cell, mass):
    """T = X + 3t, with the source 3ρc."""
    solid = cell[:3] in ("hex", "tet")
    mesh = (
        fk.mesh.box(2, 1, 1, 2, 1, 1, cell) if solid else fk.mesh.rectangle(2, 1, 3, 2, cell=cell)
    )
    model = fk.Model(mesh.points)
    body = model.add(fk.Conduction(mesh.cells, k=5, rho=2, c=7))
    for side in ("left", "right"):
        model.fix(mesh.nodes(side), T=fk.X + 3 * t)
    if mass == "consistent":
        model.body_load(body, heat=42)
    else:
        shares = model.assemble(mass=mass).C.diagonal()
        model.load(mesh.nodes(), Q=3 * shares)
    history = model.transient(1, 0.25, initial={"T": fk.X}, mass=mass)
    exact = mesh.points[:, 0] + 3 * history.time[:, None]
    assert history.temperature(mesh.nodes()) == pytest.approx(exact)
    assert history.velocity(mesh.nodes(), "T") == pytest.approx(3 + 0 * exact)
    assert history.reaction(mesh.nodes("right"), "Q").sum(axis=1) == pytest.approx([5] * 5)
    assert history[2].reaction(mesh.nodes("left"), "Q").sum() == pytest.approx(-5)
    assert history[2].flux(body, "qx") == pytest.approx(-5)


@pytest.mark.parametrize("theta", [0, 0.5, 1])
def test_a_layer_without_capacity_is_a_resistance(theta):
    model = fk.Model([0, 1, 2])
    model.add([fk.Conduction((0, 1), k=2), fk.Conduction((1, 2), k=2)])
    model.add(Store(2, c=1))
    model.fix(0, T=1)
    history = model.transient(1, 1e-3, theta=theta)
    exact = 1 - np.exp(-history.time)
    assert history.temperature(2) == pytest.approx(exact, abs=2e-4)
    assert history.temperature(1) == pytest.approx((1 + history.temperature(2)) / 2, abs=1e-13)
    assert history.reaction(0, "Q") == pytest.approx(1 - exact, abs=2e-4)
    assert history.stable_step == pytest.approx(np.inf if theta else 2)


class Store(fk.Element):
    properties, shapes = ("c",), ("point1",)

    def fields(self, a):
        return {"T": a("T")[0]}

    def strains(self):
        return []

    def law(self):
        return []

    def capacity(self, c):
        return {"T": c}


class Stream(fk.Element):
    properties = ("k", "v")

    def fields(self, N, a):
        return {"T": N.dot(a("T"))}

    def virtual_work(self, T, k, v):
        return -fk.delta(T).diff(fk.x) * k * T.diff(fk.x) - fk.delta(T) * v * T.diff(fk.x)

    def capacity(self):
        return {"T": 1}


def test_a_stream_carries_its_heat_along():
    mesh = fk.mesh.line(4, 200)
    model = fk.Model(mesh.points)
    model.add(Stream(mesh.cells, k=0.01, v=2))
    model.fix(0, T=0)
    history = model.transient(1, 0.002, initial={"T": sp.exp(-((fk.X - 1) ** 2) / 0.04)})
    exact = np.exp(-((mesh.points - 3) ** 2) / 0.08) / np.sqrt(2)
    assert history[-1].temperature(mesh.nodes()) == pytest.approx(exact, abs=2e-3)
    with pytest.warns(fk.ModelWarning, match="stable step"):
        model.transient(1, 0.01, theta=0)


def test_the_heat_of_one_time_strains_a_structure():
    heat, block, mesh = rod(4, k=1, rho=2, c=3)
    heat.body_load(block, heat=12)
    model, bars, _ = rod(4, E=10, A=1, alpha=0.5)
    model.fix([0, 4])
    model.temperature_change(bars, heat.transient(3, 1)[-1])
    assert model.solve().stress(bars, "sxx") == pytest.approx(-10 * 0.5 * 6)


# Motion


@pytest.mark.parametrize(
    ("beta", "expected"), [(0.25, (1.39678, 2.31292)), (0, (1.02230, 2.60083))]
)
def test_two_masses_after_twelve_steps(beta, expected):
    history = two_masses().transient(12 * 0.28, 0.28, beta=beta)
    assert len(history) == 13
    assert history.displacement([1, 2], "ux")[-1] == pytest.approx(expected, abs=5e-6)
    assert history.acceleration([1, 2], "ux")[0] == pytest.approx([0, 10])


def test_a_load_applied_at_once_gives_twice_the_static_displacement():
    for load in (3, 3 * sp.Heaviside(t), sp.Piecewise((3, t > 0), (0, True))):
        model = oscillator()
        model.load(1, Fx=load)
        history = model.transient(2, 1e-3)
        assert history.displacement(1, "ux").max() == pytest.approx(2 * 3 / 4, rel=1e-6)
        assert history.acceleration(1, "ux")[0] == 3
        assert history.reaction(1, "Fx").min() == pytest.approx(-6, rel=1e-6)


def test_the_wave_in_a_lumped_bar_is_exact_at_the_nodes():
    model, _, mesh = rod(20, 2, E=200e9, A=1e-4, rho=8000)
    c, X = 5000, mesh.points
    model.fix([0, 20])
    pulse = sp.Max(0, 1 - abs(fk.X - 1) / 0.3)
    history = model.transient(1.2e-4, 0.1 / c, initial={"ux": pulse}, beta=0, mass="lumped")
    for now, found in zip(history.time, history.displacement(mesh.nodes(), "ux"), strict=True):
        halves = [np.maximum(0, 1 - abs(X + way * c * now - 1) / 0.3) for way in (1, -1)]
        assert found == pytest.approx(sum(halves) / 2, abs=1e-12)


@pytest.mark.parametrize(
    ("beta", "gamma", "order"), [(0.25, 0.5, 2), (0, 0.5, 2), (1 / 6, 0.5, 2), (0.49, 0.9, 1)]
)
@pytest.mark.parametrize("damping", [(0, 0), (0.4, 0), (0, 0.1)])
def test_the_order_of_newmarks_method(beta, gamma, order, damping):
    c, exact = damping[0] + 4 * damping[1], sp.exp(-t) + sp.sin(3 * t)
    model = oscillator()
    model.load(1, Fx=exact.diff(t, 2) + c * exact.diff(t) + 4 * exact)
    options = {"beta": beta, "gamma": gamma, "damping": damping}
    errors = []
    for n in (200, 400, 800):
        history = model.transient(2, 2 / n, initial={"ux": 1}, velocity={"ux": 2}, **options)
        errors.append(
            abs(history.displacement(1, "ux") - sp.lambdify(t, exact)(history.time)).max()
        )
    assert orders(errors) == pytest.approx(order, abs=0.1)


@pytest.mark.parametrize("mass", ["consistent", "lumped"])
@pytest.mark.parametrize("dt", [1e-4, 0.5])
def test_the_trapezoidal_rule_keeps_the_energy(mass, dt):
    model = fk.Model([(0, 0), (0, 3), (4, 4), (4, 0)])
    model.add(fk.Frame([(0, 1), (1, 2), (2, 3)], E=2e11, A=5e-3, I=4e-5, rho=7850))
    model.fix([0, 3])
    history = model.transient(200 * dt, dt, velocity={(1, "ux"): 2}, mass=mass)
    system = model.assemble(mass=mass)
    u, v = (
        np.column_stack([read(*each) for each in system.dofs])
        for read in (history.displacement, history.velocity)
    )
    strain, kinetic = (
        (each @ A * each).sum(axis=1) / 2 for each, A in ((u, system.K), (v, system.M))
    )
    assert strain + kinetic == pytest.approx(kinetic[0], rel=1e-9)
    assert history[7].strain_energy == pytest.approx(strain[7])


@pytest.mark.parametrize(("beta", "gamma", "b"), [(0, 0.5, 0), (1 / 6, 0.5, 0.2), (0.1, 0.7, 0.2)])
def test_newmarks_stable_step_parts_growth_from_none(beta, gamma, b):
    options = {"initial": {"ux": 1}, "beta": beta, "gamma": gamma, "damping": (0, b)}
    stable = oscillator().transient(1, 0.1, **options).stable_step
    if gamma == 0.5:
        assert stable == pytest.approx(1 / np.sqrt(1 - 4 * beta))
    below = oscillator().transient(2000 * stable, 0.99 * stable, **options)
    with pytest.warns(fk.ModelWarning, match="stable step"):
        above = oscillator().transient(2000 * stable, 1.01 * stable, **options)
    assert abs(below.displacement(1, "ux")).max() < 10
    assert abs(above.displacement(1, "ux")).max() > 1e6


def test_an_unstable_run_may_overflow():
    with pytest.warns(fk.ModelWarning, match="stable step"):
        history = two_masses().transient(1e4, 10, beta=0)
    assert not np.isfinite(history.displacement(1, "ux")[-1])
    assert not np.isfinite(history.reaction(1, "Fx")[-1])
    assert not np.isfinite(history[-1].displacement(1, "ux"))


def test_resonance_is_bounded_by_the_damping():
    model = oscillator()
    model.load(1, Fx=sp.sin(2 * t))
    found = model.transient(120, 0.01, damping=(2 * 0.05 * 2, 0)).displacement(1, "ux")
    assert found.max() == pytest.approx(1 / 4 / (2 * 0.05), rel=1e-4)


def test_the_last_step_is_shorter_where_dt_does_not_fit():
    model = fk.Model({1: (0, 0)})
    model.add(fk.PointMass(1, m=2))
    model.gravity(gy=-10)
    history = model.transient(1, 0.3, velocity={"ux": 3})
    assert history.time.tolist() == [0, 0.3, 0.6, 0.9, 1]
    assert history.displacement(1, "ux") == pytest.approx(3 * history.time)
    assert history.displacement(1, "uy") == pytest.approx(-5 * history.time**2)


def test_a_run_goes_on_from_one_of_its_times():
    whole = two_masses().transient(2, 0.1, damping=(0.1, 0.01))
    rest = two_masses().transient(1, 0.1, initial=whole[10], damping=(0.1, 0.01))
    assert rest.displacement(2, "ux") == pytest.approx(whole.displacement(2, "ux")[10:])


# Prescribed motion


@pytest.mark.parametrize("mass", ["consistent", "lumped"])
@pytest.mark.parametrize("b", [0, 0.05])
@pytest.mark.parametrize("by", ["fix", "constrain"])
def test_a_shaken_support_is_like_a_load_on_the_masses(mass, b, by):
    ground = 1 - sp.cos(3 * t)
    shaken, _, mesh = rod(3, E=4, A=1, rho=2)
    shaken.fix(0, ux=ground) if by == "fix" else shaken.constrain({(0, "ux"): 2}, 2 * ground)
    loaded, bars, _ = rod(3, E=4, A=1, rho=2)
    loaded.fix(0)
    loaded.gravity(gx=-ground.diff(t, 2))
    first, second = (m.transient(2, 1e-3, mass=mass, damping=(0, b)) for m in (shaken, loaded))
    relative = first.displacement(3, "ux") - first.displacement(0, "ux")
    assert relative == pytest.approx(second.displacement(3, "ux"), abs=1e-4)
    assert first.reaction(0, "Fx") == pytest.approx(second.reaction(0, "Fx"), abs=2e-3)
    assert first[700].reaction(0, "Fx") == pytest.approx(first.reaction(0, "Fx")[700])
    assert first.velocity(0, "ux") == pytest.approx(3 * np.sin(3 * first.time))


def test_a_support_that_stops_at_once_hands_on_its_momentum():
    """m₁₁ ü + k u = k g - m₁₀ g̈ with m₁₁ = 2, m₁₀ = 1, k = 2, and g̈ is two impulses."""
    model, _, _ = rod(1, E=2, A=1, rho=6)
    model.fix(0, ux=sp.Min(sp.Max(t - 1, 0), 1))
    history = model.transient(5, 1e-3)

    def ramp(s):
        return np.where(s > 0, s - 1.5 * np.sin(s), 0)

    exact = ramp(history.time - 1) - ramp(history.time - 2)
    assert history.displacement(1, "ux") == pytest.approx(exact, abs=1e-5)


# Unknowns without mass


def light_cantilever(n=4):
    mesh = fk.mesh.line(2, n)
    model = fk.Model(mesh.points)
    beams = model.add(fk.Beam(mesh.cells, E=8, I=3))
    model.add(fk.PointMass(n, m=1))
    model.fix(0)
    return model, beams


@pytest.mark.parametrize("beta", [0, 1 / 6, 0.25])
def test_a_mass_on_a_light_beam(beta):
    """k = 3EI/L³ = 9, so ω = 3."""
    model, beams = light_cantilever()
    history = model.transient(3, 1e-3, initial={(4, "uy"): 1}, beta=beta)
    tip = history.displacement(4, "uy")
    assert tip == pytest.approx(np.cos(3 * history.time), abs=1e-5)
    assert history.displacement(2, "uy") == pytest.approx(5 / 16 * tip)
    assert history.velocity(4, "rz") == pytest.approx(0.75 * history.velocity(4, "uy"))
    assert history.reaction(0, "Mz") == pytest.approx(-18 * tip)
    assert history[500].force(beams[0], "M", at=0) == pytest.approx(18 * tip[500])
    assert history.stable_step == pytest.approx({0: 2 / 3, 1 / 6: 12**0.5 / 3, 0.25: np.inf}[beta])


@pytest.mark.parametrize("b", [0, 0.3])
@pytest.mark.parametrize("beta", [0, 0.25])
def test_a_load_on_a_node_without_mass(b, beta):
    """The spring hands the whole load on to the mass. With damping it stretches with a lag."""
    model = fk.Model([0, 1])
    model.add([fk.PointMass(0, m=2), spring := fk.Spring((0, 1), k=5)])
    model.load(1, Fx=10 + 6 * t)
    history = model.transient(1, 1e-3, beta=beta, damping=(0, b))
    now = history.time
    lag = (10 - 6 * b) * np.exp(-now / b) + 6 * b if b else 0
    assert history.displacement(0, "ux") == pytest.approx(2.5 * now**2 + now**3 / 2, abs=1e-6)
    stretch = history.displacement(1, "ux") - history.displacement(0, "ux")
    assert stretch == pytest.approx((10 + 6 * now - lag) / 5, abs=1e-9)
    assert history[400].force(spring, "N") == pytest.approx(12.4)


@pytest.mark.parametrize("beta", [0, 0.25])
@pytest.mark.parametrize("order", [(1, 2, 3), (2, 1, 3), (3, 2, 1)])
def test_a_rigid_bar_that_can_turn_about_its_one_mass(beta, order):
    model = fk.Model({node: {1: 0, 2: 1, 3: 3}[node] for node in order})
    model.add([fk.Spring(1, k=4, dof="uy"), fk.Spring(3, k=1, dof="uy"), fk.PointMass(2, m=2)])
    model.rigid([1, 2, 3])
    history = model.transient(3, 1e-3, initial={(2, "uy"): 1}, beta=beta)
    k = 1 / ((2 / 3) ** 2 / 4 + (1 / 3) ** 2)
    exact = np.cos(np.sqrt(k / 2) * history.time)
    assert history.displacement(2, "uy") == pytest.approx(exact, abs=1e-5)
    assert history.reaction(3, "Fy") == pytest.approx(-k / 3 * exact, abs=1e-4)


def test_a_portal_with_members_that_keep_their_length():
    model = fk.Model([(0, 0), (0, 2), (3, 2), (3, 0)])
    columns = model.add(fk.Frame([(0, 1), (3, 2)], E=2, A=sp.oo, I=3))
    model.rigid([1, 2])
    model.add([fk.PointMass(1, m=0.5), fk.PointMass(2, m=1.5)])
    model.fix([0, 3])
    history = model.transient(2, 1e-3, velocity={"ux": 3}, beta=0)
    sway = np.sin(3 * history.time)  # k = 24EI/h³ = 18
    assert history.displacement(2, "ux") == pytest.approx(sway, abs=1e-5)
    assert history.reaction(0, "Fx") == pytest.approx(-9 * sway, abs=1e-4)
    assert history.reaction(3, "Fy") == pytest.approx(6 * sway, abs=1e-4)
    assert history[300].force(columns[1], "N", at=1) == pytest.approx(-6 * sway[300], abs=1e-4)


# Every element


def structures():
    solid = {"E": 100, "nu": 0.3, "rho": 2}
    member = {"E": 100, "A": 1, "rho": 2}
    flat = {c: fk.mesh.rectangle(2, 1, 2, 2, cell=c) for c in ("tri3", "quad4", "quad8")}
    for kind in (fk.PlaneStress, fk.PlaneStrain, fk.Axisymmetric):
        for cell, mesh in flat.items():
            yield (
                f"{kind.__name__} {cell}",
                mesh.points,
                kind(mesh.cells, **solid),
                mesh.nodes("left"),
            )
    for cell in ("tri3", "quad4"):
        mesh = flat[cell]
        yield f"Plate {cell}", mesh.points, fk.Plate(mesh.cells, t=0.1, **solid), mesh.nodes("left")
    for cell in ("hex8", "tet10"):
        mesh = fk.mesh.box(2, 1, 1, 2, 1, 1, cell)
        yield f"Solid {cell}", mesh.points, fk.Solid(mesh.cells, **solid), mesh.nodes("left")
    pairs, bent = [(0, 1), (1, 2)], [(0, 0), (1, 1), (3, 1)]
    yield "Bar", bent, fk.Bar(pairs, **member), [0, 2]
    yield "Bar line3", [0, 1, 2], fk.Bar((0, 1, 2), **member), [0]
    yield "Beam", [0, 1, 3], fk.Beam(pairs, I=0.1, **member), [0]
    yield "Timoshenko", [0, 1, 3], fk.Beam(pairs, I=0.1, G=40, As=0.5, **member), [0]
    yield "Shaft", [0, 1, 3], fk.Shaft(pairs, G=40, J=1, rho=2), [0]
    yield "Frame", bent, fk.Frame(pairs, I=0.1, hinges="end", **member), [0, 2]
    space = fk.Frame(pairs, Iy=0.1, Iz=0.2, G=40, J=0.1, **member)
    yield "Frame in space", [(0, 0, 0), (1, 1, 0), (3, 1, 1)], space, [0]


EVERY = {name: rest for name, *rest in structures()}


@pytest.mark.parametrize("mass", ["consistent", "lumped"])
@pytest.mark.parametrize("name", EVERY)
def test_a_mode_swings_at_its_own_frequency(name, mass):
    points, element, held = EVERY[name]
    model = fk.Model(points)
    model.add(element)
    model.fix(held)
    modes = model.modes(1, mass=mass)
    dt = 0.3 / modes.omega[0]
    history = model.transient(9 * dt, dt, initial=modes[0], mass=mass)
    turned = 9 * 2 * np.arctan(0.15)  # the trapezoidal rule lags by just so much
    assert history[-1].u == pytest.approx(np.cos(turned) * modes[0].u, abs=1e-9)
    reduced = model.assemble(mass=mass).reduced()
    inverses = linalg.eigvalsh(reduced.M.toarray(), reduced.K.toarray())
    highest = inverses[inverses > 1e-13 * inverses.max()].min() ** -0.5
    central = model.transient(1 / highest, 1 / highest, beta=0, mass=mass)
    assert central.stable_step == pytest.approx(2 / highest, rel=1e-6)


@pytest.mark.parametrize("mass", ["consistent", "lumped"])
@pytest.mark.parametrize("name", EVERY)
def test_the_reactions_of_one_time_are_those_along_the_history(name, mass):
    points, element, held = EVERY[name]
    model = fk.Model(points)
    model.add(element)
    model.fix(held)
    mode = model.modes(1, mass=mass)[0]
    history = model.transient(1, 0.2, velocity=mode, mass=mass, damping=(0.3, 0.02))
    for force in ("Fx", "Fy", "Fz", "Mx", "My", "Mz"):
        along = history.reaction(held, force)
        assert history[3].reaction(held, force) == pytest.approx(along[3], abs=1e-10)


# Between the nodes


def test_section_forces_hold_the_inertia():
    """A free bar that is pulled at one end, and has stopped ringing."""
    model, bars, _ = rod(2, 4, E=100, A=2, rho=3)
    model.load(2, Fx=8)
    moment = model.transient(40, 0.02, damping=(0, 0.2))[-1]
    assert moment.force(bars[1], "N", at=[0, 0.5, 2]) == pytest.approx([4, 5, 8])
    assert moment.force(bars[0], "N", at=0) == pytest.approx(0, abs=1e-7)


def creeping_beam(n, load=-384):
    """Clamped at both ends, so that its middle sags by 1 in the end. The spring keeps a mass."""
    mesh = fk.mesh.line(1, n)
    model = fk.Model(mesh.points)
    beams = model.add(fk.Beam(mesh.cells, E=1, I=1))
    model.add([fk.Spring(0, k=1, dof="ux"), fk.PointMass(0, m=1)])
    model.fix([0, n], "uy", "rz")
    model.line_load(beams, fy=load)
    return model, beams[n // 2]


@pytest.mark.parametrize("n", [1, 3])
def test_a_damped_member_creeps_between_its_nodes(n):
    """w + b ẇ is the static sag, so a sudden load gives 1 - exp(-t/b) and a ramp lags by b."""
    for load, sag in [(1, 1 - np.exp(-0.1)), (t, 0.2 - 2 * (1 - np.exp(-0.1)))]:
        model, middle = creeping_beam(n, -384 * load)
        history = model.transient(0.2, 0.01, damping=(0, 2))
        assert history[0].deflection(middle, at=0.5 / n) == pytest.approx(0, abs=1e-12)
        assert history[-1].deflection(middle, at=0.5 / n) == pytest.approx(-sag)


def test_a_damped_member_that_starts_from_its_static_shape_keeps_it():
    model, middle = creeping_beam(3)
    history = model.transient(0.2, 0.01, initial=model.solve(), damping=(0, 2))
    assert [history[i].deflection(middle, at=1 / 6) for i in (0, -1)] == pytest.approx([-1, -1])


def test_the_inertia_between_the_nodes_creeps_too():
    """The modes sin nx of a pinned beam are damped oscillators, each under its share of q."""
    mesh = fk.mesh.line(np.pi, 5)
    model = fk.Model(mesh.points)
    beams = model.add(fk.Beam(mesh.cells, E=1, I=1, A=1, rho=1))
    model.fix([0, 5], "uy")
    model.line_load(beams, fy=1)
    n, sag = np.arange(1, 40, 2), 0
    for k, share in zip(n**4.0, 4 / (np.pi * n) * (-1) ** (n // 2), strict=True):
        r, s = np.roots([1, 0.5 * k, k]).astype(complex)
        sag += share / k * (1 + (s * np.exp(r / 2) - r * np.exp(s / 2)) / (r - s)).real
    moment = model.transient(0.5, 0.002, damping=(0, 0.5))[-1]
    assert moment.deflection(beams[2], at=np.pi / 10) == pytest.approx(sag, rel=3e-4)


def test_the_creep_under_a_travelling_load_is_owned_up_to():
    model, middle = creeping_beam(3, -sp.sin(fk.X + t))
    with pytest.warns(fk.ModelWarning, match="leaves out that delay. Put a node"):
        model.transient(0.2, 0.02, damping=(0, 2))[-1].deflection(middle, at=0.1)
    model.transient(0.2, 0.02, damping=(0, 0.01))[-1].deflection(middle, at=0.1)


def test_the_moment_in_a_vibrating_beam():
    mesh = fk.mesh.line(np.pi, 6)
    model = fk.Model(mesh.points)
    beams = model.add(fk.Beam(mesh.cells, E=1, I=1, A=1, rho=1))
    model.fix([0, 6], "uy")
    history = model.transient(1, 1e-2, initial=model.modes(1)[0])
    at, exact = 0.2, np.cos(1) * np.sin(np.pi / 3 + 0.2)
    assert history[-1].force(beams[2], "M", at=at) == pytest.approx(-exact, rel=3e-4)
    assert history[-1].deflection(beams[2], at=at) == pytest.approx(exact, rel=1e-4)
    assert history.reaction(0, "Fy")[-1] == pytest.approx(-np.cos(1), rel=3e-4)


def test_rotations_follow_a_deflection_that_is_given_alone():
    model, _ = light_cantilever()
    model.add(fk.Beam(fk.mesh.line(2, 4).cells, E=1, I=1, A=1, rho=1))
    shape = fk.X**2 * (6 - fk.X)  # that of a load at the tip
    start = model.transient(1, 1, initial={"uy": shape})[0]
    assert start.displacement([2, 4], "rz") == pytest.approx([9, 12])


def test_the_pin_of_a_level_bar_feels_it_swing():
    model = fk.Model([(0, 0), (1, 0)])
    model.add([fk.Bar((0, 1), E=1, A=1, rho=3), fk.Spring(1, k=4, dof="uy")])
    model.fix(0)
    history = model.transient(1, 1e-3, initial={(1, "uy"): 1})
    exact = -4 * np.cos(2 * history.time) / 2  # m/6 times the acceleration
    assert history.reaction(0, "Fy") == pytest.approx(exact, abs=1e-5)


# Loads that travel


@pytest.mark.parametrize("steps", [4, 40])
def test_a_source_that_is_no_product_of_place_and_time(steps):
    model, block, mesh = rod(6, k=1, rho=1, c=1)
    twin, twin_block, _ = rod(6, k=1, rho=1, c=1)
    model.line_load(block, heat=1 + sp.sin(fk.X - t))
    model.fix(0, T=sp.exp(fk.X * t + t))
    twin.line_load(twin_block, heat=1 + sp.expand_trig(sp.sin(fk.X - t)))
    twin.fix(0, T=sp.exp(t))
    first, second = (each.transient(1, 1 / steps) for each in (model, twin))
    assert first.temperature(6) == pytest.approx(second.temperature(6))
    assert first[2].reaction(0, "Q") == pytest.approx(second[2].reaction(0, "Q"), rel=0.2 / steps)


def test_a_slow_point_load_that_travels_draws_the_influence_line():
    model = fk.Model([0, 2])
    beam = model.add(fk.Beam((0, 1), E=1e9, I=1, A=1, rho=1))
    model.fix([0, 1], "uy")
    model.point_load(beam, at=t, Fy=-1)
    history = model.transient(2, 0.25)
    assert history.reaction(1, "Fy") == pytest.approx(history.time / 2, abs=1e-4)
    with pytest.raises(fk.ModelError, match="At time 2.25: The position"):
        model.transient(3, 0.25)


def test_heating_in_time_shakes_a_bar():
    model, bars, _ = rod(1, E=1, A=1, rho=3, alpha=2)
    model.fix(0)
    model.temperature_change(bars, t)
    history = model.transient(2, 1e-3)
    exact = 2 * (history.time - np.sin(history.time))
    assert history.displacement(1, "ux") == pytest.approx(exact, abs=1e-5)
    assert history[-1].stress(bars[0], "sxx") == pytest.approx(-2 * np.sin(2), abs=1e-5)


# Masses that nothing holds


@pytest.mark.parametrize("along", [(1, 0), (0.6, 0.8)])
def test_a_bar_that_is_shaken_at_one_end_turns_about_its_centre_of_percussion(along):
    model = fk.Model([(0, 0), along])
    model.add(fk.Bar((0, 1), E=1, A=1, rho=6))
    model.fix(0, ux=-along[1] * t**2, uy=along[0] * t**2)
    history = model.transient(1, 0.5)
    assert history.displacement(1, "uy")[-1] == pytest.approx(-along[0] / 2)
    assert history.reaction(0, "Fy")[-1] == pytest.approx(along[0] * 6 / 4 * 2)


def test_the_middle_node_of_a_level_bar_swings_with_it():
    """Condensing it from the mass m/30 [[4, 2], [2, 16]] leaves m/8 at the end."""
    model = fk.Model([(0, 0), (1, 0), (2, 0)])
    model.add([fk.Bar((0, 1, 2), E=1, A=1, rho=4), fk.Spring(2, k=1, dof="uy")])
    model.fix(0)
    history = model.transient(1, 1e-3, initial={(2, "uy"): 1})
    assert history.displacement(2, "uy") == pytest.approx(np.cos(history.time), abs=1e-6)


@pytest.mark.parametrize("by", ["load", "support", "velocity"])
def test_a_rigid_body_on_upright_springs_slides_as_a_whole(by):
    model = fk.Model([(0, 0), (2, 0), (1, 0)])
    model.add([fk.Spring([(0,), (1,)], k=1, dof="uy"), fk.PointMass([(0,), (1,)], m=1)])
    model.rigid([0, 1, 2])
    if by == "load":
        model.load(2, Fx=4)
    if by == "support":
        model.fix(2, ux=t**2)
    history = model.transient(1, 0.5, velocity={"ux": 1} if by == "velocity" else None)
    assert history.displacement([0, 1, 2], "ux")[-1] == pytest.approx([1, 1, 1])
    force = 4 if by == "support" else 0
    assert history.reaction(2, "Fx") == pytest.approx([force] * 3)
    assert [each.reaction(2, "Fx") for each in history] == pytest.approx([force] * 3)


def test_a_late_pulse_hides_no_other_push():
    """sympy makes 5e21 exp(-100 t) of the pulse."""
    model = fk.Model([(0, 0)])
    model.add([fk.Spring(0, k=1, dof="ux"), fk.PointMass(0, m=1)])
    model.load(0, Fx=sp.exp(-(t - 0.5) / 0.01) * sp.Heaviside(t - 0.5), Fy=1)
    assert model.transient(1, 0.002).displacement(0, "uy")[-1] == pytest.approx(0.5)


# An element of the user's own


class Pile(fk.Element):
    properties = ("k", "q")

    def fields(self, N, a):
        return {"ux": N.dot(a("ux"))}

    def virtual_work(self, ux, k, q):
        return -fk.delta(ux.diff(fk.x)) * ux.diff(fk.x) + fk.delta(ux) * (q - k * ux)

    def inertia(self):
        return {"ux": 1}


@pytest.mark.parametrize("other", [sp.sin(t), sp.sin(t - 2 * sp.pi * fk.X)])
def test_the_load_in_a_density_counts_once(other):
    """The other load has no resultant, so the centre of mass falls freely."""
    model = fk.Model([0, 1])
    pile = model.add(Pile((0, 1), k=0, q=2))
    model.line_load(pile, fx=other if other.has(fk.X) else fk.linear(-other, other))
    assert model.transient(1, 0.25).displacement([0, 1], "ux")[-1].mean() == pytest.approx(1)
    if not other.has(fk.X):
        assert float(sum(model.assemble().F).subs(t, 1)) == pytest.approx(2)


def test_a_pile_that_sinks_evenly_has_no_axial_force_though_its_soil_damps():
    model = fk.Model([0, 1])
    pile = model.add(Pile((0, 1), k=3, q=2))
    moment = model.transient(1, 0.1, damping=(0.2, 0.3))[-1]
    assert moment.force(pile, "N", at=[0, 0.4, 1]) == pytest.approx([0, 0, 0], abs=1e-12)

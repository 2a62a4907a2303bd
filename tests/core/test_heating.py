"""A gradient of temperature through a member, and a heat solution as a load."""

import numpy as np
import pytest
import sympy as sp
from core.helpers import chain, near, same

import femkit as fk

E, A, I, G, J, L, As, alpha, g, k, T0, T1 = fk.symbols("E A I G J L As alpha g k T0 T1")
x, X = fk.x, fk.X


class ByLaw(fk.Element):
    properties = ("E", "I", "alpha")

    def fields(self, a, h):
        return {"uy": fk.hermite_functions(h).dot(a("uy", "rz"))}

    def strains(self, uy):
        return [-2 * uy.diff(x, 2)]

    def law(self, E, I):
        return [E * I / 4]

    def curling(self, alpha, gradient):
        return [2 * alpha * gradient]


class ByWork(ByLaw):
    def virtual_work(self, uy, E, I, alpha, gradient):
        return -fk.delta(uy).diff(x, 2) * E * I * (uy.diff(x, 2) + alpha * gradient)


MEMBERS = {
    "beam": lambda: fk.Beam((1, 2), E, I, alpha=alpha),
    "frame": lambda: fk.Frame((1, 2), E, A, I, alpha=alpha),
    "inextensible": lambda: fk.Frame((1, 2), E, sp.oo, I, alpha=alpha),
    "by law": lambda: ByLaw((1, 2), E, I, alpha),
    "by work": lambda: ByWork((1, 2), E, I, alpha),
}
SHEARING = {
    "shearing beam": lambda: fk.Beam((1, 2), E, I, G=G, As=As, alpha=alpha),
    "shearing frame": lambda: fk.Frame((1, 2), E, A, I, G=G, As=As, alpha=alpha),
}


def cantilever(member, gradient, end=(L, 0)):
    model = fk.Model({1: (0,) * len(end), 2: end})
    model.add(member)
    model.fix(1)
    model.temperature_change(member, 0, gradient=gradient)
    return model, member


@pytest.mark.parametrize("make", (MEMBERS | SHEARING).values(), ids=MEMBERS | SHEARING)
@pytest.mark.parametrize(
    ("gradient", "curve"),
    [
        (g, x**2 / 2),
        (fk.linear(0, g), x**3 / (6 * L)),
        (g * (X / L) ** 2, x**4 / (12 * L**2)),
        (g * sp.sin(sp.pi * X / L), L * x / sp.pi - L**2 * sp.sin(sp.pi * x / L) / sp.pi**2),
    ],
    ids=["even", "linear", "square", "sine"],
)
def test_a_cantilever_curls_away_from_its_warm_side(make, gradient, curve):
    model, member = cantilever(make(), gradient)
    solution = model.solve()
    assert same(solution.deflection(member), -alpha * g * curve)
    assert solution.force(member, "M") == 0 and solution.reaction(1, "Mz") == 0
    values = {E: 210e3, I: 8e7, A: 5e3, G: 8e4, As: 2e3, L: 4e3, alpha: 1.2e-5, g: 0.1}
    numbers = solution.subs(values)
    expected = float((-alpha * g * curve).subs(values).subs(x, 1300))
    assert numbers.deflection(member, at=1300) == near(expected)
    assert numbers.force(member, "M", at=1300) == near(0, abs=1e-5)


def test_a_gradient_over_half_a_member():
    model, member = cantilever(MEMBERS["beam"](), sp.Piecewise((g, X < L / 2), (0, True)))
    curve = model.solve().deflection(member)
    assert same(curve.subs(x, L / 4), -alpha * g * L**2 / 32)
    assert same(curve.subs(x, 3 * L / 4), -alpha * g * L**2 / 4)


@pytest.mark.parametrize("make", MEMBERS.values(), ids=MEMBERS)
def test_supports_that_stop_the_curl(make):
    model, member = cantilever(make(), g)
    model.fix(2, "uy")
    solution = model.solve()
    assert solution.reaction(2, "Fy") == 3 * E * I * alpha * g / (2 * L)
    assert solution.force(member, "M", at=0) == 3 * E * I * alpha * g / 2
    model.fix(2, "rz")
    solution = model.solve()
    assert (solution.force(member, "M"), solution.deflection(member)) == (E * I * alpha * g, 0)
    assert solution.strain_energy == E * I * (alpha * g) ** 2 * L / 2


def test_a_tapered_cantilever_curls_the_same():
    model, member = cantilever(fk.Beam((1, 2), E, fk.linear(2 * I, I), alpha=alpha), g)
    assert same(model.solve().deflection(member), -alpha * g * x**2 / 2)


def test_the_gradient_is_in_the_member_s_own_axes():
    model, member = cantilever(MEMBERS["frame"](), g, end=(-3 * L, 4 * L))
    model.temperature_change(member, T0)
    solution, along, across = model.solve(), 5 * alpha * T0 * L, -25 * alpha * g * L**2 / 2
    assert same(solution.displacement(2, "ux"), (-3 * along - 4 * across) / 5)
    assert same(solution.displacement(2, "uy"), (4 * along - 3 * across) / 5)
    assert solution.strain_energy == 0


@pytest.mark.parametrize("shear", [None, As])
def test_in_space_it_curls_in_both_planes(shear):
    member = fk.Frame((1, 2), E, A, G=G, Iy=I, Iz=2 * I, J=J, As=shear, alpha=alpha)
    model, _ = cantilever(member, g, end=(0, 0, L))  # its y is Y, and its z is -X
    model.temperature_change(member, gradient_z=k * fk.xi**2)
    solution = model.solve()
    assert solution.displacement(2, "uy") == -alpha * g * L**2 / 2
    assert solution.displacement(2, "ux") == alpha * k * L**2 / 12
    assert same(solution.deflection(member, field="uz"), -alpha * k * x**4 / (12 * L**2))


def test_a_beam_in_the_xz_plane():
    model = fk.Model({1: 0, 2: L})
    beam = model.add(fk.Beam((1, 2), E, I, plane="xz", alpha=alpha))
    model.fix(1)
    model.temperature_change(beam, gradient_z=g)
    assert model.solve().displacement(2, "uz") == -alpha * g * L**2 / 2


def test_a_gradient_for_each_member_and_none_at_all():
    for gradients, tip in [([1, 0, 2], -3.5), (0, 0)]:
        model = fk.Model([0, 1, 2, 3])
        model.fix(0)
        model.temperature_change(model.add(fk.Beam(chain(3), 5, 7, alpha=1)), 0, gradients)
        assert model.solve().displacement(3, "uy") == near(tip)


@pytest.mark.parametrize(
    ("element", "heating", "words"),
    [
        (fk.Bar((0, 1), 1, 1, alpha=1), {"gradient": 1}, "does not bend.* fk.Beam or fk.Frame"),
        (fk.PlaneStress((0, 1, 2), 1, 0, alpha=1), {"gradient": 1}, "no member.* formula in fk.X"),
        (fk.Beam((0, 1), 1, 1), {"gradient": 1}, "has no alpha"),
        (fk.Beam((0, 1), 1, 1), {"dT": 1}, "has no alpha"),
        (fk.Beam((0, 1), 1, 1, alpha=1), {"dT": 1}, "only bends.* gradient= alone.* fk.Frame"),
        (fk.Beam((0, 1), 1, 1, "xz", alpha=1), {"gradient": 1}, "Give gradient_z= instead"),
        (fk.Frame((0, 1), 1, 1, 1, alpha=1), {"gradient_z": 1}, "Give gradient= instead"),
        (fk.Frame((0, 1), 1, 1, 1, alpha=1), {"gradient": [1, 2]}, "gradient .* has 2 values"),
        (fk.Frame((0, 1), 1, 1, 1, alpha=1), {"gradient": "hot"}, "gradient of temperature_change"),
    ],
)
def test_heating_that_an_element_cannot_take(element, heating, words):
    model = fk.Model([(0, 0), (1, 0), (0, 1)][: len(element.nodes)])
    with pytest.raises(fk.ModelError, match=words):
        model.temperature_change(model.add(element), **heating)
        model.solve()


# A heat solution as the load


def warm_rod(nodes, elements, source=0):
    model = fk.Model(nodes)
    rod = model.add(fk.Conduction(elements, k=k, A=1))
    model.body_load(rod, heat=source)
    model.fix("a", T=T0)
    model.fix("c", T=T1)
    return model


def test_a_rod_between_walls():
    nodes, pairs = {"a": 0, "b": L / 3, "c": L}, [("a", "b"), ("b", "c")]
    model = fk.Model(dict(reversed(nodes.items())))
    rod = model.add(fk.Bar(pairs, E, A, alpha=alpha))
    model.fix(["a", "c"])
    model.temperature_change(rod, warm_rod(nodes, pairs).solve())
    solution = model.solve()
    assert all(same(N, -E * A * alpha * (T0 + T1) / 2) for N in solution.force(rod, "N"))
    assert same(solution.displacement("b", "ux"), alpha * L * (T0 - T1) / 9)
    numbers = model.subs({E: 2, A: 3, alpha: 0.1, L: 9, T0: 10, T1: 30}).solve()
    assert numbers.displacement("b", "ux") == near(-2)


def test_quadratic_elements_carry_a_parabola_over():
    nodes, triple = {"a": 0, "b": L / 4, "c": L}, ("a", "b", "c")
    model = fk.Model({label: (place, 0) for label, place in nodes.items()})
    rod = model.add(fk.Bar(triple, E, A, alpha=alpha))
    model.fix("a")
    model.temperature_change(rod, warm_rod(nodes, triple, source=g).solve())
    mean = (T0 + T1) / 2 + g * L**2 / (12 * k)
    assert same(model.solve().displacement("c", "ux"), alpha * mean * L)


def test_an_inextensible_member_grows_with_it_from_a_reference_temperature():
    nodes, pairs = {"a": (0, 0), "c": (3 * L, 4 * L)}, [("a", "c")]
    model = fk.Model(nodes)
    member = model.add(fk.Frame(pairs, E, sp.oo, I, alpha=alpha))
    model.fix("a")
    model.temperature_change(member, warm_rod(nodes, pairs).solve())
    model.temperature_change(member, -T0)
    assert same(model.solve().displacement("c", "uy"), 2 * alpha * L * (T1 - T0))


def heat_in(mesh, edge):
    model = fk.Model(mesh.points)
    model.add(fk.Conduction(mesh.cells, k=3, t=1))
    for side in ("left", "right", "top", "bottom"):
        model.fix(mesh.nodes(side), T=edge)
    return model.solve()


@pytest.mark.parametrize("cell", ["tri6", "quad8", "quad9"])
def test_a_free_plate_has_no_stress_in_a_linear_field(cell):
    mesh = fk.mesh.rectangle(3000, 1000, 3, 2, cell)
    model = fk.Model(mesh.points)
    plate = model.add(fk.PlaneStress(mesh.cells, E=210e3, nu=0.3, alpha=1e-5))
    model.fix(mesh.nearest((0, 0)))
    model.fix(mesh.nearest((0, 1000)), "ux")
    model.temperature_change(plate, heat_in(mesh, fk.Y / 10))
    solution = model.solve()
    assert solution.displacement(mesh.nearest((3000, 0)), "uy") == near(-1e-6 * 3000**2 / 2)
    assert solution.nodal_stress(range(len(mesh.points)), "mises").max() < 1e-8


@pytest.mark.parametrize("cell", ["tri3", "quad4"])
def test_a_plate_that_is_held_everywhere_has_the_stress_of_each_point(cell):
    mesh = fk.mesh.rectangle(3, 1, 3, 2, cell)
    model = fk.Model(mesh.points)
    plate = model.add(fk.PlaneStrain(mesh.cells, E=4, nu=0.25, alpha=0.5))
    model.fix(range(len(mesh.points)))
    model.temperature_change(plate, heat_in(mesh, 1 + fk.X + 2 * fk.Y))
    for name in ("sxx", "szz"):
        assert model.solve().at((1.2, 0.7), name) == near(-4 * 0.5 * 3.6 / (1 - 2 * 0.25))


def test_a_hot_pipe():
    """Timoshenko and Goodier's hoop stress at the bore of a long cylinder, hot inside."""

    class RingConduction(fk.Conduction):
        def law(self, k):
            return [k * X, k * X]

    mesh = fk.mesh.rectangle(1, 0.1, 24, 1, "quad8")
    points = mesh.points + (1, 0)
    heat = fk.Model(points)
    heat.add(RingConduction(mesh.cells, k=1, t=1))
    heat.fix(mesh.nodes("left"), T=100)
    heat.fix(mesh.nodes("right"), T=0)
    model = fk.Model(points)
    model.temperature_change(
        model.add(fk.Axisymmetric(mesh.cells, 2e5, 0.3, alpha=1e-5)), heat.solve()
    )
    model.fix(range(len(points)), "uy")
    hoop = 1e-5 * 2e5 * 100 / (2 * 0.7 * np.log(2)) * (1 - 8 / 3 * np.log(2))
    assert model.solve().nodal_stress(mesh.nearest((0, 0)), "szz") == near(hoop, rel=2e-3)


@pytest.mark.parametrize(
    ("nodes", "words"),
    [
        ({"a": 0, "c": L, "d": 2 * L}, "on other nodes. There is no node 'd'"),
        ({"a": 0, "c": L, "b": 2 * L}, "misses a heated node. Node 'b' has no T"),
        ({"a": 0, "c": 2 * L}, "Node 'c' is at another place.* same nodes"),
        ({"a": 0, "c": 2}, "Node 'c' is at another place"),
    ],
)
def test_a_solution_on_other_nodes(nodes, words):
    heat = warm_rod({"a": 0, "c": L, "b": 2 * L}, [("a", "c")])
    heat.add(fk.Spring("b", k=1, dof="ux"))
    model, labels = fk.Model(nodes), list(nodes)
    rod = model.add(fk.Bar(list(zip(labels, labels[1:], strict=False)), E, A, alpha=alpha))
    with pytest.raises(fk.ModelError, match=words):
        model.temperature_change(rod, heat.solve())


def test_a_solution_on_a_finer_mesh():
    mesh = fk.mesh.rectangle(3, 1, 3, 2, "tri3")
    model = fk.Model(mesh.points)
    plate = model.add(fk.PlaneStress(mesh.cells, 1, 0, alpha=1))
    with pytest.raises(fk.ModelError, match="at another place"):
        model.temperature_change(plate, heat_in(fk.mesh.rectangle(3, 1, 6, 4, "tri3"), X))


def test_what_is_no_heat_solution():
    model, member = cantilever(MEMBERS["frame"](), g)
    with pytest.raises(fk.ModelError, match="has no temperatures.* Conduction"):
        model.temperature_change(member, model.solve())
    with pytest.raises(fk.ModelError, match=r"dT is a model.* solve\(\)"):
        model.temperature_change(member, warm_rod({"a": 0, "c": L}, ("a", "c")))

"""Jumps, peaks and singular ends: inside members, in properties, and where they are refused."""

import math

import numpy as np
import pytest
import sympy as sp
from core.helpers import chain, near, same

import femkit as fk
from femkit import X, Y, Z, x, xi

q, L, a = fk.symbols("q L a")
RADIUS = sp.sqrt((X - 0.8) ** 2 + (Y - 0.45) ** 2)


def where(condition, value=1):
    return sp.Piecewise((value, condition), (0, True))


def bell(position, centre, width):
    return sp.exp(-((position - centre) ** 2) / (2 * width**2)) / (width * sp.sqrt(2 * sp.pi))


def simple_beam(load, span=10, **options):
    model = fk.Model({1: 0, 2: span})
    beam = model.add(fk.Beam((1, 2), E=1, I=1))
    model.fix([1, 2], "uy")
    model.line_load(beam, fy=-load, **options)
    return model, beam


def plate(cell="quad4", nx=2, ny=1, kind=fk.PlaneStress, **properties):
    mesh = fk.mesh.rectangle(2, 1, nx=nx, ny=ny, cell=cell)
    model = fk.Model(mesh.points)
    return mesh, model, model.add(kind(mesh.cells, **{"E": 1, "nu": 0} | properties))


def total(model, exact=None):
    return sum(model.assemble(exact).F)


@pytest.mark.parametrize("nx", [1, 2, 3])
def test_a_patch_on_an_edge_or_in_cells(nx, exact):
    mesh, model, cells = plate(nx=nx)
    model.edge_load(mesh.edges("top"), ty=where((X > 0.85) & (X < 1.15)))
    assert float(total(model, exact)) == near(0.3)
    model.body_load(cells, fx=where((X > 0.85) & (X < 1.15) & (Y < 0.1)))
    assert float(total(model, exact)) == near(0.33)


def test_a_patch_in_symbols_is_taken_to_end_inside_its_edge():
    model = fk.Model({1: (0, 0), 2: (L, 0), 3: (0, L)})
    model.add(fk.PlaneStress((1, 2, 3), E=1, nu=0))
    model.edge_load([(1, 2)], ty=where(X < a, q))
    F = model.assemble().F
    assert same(F[1] + F[3], q * a) and same(F[3] * L, q * a**2 / 2)


def test_a_step_in_xi_follows_the_edge_as_it_is_listed(exact):
    model = fk.Model({1: (0, 0), 2: (4, 0), 3: (0, 4)})
    model.add(fk.PlaneStress((1, 2, 3), E=1, nu=0))
    model.edge_load([(2, 1)], ty=where(xi < 0.25))
    F = model.assemble(exact).F
    assert [float(F[1]), float(F[3])] == near([1 / 8, 7 / 8])


@pytest.mark.parametrize("cell", ["tri3", "quad8"])
@pytest.mark.parametrize(
    "load, expected",
    [
        (where(RADIUS < 0.3), 0.09 * math.pi),
        (where(RADIUS**2 < 1e-10, 1e10), math.pi),
        (sp.Max(0, 1 - RADIUS / 0.3), 0.03 * math.pi),
        (bell(X, 0.8, 1e-5) * bell(Y, 0.3, 1e-5), 1),
        (abs(X - Y), 4 / 3),
    ],
)
def test_round_and_slanting_shapes_in_cells(cell, load, expected):
    _, model, cells = plate(cell, 3, 2)
    model.body_load(cells, fy=load)
    assert total(model) == near(expected)


def test_a_band_round_a_ring():
    _, model, cells = plate("tri3", kind=fk.Axisymmetric)
    model.body_load(cells, fy=where((X > 0.85) & (X < 1.15)))
    assert total(model) == near(math.pi * (1.15**2 - 0.85**2))


def test_a_corner_of_a_tetrahedron(exact):
    model = fk.Model([(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)])
    model.body_load(model.add(fk.Solid((0, 1, 2, 3), E=1, nu=0)), fz=where(X + Y + Z < 0.5))
    assert float(total(model, exact)) == near(1 / 48, rel=1e-8)


@pytest.mark.parametrize("cell", ["quad8", "tri6"])
def test_a_jump_along_a_level_edge_is_not_left_to_rounding(cell):
    mesh = fk.mesh.rectangle(2, 1, nx=7, ny=3, cell=cell)
    u, v = mesh.points.T
    model = fk.Model(np.c_[u + 0.2 * u * (2 - u) * (v - 0.3), v + 0.3 * v * (1 - v) * (u - 1)])
    model.add(fk.PlaneStress(mesh.cells, E=1, nu=0))
    model.edge_load(mesh.edges("top"), ty=where(Y >= 1))
    assert total(model) == near(2)


def test_a_traction_on_a_parabola_has_its_arc_length(exact):
    model = fk.Model([(0, 0), (2, 0), (2, 1), (0, 1), (1, 0), (2, 0.5), (1, 1.5), (0, 0.5)])
    model.add(fk.PlaneStress(tuple(range(8)), E=1, nu=0))
    model.edge_load([(2, 3, 6)], ty=1)
    assert float(total(model, exact)) == near(math.sqrt(2) + math.asinh(1))


@pytest.mark.parametrize("width", [0.03, 1e-6])
def test_a_narrow_peak_acts_like_a_point_load(width):
    model, beam = simple_beam(bell(X, 3.7, width))
    solution = model.solve()
    assert solution.reaction([1, 2], "Fy") == near([0.63, 0.37])
    assert solution.force(beam, "V", at=[3, 3.7, 5]) == near([0.63, 0.13, -0.37])
    assert solution.force(beam, "M", at=3.7) == near(2.331 - width / math.sqrt(2 * math.pi))
    assert float(solution.force(beam, "M").subs(x, 5)) == near(1.85)
    # Under a unit load at s < 5 the middle sinks by s (75 - s²)/12, and s has a variance.
    assert solution.deflection(beam, at=5) == near(-3.7 * (75 - 3.7**2 - 3 * width**2) / 12)


def test_the_diagram_of_a_peak_has_few_values_written_on_it():
    model, _ = simple_beam(bell(X, 3.7, 0.03))
    axes = fk.draw(model.solve(), "M")
    assert [text.get_text() for text in axes.texts] == ["2.32"]


def test_section_forces_under_a_singular_end():
    model, beam = simple_beam(1 / sp.sqrt(X), span=9)
    solution = model.solve()
    assert solution.force(beam, "V", at=[0, 1, 9]) == near([4, 2, -2], rel=1e-6)
    assert solution.maximum(beam, "M") == near((16 / 3, 4), rel=1e-6)


def test_section_forces_at_a_singular_point():
    model, beam = simple_beam(1 / sp.sqrt(abs(X - 4)), span=8)
    assert model.solve().force(beam, "M", at=4) == near(32 / 3, rel=1e-6)


def test_a_formula_need_only_exist_where_it_acts():
    model, beam = simple_beam(sp.sqrt(X - 6), over=(6, 10))
    assert model.solve().force(beam, "M", at=5) == near(5 * (16 / 3) * 1.6 / 10)


def test_a_peak_on_a_sloping_member_is_projected():
    model = fk.Model({1: (0, 0), 2: (3000, 4000)})
    member = model.add(fk.Frame((1, 2), E=210e3, A=5380, I=8.36e7))
    model.fix(1)
    model.line_load(member, fy=-bell(X, 1000, 0.5), projected=True)
    solution = model.solve()
    assert [solution.reaction(1, name) for name in ("Fx", "Fy", "Mz")] == near([0, 1, 1000])
    assert solution.force(member, "N", at=[100, 2000]) == near([-0.8, 0])


def test_stairs_are_cut_at_every_step(exact):
    model, beam = simple_beam(sp.floor(X / 4))
    shear = model.solve(exact).force(beam, "V")
    assert len(shear.args) == 3
    assert [float(shear.subs(x, at)) for at in (1, 5, 9)] == near([2, 1, -4])


def test_a_step_at_every_zero_of_a_sine_in_symbols():
    model, _ = simple_beam(q * sp.Heaviside(sp.sin(6 * sp.pi * X / L)), span=L)
    assert same(model.solve().reaction(2, "Fy"), 5 * q * L / 24)


@pytest.mark.parametrize(
    "load, expected",
    [
        (1 / (1 + sp.exp(-(X - 3.0) * 1e4)), 7),  # sympy makes this 1/(1 + 7e13028 exp(-10⁴ X))
        (sp.tanh((X - 3) * 10**5), 4),
        (sp.erf((X - 3) * 1000), 4),
        (sp.atan2(X - 5, -1) + 1, 10),
        (sp.sin(X) / X, float(sp.Si(10))),
        (sp.besselj(1, X), 1 - float(sp.besselj(0, 10))),
        (where(X**5 + X < 34), 2),
        (where(sp.exp(X) < 5), math.log(5)),
        (sp.Mod(X, 4), 18),
    ],
)
def test_other_functions(load, expected):
    assert sum(simple_beam(load)[0].solve().reaction([1, 2], "Fy")) == near(expected)


@pytest.mark.parametrize(
    "load, words",
    [
        (1 / X, "pole"),
        (1 + bell(X, 3.7, 1e-18), "too narrow"),
        (sp.sin(1e7 * X) ** 2, "smaller elements"),
        (sp.sqrt(X - 3), "not a finite, real number"),
        (sp.DiracDelta(X - 3), "point_load"),
        (sp.SingularityFunction(X, 3, -2), "point_load"),
    ],
)
def test_what_floats_refuse(load, words):
    with pytest.raises(fk.ModelError, match=words):
        simple_beam(load)[0].solve()


def test_a_strong_singularity_warns():
    with pytest.warns(fk.ModelWarning, match=r"Beam \(1, 2\).* about 0.02% of its total"):
        reactions = simple_beam(X**-0.75)[0].solve().reaction([1, 2], "Fy")
    assert sum(reactions) == near(4 * 10**0.25, rel=3e-4)


@pytest.mark.parametrize("condition", [X**5 + X < 34, sp.sin(X**2) > 0, sp.sin(X / L) > 0])
def test_exact_work_refuses_a_jump_that_it_cannot_place(condition):
    with pytest.raises(fk.ModelError, match="cannot find every such place.*in floats"):
        simple_beam(where(condition, q))[0].solve()


def test_exact_work_refuses_a_jump_only_if_it_is_inside_a_distorted_cell():
    model = fk.Model([(0, 0), (2, 0), (3, 2), (0, 1)])
    cell = model.add(fk.PlaneStress((0, 1, 2, 3), E=1, nu=0))
    model.body_load(cell, fx=where(X < 3, q))
    assert total(model) == 7 * q / 2
    model.body_load(cell, fy=where(X < 1, q))
    with pytest.raises(fk.ModelError, match="too distorted"):
        model.assemble()


@pytest.mark.parametrize(
    "E, mean",
    [(1 + sp.floor(X), 5.5), (2 + sp.sign(sp.sin(sp.pi * X)), 2), (1 + where(X > 3), 1.7)],
)
def test_a_stepped_modulus_in_a_bar(E, mean, exact):
    model = fk.Model([0, 10])
    model.add(fk.Bar((0, 1), E=E, A=10))
    assert float(model.assemble(exact).K[0, 0]) == near(mean)


def test_a_narrow_collar_on_one_of_several_bars():
    model = fk.Model([0, 2, 4, 6])
    model.add(fk.Bar(chain(3), E=4, A=1 + bell(X, 3.3, 1e-5), rho=1))
    assembled = model.assemble()
    assert assembled.K.diagonal() == near([2, 5, 5, 2])
    assert assembled.M.sum() == near(7)


def test_a_thickness_that_steps_inside_cells(exact):
    mesh, model, _ = plate(t=1 + where(X > 0.85))
    K = model.assemble(exact).K
    K = np.array(K, dtype=float) if exact else K.toarray()
    stretch = np.c_[mesh.points[:, 0], 0 * mesh.points[:, 0]].ravel()
    assert stretch @ K @ stretch == near(3.15)


def test_reduced_integration_warns_of_a_step_but_not_of_a_smooth_change():
    plate("quad8", t=1 + sp.sin(X), integration="reduced")[1].assemble()
    plate("quad8", t=1 + where(X > 1), integration="reduced")[1].assemble()
    with pytest.warns(fk.ModelWarning, match='property t jumps.*integration="full"'):
        plate("quad8", t=1 + where(X > 0.85), integration="reduced")[1].assemble()


def test_a_large_mesh_warns_of_an_inclusion_that_its_edges_do_not_follow():
    with pytest.warns(fk.ModelWarning, match="property E jumps.*edges along any jump"):
        plate(nx=100, ny=50, E=1 + where(RADIUS < 0.3, 10))[1].assemble()


def rod_with(load, values, places):
    class Loaded(fk.Element):
        properties = ("c",)

        def fields(self, N, a):
            return {"ux": N.dot(a("ux"))}

        def virtual_work(self, ux, c):
            return -fk.delta(ux).diff(x) * ux.diff(x) + fk.delta(ux) * load(c)

    model = fk.Model(places)
    model.fix(0)
    return model, model.add(Loaded(chain(len(places) - 1), c=values))


def test_a_step_in_an_elements_own_x(exact):
    model, rods = rod_with(lambda c: sp.Heaviside(x - c), 3.3, [0, 10])
    forces = model.solve(exact).force(rods[0], "N", at=[0, 4])
    assert forces.astype(float) == near([6.7, 6])


@pytest.mark.parametrize("values", [[1, 7], fk.linear(1, 7)])
def test_a_peak_that_a_property_places(values):
    linear = not isinstance(values, list)
    load = (lambda c: bell(c, 2, 1e-4) * 6 / 5) if linear else (lambda c: bell(X, c, 1e-4))
    model, rods = rod_with(load, values, [0, 5, 10])
    assert model.solve().force(rods[0], "N", at=[0, 4]) == near([2, 1])


def test_a_bell_in_exact_work():
    width = fk.symbols("w")
    solution = simple_beam(bell(X, L / 2, width), span=L)[0].solve()
    assert same(solution.reaction(1, "Fy"), sp.erf(L / (sp.sqrt(8) * width)) / 2)
    narrow = simple_beam(bell(X, 3.7, 0.03))[0].solve(exact=True)
    assert narrow.reaction([1, 2], "Fy").astype(float) == near([0.63, 0.37])


def test_an_exact_traction_on_an_edge_through_three_points_of_a_circle():
    c = L / sp.sqrt(2)
    model = fk.Model([(0, 0), (L, 0), (0, L), (L / 2, 0), (c, c), (0, L / 2)])
    model.add(fk.PlaneStress(tuple(range(6)), E=1, nu=0))
    model.edge_load([(1, 2, 4)], ty=q)
    slope = 2 * (math.sqrt(2) - 1)  # of the parabola at its ends, against its chord
    length = (math.hypot(1, slope) + math.asinh(slope) / slope) / math.sqrt(2)
    assert float(total(model).subs({L: 1, q: 1})) == near(length)


def test_a_wrong_integral_of_sympys_is_told():
    model = fk.Model([0, 10])
    model.line_load(model.add(fk.Bar((0, 1), E=1, A=1)), fx=q * sp.atan(sp.tan(X)))
    with pytest.warns(fk.ModelWarning, match="do not trust"):
        model.assemble()
    assert total(model.subs({q: 1})) == near((10 - 3 * math.pi) ** 2 / 2)


def test_a_load_that_is_not_real_is_refused(exact):
    model = fk.Model([0, 10])
    model.line_load(model.add(fk.Bar((0, 1), E=1, A=1)), fx=sp.sqrt(X - 3))
    with pytest.raises(fk.ModelError, match="not a finite, real number"):
        model.assemble(exact)


@pytest.mark.parametrize("m", [1, 1000])
@pytest.mark.parametrize(("relation", "share"), [(sp.Le, 1), (sp.Ge, 1), (sp.Lt, 0), (sp.Gt, 0)])
def test_a_jump_that_runs_along_a_sloping_loaded_edge(relation, share, m, exact):
    """The edge from (0, 0.1) to (0.4, 0.4) is 0.5 long, and lies on the line of the condition."""
    model = fk.Model([(0, 0.1 * m), (0.4 * m, 0.1 * m), (0.4 * m, 0.4 * m)])
    model.add(fk.PlaneStress((0, 1, 2), E=1, nu=0))
    model.edge_load([(0, 2)], tx=where(relation(Y, 0.1 * m + 0.75 * X)))
    assert float(sum(model.assemble(exact=exact).F)) == near(0.5 * m * share)

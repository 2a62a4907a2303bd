"""The ways that large meshes take give what the plain stiffness method gives.

The thresholds are lowered, so that small meshes take those ways too.
"""

import numpy as np
import pytest
import sympy
from scipy.sparse.linalg import spsolve

import femkit as fk
from femkit.analysis.numbers import structure_of
from femkit.arithmetic import arrays
from femkit.assembly import integration
from femkit.assembly.deferred import Deferred
from femkit.cells import mapping
from femkit.model.model import problem_of
from femkit.solvers import dissection, factors, products, substructures

CELLS = ["tet4", "tet10", "hex8", "hex20"]


@pytest.fixture
def as_large(monkeypatch):
    """Call it to lower the thresholds. It gives a list, which gets the parts of each solve."""
    made = []

    def condense(K, parts, shifts):
        made.append(parts)
        return substructures.condense(K, parts, shifts)

    def lower():
        monkeypatch.setattr(factors, "WIDEST_BAND", 0)
        monkeypatch.setattr(factors, "entries_needed", lambda parts: 0)
        monkeypatch.setattr(factors, "condense", condense)
        monkeypatch.setattr(dissection, "SMALLEST", 12)
        monkeypatch.setattr(dissection, "SHORTEST", 2)
        for module in (arrays, integration, mapping, products):
            monkeypatch.setattr(module, "CHUNK", 10_000)
        return made

    return lower


def block(cell, size=1, E=200.0, nu=0.3, shuffled=False):
    """A bent block of 3 × 1 × 1, and the nodes of its two ends."""
    n = 2 if cell in ("tet10", "hex20") else 3
    mesh, random = fk.mesh.box(3, 1, 1, 2 * n, n, n, cell), np.random.default_rng(0)
    points, rows = mesh.points + 0.03 * mesh.points[:, [1, 2, 0]] ** 2, mesh.cells[cell]
    E = np.where(mesh.points[rows, 0].mean(axis=1) < 1.5, *np.broadcast_to(E, 2))
    new, order = np.arange(len(points)), np.arange(len(rows))
    if shuffled:
        new, order = random.permutation(new), random.permutation(order)
    model = fk.Model(size * points[np.argsort(new)])
    solid = model.add(fk.Solid(new[rows[order]], E=E[order], nu=nu, rho=2, alpha=1e-3))
    return model, solid, new[mesh.nodes("left")], new[mesh.nodes("right")]


def assert_solves_plainly(model, within=1e-8):
    whole, solution = model.assemble(), model.solve()
    reduced, place = whole.reduced(), {dof: i for i, dof in enumerate(whole.dofs)}
    plain = spsolve(reduced.K.tocsc(), reduced.F)
    found = solution.u[[place[each] for each in reduced.dofs]]
    assert found == pytest.approx(plain, abs=within * abs(plain).max())


@pytest.mark.parametrize("cell", CELLS)
def test_substructures_and_chunks_change_no_result(cell, as_large):
    model, solid, left, right = block(cell, shuffled=True)
    model.fix(left)
    model.load(right, Fy=-1, Fz=0.3)
    model.gravity(gy=-1)
    model.temperature_change(solid, 10 * fk.Y)

    def results():
        solution, system, nodes = model.solve(), model.assemble(), np.arange(left.max())
        return [
            solution.u, solution.reaction(left, "Fy"), solution.nodal_stress(nodes, "mises"),
            solution.stress(solid, "sxz"), solution.strain_energy, model.modes(3).omega,
            solution.estimate(), system.K.toarray(), system.element(solid[3]).K.toarray(),
        ]  # fmt: skip

    plain, made = results(), as_large()
    assert isinstance(structure_of(problem_of(model)).stiffness_terms[0].B, Deferred)
    for found, expected in zip(results(), plain, strict=True):
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-9 * np.abs(expected).max())
    assert len(made[0]) > 15


@pytest.mark.parametrize(
    "kind",
    [{"nu": 0.49999}, {"E": (1, 1e6)}, {"E": (1e9, 1)}, {"size": 1e-3, "E": 2e11}, {"size": 1e3}],
    ids=str,
)
def test_hard_materials_and_any_units(kind, as_large):
    as_large()
    model, _, left, right = block("hex8", **kind)
    model.fix(left)
    model.load(right, Fy=-1)
    assert_solves_plainly(model, within=1e-5)  # the plain way loses that much


def test_rollers_constraints_rigid_bodies_and_members(as_large):
    made = as_large()
    model, _, left, right = block("tet10")
    model.fix(left[:9], ux=0.01, uy=0, uz=0)
    model.roller(left[-1], (1, 2, 3))
    model.constrain({(left[-2], "uy"): 1, (right[0] - 1, "ux"): -2}, 0.01)
    model.rigid(right)
    model.add([fk.Bar((left[0], right[-1]), E=50, A=1), fk.Spring(right[1], k=3, dof="uz")])
    model.load(right[0], Fy=-1, Mx=2)
    assert_solves_plainly(model)
    assert made


def test_heat_in_two_bodies_that_do_not_touch(as_large):
    made, mesh = as_large(), fk.mesh.box(1, 1, 1, 4, 4, 4, "hex8")
    count, rows = len(mesh.points), mesh.cells["hex8"]
    model = fk.Model(np.vstack([mesh.points, mesh.points + (2, 0, 0)]))
    model.add(fk.Conduction(np.vstack([rows, rows + count]), k=2))
    for first in (0, count):
        model.fix(mesh.nodes("left") + first, T=10)
        model.convection(mesh.faces("right") + first, h=6, ambient=2)
    expected = 10 - 6 * np.tile(mesh.points[:, 0], 2)
    assert model.solve().temperature(np.arange(2 * count)) == pytest.approx(expected)
    assert not made[0][-1].inner.size


def test_a_plate_by_substructures(as_large):
    made, mesh = as_large(), fk.mesh.rectangle(1, 1, 9, 9, cell="quad4")
    model = fk.Model(mesh.points)
    model.area_load(model.add(fk.Plate(mesh.cells, E=1e4, nu=0.3, t=0.01)), fz=-1)
    model.fix(mesh.nodes("left"))
    assert_solves_plainly(model)
    assert made


def sheet(kind, cell):
    """Points, cells and the nodes of one end, for a unit square that is bent or graded."""
    mesh = fk.mesh.rectangle(1, 1, 12, 7, cell=cell)
    X, Y = mesh.points.T
    points = {
        "in mm": (4000 * X, 20 * Y),
        "askew": (0.6 * X - 0.8 * Y, 0.8 * X + 0.6 * Y),
        "ring": ((2 - Y) * np.cos(5 * X), (2 - Y) * np.sin(5 * X)),
        "graded": (np.exp(4 * X), np.exp(3 * Y)),
    }[kind]
    return np.column_stack(points), mesh.cells, mesh.nodes("left")


@pytest.mark.parametrize("kind", ["in mm", "askew", "ring", "graded"])
@pytest.mark.parametrize("cell", ["tri3", "quad8"])
def test_a_panel_by_substructures(kind, cell, as_large, monkeypatch):
    made, (points, cells, held) = as_large(), sheet(kind, cell)
    monkeypatch.setattr(dissection, "SHORTEST", 12)
    model = fk.Model(points)
    model.add(fk.PlaneStress(cells, E=200, nu=0.3, rho=1))
    model.add([fk.Bar((1, len(points) - 1), E=9, A=1), fk.Spring(len(points) - 2, 3, "uy")])
    model.fix(held)
    model.load(len(points) - 1, Fy=-1)
    assert_solves_plainly(model, within=1e-6)
    assert len(made[0]) > 15 and max(part.below for part in made[0]) > 2


def test_a_fan_whose_cells_all_share_their_lowest_corner(as_large):
    made, angles = as_large(), np.linspace(0, np.pi / 2, 41)
    model = fk.Model(np.vstack([(0, 0), np.column_stack([np.cos(angles), np.sin(angles)])]))
    model.add(fk.Conduction([(0, i, i + 1) for i in range(1, 41)], k=1))
    model.fix(1, T=0)
    model.load(41, Q=1)
    assert_solves_plainly(model)
    assert len(made[0]) > 3


@pytest.mark.parametrize("height", [1, 100])
def test_a_sheet_is_cut_between_two_rows_of_cells_where_they_are_fewest(height, as_large):
    made, mesh = as_large(), fk.mesh.rectangle(1, height, 16, 6, cell="tri3")
    model = fk.Model(mesh.points)
    model.add(fk.Conduction(mesh.cells, k=1))
    model.fix(0, T=1)
    model.solve()
    assert len(made[0][-1].inner) == 6 + 1


def test_a_frame_too_wide_for_a_band_is_not_cut_by_planes(as_large):
    made, mesh = as_large(), fk.mesh.rectangle(4, 3, 4, 3, cell="quad4")
    model, sides = fk.Model(mesh.points), mesh.cells["quad4"]
    model.add(fk.Frame(np.vstack([sides[:, [2, 3]], sides[:, [1, 2]]]), E=9, A=2, I=1))
    model.fix(mesh.nodes("bottom")[1:])
    model.load(mesh.nodes("top"), Fx=1)
    model.add(fk.Frame((0, 1), E=9, A=2, I=1))
    assert_solves_plainly(model)
    assert not made


def test_a_strip_gets_the_band_of_its_short_side(monkeypatch):
    mesh, widths, banded = fk.mesh.rectangle(10, 1, 120, 12, cell="quad4"), [], factors._banded
    monkeypatch.setattr(factors, "_banded", lambda *args: widths.append(args[2]) or banded(*args))
    model = fk.Model(mesh.points)
    model.add(fk.PlaneStress(mesh.cells, E=1, nu=0.3))
    model.fix(mesh.nodes("left"))
    model.load(mesh.nodes("right"), Fy=1)
    assert_solves_plainly(model)
    assert widths == [2 * (13 + 1) + 1]  # to the next node of the next column, and its uy


def test_a_box_is_cut_along_planes_of_nodes(as_large):
    made, mesh = as_large(), fk.mesh.box(2, 1, 1, 8, 4, 4, "tet4")
    turn = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]
    for points in (mesh.points, mesh.points @ turn):
        model = fk.Model(points)
        model.add(fk.Conduction(mesh.cells, k=1))
        model.fix(0, T=1)
        model.solve()
        assert len(made[-1][-1].inner) == 5 * 5


def test_chunks_change_no_buckling_load_no_error_and_no_integral_of_a_formula(as_large):
    mesh = fk.mesh.box(4, 1, 0.5, 8, 2, 2, "hex8")
    model = fk.Model(mesh.points)
    solid = model.add(fk.Solid(mesh.cells, E=sympy.exp(fk.Y), nu=0.3))
    model.fix(mesh.nodes("left"))
    model.body_load(solid, fx=-sympy.cos(fk.X / 4))

    def results():
        solution, fields = model.solve(), {"ux": fk.X, "uy": 0, "uz": 0}
        return [*solution.u, *model.buckling(1).factors, solution.error(fields, "energy")]

    plain = results()
    as_large()
    assert results() == pytest.approx(plain, rel=1e-8, abs=1e-9)


def test_a_law_that_is_not_symmetric(as_large):
    class Drift(fk.Element):
        shapes = ("hex8",)

        def fields(self, N, a):
            return {"T": N.dot(a("T"))}

        def virtual_work(self, T):
            return -fk.delta(T) * 3 * T.diff(fk.y)

    as_large()
    mesh = fk.mesh.box(1, 1, 1, 7, 7, 7, "hex8")
    model = fk.Model(mesh.points)
    model.add([fk.Conduction(mesh.cells, k=1), Drift(mesh.cells)])
    model.fix(mesh.nodes("left"), T=fk.Y)
    assert_solves_plainly(model)


def test_a_solid_that_lacks_supports_is_told_so_before_it_is_factorised(as_large):
    made, mesh = as_large(), fk.mesh.box(2, 1, 1, 6, 3, 3, "hex8")
    model = fk.Model(mesh.points)
    model.add(fk.Solid(mesh.cells, E=2e11, nu=0.3))
    with pytest.raises(fk.MechanismError, match="move along X, .* and turn about Z"):
        model.solve()
    model.fix(np.intersect1d(mesh.nodes("left"), mesh.nodes("bottom")))
    with pytest.raises(fk.MechanismError, match=r"free to turn about Z\."):
        model.solve()
    assert not made
    model.add(fk.Spring(mesh.nodes("right")[0], k=1e6, dof="uy"))
    model.load(mesh.nodes("right")[0], Fy=3)
    assert model.solve().displacement(mesh.nodes("right")[0], "uy") == pytest.approx(3e-6)


@pytest.mark.parametrize("E", [1, 2e11])
def test_substructures_find_a_block_that_hangs_by_an_edge(E, as_large):
    made = as_large()
    mesh = fk.mesh.box(2, 2, 1, 6, 6, 3, "hex8").remove(lambda x, y, z: (x > 1) != (y > 1))
    model = fk.Model(mesh.points)
    model.add(fk.Solid(mesh.cells, E=E, nu=0.3))
    model.fix(mesh.nodes("left"))
    with pytest.raises(fk.MechanismError, match="without straining") as caught:
        model.solve()
    x, y, _ = mesh.points.T
    assert {node for node, _ in caught.value.free} == set(np.flatnonzero(x + y > 2.1))
    assert made


def test_a_solid_with_no_supports_has_six_rigid_modes(as_large):
    model, *_ = block("hex8")
    plain = model.modes(8).omega
    as_large()
    assert model.modes(8).omega == pytest.approx([0] * 6 + list(plain[6:]))

import math
import subprocess
import sys

import numpy as np
import pytest
import sympy
from mesh.measures import PLANE_CELLS, areas, shapes, swept
from numpy.testing import assert_allclose

import femkit as fk
from femkit.limits import limits

COOK = [(0, 0), (48, 44), (48, 60), (0, 44)]
LE1 = [(2, 0), (3.25, 0), (0, 2.75), (0, 1)]
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def ellipse(a, b):
    return lambda t: (a * np.cos(t * np.pi / 2), b * np.sin(t * np.pi / 2))


def le1(n, cell):
    curves = {"left": ellipse(2, 1), "right": ellipse(3.25, 2.75)}
    return fk.mesh.mapped(LE1, n, 2 * n, cell, curves=curves, grading=(3, 2))


REGIONS = {
    "rectangle": (lambda cell: fk.mesh.rectangle(3, 2, 4, 3, cell, origin=(-1, 5)), 6),
    "cook": (lambda cell: fk.mesh.mapped(COOK, 3, 4, cell, grading=(2, 0.5)), 1440),
    "le1": (lambda cell: le1(4, cell), math.pi / 4 * (3.25 * 2.75 - 2)),
    "hole": (lambda cell: fk.mesh.plate_with_hole(5, 4, 1, 3, cell), 20 - math.pi / 4),
    "wide": (lambda cell: fk.mesh.plate_with_hole(9, 2, 1, 3, cell), 18 - math.pi / 4),
    "tall": (lambda cell: fk.mesh.plate_with_hole(2, 9, 1, 3, cell), 18 - math.pi / 4),
}


@pytest.mark.parametrize("cell", PLANE_CELLS)
@pytest.mark.parametrize("region", REGIONS)
def test_cells_fill_the_region_and_the_groups_go_round_it(region, cell):
    make, area = REGIONS[region]
    for mesh in (make(cell), make(cell).refine()):
        assert areas(mesh).min() > 0
        assert areas(mesh).sum() == pytest.approx(area, rel=1e-2 if cell[-1] in "34" else 1e-5)
        assert np.array_equal(np.unique(mesh.cells[cell]), mesh.nodes())
        assert len(np.unique(mesh.points.round(9), axis=0)) == len(mesh.points)
        outline = np.vstack([mesh.edges(name) for name in mesh.groups])
        assert sorted(outline.tolist()) == sorted(mesh.edges().tolist())
        assert swept(mesh.points, outline).sum() == pytest.approx(areas(mesh).sum())


@pytest.mark.parametrize("cell", ["tri6", "quad8", "quad9"])
def test_straight_sided_cells_have_their_extra_nodes_in_the_middle(cell):
    mesh = fk.mesh.mapped(COOK, 3, 2, cell, grading=(5, 3))
    nodes = mesh.points[mesh.cells[cell]]
    n = 3 if cell == "tri6" else 4
    assert_allclose(nodes[:, n : 2 * n], (nodes[:, :n] + np.roll(nodes[:, :n], -1, axis=1)) / 2)
    if cell == "quad9":
        assert_allclose(nodes[:, 8], nodes[:, :4].mean(axis=1))


@pytest.mark.parametrize("n", [2, 2.0, np.int64(2), sympy.Integer(2)])
def test_a_count_may_be_any_whole_number(n):
    assert fk.mesh.line(2, n).points.tolist() == [0, 1, 2]


def test_a_graded_quadratic_line():
    mesh = fk.mesh.line(7, 3, "line3", origin=1, grading=4)
    assert_allclose(mesh.points, [1, 1.5, 2, 3, 4, 6, 8])
    assert mesh.cells["line3"].tolist() == [[0, 1, 2], [2, 3, 4], [4, 5, 6]]
    assert (mesh.nodes("left").tolist(), mesh.nodes("right").tolist()) == ([0], [6])


@pytest.mark.parametrize("cell", PLANE_CELLS)
@pytest.mark.parametrize("size", [(4, 4), (1.01, 1.4), (20, 1.5), (1000, 1000)])
def test_every_node_of_the_hole_is_on_the_circle(size, cell):
    coarse = fk.mesh.plate_with_hole(*size, radius=1, n=1, cell=cell)
    for mesh in (coarse, coarse.refine(2)):
        assert_allclose(np.hypot(*mesh.points[mesh.nodes("hole")].T), 1, rtol=1e-14)
        assert (mesh.points[mesh.nodes("left"), 0] == 0).all()
        assert (mesh.points[mesh.nodes("bottom"), 1] == 0).all()
        assert areas(mesh).min() > 0


def test_a_curve_may_run_either_way_and_take_one_number_at_a_time():
    def backwards(t):
        return 2 * math.sin(t * math.pi / 2), math.cos(t * math.pi / 2)

    first, second = (
        fk.mesh.mapped(LE1, 2, 4, "quad8", curves={"left": curve, "right": ellipse(3.25, 2.75)})
        for curve in (backwards, ellipse(2, 1))
    )
    assert_allclose(first.points, second.points, atol=1e-14)
    x, y = first.points[first.nodes("left")].T
    assert_allclose(x**2 / 4 + y**2, 1)


def test_arcs_may_pass_a_half_circle():
    corners = [(1, 0), (2, 0), (0, -2), (0, -1)]
    mesh = fk.mesh.mapped(corners, 2, 24, "quad9", curves={"left": (0, 1), "right": (-2, 0)})
    assert areas(mesh).sum() == pytest.approx(3 / 4 * math.pi * (4 - 1), rel=1e-5)


def test_corners_may_go_clockwise():
    mesh = fk.mesh.mapped(COOK[::-1], 2, 2, "quad4")
    same = fk.mesh.mapped(COOK, 2, 2, "quad4")
    assert shapes(mesh, mesh.cells["quad4"]) == shapes(same, same.cells["quad4"])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: fk.mesh.rectangle(0, 1), "width must be positive"),
        (lambda: fk.mesh.rectangle(1, math.nan), "height must be a number"),
        (lambda: fk.mesh.rectangle(fk.symbols("L"), 1), "holds no symbols"),
        (lambda: fk.mesh.rectangle(1, 1, nx=2.5), "nx must be a whole number"),
        (lambda: fk.mesh.rectangle(1, 1, np.array([2, 3])), "nx must be a whole number"),
        (lambda: fk.mesh.rectangle(1, 1, ny=0), "ny must be a whole number"),
        (lambda: fk.mesh.rectangle(1, 1, cell="Quad4"), "Did you mean 'quad4'"),
        (lambda: fk.mesh.rectangle(1, 1, grading=2), "one for each direction"),
        (lambda: fk.mesh.line(1, 3, grading=1e30), "too small"),
        (lambda: fk.mesh.line(1, 2, "tri3"), "line2, line3"),
        (lambda: fk.mesh.mapped(SQUARE[:3]), "four points"),
        (lambda: fk.mesh.mapped([(0, 0), (1, 0), (0, 1), (1, 1)]), "folds over"),
        (lambda: fk.mesh.mapped([(0, 0), (2, 0), (0.5, 0.5), (0, 2)], 4, 4), "folds over"),
        (lambda: fk.mesh.mapped(SQUARE, curves={"upper": (0.5, 2)}), "not a side"),
        (lambda: fk.mesh.mapped(SQUARE, curves={"top": (0.5, 1)}), "in line with"),
        (lambda: fk.mesh.mapped(SQUARE, curves={"top": lambda t: (t, 2)}), r"join \(0, 1\) and"),
        (lambda: fk.mesh.mapped(SQUARE, curves={"top": lambda t: "x"}), "a finite point"),
        (lambda: fk.mesh.plate_with_hole(4, 1, 1), "does not fit"),
        (lambda: fk.mesh.line(1, 10**12), "fk.limits.unknowns"),
        (lambda: fk.mesh.rectangle(1, 1, 10**6, 10**6), "fk.limits.unknowns"),
        (lambda: fk.mesh.plate_with_hole(4, 4, 1, 10**6), "fk.limits.unknowns"),
        (lambda: fk.mesh.rectangle(1, 1).refine(10**9), "fk.limits.unknowns"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(fk.ModelError, match=message):
        make()


def test_the_limit_counts_unknowns_and_can_be_changed(monkeypatch):
    monkeypatch.setattr(limits, "unknowns", 18)
    assert len(fk.mesh.rectangle(1, 1, 2, 2).points) == 9
    with pytest.raises(fk.ModelError, match="24 unknowns, and the limit is 18"):
        fk.mesh.rectangle(1, 1, 3, 2)


def test_meshes_do_not_wait_for_meshio():
    code = "import sys, femkit.mesh, femkit.mesh.vtu; sys.exit('meshio' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0

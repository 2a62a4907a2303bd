import numpy as np
import pytest
from mesh.measures import PLANE_CELLS, areas, places, shapes
from numpy.testing import assert_allclose

import femkit as fk

pytestmark = pytest.mark.filterwarnings("error")


def together(*parts, scale=1, shift=0):
    """One mesh in which each part keeps its own nodes."""
    cells, start = {}, 0
    for part in parts:
        for kind, rows in part.cells.items():
            cells.setdefault(kind, []).extend(rows + start)
        start += len(part.points)
    return fk.mesh.Mesh(np.concatenate([part.points for part in parts]) * scale + shift, cells)


def squares(cell, left=3, right=3, gap=0):
    return (
        fk.mesh.rectangle(1, 1, 2, left, cell),
        fk.mesh.rectangle(1, 1, 2, right, cell, origin=(1 + gap, 0)),
    )


def quarter_ring(inner, outer, n, cell):
    corners = [(inner, 0), (outer, 0), (0, outer), (0, inner)]
    curves = {"left": (0.6 * inner, 0.8 * inner), "right": (0.6 * outer, 0.8 * outer)}
    return fk.mesh.mapped(corners, 2, n, cell, curves=curves)


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-9, 0), (7300, 0), (0.1, 5e6)])
@pytest.mark.parametrize("cell", PLANE_CELLS)
def test_two_squares_become_the_rectangle_in_any_units(cell, scale, shift):
    merged = together(*squares(cell, gap=2e-7), scale=scale, shift=shift).merge()
    whole = fk.mesh.rectangle(2, 1, 4, 3, cell)
    assert len(merged.points) == len(whole.points)
    assert len(merged.edges()) == 2 * (4 + 3)


def test_a_merged_strip_stretches_as_one():
    mesh = together(*squares("tri6"), scale=500).merge()
    model = fk.Model(mesh.points)
    model.add(fk.PlaneStress(mesh.cells, E=210e3, nu=0.3))
    model.fix(mesh.nodes(lambda x, y: x == 0), "ux")
    model.fix(mesh.nearest((0, 0)), "uy")
    model.edge_load(mesh.edges(lambda x, y: x == 1000), tx=70)
    assert_allclose(model.solve().displacement(mesh.nearest((1000, 0)), "ux"), 70 * 1000 / 210e3)


def test_groups_carry_over_and_still_refine(tmp_path):
    (tmp_path / "two.inp").write_text(
        "*Node\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n5,1,0\n6,2,0\n7,2,1\n8,1,1\n"
        "*Element, type=CPS4, elset=steel\n1,1,2,3,4\n*Element, type=CPS3, elset=brass\n"
        "2,5,6,7\n3,5,7,8\n*Element, type=T2D2, elset=seam\n4,2,3\n5,8,5\n"
        "*Nset, nset=floor\n1,2,5,6\n*Surface, name=end\n2,S2\n"
    )
    mesh = fk.mesh.read(tmp_path / "two.inp").merge()
    assert mesh.points.tolist() == [[0, 0], [1, 0], [1, 1], [0, 1], [2, 0], [2, 1]]
    assert mesh.edges("seam").tolist() == [[1, 2]]
    for each in (mesh, mesh.refine()):
        assert np.array_equal(each.nodes("floor"), each.nodes(lambda x, y: y == 0))
        assert shapes(each, each.edges("end")) == shapes(each, each.edges(lambda x, y: x == 2))
        assert areas(each, each.region("steel")).sum() == 1
        assert list(each.region("brass")) == ["tri3"]


@pytest.mark.parametrize("cell", PLANE_CELLS)
def test_a_sound_mesh_is_left_as_it_is(cell):
    for mesh in (
        fk.mesh.plate_with_hole(300, 100, 0.5, 3, cell),
        fk.mesh.rectangle(1e4, 1, 3, 4, cell),
        fk.mesh.rectangle(1, 1, 30, 30, cell, grading=(1e6, 1e-6)),
        quarter_ring(10, 10.1, 1, cell),
        together(*squares(cell, right=4, gap=0.02)),
    ):
        merged = mesh.merge()
        assert np.array_equal(merged.cells[cell], mesh.cells[cell])
        assert np.array_equal(merged.refine().points, mesh.refine().points)


@pytest.mark.parametrize("scale", [1e-6, 1, 1e4])
@pytest.mark.parametrize("cell", PLANE_CELLS)
@pytest.mark.parametrize(("right", "gap"), [(4, 0), (6, 0), (1, 0), (3, 3e-4), (3, -3e-4)])
def test_sides_that_do_not_match_are_told(cell, scale, right, gap):
    with pytest.warns(fk.ModelWarning, match="still not joined.*BooleanFragments"):
        together(*squares(cell, 3, right, gap), scale=scale).merge()


def test_the_warning_names_the_node_without_a_partner():
    with pytest.warns(fk.ModelWarning, match=r"at node 8 at \(1, 0.5\)\."):
        mesh = together(*squares("quad4", 1, 2)).merge()
    assert mesh.points[8].tolist() == [1, 0.5]


@pytest.mark.parametrize("cell", PLANE_CELLS)
def test_a_curved_seam_is_joined_or_told(cell):
    inner = quarter_ring(1, 2, 3, cell)
    joined = together(inner, quarter_ring(2, 4, 3, cell)).merge()
    assert len(joined.edges()) == 2 * (4 + 3)
    for n in (2, 4, 7):
        with pytest.warns(fk.ModelWarning, match="still not joined"):
            together(inner, quarter_ring(2, 4, n, cell)).merge()


def test_a_part_that_is_there_twice_counts_once():
    part = fk.mesh.rectangle(2, 1, 2, 2)
    assert np.array_equal(together(part, part).merge().cells["tri3"], part.cells["tri3"])


def test_a_quadrilateral_with_two_corners_at_one_place_becomes_a_triangle():
    mesh = fk.mesh.Mesh([(0, 0), (2, 0), (0, 1), (0, 1)], {"quad4": [(0, 1, 2, 3)]}).merge()
    assert list(mesh.cells) == ["tri3"]
    assert areas(mesh).tolist() == [1]
    with pytest.raises(fk.ModelError, match=r"tri3 at \(0, 0\) has two nodes at one place"):
        fk.mesh.Mesh([(0, 0), (2, 0), (2, 0)], {"tri3": [(0, 1, 2)]}).merge()


@pytest.mark.parametrize("cell", ["line2", "line3"])
def test_lines_join_end_to_end(cell):
    mesh = together(fk.mesh.line(0.3, 3, cell), fk.mesh.line(0.1, 1, cell, origin=0.1 + 0.2))
    whole = fk.mesh.line(0.4, 4, cell)
    assert places(mesh.merge(), mesh.merge().nodes()) == places(whole, whole.nodes())

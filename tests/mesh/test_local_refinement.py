"""mesh.refine(where=...) and mesh.remove."""

from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from mesh.measures import areas, places, shapes, swept

import femkit as fk

DISC = Path(__file__).parent / "files" / "disc.inp"


def rows_of(mesh):
    return next(iter(mesh.cells.values()))


def count(mesh):
    return sum(map(len, mesh.cells.values()))


def least_angle(mesh):
    corners = (mesh.points @ (1, 1j))[rows_of(mesh)[:, :3]]
    ahead, behind = (np.roll(corners, n, axis=1) - corners for n in (-1, 1))
    return np.degrees(abs(np.angle(ahead / behind))).min()


def at_random(mesh, rounds, share=0.2, seed=0):
    random = np.random.default_rng(seed)
    for _ in range(rounds):
        mesh = mesh.refine(where=random.random(count(mesh)) < share)
    return mesh


def assert_conforming(mesh):
    """A hanging node would leave sides of one cell only, which no group of the outline has."""
    outline = np.vstack([mesh.edges(name) for name in mesh.groups])
    assert shapes(mesh, mesh.edges()) == shapes(mesh, outline)
    used = np.unique(np.concatenate([rows.ravel() for rows in mesh.cells.values()]))
    assert len(used) == len(mesh.points) == len(np.unique(mesh.points.round(12), axis=0))


@pytest.mark.parametrize("cell", ["tri3", "tri6"])
@pytest.mark.parametrize("size", [1e-6, 1, 4000])
def test_any_choice_leaves_a_conforming_mesh_of_the_same_region(cell, size):
    corners = size * np.array([(0, 0), (48, 44), (48, 60), (0, 44)])
    coarse = fk.mesh.mapped(corners, 3, 2, cell)
    mesh = at_random(coarse, 5)
    assert_conforming(mesh)
    assert areas(mesh).min() > 0
    assert areas(mesh).sum() == pytest.approx(1440 * size**2)
    assert (mesh.points[: len(coarse.points)] == coarse.points).all()
    assert swept(mesh.points, mesh.edges("right")).sum() == pytest.approx(24 * 16 * size**2)


def test_middle_nodes_stay_in_the_middle():
    mesh = at_random(fk.mesh.rectangle(3, 1, 2, 2, "tri6"), 4)
    nodes = mesh.points[rows_of(mesh)]
    assert nodes[:, 3:] == pytest.approx((nodes[:, :3] + nodes[:, [1, 2, 0]]) / 2)


@pytest.mark.parametrize(
    "mesh",
    [
        fk.mesh.line(2, 3, "line2"),
        fk.mesh.line(2, 3, "line3", grading=3),
        fk.mesh.plate_with_hole(4, 9, 1, 2, "tri3"),
        fk.mesh.plate_with_hole(4, 9, 1, 2, "tri6"),
        fk.mesh.read(DISC),
    ],
    ids=repr,
)
def test_choosing_every_cell_is_even_refinement(mesh):
    ours, even = mesh.refine(where=np.ones(count(mesh), dtype=bool)), mesh.refine()
    assert shapes(ours, rows_of(ours)) == shapes(even, rows_of(even))
    for name in mesh.groups:
        assert places(ours, ours.nodes(name)) == places(even, even.nodes(name))


def test_a_chosen_triangle_is_quartered_and_far_ones_stay():
    coarse = fk.mesh.rectangle(8, 8, 8, 8)
    mesh = coarse.refine(where=lambda x, y: (x > 4) & (x < 5) & (y > 4) & (y < x))
    # Its partner across the diagonal is halved. Each other neighbour and its partner make 3 + 2.
    assert Counter(areas(mesh).round(9)) == {0.5: 122, 0.25: 8, 0.125: 8}


@pytest.mark.parametrize("height", [1, 0.37, 0.05])
@pytest.mark.parametrize("seed", range(3))
def test_angles_keep_half_their_size(height, seed):
    random = np.random.default_rng(seed)
    grid = fk.mesh.rectangle(1, height, 3, 3)
    points = grid.points + random.uniform(-0.07, 0.07, grid.points.shape) * (1, height)
    mesh = coarse = fk.mesh.Mesh(points, grid.cells)
    for _ in range(25):
        centres = mesh.points[rows_of(mesh)].mean(axis=1)
        distances = np.hypot(*(centres - (0.41, 0.43 * height)).T)
        mesh = mesh.refine(where=distances == distances.min())
    assert areas(mesh).min() < 1e-12
    assert least_angle(at_random(mesh, 2, 0.1)) >= least_angle(coarse) / 2


@pytest.mark.parametrize("cell", ["tri3", "tri6"])
def test_new_nodes_lie_on_the_true_curve(cell):
    coarse = fk.mesh.plate_with_hole(10, 25, 2, n=1, cell=cell)
    mesh = coarse.refine(3, where="hole")
    assert len(mesh.edges("hole")) == 16
    assert np.hypot(*mesh.points[mesh.nodes("hole")].T) == pytest.approx(2)
    assert count(mesh) < count(coarse.refine(3)) / 2
    assert_conforming(mesh)


@pytest.mark.parametrize("seed", range(5))
def test_thin_cells_on_a_curve_do_not_turn_over(seed):
    arcs = {"left": (6, 8), "right": (6.3, 8.4)}
    ring = fk.mesh.mapped([(10, 0), (10.5, 0), (0, 10.5), (0, 10)], 2, 4, curves=arcs)
    mesh = at_random(ring, 4, 0.1, seed)
    assert areas(mesh).min() > 0
    assert_conforming(mesh)


def test_regions_and_node_sets_of_a_file_carry_over(tmp_path):
    deck = tmp_path / "two.inp"
    deck.write_text(
        "*Node\n1,0,0\n2,1,0\n3,2,0\n4,0,1\n5,1,1\n6,2,1\n"
        "*Element,type=CPS3,elset=soft\n1,1,2,5\n2,1,5,4\n"
        "*Element,type=CPS3,elset=hard\n3,2,3,6\n4,2,6,5\n*Nset,nset=foot\n1,2,3\n"
    )
    mesh = at_random(fk.mesh.read(deck).refine(where="soft"), 3)
    assert shapes(mesh, mesh.region("hard")["tri3"]) == shapes(
        mesh, mesh.region(lambda x, y: x > 1)["tri3"]
    )
    assert mesh.nodes("foot").tolist() == mesh.nodes(lambda x, y: y == 0).tolist()
    left = mesh.remove("hard")
    assert set(left.groups) == {"soft", "foot"}
    assert areas(left, left.region("soft")).sum() == pytest.approx(1)
    assert left.nodes("foot").tolist() == left.nodes(lambda x, y: y == 0).tolist()


@pytest.mark.parametrize(
    ("cell", "expected"),
    [("line2", [[0, 2], [2, 3], [3, 4]]), ("line3", [[0, 1, 2], [2, 2.5, 3], [3, 3.5, 4]])],
)
def test_lines_are_halved_in_place(cell, expected):
    mesh = fk.mesh.line(4, 2, cell).refine(where=lambda x: x > 2)
    assert mesh.points[rows_of(mesh)].tolist() == expected
    assert mesh.points[mesh.nodes("right")].tolist() == [4]


def test_lines_in_space():
    mesh = fk.mesh.Mesh([(0, 0, 0), (2, 4, 6), (2, 0, 0)], {"line2": [(0, 1), (1, 2)]})
    mesh = mesh.refine(where=[True, False])
    assert mesh.points[3].tolist() == [1, 2, 3]
    assert rows_of(mesh).tolist() == [[0, 3], [3, 1], [1, 2]]


@pytest.mark.parametrize("quad", [None, "quad8", "quad9"])
def test_triangles_beside_quadrilaterals_are_refined_unless_that_reaches_them(quad):
    grid = fk.mesh.rectangle(3, 1, 3, 1)
    mesh = fk.mesh.Mesh(grid.points, {"quad4": [(0, 1, 5, 4)], "tri3": rows_of(grid)[2:]})
    mesh = mesh.raise_order(quad) if quad else mesh
    finer = mesh.refine(where=[False, False, False, True, False])
    assert areas(finer) == pytest.approx([1, 0.5, 0.5, *[0.125] * 4, 0.25, 0.25])
    assert (rows_of(finer) == rows_of(mesh)).all()
    with pytest.raises(fk.ModelError, match="would split a quadrilateral"):
        mesh.refine(where=[False, False, True, False, False])


def test_a_mask_that_chooses_nothing_changes_nothing():
    mesh = fk.mesh.rectangle(1, 1)
    for same in (mesh.refine(where=[False, False]), mesh.remove([False, False])):
        assert (rows_of(same) == rows_of(mesh)).all()


@pytest.mark.parametrize("cell", ["tri3", "tri6", "quad4", "quad8", "quad9"])
def test_removing_a_quarter_leaves_an_l(cell):
    mesh = fk.mesh.rectangle(2, 2, 4, 4, cell).remove(lambda x, y: (x > 1) & (y > 1)).refine()
    assert areas(mesh).sum() == pytest.approx(3)
    assert len(np.unique(rows_of(mesh))) == len(mesh.points)
    assert len(mesh.edges()) == 32
    assert mesh.nodes("top").tolist() == mesh.nodes(lambda x, y: y == 2).tolist()


def test_an_edge_goes_with_its_cell_though_its_nodes_stay():
    mesh = fk.mesh.rectangle(3, 1, 3, 1, "quad4").remove([False, True, False])
    assert len(mesh.points) == 8
    assert shapes(mesh, mesh.edges("top")) == [[[0, 1], [1, 1]], [[2, 1], [3, 1]]]


def test_what_is_left_keeps_its_curves_and_loses_empty_groups():
    mesh = fk.mesh.plate_with_hole(4, 4, 1, 2).remove(lambda x, y: y > x).refine(2, where="hole")
    assert mesh.groups == ("hole", "bottom", "right")
    assert np.hypot(*mesh.points[mesh.nodes("hole")].T) == pytest.approx([1] * 9)


def test_removing_lines():
    mesh = fk.mesh.line(3, 3, "line3").remove(lambda x: x < 1)
    assert mesh.points.tolist() == [1, 1.5, 2, 2.5, 3]
    assert mesh.groups == ("right",)


SQUARE = fk.mesh.rectangle(1, 1, 2, 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: SQUARE.refine(where=np.ones(9, dtype=bool)), "9 entries, but the mesh has 8"),
        (lambda: SQUARE.remove([True]), "1 entries, but the mesh has 8"),
        (lambda: SQUARE.refine(where=np.ones(8)), "errors > errors.max"),
        (lambda: SQUARE.refine(where=[0, 3]), "numbers of cells"),
        (lambda: SQUARE.refine(where=SQUARE.cells), "group's name"),
        (lambda: SQUARE.refine(where=True), "group's name"),
        (lambda: SQUARE.refine(np.ones(8, dtype=bool)), r"refine\(where="),
        (lambda: SQUARE.refine(lambda x, y: x > 0), r"refine\(where="),
        (lambda: SQUARE.refine(2, where=[True] * 8), "refines once"),
        (lambda: SQUARE.refine(where=lambda x, y: x > 5), "No cell has its centre"),
        (lambda: SQUARE.refine(where="lft"), "Did you mean 'left'"),
        (lambda: fk.mesh.rectangle(1, 1, cell="quad4").refine(where=[True]), "mesh of triangles"),
        (lambda: fk.mesh.line(1).refine(60, where="right"), "too small to halve"),
        (lambda: SQUARE.remove(lambda x, y: x > 0), "every cell"),
        (lambda: SQUARE.remove("left"), "has no cells"),
        (lambda: SQUARE.region([False] * 8), "chooses none"),
    ],
)
def test_bad_choices_are_told(call, message):
    with pytest.raises(fk.ModelError, match=message):
        call()


def test_the_limit_on_unknowns_holds(monkeypatch):
    monkeypatch.setattr(fk.limits, "unknowns", 100)
    with pytest.raises(fk.ModelError, match="raise fk.limits.unknowns"):
        SQUARE.refine(9, where="left")

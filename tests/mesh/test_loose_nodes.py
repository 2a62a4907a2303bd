"""A node that no cell uses, such as the centre of a disc from Gmsh, is never chosen in silence."""

from pathlib import Path

import numpy as np
import pytest

import femkit as fk

pytestmark = pytest.mark.filterwarnings("error")
DISC = (Path(__file__).parent / "files" / "disc.inp").read_text()
SETS = "*Nset, nset=centre\n1\n*Nset, nset=axis\n1, 2, 4\n"


@pytest.fixture(params=["as read", "refined", "raised", "merged"])
def disc(request, tmp_path):
    (tmp_path / "disc.inp").write_text(DISC + SETS)
    mesh = fk.mesh.read(tmp_path / "disc.inp")
    change = {"refined": mesh.refine, "raised": mesh.raise_order, "merged": mesh.merge}
    return change.get(request.param, lambda: mesh)()


def test_the_nearest_node_is_the_nearest_that_a_cell_uses(disc):
    used = np.unique(*disc.cells.values())
    assert 0 not in used
    distances = np.linalg.norm(disc.points[used], axis=1)
    assert disc.nearest((0, 0)) == used[distances.argmin()]


def test_groups_and_conditions_pass_over_it(disc):
    assert disc.nodes("axis").tolist() == [1, 3]
    assert np.array_equal(disc.nodes(lambda x, y: x > -2), np.unique(*disc.cells.values()))
    assert len(disc.nodes()) == len(disc.points)


@pytest.mark.parametrize("where", ["centre", lambda x, y: (x == 0) & (y == 0)])
def test_a_choice_of_loose_nodes_alone_is_told(disc, where):
    with pytest.warns(fk.ModelWarning, match="No cell uses node 0"):
        assert disc.nodes(where).tolist() == [0]


def test_the_far_end_of_a_tie_is_not_loose(tmp_path):
    (tmp_path / "tied.inp").write_text(
        "*Node\n1,0,0\n2,1,0\n3,0,1\n4,0,5\n*Element, type=CPS3\n1,1,2,3\n"
        "*Element, type=T2D2, elset=tie\n2,3,4\n"
    )
    mesh = fk.mesh.read(tmp_path / "tied.inp")
    assert mesh.nodes("tie").tolist() == [2, 3]
    assert mesh.nearest((0, 5)) == 3

import io

import numpy as np
import pytest
from display.drawn import drawn, ink, lines, texts
from display.paper import distance
from display.solids import SOLIDS, bar, colours, legend, paper, solid, words

import femkit as fk
from femkit.display.draw.depth import nearest, painting_order


def reaches(ax, gids, point, within=0.02):
    return any(distance(point, line) < within for gid in gids for line in lines(ax, gid))


def arrows(ax):
    """The tails of the arrows on faces, and their shafts."""
    shafts = np.array(lines(ax, "distributed load"))
    return shafts[:, 0], shafts[:, 1] - shafts[:, 0]


def test_the_nearer_triangle_wins_where_two_cut_through_each_other():
    flat, rising = (
        [(-9, -9, z), (30, -9, z + 39 * s), (-9, 30, z)] for z, s in ((4.5, 0), (-9, 1))
    )
    assert (nearest(np.array([flat, rising], float), 10, 3) == [0] * 5 + [1] * 5).all()


@pytest.mark.parametrize("cell", SOLIDS)
@pytest.mark.parametrize("size", [1e-6, 1, 1e5])
def test_a_box_shows_nine_of_its_twelve_edges(cell, size):
    ax = drawn(fk.mesh.box(size, size, size, 2, 2, 2, cell), labels=False)
    middles = np.array([p for p in np.ndindex(3, 3, 3) if p.count(1) == 1]) / 2
    seen = [reaches(ax, ["outline"], paper(p * size), 0.005 * size) for p in middles]
    assert seen == [max(p) == 1 for p in middles]  # those on the right, top or front face
    top, front, right = colours(
        ax, paper(size * np.array([(0.4, 1, 0.3), (0.4, 0.3, 1), (1, 0.3, 0.4)]))
    )
    assert top[0] > front[0] + 0.05 > right[0] + 0.1


@pytest.mark.parametrize("view", [(30, 25), (115, 10), (200, -35), (290, 60)])
@pytest.mark.parametrize("cell", ["quad4", "tri3"])
def test_a_ring_hides_what_a_ray_to_the_viewer_says(view, cell):
    """A square ring, whose cells are long and thin. Each node on it is tried."""
    ring = fk.mesh.rectangle(3, 3, nx=3, ny=3, cell=cell)
    mesh = ring.remove(lambda x, y: (abs(x - 1.5) <= 0.5) & (abs(y - 1.5) <= 0.5)).extrude(1.3, 7)
    ax = drawn(mesh, view=view, labels=True)
    a, e = np.radians(view)
    eye = np.array([np.sin(a) * np.cos(e), np.sin(e), np.cos(a) * np.cos(e)])
    rays = mesh.points[:, None] + np.linspace(0, 5, 2000)[:, None] * eye
    ring = np.abs(rays[..., :2] - 1.5).max(axis=-1)
    deepest = np.min([ring - 0.5, 1.5 - ring, rays[..., 2], 1.3 - rays[..., 2]], axis=0).max(axis=1)
    grey = np.array(
        [text.get_color() == "#6b7480" for text in ax.texts if text.get_gid() == "node"]
    )
    assert grey[deepest > 0.02].all() and not grey[deepest < 1e-9].any()
    assert 30 < grey.sum() < len(grey) - 30


def test_the_arm_of_an_l_hides_a_part_of_an_edge():
    square = fk.mesh.rectangle(2, 2, nx=2, ny=2, cell="quad4")
    mesh = square.remove(lambda x, y: (x >= 1) & (y <= 1)).extrude(1)
    ax = drawn(mesh, view=(60, 30), labels=False)
    # From (1, y, 0) the ray leaves the arm's shadow at x = 2, having risen by tan 30° / sin 60°.
    low, high = paper([(1, 0.30, 0), (1, 0.42, 0)], 60, 30)
    assert reaches(ax, ["outline"], low, 0.005) and not reaches(ax, ["outline"], high, 0.005)


def test_solids_listed_as_a_mirror_image_look_the_same():
    mesh = fk.mesh.box(2, 1, 1, 2, 1, 1, "hex8")
    rows = mesh.cells["hex8"].copy()
    rows[0] = np.roll(rows[0], 4)
    places = paper([(0.5, 1, 0.5), (0.5, 0.5, 1), (1.5, 0.5, 1)])
    own, mirrored = (drawn(solid(m)[0]) for m in (mesh, fk.mesh.Mesh(mesh.points, {"hex8": rows})))
    assert colours(mirrored, places) == pytest.approx(colours(own, places))


def test_a_quadratic_face_curves():
    mesh = fk.mesh.box(2, 1, 1, 1, 1, 1, "hex20")
    x, y, z = mesh.points.T
    arch = fk.mesh.Mesh(np.c_[x, y + 0.5 * x * (2 - x), z], mesh.cells)
    ax = drawn(arch, view=(0, 0), labels=False)
    assert reaches(ax, ["outline"], (0.5, 1.375), 0.005)
    assert list(colours(ax, [(0.5, 1.33), (0.5, 1.42), (1, 0.4)])[:, 3]) == [1, 0, 0]


@pytest.mark.parametrize("cell", ["tet10", "hex20"])
@pytest.mark.parametrize("azimuth, z", [(30, 2), (200, 0)])
def test_bending_is_blue_in_tension_and_has_one_range_in_every_view(cell, azimuth, z):
    ax = drawn(bar(cell, tx=6 * fk.Y - 3).solve(), "sxx", view=azimuth)
    assert legend(ax) == r"$\sigma_{xx}$ from −3 to 3 on the faces"
    top, bottom = colours(ax, paper([(1, 0.9, z), (1, 0.1, z)], azimuth))
    assert top[0] < top[2] and bottom[0] > bottom[2]


@pytest.mark.parametrize("cell", SOLIDS)
def test_uniform_stress_is_one_colour_on_a_face(cell):
    ax = drawn(bar(cell, normal=-5).solve(), "s3")
    assert legend(ax).startswith(r"$\sigma_3$ = −5")
    places = paper([(0.3, 0.2, 2), (1.7, 0.8, 2), (3.6, 0.4, 2)])
    assert len(np.unique(colours(ax, places), axis=0)) == 1


@pytest.mark.parametrize("what", [None, "ux"])
def test_the_deformed_body_is_magnified_by_the_scale(what):
    ax = drawn(bar(tx=5).solve(), what, view=(0, 0), scale=10)  # u = 5 · 4 / 100
    assert ink(ax, "outline")[:, 0].max() == pytest.approx(6)


@pytest.mark.parametrize("normal", [1, -1])
def test_arrows_push_or_pull_from_outside(normal):
    tails, shafts = arrows(drawn(bar(normal=normal), view=(0, 0)))
    assert (tails[:, 0] > 4).all() and ((tails + shafts)[:, 0] > 4).all()
    assert (normal * shafts[:, 0] > 0).all() and shafts[:, 1] == pytest.approx(0)


def test_loads_on_one_face_add_up_to_one_arrow():
    model = bar(tx=1, ty=-1)
    model.face_load(fk.mesh.box(4, 1, 2, 2, 2, 2, "hex8").faces("right"), normal=1)
    ax = drawn(model, view=(0, 0))
    _, shafts = arrows(ax)
    assert shafts[:, 1] / shafts[:, 0] == pytest.approx(-0.5)
    assert {"$t_x$ = 1, $t_y$ = −1", "$t_n$ = 1"} <= set(words(ax))


def test_a_hidden_load_shows_faintly():
    assert not lines(drawn(bar(tx=1), view=30), "showing through")
    assert lines(drawn(bar(tx=1), view=-60), "showing through")


def test_a_force_at_the_reader_is_no_moment():
    mesh = fk.mesh.box(1, 1, 1, cell="hex8")
    model, _ = solid(mesh)
    model.load(mesh.nearest((1, 1, 1)), Fz=-1)
    cross = np.array(lines(drawn(model, view=(0, 0)), "load"))
    assert cross.mean(axis=1) == pytest.approx(np.ones((2, 2)))


def test_held_faces_and_edges_are_named_once_and_have_no_symbols():
    mesh = fk.mesh.box(2, 2, 2, 6, 6, 6, "tet4")
    model, _ = solid(mesh)
    model.fix(mesh.nodes("left"), "ux")
    model.fix(mesh.nodes("front"), "uz")
    model.fix(mesh.nodes(lambda x, y, z: (x == 2) & (y == 0)), "uy")
    ax = drawn(model)
    assert sorted(each for each in words(ax) if "=" in each) == ["$u$ = 0", "$v$ = 0", "$w$ = 0"]
    assert not lines(ax, "strut")
    front, top = colours(ax, paper([(1.1, 0.9, 2), (1.1, 2, 0.9)]))
    assert front[1] > front[0] + 0.1 and abs(top[1] - top[0]) < 0.05
    assert reaches(ax, ["hidden support"], paper((0, 1, 0)))


def test_a_face_whose_corners_alone_are_held_is_not_shown_as_held():
    mesh = fk.mesh.box(1, 1, 1, cell="hex20")
    model, _ = solid(mesh)
    model.fix(np.intersect1d(mesh.nodes("bottom"), mesh.cells["hex20"][0, :8]))
    assert not len(ink(drawn(model), "wall"))
    model.fix(mesh.nodes("bottom"))
    assert len(ink(drawn(model), "wall"))


def test_heat_flows_in_along_its_arrows_and_out_through_ripples():
    mesh = fk.mesh.box(4, 2, 2, 2, 2, 2, "tet4")
    model = fk.Model(mesh.points)
    model.add(fk.Conduction(mesh.cells, k=2))
    model.face_load(mesh.faces("left"), heat=10)
    model.convection(mesh.faces("right"), h=5, ambient=20)
    ax = drawn(model, view=(0, 0))
    waves = lines(ax, "distributed load")
    assert waves and all(wave[0, 0] < wave[-1, 0] < 0 for wave in waves)
    assert ink(ax, "convection")[:, 0].min() == pytest.approx(4)
    solution = model.solve()
    assert legend(drawn(solution)).startswith("$T$ from 22 to 42")  # 20 + q/h, and q L/k more
    assert legend(drawn(solution, "qx")).startswith("$q_x$ = 10")


def test_gravity_along_z_puts_z_up_and_heating_is_named():
    model, cells = solid(fk.mesh.box(1, 1, 3, cell="hex8"), rho=1, alpha=1)
    model.gravity(gz=-10)
    model.temperature_change(cells, 20)
    ax = drawn(model)
    [(tail, tip)] = lines(ax, "body force")
    assert tip[0] == pytest.approx(tail[0]) and tip[1] < tail[1]
    assert {"$g$ = 10", r"$\Delta T$ = 20"} <= set(words(ax))


def test_a_tetrahedron_in_symbols_has_its_names_and_its_hidden_edges():
    E, h, P = fk.symbols("E h P")
    model = fk.Model({"A": (0, 0, 0), "B": (h, 0, 0), "C": (0, h, 0), "D": (0, 0, h)})
    model.add(fk.Solid(tuple("ABCD"), E=E, nu=0))
    model.fix(["A", "B", "D"])
    model.load("C", Fx=P)
    ax = drawn(model)
    nodes = texts(ax, "node")
    assert set(nodes) == set("ABCD") and "$P$" in words(ax)
    for name in "BCD":
        assert reaches(ax, ["hidden side"], np.mean([nodes["A"], nodes[name]], axis=0))


def test_a_member_is_cut_off_where_a_solid_hides_it():
    mesh = fk.mesh.box(2, 2, 2, cell="hex8")
    model = fk.Model(np.vstack([mesh.points, [(-1, 1, -1), (3, 1, -1), (-1, 0.5, 3), (3, 0.5, 3)]]))
    model.add(fk.Solid(mesh.cells, E=1, nu=0))
    model.add(fk.Bar([(8, 9), (10, 11)], E=1, A=1))
    ax = drawn(model, view=(0, 0))
    [over] = [
        line for line in ax.lines if line.get_gid() == "bar" and line.zorder > ax.images[0].zorder
    ]
    ends = over.get_xydata()[~np.isnan(over.get_xdata())]
    expected = [(-1, 1), (0, 1), (2, 1), (3, 1), (-1, 0.5), (3, 0.5)]
    assert ends == pytest.approx(np.array(expected), abs=0.03)


def test_a_mechanism_lifts_the_free_end():
    mesh = fk.mesh.box(4, 1, 1, cell="hex8")
    model, _ = solid(mesh)
    model.fix(mesh.nodes(lambda x, y, z: (x == 0) & (y == 0)))
    with pytest.raises(fk.MechanismError) as caught:
        model.solve()
    heights = ink(drawn(caught.value, view=(0, 0)), "outline")[:, 1]
    assert 1.3 < np.ptp(heights) < 1.5


@pytest.mark.parametrize("up, view", [("y", (-50, 10)), ("z", (120, 40)), ("Z", [0, 90])])
def test_a_frame_and_a_mesh_of_lines_take_the_same_view(up, view):
    points = [(0, 0, 0), (0, 3, 1), (4, 3, 2)]
    mesh = fk.mesh.Mesh(points, {"line2": [(0, 1), (1, 2)]})
    model = fk.Model(points)
    model.add(fk.Bar(mesh.cells, E=1, A=1))
    for thing in (mesh, model):
        nodes = texts(drawn(thing, view=view, up=up), "node")
        assert np.array([*nodes.values()]) == pytest.approx(paper(points, *view, up.lower()))


@pytest.mark.parametrize(
    "options",
    [
        {"view": "top"},
        {"view": (1, 2, 3)},
        {"view": np.nan},
        {"view": True},
        {"up": "w"},
        {"up": 2},
    ],
)
def test_a_bad_view_is_refused(options):
    with pytest.raises(fk.ModelError, match="view must be|an axis that can be up"):
        drawn(fk.mesh.box(1, 1, 1), **options)


def test_what_is_flat_has_no_view():
    with pytest.raises(fk.ModelError, match="no view to turn"):
        drawn(fk.mesh.rectangle(1, 1), view=30)


@pytest.mark.parametrize("kind, most", [("png", 120_000), ("pdf", 250_000), ("svg", 600_000)])
def test_a_fine_mesh_gives_a_small_file(kind, most):
    ax = drawn(fk.mesh.box(4, 1, 1, 48, 12, 12, "hex8"))
    ax.figure.savefig(file := io.BytesIO(), format=kind)
    assert file.tell() < most


def test_a_sketch_is_all_vectors_in_a_vector_file():
    drawn(fk.mesh.box(2, 1, 1, 2, 1, 1)).figure.savefig(file := io.StringIO(), format="svg")
    assert 'id="faces"' in file.getvalue() and "<image" not in file.getvalue()


def test_faces_are_painted_in_the_order_of_their_depth_where_they_overlap():
    sloping = [(0, 0, 0), (90, 0, 90), (0, 90, 0)]  # its middle is at the depth 30
    small = [(2, 2, 20), (12, 2, 20), (2, 12, 20)]  # in front, since the other is below 12 here
    assert painting_order(np.array([small, sloping], dtype=float), 90, 90).tolist() == [1, 0]
    through = [(0, 0, 30), (90, 0, 30), (0, 90, 30)]
    assert painting_order(np.array([through, sloping], dtype=float), 90, 90) is None


def test_the_faces_are_as_sharp_as_the_file():
    ax, widths = drawn(fk.mesh.box(1, 1, 1)), []
    for dpi in (100, 300):
        ax.figure.savefig(io.BytesIO(), dpi=dpi)
        widths.append(ax.images[0].get_size()[1])
    assert widths[1] == pytest.approx(3 * widths[0], abs=3)


@pytest.mark.parametrize(
    "radius, x, said", [(0, 0, []), (3, 0, []), (500, 498.8, ["axis, 500 away"])]
)
@pytest.mark.parametrize("what", ["model", None, "szz"])
def test_a_body_of_revolution_has_its_axis(radius, x, said, what):
    mesh = fk.mesh.rectangle(2, 1, cell="quad4", origin=(radius, 0))
    model = fk.Model(mesh.points)
    model.add(fk.Axisymmetric(mesh.cells, E=1, nu=0))
    model.fix(mesh.nodes("bottom"), "uy")
    model.edge_load(mesh.edges("right"), normal=1)
    ax = drawn(model.solve(), what)
    [axis] = [line for line in ax.lines if line.get_gid() == "axis of revolution"]
    assert axis.get_xdata() == pytest.approx([x, x]) and ax.get_xlim()[0] < x
    assert list(texts(ax, "axis")) == said


def test_a_symbolic_load_leaves_lengths_and_large_factors_readable():
    mesh = fk.mesh.box(0.05, 0.02, 0.02, cell="hex8")
    model, _ = solid(mesh)
    model.face_load(mesh.faces("top"), normal=1.95e9 * fk.X, tx=fk.symbols("p"))
    ax = drawn(model)
    assert set(texts(ax, "dimension")) == {"0.05", "0.02"}
    assert any(r"1.95 \cdot 10^{9} X" in each for each in words(ax))

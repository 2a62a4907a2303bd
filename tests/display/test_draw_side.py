"""The side on which a bending moment is drawn. Which side is stretched is known from statics."""

import numpy as np
import pytest
import sympy as sp
from display import structures
from display.drawn import E, I, L, drawn, ink, q, texts
from display.moving import frames_of, oscillator
from display.paper import Paper
from display.test_draw_values import Picture, illegible

import femkit as fk

SIDES = pytest.mark.parametrize("side, way", [("tension", 1), ("compression", -1)])
BOTH_WAYS = pytest.mark.parametrize("order", [1, -1])


def height_of(ax, value):
    """How far above the axis of a graph a value is drawn, in pixels."""
    return np.diff(ax.transData.transform([(0, 0), (0, value)])[:, 1]).item()


@SIDES
@BOTH_WAYS
@pytest.mark.parametrize("plane, down", [("xy", {"fy": -3}), ("xz", {"fz": 3})])
def test_a_span_that_sags_is_stretched_below(side, way, order, plane, down):
    model = fk.Model([0, 2, 4])
    model.line_load(model.add(fk.Beam([(0, 1), (1, 2)[::order]], E=1, I=1, plane=plane)), **down)
    model.fix([0, 2], "u" + plane[1])
    ax = drawn(model.solve(), "M", side=side)
    assert np.nanmax(ink(ax, "result")[:, 1]) == pytest.approx(3 * 4**2 / 8)
    assert list(texts(ax, "value")) == ["6"]
    assert way * height_of(ax, 6) < 0
    assert ax.get_title() == f"Drawn on the side in {side}"


def test_the_defaults_stay():
    beam = oscillator(-1).solve()
    assert height_of(drawn(beam, "M"), 1) > 0 and not drawn(beam, "M").get_title()
    gable = structures.gable().solve()
    usual, asked = drawn(gable, "M"), drawn(gable, "M", side="tension")
    assert np.array_equal(ink(usual, "positive"), ink(asked, "positive"))


def diagram_lies_against(ax, load):
    """A cantilever is stretched on the side that its load comes from: 1 if it is drawn there."""
    root, tip = (np.array(texts(ax, "node")[name]) for name in "AB")
    across = np.array([[0, -1], [1, 0]]) @ (tip - root)
    offsets = (np.vstack([ink(ax, "positive"), ink(ax, "negative")]) - root) @ across
    return -np.sign(offsets[np.abs(offsets).argmax()] * (load @ across))


@SIDES
@BOTH_WAYS
@pytest.mark.parametrize("tip", [(0, 5), (3, 4), (-4, -3)])
def test_a_frame_has_its_diagram_on_that_side_with_the_same_value(side, way, order, tip):
    model = fk.Model({"A": (0, 0), "B": tip})
    model.add(fk.Frame(("A", "B")[::order], E=1, A=1, I=1))
    model.fix("A")
    model.load("B", Fx=2)
    ax = drawn(model.solve(), "M", side=side)
    assert diagram_lies_against(ax, np.array([2, 0])) == way
    assert [each.number for each in Paper(ax).values] == [-order * 2 * tip[1]]
    assert ax.get_title().endswith(f"on the side in {side}")


@SIDES
@BOTH_WAYS
@pytest.mark.parametrize("name, load, node", [("Mz", "Fy", "Y"), ("My", "Fz", "Z")])
def test_so_has_a_member_in_space(side, way, order, name, load, node):
    model = fk.Model({"A": (0, 0, 0), "B": (5, 0, 0), "Y": (0, 2, 0), "Z": (0, 0, 2)})
    section = {"E": 1, "G": 1, "A": 1, "Iy": 1, "Iz": 1, "J": 1}
    model.add(fk.Frame([("A", "B")[::order], ("A", "Y"), ("A", "Z")], **section))
    model.fix("A")
    model.load("B", **{load: 2})
    ax = drawn(model.solve(), name, side=side)
    places = texts(ax, "node")
    assert diagram_lies_against(ax, np.subtract(places[node], places["A"])) == way


@SIDES
def test_beams_in_both_planes_are_drawn_in_space_where_a_side_can_be_seen(side, way):
    model = fk.Model({"A": 0, "B": 5})
    model.add([fk.Beam(("A", "B"), E=1, I=1, plane=plane) for plane in ("xy", "xz")])
    model.fix("A")
    model.load("B", Fy=-2, Fz=1)
    ax = drawn(model.solve(), "Mz", side=side)
    assert not ax.axison and diagram_lies_against(ax, np.array([0, -1])) == way


@SIDES
def test_formulas_keep_their_signs(side, way):
    model = fk.Model({1: 0, 2: L})
    model.line_load(model.add(fk.Beam((2, 1), E=E, I=I)), fy=-q)
    model.fix([1, 2])
    ax = drawn(model.solve(), "M", side=side)
    values = texts(ax, "value")
    assert set(values) == {"$q L^{2}/24$", "$-q L^{2}/12$"}
    assert way * height_of(ax, values["$-q L^{2}/12$"][1]) > 0
    assert not list(illegible(Paper(ax)))


@pytest.mark.parametrize(
    "build, name", [(structures.gable, "M"), (structures.table, "My"), (structures.table, "Mz")]
)
def test_values_on_the_compressed_side_belong_to_their_members(build, name):
    picture = Picture(build(), name, side="compression")
    assert not list(picture.faults())
    assert picture.shows_the_extremes()


def test_a_frame_of_many_members_gets_a_diagram_in_place_of_colours():
    ax = drawn(structures.arch(220).solve(), "M", side="compression")
    assert len(ink(ax, "positive")) and not ax.collections


def test_a_step_names_its_time_or_its_load_factor_too():
    steps = oscillator(-1).transient(1, dt=0.5)[-1], oscillator(-1).follow([1, 2])[-1]
    for step, stage in zip(steps, ("Time 1", "Load factor 2"), strict=True):
        ax = drawn(step, "M", side="tension")
        assert ax.get_title() == f"{stage}, drawn on the side in tension"
        assert height_of(ax, 1) < 0


@SIDES
def test_an_animation_keeps_to_the_side(side, way):
    history = oscillator(-sp.sin(fk.time / 10)).transient(8, dt=2)
    last = frames_of(fk.animate(history, "M", side=side))[-1].astype(int)
    rows = np.nonzero((last[..., 2] > last[..., 0] + 30) & (last[..., 0] > 150))[0]
    # The blue triangle has its centre a third of the way from its base, which is the axis.
    share = (rows.mean() - rows.min()) / np.ptp(rows)
    assert share == pytest.approx(1 / 2 - way / 6, abs=0.04)


@pytest.mark.parametrize(
    "what, side, message",
    [
        ("M", "tensile", "Did you mean 'tension'"),
        ("M", True, "Choose from: tension, compression"),
        ("V", "tension", "Only the bending moment .* this is 'V'"),
        ("Mx", "tension", "this is 'Mx'"),
        ("mxx", "tension", "bending moment of members"),
        (None, "compression", "no result is named"),
    ],
)
def test_a_side_without_a_meaning_is_refused(what, side, message):
    with pytest.raises(fk.ModelError, match=message):
        drawn(oscillator(-1).solve(), what, side=side)
    with pytest.raises(fk.ModelError, match=message):
        fk.animate(oscillator(-1).transient(1, dt=0.5), what, side=side)

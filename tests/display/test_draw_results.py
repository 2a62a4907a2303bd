"""Deformed shapes, diagrams and graphs, against closed forms."""

import numpy as np
import pytest
import sympy as sp
from display.drawn import A, E, I, L, P, drawn, ink, lines, member, q, texts
from display.structures import grid_frame

import femkit as fk


def simple_span(length=10, nodes=(1, 2), **properties):
    model, beam = member(fk.Beam(nodes, **{"E": 1, "I": 1} | properties), length)
    model.fix([1, 2], "uz" if properties.get("plane") else "uy")
    return model, beam


def test_the_deformed_shape_is_the_true_curve_times_the_scale():
    model, beam = simple_span(E=1000)
    model.line_load(beam, fy=-3)
    ax = drawn(model.solve(), scale=2)
    x, y = ink(ax, "beam").T
    assert len(x) > 20
    assert y == pytest.approx(-2 * 3 * x * (1000 - 20 * x**2 + x**3) / 24_000)
    assert ax.get_title() == "Deformed shape, displacements × 2"


def test_the_title_gives_the_scale_that_was_chosen():
    model, _ = member(fk.Beam((1, 2), E=1e6, I=1))
    model.fix(1)
    model.load(2, Fy=-3)
    ax = drawn(model.solve())
    tip = ink(ax, "beam")[-1, 1]
    assert tip == pytest.approx(-1e-3 * float(ax.get_title().split()[-1]))
    assert 0.5 < -tip < 1.5


def test_a_sloping_member_deflects_across_itself():
    model = fk.Model({1: (0, 0), 2: (3, 4)})
    frame = model.add(fk.Frame((1, 2), E=1000, A=1, I=1))
    model.fix(1)
    model.line_load(frame, fy=8, axes="local")
    tip = ink(drawn(model.solve(), scale=1), "beam")[-1]
    assert tip == pytest.approx(np.array([3, 4]) + 0.625 * np.array([-0.8, 0.6]))


def test_a_rod_is_shown_beside_its_shape_at_rest():
    model, _ = member(fk.Bar((1, 2), E=100, A=1))
    model.fix(1)
    model.load(2, Fx=5)
    x, y = ink(drawn(model.solve(), scale=2), "rod").T
    assert (x[y > 1].max(), x[y < 1].max()) == pytest.approx((10, 11), rel=1e-5)


@pytest.mark.parametrize("nodes", [(1, 2), (2, 1)])
@pytest.mark.parametrize(("plane", "load"), [({}, {"fy": -3}), ({"plane": "xz"}, {"fz": 3})])
def test_sagging_is_positive_whichever_way_a_beam_is_listed(nodes, plane, load):
    model, beam = simple_span(nodes=nodes, **plane)
    model.line_load(beam, **load)
    x, M = ink(drawn(model.solve(), "M"), "result").T
    assert M == pytest.approx(1.5 * x * (10 - x), abs=1e-6)
    x, V = ink(drawn(model.solve(), "V"), "result").T
    assert V == pytest.approx(15 - 3 * x, abs=1e-6)


def test_the_peak_under_a_partial_load_is_found_between_the_samples():
    model, beam = simple_span()
    model.line_load(beam, fy=-3, over=(2, 6))
    assert texts(drawn(model.solve(), "M"), "value")["23.04"] == pytest.approx(
        (4.4, 23.04), abs=0.01
    )


@pytest.mark.parametrize(("at", "before", "after"), [(2.5, "5", "−5"), (1, "2", "−8")])
def test_both_sides_of_a_jump_are_labelled(at, before, after):
    model, beam = simple_span(5)
    model.point_load(beam, at=at, Mz=10)
    ax = drawn(model.solve(), "M")
    assert {text: x for text, (x, _) in texts(ax, "value").items()} == pytest.approx(
        {before: at, after: at}
    )
    assert ink(ax, "positive")[:, 1].min() == 0 == ink(ax, "negative")[:, 1].max()


def test_a_symbolic_diagram_has_formulas_and_no_numbers():
    model, beam = member(fk.Beam((1, 2), E=E, I=I), L)
    model.fix(1)
    model.fix(2, "uy")
    model.line_load(beam, fy=-q)
    ax = drawn(model.solve(), "M")
    assert set(texts(ax, "value")) == {"$-q L^{2}/8$", "$9 q L^{2}/128$"}
    assert [label.get_text() for label in ax.get_xticklabels()] == ["0", "$L$"]
    assert list(ax.get_yticks()) == [0]
    assert not ax.get_title()


def test_a_diagram_says_so_when_its_signs_depend_on_the_symbols():
    model, bar = member(fk.Bar((1, 2), E=E, A=A), L)
    model.fix(1)
    model.load(2, Fx=-P)
    model.line_load(bar, fx=3 * q)
    assert drawn(model.solve(), "N").get_title() == "For one choice of the symbols"


def test_drawing_adds_no_assumption_to_a_solution():
    a, b = fk.symbols("a b")
    model, beam = simple_span(L)
    model.point_load(beam, at=a, Fy=-P)
    model.point_load(beam, at=b, Fy=-2 * P)
    solution = model.solve()
    drawn(solution, "M")
    with pytest.warns(fk.ModelWarning, match="assumes"):
        solution.force(beam, "M")


def test_a_field_graph_is_the_elements_own_approximation():
    model, bar = member(fk.Bar((1, 2), E=1, A=1))
    model.fix(1)
    model.line_load(bar, fx=1)
    x, u = ink(drawn(model.solve(), "ux"), "result").T
    assert u == pytest.approx(5 * x)  # the truth is the parabola 10 x - x²/2
    assert ink(drawn(model.solve(), "sxx"), "result")[:, 1] == pytest.approx(5)
    x, N = ink(drawn(model.solve(), "N"), "result").T
    assert N == pytest.approx(10 - x, abs=1e-6)


def test_deflection_is_the_true_curve():
    model, beam = simple_span()
    model.line_load(beam, fy=-384)
    lowest = [
        ink(drawn(model.solve(), what), "result")[:, 1].min() for what in ("deflection", "uy")
    ]
    assert lowest == pytest.approx([-5e4, -4e4])


@pytest.mark.parametrize(
    ("element", "load"),
    [(fk.Conduction((1, 2), k=2, A=1), "Q"), (fk.Shaft((1, 2), G=2, J=1), "Mx")],
)
def test_what_does_not_move_is_graphed(element, load):
    model, _ = member(element)
    model.fix(1)
    model.load(2, **{load: 6})
    x, values = ink(drawn(model.solve()), "result").T
    assert values == pytest.approx(3 * x)


def test_the_force_in_a_spring_is_tension_whichever_way_it_is_listed():
    model, _ = member(fk.Spring((2, 1), k=4))
    model.fix(1)
    model.load(2, Fx=3)
    assert ink(drawn(model.solve(), "N"), "result")[:, 1] == pytest.approx(3)


def test_parallel_springs_show_their_shares():
    model = fk.Model({1: 0, 2: 1})
    model.add([fk.Spring((1, 2), k=q), fk.Spring((1, 2), k=2 * q)])
    model.fix(1)
    model.load(2, Fx=P)
    assert set(texts(drawn(model.solve(), "N"), "value")) == {"$P/3$", "$2 P/3$"}


def test_a_truss_shows_tension_and_compression():
    model = fk.Model({1: (0, 0), 2: (0, 3), 3: (4, 0)})
    model.add(fk.Bar([(1, 3), (2, 3), (1, 2)], E=1, A=1))
    model.fix([1, 2])
    model.load(3, Fy=-30)
    ax = drawn(model.solve(), "N")
    assert ink(ax, "tension") == pytest.approx(np.array([(0, 3), (4, 0)]))
    assert ink(ax, "compression") == pytest.approx(np.array([(0, 0), (4, 0)]))
    assert set(texts(ax, "value")) == {"50", "−40", "0"}


@pytest.mark.parametrize("column", [(1, 2), (2, 1)])
def test_a_moment_on_a_frame_lies_on_the_side_in_tension(column):
    model = fk.Model({1: (0, 0), 2: (0, 3), 3: (2, 3)})
    model.add([fk.Frame(nodes, E=1, A=1, I=1) for nodes in (column, (2, 3))])
    model.fix(1)
    model.load(3, Fy=-5)
    ax = drawn(model.solve(), "M")
    x, y = np.vstack([ink(ax, "positive"), ink(ax, "negative")]).T
    assert x.min() < 0 and y.max() > 3  # outside the corner
    assert not ((x > 1e-9) & (y < 3 - 1e-9)).any()
    assert {text.lstrip("−") for text in texts(ax, "value")} == {"10"}


@pytest.mark.parametrize(("name", "load", "tension"), [("Mz", "Fy", 1), ("My", "Fz", 0)])
def test_moments_in_space_lie_on_the_side_in_tension(name, load, tension):
    model = fk.Model({1: (0, 0, 0), 2: (2, 0, 0)})
    model.add(fk.Frame((1, 2), E=1, G=1, A=1, Iy=1, Iz=1, J=1))
    model.fix(1)
    model.load(2, **{load: -1})
    ((x, y),) = texts(drawn(model.solve(), name), "value").values()
    assert (x, y)[tension] * (1 if tension else -1) > 0  # towards +Y is up, towards +Z is left


def test_a_force_that_is_only_rounding_is_drawn_as_zero():
    model = fk.Model({1: (0, 0), 2: (sp.cos(0.3), sp.sin(0.3))})
    model.add(fk.Frame((1, 2), E=1, A=1, I=1))
    model.fix(1)
    model.load(2, Fx=np.cos(0.3), Fy=np.sin(0.3))
    assert not texts(drawn(model.solve(), "M"), "value")


def test_a_mode_of_a_simple_span_is_a_sine():
    model = fk.Model(np.linspace(0, 1, 11))
    model.add(fk.Beam(np.c_[:10, 1:11], E=1, I=1, rho=1, A=1))
    model.fix([0, 10], "uy")
    modes = model.modes(2)
    ax = drawn(modes, scale=0.1)
    x, y = ink(ax, "beam").T
    assert y == pytest.approx(0.1 * np.sin(np.pi * x), abs=1e-4)
    assert ax.get_title().endswith("= 9.87")  # π²
    x, y = ink(drawn(modes[1], "uy"), "result").T
    assert y == pytest.approx(np.sin(2 * np.pi * x) / np.sin(0.4 * np.pi), abs=1e-3)


def mechanism(model):
    with pytest.raises(fk.MechanismError) as caught:
        model.solve()
    return drawn(caught.value)


def test_a_square_of_bars_sways():
    model = fk.Model({1: (0, 0), 2: (1, 0), 3: (1, 1), 4: (0, 1)})
    model.add(fk.Bar([(2, 3), (3, 4), (4, 1)], E=E, A=A))
    model.fix([1, 2])
    _, (right, left), _ = lines(mechanism(model), "bar")
    assert right - left == pytest.approx((1, 0))
    assert left[1] == pytest.approx(1) and abs(left[0]) > 0.05


def test_a_joint_that_nothing_stiffens_follows_its_load():
    model = fk.Model({1: (0, 0), 2: (1, 0), 3: (2, 0)})
    model.add(fk.Bar([(1, 2), (2, 3)], E=1, A=1))
    model.fix([1, 3])
    model.load(2, Fy=-1)
    (_, joint), _ = lines(mechanism(model), "bar")
    assert joint[0] == pytest.approx(1) and joint[1] < -0.1


def test_a_spin_is_shown_by_arrows():
    model = fk.Model({1: (0, 0, 0), 2: (4, 0, 0)})
    model.add(fk.Frame((1, 2), E=1, G=1, A=1, Iy=1, Iz=1, J=1))
    model.fix([1, 2], "ux", "uy", "uz")
    assert len(lines(mechanism(model), "rotation")) == 2


def test_thousands_of_members_make_few_artists():
    model = grid_frame(30)
    solution = model.solve()
    for ax in (drawn(model), drawn(solution), drawn(solution, "M")):
        assert len(ax.get_children()) < 40


def test_a_graph_that_is_zero_everywhere_has_an_ordinary_axis():
    low, high = drawn(simple_span()[0].solve(), "M").get_ylim()
    assert high == pytest.approx(-low) and high > 0.01


def test_the_greatest_deflection_is_written_in_symbols():
    model, beam = simple_span(L, E=E, I=I)
    model.line_load(beam, fy=-q)
    assert list(texts(drawn(model.solve(), "deflection"), "value")) == ["$-5 q L^{4}/(384 E I)$"]

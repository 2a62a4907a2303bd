"""Sliders on a model's own symbols. What is drawn is read back, and held against closed forms."""

import numpy as np
import pytest
import sympy as sp
from display.drawn import A, E, I, L, P, ink, q, texts
from display.test_explore import page, pixels

import femkit as fk
from femkit.display.draw import draw as drawing

a, d, h, k = fk.symbols("a d h k")
STEEL = {"E": 210e9, "I": 8e-6}


@pytest.fixture
def axes(monkeypatch):
    """The axes of every panel that is drawn, the newest last."""
    seen, draw = [], drawing.draw
    monkeypatch.setattr(drawing, "draw", lambda *a, **k: seen.append(draw(*a, **k)))
    return seen


def cantilever(load=P):
    model = fk.Model({1: 0, 2: L})
    model.add(fk.Beam((1, 2), E=E, I=I))
    model.fix(1)
    model.load(2, Fy=-load)
    return model


def span():
    model = fk.Model({1: 0, 2: a, 3: L})
    model.add(fk.Beam([(1, 2), (2, 3)], E=1, I=1))
    model.fix([1, 3], "uy")
    model.load(2, Fy=-P)
    return model


def move(widget, **values):
    for name, value in values.items():
        widget.controls[name].value = value


def ends(ax):
    return ink(ax, "result")[[0, -1], 1]


def test_symbols_in_coordinates_properties_and_loads(axes):
    given = {"P": (0, 10), "L": (1, 3), "E": {"steel": 210e9, "wood": 11e9}, "I": 8e-6}
    widget = fk.explore(cantilever(), ["uy", "M"], **given)
    assert list(widget.controls) == ["P", "L", "E"]
    assert ends(axes[-2])[1] == pytest.approx(-5 * 2**3 / (3 * 210e9 * 8e-6))
    move(widget, P=7.3, L=2.45, E=11e9)
    assert ends(axes[-2])[1] == pytest.approx(-7.3 * 2.45**3 / (3 * 11e9 * 8e-6))
    assert ends(axes[-1])[0] == pytest.approx(-7.3 * 2.45)


def test_symbols_in_a_support_and_in_the_place_of_a_load(axes):
    model = fk.Model({1: 0, 2: 4})
    model.point_load(model.add(fk.Beam((1, 2), E=100, I=1)), at=a, Fy=-P)
    model.fix(1)
    model.fix(2, uy=-d)
    widget = fk.explore(model, what="M", a=(0, 4), d=(0, 0.1), P=6)
    move(widget, a=1, d=0.02)
    assert ends(axes[-1])[0] == pytest.approx(-6 * 1 * 3 * (4 + 3) / (2 * 16) - 3 * 100 * 0.02 / 16)


@pytest.mark.parametrize(
    "given, step, start, readout",
    [
        ((0, 10), 0.1, 5, ".1f"),
        ((1, 3), 0.01, 2, ".2f"),
        ((-10, 10), 0.1, 5, ".1f"),  # not at zero, where there is nothing to see
        ((-1, 1, 1), 1, 1, ".0f"),
        ((70e9, 210e9), 1e9, 140e9, ".2e"),
        ((200e9, 210e9), 1e8, 205e9, ".3e"),
        ((1e-6, 8e-6), 1e-7, 4.5e-6, ".2e"),
        ((0, sp.pi / 2), 0.01, 0.78, ".2f"),
        ((0, 10, None, 8), 0.1, 8, ".1f"),
        ((np.int64(0), 10, 2), 2, 4, ".0f"),
    ],
)
def test_a_range_slides_smoothly(given, step, start, readout):
    slider = fk.explore(cantilever(), "model", P=given, L=2, **STEEL).controls["P"]
    assert (slider.step, slider.value, slider.readout_format) == (step, start, readout)
    assert isinstance(slider.value, float)


def test_an_integer_symbol_takes_whole_numbers_only():
    model = cantilever(sp.Symbol("n", integer=True))
    assert fk.explore(model, n=(1, 4), L=2, **STEEL).controls["n"].step == 1
    with pytest.raises(fk.ModelError, match="made an integer, so it cannot be 1.5"):
        fk.explore(model, n=1.5, L=2, **STEEL)


def test_a_formula_ties_one_symbol_to_another_and_a_checkbox_is_one_or_zero(axes):
    widget = fk.explore(span(), "M", a=L / 3, L=(3, 9), P=True)
    move(widget, L=9)
    assert list(texts(axes[-1], "value")) == ["2"]  # Pab/L
    move(widget, P=False)
    assert not np.any(ink(axes[-1], "result")[:, 1])


def test_formulas_may_build_on_each_other_and_a_range_may_end_at_a_fixed_symbol(axes):
    fk.explore(span(), "M", P=2 * a, a=L / 3, L=9)
    assert list(texts(axes[-1], "value")) == ["12"]
    assert fk.explore(span(), "model", a=(0, L), L=4, P=1).controls["a"].max == 4


@pytest.mark.parametrize(
    "name, key, label",
    [
        ("alpha", "alpha", "α"),
        ("alpha_1", "α1", "α₁"),
        ("φ", "phi", "φ"),
        ("lambda", "lambda_", "λ"),
        (r"\beta", "beta", "β"),
        ("\N{MICRO SIGN}", "\N{GREEK SMALL LETTER MU}", "\N{MICRO SIGN}"),  # as Python passes it
        *((name, name, name) for name in ("what", "ax", "azimuth", "side", "up", "build")),
    ],
)
def test_any_name_can_have_a_slider(axes, name, key, label):
    widget = fk.explore(cantilever(fk.symbols(name)), "M", L=2, **STEEL, **{key: (0, 10)})
    move(widget, **{key: 3})
    assert ends(axes[-1])[0] == pytest.approx(-6)
    assert widget.controls[key].description == label


@pytest.mark.parametrize(
    "given, message",
    [
        ({}, r"needs a value for L and P\. .* L=2"),
        ({"P": (0, 1), "l": 2}, r"no symbol l\. Did you mean 'L'\? Its symbols are E, I, L and P"),
        ({"P": (0, 1), "L": "2"}, "L takes numbers, and '2' is not one"),
        ({"P": [q, 2 * q], "L": 2}, "P takes numbers"),
        ({"P": (0, L), "L": (1, 2)}, "P takes numbers, and L is not one"),
        ({"P": q, "L": 2}, "needs a value for q"),
        ({"P": (1, 0), "L": 2}, "low < high"),
        ({"P": (0, 1, 0), "L": 2}, "a step that fits"),
        ({"P": (1,), "L": 2}, "is no control"),
        ({"P": 1, "L": 2, "side": "tension"}, "Only the bending moment"),
    ],
)
def test_a_slip_in_the_call_is_named(given, message):
    with pytest.raises(fk.ModelError, match=message):
        fk.explore(cantilever(), **STEEL, **given)


def test_a_solution_is_refused_for_its_model():
    with pytest.raises(fk.ModelError, match="not yet solved"):
        fk.explore(cantilever().solve(), P=(0, 1))


def test_a_slider_may_reach_zero_and_come_back():
    widget = fk.explore(cantilever(), P=(0, 10), L=(0, 2), E=(0, 210e9), I=8e-6)
    first = pixels(widget)
    for name, words in [("L", "zero length"), ("E", "must be positive"), ("P", "<img")]:
        start = widget.controls[name].value
        move(widget, **{name: 0})
        assert words in page(widget)
        move(widget, **{name: start})
        assert np.array_equal(pixels(widget), first)


@pytest.mark.parametrize("load", [sp.sqrt(2 - h), 1 / (h - 3)])
def test_a_formula_that_has_no_value_at_a_setting_is_named(load):
    widget = fk.explore(cantilever(load), h=(0, 3), L=2, **STEEL)
    move(widget, h=3)
    assert f"{-load} is not a real number for h = 3" in page(widget)


def test_a_node_that_passes_its_neighbour_is_noticed():
    widget = fk.explore(span(), "M", a=(0, 3), L=2, P=1)
    assert "femkit-warn" not in page(widget)
    move(widget, a=2.5)
    assert "on top of each other where they meet at node 2" in page(widget)


def test_the_widget_keeps_the_model_as_it_was(axes):
    model = cantilever()
    widget = fk.explore(model, "M", P=(0, 10), L=2, **STEEL)
    model.load(2, Mz=q)
    move(widget, P=4)
    assert ends(axes[-1]) == pytest.approx([-8, 0])
    assert repr(widget.still()) == "<A picture of M, with P = 5>"
    assert model.solve().reaction(1, "Fy") == P


def test_time_needs_a_slider_and_is_said_to_be_steady(axes):
    model = cantilever(P * sp.sin(fk.time))
    with pytest.raises(fk.ModelError, match=r"transient\(until, dt\)"):
        fk.explore(model, P=(0, 1), L=2, **STEEL)
    widget = fk.explore(model, "M", P=3, time=(0, 2), L=2, **STEEL)
    assert ends(axes[-1])[0] == pytest.approx(-6 * np.sin(1))
    assert "steady state, with no inertia" in page(widget)


def test_heat_keeps_its_axis_of_temperature(axes):
    model = fk.Model({1: 0, 2: 2})
    model.add(fk.Conduction((1, 2), k=k, A=1))
    model.fix(1, T=d)
    model.convection(2, h=10, ambient=300)
    widget = fk.explore(model, d=(320, 400), k=60)
    limits = axes[-1].get_ylim()
    move(widget, d=400)
    assert ends(axes[-1]) == pytest.approx([400, 300 + 100 * 60 / (60 + 10 * 2)])
    assert axes[-1].get_ylim() == limits


def test_a_nonlinear_bar_is_solved_by_newtons_method(axes):
    model = fk.Model({1: 0, 2: 1})
    model.add(fk.Bar((1, 2), E=E, A=A, strain="green"))
    model.fix(1)
    model.load(2, Fx=P)
    widget = fk.explore(model, "ux", P=(-1, 4), E=1, A=1)
    move(widget, P=3)  # P = EA λ (λ² - 1) / 2, with the stretch λ = 2
    assert ends(axes[-1])[1] == pytest.approx(1)
    move(widget, P=-1)
    assert "limit load" in page(widget)


def test_the_axes_are_steady_along_each_slider(axes):
    widget = fk.explore(cantilever(), [None, "M"], P=(-10, 10), L=(1, 3), **STEEL)
    seen = set()
    for setting in [{"P": 10}, {"P": -10}, {"P": 0}, {"P": 5, "L": 1}, {"L": 3}]:
        move(widget, **setting)
        limits = np.round([axes[-2].get_xlim(), axes[-1].get_xlim(), axes[-1].get_ylim()], 9)
        seen.add((limits.tobytes(), axes[-2].get_title(), pixels(widget).shape))
    assert len(seen) == 1


def test_a_far_end_does_not_flatten_the_first_picture(axes):
    fk.explore(cantilever(), "uy", P=1, L=2, E=(1e6, 210e9), I=8e-6)
    assert abs(ends(axes[-1])[1]) > 0.5 * np.ptp(axes[-1].get_ylim())


def test_the_side_reaches_the_panels_of_moments_alone(axes):
    sides = ["tension", "compression"]
    widget = fk.explore(cantilever(), ["V", "M"], P=1, L=2, **STEEL, side=sides)
    assert [ax.yaxis_inverted() for ax in axes[-2:]] == [False, True]
    move(widget, side="compression")
    assert [ax.yaxis_inverted() for ax in axes[-2:]] == [False, False]
    fk.explore(lambda n=1: cantilever(n), "M", n=(1, 2), side="tension")
    assert axes[-1].yaxis_inverted()


def test_a_frame_in_space_slides_and_turns(axes):
    model = fk.Model([(0, 0, 0), (0, h, 0), (L, h, 0)])
    model.add(fk.Frame([(0, 1), (1, 2)], E=100, G=40, A=1, Iy=1, Iz=1, J=1))
    model.fix(0)
    model.load(2, Fz=P)
    widget = fk.explore(model, "Mx", P=(0, 4), L=5, h=3, azimuth=(0, 360))
    move(widget, P=3)
    before = pixels(widget)
    move(widget, azimuth=100)
    assert "−15" in texts(axes[-1], "value")  # the torque in the column is -PL
    assert pixels(widget).shape == before.shape and not np.array_equal(pixels(widget), before)
    # With no value for any symbol, the sketch turns in symbols.
    assert repr(fk.explore(model, azimuth=(0, 360)).still()).startswith("<A picture of the model")

import base64
import io
import re

import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
import pytest
from PIL import Image

import femkit as fk


def cantilever(P=2.0, n=2, E=1.0, clamped=True):
    mesh = fk.mesh.line(1, n=n)
    model = fk.Model(mesh.points)
    model.add(fk.Beam(mesh.cells, E=E, I=1))
    model.fix(0, *["uy", "rz"][: 1 + clamped])
    model.load(n, Fy=-P)
    return model


def panel(P=2.0):
    mesh = fk.mesh.rectangle(4, 1, nx=4, ny=1, cell="quad8")
    model = fk.Model(mesh.points)
    model.add(fk.PlaneStress(mesh.cells, E=100, nu=0.3))
    model.fix(mesh.nodes("left"))
    model.edge_load(mesh.edges("right"), ty=-P)
    return model


def line(ax, P=2.0, **_):
    ax.plot([0, 1], [0, P])


def page(widget):
    return widget.children[1].value


def pixels(widget):
    png = base64.b64decode(re.search(r'base64,([^"]*)', page(widget))[1])
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), dtype=int)


def coloured(widget):
    """The pixels that are not black, white or grey, as text is."""
    return np.ptp(pixels(widget), axis=2) > 40


def test_each_kind_of_range_makes_its_control_at_the_default():
    def build(ax, n=3, P=0.25, cell="b", order=2, on=True):
        line(ax)

    controls = fk.explore(
        build, n=(1, 9), P=(0, 1), cell=["a", "b"], order={"linear": 1, "quadratic": 2}, on=False
    ).controls
    assert [(type(each), each.value) for each in controls.values()] == [
        (ipywidgets.IntSlider, 3),
        (ipywidgets.FloatSlider, 0.25),
        (ipywidgets.Dropdown, "b"),
        (ipywidgets.Dropdown, 2),
        (ipywidgets.Checkbox, True),
    ]
    assert (controls["P"].step, controls["P"].readout_format) == (0.01, ".2f")


@pytest.mark.parametrize(
    "controls, message",
    [
        ({"p": (0, 5)}, "no argument p. Did you mean 'P'"),
        ({"P": (5, 0)}, "low < high"),
        ({"P": (0, 5, 0)}, "a step"),
        ({"P": (3, 5)}, "P=2.0 is not between 3 and 5"),
        ({"P": (0, np.inf)}, "is no control"),
        ({"P": (0, "big")}, "is no control"),
        ({"P": (0, 5, 1, 6)}, "The start P=6 is not between"),
        ({"p": 3}, "no argument p"),
        ({"P": []}, "nothing to choose"),
        ({"n": [4, 8]}, "n=2 is not among"),
    ],
)
def test_a_bad_control_is_refused(controls, message):
    with pytest.raises(fk.ModelError, match=message):
        fk.explore(cantilever, **controls)


def test_a_plain_value_fixes_an_argument():
    seen = []
    widget = fk.explore(
        lambda ax, L, cell="a", P=1, k=5: seen.append((L, cell, P, k)) or line(ax),
        L=2.5, cell="b", P=(0, 9, 1, 7), k=None,
    )  # fmt: skip
    widget.controls["P"].value = 3
    assert list(widget.controls) == ["P"]
    assert seen == [(2.5, "b", 7, None), (2.5, "b", 3, None)]


def test_a_function_keeps_its_own_side_and_what():
    seen = []
    fk.explore(lambda side, what: seen.append((side, what)) or panel(), side=["left"], what=3)
    fk.explore(lambda **given: seen.append(given) or panel(), side=["left"])
    assert seen == [("left", 3), {"side": "left"}]


def test_a_model_without_symbols_in_place_of_a_function_is_refused():
    with pytest.raises(fk.ModelError, match="needs a function"):
        fk.explore(cantilever(), P=(0, 5))


@pytest.mark.parametrize(
    "build, what",
    [(cantilever, None), (cantilever, "M"), (cantilever, "uy"), (panel, None), (line, None)],
)
def test_half_the_load_gives_a_flatter_picture(build, what):
    widget = fk.explore(build, what, P=(0, 5))
    heights = []
    for P in (2, 1):
        widget.controls["P"].value = P
        red, _, blue = np.moveaxis(pixels(widget), 2, 0)
        ink = coloured(widget) if what == "M" else blue > red + 40  # load arrows are red
        heights.append(np.ptp(np.nonzero(ink)[0]))
    assert heights[1] < 0.9 * heights[0]


def test_half_the_load_gives_paler_contours():
    widget = fk.explore(panel, "sxx", P=(0, 5))
    full = coloured(widget).sum()
    widget.controls["P"].value = 1
    assert coloured(widget).sum() < 0.9 * full


def test_a_graph_that_outgrows_its_axes_gets_larger_ones():
    drawn = []
    widget = fk.explore(lambda ax, P=1: drawn.append(ax) or line(ax, P), P=(-9, 9))
    for P in (9, -9, 0, 1):
        widget.controls["P"].value = P
        assert drawn[-1].get_ylim()[0] < P < drawn[-1].get_ylim()[1]


def test_a_graph_of_mere_rounding_keeps_its_axes():
    drawn = []
    widget = fk.explore(lambda ax, P=1: drawn.append(ax) or line(ax, P + 1e-17), P=(0, 2))
    widget.controls["P"].value = 0
    assert drawn[1].get_ylim() == drawn[0].get_ylim()


def test_a_title_stays_close_to_a_flat_drawing():
    def build(ax):
        ax.plot([0, 1], [0, 0])
        ax.set(title="Flat")
        ax.set_axis_off()

    assert len(pixels(fk.explore(build))) / 2 < 70  # two pixels to one of the page


def test_limits_that_the_function_sets_are_left_alone():
    drawn = []
    fk.explore(lambda ax: (drawn.append(ax), line(ax), ax.set_ylim(-7, 1)))
    assert drawn[0].get_ylim() == (-7, 1)


def test_panels_stand_one_above_the_other():
    one, three = (fk.explore(cantilever, what) for what in (["M", "M"], ["M", "M", "M"]))
    assert 2 * len(pixels(three)) == 3 * len(pixels(one))


def test_an_invalid_setting_shows_its_message_until_it_is_put_right():
    widget = fk.explore(cantilever, E=(0, 2), clamped=True)
    widget.controls["E"].value = 0
    assert "must be positive" in page(widget) and "<img" not in page(widget)
    widget.controls["E"].value = 1
    assert "must be positive" not in page(widget) and "<img" in page(widget)
    widget.controls["clamped"].value = False
    assert 'role="alert"' in page(widget)


def test_a_slip_raises_at_once_and_is_shown_later():
    def build(ax, n=1):
        line(ax, 1 / n)

    widget = fk.explore(build, n=(0, 2))
    widget.controls["n"].value = 0
    assert "ZeroDivisionError" in page(widget) and "line(ax, 1 / n)" in page(widget)
    with pytest.raises(ZeroDivisionError):
        fk.explore(lambda ax: build(ax, 0))
    with pytest.raises(TypeError, match="return model"):
        fk.explore(lambda: None)


def test_messages_warnings_printing_and_choices_stay_text():
    def build(ax, name='"><b>', fail=False):
        print("<i>")
        model = fk.Model({"<u>": 0})
        model.load("<u>", Fx=1)
        model.load("<u>", Fx=1)
        line(ax) if not fail else model.fix("<s>")

    widget = fk.explore(build, name=['"><b>'], fail=False)
    assert "femkit-warn" in page(widget) and "&lt;i&gt;" in page(widget)
    assert set(re.findall(r"<(\w+)", page(widget))) == {"img", "div", "pre"}
    widget.controls["fail"].value = True
    assert "&lt;s&gt;" in page(widget)
    assert set(re.findall(r"<(\w+)", page(widget))) == {"div", "pre"}


def test_the_still_is_the_default_picture_with_alt_text():
    def build(ax, P=2):
        """A rising line."""
        line(ax, P)

    widget = fk.explore(build, P=(0, 5))
    first = pixels(widget)
    widget.controls["P"].value = 1
    assert 'alt="A rising line, with P = 1"' in page(widget)
    data, metadata = widget.still()._repr_mimebundle_()
    still = Image.open(io.BytesIO(base64.b64decode(data["image/png"]))).convert("RGB")
    assert np.abs(np.asarray(still) - first).mean() < 0.1
    assert len(data["image/png"]) < 20_000
    assert metadata["image/png"]["alt"] == "A rising line, with P = 2"


def test_a_formula_is_typeset():
    a = fk.symbols("a")
    widget = fk.explore(lambda n=2: a**n, n=(1, 5))
    widget.controls["n"].value = 3
    assert "a^{3}" in widget.children[2].outputs[0]["data"]["text/latex"]
    assert widget.still() == a**2


def test_a_function_may_use_pyplot_and_leaves_no_figure_open():
    def build(P=1):
        line(plt.subplots(1, 2)[1][0], P)

    before = plt.get_fignums()
    assert coloured(fk.explore(build, P=(0, 5))).any()
    assert plt.get_fignums() == before


def test_the_labels_of_a_low_figure_are_not_cut_off():
    def build(P=1):
        ax = plt.subplots(figsize=(8, 1.5))[1]
        ax.plot([0, 1], [0, P], color="black")
        ax.set_xlabel("time", color="red")

    assert coloured(fk.explore(build, P=(0, 5))).any()

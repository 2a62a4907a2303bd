"""What varies in symbols is seen to vary, and colours mean the same in every picture."""

import numpy as np
import pytest
import sympy as sp
from display.drawn import A, E, I, L, P, drawn, ink, lines, member, texts
from display.structures import grid_frame
from matplotlib.quiver import Quiver

import femkit as fk

f1, f2, f3 = fk.symbols("f1 f2 f3")
RISING = [
    fk.linear(f1, f2),
    fk.linear(f1, P / L),
    f1 + (f2 - f1) * fk.X / L,
    f1 * (1 - fk.xi**2) + f2 * fk.xi**2,
    sp.Piecewise((f1, fk.X < L / 2), (f2, True)),
    f1 + (f2 - f1) * sp.Heaviside(fk.X - L / 2),
]


def ratio_of_ends(outline):
    """The height of a shape at its higher end, over that at its lower end."""
    x, y = outline.T
    low, high = sorted(np.ptp(y[np.abs(x - end) < 1e-4]) for end in (x.min(), x.max()))
    return high / low


@pytest.mark.parametrize("load", RISING, ids=str)
@pytest.mark.parametrize("direction", ["fx", "fy"])
def test_a_load_that_varies_in_symbols_has_a_band_that_varies(load, direction):
    model, frame = member(fk.Frame((1, 2), E=E, A=A, I=I), L)
    model.line_load(frame, **{direction: load})
    assert ratio_of_ends(ink(drawn(model), "load band")) > 1.6


def test_arrows_along_a_bar_grow_from_f1_to_f2():
    model, bar = member(fk.Bar((1, 2), E=E, A=A), L)
    model.line_load(bar, fx=fk.linear(f1, f2))
    ax = drawn(model)
    shafts = np.array([line for line in lines(ax, "distributed load") if len(line) == 2])
    sizes = shafts[:, 1, 0] - shafts[:, 0, 0]
    assert (np.diff(sizes) > 0).all() and sizes[-1] > 1.5 * sizes[0]
    places = texts(ax, "value")
    assert places["$f_{1}$"][0] == 0 < places["$f_{2}$"][0]


def test_loads_that_share_their_symbols_all_vary():
    model = fk.Model({1: 0, 2: L, 3: 2 * L, 4: 3 * L})
    for start, ends in enumerate([(f1, f2), (f2, f3), (f3, f1)], 1):
        model.line_load(model.add(fk.Beam((start, start + 1), E=E, I=I)), fy=fk.linear(*ends))
    (bands,) = (patch for patch in drawn(model).patches if patch.get_gid() == "load band")
    ratios = [ratio_of_ends(outline) for outline in bands.get_path().to_polygons()]
    assert len(ratios) == 3 and min(ratios) > 1.5


def test_a_traction_that_varies_in_symbols_has_arrows_that_vary():
    model = fk.Model({1: (0, 0), 2: (L, 0), 3: (L, L), 4: (0, L)})
    model.add(fk.PlaneStress((1, 2, 3, 4), E=E, nu=0))
    model.edge_load([(2, 3)], tx=fk.linear(f1, f2))
    (arrows,) = (each for each in drawn(model).collections if isinstance(each, Quiver))
    assert arrows.U.max() > 1.6 * arrows.U.min() > 0


def test_a_section_that_varies_in_symbols_tapers():
    model, _ = member(fk.Bar((1, 2), E=E, A=fk.linear(*fk.symbols("A1 A2"))), L)
    assert ratio_of_ends(ink(drawn(model), "rod")) > 1.6


def test_the_diagram_is_that_of_the_load_in_the_sketch():
    model, bar = member(fk.Bar((1, 2), E=E, A=A), L)
    model.fix(1)
    model.line_load(bar, fx=fk.linear(f1, f2))
    ratio = ratio_of_ends(ink(drawn(model), "load band"))
    x, N = ink(drawn(model.solve(), "N"), "result").T
    s = x / x.max()
    assert N / N[0] == pytest.approx(1 - (2 * s + (ratio - 1) * s**2) / (1 + ratio), abs=1e-6)


def test_coloured_members_are_blue_in_tension_and_red_in_compression():
    frame = grid_frame(12)
    (members,) = drawn(frame.solve(), "N").collections
    values = members.get_array()
    red, _, blue, _ = members.to_rgba([values.min(), values.max()]).T
    assert red[0] > blue[0] + 0.3 and blue[1] > red[1] + 0.3

"""Lessons 08 to 17 with other supports, loads or spans: they run, and their references follow.

A lesson's models are independent, so one run changes several of them.
"""

import numpy as np
import pytest
import sympy as sp
from lessons.running import run_changed
from matplotlib.figure import Figure

import femkit as fk

L, h = fk.symbols("L h")

pytestmark = pytest.mark.filterwarnings("error")


def plotted(plot, *arguments, **setting):
    """The curves of a plot by their labels, and its title."""
    ax = Figure().add_subplot()
    plot(ax, *arguments, **setting)
    return {line.get_label(): line.get_data() for line in ax.lines}, ax.get_title()


FLOOR_WALLS, FLOOR_LOAD = 'floor.fix([1, 2, 3], "uy")', "floor.line_load(spans, fy=-f)"
FLOORS = {  # the changes, and the moment in the left span with every symbol 1
    "clamped ends": (
        {FLOOR_WALLS: f"{FLOOR_WALLS}\nfloor.fix([1, 3])", 'propped.fix(2, "uz")': ""},
        lambda x: x / 2 - x**2 / 2 - 1 / 12,
    ),
    "a point load": (
        {FLOOR_LOAD: "floor.point_load(spans[0], at=L / 2, Fy=-P)", "My=M": "My=-2 * M"},
        lambda x: 13 / 32 * x - np.maximum(x - 1 / 2, 0),
    ),
    "spans of 4 and 6, and a new symbol": (
        {"{1: 0, 2: L, 3: 2 * L}": "{1: 0, 2: 4, 3: 10}", "fy=-f)": 'fy=-fk.symbols("q"))'},
        lambda x: x * (4 - x) / 2 - (4**3 + 6**3) / (8 * 10) * x / 4,
    ),
    "a sine wave": (
        {"fy=-f)": "fy=-f * sp.sin(sp.pi * fk.X / L))"},
        lambda x: np.sin(np.pi * x) / np.pi**2,
    ),
    "no middle wall": (
        {FLOOR_WALLS: 'floor.fix([1, 3], "uy")', FLOOR_LOAD: "floor.load(2, Fy=-P)"},
        lambda x: x / 2,
    ),
}


@pytest.mark.parametrize(("changes", "moment"), FLOORS.values(), ids=FLOORS)
def test_the_exact_moment_of_lesson_08(changes, moment):
    lesson = run_changed(8, changes)
    [_, exact] = lesson["ax"].lines
    x, values = np.array(exact.get_data(), dtype=float)
    assert x[-1] == float(sp.sympify(lesson["walls"][2]).subs(L, 1))
    np.testing.assert_allclose(values, moment(x), atol=1e-12)


def test_the_footbridge_of_lesson_09_with_a_clamp_and_a_load_that_has_no_number():
    changes = {
        "bridge.fix([4, 5, 6])": "bridge.fix([1, 4, 5, 6])",
        "bridge.load(2, Fy=-P)": 'bridge.load(3, Fy=-fk.symbols("W"))',
        "l1: 4,": "l1: 5,",
    }
    carried = run_changed(9, changes)["numbers"].reaction([1, 4, 5, 6], "Fy").sum()
    assert sp.simplify(carried - fk.symbols("W")) == 0


def test_the_integrals_of_lesson_10_on_a_clockwise_triangle():
    changes = {"[(0, -h), (h, -h), (0, 0)]": "[(0, 0), (h / 2, h), (2 * h, 0)]", "u2: 5": "u2: 6"}
    lesson = run_changed(10, changes)
    assert lesson["area"] == h**2
    assert lesson["holes"].tolist() == [[0, 0], [30, 60], [120, 0]]
    assert lesson["middles"] == [(h / 4, h / 2), (5 * h / 4, h / 2), (h, 0)]
    assert lesson["backwards"][::-1] == list(lesson["N"])


def test_beam_theory_and_kirsch_in_lesson_11_take_the_lessons_data():
    changes = {
        "corners = [(0, 0), (h, 0), (0, h)]": "corners = [(0, 0), (2 * h, 0), (0, h)]",
        "bracket.load(2, Fy=-P)": "bracket.load(2, Fx=P)",
        'model.fix(4, "ux")': "model.fix(4)",
        "= 200, 20, 5": "= 450, 30, 8",
        "= 500, 210e3": "= -700, 70e3",
        "= 800, 10, 100": "= 2000, 25, -40",
    }
    lesson = run_changed(11, changes)
    stiffness = lesson["bracket"].assemble().K
    assert sp.simplify(lesson["K"] - stiffness).is_zero_matrix
    assert lesson["tips"][1] == pytest.approx(lesson["beam_theory"], rel=0.01)
    assert (lesson["Y"][0], lesson["kirsch"][0]) == (25, -120)
    assert plotted(lesson["hole"], n=4, cell="tri6")[1].endswith("= 3.01 p")


def test_the_trusses_of_lesson_12():
    changes = {
        "1: (-3 * L, 4 * L), 2": "1: (-4 * L, 3 * L), 2",
        "bracket.load(3, Fy=-P)": "bracket.load(3, Fx=P)",
        'model.fix(3, "uy")': "model.fix(3)",  # which cures the mechanism
        "derrick.load(4, Fx=-P)": "derrick.load(4, Fz=P)",
        "Fy=-40": "Fy=25",
    }
    lesson = run_changed(12, changes)
    assert lesson["K"] == lesson["fan"].assemble().reduced().K


PORTALS = {  # the changes, and the moment of the loads about node 1, clockwise
    "pinned feet on two levels": (
        {
            "portal.fix([1, 4])": 'portal.fix([1, 4], "ux", "uy")',
            "3: (L, H), 4: (L, 0)}": "3: (2 * L, H), 4: (2 * L, -H / 2)}",
            "direction=(4, 3)": "direction=(1, 0)",
            'hall.fix([1, 5], "ux", "uy")': "hall.fix([1, 5])",
        },
        20 * 4,
    ),
    "a roof load that has no number": (
        {
            "portal.load(2, Fx=P)": "portal.line_load(members[1], fy=-q)",
            "post.load(3, Fy=-P)": "post.load(3, Fx=P)",
            "crank.load(3, Fy=-P)": "crank.line_load(arms, fy=-q)",
        },
        fk.symbols("q") * 6**2 / 2,
    ),
}


@pytest.mark.parametrize(("changes", "overturning"), PORTALS.values(), ids=PORTALS)
def test_the_balance_of_moments_in_lesson_13(changes, overturning):
    lesson = run_changed(13, changes)
    assert float((lesson["clamps"] + lesson["couple"]) / overturning) == pytest.approx(1)


def test_the_panel_and_the_strip_of_lesson_14():
    changes = {
        "[(0, 0), (48, 44), (48, 60), (0, 44)]": "[(0, 0), (30, 10), (30, 20), (0, 25)]",
        "block.fix([1, 4])": 'block.fix(1)\nblock.fix(4, "ux")',
        "ty=-1000 / (20 * 10)": "tx=5",
        "= 10, 1, 0.25, 1000": "= 30, 1.5, 2, 7e4",
    }
    lesson = run_changed(14, changes)
    panel = lesson["cook"](2, "quad4").assemble()
    assert panel.F.sum() == pytest.approx(1)
    assert list(lesson["middle"]) == [30, 15]
    _, title = plotted(lesson["bending"], nx=40, cell="quad9")
    assert float(title.split()[2].rstrip("%")) == pytest.approx(100, abs=0.5)


FIN = "exact, for a held base and an insulated tip"


def test_the_closed_forms_of_lesson_15_take_the_lessons_data():
    changes = {
        "[0, 0.2, 0.1, 0.02]": "[0, 0.3, 0.05, 0.01]",
        "= 20, -10": "= 22, -25",
        "length, area, perimeter = 0.1,": "length, area, perimeter = 0.06,",
        "base, air = 100, 20": "base, air = 250, -5",
        "stream = 200, 100": "stream = 400, 60",
        "= 0.6, 1.0": "= 0.3, 0.1",
    }
    lesson = run_changed(15, changes)
    flux = lesson["solution"].flux(lesson["layers"], "qx")
    np.testing.assert_allclose(flux, 47 / lesson["resistance"])
    assert lesson["Q"] == pytest.approx(lesson["exact"], rel=1e-3)
    curves, _ = plotted(lesson["profile"], n=20)
    exact = np.interp(curves["finite elements"][0], *curves[FIN])
    np.testing.assert_allclose(curves["finite elements"][1], exact, rtol=1e-3)


def test_lesson_15_names_the_ends_that_its_closed_form_is_for(capsys):
    changes = {
        "wall.convection(1, h=indoors, ambient=room)": "wall.fix(1, T=room)",
        "model.fix(0, T=base)": "model.load(0, Q=5)\n    model.fix(n, T=air)",
        'model.fix(mesh.nodes("bottom"), T=100)': 'model.fix(mesh.nodes("left"), T=100)',
    }
    lesson = run_changed(15, changes)
    assert "Exact, for a held base and an insulated tip" in capsys.readouterr().out
    assert plotted(lesson["profile"])[0].keys() == {FIN, "finite elements", "air"}


def test_the_closed_forms_of_lesson_16_take_the_lessons_data():
    changes = {
        "= 10, 1000": "= 6, 2500",
        "= 210e9, 7850, 2.5e-3, 8e-6": "= 70e9, 2700, 4e-3, 5e-6",
        "np.linspace(0, 1, elements + 1)": "np.linspace(0, 2, elements + 1)",
    }
    lesson = run_changed(16, changes)
    assert 0 < lesson["consistent"][-1] < 1e-6
    assert lesson["factors"][-1] * 2500 == pytest.approx(lesson["euler"], rel=1e-6)
    curves, title = plotted(lesson["compare"], mode=2, elements=16)
    np.testing.assert_allclose(*curves.values(), atol=1e-4)
    assert title.endswith("+0.00%")


def test_lesson_16_names_the_ends_that_its_closed_forms_are_for(capsys):
    changes = {
        "model.load(n,": 'model.fix(n, "ux", "rz")\n    model.load(n,',
        "model.fix(0)\n    modes": 'model.fix([0, elements], "uy")\n    modes',
        'model.fix([0, 12], "ux", "uy")': "model.fix([0, 12])",
    }
    lesson = run_changed(16, changes)
    assert lesson["factors"][-1] * 1000 == pytest.approx(16 * lesson["euler"], rel=1e-3)
    assert capsys.readouterr().out.count("for a clamped foot and a free") == 2
    [exact, _], _ = plotted(lesson["compare"])
    assert exact.startswith("exact, for a cantilever")


def test_the_long_beam_of_lesson_17_takes_the_lessons_data():
    changes = {
        "= 24, 100, 30e3": "= 40, 250, 8e3",
        "= 210e6, 3e-5": "= 200e6, 5e-5",
        "model.load(n // 2, Fy=-wheel)": "model.load(n // 2, Fy=-wheel)\n    model.fix([0, n])",
        "raft.line_load(pieces, fy=-q)": "raft.load(2, Fy=-P)",
        "short.fix(1)": 'short.fix(1, "uy")',
    }
    lesson = run_changed(17, changes)
    assert lesson["sinking"][-1] == pytest.approx(lesson["exact_v"], rel=1e-5)
    assert lesson["moments"][-1] == pytest.approx(lesson["exact_M"], rel=1e-5)
    _, title = plotted(lesson["compare"], elements=200)
    assert title.endswith("0.00%)")

"""Bad input gets a message that names the cause, in exact and in float work."""

import math

import numpy as np
import pytest
import sympy as sp
from core.helpers import chain

import femkit as fk

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def model_of(nodes, *elements):
    model = fk.Model(nodes)
    model.add(list(elements))
    return model


def refused(model, exact, match, kind=fk.ModelError):
    with pytest.raises(kind, match=match) as caught:
        model.solve(exact)
    return caught.value


def test_no_supports(exact):
    model = model_of(SQUARE[:2], fk.Frame((0, 1), 1, 1, 1))
    refused(model, exact, "move along X, move along Y and turn about Z", fk.MechanismError)


@pytest.mark.parametrize(
    ("held", "words"),
    [
        ([(0, "uy"), (1, "uy")], r"free to move along X\."),
        ([(1, "ux"), (1, "uy")], r"free to turn about Z at node 1\."),
    ],
)
def test_too_few_supports(held, words, exact):
    model = model_of(SQUARE[:3], fk.Frame(chain(2), 1, 1, 1))
    for node, name in held:
        model.fix(node, name)
    refused(model, exact, words, fk.MechanismError)


@pytest.mark.parametrize("angle", [0, sp.pi / 6, math.pi / 6, sp.pi / 7, fk.symbols("theta")])
def test_four_bars_in_a_square(angle, exact):
    c, s = sp.cos(angle), sp.sin(angle)
    if isinstance(angle, float):
        c, s = float(c), float(s)
    points = [(c * X - s * Y, s * X + c * Y) for X, Y in SQUARE]
    model = model_of(points, fk.Bar([(0, 1), (1, 2), (2, 3), (3, 0)], 1, 1))
    model.fix([0, 1])
    error = refused(model, exact or None, "mechanism: node 2 .* and node 3", fk.MechanismError)
    assert error.free == [
        (node, name) for node in (2, 3) for name in ("ux", "uy")[: 1 + bool(angle)]
    ]


def test_a_hinge_inside_a_simple_span(exact):
    model = model_of([0, 1, 3], fk.Beam((0, 1), 1, 1, hinges="end"), fk.Beam((1, 2), 1, 1))
    model.fix([0, 2], "uy")
    assert (1, "uy") in refused(model, exact, "without straining", fk.MechanismError).free


@pytest.mark.parametrize("end", [(0.3, 0.7), (math.cos(1), math.sin(1)), (sp.sqrt(2), sp.sqrt(3))])
def test_collinear_bars_loaded_across(end, exact):
    model = model_of([(0, 0), end, (3 * end[0], 3 * end[1])], fk.Bar(chain(2), 1, 1))
    model.fix([0, 2])
    model.load(1, Fy=1)
    assert refused(model, exact, "mechanism", fk.MechanismError).free == [(1, "ux"), (1, "uy")]


def test_stand_ins_do_not_hide_a_mechanism():
    c, s = sp.cos(sp.pi / 7), sp.sin(sp.pi / 7)
    model = model_of(
        [(0, 0), (1, 2 * c), (1 + s, 2 * c + sp.sin(2 * sp.pi / 7))], fk.Bar(chain(2), 1, 1)
    )
    model.fix([0, 2])
    refused(model, True, "mechanism", fk.MechanismError)


@pytest.mark.parametrize(
    ("end", "axis"), [((2, 0, 0), "about X"), ((1, 2, 2), "slopes in X, Y and Z")]
)
def test_a_space_beam_that_can_spin(end, axis, exact):
    model = model_of([(0, 0, 0), end], fk.Frame((0, 1), E=1, G=1, A=1, Iy=1, Iz=1, J=1))
    model.fix([0, 1], "ux", "uy", "uz")
    assert (0, "rx") in refused(model, exact, axis, fk.MechanismError).free


def test_a_roller_across_its_only_bar(exact):
    model = model_of([(0, 0), (0.3, 0.7)], fk.Bar((0, 1), 1, 1))
    model.fix(0)
    model.roller(1, direction=(-0.7, 0.3))
    refused(model, exact, "mechanism", fk.MechanismError)


def test_a_piece_that_is_not_joined_on(exact):
    model = model_of([0, 1, 2, 3], fk.Bar([(0, 1), (2, 3)], 1, 1))
    model.fix(0)
    assert refused(model, exact, "mechanism", fk.MechanismError).free == [(2, "ux"), (3, "ux")]


def test_heat_with_no_temperature_given(exact):
    refused(model_of([0, 1], fk.Conduction((0, 1), 1)), exact, "Nothing sets the temperature")


def test_a_load_that_nothing_resists(exact):
    model = model_of({"A": (0, 0), "B": (1, 0)}, fk.Bar(("A", "B"), 1, 1))
    model.fix("A")
    model.load("B", Fy=1)
    assert refused(model, exact, "Node 'B' carries a load Fy", fk.MechanismError).free == [
        ("B", "uy")
    ]


def test_assumptions_that_contradict_each_other():
    a, b = fk.symbols("a b")
    refused(model_of([a, b, a - b], fk.Bar(chain(2), 1, 1)), None, "contradict")


def test_a_sloping_bar_that_needs_a_beams_axial_stiffness(exact):
    model = model_of([(0, 0), (4, 0), (0, 3)], fk.Beam((0, 1), 1, 1), fk.Bar((1, 2), 1, 1))
    model.fix([0, 2])
    refused(model, exact, r"Beam \(0, 1\) .* Use fk.Frame")


@pytest.mark.parametrize(
    ("nodes", "element", "words"),
    [
        (SQUARE[:2], fk.Spring((0, 1), 1), r"Spring \(0, 1\) .* Give it a dof"),
        (SQUARE[:3], fk.Beam(chain(2), 1, 1), r"Beam \(1, 2\) is not parallel to X.* fk.Frame"),
        (SQUARE[:3], fk.Shaft(chain(2), 1, 1), r"Shaft \(1, 2\) is not parallel to X"),
        ([0, 1, 1], fk.Bar(chain(2), 1, 1), r"Bar \(1, 2\) has zero length"),
        ([0.3, 0.1 + 0.2], fk.Bar((0, 1), 1, 1), r"Bar \(0, 1\) has zero length"),
        ([0, 2, 1], fk.Bar((0, 1, 2), 1, 1), "end, middle, end"),
        (SQUARE[:3], fk.Bar((0, 1, 2), 1, 1), "not straight"),
        ([(0, 0), (1, 1), (3, 3)], fk.PlaneStress((0, 1, 2), 1, 0), r"\(0, 1, 2\) has zero area"),
        (SQUARE, fk.PlaneStress((0, 1, 3, 2), 1, 0), r"PlaneStress \(0, 1, 3, 2\) is folded"),
        ([*SQUARE[:2], (0.3, 0.3), (0, 1)], fk.PlaneStress((0, 1, 2, 3), 1, 0), "is folded"),
        ([0, 1, 2], fk.PlaneStress((0, 1, 2), 1, 0), r"nodes at \(x, y\)"),
        ([(0, 0, 0), (1, 0, 0)], fk.Frame((0, 1), 1, 1, 1), "Iy, Iz, J"),
        ([0, 2], fk.Bar((0, 1), 1, 1 - fk.X), r"A of Bar \(0, 1\) must be positive"),
        ([0, 2], fk.Bar((0, 1), sp.Piecewise((1, fk.X < 1)), 1), "E of Bar .* not a finite"),
        ([0, 2], fk.Beam((0, 1), 1, fk.linear(1, 2), G=1, As=1), "I of Beam .* must be constant"),
        (SQUARE[:3], fk.PlaneStress((0, 1, 2), fk.linear(1, 2), 0), "Use fk.X and fk.Y"),
    ],
)
def test_a_faulty_element_is_named(nodes, element, words, exact):
    refused(model_of(nodes, element), exact, words)


MAKERS = {
    "E": lambda value: fk.Bar((1, 2), value, 1),
    "A": lambda value: fk.Conduction((1, 2), 1, value),
    "I": lambda value: fk.Beam((1, 2), 1, value),
    "k": lambda value: fk.Spring((1, 2), value),
    "t": lambda value: fk.PlaneStress((1, 2, 3), 1, 0, value),
}


@pytest.mark.parametrize("name", MAKERS)
@pytest.mark.parametrize(
    "value",
    [-1, 0, 0.0, math.nan, math.inf, sp.oo, "210", "a" * 9, 1j, True, -fk.symbols("c"), [1, 2], {}],
)
def test_a_bad_property_is_named(name, value):
    with pytest.raises(fk.ModelError, match=rf"{name} of \w+ \(1, 2"):
        MAKERS[name](value)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fk.Bar((1, 2), sp.E, 1), "Euler's number.* fk.symbols"),
        (lambda: fk.Bar((1, 2), 2 * sp.E * fk.symbols("c"), 1), "Euler's number"),
        (lambda: fk.Beam((1, 2), 1, sp.I), "imaginary unit.* fk.symbols"),
        (lambda: fk.Bar((1, 2), 1, 1 + fk.x), "fk.X.* fk.xi"),
        (lambda: fk.Bar((1, 2), 1, 1 + sp.Symbol("x")), "fk.X.* fk.xi"),
        (lambda: fk.Bar(chain(2), 1, np.array([1, -1])), "A of Bar block of 2 must be positive"),
        (lambda: fk.Bar((1, 2), 1, fk.linear(0, 0)), "must be positive"),
        (lambda: fk.PlaneStrain((1, 2, 3), 1, 0.5), "nu of PlaneStrain .* below 0.5"),
        (lambda: fk.PlaneStress((1, 2, 3, 4, 5), 1, 0), "3 or 4 or 6 or 8 or 9 nodes"),
        (lambda: fk.Beam((1, 2), 1, 1, hinges="ends"), "Did you mean 'end'"),
        (lambda: fk.Beam((1, 2), 1, 1, G=1), "both G and As"),
        (lambda: fk.Spring((1, 1), 1), "itself"),
        (lambda: fk.Model({1: 0, 2: (1, 0)}), "Node 2 has 2 coordinate"),
        (lambda: fk.Model({1: "L"}), "coordinate of node 1"),
        (lambda: fk.Model(np.array([0, np.nan])), "coordinate of node 1 must be finite"),
        (lambda: fk.Model({1: 0}).solve(), "no elements"),
    ],
)
def test_a_bad_argument(call, words):
    with pytest.raises(fk.ModelError, match=words):
        call()


@pytest.mark.parametrize(
    ("act", "words"),
    [
        (lambda m, e: m.fix("tipp"), "no node 'tipp'. Did you mean 'tip'"),
        (lambda m, e: m.fix("1"), "no node '1'. Did you mean 1"),
        (lambda m, e: m.add(fk.Bar((1, 3), 1, 1)), r"Bar \(1, 3\): There is no node 3"),
        (lambda m, e: m.fix(1, "u_x"), "Did you mean 'ux'"),
        (lambda m, e: m.load(1, FX=1), "Did you mean 'Fx'"),
        (lambda m, e: m.line_load(e, Fy=1), "Did you mean 'fy'"),
        (lambda m, e: m.line_load(e, fy=fk.x), "fk.X.* fk.xi"),
        (lambda m, e: m.load(1, Fy="10"), "Fy of load must be a number"),
        (lambda m, e: m.fix(1, uy=-2), "uy of node 1 is prescribed twice, as 0.* and as -2"),
        (
            lambda m, e: m.point_load(e, at=7, Fy=1),
            r"is 7.* outside Beam \(1, 'tip'\).* length is 5",
        ),
        (lambda m, e: m.line_load(e, fy=1, over=(-1, 2)), "is -1.* its length is 5"),
        (lambda m, e: m.line_load(e, fy=1, over=(3, 2)), "start < end"),
        (lambda m, e: m.line_load(e, fx=1), "cannot carry a local Fx.* fk.Frame"),
        (lambda m, e: m.line_load(fk.Beam((1, "tip"), 1, 1), fy=1), "not in this model"),
        (lambda m, e: m.load("tip", Fx=1), "A Beam only bends: use fk.Frame"),
        (lambda m, e: m.body_load(e, fy=1), "no volume"),
        (lambda m, e: m.gravity(gy=-1), "density rho"),
        (lambda m, e: m.temperature_change(e, 1), "no alpha"),
        (lambda m, e: m.edge_load([(1, "tip")], tx=1), "not a side"),
        (lambda m, e: m.convection("tip", h=1), "end of exactly one Conduction rod"),
        (lambda m, e: m.roller("tip", (0, 0)), "cannot be zero"),
        (lambda m, e: m.roller("tip", (1, 1)), "Use fk.Frame"),
        (lambda m, e: m.constrain({(1, "uy"): 1, (1, "rz"): 1}, 1), "contradicts"),
        (lambda m, e: m.solve().reaction(1, "fy"), "Did you mean 'Fy'"),
        (lambda m, e: m.solve().force(e, "M", at=6), "its length is 5"),
        (lambda m, e: m.solve().stress(e, "sxx"), "solution.force"),
        (lambda m, e: m.solve().temperature(1), "has no T"),
        (lambda m, e: m.modes(1), "no mass"),
        (lambda m, e: m.buckling(1), "nothing in compression"),
    ],
)
def test_a_bad_call(act, words, exact):
    model = fk.Model({1: 0, "tip": 5})
    beam = model.add(fk.Beam((1, "tip"), 1, 1))
    model.fix(1)
    with pytest.raises(fk.ModelError, match=words):
        act(model, beam)
        model.solve(exact)


def test_a_load_with_a_pole():
    model = fk.Model([0, 1])
    model.line_load(model.add(fk.Bar((0, 1), 1, 1)), fx=1 / (fk.X - 0.3))
    with pytest.raises(fk.ModelError, match="varies too sharply"):
        model.assemble()


def test_a_refused_call_leaves_the_model_as_it_was():
    model = model_of([0, 1], fk.Spring((0, 1), 1))
    model.fix(0)
    with pytest.raises(fk.ModelError):
        model.add([fk.Spring((0, 1), 5), fk.Spring((0, 7), 1)])
    with pytest.raises(fk.ModelError):
        model.load(1, Fx=5, FY=1)
    model.load(1, Fx=1)
    assert model.solve().displacement(1, "ux") == pytest.approx(1)


@pytest.mark.parametrize("exact", [False, True])
def test_a_panel_that_sways_on_two_pins_is_no_rigid_body(exact):
    model = fk.Model({1: (0, 0), 2: (0, 3), 3: (4, 3), 4: (4, 0)})
    model.add(fk.Bar([(1, 2), (2, 3), (3, 4)], E=1, A=1))
    model.fix([1, 4])
    with pytest.raises(fk.MechanismError, match="without straining any element") as caught:
        model.solve(exact=exact)
    assert caught.value.free == [(2, "ux"), (3, "ux")]


@pytest.mark.parametrize(
    "cells, words", [({}, "is empty"), ({"line2": []}, "is empty"), ({"line2": 5}, "Each row")]
)
def test_cells_that_make_no_block_are_refused(cells, words):
    with pytest.raises(fk.ModelError, match=words):
        fk.Bar(cells, E=1, A=1)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    "kind, ask",
    [
        ("springs", lambda solution, element: solution.force(element, "M")),
        ("springs", lambda solution, element: solution.force(element, "M", at=0)),
        ("springs", lambda solution, element: solution.approximation(element)),
        ("springs", lambda solution, element: solution.deflection(element)),
        ("springs", lambda solution, element: solution.stress(element, "sxx")),
        ("springs", lambda solution, element: solution.maximum(element, "N")),
        ("triangles", lambda solution, element: solution.force(element, "N", at=None)),
        ("triangles", lambda solution, element: solution.deflection(element, at=(0.1, 0.9))),
        ("triangles", lambda solution, element: solution.stress(element, "sxx", at=0.5)),
        ("triangles", lambda solution, element: solution.stress(element, "sxx", at=(5, 5))),
        ("rods", lambda solution, element: solution.force(element, "N")),
    ],
)
def test_a_refused_result_names_the_element_that_was_asked_about(kind, ask, exact):
    first, second = {
        "springs": [fk.Spring(ends, 1) for ends in [(0, 1), (1, 2)]],
        "triangles": [fk.PlaneStress(corners, E=1, nu=0) for corners in [(0, 1, 2), (0, 2, 3)]],
        "rods": [fk.Conduction(ends, k=1, A=1) for ends in [(0, 1), (1, 2)]],
    }[kind]
    nodes = SQUARE if kind == "triangles" else [0, 1, 2]
    model = model_of(nodes, first, second)
    model.fix([0, 1], **({"T": 0} if kind == "rods" else {}))
    with pytest.raises(fk.ModelError) as caught:
        ask(model.solve(exact=exact), second)
    assert str(second.nodes) in str(caught.value)

"""Lesson 13 against statics, slope-deflection and the unit-load method."""

import pytest
import sympy as sp

import femkit as fk

E, G, A, I, J, L, H, M, P, q, b = fk.symbols("E G A I J L H M P q b")


def portal(hinges=()):
    model = fk.Model({1: (0, 0), 2: (0, H), 3: (L / 2, H), 4: (L, H), 5: (L, 0)})
    left = model.add(fk.Frame((2, 3), E=E, A=A, I=I, hinges=hinges))
    others = model.add(fk.Frame([(3, 4), (1, 2), (4, 5)], E=E, A=A, I=I))
    return model, [left, others[0]]


def test_a_clamped_portal_sways():
    model, _ = portal()
    model.fix([1, 5])
    model.load(2, Fx=P)
    sway = sp.limit(model.solve().displacement(2, "ux"), A, sp.oo)
    ratio = H / L  # of the beam's stiffness to a column's
    assert fk.compare(sway, P * H**3 / (12 * E * I) * (3 * ratio + 2) / (6 * ratio + 1))


def test_a_three_hinged_frame_is_determinate():
    model, beam = portal(hinges="end")
    model.fix([1, 5], "ux", "uy")
    model.line_load(beam, fy=-q)
    solution = model.solve()
    assert solution.reaction(1, "Fx") == q * L**2 / (8 * H)
    assert solution.force(beam[0], "M", at=0) == -q * L**2 / 8


@pytest.mark.parametrize(
    "how, moment", [({}, 5 * 4), ({"projected": True}, 4 * 4), ({"axes": "local"}, 5 * 5)]
)
def test_three_ways_to_load_a_rafter(how, moment):
    model = fk.Model({1: (0, 0), 2: (4 * L, 3 * L)})
    rafter = model.add(fk.Frame((1, 2), E=E, A=A, I=I))
    model.fix(1, "ux", "uy")
    model.fix(2, "uy")
    model.line_load(rafter, fy=-q, **how)
    assert model.solve().maximum(rafter, "M").value == moment * q * L**2 / 8


def test_an_inclined_roller_pushes_across_its_track():
    model = fk.Model({1: (0, 0), 2: (L, 0)})
    beam = model.add(fk.Frame((1, 2), E=E, A=A, I=I))
    model.fix(1, "ux", "uy")
    model.roller(2, direction=(4, 3))
    model.point_load(beam, at=L / 2, Fy=-P)
    solution = model.solve()
    assert [solution.reaction(2, name) for name in ("Fx", "Fy")] == [-3 * P / 8, P / 2]


EI, GJ = E * I, G * J
ANSWERS = {
    "upright_member": [
        [12 * EI / H**3, 0, 6 * EI / H**2],
        [0, E * A / H, 0],
        [6 * EI / H**2, 0, 4 * EI / H],
    ],
    "rigid_joint": M / (4 * EI / H + 4 * EI / L),
    "hinged_portal": P * H**2 * (H + L) / (3 * EI),
    "balcony": -q * b * (b**3 / (8 * EI) + L**3 / (3 * EI) + b**2 * L / (2 * GJ)),
}


@pytest.mark.parametrize("name", ANSWERS)
def test_keys(name):
    assert getattr(fk.practice(13), name).check(ANSWERS[name])

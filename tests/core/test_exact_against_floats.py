"""Exact work and floats agree, on seeded random frames in millimetres and in metres."""

import itertools

import numpy as np
import pytest
import sympy as sp

import femkit as fk

q, P = fk.symbols("q P")
pytestmark = pytest.mark.usefixtures("patient")
SECTIONS = [(5380, 8.36e7), (3910, 3.89e7), (7808, 5.696e7), (11600, 4.82e8)]  # in mm


def random_frame(seed):
    """A portal with a level, a sloping or a gable roof. Its loads hold q, or q and P."""
    random = np.random.default_rng(seed)
    mm = [1, 1e-3][seed % 2]

    def pick(choices):
        return choices[random.integers(len(choices))]

    span, height, rise = pick([4800, 6000, 7300]), pick([3200, 3650, 4000]), pick([0, 900, 1800])
    roof = pick([[(span, height + rise)], [(span / 2, height + rise), (span, height)]])
    points = [(0, 0), (0, height), *roof, (span, pick([0, 500]))][: pick([None, -1])]
    model = fk.Model([(round(X * mm, 9), round(Y * mm, 9)) for X, Y in points])
    members = []
    for ends in itertools.pairwise(range(len(points))):
        A, I = pick(SECTIONS)
        hinges = pick([(), (), "start"]) if ends[0] == 1 else ()
        section = [float(f"{each:.6g}") for each in (210e3 / mm**2, A * mm**2, I * mm**4)]
        members.append(model.add(fk.Frame(ends, *section, hinges=hinges)))
    model.fix(0)
    model.fix(len(points) - 1, *pick([(), ("ux", "uy")]))
    fy = pick([-q, fk.linear(0, -q), fk.linear(q, -2 * q), -q * fk.xi**2])
    over = pick([None, (300 * mm, 1900 * mm)])
    model.line_load(members[1], fy=fy, over=over, axes=pick(["local", "global"]))
    force = P if seed % 4 == 3 else 2000 * mm * q
    model.point_load(members[pick([0, 1])], at=1250 * mm, Fx=force, Fy=-force)
    return model, members[:2], {q: 13.7 / mm, P: 31e3}


def compare(seed):
    """How many extremes were given. Each is the float one, and so is each section force."""
    model, members, values = random_frame(seed)
    exact, floats, given = model.solve(), model.subs(values).solve(), 0
    for member, name in itertools.product(members, ["N", "V", "M", "deflection"]):

        def read(solution, at, side="right", member=member, name=name):
            if name == "deflection":
                return solution.deflection(member, at=at)
            return solution.force(member, name, at=at, side=side)

        least, greatest = floats.minimum(member, name), floats.maximum(member, name)
        size = max(abs(least.value), abs(greatest.value))
        places = np.linspace(0.01, 0.99, 50) * [2400, 2.4][seed % 2]
        sampled = read(floats, places)
        assert least.value - 1e-9 * size <= sampled.min()
        assert sampled.max() <= greatest.value + 1e-9 * size
        formula = sp.lambdify(fk.x, read(exact, fk.x).subs(values).evalf(20))
        assert formula(places) + 0 * places == pytest.approx(sampled, abs=1e-8 * size)
        for search, expected in [(exact.minimum, least), (exact.maximum, greatest)]:
            try:
                value, at = (float(each.subs(values)) for each in search(member, name))
            except fk.ModelError as error:
                assert "may depend on them" in str(error)
                continue
            assert value == pytest.approx(expected.value, abs=1e-8 * size)
            there = [read(floats, at, side) for side in ("left", "right")]
            assert min(abs(each - value) for each in there) <= 1e-8 * size
            given += 1
    return given


@pytest.mark.parametrize("seed", [*range(7), 8, 10, 16])
def test_section_forces_and_extremes_agree(seed):
    given = compare(seed)
    assert given == 16 or seed % 4 == 3  # with two loads, the place may depend on their ratio

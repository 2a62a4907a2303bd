"""Random frames with rigid parts, against the same frames with parts that are only very stiff.

The stiffnesses differ at random, so a force that should have been refused as open would disagree.
"""

import itertools
import warnings

import numpy as np
import pytest
import sympy as sp

import femkit as fk

pytestmark = pytest.mark.usefixtures("quiet")


@pytest.fixture
def quiet(no_unexpected_warnings):
    """Members may cross at a node, and the stiff twin loses digits."""
    warnings.simplefilter("ignore", fk.ModelWarning)


def frame(seed, stiff):
    random, dimension, size = (
        np.random.default_rng(seed),
        2 + seed % 2,
        10.0 ** (3 * (seed % 3) - 3),
    )
    count = random.integers(4, 8)
    grid = np.array(list(itertools.product(range(3), repeat=dimension)))
    model = fk.Model(random.permutation(grid)[:count] * [1.1, 0.7, 1.3][:dimension] * size)
    bending = {"I": 0.1} if dimension == 2 else {"Iy": 0.1, "Iz": 0.15, "J": 0.2}

    def member(nodes, E, A):
        section = {name: value * size**4 for name, value in bending.items()}
        section |= {"G": 0.4 * E} if dimension == 3 else {}
        return model.add(fk.Frame(tuple(map(int, nodes)), E, A * size**2, **section))

    pairs = [(random.integers(i), i) for i in range(1, count)] + [random.choice(count, 2, False)]
    huge = iter(10 ** random.uniform(9, 10, 20))
    areas = [(next(huge) if stiff else sp.oo) if random.random() < 0.6 else 1 for _ in pairs]
    members = [member(pair, 1, area) for pair, area in zip(pairs, areas, strict=True)]
    body = random.choice(count, random.integers(2, 4), False)
    if stiff:
        for pair in itertools.pairwise(body):
            member(pair, next(huge), 1)
    else:
        model.rigid(body)
    model.fix(0)
    model.fix(count - 1, *random.choice(["ux", "uy"], 2))
    for node, (Fx, Fy) in enumerate(random.normal(size=(count, 2))):
        model.load(node, Fx=Fx, Fy=Fy)
    model.line_load(members[1], fy=-1 / size)
    solution = model.solve()
    results = [lambda m=m: solution.force(m, "N", at=0) for m in members]
    results += [lambda m=m: solution.force(m, "Mz", at=0) / size for m in members]
    results += [lambda n=n: solution.displacement(n, "uy") * size for n in range(count)]
    return results + [lambda n=n: solution.reaction(n, "Fy") for n in (0, count - 1)]


@pytest.mark.parametrize("seed", range(30))
def test_each_result_agrees_or_is_refused_as_open(seed):
    given = 0
    for rigid, stiff in zip(frame(seed, stiff=False), frame(seed, stiff=True), strict=True):
        try:
            value = rigid()
        except fk.ModelError as error:
            assert "open" in str(error)
            continue
        assert value == pytest.approx(stiff(), rel=2e-4, abs=2e-4)
        given += 1
    assert given >= 8

"""Many constraints that lean on one another, given in any order."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import femkit as fk

ORDERS = {
    "forwards": lambda n: range(n),
    "backwards": lambda n: range(n)[::-1],
    "shuffled": lambda n: np.random.default_rng(1).permutation(n).tolist(),
}


def springs(n, k):
    model = fk.Model(list(range(n)))
    model.add(fk.Spring(np.arange(n)[:, None], k=k))
    return model


@pytest.mark.parametrize("order", ORDERS)
def test_a_long_chain_with_gaps_shares_its_load(order):
    n, k, gap, P = 1500, 2.1e5, 1e-6, 7300
    model = springs(n + 1, k)
    for i in ORDERS[order](n):
        model.constrain({(i + 1, "ux"): 1, (i, "ux"): -1}, gap)
    model.load(0, Fx=P)
    solution, nodes = model.solve(), np.arange(n + 1)
    u = P / (k * (n + 1)) + gap * (nodes - n / 2)
    assert_allclose(solution.displacement(nodes, "ux"), u, atol=1e-12)
    assert_allclose(solution.constraint_force(nodes, "Fx"), k * u - P * (nodes == 0), atol=1e-7)


@pytest.mark.parametrize("order", ORDERS)
def test_a_chain_of_levers_in_symbols(order):
    k, P = fk.symbols("k P")
    model = springs(6, k)
    for i in ORDERS[order](5):
        model.constrain({(i + 1, "ux"): 1, (i, "ux"): -2})
    model.load(5, Fx=P)
    solution = model.solve()
    first = 32 * P / (k * sum(4**i for i in range(6)))  # by virtual work
    assert solution.displacement(0, "ux") == first
    assert solution.constraint_force(3, "Fx") == 8 * k * first


@pytest.mark.parametrize("order", ORDERS)
def test_a_closed_chain_is_redundant_or_contradictory(order):
    def ring(closing):
        model = springs(50, 1)
        for i in ORDERS[order](50):
            model.constrain({((i + 1) % 50, "ux"): 1, (i, "ux"): -1}, closing if i == 49 else 0.1)
        return model.solve()

    assert ring(-4.9).displacement(49, "ux") == pytest.approx(2.45)
    with pytest.raises(fk.ModelError, match="contradicts"):
        ring(-5)


@pytest.mark.parametrize("seed", range(20))
def test_tangled_constraints_agree_with_lagrange_multipliers(seed):
    rng, n, m = np.random.default_rng(seed), 14, 9
    C, values, F = np.zeros((m + 1, n)), rng.normal(size=m + 1), rng.normal(size=n)
    model = springs(n, 3)
    for i in rng.permutation(m):
        nodes = [i + 1, *rng.choice(np.setdiff1d(range(n), i + 1), 2, replace=False)]
        C[i, nodes] = rng.uniform(0.5, 2, 3) * rng.choice([-1, 1], 3)
        model.constrain({(node, "ux"): C[i, node] for node in nodes}, values[i])
    C[m, 0] = 1
    model.fix(0, ux=values[m])
    model.load(np.arange(n), Fx=F)
    bordered = np.block([[3 * np.eye(n), -C.T], [C, np.zeros((m + 1, m + 1))]])
    u, forces = np.split(np.linalg.solve(bordered, np.r_[F, values]), [n])
    solution, nodes = model.solve(), np.arange(n)
    assert_allclose(solution.displacement(nodes, "ux"), u, atol=1e-8)
    assert_allclose(solution.constraint_force(nodes, "Fx"), C[:m].T @ forces[:m], atol=1e-8)
    assert solution.reaction(0, "Fx") == pytest.approx(forces[m] - 3 * u[0])  # with its spring

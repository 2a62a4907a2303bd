"""The quick way in floats gives what the plain stiffness method gives."""

import numpy as np
import pytest

import femkit as fk
from femkit.analysis.numbers import structure_of
from femkit.assembly.loads import Loads
from femkit.assembly.sparse import Factorised, operators
from femkit.model.model import problem_of
from femkit.solvers import stiffness


class Drift(fk.Element):
    properties = ("v",)
    shapes = ("tri3",)

    def fields(self, N, a):
        return {"T": N.dot(a("T"))}

    def virtual_work(self, T, v):
        return -fk.delta(T) * v * T.diff(fk.y)


def mixture(seed):
    """A plate that conducts heat, a hinged frame, a bar, springs, a roller and a constraint."""
    random, mesh = np.random.default_rng(seed), fk.mesh.rectangle(3, 2, 3, 2, cell="tri3")
    points = np.vstack([mesh.points + random.uniform(-0.2, 0.2, (12, 2)), [(5, 1), (6, 3)]])
    model = fk.Model(points)
    plate = model.add(fk.PlaneStress(mesh.cells, E=random.uniform(1, 9, 12), nu=0.3, alpha=0.1))
    model.add(fk.Conduction(mesh.cells, k=2, t=1))
    if seed % 2:
        model.add(Drift(mesh.cells["tri3"][:2], v=3))
    frame = model.add(fk.Frame([(11, 12), (12, 13)], E=9, A=1, I=0.1, hinges="end"))
    model.add([fk.Bar((3, 12), E=4, A=1), fk.Spring(13, k=2, dof="uy")])
    model.fix(0, ux=0.1, uy=0, T=5)
    model.fix(8, "ux")
    model.roller(13, (1, 2))
    model.constrain({(2, "uy"): 1, (12, "ux"): -2}, 0.3)
    model.convection(mesh.edges("top"), h=3, ambient=1)
    model.temperature_change(plate, fk.X)
    model.line_load(frame, fy=-1)
    return model


@pytest.mark.parametrize("seed", range(6))
def test_both_ways_give_the_same_matrix_solution_and_reactions(seed):
    model = mixture(seed)
    whole, solution = model.assemble(), model.solve()
    reduced, structure = whole.reduced(), structure_of(problem_of(model))
    B, D = operators(structure.stiffness_terms, structure.supports)
    assert (B.T @ D @ B).toarray() == pytest.approx(reduced.K.toarray(), abs=1e-12)
    free = [whole.dofs.index(each) for each in reduced.dofs]
    assert solution.u[free] == pytest.approx(np.linalg.solve(reduced.K.toarray(), reduced.F))
    unbalanced = dict(zip(whole.dofs, whole.K @ solution.u - whole.F, strict=True))
    for load, name in {"Fx": "ux", "Fy": "uy", "Q": "T"}.items():
        assert solution.reaction(0, load) == pytest.approx(unbalanced[0, name])


@pytest.fixture
def factorisations(monkeypatch):
    made, factorise = [], stiffness.factorise
    monkeypatch.setattr(stiffness, "factorise", lambda *args: made.append(1) or factorise(*args))
    return made


def column(**loads):
    model = fk.Model([(0, y) for y in np.linspace(0, 2, 9)])
    model.add(fk.Frame([(i, i + 1) for i in range(8)], E=1, A=100, I=1))
    model.fix(0)
    model.load(8, **loads)
    return model


def test_one_factorisation_serves_many_loads(factorisations):
    structure = structure_of(problem_of(column(Fx=1)))
    factorised = Factorised(structure)
    cases = [problem_of(column(Fx=3)), problem_of(column(Mz=-5))]
    tips = [factorised.solve(Loads(structure.under(case))).u[-3] for case in cases]
    assert tips == pytest.approx([3 * 2**3 / 3, 5 * 2**2 / 2])
    assert len(factorisations) == 1


def test_buckling_factorises_once(factorisations):
    assert column(Fy=-1).buckling(1).factors == pytest.approx([np.pi**2 / 16], rel=1e-5)
    assert len(factorisations) == 1

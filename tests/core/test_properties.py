"""What holds for every stable structure, tried on random ones."""

import dataclasses
import warnings

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import femkit as fk

seeded = settings(derandomize=True, deadline=None, max_examples=40, database=None)
small = st.integers(-4, 4)
AXES = "xyz"


@pytest.fixture(autouse=True)
def nodes_may_fall_on_members(no_unexpected_warnings):
    warnings.filterwarnings("ignore", "Some parts touch")


@dataclasses.dataclass
class Structure:
    """Each node after the held ones is tied to earlier nodes, so that none can move freely."""

    points: np.ndarray
    members: list  # ends, stiffness, kind, line load, hinged end
    forces: np.ndarray

    def build(self, E=1, factor=1, order=None, backwards=False):
        size = self.points.shape[1]
        model = fk.Model({n: tuple(self.points[n]) for n in order or range(len(self.points))})
        elements = []
        for ends, stiffness, kind, load, hinge in self.members:
            hinges = [("start", "end")[hinge ^ backwards]] if kind == "hinged" else []
            section = {"I": 1} if size == 2 else {"G": E, "Iy": 1, "Iz": 1, "J": 2}
            ends = ends[::-1] if backwards else ends
            if kind == "bar":
                elements.append(model.add(fk.Bar(ends, E * stiffness, 1)))
            else:
                elements.append(
                    model.add(fk.Frame(ends, E * stiffness, 3, hinges=hinges, **section))
                )
            model.line_load(
                elements[-1], **{f"f{a}": factor * f for a, f in zip(AXES, load, strict=False)}
            )
        model.fix(range(size))
        for node, force in enumerate(self.forces):
            model.load(node, **{f"F{a}": factor * f for a, f in zip(AXES, force, strict=False)})
        return model, elements

    def vectors(self, read, letter):
        nodes, size = range(len(self.points)), self.points.shape[1]
        return np.array([read(nodes, letter + axis) for axis in AXES[:size]]).T


@st.composite
def structures(draw, sizes=(2, 3), most=4):
    size = draw(st.sampled_from(sizes))
    vector = st.tuples(*[small] * size)
    count = size + draw(st.integers(1, most))
    points = np.array(draw(st.lists(vector, min_size=count, max_size=count, unique=True)))
    members = []
    for node in range(size, count):
        others = list(range(size)) if node == size else draw(st.permutations(range(node)))[:size]
        assume(abs(np.linalg.det(points[others] - points[node])) > 0.5)
        for other in others:
            kinds = ["bar", "frame", "hinged"] if size == 2 or other < size else ["bar"]
            kind, stiffness = draw(st.sampled_from(kinds)), draw(st.integers(1, 9))
            members.append(
                (
                    (other, node),
                    stiffness,
                    kind,
                    np.array(draw(vector)),
                    size == 3 or draw(st.booleans()),
                )
            )
    structure = Structure(points, members, np.array([draw(vector) for _ in range(count)]))
    return structure


def close(a, b):
    return a == pytest.approx(b, abs=1e-8 * (1 + np.abs(b).max()))


def in_space(vectors):
    return np.pad(vectors, [(0, 0)] * (vectors.ndim - 1) + [(0, 3 - vectors.shape[-1])])


@seeded
@given(structures())
def test_reactions_balance_the_loads(structure):
    solution, points = structure.build()[0].solve(), in_space(structure.points)
    forces = in_space(structure.forces + structure.vectors(solution.reaction, "F"))
    total, moment = forces.sum(axis=0), np.cross(points, forces).sum(axis=0)
    moment += [solution.reaction(range(len(points)), f"M{axis}").sum() for axis in AXES]
    for (a, b), _, _, load, _ in structure.members:
        resultant = in_space(load) * np.linalg.norm(points[a] - points[b])
        total, moment = total + resultant, moment + np.cross((points[a] + points[b]) / 2, resultant)
    assert close(np.append(total, moment), np.zeros(6))


@seeded
@given(structures())
def test_reciprocity(structure):
    unloaded = [(*member[:3], 0 * member[3], member[4]) for member in structure.members]
    cases = [
        Structure(structure.points, unloaded, f)
        for f in (structure.forces, structure.forces[::-1, ::-1])
    ]
    moves = [case.vectors(case.build()[0].solve().displacement, "u") for case in cases]
    assert close((cases[0].forces * moves[1]).sum(), (cases[1].forces * moves[0]).sum())


@seeded
@given(structures(), st.randoms(use_true_random=False))
def test_renumbering_and_reversing_change_nothing(structure, random):
    order = random.sample(range(len(structure.points)), len(structure.points))
    (first, members), (second, reversed_) = (
        structure.build(),
        structure.build(order=order, backwards=True),
    )
    a, b = first.solve(), second.solve()
    assert close(structure.vectors(a.displacement, "u"), structure.vectors(b.displacement, "u"))
    assert close(structure.vectors(a.reaction, "F"), structure.vectors(b.reaction, "F"))
    assert close(a.force(members, "N", at=None), b.force(reversed_, "N", at=None))


@seeded
@given(structures(), st.tuples(*[st.floats(-3, 3)] * 3))
def test_rotating_the_model_rotates_the_answer(structure, angles):
    size = structure.points.shape[1]
    turn = (
        Rotation.from_rotvec(angles if size == 3 else (0, 0, angles[2])).as_matrix()[:size, :size].T
    )
    members = [(*member[:3], member[3] @ turn, member[4]) for member in structure.members]
    turned = Structure(structure.points @ turn + 5, members, structure.forces @ turn)
    a, b = structure.build()[0].solve(), turned.build()[0].solve()
    assert close(structure.vectors(a.displacement, "u") @ turn, turned.vectors(b.displacement, "u"))
    assert close(a.strain_energy, b.strain_energy)


SKEW_TRIPOD = Structure(
    np.array([(0, 0, 1), (0, 2, 2), (1, 1, 1), (-2, 0, 0)]),
    [((foot, 3), 1, "frame", np.array([1, 2, 3]), True) for foot in range(3)],
    np.ones((4, 3), dtype=int),
)


@settings(seeded, max_examples=25)
@example(SKEW_TRIPOD)
@given(structures(sizes=(2,), most=2) | structures(sizes=(3,), most=1))
def test_the_exact_answer_with_numbers_put_in_is_the_float_one(structure):
    E, P = fk.symbols("E P")
    model, members = structure.build(E, P)
    values = {E: 2.5, P: 3}
    exact, rounded = model.solve(), model.subs(values).solve()
    assert close(np.array(exact.u.evalf(30, subs=values), dtype=float).ravel(), rounded.u)
    for name in ("N", "Mz"):
        formula = exact.force(members[-1], name, at=0.5)
        assert close(
            float(formula.evalf(30, subs=values)), rounded.force(members[-1], name, at=0.5)
        )

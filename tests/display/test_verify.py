"""The rank of a sound element is its unknowns less its rigid-body motions."""

import numpy as np
import pytest
import sympy as sp

import femkit as fk

E, A, I, G, J, k, L, nu = fk.symbols("E A I G J k L nu")
x, y = fk.x, fk.y
SPACE = {"E": E, "G": G, "A": A, "Iy": I, "Iz": 2 * I, "J": J}
SLOPING, SKEW = {1: (1, 1), 2: (4, 5)}, {1: (0, 0, 0), 2: (1, 2, 3)}


def nodes(count):
    return tuple(range(1, count + 1))


SOUND = [  # element, coordinates, unknowns, rigid-body modes
    (fk.Spring((1, 2), k), None, 2, 1),
    (fk.Spring((1, 2), k, "uy"), None, 2, 1),
    (fk.Spring((1, 2), k, "rz"), {1: 0, 2: 0}, 2, 1),
    (fk.Spring((1,), k), None, 1, 0),
    (fk.PointMass((1,), m=2), None, 0, 0),
    (fk.Bar((1, 2), E, A), None, 2, 1),
    (fk.Bar(("a", "b"), E, fk.linear(A, 2 * A)), {"a": 0, "b": L, "c": 2 * L}, 2, 1),
    (fk.Bar((1, 2, 3), E, A), None, 3, 1),
    (fk.Bar((1, 2), E, A), SLOPING, 4, 3),
    (fk.Bar((1, 2), E, A), SKEW, 6, 5),
    (fk.Shaft((1, 2), G, J), None, 2, 1),
    (fk.Shaft((1, 2, 3), G, J), None, 3, 1),
    (fk.Beam((1, 2), E, I), None, 4, 2),
    (fk.Beam((1, 2), E, I, plane="xz"), None, 4, 2),
    (fk.Beam((1, 2), E, I, hinges="end"), {1: 3, 2: 0}, 4, 2),
    (fk.Beam((1, 2), E, I, G=G, As=A), None, 4, 2),
    (fk.Beam((1, 2), E, I, "xz", G=G, As=A), None, 4, 2),
    (fk.Frame((1, 2), E, A, I), None, 6, 3),
    (fk.Frame((1, 2), E, A, I, hinges="start"), SLOPING, 6, 3),
    (fk.Frame((1, 2), 2e11, 1e4, 1e-9), {1: (0, 0), 2: (3e4, 4e4)}, 6, 3),
    (fk.Frame((1, 2), 1, 1, 1), {1: (0, 0), 2: (3e-6, 4e-6)}, 6, 3),
    (fk.Frame((1, 2), **SPACE), None, 12, 6),
    (fk.Frame((1, 2), **SPACE, hinges="end"), SKEW, 12, 6),
    (fk.Conduction((1, 2), k), None, 2, 1),
    (fk.Conduction((1, 2, 3), k, A=A), None, 3, 1),
    *((fk.Conduction(nodes(n), k, t=1), None, n, 1) for n in (3, 4, 6, 8, 9)),
    *(
        (kind(nodes(n), E, nu), None, 2 * n, 3)
        for kind in (fk.PlaneStress, fk.PlaneStrain)
        for n in (3, 4, 6, 8, 9)
    ),
]


@pytest.mark.parametrize(("element", "where", "unknowns", "rigid"), SOUND, ids=str)
def test_built_in_elements_are_sound(element, where, unknowns, rigid):
    report = fk.verify(element, where)
    assert report, report.faults
    assert report.symmetric
    assert (report.unknowns, report.rank) == (unknowns, unknowns - rigid)
    assert (report.rigid_body_modes, report.spurious_modes) == (rigid, 0)


@pytest.mark.parametrize(("count", "points"), [(4, 1), (8, 4), (9, 4)])
def test_each_gauss_point_adds_three_to_the_rank(count, points):
    report = fk.verify(fk.PlaneStress(nodes(count), 1, 0.3, integration="reduced"))
    assert not report
    assert (report.rank, report.rigid_body_modes) == (3 * points, 3)
    assert report.spurious_modes == 2 * count - 3 * points - 3
    assert "Gauss points" in repr(report)


class Bedded(fk.Element):
    properties = ("E", "I", "k")

    def fields(self, a, h):
        return {"uy": fk.hermite_functions(h).dot(a("uy", "rz"))}

    def strains(self, uy):
        return [uy.diff(x, 2), uy]

    def law(self, E, I, k):
        return [E * I, k]


@pytest.mark.parametrize("bed", [k, 1e-12, 1e20])
def test_a_beam_on_a_foundation_is_sound_with_no_free_motion(bed):
    report = fk.verify(Bedded((1, 2), E, I, bed))
    assert report
    assert (report.rank, report.rigid_body_modes, report.spurious_modes) == (4, 0, 0)
    assert report.resisted == ("a rigid translation along y", "a rigid rotation about z")


def test_a_foundation_of_no_stiffness_leaves_the_beam_free():
    report = fk.verify(Bedded((1, 2), E, I, 0))
    assert report
    assert (report.rank, report.rigid_body_modes) == (2, 2)


@pytest.mark.parametrize(
    ("index", "named"),
    [(0, "uy of node 1"), (1, "rz of node 1"), (2, "uy of node 2"), (3, "rz of node 2")],
)
def test_a_wrong_sign_in_a_shape_function_is_named(index, named):
    class Slip(Bedded):
        def fields(self, a, h):
            N = sp.Matrix(fk.hermite_functions(h))
            N[index] *= -1
            return {"uy": N.dot(a("uy", "rz"))}

    report = fk.verify(Slip((1, 2), E, I, k))
    assert not report
    assert f"The shape function for {named} is wrong" in report.faults[0]
    assert "= -1 at node" in report.faults[0]
    assert "cannot follow a rigid" in report.faults[1]


def test_a_forgotten_length_is_caught():
    class Slip(Bedded):
        def fields(self, a, h):
            N = sp.diag(1, 1 / h, 1, 1 / h) * fk.hermite_functions(h)
            return {"uy": N.dot(a("uy", "rz"))}

    assert "rz of node 1 is wrong" in fk.verify(Slip((1, 2), E, I, k)).faults[0]


def test_shape_functions_that_miss_constant_strain():
    class Curved(fk.Bar):
        def fields(self, a, h):
            return {"ux": sp.Matrix([1 - (x / h) ** 2, (x / h) ** 2]).dot(a("ux"))}

    (fault,) = fk.verify(Curved((1, 2), E, A)).faults
    assert "constant strain" in fault


@pytest.mark.parametrize("sign", [-1, 0])
def test_a_wrong_shear_strain_is_named(sign):
    class Slip(fk.PlaneStress):
        def strains(self, ux, uy):
            return [ux.diff(x), uy.diff(y), ux.diff(y) + sign * uy.diff(x)]

    report = fk.verify(Slip((1, 2, 3), E, nu))
    assert report.faults[0].startswith("Strain 3 is not zero in a rigid rotation about z")
    assert (report.rigid_body_modes, report.spurious_modes) == (2, 1)


def test_a_missing_strain_leaves_a_spurious_mode():
    class Slack(fk.PlaneStress):
        def law(self, E):
            return [E, E, 0]

    report = fk.verify(Slack((1, 2, 3), E, nu))
    assert not report
    assert (report.rank, report.rigid_body_modes, report.spurious_modes) == (2, 3, 1)


@pytest.mark.parametrize(("order", "rank"), [(2, 1), (4, 0)])
def test_unknowns_that_strain_nothing_are_counted(order, rank):
    class Lazy(Bedded):
        def strains(self, uy, h):
            return [uy.diff(x, order).subs(x, h / 2)]

        def law(self, E, I):
            return [E * I]

    report = fk.verify(Lazy((1, 2), E, I, k))
    assert not report
    assert (report.unknowns, report.rank, report.rigid_body_modes) == (4, rank, 2)
    assert report.spurious_modes == 2 - rank


def test_a_law_that_is_not_symmetric():
    class Lopsided(Bedded):
        def law(self, E, I, k):
            return [[E * I, k / 100], [0, k]]

    report = fk.verify(Lopsided((1, 2), 1, 1, 1))
    assert not report
    assert not report.symmetric
    assert "(1, 2) and (2, 1) differ" in report.faults[0]


def test_a_negative_law():
    class Negative(Bedded):
        def law(self, E, I, k):
            return [-E * I, k]

    (fault,) = fk.verify(Negative((1, 2), E, I, k)).faults
    assert "negative energy" in fault


def test_the_report_is_a_table():
    report = fk.verify(fk.Bar((1, 2), E, A))
    lines = [" ".join(line.split()) for line in repr(report).splitlines()]
    assert {"Bar is sound", "rank 1", "rigid-body modes 1", "spurious modes 0"} <= set(lines)
    assert r"\begin{array}" in report._repr_markdown_()


@pytest.mark.parametrize(
    ("element", "where", "words"),
    [
        (fk.Bar, None, "one element"),
        (fk.Bar(np.array([[0, 1], [1, 2]]), E, A), None, "one element"),
        (fk.Bar((1, 2), E, A), {1: 0, 3: 1}, "no node 2"),
        (fk.Bar((1, 2), E, A), {1: 0, 2: 0}, "zero length"),
        (fk.Element((1, 2)), None, "needs a method fields"),
    ],
)
def test_refusals(element, where, words):
    with pytest.raises(fk.ModelError, match=words):
        fk.verify(element, where)

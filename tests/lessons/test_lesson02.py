import numpy as np
import sympy as sp

import femkit as fk
from femkit.course.rods import rod, springs

E, A0, L, P, k = fk.symbols("E A0 L P k")
k0 = E * A0 / L
exercises = fk.practice(2)


def test_rod_held_at_its_right_end():
    model, bars = rod([A0, 2 * A0], held=[3], forces={1: -2 * P, 2: P})
    solution = model.solve()
    assert model.assemble().reduced().K / k0 == sp.Matrix([[1, -1], [-1, 3]])
    assert list(solution.displacement([1, 2], "ux")) == [-5 * P / (2 * k0), -P / (2 * k0)]
    assert solution.reaction(3, "Fx") == P
    assert list(solution.stress(bars, "sxx")) == [2 * P / A0, P / (2 * A0)]


def test_a_row_of_springs_is_symmetric_tridiagonal_and_singular():
    stiffnesses = dict(zip([(1, 2), (2, 3), (3, 4)], fk.symbols("k1 k2 k3"), strict=True))
    K = springs(stiffnesses, held=[], forces={})[0].assemble().K
    assert K.is_symmetric() and K.is_upper_hessenberg
    assert K.nullspace() == [sp.ones(4, 1)]


def test_keys_by_hand():
    K = [[3, -3, 0, 0], [-3, 4, -1, 0], [0, -1, 3, -2], [0, 0, -2, 2]]
    assert exercises.assemble_by_hand.check(k * sp.Matrix(K))
    # The force at node 3 divides between 3k and k in series, 3k/4, and 2k.
    left = sp.Rational(3, 4) / (sp.Rational(3, 4) + 2)
    assert exercises.both_reactions.check([-left * P, -(1 - left) * P - P])


def test_the_matrix_key_is_the_hessian_of_the_energy():
    def hessian(stiffnesses):
        stretches = np.diff(np.eye(len(stiffnesses) + 1), axis=0)
        return stretches.T @ np.diag(stiffnesses) @ stretches

    assert exercises.stiffness_matrix.check(hessian)


def test_the_program_key_gives_the_closed_forms():
    program = exercises.rod_program.key({})
    a, stresses = program(1, [1, 4, 9], 1, [0, 2, 1, 0], [0, 3])
    np.testing.assert_allclose(a, np.array([0, 30, 13, 0]) / 49)
    np.testing.assert_allclose(stresses, np.array([30, -17, -13]) / 49)
    a, stresses = program(4, [1, 2], 8, [-2, 1, 0], [2])
    np.testing.assert_allclose(a, [-5, -1, 0])
    np.testing.assert_allclose(stresses, [2, 0.5])

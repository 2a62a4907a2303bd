import numpy as np
import pytest
import sympy as sp


def near(value, rel=1e-9, abs=1e-11):
    return pytest.approx(value, rel=rel, abs=abs)


def floats(values):
    return np.array(values, dtype=float).tolist()


def same(a, b):
    difference = sp.simplify(a - b)
    return difference.is_zero_matrix if isinstance(a, sp.MatrixBase) else difference == 0


def chain(n):
    """The nodes of n elements in a row."""
    return np.c_[:n, 1 : n + 1]

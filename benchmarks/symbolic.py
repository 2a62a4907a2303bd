"""Problems in symbols. Each tool starts from the same lists and gives one tidied displacement."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp
import sympy.tensor.tensor  # noqa: F401  sympy's first sum imports this, and imports are not timed

E, A, I, L, H, P = sp.symbols("E A I L H P", positive=True)


@dataclass
class Structure:
    kind: str
    names: tuple[str, ...]
    points: list[tuple]
    members: list[tuple[int, int]]
    held: list[tuple[int, str]]
    loaded: tuple[int, str]  # P acts here, and this displacement is the answer


def structure(name: str) -> Structure:
    kind, n = name.split()[0], int(name.split()[1])
    row, chain = [(i * L, 0) for i in range(n + 1)], [(i, i + 1) for i in range(n)]
    if kind == "springs":
        return Structure(kind, ("ux",), row, chain, [(0, "ux"), (n, "ux")], (n // 2, "ux"))
    if kind == "beam":
        return Structure(
            kind, ("uy", "rz"), row, chain, [(i, "uy") for i in range(n + 1)], (0, "rz")
        )
    if kind == "portal":
        names, points = ("ux", "uy", "rz"), row + [(i * L, H) for i in range(n + 1)]
        members = [(i, i + n + 1) for i in range(n + 1)] + [
            (a + n + 1, b + n + 1) for a, b in chain
        ]
        held = [(i, each) for i in range(n + 1) for each in names]
        return Structure(kind, names, points, members, held, (n + 1, "ux"))
    top = {i: n + i for i in range(1, n)}  # a Pratt truss of n square panels
    members = chain + [(top[i], top[i + 1]) for i in range(1, n - 1)] + list(top.items())
    members += [(0, top[1]), (n, top[n - 1])]
    members += [(top[i], i + 1) if i < n // 2 else (i, top[i + 1]) for i in range(1, n - 1)]
    points, held = row + [(i * L, L) for i in top], [(0, "ux"), (0, "uy"), (n, "uy")]
    return Structure(kind, ("ux", "uy"), points, members, held, (n // 2, "uy"))


def spring(number: int) -> sp.Symbol:
    return sp.Symbol(f"k{number}", positive=True)


def femkit(name: str) -> Callable[[], sp.Expr]:
    import femkit as fk

    given = structure(name)
    make = {
        "springs": lambda i, ends: fk.Spring(ends, spring(i), "ux"),
        "truss": lambda _, ends: fk.Bar(ends, E, A),
        "beam": lambda _, ends: fk.Beam(ends, E, I),
        "portal": lambda _, ends: fk.Frame(ends, E, A, I),
    }[given.kind]

    def work() -> sp.Expr:
        model = fk.Model(given.points)
        for number, ends in enumerate(given.members):
            model.add(make(number, ends))
        for node, unknown in given.held:
            model.fix(node, unknown)
        node, unknown = given.loaded
        model.load(node, **{{"ux": "Fx", "uy": "Fy", "rz": "Mz"}[unknown]: P})
        return model.solve().displacement(node, unknown)

    return work


def lusolve(name: str) -> Callable[[], sp.Expr]:
    def work() -> sp.Expr:
        K, F, wanted = _by_hand(structure(name))
        return sp.simplify(K.LUsolve(F)[wanted])

    return work


def linsolve(name: str) -> Callable[[], sp.Expr]:
    def work() -> sp.Expr:
        K, F, wanted = _by_hand(structure(name))
        return sp.factor(next(iter(sp.linsolve((K, F))))[wanted])

    return work


def _by_hand(given: Structure) -> tuple[sp.Matrix, sp.Matrix, int]:
    """The supported equations, from the textbook's matrices."""
    every = [(node, name) for node in range(len(given.points)) for name in given.names]
    free = [dof for dof in every if dof not in given.held]
    K = sp.zeros(len(free))
    for number, ends in enumerate(given.members):
        dofs = [(node, name) for node in ends for name in ("ux", "uy", "rz")]
        for (i, j), entry in _member(given, number).todok().items():
            if dofs[i] in free and dofs[j] in free:
                K[free.index(dofs[i]), free.index(dofs[j])] += entry
    return K, sp.Matrix([P * int(dof == given.loaded) for dof in free]), free.index(given.loaded)


def _member(given: Structure, number: int) -> sp.Matrix:
    start, end = (sp.Matrix(given.points[node]) for node in given.members[number])
    h = (end - start).norm()
    k = spring(number) if given.kind == "springs" else E * A / h
    b = E * I / h**3 if "rz" in given.names else 0
    local = sp.Matrix(
        [
            [k, 0, 0, -k, 0, 0],
            [0, 12 * b, 6 * b * h, 0, -12 * b, 6 * b * h],
            [0, 6 * b * h, 4 * b * h**2, 0, -6 * b * h, 2 * b * h**2],
            [-k, 0, 0, k, 0, 0],
            [0, -12 * b, -6 * b * h, 0, 12 * b, -6 * b * h],
            [0, 6 * b * h, 2 * b * h**2, 0, -6 * b * h, 4 * b * h**2],
        ]
    )
    c, s = (end - start) / h
    turn = sp.diag(*[sp.Matrix([[c, s, 0], [-s, c, 0], [0, 0, 1]])] * 2)
    return turn.T * local * turn

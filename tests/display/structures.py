"""Trusses and frames to draw: some well-known ones, and seeded random ones."""

import itertools

import numpy as np

import femkit as fk


class Structure(fk.Model):
    """A model that remembers what it was made of."""

    def __init__(self, points, members):
        super().__init__(points)
        self.points, self.members = points, [self.add(member) for member in members]


def gable(metre=1):
    points = np.array([(0, 0), (0, 4), (5, 6), (10, 4), (10, 0)])
    model = _frame(points, [(0, 1), (1, 2), (2, 3), (3, 4)], metre)
    model.fix(0)
    model.fix(4, "ux", "uy")
    model.line_load(model.members[1:3], fy=-10, projected=True)
    model.load(2, Mz=12 * metre**2)
    return model


def table(metre=1):
    """Four columns and four beams."""
    plan = [(0, 0), (6, 0), (6, 4), (0, 4)]
    points = np.array([(x, y, z) for y in (0, 3) for x, z in plan])
    pairs = [(i, i + 4) for i in range(4)] + [(4 + i, 4 + (i + 1) % 4) for i in range(4)]
    model = _frame(points, pairs, metre)
    model.fix([0, 1, 2, 3])
    model.line_load(model.members[4:], fy=-10)
    model.load(4, Fx=15 * metre, Fz=8 * metre)
    return model


def tower(metre=1):
    """Thirteen bars: four legs, four diagonals and a braced top."""
    plan = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    points = np.array([(x, y, z) for y, size in ((0, 2), (5, 1)) for x, z in size * plan])
    pairs = [(i, 4 + (i + step) % 4) for i in range(4) for step in (0, 1)]
    model = _truss(points, [*pairs, (4, 5), (5, 6), (6, 7), (7, 4), (4, 6)], metre)
    model.fix([0, 1, 2, 3])
    model.load([4, 5, 6, 7], Fy=-20 * metre)
    model.load(4, Fx=10 * metre, Fz=4 * metre)
    return model


def pratt(metre=1, panels=6):
    """Under its own weight alone."""
    points = [(3 * i, 0) for i in range(panels + 1)] + [(3 * i, 3) for i in range(1, panels)]
    pairs = [(i, i + 1) for i in range(2 * panels - 1) if i != panels]
    pairs += [(i, panels + i) for i in range(1, panels)] + [
        (0, panels + 1),
        (panels, 2 * panels - 1),
    ]
    pairs += [
        (panels + i, i + 1 if 2 * i < panels else i - 1)
        for i in range(1, panels)
        if 2 * i != panels
    ]
    model = _truss(np.array(points), pairs, metre)
    model.fix(0)
    model.fix(panels, "uy")
    model.gravity(gy=-9.81)
    return model


def arch(count=40):
    """With three hinges."""
    angles = np.linspace(np.pi, 0, count + 1)
    model = fk.Model(10 * np.c_[np.cos(angles), np.sin(angles)])
    for i in range(count):
        hinge = {"hinges": "end"} if i + 1 == count // 2 else {}
        model.add(fk.Frame((i, i + 1), E=2e8, A=5e-3, I=8e-5, **hinge))
    model.fix([0, count], "ux", "uy")
    model.load(count // 4, Fy=-10)
    return model


def grid_frame(count):
    """A square of `count` by `count` nodes, clamped along its foot and pushed at its left side."""
    nodes = np.arange(count**2).reshape(count, count)
    model = fk.Model(np.c_[nodes.ravel() % count, nodes.ravel() // count])
    for grid in (nodes, nodes.T):
        model.add(fk.Frame(np.c_[grid[:-1].ravel(), grid[1:].ravel()], E=1, A=1, I=1))
    model.fix(nodes[0])
    model.load(nodes[1:, 0], Fx=1)
    return model


def plane_truss(seed, metre=1):
    random = np.random.default_rng(seed)
    panels = random.integers(2, 6)
    x = np.cumsum(random.uniform(2.5, 4, panels + 1))
    tops = np.c_[x + random.uniform(-0.7, 0.7, len(x)), random.uniform(2, 4, len(x))]
    pairs = [(i, i + panels + 1) for i in range(panels + 1)]
    for i, j in zip(range(panels), range(panels + 1, 2 * panels + 1), strict=True):
        braces = [(i, j + 1), (j, i + 1)]
        pairs += [(i, i + 1), (j, j + 1)]
        pairs += braces if random.random() < 0.3 else [braces[random.integers(2)]]
    model = _truss(np.vstack([np.c_[x, 0 * x], tops]), pairs, metre)
    model.fix(0)
    model.fix(panels, "uy")
    for node in range(panels + 1, 2 * panels + 2):
        model.load(node, Fx=random.uniform(-5, 5) * metre, Fy=-random.uniform(5, 30) * metre)
    return model


def space_truss(seed, metre=1):
    random = np.random.default_rng(seed)
    sides = random.integers(3, 5)
    angles = 2 * np.pi * (np.arange(sides) + random.random()) / sides
    rings = (0, random.uniform(2.5, 4)), (random.uniform(3, 5), random.uniform(1.5, 2.5))
    points = np.vstack(
        [np.c_[r * np.cos(angles), y + 0 * angles, r * np.sin(angles)] for y, r in rings]
    )
    pairs = [(i, sides + (i + step) % sides) for i in range(sides) for step in (0, 1)]
    pairs += [(sides + i, sides + (i + 1) % sides) for i in range(sides)]
    pairs += [(4, 6)] if sides == 4 else []
    model = _truss(points, pairs, metre)
    model.fix(list(range(sides)))
    for node in range(sides, 2 * sides):
        Fx, Fy, Fz = random.uniform(-20, 10, 3) * metre
        model.load(node, Fx=Fx, Fy=Fy, Fz=Fz)
    return model


def plane_frame(seed, metre=1):
    """Up to three bays and two storeys, or bays with pitched roofs."""
    random = np.random.default_rng(seed)
    bays, storeys = random.integers(1, 4), random.integers(1, 3)
    x, y = np.cumsum(random.uniform(4, 8, bays + 1)), np.cumsum(random.uniform(3, 4.5, storeys + 1))
    points, row = [(a, b) for b in y for a in x], bays + 1
    columns, beams = [(i, i + row) for i in range(storeys * row)], []
    for storey, bay in itertools.product(range(1, storeys + 1), range(bays)):
        left = storey * row + bay
        if storey == storeys and random.random() < 0.5:
            points.append(((x[bay] + x[bay + 1]) / 2, y[-1] + random.uniform(1, 2.5)))
            beams += [(left, len(points) - 1), (len(points) - 1, left + 1)]
        else:
            beams.append((left, left + 1))
    model = _frame(np.array(points), beams + columns, metre)
    for node in range(row):
        model.fix(node, *(("ux", "uy") if random.random() < 0.4 else ()))
    for beam in model.members[: len(beams)]:
        model.line_load(beam, fy=-random.uniform(5, 20))
    model.load(row, Fx=random.uniform(5, 30) * metre)
    return model


def space_frame(seed, metre=1):
    """Three or four columns, and the beams between their heads."""
    random = np.random.default_rng(seed)
    (a, b), height, n = random.uniform(4, 7, 2), random.uniform(3, 5), random.integers(3, 5)
    plan = [(0, 0), (a, 0), (a, b), (0, b)][:n]
    points = np.array([(x, y, z) for y in (0, height) for x, z in plan])
    beams = [(n + i, n + (i + 1) % n) for i in range(n if n == 4 else 2)]
    model = _frame(points, beams + [(i, i + n) for i in range(n)], metre)
    model.fix(list(range(n)))
    for beam in model.members[: len(beams)]:
        model.line_load(beam, fy=-random.uniform(5, 20))
    model.load(n, Fx=random.uniform(5, 30) * metre, Fz=random.uniform(-20, 20) * metre)
    return model


# With 1 for a metre the units are kN and m, and with 1000 they are N and mm.
def _truss(points, pairs, metre):
    section = {"E": 2e8 / metre, "A": 2e-3 * metre**2, "rho": 7.85 / metre**2}
    return Structure(points * metre, [fk.Bar(pair, **section) for pair in pairs])


def _frame(points, pairs, metre):
    I = 8e-5 * metre**4
    section = {"I": I} if points.shape[1] == 2 else {"Iy": I, "Iz": I, "J": I, "G": 8e7 / metre}
    members = [fk.Frame(pair, E=2e8 / metre, A=5e-3 * metre**2, **section) for pair in pairs]
    return Structure(points * metre, members)

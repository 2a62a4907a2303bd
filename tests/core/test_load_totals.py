"""Whatever the formula and the mesh, the supports carry the load's total and its first moment.

Otherwise the user is told, which an ordinary load never needs.
"""

import math
import warnings
from typing import NamedTuple

import numpy as np
import pytest
import sympy as sp
from core.helpers import chain

import femkit as fk
from femkit import X, Y


class Shape(NamedTuple):
    """A formula in z, with its integral from 0 to 1 and that of z times it."""

    formula: sp.Expr
    total: float
    moment: float


z = sp.Symbol("z", real=True)


def pick(random, choices):
    return choices[random.integers(len(choices))]


def fraction(random, low=0.1, high=0.9):
    return sp.Rational(round(1000 * random.uniform(low, high)), 1000)


def polynomial(random):
    n = int(random.integers(1, 7))
    return Shape(z**n, 1 / (n + 1), 1 / (n + 2))


def sine(random, fastest=3):
    k = int(random.integers(1, 2 * fastest + 1)) * math.pi
    moment = (math.sin(k) - k * math.cos(k)) / k**2
    return Shape(
        1 + sp.sin(round(k / math.pi) * sp.pi * z), 1 + (1 - math.cos(k)) / k, 0.5 + moment
    )


def patch(random):
    a = fraction(random, 0.1, 0.6)
    b = a + pick(random, [fraction(random, 0.01, 0.3), sp.Rational(1, 10**5)])
    spellings = [
        sp.Piecewise((1, (z > a) & (z < b)), (0, True)),
        sp.Piecewise((0, z <= a), (1, z <= b), (0, True)),
        sp.Piecewise((1, abs(2 * z - a - b) < b - a), (0, True)),
        sp.Piecewise((1, (z - a) * (z - b) < 0), (0, True)),
        sp.Heaviside(z - a) - sp.Heaviside(z - b),
        sp.Heaviside(z - a) * sp.Heaviside(b - z),
        (sp.sign(z - a) + sp.sign(b - z)) / 2,
        sp.SingularityFunction(z, a, 0) - sp.SingularityFunction(z, b, 0),
    ]
    return Shape(pick(random, spellings) / (b - a), 1, float(a + b) / 2)


def ramp(random):
    a = fraction(random)
    spellings = [
        sp.Max(0, z - a),
        z - sp.Min(z, a),
        (abs(z - a) + z - a) / 2,
        sp.SingularityFunction(z, a, 1),
    ]
    total = float(1 - a) ** 2 / 2
    return Shape(pick(random, spellings), total, total * float(2 + a) / 3)


def stairs(random):
    n = int(random.integers(2, 8))
    spellings = [sp.floor(n * z), sp.ceiling(n * z) - 1, n * z - sp.frac(n * z)]
    moment = sum(k * (2 * k + 1) for k in range(n)) / (2 * n**2)
    return Shape(pick(random, spellings), (n - 1) / 2, moment)


def square_wave(random):
    n = int(random.integers(1, 5))
    wave = sp.sin(2 * n * sp.pi * z)
    spellings = [
        (1 + sp.sign(wave)) / 2,
        sp.Heaviside(wave),
        sp.Piecewise((1, wave > 0), (0, True)),
    ]
    return Shape(pick(random, spellings), 0.5, 0.25 - 1 / (8 * n))


def fast_wave(random):
    return sine(random, fastest=60)


def peak(random):
    """Its tails end well inside, so that its integral is the one over the whole line."""
    a, width = fraction(random, 0.3, 0.7), sp.Rational(1, 10 ** int(random.integers(2, 8)))
    u = (z - a) / width
    spellings = [
        sp.exp(-(u**2)) / sp.sqrt(sp.pi),
        sp.exp(-abs(u)) / 2,
        1 / (2 * sp.cosh(u) ** 2),
        sp.Max(0, 1 - abs(u)),
    ]
    return Shape(pick(random, spellings) / width, 1, float(a))


def singular(random):
    a, power = float(fraction(random)), pick(random, [0.25, 0.5, 0.75, 0.95])
    left, right = math.sqrt(a), math.sqrt(1 - a)
    inner = 2 * (left + right)
    shapes = [
        Shape(z**-power, 1 / (1 - power), 1 / (2 - power)),
        Shape(1 / sp.sqrt(1 - z), 2, 4 / 3),
        Shape(1 / sp.sqrt(z * (1 - z)), math.pi, math.pi / 2),
        Shape(-sp.log(z), 1, 1 / 4),
        Shape(1 / sp.sqrt(abs(z - a)), inner, a * inner + 2 * (right**3 - left**3) / 3),
    ]
    return pick(random, shapes)


STEPS = [polynomial, patch, ramp, stairs, square_wave]
ORDINARY = [*STEPS, sine]
HARD = [fast_wave, peak, singular]


class Trial:
    """One random load on a span from X = start, in metres or in millimetres."""

    def __init__(self, seed, families, exact=False):
        self.random = random = np.random.default_rng(seed)
        self.exact, self.shape = exact, families[seed % len(families)](random)
        self.length = pick(random, [1, 10, 7300])
        self.start = pick(random, [0, 0, -self.length, 3 * self.length])
        self.load = self.shape.formula.subs(z, (X - self.start) / self.length)
        self.total = self.shape.total * self.length
        self.moment = self.shape.moment * self.length**2

    def rod(self, kind, **properties):
        count = int(self.random.integers(1, 3 if self.exact else 8))
        inner = self.random.choice(np.arange(1, 50), count - 1, replace=False) / 50
        self.places = np.round(self.length * np.r_[0, np.sort(inner), 1], 6)
        model = fk.Model(self.start + self.places)
        nodes = chain(count)[:, :: pick(self.random, [1, -1])]
        return model, model.add(kind(nodes, **properties))

    def plate(self, kind, **properties):
        """Its outline is a rectangle of unit height times its length, whatever happens within."""
        cells = ["tri3", "quad4"] if self.exact else ["tri3", "quad4", "tri6", "quad8", "quad9"]
        nx, ny = (int(self.random.integers(1, 3 if self.exact else 4)) for _ in "xy")
        self.mesh = fk.mesh.rectangle(1, 1, nx=nx, ny=ny, cell=pick(self.random, cells))
        u, v = self.mesh.points.T
        bend = 0 if self.exact else pick(self.random, [0, 0.4])
        self.places = self.length * (u + bend * u * (1 - u) * (v - 0.3))
        heights = v + bend * v * (1 - v) * (u - 0.6)
        model = fk.Model(np.c_[self.start + self.places, self.length * heights])
        return model, model.add(kind(self.mesh.cells, **properties))

    def across(self):
        """A function of Y whose integral over the height is 1."""
        shape = pick(self.random, [polynomial, patch, ramp])(self.random)
        return shape.formula.subs(z, Y / self.length) / (shape.total * self.length)

    def carried(self, model, name, **held):
        """The total and the first moment of what the supports carry, with every node held."""
        nodes = list(range(len(self.places)))
        model.fix(nodes, **held)
        forces = -model.solve(self.exact).reaction(nodes, name).astype(float)
        return forces.sum(), forces @ self.places


def line_load(trial):
    model, beams = trial.rod(fk.Beam, E=200, I=3)
    model.line_load(beams, fy=trial.load)
    model.fix(0)
    solution = model.solve(trial.exact)
    return -solution.reaction(0, "Fy"), -solution.reaction(0, "Mz")


def heated_rod(trial):
    model, rods = trial.rod(fk.Conduction, k=2, A=4)
    model.body_load(rods, heat=trial.load / 4)
    return trial.carried(model, "Q", T=0)


def heavy_rod(trial):
    model, _ = trial.rod(fk.Bar, E=1, A=2, rho=1 + trial.load)
    model.gravity(gx=0.5)
    total, moment = trial.carried(model, "Fx")
    return total - trial.length, moment - trial.length**2 / 2


def cooled_rod(trial):
    model, rods = trial.rod(fk.Conduction, k=2, A=4)
    model.convection(rods, h=2, ambient=trial.load, perimeter=0.5)
    return trial.carried(model, "Q", T=0)


def expanding_rod(trial):
    model, bars = trial.rod(fk.Bar, E=7, A=2, alpha=0.5)
    model.temperature_change(bars, 2 * trial.load)
    model.fix(0)
    return model.solve(trial.exact).displacement(len(bars), "ux"), trial.moment


def own_load(trial):
    class Loaded(fk.Element):
        properties = ("EA",)

        def fields(self, N, a):
            return {"ux": N.dot(a("ux"))}

        def virtual_work(self, ux, EA, direction):
            virtual = fk.delta(ux)
            return -virtual.diff(fk.x) * EA * ux.diff(fk.x) + virtual * direction[0] * trial.load

    return trial.carried(trial.rod(Loaded, EA=3)[0], "Fx")


def edge_load(trial):
    model, _ = trial.plate(fk.PlaneStress, E=1, nu=0.25, t=2)
    model.edge_load(
        trial.mesh.edges("top"), **{pick(trial.random, ["ty", "normal"]): trial.load / 2}
    )
    return trial.carried(model, "Fy")


def cooled_edge(trial):
    model, _ = trial.plate(fk.Conduction, k=1)
    model.convection(trial.mesh.edges("bottom"), h=1 + trial.load, ambient=0)
    total, moment = trial.carried(model, "Q", T=-1)
    return total - trial.length, moment - trial.length**2 / 2


def body_load(trial):
    model, cells = trial.plate(fk.PlaneStress, E=1, nu=0.25)
    model.body_load(cells, fx=trial.load * trial.across())
    return trial.carried(model, "Fx")


def heat_source(trial):
    model, cells = trial.plate(fk.Conduction, k=1)
    model.body_load(cells, heat=trial.load / trial.length)
    return trial.carried(model, "Q", T=0)


def heavy_plate(trial):
    model, _ = trial.plate(fk.PlaneStress, E=1, nu=0.25, rho=1 + trial.load)
    model.gravity(gy=1 / trial.length)
    total, moment = trial.carried(model, "Fy")
    return total - trial.length, moment - trial.length**2 / 2


def expanding_plate(trial):
    """In the virtual stretch u = X, the nodal loads do the work E α ∫ dT."""
    model, cells = trial.plate(fk.PlaneStress, E=4, nu=0, alpha=0.25)
    model.temperature_change(cells, trial.load / trial.length)
    return trial.carried(model, "Fx")[1], trial.moment


ON_LINES = [line_load, heated_rod, heavy_rod, cooled_rod, expanding_rod, own_load]
ON_EDGES = [edge_load, cooled_edge]
IN_CELLS = [body_load, heat_source, heavy_plate, expanding_plate]
ALL = ON_LINES + ON_EDGES + IN_CELLS


def trials(way, families, count, exact=False):
    first = 1000 * ALL.index(way)
    return [Trial(seed, families, exact) for seed in range(first, first + count)]


def check(way, trial, tolerance):
    found = [float(each) for each in way(trial)]
    assert found == pytest.approx([trial.total, trial.moment], rel=tolerance), trial.load


@pytest.mark.parametrize("way", ALL)
def test_an_ordinary_load_is_right_and_quiet(way):
    for trial in trials(way, ORDINARY, 6):
        check(way, trial, 1e-9)


@pytest.mark.parametrize("way", ALL)
def test_an_ordinary_load_is_right_and_quiet_in_exact_work(way):
    for trial in trials(way, STEPS, 3, exact=True):
        check(way, trial, 1e-10)


@pytest.mark.parametrize("way", ON_LINES + ON_EDGES)
def test_a_peak_or_a_fast_wave_along_a_line_is_right_and_quiet(way):
    for trial in trials(way, [peak, peak, fast_wave], 6):
        check(way, trial, 1e-7)


@pytest.mark.parametrize("way", ALL)
def test_any_load_is_right_or_the_user_is_told(way):
    for trial in trials(way, HARD if way in IN_CELLS else [singular], 3):
        with warnings.catch_warnings(action="error", category=fk.ModelWarning):
            try:
                check(way, trial, 2e-5)
            except (fk.ModelError, fk.ModelWarning) as told:
                assert "varies too sharply in" in str(told), trial.load

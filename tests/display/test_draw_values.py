"""Each value can be matched to its member: measured on the picture, against the solution."""

import itertools

import matplotlib.pyplot as plt
import numpy as np
import pytest
from display import structures
from display.drawn import A, E, L, P, drawn, ink, texts
from display.paper import Paper, distance, gap

import femkit as fk

UNITS = pytest.mark.parametrize("metre", [1, 1000])


class Picture(Paper):
    """A result as `fk.draw` shows it, with what the solution says of each member."""

    def __init__(self, model, name, size=None, side=None):
        solution = model.solve()
        ax = drawn(solution, name, size=size) if size else fk.draw(solution, name, side=side)
        super().__init__(ax)
        points = model.points
        if points.shape[1] == 3:  # the names of the nodes are tied to their places
            places = texts(ax, "node")
            points = np.array([places[str(node)] for node in range(len(points))])
        self.members = [ax.transData.transform(points[list(m.nodes)]) for m in model.members]
        self.keys = [key_values(model, solution, member, name) for member in model.members]
        self.largest = max(abs(value) for keys in self.keys for value in keys)
        plt.close(ax.figure)

    def owners(self, text):
        """The members that have this value, to the four digits that are written."""
        close = pytest.approx(text.number, rel=6e-4, abs=1e-8 * self.largest)
        return [i for i, keys in enumerate(self.keys) if any(key == close for key in keys)]

    def figure(self, member):
        """A member and the outlines of its diagram, which run from its start to its end."""
        ends = self.members[member]
        areas = self.drawn("positive", "negative")
        return [ends, *(area for area in areas if np.allclose(area[[0, -2]], ends, atol=0.01))]

    def faults(self):
        for text in self.values:
            owners = self.owners(text)
            others = [i for i in range(len(self.members)) if i not in owners]
            if not owners:
                yield f"{text.words} is no member's value"
            elif text.leader is not None:
                lines = [line for i in owners for line in self.figure(i)]
                if min(distance(text.leader[0], line) for line in lines) > 1:
                    yield f"the leader of {text.words} misses its member"
            else:
                for measure in (gap, lambda corners, line: distance(corners.mean(axis=0), line)):
                    away = np.array([measure(text.corners, line) for line in self.members])
                    if away[owners].min() >= away[others].min(initial=np.inf):
                        yield f"{text.words} is nearer to another member"
        yield from illegible(self)

    def share_shown(self):
        """Of the different values that are at least a tenth of the largest."""
        wanted = {f"{v:.3e}" for keys in self.keys for v in keys if abs(v) > self.largest / 10}
        return np.mean([self.shows(float(value)) for value in wanted])

    def shows(self, value):
        return any(text.number == pytest.approx(value, rel=1.1e-3) for text in self.values)

    def shows_the_extremes(self):
        every = np.concatenate(self.keys)
        extremes = [min(every.min(), 0), max(every.max(), 0)]
        return all(self.shows(value) for value in extremes if abs(value) > 0.02 * self.largest)


def key_values(model, solution, member, name):
    start, end = model.points[list(member.nodes)]
    ends = [solution.force(member, name, at=at) for at in (0, np.linalg.norm(end - start))]
    if isinstance(member, fk.Bar):
        return [np.mean(ends)]
    return [*ends, solution.minimum(member, name).value, solution.maximum(member, name).value]


def illegible(paper):
    for text in paper.values:
        yield from (f"{text.words} is struck through by {gid}" for gid in paper.striking(text))
    for one, other in itertools.combinations(paper.texts, 2):
        if "value" in (one.role, other.role) and one.outline.intersects_path(other.outline):
            yield f"{one.words} overlaps {other.words}"


@UNITS
@pytest.mark.parametrize(
    ("build", "name", "share"),
    [
        *((structures.gable, name, 1) for name in ("N", "V", "M")),
        *((structures.table, name, 0.55) for name in ("N", "Vy", "Vz", "Mx", "My", "Mz")),
        (structures.tower, "N", 0.8),
        (structures.pratt, "N", 1),
    ],
)
def test_values_of_well_known_structures_belong_to_their_members(build, name, share, metre):
    picture = Picture(build(metre), name)
    assert not list(picture.faults())
    assert picture.shows_the_extremes()
    assert picture.share_shown() >= share


@UNITS
@pytest.mark.parametrize(
    ("build", "names", "share"),
    [
        (structures.plane_truss, ["N"], 0.85),
        (structures.space_truss, ["N"], 0.85),
        (structures.plane_frame, ["M", "V", "N"], 0.75),
        (structures.space_frame, ["Mz", "Vy", "My", "N", "Mx", "Vz"], 0.7),
    ],
)
def test_values_of_random_structures_belong_to_their_members(build, names, share, metre):
    shares = []
    for seed, name in zip(range(metre, metre + 6), itertools.cycle(names)):
        picture = Picture(build(seed, metre), name)
        assert not list(picture.faults()), (seed, name)
        assert picture.shows_the_extremes(), (seed, name)
        shares.append(picture.share_shown())
    assert np.mean(shares) >= share and min(shares) >= 0.5


@pytest.mark.parametrize("size", [(6.4, 3.6), (3, 2)])
@pytest.mark.parametrize(
    ("build", "name"), [(structures.gable, "M"), (structures.table, "Mz"), (structures.tower, "N")]
)
def test_values_belong_to_their_members_on_axes_that_are_given(build, name, size):
    picture = Picture(build(), name, size)
    assert not list(picture.faults())
    assert picture.shows_the_extremes()


def test_each_crown_moment_stands_by_its_own_rafter():
    model = structures.gable()
    solution, picture = model.solve(), Picture(model, "M")
    left = solution.force(model.members[1], "M", at=np.hypot(5, 2))
    crown = picture.members[1][1]
    for moment, side in ((left, -1), (left - 12, 1)):  # the couple makes the jump
        (text,) = (each for each in picture.values if abs(each.number - moment) < 0.01)
        assert (np.sign(text.corners[:, 0] - crown[0]) == side).all()


def test_equal_peaks_beside_a_hinge_each_have_their_label():
    points = np.array([(0, 0), (0, 4), (4, 7), (8, 4), (8, 0)])
    hinges = [(), "end", (), ()]
    members = [fk.Frame((i, i + 1), E=1, A=1, I=1, hinges=h) for i, h in enumerate(hinges)]
    model = structures.Structure(points, members)
    model.fix([0, 4], "ux", "uy")
    model.line_load(members[1:3], fy=-7, projected=True)
    picture = Picture(model, "M")
    assert not list(picture.faults())
    # The thrust is 8, so at a distance s from the crown M = 6 s - 3.5 s².
    peaks = [text for text in picture.values if text.number == pytest.approx(18 / 7, rel=1e-3)]
    places = [text.corners if text.leader is None else text.leader[:1] for text in peaks]
    sides = [set(np.sign(each[:, 0] - picture.members[1][1, 0])) for each in places]
    assert sides in ([{-1}, {1}], [{1}, {-1}])


def test_formulas_are_not_struck_through():
    model = fk.Model({1: (0, 0), 2: (L, 0), 3: (L, L), 4: (0, L)})
    model.add(fk.Bar(list(itertools.combinations([1, 2, 3, 4], 2)), E=E, A=A))
    model.fix(1)
    model.fix(2, "uy")
    model.load(4, Fx=P)
    paper = Paper(drawn(model.solve(), "N"))
    assert len(paper.values) == 6
    assert not list(illegible(paper))


@pytest.mark.parametrize("seed", range(4))
def test_values_of_a_graph_are_legible_and_stand_by_their_points(seed):
    random = np.random.default_rng(seed)
    places = np.cumsum(random.uniform(2, 6, 4)) * (1000 if seed % 2 else 1)
    model = fk.Model(places)
    spans = [model.add(fk.Beam((i, i + 1), E=1, I=1)) for i in range(3)]
    model.fix([0, 1, 2, 3], "uy")
    for span in spans:
        model.line_load(span, fy=-random.uniform(5, 20))
    solution = model.solve()
    for name in ("V", "M"):
        paper = Paper(drawn(solution, name))
        assert not list(illegible(paper))
        assert len(paper.values) >= 4
        for text in paper.values:  # the curve has this value where the text or its leader is
            at = paper.ax.transData.transform([(0, text.number)])[0, 1]
            curve = np.vstack(paper.drawn("result"))
            level = curve[np.abs(curve[:, 1] - at) < 0.1]
            near = text.corners if text.leader is None else text.leader[[0, 0, 0, 0]]
            assert min(distance(point, near[[0, 1, 2, 3, 0]]) for point in level) < 14


@pytest.mark.parametrize("nodes", [(0, 6), (0, 2, 6)])
def test_values_at_a_jump_stand_on_their_own_sides_of_it(nodes):
    model = fk.Model({node: node for node in nodes})
    beams = [model.add(fk.Beam(pair, E=1, I=1)) for pair in itertools.pairwise(nodes)]
    model.fix([0, 6], "uy")
    model.line_load(beams, fy=-10)
    model.point_load(beams[0], at=2, Mz=12)
    paper = Paper(drawn(model.solve(), "M"))
    jump = paper.ax.transData.transform((2, 0))[0]
    middles = {text.words: text.corners[:, 0].mean() for text in paper.values}
    assert middles["44"] < jump + 2 and middles["32"] > jump - 2  # 32 x - 5 x², and 12 less
    assert not list(illegible(paper))


def test_a_truss_under_its_own_weight_is_drawn_as_a_truss():
    picture = Picture(structures.pratt(), "N")
    assert not picture.drawn("positive", "negative")
    assert len(picture.drawn("tension", "compression")) == 21
    assert picture.ax.get_title() == "Axial force $N$, at mid-length"
    # By sections: the moment at mid-span of the weights at the nodes, over the depth.
    weight, slope = 7.85 * 2e-3 * 9.81 * 3, np.sqrt(2)
    first, second = weight * (2.5 + slope), weight * (3 + slope)
    middle = weight * (3 + slope)
    moment = (first + second + middle / 2) * 9 - first * 6 - second * 3
    assert picture.shows(-moment / 3)


def test_a_bar_whose_force_varies_greatly_gets_its_range():
    model = fk.Model({1: (-4, 3), 2: (4, 3), 3: (0, 0), 4: (0, -3)})
    model.add(fk.Bar([(1, 3), (2, 3)], E=1, A=1))
    model.line_load(model.add(fk.Bar((3, 4), E=1, A=1)), fy=-4)
    model.fix([1, 2])
    model.fix(4, "ux")
    model.load(4, Fy=-6)
    ax = drawn(model.solve(), "N")
    assert set(texts(ax, "value")) == {"15", "6 to 18"}
    assert ax.get_title() == "Axial force $N$"


def test_a_truss_in_symbols_has_its_formulas_at_mid_length():
    model = fk.Model({1: (-L, 0), 2: (L, 0), 3: (0, 0), 4: (0, L)})
    model.add(fk.Bar([(1, 3), (2, 3)], E=E, A=A))
    model.line_load(model.add(fk.Bar((3, 4), E=E, A=A)), fy=-P / (10 * L))
    model.fix([1, 2, 4])
    model.load(3, Fy=-P)
    assert set(texts(drawn(model.solve(), "N"), "value")) == {"0", "$21 P/20$"}


def test_a_value_keeps_off_the_edge_of_a_thick_bar():
    model = fk.Model({1: (0, 0), 2: (0, 3), 3: (4, 0)})
    model.add(fk.Bar([(1, 3), (2, 3)], E=1, A=1))
    model.fix([1, 2])
    model.load(3, Fy=-3)
    paper = Paper(drawn(model.solve(), "N"))
    bars = [line for line in paper.lines if line[0] in ("tension", "compression")]
    assert len(paper.values) == len(bars) == 2
    for text, (_, width, points) in itertools.product(paper.values, bars):
        assert gap(text.corners, points) - width / 2 > 3.5


def test_the_extremes_of_a_dense_truss_are_led_out_of_it():
    grid = np.arange(400).reshape(20, 20)
    points = np.c_[grid.ravel() % 20, grid.ravel() // 20]
    pairs = [(grid[:-1], grid[1:]), (grid[:, :-1], grid[:, 1:]), (grid[:-1, :-1], grid[1:, 1:])]
    model = fk.Model(points)
    model.add(fk.Bar(np.vstack([np.c_[a.ravel(), b.ravel()] for a, b in pairs]), E=1, A=1))
    model.fix(grid[0])
    model.load(grid[10, 10], Fy=-1)
    paper = Paper(drawn(model.solve(), "N"))
    assert not list(illegible(paper))
    assert sorted(np.sign(text.number) for text in paper.values) == [-1, 1]
    for text in paper.values:  # the bars above and below the load
        x, y = paper.ax.transData.inverted().transform(text.leader[0])
        assert x == pytest.approx(10) and 0 < (y - 10) * np.sign(text.number) < 1


@pytest.mark.parametrize("size", [(6.4, 3.6), (3, 2), (1.5, 1)])
@pytest.mark.parametrize("count", [40, 400])
def test_the_hinge_and_the_pins_of_an_arch_are_always_drawn(count, size):
    solution = structures.arch(count).solve()
    for what, options in (("model", {}), (None, {"scale": 0}), ("M", {}), ("ux", {})):
        ax = drawn(solution, what, size=size, **options)
        ring = ink(ax, "hinge")
        assert (ring.min(axis=0) + ring.max(axis=0)) / 2 == pytest.approx((0, 10), abs=1e-6)
        assert len(Paper(ax).drawn("support")) == 2


@pytest.mark.parametrize("size", [(6.4, 3.6), (3, 2), (1.5, 1)])
def test_every_support_and_joint_is_drawn_in_a_small_panel(size):
    beam = fk.Model(np.arange(13.0))
    beam.add(fk.Beam(np.c_[:12, 1:13], E=1, I=1))
    beam.fix(list(range(13)), "uy")
    grounds = Paper(drawn(beam, size=size)).drawn("ground")
    assert len(grounds) == 13
    assert len(Paper(drawn(structures.pratt(panels=12), size=size)).drawn("hinge")) == 24

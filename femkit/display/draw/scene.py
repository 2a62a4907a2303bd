"""A model as it is to be drawn: in numbers, seen from one side, with its symbols at hand."""

import copy
from collections.abc import Sequence
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from femkit.analysis.numbers import in_numbers
from femkit.arithmetic.arrays import ALL, Array
from femkit.assembly.batch import Batch
from femkit.assembly.bodies import Body
from femkit.assembly.loads import Loads
from femkit.assembly.numbering import Numbering
from femkit.display.draw.camera import ELEVATION, Camera, Wish
from femkit.display.draw.examples import examples_for
from femkit.display.draw.plane_cells import Cells
from femkit.display.draw.skin import Skin
from femkit.display.draw.vectors import RIGHT, across, length, unit
from femkit.elements.members import has_large_displacements
from femkit.names import ROTATIONS, UNKNOWNS
from femkit.problem.actions import Gravity
from femkit.problem.problem import Problem

# Where the axes X, Y and Z point on the paper. The xz plane is seen from +Y, so Z points down.
XY, XZ = np.array([[[1.0, 0], [0, 1], [0, 0]], [[1, 0], [0, 0], [0, -1]]])

_SKINS: WeakKeyDictionary[Numbering, Skin] = WeakKeyDictionary()  # for the next view of each


class Scene:
    """`given` is the user's structure, and `structure` its twin in floats, batch for batch.

    The labels of loads come from `stated`, which may also hold fk.time.
    """

    def __init__(
        self, loads: Loads, labels: bool | None = None, wish: Wish = Wish(),  # noqa: B008
        stated: Problem | None = None,
    ):  # fmt: skip
        self.given_loads, self.given = loads, loads.structure
        self.stated = stated or self.given.problem
        self.examples = examples_for(self.given) if self.given.arithmetic.exact else {}
        self.structure = in_numbers(self.given, self.examples)
        self.loads = Loads(self.structure) if self.given.arithmetic.exact else loads
        batches = self.structure.batches
        points, self.lines, flat, solids = (
            [batch for batch in batches if batch.cell.dimension == n] for n in range(4)
        )
        in_space = self.given.points.shape[1] == 3 or any(_is_plate(each, wish) for each in flat)
        self.planes = [] if in_space else flat
        self.faced = flat + solids if in_space else []  # these are drawn by their faces, in space
        self.blocks = [Cells(batch.cell.name, batch.nodes) for batch in self.faced]
        self.springs = [batch for batch in points if batch.definition.strains]
        self.masses = [batch for batch in points if not batch.definition.strains]
        self.bodies = self.structure.bodies
        self.count = sum(map(len, batches))
        self.coordinates = np.pad(
            self.structure.points, ((0, 0), (0, 3 - self.given.points.shape[1]))
        )
        self.small = self.count <= 16 and len(self.coordinates) <= 20
        self.labels_asked = labels
        self.labels = self.small if labels is None else labels
        self.view, self.camera = self._view(wish)
        self.spatial = self.camera is not None
        self.points = self._spread(self.coordinates @ self.view)
        turns = self.faced or wish.azimuth is not None  # and then no scale may follow the view
        self.extent = float(np.ptp(self.coordinates if turns else self.points, axis=0).max()) or 1.0

    @property
    def is_timed(self) -> bool:
        return self.stated is not self.given.problem

    @property
    def large_displacements(self) -> bool:
        return any(has_large_displacements(batch.definition) for batch in self.structure.nonlinear)

    def under(self, loads: Loads) -> "Scene":
        """The same scene at another step of a history or a path."""
        other = copy.copy(self)
        other.axis = self.axis
        other.given_loads = other.loads = loads
        other.given = other.structure = loads.structure
        other.stated = loads.structure.problem
        return other

    def twin(self, batch: Batch) -> Batch:
        return self.given.batches[self.structure.batches.index(batch)]

    def as_given(self, value: Any) -> Any:
        """One entry of an array of `given`, as a number or a formula."""
        entry = np.array([value], dtype=self.given.points.dtype)
        return self.given.arithmetic.result(entry).tolist()[0]

    def table(self, slots: Array) -> Array:
        """An array over slots, with a row for each node and a column for each of UNKNOWNS."""
        numbering = self.structure.numbering
        table = np.zeros((len(self.coordinates), len(UNKNOWNS)), dtype=slots.dtype)
        columns = [UNKNOWNS.index(name) for name in numbering.names]
        table[:, columns] = slots[: numbering.shared].reshape(len(table), -1)
        return table

    def touched(self, parts: Sequence[Batch | Body]) -> Array:
        """For each node, whether one of these parts has it."""
        found = np.zeros(len(self.coordinates), dtype=bool)
        for part in parts:
            found[part.nodes] = True
        return found

    def way_of(self, name: str) -> Array:
        """The way on the paper of an unknown's axis. It is zero if that points at the reader."""
        return RIGHT if name == "T" else unit(self.view[UNKNOWNS.index(name) % 3])

    @cached_property
    def exists(self) -> Array:
        """The unknowns that an element or a rigid body has."""
        numbering = self.structure.numbering
        in_bodies = self.table(numbering.dof >= 0) & self.touched(self.bodies)[:, None]
        return self.table(numbering.stiffened) | in_bodies

    @property
    def sized(self) -> list[Batch | Body]:
        """The parts that have a size, as a spring has not."""
        return [*self.lines, *self.planes, *self.faced, *self.bodies]

    @cached_property
    def on_plates(self) -> Array:
        """For each node, whether a plate has it, or another flat cell that lies in space."""
        return self.touched([batch for batch in self.faced if batch.cell.dimension == 2])

    @property
    def skin(self) -> Skin:
        numbering = self.structure.numbering  # which all the steps of a history share
        if numbering not in _SKINS:
            _SKINS[numbering] = Skin(self.coordinates, self.blocks)
        return _SKINS[numbering]

    @cached_property
    def axis(self) -> Array | None:
        """The way of a row of rods and springs in which nothing moves sideways, or None."""
        if self.planes or self.spatial or any(map(bends, self.lines)):
            return None
        offsets = self.points - self.points[0]
        active = self.exists | self.table(
            (self.structure.numbering.dof >= 0) | (self.loads.total != 0)
        )
        held = self.table(self.structure.supports.held)
        propped = held[~(held & self.exists).any(axis=1)]  # by a support that holds nothing else
        moving = self.view[(active.any(axis=0) | propped.any(axis=0))[:3]]
        way = np.abs(unit(offsets[length(offsets).argmax()])) if offsets.any() else None
        way = way if way is not None else np.abs(moving[0]) if len(moving) else RIGHT
        sideways = np.vstack([offsets / self.extent, moving]) @ across(way)
        return way if np.abs(sideways).max() < 1e-9 and way.min() < 1e-9 else None

    @cached_property
    def crowded(self) -> bool:
        """Whether so many members fill the picture that each must be a hairline."""
        return sum(map(len, self.lines)) > 200 and bool(np.ptp(self.points, axis=0).all())

    def _view(self, wish: Wish) -> tuple[Array, Camera | None]:
        flat = None if self.faced else self._plane()
        if flat is not None:
            wish.refuse("model")
            return flat, None
        camera = self._camera_for_faces(wish) if self.faced else self._camera_for_members(wish)
        return camera.axes[:, :2], camera

    def _plane(self) -> Array | None:
        used = (self.exists | self.table(self.loads.total != 0)).any(axis=0)
        _, uy, uz, _, ry, rz, _ = used
        _, high, deep = np.ptp(self.coordinates, axis=0) > 0
        if self.planes or not (uz or ry or deep):
            return XY
        if not (uy or rz or high) and self.given.points.shape[1] < 3:
            return XZ
        return None

    def _camera_for_faces(self, wish: Wish) -> Camera:
        """Z is up for a plate, and wherever gravity says so."""
        plates = self.on_plates.any()
        gravity = [each.values for each in self.structure.problem.of_kind(Gravity)]
        pulls = {name for values in gravity for name, value in values.items() if np.any(value != 0)}
        up = "z" if plates or pulls == {"uz"} else "y"
        return wish.camera(elevation=32 if plates else ELEVATION, up=up)

    def _camera_for_members(self, wish: Wish) -> Camera:
        cameras = [wish.camera(*angles) for angles in [(32, 20), (22, 26), (16, 16), (56, 16)]]
        if wish.azimuth is not None:
            return cameras[0]
        views = [camera.axes[:, :2] for camera in cameras]
        # The first view in which no member hides a node.
        ends = np.vstack([[(0, 0)], *(batch.nodes[:60, [0, -1]] for batch in self.lines)])
        nodes, members = self.coordinates[:60], self.coordinates[ends]
        size = np.ptp(self.coordinates, axis=0).max()
        apart = _distances(nodes, members) > 1e-6 * size
        gaps = [_distances(nodes @ view, members @ view)[apart].min(initial=size) for view in views]
        return cameras[np.argmax(np.minimum(gaps, 0.07 * size))]

    def _spread(self, points: Array) -> Array:
        """Move a node that only springs hold away from its neighbour, to make room for the coil."""
        settled, size = self.touched(self.sized), np.ptp(points, axis=0).max() or 5
        before, held = points.copy(), self.table(self.structure.supports.held)
        for batch in self.springs:
            name = acts_on(batch)
            if batch.nodes.shape[1] == 1 or name in ROTATIONS:
                continue
            way, (first, last) = self.way_of(name), batch.nodes.T
            for pair in batch.nodes[length(before[last] - before[first]) < 1e-9 * size]:
                stays, moves = pair[::-1] if settled[pair[1]] else pair
                if not settled[moves]:
                    outwards = (points[stays] - before.mean(axis=0)) @ way
                    sign = np.sign(outwards) or (-1 if held[moves].any() and way[1] else 1)
                    points[moves] = points[stays] + sign * way * size / 5
                    settled[pair] = True
        return points


def _is_plate(batch: Batch, wish: Wish) -> bool:
    """A membrane, which has uz but no rotations, leaves its plane only if a view is asked for."""
    fields = batch.definition.N.keys()
    return "uz" in fields and (bool(fields & {"rx", "ry"}) or wish != Wish())


def acts_on(spring: Batch) -> str:
    return spring.definition.columns[0].name


def bends(batch: Batch) -> bool:
    """Whether these members carry loads across themselves, as a bar does not."""
    fields = batch.definition.N.keys()
    return batch.definition.bends or bool(fields & {"uy", "uz"}) and "ux" not in fields


def axes_of(batch: Batch, rows: Any = ALL) -> Array:
    """For each member, its three local axes as rows."""
    return batch.centre(rows).evaluate(batch.definition.axes)[:, 0]


def _distances(points: Array, segments: Array) -> Array:
    offsets, spans = points[:, None] - segments[:, 0], segments[:, 1] - segments[:, 0]
    along = (offsets * spans).sum(axis=-1) / np.where(spans.any(axis=1), (spans**2).sum(axis=1), 1)
    return np.linalg.norm(offsets - along.clip(0, 1)[..., None] * spans, axis=-1)

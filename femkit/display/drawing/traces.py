"""A result along the members that have it, and the values on it that are worth writing down."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from femkit.assembly.batch import Batch
from femkit.calculus.arithmetic import Array
from femkit.calculus.names import UNKNOWNS, vector_of
from femkit.display.drawing.notation import is_short, written
from femkit.display.drawing.sampling import BESIDE, Field, between, traced
from femkit.display.drawing.scene import Scene, acts_on, axes_of
from femkit.errors import ModelError, choose, listed
from femkit.results.members import FORCES
from femkit.results.motion import Motion
from femkit.results.quantity import Quantity, pieces
from femkit.results.solution import Solution
from femkit.results.stresses import COMBINED, FLUXES, STRESSES

SECTION_FORCES = (*FORCES, "V", "M")
# The local field without which a member has no such force.
_NEEDS = {"N": "ux", "Mx": "rx", "Vy": "rz", "Mz": "rz", "Vz": "ry", "My": "ry"}


@dataclass
class Trace:
    """One row for each element of a batch."""

    batch: Batch
    fractions: Array
    values: Array

    def points(self, nodes: Array) -> Array:
        return between(nodes[self.batch.nodes[:, [0, -1]]], self.fractions)


def checked_name(scene: Scene, motion: Motion, what: Any) -> str:
    """Refuse a name that is no result, or none of this model."""
    batches = scene.system.batches
    own = [name for batch in batches for name in batch.definition.outputs[1]]
    every = dict.fromkeys([*SECTION_FORCES, "deflection", *UNKNOWNS, *STRESSES, *FLUXES, *own])
    usable = [
        name
        for name in every
        if any(offers(scene, batch, name) for batch in batches)
        and (isinstance(motion, Solution) or name in UNKNOWNS)
    ]
    if isinstance(what, str) and what in every and what not in usable:
        kind = "model" if isinstance(motion, Solution) else "shape"
        raise ModelError(f"This {kind} has no {what} to draw. It has {listed(usable, 20)}.")
    return choose(what, usable, "a result to draw")


def quantity_of(motion: Any, name: str) -> Quantity:
    if name in SECTION_FORCES:
        return motion._along(name)
    if name == "deflection":
        return Field(motion, "uy" if "rz" in motion._system.numbering.names else "uz", true=True)
    return Field(motion, name) if name in UNKNOWNS else motion._output(name, STRESSES + FLUXES, "")


def traces_of(scene: Scene, motion: Motion, name: str) -> list[Trace]:
    quantity, traces = quantity_of(motion, name), []
    for batch in scene.lines + scene.springs:
        if not offers(scene, batch, name):
            continue
        if batch in scene.lines:
            partial = [a.rows for a in scene.system.applied if a.batch is batch and a.where]
            loaded = np.unique(np.concatenate([np.zeros(0, dtype=int), *partial]))
            traces.append(Trace(batch, *traced(quantity, batch, loaded)))
        else:
            ends = np.tile([0.0, 1.0], (len(batch), 1))
            traces.append(Trace(batch, ends, _in_springs(motion, batch, name)))
    largest = max((np.abs(trace.values).max() for trace in traces), default=0)
    if name in SECTION_FORCES:  # beside the loads, a force may be nothing but rounding
        loads = np.abs(scene.table(scene.system.loads))[:, :3].max()
        largest = max(largest, loads * (scene.extent if name[0] == "M" else 1) / 100)
    for trace in traces:
        trace.values = np.where(np.abs(trace.values) > 1e-8 * largest, trace.values, 0.0)
    return traces


def own_name(batch: Batch, name: str) -> str:
    """V and M, as the components that they stand for in these members."""
    in_xz = "ry" in batch.definition.N
    return {"V": "Vz" if in_xz else "Vy", "M": "My" if in_xz else "Mz"}.get(name, name)


def key_points(trace: Trace, row: int) -> list[tuple[float, float]]:
    """The fractions and values of one member's ends, jumps, kinks and peaks."""
    fractions, values = trace.fractions[row], trace.values[row]
    noise, gaps = 1e-7 * np.abs(values).max(), np.diff(fractions)
    cuts = fractions[1:][(gaps > BESIDE / 2) & (gaps < 3 * BESIDE)]
    edges, found = [0, *cuts[cuts > 3 * BESIDE] - BESIDE / 2, 1], []
    for start, end in zip(edges, edges[1:], strict=False):
        inside = (fractions >= start - (start == 0)) & (fractions <= end)
        if start:
            inside &= fractions > start
        if end < 1:
            inside &= fractions < end - BESIDE
        s, v = fractions[inside], values[inside]
        if not s.size:
            continue
        if np.ptp(v) <= noise:
            found.append(((start + end) / 2, v[0]))
            continue
        peaks = [i for i in (v.argmin(), v.argmax()) if np.abs(v[i] - v[[0, -1]]).min() > noise]
        found += [(s[i], v[i]) for i in (0, *peaks, -1)]
    return found


class Wording:
    """Writes the values of a result: as numbers, or as formulas if the solution is exact."""

    def __init__(self, scene: Scene, given: Motion, name: str):
        self.scene, self.given, self.name = scene, given, name
        self._known: dict[tuple[Batch, int], list[tuple[float, Any]]] = {}

    def __call__(self, batch: Batch, row: int, value: float) -> str:
        """Empty where the formula is too long to read, or is not known."""
        scene = self.scene
        if scene.given is scene.system or not scene.small and not scene.examples:
            return written(value)
        if scene.count > 30:
            return ""
        if (batch, row) not in self._known:
            formulas = self._formulas(scene.twin(batch), np.array([row]))
            self._known[batch, row] = [(float(f.subs(scene.examples)), f) for f in formulas]
        for sign in (1, -1):  # a graph turns the values of a member that runs backwards
            for number, formula in self._known[batch, row]:
                if abs(sign * number - value) <= 2e-5 * abs(value) and is_short(formula):
                    return written(sign * formula)
        return "" if scene.examples else written(value)

    def _formulas(self, batch: Batch, row: Array) -> list[sp.Expr]:
        arithmetic = batch.arithmetic
        if batch.definition.kind == "point":
            return list(arithmetic.result(_in_springs(self.given, batch, self.name)[row[0]]))
        # Drawing must not add to what the solution assumes.
        assumed, found = list(arithmetic.ordering.assumptions), []
        try:
            for start, end, curve in pieces(batch, row, quantity_of(self.given, self.name)):
                places = [start, end]
                if sp.count_ops(curve) < 40:
                    places += arithmetic.turning_points(curve, start, end)
                found += [arithmetic.put_in(curve, place) for place in places]
        except ModelError:
            pass  # the picture is still right without these labels
        finally:
            arithmetic.ordering.assumptions[:] = assumed
        return [each for each in found if each.subs(self.scene.examples).is_real]


def _in_springs(motion: Any, batch: Batch, name: str) -> Array:
    if name in UNKNOWNS:
        return motion._nodal(batch.nodes[:, [0, -1]].ravel(), name)[0].reshape(-1, 2)
    return np.tile(motion._along("N").at(batch.geometry.centre(np.arange(len(batch)))), 2)


def offers(scene: Scene, batch: Batch, name: str) -> bool:
    definition = batch.definition
    fields, outputs = definition.N.keys(), definition.outputs[1]
    if definition.kind == "point":
        if batch not in scene.springs or batch.nodes.shape[1] == 1:
            return False
        force = {"rx": "Mx", "T": "", "ry": "", "rz": ""}.get(acts_on(batch), "N")
        return scene.axis is not None and name in (acts_on(batch), force)
    if name in UNKNOWNS:
        if definition.kind == "plane" or name == "T":
            return name in fields
        group = vector_of(name)
        cosines = axes_of(batch)[:, [each in fields for each in group], group.index(name)]
        return bool(cosines.any() and scene.exists[:, UNKNOWNS.index(name)].any())
    if name in (*SECTION_FORCES, "deflection"):
        planes = len(fields & {"ry", "rz"})
        carried = _NEEDS[name] in fields if name in _NEEDS else planes == 1
        return definition.kind == "line" and carried
    return ("sxx" if name in COMBINED else name) in outputs

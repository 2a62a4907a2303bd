"""Loads on elements, and the nodal loads that do the same work: F = ∫ Nᵀ f."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array, Rows, rows_of, times, transposed
from femkit.assembly.batch import Batch, Sample
from femkit.assembly.places import Found, find_edges, find_elements, find_faces
from femkit.assembly.profile import Profile, column, form
from femkit.cells.isoparametric import NORMAL
from femkit.cells.quadrature import WHOLE, Region, Spot, Stretch
from femkit.cells.straight import LENGTH
from femkit.errors import ModelError
from femkit.names import LOAD_ON, TRANSLATIONS, vector_of, xi
from femkit.problem.actions import EdgeLoad, ElementLoad, FaceLoad, Gravity
from femkit.problem.problem import Problem, joined


@dataclass(eq=False)
class Applied:
    """One component of a load. `rows` names an element for each entry of `profile`."""

    batch: Batch
    rows: Array
    field: str  # the displacement that it does work on, or "normal"
    profile: Profile
    per: str  # "point", "length", "projection", "area", "volume", "mass" or "surface"
    local: bool = False
    region: Region = WHOLE
    origin: Callable[[int], ElementLoad] | None = None  # the load that an entry is a part of

    @cached_property
    def shares(self) -> dict[str, sp.Expr]:
        """The load on each local field, for a unit intensity."""
        definition, group = self.batch.definition, vector_of(self.field)
        if self.field == "normal":
            shares = dict(zip(TRANSLATIONS[: definition.cell.dimension], NORMAL, strict=False))
        elif self.local or self.field == "T":
            shares = {self.field: sp.S.One}
        else:
            shares = dict(zip(group, definition.axes[:, group.index(self.field)], strict=True))
        shares = {name: share for name, share in shares.items() if share != 0}
        self._check(shares)
        if self.per == "mass":
            masses = definition.stored("inertia")
            shares = {name: share * masses.get(name, 0) for name, share in shares.items()}
        scale = (definition.volume or 1) if self.per in ("volume", "surface") else 1
        return {name: share * scale for name, share in shares.items() if name in definition.N}

    def nodal(self) -> Array:
        """F = ∫ Nᵀ f for each entry."""
        batch, names = self.batch, list(self.shares)
        if not names:
            return batch.arithmetic.zeros((len(self.rows), len(batch.definition.columns)))
        N = sp.ImmutableMatrix([batch.definition.N[name] for name in names])
        shares = sp.ImmutableMatrix([self.shares[name] for name in names])

        def integral(of: Callable[[Array], Array], tell: bool = True) -> Array:
            def work(sample: Sample, entries: Rows) -> Array:
                unit = times(transposed(of(sample.shared(N))), of(sample.shared(shares)[..., 0]))
                return unit * of(self.intensity(sample, entries))[..., None]

            rows = batch.rows(self.rows)
            return batch.integral(work, rows, (N, shares), [self.profile], self.region, tell)

        loads = integral(np.asarray)
        if len(names) > 1:  # on a slope, the parts of a load along and across can cancel
            loads = batch.arithmetic.cleaned(loads, lambda: integral(abs, tell=False))
        return np.broadcast_to(loads, (len(self.rows), loads.shape[-1]))

    @cached_property
    def stretches(self) -> tuple[Array, Stretch]:
        """The loaded parts of members, in pieces that take a plain rule, and the entry of each."""
        shares = sp.ImmutableMatrix(list(self.shares.values()))
        return self.batch.stretches(self.rows, [shares], [self.profile], self.region)

    def intensity(self, sample: Sample, entries: Rows) -> Array:
        along, region = None, self.region.part(entries)
        if self.profile.form == "linear" and isinstance(region, Stretch):
            along = (sample[xi] - region.start) / (region.end - region.start)
        values = self.profile.at(sample, entries, along)
        if self.per != "projection":
            return values
        spans = [span[sample.rows] for span in self.batch.member.spans]
        across = [span for axis, span in enumerate(spans) if TRANSLATIONS[axis] != self.field]
        return values * sample.arithmetic.length(across or [0 * spans[0]]) / sample[LENGTH]

    def _check(self, shares: dict[str, sp.Expr]) -> None:
        batch, definition = self.batch, self.batch.definition
        if self.per == "volume" and definition.volume is None:
            raise ModelError(
                f"{batch.name(self.rows[0])} has no volume, so it takes no body load. That needs "
                "a finite area A on a line, a thickness t in a plane, or the method volume."
            )
        for name, share in shares.items():
            spins = name == "rx" and len(definition.element.hinges) == 2
            if name in definition.N and not spins:
                continue
            acting = batch.centre(batch.rows(self.rows)).scalar(share)[:, 0].astype(bool)
            if self.profile.formula is None:
                acting &= np.any([end[:, 0].astype(bool) for end in self.profile.ends], axis=0)
            if not acting.any():
                continue
            load = "heat" if name == "T" else f"a local {LOAD_ON[name]}"
            reason = f"its fields are {', '.join(definition.fields)}."
            if spins:
                reason = "it is free to spin between its hinges."
            elif not definition.N:
                reason += f" Only a field named {name} takes that load."
            elif batch.cell.dimension == 1 and name != "T":
                reason += " fk.Frame takes loads along and across itself."
            elif batch.cell.dimension == 2 and name in TRANSLATIONS:
                reason += " fk.Plate takes loads across its plane, and fk.PlaneStress those in it."
            raise ModelError(f"{batch.name(self.rows[acting][0])} cannot carry {load}: {reason}")


def applied_loads(problem: Problem, batches: list[Batch]) -> Iterator[Applied]:
    arithmetic = batches[0].arithmetic
    for (field, per, local, *_), loads in _alike(problem.of_kind(ElementLoad)).items():
        counts = [len(load.elements) for load in loads]
        numbers = joined([load.elements for load in loads])
        values = [(load.values[field], count) for load, count in zip(loads, counts, strict=True)]
        profile = Profile(arithmetic, values, f"The load on {field}")
        ends = zip(*(load.span for load in loads), strict=True)
        spans = [column(arithmetic, list(zip(end, counts, strict=True))) for end in ends]
        for batch, rows, places, _ in find_elements(batches, numbers):
            _check_measure(batch, rows, per)
            region = _region(batch, rows, [rows_of(span, places) for span in spans])
            origin = partial(_origin, loads, places)
            yield Applied(batch, rows, field, profile.part(places), per, local, region, origin)
    for load in problem.of_kind(EdgeLoad):
        yield from _on_facets(batches, load.edges, load.values, find_edges, "An edge load")
    for other in problem.of_kind(FaceLoad):
        yield from _on_facets(batches, other.faces, other.values, find_faces, "A face load")
    for gravity in problem.of_kind(Gravity):
        heavy = [b for b in batches if b.definition.stored("inertia").keys() & {*TRANSLATIONS}]
        if not heavy:
            raise ModelError(
                "Gravity has nothing to pull on. Give the elements a density rho. "
                "One of your own also needs the method inertia."
            )
        for field, value in gravity.values.items():
            profile = Profile(arithmetic, [(value, 1)], "Gravity")
            yield from (Applied(b, np.arange(len(b)), field, profile, "mass") for b in heavy)


def _origin(loads: list[ElementLoad], places: Array, entry: int) -> ElementLoad:
    ends = np.cumsum([len(load.elements) for load in loads])
    return loads[ends.searchsorted(places[entry], side="right")]


def _on_facets(
    batches: list[Batch], facets: Array, values: dict, find: Callable[..., list[Found]], what: str
) -> Iterator[Applied]:
    for field, value in values.items():
        profile = Profile(batches[0].arithmetic, [(value, len(facets))], what)
        normal = field == "normal"
        for batch, rows, places, facet in find(batches, facets, "ux" if normal else field, normal):
            yield Applied(batch, rows, field, profile.part(places), "surface", region=facet)


def _check_measure(batch: Batch, rows: Array, per: str) -> None:
    """A load for each unit of length or of area needs a cell that is measured so."""
    size, ring = batch.cell.dimension, batch.definition.is_ring
    fits = {"volume": size > 0, "area": size == 2 and not ring}.get(per, size == 1)
    if fits:
        return
    flat = "edge_load or body_load" if ring else "area_load, edge_load or body_load"
    instead = ("model.load at its nodes", "line_load", flat, "face_load or body_load")[size]
    measure = "flat area" if per == "area" else "length"
    raise ModelError(f"{batch.name(rows[0])} has no {measure} to load. Use {instead}.")


def _alike(loads: list[ElementLoad]) -> dict[tuple, list[ElementLoad]]:
    groups: dict[tuple, list[ElementLoad]] = {}
    for load in loads:
        for field, value in load.values.items():
            key = field, load.per, load.local, len(load.span), form(value)
            groups.setdefault(key, []).append(load)
    return groups


def _region(batch: Batch, rows: Array, distances: list[Array]) -> Region:
    if not distances:
        return WHOLE
    ends = [batch.member.fractions(rows, each, "The position of a load") for each in distances]
    if len(ends) == 1:
        return Spot(ends[0], ends[0])
    size = (ends[1] - ends[0]) * batch.member.length[rows]
    forward = (batch.arithmetic.can_be_positive(size) & size.astype(bool))[:, 0]
    if not forward.all():
        raise ModelError(f"over=(start, end) on {batch.name(rows[~forward][0])} needs start < end.")
    return Stretch(*ends)

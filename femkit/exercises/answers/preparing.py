"""From the author's right answer to a `Key`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import sympy as sp

from femkit.errors import ModelError, choose
from femkit.exercises.answers import key as keys
from femkit.exercises.answers import tolerances
from femkit.exercises.answers.answer import Answer
from femkit.exercises.answers.domain import Domain, domain_of
from femkit.exercises.answers.editing import Draft, joined, split_work
from femkit.exercises.answers.evaluating import Point, precisely
from femkit.exercises.answers.key import Key, Numbers, Source, Stretch
from femkit.exercises.answers.pieces import switches_of
from femkit.exercises.answers.reading import Inputs, read
from femkit.exercises.answers.sampling import Sampler
from femkit.exercises.answers.stretches import stretches
from femkit.exercises.answers.terms import NOISE
from femkit.names import POSITIONS

_NOISE_OF_A_MODE = 1e-9  # an eigensolver leaves more rounding than a static solve


class ZeroKey(ModelError):
    """Zero has no scale to leave open."""


def prepare(
    value: Any,
    inputs: Inputs | None = None,
    rtol: float | None = None,
    atol: float = 0,
    seed: int = 0,
    ranges: Any = None,
    up_to: str | None = None,
) -> Key:
    for name, tolerance, limit in (("rtol", rtol or 0, 0.5), ("atol", atol, math.inf)):
        if not isinstance(tolerance, int | float) or not 0 <= tolerance < limit:
            raise ModelError(f"{name} must be a number from 0 to below {limit}, not {tolerance!r}.")
    if callable(value) and not inputs:
        raise ModelError("The key is a function, so give tests=[...] with arguments to call it on.")
    if inputs and not callable(value):
        raise ModelError("There are tests, but the key is not a function to call on them.")
    check_up_to(up_to)
    maker = _Maker(rtol, atol, seed, domain_of(ranges), up_to)
    tidied = (lambda *arguments: maker.tidy(value(*arguments))) if inputs else maker.tidy(value)
    with precisely():
        return maker.key(read(tidied, inputs), up_to)


def check_up_to(up_to: Any) -> None:
    if up_to is not None:
        choose(up_to, ("sign", "scale"), "a choice for up_to")


def without_noise(value: Any, noise: float = NOISE) -> Any:
    """Floats in an array or a list, with zero where a solver has left rounding in its place."""
    if hasattr(value, "toarray"):
        value = value.toarray()
    if isinstance(value, list) and value and all(isinstance(each, float) for each in value):
        value = np.array(value)
    if not isinstance(value, np.ndarray) or value.dtype.kind != "f":
        return value
    size = np.abs(value)
    return np.where(size < noise * size.max(initial=0, where=size < np.inf), 0.0, value)


@dataclass
class _Maker:
    rtol: float | None
    atol: float
    seed: int
    domain: Domain
    up_to: str | None

    def tidy(self, value: Any) -> Any:
        """Work out integrals, note which symbols may be negative, and clear a solver's noise."""
        if hasattr(value, "unknowns"):
            value = value.expression
        if isinstance(value, Mapping):
            return {name: self.tidy(each) for name, each in value.items()}
        value = without_noise(value, _NOISE_OF_A_MODE if self.up_to else NOISE)
        if self.up_to and isinstance(value, tuple) and _is_ambiguous(read(value)):
            raise ModelError(
                "up_to cannot tell whether this tuple is one shape or several things. Give a list "
                'for one shape, or else a dict such as {"load": …, "mode": …}.'
            )
        if isinstance(value, list | tuple):
            return [self.tidy(each) for each in value]
        if isinstance(value, sp.Basic | sp.MatrixBase):
            self.domain.note_signs(value)
            if value.has(sp.Integral, sp.Derivative, sp.Sum):
                return value.doit()
        return value

    def key(self, right: Answer, up_to: str | None) -> Key:
        if right.form in ("blank", "error", "unreadable"):
            why = right.text.replace("Your answer", "It") or "It is empty."
            raise ModelError(f"The key cannot be used. {why}")
        if right.form == "text":
            words = Numbers(keys.text_value(right), [1e-25], [1e-300])
            return Key("text", entries=[words], exact=True)
        if right.parts:
            return Key(right.form, parts=self.parts(right, up_to))
        self.check_ranges(right)
        unknowns = [name[1:] for name in right.names if name.startswith("δ")]
        if right.shape == () and set(unknowns) & set(right.names) and not up_to:
            try:
                halves = split_work(right, unknowns)
                parts = {name: self.formula(half, None) for name, half in halves.items()}
                source = Source(right, self.domain, (), lambda _: None)
                return Key("work", symbols=unknowns, parts=parts, source=source)
            except ModelError:
                pass  # it has no value at a = 0, so it is checked as one formula
        return self.formula(right, up_to)

    def parts(self, right: Answer, up_to: str | None) -> dict[str, Key]:
        """In (frequency, mode), the mode has a sign and a scale of its own, and the other none."""
        free = [
            name for name, part in right.parts.items() if right.form == "calls" or _is_shape(part)
        ]
        if up_to and not free:
            raise ModelError("up_to is for the key as a whole, so give its values as a list.")
        return {
            name: self.key(part, up_to if name in free else None)
            for name, part in right.parts.items()
        }

    def check_ranges(self, right: Answer) -> None:
        """A key may be constant over a range. But x for X is a slip."""
        for name in set(self.domain.ranges) - set(right.names):
            if name.swapcase() in set(right.names) - set(self.domain.names()):
                raise ModelError(f"There is a range for {name}, but the key has {name.swapcase()}.")

    def formula(self, right: Answer, up_to: str | None) -> Key:
        rtol = tolerances.FOUR_DIGITS if self.rtol is None else max(self.rtol, 1e-13)
        sampler = Sampler(right, self.domain, rtol, self.atol, self.seed)
        points = sampler.points()
        outline = Key(
            "formula",
            right.shape,
            sampler.symbols(points),
            exact=self.rtol is None and not self.atol and not right.uses("decimal"),
            whole=right.whole_numbers,
            up_to=up_to,
        )
        return _at_points(outline, sampler, points, switches_of(right))


def _is_ambiguous(values: Answer) -> bool:
    """Parts of one size read as a vector or a matrix: (load, sin(x)), or (frequencies, mode)."""
    entries = [Draft(values.steps).formula([entry]) for entry in values.entries]
    return len(values.shape) == 2 or len(set(map(_is_shape, entries))) > 1


def _is_shape(part: Answer) -> bool:
    return bool(part.shape or part.parts or set(part.names) & set(POSITIONS))


def _at_points(outline: Key, sampler: Sampler, points: Sequence[Point], switches: Answer) -> Key:
    key = replace(outline, points=points)
    if key.up_to == "scale":
        key = _with_anchors(key, sampler)
    entries = tolerances.targets(key, sampler)
    everywhere = tolerances.gathered(entries, range(len(key.points)))
    pivot, pattern = tolerances.ratios(entries)

    def refined(answer: Answer) -> Key | None:
        more = sampler.in_pieces(points, answer)
        if not more:
            return None
        both = joined([switches, switches_of(answer)])
        return _at_points(outline, sampler, [*points, *more], both)

    key = replace(
        key,
        entries=entries,
        pivot=pivot,
        pattern=pattern,
        near=[tolerances.loosened(everywhere, rtol) for rtol in keys.NEAR],
        stretches=[
            Stretch(name, members, tolerances.gathered(entries, members))
            for name, members in stretches(switches, key.points, sampler.domain)
        ],
        source=Source(sampler.key, sampler.domain, entries, refined),
    )
    return _with_motions(key, keys.as_matrix([entry.values for entry in entries], key.shape))


def _with_anchors(key: Key, sampler: Sampler) -> Key:
    anchors = sampler.anchors(key.points)
    points = [point for point, anchor in zip(key.points, anchors, strict=True) if anchor]
    if not points:
        raise ZeroKey('The key is zero, which has no scale. Leave out up_to="scale".')
    return replace(key, points=points, anchors=list(filter(None, anchors)))


def _with_motions(key: Key, matrix: Any) -> Key:
    if matrix is None or not keys.is_symmetric(matrix, 1e-9):
        return key
    energies, motions = keys.softest_motions(matrix)
    count = int((np.abs(energies) < 1e-11).sum())
    if not 0 < count < len(matrix) or energies.min() < -1e-11:
        return replace(key, symmetric=True)
    motion = Numbers(keys.span_value(motions[:, :count]), [5e-3] * 2, [1e-300] * 2)
    return replace(key, symmetric=True, motions=count, motion=motion)

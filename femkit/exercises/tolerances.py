"""How far each value of an answer may lie from the key's."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from flint import arb

from femkit.exercises.answer import KINKS
from femkit.exercises.estimating import Estimate, cloud_of
from femkit.exercises.key import Key, Numbers
from femkit.exercises.sampling import Sampler

FOUR_DIGITS = 5e-4  # the most that rounding to four significant digits can change a number
_TINY = 1e-300


def targets(key: Key, sampler: Sampler) -> list[Numbers]:
    """Each entry at all the key's points."""
    rows = [key.sample(sampler.key, number) for number in range(len(key.points))]
    rtol, losses = sampler.rtol, sampler.losses(key.points)
    floors = np.array([[sampler.atol or _zero(row, rtol) for row in rows]] * len(losses))
    if sampler.key.uses(*KINKS) and not sampler.atol:
        floors = np.maximum(floors, _where_a_piece_is_zero(key, sampler, rows))
    if key.anchors:  # a ratio of two rounded numbers
        anchored = sampler.losses([anchor.point for anchor in key.anchors])
        losses = losses + [anchored[anchor.entry, i] for i, anchor in enumerate(key.anchors)]
        rtol *= 2
    columns = zip(zip(*rows, strict=True), losses, floors.tolist(), strict=True)
    return [_numbers(values, loss, rtol, floor) for values, loss, floor in columns]


def gathered(entries: Sequence[Numbers], points: Iterable[int]) -> Numbers:
    """All the entries at some of the points."""
    places = [(entry, i) for i in points for entry in entries]
    return Numbers(
        [entry.values[i] for entry, i in places],
        [entry.rtols[i] for entry, i in places],
        [entry.atols[i] for entry, i in places],
    )


def loosened(numbers: Numbers, rtol: float) -> Numbers:
    """With this tolerance, or three times its own if that is more."""
    rtols = [min(max(rtol, 3 * each), 0.5) for each in numbers.rtols]
    return Numbers(numbers.values, rtols, [3 * each for each in numbers.atols])


def ratios(entries: Sequence[Numbers]) -> tuple[int, Numbers | None]:
    """The number of one well-known value, and all values over that one."""
    values = [value for entry in entries for value in entry.values]
    rtols = [rtol for entry in entries for rtol in entry.rtols]
    atols = [atol for entry in entries for atol in entry.atols]
    nonzero = [i for i, value in enumerate(values) if value != 0]
    if len(values) == 1 or not nonzero:
        return 0, None
    pivot = min(nonzero, key=rtols.__getitem__)
    over = [value / values[pivot] for value in values]
    least, scale = _zero(over, rtols[pivot]), abs(float(values[pivot]))
    # Where the terms cancel, only the absolute tolerance says anything.
    floors = [
        max(least, _roughly(2 * atol / scale)) if rtol == 0.5 or value == 0 else least
        for value, rtol, atol in zip(values, rtols, atols, strict=True)
    ]
    return pivot, Numbers(over, [min(2 * rtol, 0.5) for rtol in rtols], floors)


def _numbers(
    values: Sequence[arb], losses: np.ndarray, rtol: float, floors: list[float]
) -> Numbers:
    """Where terms nearly cancel, rounded coefficients must be allowed a larger error."""
    least = min((loss for loss, value in zip(losses, values, strict=True) if value != 0), default=1)
    rtols, atols = [], []
    for value, loss, floor in zip(values, losses, floors, strict=True):
        worse = max(1, round(loss / least)) if value != 0 else 1
        allowed = rtol * min(worse**2, 4 * worse)
        rtols.append(min(allowed, 0.5))
        atols.append(max(floor, _roughly(allowed * abs(float(value))) if allowed > 0.5 else 0))
    return Numbers(values, rtols, atols)


def _where_a_piece_is_zero(key: Key, sampler: Sampler, rows: list[list[arb]]) -> np.ndarray:
    """An answer may get there as a difference of rounded terms, as large as the other pieces."""
    formula = sampler.key
    sizes = Estimate(formula, cloud_of(key.points, formula.names)).magnitudes(every_piece=True)
    if key.anchors:
        at_anchors = Estimate(formula, cloud_of([a.point for a in key.anchors], formula.names))
        table = np.broadcast_to(at_anchors.entries(), (len(sizes), len(rows)))
        sizes = sizes / [abs(table[anchor.entry, i]) for i, anchor in enumerate(key.anchors)]
    zero = np.array([[value == 0 for value in row] for row in rows]).T
    in_a_piece = zero & ~zero.all(axis=1, keepdims=True) & np.isfinite(sizes)
    return np.vectorize(_roughly)(np.where(in_a_piece, 4 * sampler.rtol * sizes, 0))


def _zero(row: Sequence[arb], rtol: float) -> float:
    """The size below which a decimal counts as zero: a power of ten, far below any real entry."""
    sizes = [abs(float(value)) for value in row if value != 0]
    if len(sizes) == len(row):
        return _TINY
    size = min(1e-9 * max(sizes), 0.1 * rtol * min(sizes)) if sizes else 1e-9
    return float(f"1e{math.floor(math.log10(max(size, _TINY)) + 1e-6)}")


def _roughly(size: float) -> float:
    """To one digit, since a released notebook shows it."""
    return float(f"{size * 1.001:.0e}")

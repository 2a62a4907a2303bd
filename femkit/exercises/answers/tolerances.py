"""How far each value of an answer may lie from the key's."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from flint import arb

from femkit.exercises.answers.answer import KINKS
from femkit.exercises.answers.estimating import Estimate, cloud_of
from femkit.exercises.answers.key import Key, Numbers
from femkit.exercises.answers.pieces import State, states, switches_of
from femkit.exercises.answers.sampling import Sampler

FOUR_DIGITS = 5e-4  # the most that rounding to four significant digits can change a number
_TINY, _MOST_IN_A_PIECE = 1e-300, 5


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
    pieces = states(switches_of(sampler.key), key.points)
    entries = []
    for values, loss, floor in zip(zip(*rows, strict=True), losses, floors.tolist(), strict=True):
        allowed = [rtol * factor for factor in _allowances(values, loss, pieces)]
        # Where nothing is left of the value, only an absolute tolerance makes sense.
        lost = [
            _roughly(a * abs(float(v))) if a > 0.5 else 0
            for a, v in zip(allowed, values, strict=True)
        ]
        entries.append(Numbers(values, [min(a, 0.5) for a in allowed], list(map(max, floor, lost))))
    return entries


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


def _allowances(values: Sequence[arb], losses: np.ndarray, pieces: list[State]) -> list[int]:
    """Where terms nearly cancel, rounded coefficients must be allowed a larger error.

    The point that loses least gets hardly any allowance, and the best of each piece a small one.
    """
    best: dict[State, float] = {}
    for value, loss, piece in zip(values, losses, pieces, strict=True):
        if value != 0:
            best[piece] = min(loss, best.get(piece, math.inf))
    allowances = []
    for value, loss, piece in zip(values, losses, pieces, strict=True):
        if value == 0:
            allowances.append(1)
            continue
        # A piece that is only what rounding left of zero keeps its whole allowance.
        own = best[piece] / _MOST_IN_A_PIECE if best[piece] < 1e9 else 0
        worse = round(loss / max(own, min(best.values())))
        allowances.append(1 if loss < 1.15 else 2 * max(1, worse))
    return allowances


def _where_a_piece_is_zero(key: Key, sampler: Sampler, rows: list[list[arb]]) -> np.ndarray:
    """An answer may get there as a difference of rounded terms, as large as the other pieces."""
    formula = sampler.key
    sizes = Estimate(formula, cloud_of(key.points, formula.names)).magnitudes("all")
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

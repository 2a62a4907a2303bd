"""Whether a load step has stayed on its path, since Newton's method can end on any equilibrium.

Each element is judged on its own, so a small part cannot snap unseen within a large motion.
`before` and `after` are the changes in x that the tangents at the two ends of the step predict.
"""

import numpy as np

from femkit.arithmetic.arrays import Array
from femkit.assembly.balance import Balance
from femkit.assembly.load_step import Step
from femkit.assembly.material import Material

_SMALL = 0.01  # of an element's deformation so far: such a change is no snap
# Where the law is sampled along a step. Under a very large load, a dip comes early.
_ALONG = np.append(np.geomspace(1e-9, 0.03, 48), np.linspace(0.04, 1, 49))[:, None, None, None]


def may_have_jumped(balance: Balance, start: Step, end: Step, before: Array, after: Array) -> bool:
    """In a snap, an element deforms far more than the tangent at an end of the step predicts."""
    moved, predicted = balance.u(end.x - start.x), balance.u(after)
    motions = [balance.u(start.x), balance.u(end.x), moved, balance.u(before), predicted]
    for material in balance.materials.values():
        first, last, change, early, late = (deformations(material, u) for u in motions)
        straight = deformations(material, moved - predicted) <= 1e-3 * change
        doubtful = (change > 2 * np.minimum(early, late)) & ~straight
        # A law of one strain can only snap where it falls, so look for that along the step.
        # With a memory that takes long, and is done only in a case of doubt.
        if material.B.shape[2] == 1 and (doubtful.any() or not material.blank.size):
            falling = _falling(balance, material, start, end)
            dips = (np.diff(falling, axis=0).sum(axis=0) > 1).any(axis=-1)
            doubtful = doubtful & falling.any(axis=(0, 2)) | dips
        # No tangent predicts a deformation of second order, so a small one is let through.
        large = change > _SMALL * np.maximum(first, last) + 1e-4 * change.max()
        noise = 1e-12 * abs(moved[material.dofs]).max(axis=1)
        if (doubtful & large & (change > noise)).any():
            return True
    return False


def may_have_turned(
    balance: Balance, start: Step, end: Step, before: Array, after: Array, share: float
) -> bool:
    """Whether a point may have yielded and turned back, which the end of a step would not show.

    The step is that `share` of the way so far.
    """
    was, now = start.yielding() if end.onward else {}, end.yielding()
    # If several elements start or cease to yield, their order matters. Many can share a step.
    events = sum((now[batch] != was.get(batch, False)).any(axis=1).sum() for batch in now)
    longest = min(1e-3 * events, 0.02) if events > 1 else np.inf
    for batch, material in balance.materials.items():
        # An error of that share in one element counts for less, the more there are.
        if not material.blank.size or share < 1e-7 * max(10, len(batch)):
            continue
        g, last = (material.strains(balance.u(each.x)) for each in (start, end))
        if share > longest or abs(last - g).max() > longest * (abs(last).max() + 1e-300):
            return True
        ceases = (now[batch] | was.get(batch, False)) & ~_yields(balance, material, end, after / 10)
        early, late = (material.strains(balance.u(x)) for x in (before, after))
        turns = (early * late).sum(axis=-1) < -1e-18 * abs(early).max() ** 2
        if ceases.any() or (turns & _yields(balance, material, start, 3 * before)).any():
            return True
    return False


def _yields(balance: Balance, material: Material, step: Step, change: Array) -> Array:
    """Which points would yield, if x changed by so much."""
    x, memory = step.x + change, step.memory[material.batch]
    ahead = material.at(material.strains(balance.u(x)), balance.felt(x[-1]), memory)
    return (ahead.memory != memory).any(axis=-1)


def deformations(material: Material, u: Array) -> Array:
    """For each element, about how far its nodes must move to give it its strains."""
    lengths = abs(material.B).sum(axis=-1)
    return (abs(material.strains(u)) / np.where(lengths > 0, lengths, 1)).max(axis=(1, 2))


def _falling(balance: Balance, material: Material, start: Step, end: Step) -> Array:
    """Where, along the step, the stress falls as the strain grows. Only there can it snap."""
    first, last = (material.strains(balance.u(each.x)) for each in (start, end))
    factor = balance.felt(start.factor + _ALONG[..., 0] * (end.factor - start.factor))
    along = material.at(first + _ALONG * (last - first), factor, start.memory[material.batch])
    slopes = along.tangent[..., 0, 0]
    return slopes < -1e-13 * abs(slopes).max(axis=0)

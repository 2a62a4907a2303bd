"""The values that a property or an option may take."""

from collections.abc import Collection, Hashable
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from femkit.errors import ModelError, choose
from femkit.symbolic.values import Linear, checked, scalar, varies

ENDS = ("start", "end")


class Ranges(NamedTuple):
    positive: Collection[str]
    may_be_incompressible: bool

    def broken_by(self, name: str, value: Any) -> str | None:
        """What the value should have been, if it is known not to be."""
        value = sp.sympify(value)
        if name in self.positive and value.is_positive is False:
            return "positive"
        if name == "rho" and value.is_negative:
            return "positive or zero"
        if name == "nu":
            excess = 2 * value - 1
            high = excess.is_positive if self.may_be_incompressible else excess.is_nonnegative
            if high or (value + 1).is_nonpositive:
                return f"above -1 and {'at most' if self.may_be_incompressible else 'below'} 0.5"
        return None


def checked_property(name: str, value: Any, ranges: Ranges, owner: str, count: int | None) -> Any:
    """`count` is the number of elements in a block, or None for a single element."""
    if value is None:
        return None
    what = f"{name} of {owner}"
    value = checked(value, what)
    ends = (value.start, value.end) if isinstance(value, Linear) else (value,)
    for end in ends:
        if isinstance(end, np.ndarray) and len(end) != count:
            raise ModelError(f"{what} has {len(end)} values, for {count or 1} element(s).")
        if varies(end):
            continue  # checked at its integration points
        for entry in _extremes(end):
            # A taper may come to a point at one end.
            tip = entry == 0 and len(ends) == 2 and np.any(ends[0] != ends[1])
            if (rule := ranges.broken_by(name, entry)) and not tip:
                raise ModelError(f"{what} must be {rule}, but it is {entry}.")
    return value


def checked_option(name: str, value: Any, owner: str) -> Hashable:
    """femkit itself acts on these three. Any other is for the element's own methods."""
    if name == "integration":
        return choose(value, ("full", "reduced"), "a kind of integration")
    if name == "hinges":
        ends = value if isinstance(value, tuple | list | set) else (value,)
        chosen = {choose(end, ENDS, "a place for a hinge") for end in ends}
        return tuple(end for end in ENDS if end in chosen)
    if name == "local_y" and value is not None:
        if not hasattr(value, "__len__") or len(value) != 3:
            raise ModelError(f"local_y of {owner} must be a direction (x, y, z).")
        return tuple(scalar(each, f"local_y of {owner}") for each in value)
    value = tuple(value) if isinstance(value, list) else value
    if not isinstance(value, Hashable):
        raise ModelError(f"The option {name} of {owner} must be a word, a number or a tuple.")
    return value


def _extremes(value: Any) -> list[Any]:
    if not isinstance(value, np.ndarray):
        return [value]
    return list(value) if value.dtype == object else [value.min().item(), value.max().item()]

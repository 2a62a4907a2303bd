"""The values that a property may take."""

from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from femkit.errors import ModelError
from femkit.symbolic.values import Linear, checked, varies

if TYPE_CHECKING:
    from femkit.elements.element import Element


def checked_property(element: "Element", name: str, value: Any) -> Any:
    if value is None and name in element._optional:
        return None
    if value is None:
        raise ModelError(f"{element} needs a value for {name}.")
    what = f"{name} of {element}"
    value = checked(value, what)
    ends = (value.start, value.end) if isinstance(value, Linear) else (value,)
    for end in ends:
        if isinstance(end, np.ndarray) and (
            isinstance(element.nodes, tuple) or len(end) != len(element)
        ):
            raise ModelError(f"{what} has {len(end)} values, for {len(element)} element(s).")
        if varies(end):
            continue  # checked at its integration points
        for entry in _extremes(end):
            # A taper may come to a point at one end.
            tip = entry == 0 and len(ends) == 2 and np.any(ends[0] != ends[1])
            if (rule := broken_rule(element, name, entry)) and not tip:
                raise ModelError(f"{what} must be {rule}, but it is {entry}.")
    return value


def broken_rule(element: "Element", name: str, value: Any) -> str | None:
    """What the value should have been, if it is known not to be."""
    value = sp.sympify(value)
    if name in element._positive and value.is_positive is False:
        return "positive"
    if name == "rho" and value.is_negative:
        return "positive or zero"
    if name == "nu":
        incompressible = getattr(element, "_allows_incompressible", False)
        high = (2 * value - 1).is_positive if incompressible else (2 * value - 1).is_nonnegative
        if high or (value + 1).is_nonpositive:
            return f"above -1 and {'at most' if incompressible else 'below'} 0.5"
    return None


def _extremes(value: Any) -> list[Any]:
    if not isinstance(value, np.ndarray):
        return [value]
    return list(value) if value.dtype == object else [value.min().item(), value.max().item()]

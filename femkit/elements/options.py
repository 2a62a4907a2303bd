"""The values that an option may take. femkit itself acts on three: see docs/elements.md."""

from collections.abc import Hashable
from typing import Any

from femkit.errors import ModelError, choose
from femkit.symbolic.values import scalar

ENDS = ("start", "end")


def checked_option(name: str, value: Any, owner: str) -> Hashable:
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

"""Values at nodes, which may be formulas in the nodes' coordinates."""

from typing import Any

import numpy as np

from femkit.arithmetic.arithmetic import Arithmetic, Array
from femkit.assembly.geometry import COORDINATES
from femkit.errors import ModelError
from femkit.symbolic.values import varies


def at_nodes(arithmetic: Arithmetic, value: Any, points: Array, what: str) -> Array:
    if not varies(value):
        return np.broadcast_to(arithmetic.array(value), len(points))
    axes = [*points.T, *arithmetic.zeros((2, len(points)))]
    try:
        return arithmetic.formula(value, dict(zip(COORDINATES, axes, strict=False)))
    except ArithmeticError:
        raise ModelError(f"{what} is not a finite, real number at every node.") from None

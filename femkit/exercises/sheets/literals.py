"""An author's data and test arguments as JSON, with their types, for a released notebook."""

from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp

from femkit.errors import ModelError
from femkit.symbolic.symbols import Unknown, Variation


def write(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, int | float | str):
        return value
    if isinstance(value, list | tuple):
        return ["list" if isinstance(value, list) else "tuple", *map(write, value)]
    if isinstance(value, dict):
        return ["dict", *map(write, value.items())]
    if isinstance(value, np.ndarray):
        return ["array", write(value.ravel().tolist()), write(value.shape), value.dtype.kind]
    if isinstance(value, Fraction):
        return ["fraction", value.numerator, value.denominator]
    if isinstance(value, sp.Basic | sp.MatrixBase):
        return ["sympy", sp.srepr(value)]
    raise ModelError(
        f"A {type(value).__name__} cannot be stored in a notebook. Use numbers, text, lists, "
        "tuples, dicts, arrays or sympy objects (sympy.Lambda for a function)."
    )


def restore(data: Any) -> Any:
    return _MAKERS[data[0]](*map(restore, data[1:])) if isinstance(data, list) else data


def _array(entries: list[Any], shape: tuple[int, ...], kind: str) -> Any:
    return np.array(entries, {"f": float, "i": int, "O": object}.get(kind)).reshape(shape)


_MAKERS: dict[str, Any] = {
    "list": lambda *items: list(items),
    "tuple": lambda *items: items,
    "dict": lambda *items: dict(items),
    "array": _array,
    "fraction": Fraction,
    # This runs the text, so it is for the notebook's own process only, never for the grader's.
    "sympy": lambda text: sp.sympify(text, {"Unknown": Unknown, "Variation": Variation}),
}

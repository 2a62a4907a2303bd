"""A Jupyter course kit for a first course in the finite element method."""

import importlib
from typing import Any

from femkit.calculus.symbols import X, Y, Z, delta, symbols, unknowns, x, xi, y  # noqa: F401
from femkit.errors import MechanismError, ModelError, ModelWarning  # noqa: F401

# Loaded on first use, so that `import femkit` does not wait for matplotlib or ipywidgets.
_LAZY = {
    "compare": "femkit.exercises.comparing",
    "Sheet": "femkit.exercises.sheet",
    "practice": "femkit.exercises.catalogue",
    "steps": "femkit.display.steps",
    "draw": "femkit.display.draw",
    "explore": "femkit.display.explore",
}


def __getattr__(name: str) -> Any:
    if name == "mesh":
        return importlib.import_module("femkit.mesh")
    if name not in _LAZY:
        raise AttributeError(f"module 'femkit' has no attribute {name!r}")
    return getattr(importlib.import_module(_LAZY[name]), name)

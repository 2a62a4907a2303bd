"""A Jupyter course kit for a first course in the finite element method."""

import importlib
from typing import Any

from femkit.display.advice import advise_after_cells as _advise_after_cells
from femkit.display.sharpness import ask_for_sharp_figures as _ask_for_sharp_figures
from femkit.elements.axisymmetric import Axisymmetric
from femkit.elements.bar import Bar
from femkit.elements.beam import Beam
from femkit.elements.conduction import Conduction
from femkit.elements.element import Element
from femkit.elements.frame import Frame
from femkit.elements.plane import PlaneStrain, PlaneStress
from femkit.elements.plate import Plate
from femkit.elements.point_mass import PointMass
from femkit.elements.shaft import Shaft
from femkit.elements.solid import Solid
from femkit.elements.spring import Spring
from femkit.errors import MechanismError, ModelError, ModelWarning
from femkit.limits import limits
from femkit.model.model import Model
from femkit.names import X, Y, Z, x, xi, y, z
from femkit.names import time as time
from femkit.symbolic.integration import integrate
from femkit.symbolic.shapes import hermite_functions, shape_functions
from femkit.symbolic.symbols import delta, symbols, unknowns
from femkit.symbolic.values import linear
from femkit.symbolic.virtual_work import virtual_work

# fk.time is left out, so that `from femkit import *` does not hide Python's module of that name.
__all__ = [
    "Bar", "Beam", "Conduction", "Element", "Frame", "PlaneStrain", "PlaneStress", "PointMass",
    "Shaft", "Spring", "Solid", "Axisymmetric", "Plate", "Model", "linear", "limits", "mesh",
    "MechanismError", "ModelError", "ModelWarning",
    "X", "Y", "Z", "x", "xi", "y", "z", "symbols", "unknowns",
    "delta", "hermite_functions", "integrate", "shape_functions", "virtual_work",
    "draw", "animate", "explore", "steps", "verify", "Sheet", "compare", "practice",
    "course_file",
]  # fmt: skip

# Loaded on first use, so that `import femkit` does not wait for matplotlib or ipywidgets.
_LAZY = {
    "steps": "femkit.display.steps.steps",
    "draw": "femkit.display.draw.draw",
    "animate": "femkit.display.animate.animate",
    "explore": "femkit.display.explore.explorer",
    "compare": "femkit.exercises.answers.comparing",
    "Sheet": "femkit.exercises.sheets.sheet",
    "practice": "femkit.catalogue",
    "verify": "femkit.display.verify",
    "course_file": "femkit.course_files",
}


def __getattr__(name: str) -> Any:
    if name == "mesh":
        return importlib.import_module("femkit.mesh")
    if name not in _LAZY:
        raise AttributeError(f"module 'femkit' has no attribute {name!r}")
    return getattr(importlib.import_module(_LAZY[name]), name)


def __dir__() -> list[str]:
    return sorted([*__all__, "time"])


_ask_for_sharp_figures()
_advise_after_cells()

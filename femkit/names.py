"""The names that everything shares: of positions, of nodal unknowns, and of the loads on those."""

import sympy as sp

x, y = sp.symbols("x y", real=True)  # inside one element, from its first node
X, Y, Z = sp.symbols("X Y Z", real=True)  # in the structure
xi = sp.Symbol("xi", real=True)  # from 0 to 1 along an element

POSITIONS = {symbol.name: symbol for symbol in (x, y, X, Y, Z, xi)}

TRANSLATIONS = ("ux", "uy", "uz")
ROTATIONS = ("rx", "ry", "rz")
UNKNOWNS = (*TRANSLATIONS, *ROTATIONS, "T")
LOADS = dict(zip(("Fx", "Fy", "Fz", "Mx", "My", "Mz", "Q"), UNKNOWNS, strict=True))
LOAD_ON = {unknown: load for load, unknown in LOADS.items()}


def vector_of(name: str) -> tuple[str, ...]:
    """The unknowns that mix with this one when the axes turn."""
    return next((group for group in (TRANSLATIONS, ROTATIONS) if name in group), (name,))

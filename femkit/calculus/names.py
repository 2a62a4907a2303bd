"""The names of the nodal unknowns, and of the loads that do work on them."""

TRANSLATIONS = ("ux", "uy", "uz")
ROTATIONS = ("rx", "ry", "rz")
UNKNOWNS = (*TRANSLATIONS, *ROTATIONS, "T")
LOADS = dict(zip(("Fx", "Fy", "Fz", "Mx", "My", "Mz", "Q"), UNKNOWNS, strict=True))
LOAD_ON = {unknown: load for load, unknown in LOADS.items()}


def vector_of(name: str) -> tuple[str, ...]:
    """The unknowns that mix with this one when the axes turn."""
    return next((group for group in (TRANSLATIONS, ROTATIONS) if name in group), (name,))

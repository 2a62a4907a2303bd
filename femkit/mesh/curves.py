"""The sides of a four-sided region, and the map that fills the space between them."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from femkit.errors import ModelError
from femkit.mesh import checks

# Points are complex numbers here. A bulge is how far a side lies from its chord, at t from 0 to 1.
Bulge = Callable[[np.ndarray], np.ndarray]
ENDS = {"bottom": (0, 1), "right": (1, 2), "top": (3, 2), "left": (0, 3)}


def blend(corners: np.ndarray, bulges: dict[str, Bulge], flat: np.ndarray) -> np.ndarray:
    """Map the unit square to the region. Each side's bulge fades towards the opposite side."""
    u, v = flat.T
    a, b, c, d = corners
    z = (1 - v) * ((1 - u) * a + u * b) + v * ((1 - u) * d + u * c)
    for name, bulge in bulges.items():
        along, across = (u, v) if name in ("bottom", "top") else (v, u)
        z += (across if name in ("top", "right") else 1 - across) * bulge(along)
    return np.column_stack([z.real, z.imag])


def bulge_of(name: str, curve: Any, corners: np.ndarray) -> Bulge:
    """A side given as a function of t, running either way, or as a point on a circular arc."""
    start, end = corners[list(ENDS[name])]
    if not callable(curve):
        wanted = "a function of t or a point (x, y) on an arc"
        curve = _arc(name, start, complex(*checks.numbers(curve, name, (2,), wanted)), end)
    ends = _trace(name, curve, np.array([0.0, 1.0]))
    for backwards in (False, True):
        first, last = ends[::-1] if backwards else ends
        if max(abs(first - start), abs(last - end)) <= 1e-6 * abs(end - start):
            return partial(_bulge, name, curve, backwards, first, last)
    raise ModelError(
        f"The {name} side must join {_shown(start)} and {_shown(end)} as t goes from 0 to 1, "
        f"but its curve joins {_shown(ends[0])} and {_shown(ends[1])}."
    )


def _bulge(
    name: str, curve: Any, backwards: bool, first: complex, last: complex, t: np.ndarray
) -> np.ndarray:
    return _trace(name, curve, 1 - t if backwards else t) - ((1 - t) * first + t * last)


def _trace(name: str, curve: Any, t: np.ndarray) -> np.ndarray:
    wanted = f"The {name} curve must give a finite point (x, y) for each t from 0 to 1."
    try:
        try:
            x, y = curve(t)
        except (TypeError, ValueError):  # written for one t at a time, as with math.cos
            distinct, which = np.unique(t, return_inverse=True)
            x, y = np.array([curve(each) for each in distinct.tolist()], dtype=float)[which].T
        z = np.broadcast_to(np.asarray(x, dtype=float) + 1j * np.asarray(y, dtype=float), t.shape)
    except (TypeError, ValueError) as error:
        raise ModelError(f"{wanted} It failed with: {error}") from error
    if not np.isfinite(z).all():
        raise ModelError(wanted)
    return z


def _arc(name: str, start: complex, through: complex, end: complex) -> Any:
    # At a point of an arc, the chords to its ends turn by half the angle that the arc sweeps.
    turn = (end - through) * (through - start).conjugate()
    if abs(turn.imag) <= 1e-12 * abs(end - start) ** 2:
        raise ModelError(f"{_shown(through)} is in line with the ends of the {name} side: no arc.")
    return partial(_on_arc, start, end, 2 * float(np.angle(turn)))


def _on_arc(start: complex, end: complex, sweep: float, t: np.ndarray) -> tuple[Any, Any]:
    z = start + (end - start) * np.expm1(1j * sweep * t) / np.expm1(1j * sweep)
    return z.real, z.imag


def _shown(z: complex) -> str:
    return f"({round(z.real, 12):g}, {round(z.imag, 12):g})"

"""Conditions on the coordinates, with comparisons that allow for rounding."""

from typing import Any

import numpy as np

from femkit.errors import ModelError

_EXAMPLES = {
    1: "lambda x: (x > 0) & (x <= 1)",
    2: "lambda x, y: (x == 0) & (y <= 1)",
    3: "lambda x, y, z: (x == 0) & (z <= 1)",
}


class _Forgiving(np.ndarray):
    """An array in which 0.1 + 0.2 == 0.3. Arithmetic on it gives another of its kind.

    With plain arrays, `x**2 + y**2 == 1` would find some nodes of a circle and miss the others.
    """

    def _side_of(self, other: Any, is_bound: bool = True) -> np.ndarray:
        """-1 below `other`, 0 at it and 1 above it."""
        values, other = np.asarray(self, dtype=float), np.asarray(other, dtype=float)
        finite = values[np.isfinite(values)]
        span, size = (np.ptp(finite), np.abs(finite).max()) if finite.size else (0, 0)
        # Abaqus keeps coordinates to about 1e-7, and Gmsh divides a line to about 1e-11.
        tolerance = 1e-7 * np.minimum(np.abs(other), span) + 1e-10 * span + 1e-13 * size
        if is_bound and other.ndim == 0 and other != 0:
            # The 1e-12 of abs(x) < 1e-12 is the user's own tolerance, and must not count as 0.
            tolerance = min(tolerance, 1e-3 * abs(other))
        return np.where(np.abs(values - other) <= tolerance, 0, np.sign(values - other))

    def __eq__(self, other: Any) -> Any:
        return self._side_of(other, is_bound=False) == 0

    def __ne__(self, other: Any) -> Any:
        return self._side_of(other, is_bound=False) != 0

    def __lt__(self, other: Any) -> Any:
        return self._side_of(other) < 0

    def __le__(self, other: Any) -> Any:
        return self._side_of(other) <= 0

    def __gt__(self, other: Any) -> Any:
        return self._side_of(other) > 0

    def __ge__(self, other: Any) -> Any:
        return self._side_of(other) >= 0


def satisfied(condition: Any, points: np.ndarray) -> np.ndarray:
    """Which of the points meet the condition."""
    coordinates = points.reshape(len(points), -1).T.view(_Forgiving)
    example = _EXAMPLES[len(coordinates)]
    if not callable(condition):
        raise ModelError(
            f"Give a group's name or a condition such as {example}, not {condition!r}."
        )
    try:
        answer = np.asarray(condition(*coordinates))
    except (TypeError, ValueError) as error:
        raise ModelError(
            f"The condition is given all the points at once. Write it like {example}, with & and "
            f"| for 'and' and 'or', and with numpy's functions. It failed with: {error}"
        ) from error
    if answer.dtype != bool or answer.shape != (len(points),):
        raise ModelError(f"The condition must be true or false at each point, like {example}.")
    return answer

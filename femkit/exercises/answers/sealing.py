"""Keys as hashes, for the self-checks of a released notebook.

A hash tests only for equality, but a decimal has a tolerance. So the number line is cut into bins
as wide as the tolerance, shifted so that the right value lies in the middle of one. What is stored
is the shift and a hash of the bins, and neither says which bin it is.
"""

import dataclasses
from collections.abc import Sequence
from typing import Any

from flint import arb, ctx

from femkit.exercises.answers.evaluating import Point, draw, precisely
from femkit.exercises.answers.key import EXACT_DIGITS, Anchor, Key, Numbers, Stretch

_SHIFTS = 1000  # so the edges of a bin are right to a thousandth of the tolerance
_GROUP = 48  # values to a hash: too many to search through, yet a wrong matrix fails early


@dataclasses.dataclass(frozen=True)
class Sealed:
    """Answers the same question as `Numbers`, without holding them."""

    salt: str  # so that equal values, and zeros, do not look alike
    rtols: Sequence[float]
    atols: Sequence[float]
    shifts: Sequence[int]
    hashes: Sequence[int]
    exact_hash: int | None

    def holds(self, values: Sequence[arb], exactly: bool = False) -> bool:
        if not all(value.is_finite() for value in values):
            return False
        if exactly:
            return _exact_hash(self.salt, values) == self.exact_hash
        return all(self.hash(values, group) == each for group, each in enumerate(self.hashes))

    def hash(self, values: Sequence[arb], group: int) -> int:
        members = range(len(values))[group * _GROUP : (group + 1) * _GROUP]
        with ctx.workprec(160):
            places = [self.place(values[i], i) - self.shifts[i] / _SHIFTS for i in members]
            return _hash(self.salt, [_floor(place + 0.5) for place in places])

    def place(self, value: arb, i: int) -> arb:
        """Where a value lies, in bins: they are even near zero, and grow with it further out."""
        rtol = arb(self.rtols[i])
        start = draw(f"{self.salt} {i}") / 2**64
        return (value * rtol / self.atols[i]).asinh() / (2 * rtol.atanh()) + start


def seal(key: Key, salt: str) -> dict[str, Any]:
    """A key as JSON data that holds none of its values."""
    data = {field.name: getattr(key, field.name) for field in dataclasses.fields(key)}
    del data["source"]
    with precisely():
        for name, exact in (("entries", key.exact), ("near", False)):
            data[name] = [
                _seal(each, _salt(salt, name, i), exact) for i, each in enumerate(data[name])
            ]
        for name in ("pattern", "motion"):
            data[name] = data[name] and _seal(data[name], f"{salt} {name}", exact=False)
        data["stretches"] = [
            [name, points, _seal(target, _salt(salt, "stretches", i), key.exact)]
            for i, (name, points, target) in enumerate(data["stretches"])
        ]
    data["parts"] = [[name, seal(part, f"{salt} {name}")] for name, part in key.parts.items()]
    return data


def unseal(data: dict[str, Any], salt: str) -> Key:
    """A key that gives the same verdicts as the one that was sealed."""
    if "near" not in data:
        data = _from_version_1(data)
    fields: dict[str, Any] = data | {
        "shape": tuple(data["shape"]),
        "points": [Point(*each) for each in data["points"]],
        "anchors": [Anchor(entry, Point(*point)) for entry, point in data["anchors"]],
        "parts": {name: unseal(part, f"{salt} {name}") for name, part in data["parts"]},
        "stretches": [
            Stretch(name, points, Sealed(_salt(salt, "stretches", i), *target))
            for i, (name, points, target) in enumerate(data["stretches"])
        ],
    }
    for name in ("entries", "near"):
        fields[name] = [Sealed(_salt(salt, name, i), *each) for i, each in enumerate(data[name])]
    for name in ("pattern", "motion"):
        fields[name] = data[name] and Sealed(f"{salt} {name}", *data[name])
    return Key(**fields)


def _from_version_1(data: dict[str, Any]) -> dict[str, Any]:
    return data | {
        "points": [each[:3] for each in data["points"]],
        # It does not say whether a formula's coefficients are whole, so none may be rounded to one.
        "whole": data["whole"] or bool(data["symbols"]),
        "anchors": [],
        "near": [],
        "stretches": [],
    }


def _salt(salt: str, name: str, number: int) -> str:
    return f"{salt} {number}" if name == "entries" else f"{salt} {name} {number}"


def _seal(numbers: Numbers, salt: str, exact: bool) -> list[Any]:
    shifts: list[int] = []
    sealed = Sealed(salt, numbers.rtols, numbers.atols, shifts, (), None)
    for i, (value, margin) in enumerate(zip(numbers.values, numbers.margins(), strict=True)):
        middle = (sealed.place(value - margin, i) + sealed.place(value + margin, i)) / 2
        shifts.append(_floor(middle * _SHIFTS + 0.5) % _SHIFTS)
    hashes = [sealed.hash(numbers.values, i // _GROUP) for i in range(0, len(shifts), _GROUP)]
    exact_hash = _exact_hash(salt, numbers.values) if exact else None
    return [numbers.rtols, numbers.atols, shifts, hashes, exact_hash]


def _exact_hash(salt: str, values: Sequence[arb]) -> int:
    # Logarithms, because a round number such as 1.5 would sit on the very edge of a bin.
    digits = [0 if v == 0 else _floor(abs(v).log() * 10**EXACT_DIGITS + 0.5) for v in values]
    return _hash(salt, digits + [(value > 0) - (value < 0) for value in values])


def _floor(value: arb) -> int:
    mantissa, exponent = map(int, value.mid().man_exp())
    return mantissa << exponent if exponent > 0 else mantissa >> -exponent


def _hash(salt: str, bins: list[int]) -> int:
    return draw(f"{salt} {bins}") % 2**48

"""Decide whether a formula, a vector or a matrix is right, and if not, what is wrong with it."""

from collections.abc import Sequence

import numpy as np
from flint import arb

from femkit.errors import suggestion
from femkit.exercises import key as keys
from femkit.exercises.answer import Answer
from femkit.exercises.evaluating import depends_on, evaluate
from femkit.exercises.key import Key
from femkit.exercises.verdict import RIGHT, Verdict

_FACTORS = (2, 3, 4, 6, 8, 12, 1.5)
_POWERS = (1, -1, 2, -2, 3, -3, 4, -4, 0.5, -0.5, 6, -6)


class Attempt:
    """An answer of the right shape, evaluated at the key's points."""

    def __init__(self, answer: Answer, key: Key) -> None:
        self.answer, self.key = answer, key
        self.table = list(zip(*(evaluate(answer, point) for point in key.points), strict=True))
        rounded = answer.uses("decimal") or (answer.whole_numbers and not key.whole)
        self.exactly = key.exact and not rounded
        self.hits = [
            target.holds(values, self.exactly)
            for target, values in zip(key.entries, self.table, strict=True)
        ]

    def share(self) -> float:
        """How much is right. Zeros that are right earn nothing: most of a matrix may be zeros."""
        pairs = zip(self.hits, self.table, strict=True)
        counted = [hit for hit, values in pairs if not hit or any(v != 0 for v in values)]
        return sum(counted) / len(counted) if counted and not all(self.hits) else 0.0

    def verdict(self) -> Verdict:
        if all(self.hits):  # a wrong term may be too small to see, but its symbol is not
            absent = [name for name in self.key.symbols if name not in self.answer.names]
            stray = None if self.exactly else self._symbols(absent)
            return RIGHT if stray is None else stray
        checks = self._constants, self._undefined, self._scale, self._all_symbols, self._power
        for diagnose in checks:
            if (verdict := diagnose()) is not None:
                return verdict
        if self.key.shape:
            return self._entries()
        advice = " Check its units, and try a limiting case." if self.key.symbols else ""
        return Verdict("wrong", f"That is not the answer.{advice}")

    def _undefined(self) -> Verdict | None:
        if all(value.is_finite() for values in self.table for value in values):
            return None
        advice = "Look at its roots and its divisions."
        if self.answer.uses("piecewise"):
            advice = "End a Piecewise with the condition True."
        return Verdict("wrong", f"Your answer is not always a real, finite number. {advice}")

    def _right_times(self, factor: float) -> bool:
        return all(
            target.holds([value * factor for value in values])
            for target, values in zip(self.key.entries, self.table, strict=True)
        )

    def _proportional(self, weights: Sequence[arb] = ()) -> bool:
        weights = weights or [arb(1)] * len(self.key.points)
        values = [v * weight for row in self.table for v, weight in zip(row, weights, strict=True)]
        pivot, pattern = values[self.key.pivot], self.key.pattern
        return pattern is not None and pattern.holds([value / pivot for value in values])

    def _constants(self) -> Verdict | None:
        steps = self.answer.steps
        exponents = [steps[s[-1]][0] for s in steps if s[0] == "exp" and len(s) == 2]
        for name, meaning, used in (
            ("E", "Euler's number, 2.718…", self.answer.uses("e") or "fraction" in exponents),
            ("I", "the imaginary unit", self.answer.uses("i")),
        ):
            if used and name in self.key.symbols:
                advice = f'Make the symbol with {name} = fk.symbols("{name}").'
                return Verdict("sympy constant", f"Your {name} is sympy's own: {meaning}. {advice}")
        return None

    def _scale(self) -> Verdict | None:
        if self._right_times(1):
            return Verdict(
                "rounding", "That is close, but an exact answer must be exact. Decimals may round."
            )
        if self._right_times(0):  # the key is zero, which any answer is some factor away from
            return None
        if self._right_times(-1):
            return Verdict("sign", "The sign is wrong. Check which direction is positive.")
        single = self.key.pattern is None
        if not single and not self._proportional():
            return None
        if any(self._right_times(1 + step / 2000) for step in range(-10, 11)):
            advice = "Keep more digits, and if you used a mesh, refine it."
            return Verdict("rounding", f"That is close, but not close enough. {advice}")
        if any(self._right_times(10.0**power) for power in range(-12, 13)):
            return Verdict("factor", "It is off by a constant factor, a power of ten. Check units.")
        # Any wrong number is off by some factor, so only a simple one is worth telling.
        simple = (sign * f**power for f in _FACTORS for power in (1, -1) for sign in (1, -1))
        if not single or any(self._right_times(factor) for factor in simple):
            return Verdict("factor", "It is off by a constant factor.")
        return None

    def _all_symbols(self) -> Verdict | None:
        points = self.key.points[:2]
        return self._symbols(
            [name for name in self.key.symbols if not depends_on(self.answer, name, points)]
        )

    def _symbols(self, missing: list[str]) -> Verdict | None:
        others = [name for name in self.answer.names if name not in self.key.symbols][:12]
        foreign = [name for name in others if depends_on(self.answer, name, self.key.points[:2])]
        if foreign:
            message = f"The answer does not depend on {listed(foreign, 'or')}, but yours does."
            if not self.key.symbols:
                message += " Give a number."
            elif missing:
                message += suggestion(foreign[0], missing) or f" It lacks {listed(missing)}."
            return Verdict("foreign symbol", message)
        if missing:
            return Verdict("missing symbol", f"Your answer should depend on {listed(missing)}.")
        return None

    def _power(self) -> Verdict | None:
        for name in self.key.symbols:
            values = [point.value(name).real for point in self.key.points]
            if any(self._proportional([value**power for value in values]) for power in _POWERS):
                return Verdict("power", f"The power of {name} is wrong. Check the units.")
        return None

    def _entries(self) -> Verdict:
        wrong = [i for i, hit in enumerate(self.hits) if not hit]
        places = [", ".join(str(n + 1) for n in np.unravel_index(i, self.key.shape)) for i in wrong]
        names = listed([f"({each})" if "," in each else each for each in places])
        message = f"Entry {names} is wrong" if len(wrong) == 1 else f"Entries {names} are wrong"
        if all(self.key.entries[i].holds([-v for v in self.table[i]]) for i in wrong):
            message = message.replace("is wrong", "has the wrong sign")
            message = message.replace("are wrong", "have the wrong sign")
        message = f"{message}, counting from 1." if any(self.hits) else "No entry is right."
        matrix = keys.as_matrix(self.table, self.key.shape)
        if self.key.symmetric and matrix is not None:
            if not keys.is_symmetric(matrix, 1e-9 if self.exactly else 1e-3):
                return Verdict("symmetry", f"The matrix is not symmetric. {message}")
            if self._resists_rigid_motion(matrix):
                reason = "A rigid-body motion stores energy in your matrix, and it must not."
                return Verdict("rigid body", f"{message} {reason}")
        return Verdict("entry", message)

    def _resists_rigid_motion(self, matrix: np.ndarray) -> bool:
        if self.key.motion is None:
            return False
        energies, motions = keys.softest_motions(matrix)
        count = self.key.motions
        if abs(energies[count - 1]) > (1e-9 if self.exactly else 2e-3):
            return True
        too_soft = abs(energies[count]) < 1e-9  # then its free motions may include the right ones
        return not too_soft and not self.key.motion.holds(keys.span_value(motions[:, :count]))


def listed(names: Sequence[str], word: str = "and") -> str:
    names = [*names[:5], f"{len(names) - 5} more"] if len(names) > 6 else names
    return f"{', '.join(names[:-1])} {word} {names[-1]}" if len(names) > 1 else names[0]

"""The record of a load step. x holds the free unknowns and the load factor λ, as in balance.py."""

from collections.abc import Sequence
from dataclasses import dataclass

from femkit.arithmetic.arrays import Array
from femkit.assembly.batch import Batch

Memory = dict[Batch, Array]  # what the integration points of each nonlinear batch remember


@dataclass(eq=False)
class Step:
    """A load step that has ended in equilibrium."""

    previous: "Step | None"
    trials: list[Array]  # x at each iteration
    residuals: list[float]  # the norm of r at each
    memory: Memory  # at its end
    forces: Array  # the size of the forces that meet at each free unknown
    direction: Array  # dx/dλ
    unstable: int  # how many of its motions have a negative stiffness
    onward: bool = False  # whether it went on in the direction of the previous step
    shares: Sequence[float] = ()  # how much of each correction was made

    @property
    def x(self) -> Array:
        return self.trials[-1]

    @property
    def factor(self) -> float:
        """The load factor. Back at zero, it would otherwise keep the rounding of the step."""
        before = self.previous.x[-1] if self.previous else 0
        return float(self.x[-1]) if abs(self.x[-1]) > 1e-14 * abs(before) else 0.0

    def recalled(self, still_yielding: bool) -> Memory:
        """The memory with which the next step starts.

        That from before this step gives the same stresses here as that from after it. But only
        with the earlier one does a point that has just yielded have its soft tangent.
        """
        return self.previous.memory if still_yielding and self.previous else self.memory

    def yielding(self) -> Memory:
        """For each point, whether this step has changed what it remembers."""
        before = (self.previous or self).memory
        return {batch: (now != before[batch]).any(axis=-1) for batch, now in self.memory.items()}

    def since_rest(self) -> list["Step"]:
        steps = [self]
        while steps[-1].previous:
            steps.append(steps[-1].previous)
        return steps[::-1]

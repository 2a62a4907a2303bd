"""The parts of an element that an integral may run over."""

from dataclasses import dataclass

from femkit.arithmetic.arrays import Array, Rows, rows_of


class Region:
    """The whole of each element."""

    def part(self, rows: Rows) -> "Region":
        return self


class Reduced(Region):
    """The whole of each element, with one Gauss point fewer in each direction."""


@dataclass(eq=False)
class Stretch(Region):
    """A part of each member. Its ends are fractions of the member's length."""

    start: Array
    end: Array

    def part(self, rows: Rows) -> "Stretch":
        return type(self)(rows_of(self.start, rows), rows_of(self.end, rows))


class Spot(Stretch):
    """A single point of each member, where `start` and `end` are the same."""


@dataclass(eq=False)
class Facet(Region):
    """One end, side or face of each element."""

    number: int
    backwards: Array  # for each element, whether the user listed this facet the other way round


WHOLE, REDUCED = Region(), Reduced()

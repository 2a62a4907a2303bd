"""The virtual work of a bar with large displacements, and of one that yields.

Each class here is joined with `Bar` in bar.py, which gives it its fields, its mass and the rest.
"""

from typing import Any

from sympy import Expr, Piecewise, sqrt

from femkit.elements.element import Element, Value
from femkit.errors import ModelError, choose
from femkit.names import x
from femkit.symbolic.symbols import delta
from femkit.symbolic.values import checked, has_infinity, is_zero

_MARGIN = 1e-10  # so that rounding cannot make a bar flow that rests at its yield stress


def green_strain(ux: Expr, *sideways: Expr) -> Expr:
    """ε = u' + (u'² + v'² + w'²)/2."""
    return ux.diff(x) + sum(u.diff(x) ** 2 for u in (ux, *sideways) if u is not None) / 2


class Green(Element):
    """δw = -δε EA ε, where ε = (l² - L²)/(2L²) is zero in any rigid motion, however large."""

    may_be_infinite = ()

    def virtual_work(
        self, E: Expr, A: Expr, dT: Expr, ux: Expr, uy: Expr = None, uz: Expr = None,
        alpha: Expr = 0,
    ) -> Expr:  # fmt: skip
        strain = green_strain(ux, uy, uz)
        return -delta(strain) * E * A * (strain - alpha * dT)

    def outputs(
        self, E: Expr, dT: Expr, ux: Expr, uy: Expr = None, uz: Expr = None, alpha: Expr = 0
    ) -> dict[str, Expr]:
        strain = green_strain(ux, uy, uz)
        return {"sxx": E * (strain - alpha * dT) * sqrt(1 + 2 * strain)}  # N/A, as l/L is that root


class Plastic(Element):
    """δw = -δε A σ with σ = E (ε - εp), where εp grows just enough to keep |σ| at its limit."""

    properties = ("E", "A", "rho", "alpha", "yield_stress", "hardening")
    positive = ("E", "A", "yield_stress")
    not_negative = ("hardening",)
    may_be_infinite = ()
    options = {"strain": "linear"}
    captions = ("E A",)
    remembers = ("plastic_strain", "total_flow")
    E: Expr
    alpha: Expr
    yield_stress: Expr
    hardening: Expr
    strain: str

    def virtual_work(
        self, A: Expr, dT: Expr, plastic_strain: Expr, total_flow: Expr,
        ux: Expr, uy: Expr = None, uz: Expr = None,
    ) -> Expr:  # fmt: skip
        strain = self._strain(ux, uy, uz)
        stress, _ = self._returned(self._trial_stress(strain, plastic_strain, dT), total_flow)
        return -delta(strain) * A * stress

    def remember(
        self, dT: Expr, plastic_strain: Expr, total_flow: Expr,
        ux: Expr, uy: Expr = None, uz: Expr = None,
    ) -> dict[str, Expr]:  # fmt: skip
        trial = self._trial_stress(self._strain(ux, uy, uz), plastic_strain, dT)
        _, flow = self._returned(trial, total_flow)
        return {"plastic_strain": plastic_strain + flow, "total_flow": total_flow + abs(flow)}

    def outputs(
        self, dT: Expr, plastic_strain: Expr, ux: Expr, uy: Expr = None, uz: Expr = None
    ) -> dict[str, Expr]:
        strain = self._strain(ux, uy, uz)
        stretch = sqrt(1 + 2 * strain) if self.strain == "green" else 1
        stress = self._trial_stress(strain, plastic_strain, dT) * stretch
        return {"sxx": stress, "plastic_strain": plastic_strain}

    def _strain(self, ux: Expr, uy: Expr, uz: Expr) -> Expr:
        return green_strain(ux, uy, uz) if self.strain == "green" else ux.diff(x)

    def _trial_stress(self, strain: Expr, plastic_strain: Expr, dT: Expr) -> Expr:
        """The stress if this step is elastic."""
        return self.E * (strain - plastic_strain - (self.alpha or 0) * dT)

    def _returned(self, trial: Expr, total_flow: Expr) -> tuple[Expr, Expr]:
        """The stress, and the plastic strain of this step, which returns it to its limit."""
        limit, H = self.yield_stress + self.hardening * total_flow, self.hardening
        pulled, pushed = trial > limit * (1 + _MARGIN), trial < -limit * (1 + _MARGIN)
        out, back = (trial - limit) / (self.E + H), (trial + limit) / (self.E + H)
        stress = Piecewise((limit + H * out, pulled), (-limit + H * back, pushed), (trial, True))
        return stress, Piecewise((out, pulled), (back, pushed), (0, True))


def nonlinear_arguments(
    bar: Element, A: Value, strain: str, yield_stress: Value, hardening: Value
) -> dict[str, Any]:
    """Check these arguments of `Bar`, and return those that a plastic one keeps."""
    choose(strain, ("linear", "green"), "a kind of strain")
    if yield_stress is None and not is_zero(checked(hardening, "hardening")):
        raise ModelError("A bar hardens only as it yields, so give it a yield_stress too.")
    if yield_stress is None and strain == "linear":
        return {}
    if not isinstance(bar, Green | Plastic):
        raise ModelError(
            f'{type(bar).__name__} is a class of your own, so it takes no strain="green" and no '
            "yield_stress. Write what is nonlinear into its method virtual_work."
        )
    if has_infinity(A):
        raise ModelError(
            'A bar with strain="green" or a yield_stress needs a finite A. With A=sympy.oo it '
            "could not yield, and would keep its length only in small rotations."
        )
    if yield_stress is None:
        return {}
    return {"yield_stress": yield_stress, "hardening": hardening, "strain": strain}

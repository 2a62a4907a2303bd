"""Arguments that Python would refuse in its own words, or would take in silence."""

import numpy as np
import pytest
import sympy as sp
from sympy.physics.units import newton

import femkit as fk


class Quantity(float):
    """Like those of pint, which turn into a float if they can."""

    units = "kilonewton"


class Quantities(np.ndarray):
    unit = "kN"


f = sp.Function("f")
CALLS = {
    "model.load(2, 10)": "needs a name for each value, as in Fx=10",
    "model.gravity(9.81)": "as in gx=9.81. Choose from: gx, gy, gz",
    "model.line_load(bar, -5)": "as in fx=-5",
    "model.point_load(bar, 0.5, 7)": "as in Fx=7",
    "model.body_load(bar, 7)": "as in fx=7",
    "model.edge_load([(1, 2)], 7)": "as in tx=7",
    "model.load(2, Fx=Quantity(5))": "has a unit",
    "model.load(2, Fx=5 * newton)": "has a unit",
    "model.load([1, 2], Fx=np.ones(2).view(Quantities))": "has a unit",
    "fk.Bar((1, 2), E=Quantity(5), A=1)": "E of Bar .* has a unit",
    "fk.Model({1: 0, 2: Quantity(5)})": "has a unit",
    "fk.Model(np.arange(2.0).view(Quantities))": "has a unit",
    "model.solve().force(bar, 'N', at=Quantity(1))": "has a unit",
    "model.line_load(bar, fx=f(fk.X))": r"holds f\(X\), a function that has no formula",
    "fk.Bar((1, 2), E=1, A=f(fk.xi))": "no formula",
    "model.load(2, Fx=f(1))": "no formula",
    "model.line_load(bar, fx=1, projected='False')": "projected must be True or False",
    "model.solve(exact='False')": "exact must be True or False",
    "model.assemble(exact='no')": "exact must be True or False",
    "model.solve().reaction(1, 'ux')": "Did you mean 'Fx'",
    "model.solve().reaction(1, 'rz')": "Did you mean 'Mz'",
    "model.solve().displacement(1, 'Fy')": "Did you mean 'uy'",
    "model.load(2, uy=1)": "Did you mean 'Fy'",
    "model.fix(2, 'Mz')": "Did you mean 'rz'",
    "model.line_load(bar, Fx=1)": "Did you mean 'fx'",
}


@pytest.mark.parametrize("call", CALLS)
def test_it_is_told_and_changes_nothing(call):
    model = fk.Model({1: 0, 2: 1})
    bar = model.add(fk.Bar((1, 2), E=1, A=1, rho=1))
    model.fix(1)
    names = {"np": np, "newton": newton, "model": model, "bar": bar}
    with pytest.raises(fk.ModelError, match=CALLS[call]):
        eval(call, globals() | names)
    assert not model.solve().u.any()

"""The stresses or fluxes that a class names in its method `outputs`, as formulas in its strains."""

from typing import NamedTuple

import sympy as sp

from femkit.elements.density import HEATING, Work, in_symbols
from femkit.elements.nonlinear import Response
from femkit.elements.reader import Reader
from femkit.symbolic.symbols import Unknown


class Outputs(NamedTuple):
    strains: list[sp.Dummy]  # symbols for the elastic strains
    unknowns: list[sp.Symbol]  # and for the unknowns in the element's own axes
    formulas: dict[str, sp.Expr]  # each stress or flux, in terms of those


def linear_outputs(reader: Reader, work: Work, D: sp.MatrixBase, inextensible: bool) -> Outputs:
    strains, unknowns = [sp.Dummy() for _ in work.strains], list(reader.unknowns.values())
    stresses = list(D * sp.Matrix(len(strains), 1, strains))
    # The stress in a member that keeps its length does not follow from its strain.
    found = {} if inextensible else _asked(reader, work, work.strains, stresses)
    column = reader.matrix(list(found.values()), allowed=strains + unknowns)
    return Outputs(strains, unknowns, dict(zip(found, column, strict=True)))


def nonlinear_outputs(reader: Reader, work: Work, response: Response) -> Outputs:
    strains, stresses = work.strains, response.stresses
    if reader.from_law:  # then `outputs` expects the class's own strains and their stresses
        stated = sp.Matrix(reader.strains_and_stresses())
        stated, meanings = in_symbols(stated, reader.fields, reader.cell, reader.name)
        strains, stresses = stated.xreplace(meanings).tolist()
    found = _asked(reader, work, strains, list(stresses))
    # A strain may be one of the unknowns itself, so it gets a symbol of its own.
    symbols, unknowns = [sp.Dummy(real=True) for _ in work.strains], list(reader.unknowns.values())
    column = sp.Matrix(list(found.values())).xreplace(dict(zip(response.g, symbols, strict=True)))
    column = reader.unsimplified(column, symbols + unknowns)
    return Outputs(symbols, unknowns, dict(zip(found, column, strict=True)))


def _asked(
    reader: Reader, work: Work, strains: list[sp.Expr], stresses: list[sp.Expr]
) -> dict[str, sp.Expr]:
    """What the method returns.

    A subclass may state a new virtual work, and inherit `outputs` from a class that has other
    strains R g. The method then gets the stresses σ that do the same work on those: Rᵀσ = s.
    """
    if work.in_g and (inherited := reader.inherited_strains()) is not None:
        g = sorted(sp.Tuple(*inherited, *work.in_g).atoms(Unknown), key=str)
        s, R = work.in_g.jacobian(g).T * sp.Matrix(stresses), inherited.jacobian(g)
        sigma = R.T.pinv() * s
        # A derivative has a name such as ux_x.
        on_slopes = [left for left, of in zip(s - R.T * sigma, g, strict=True) if "_" in of.name]
        if work.response and any(map(sp.expand, on_slopes)):
            return {}  # other slopes do work too, as in large rotations, so σ is no true stress
        stresses = list(sigma)
    return reader.ask("outputs", strains=strains, stresses=stresses, dT=HEATING) or {}

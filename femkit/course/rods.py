"""The straight rods and rows of springs that the first sheets are about."""

from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import Any

import femkit as fk

E, L = fk.symbols("E L")


def rod(
    areas: list[Any], held: Iterable[int], forces: dict[int, Any], lengths: Any = None
) -> tuple[fk.Model, list[fk.Bar]]:
    """Bars of modulus E in a row, on nodes 1, 2, …. Each has length L unless `lengths` is given."""
    places = dict(enumerate(accumulate(lengths or [L] * len(areas), initial=0), start=1))
    bars = [fk.Bar(ends, E=E, A=area) for ends, area in zip(pairwise(places), areas, strict=True)]
    return _model(places, bars, held, forces), bars


def springs(
    stiffnesses: dict[tuple[int, int], Any], held: Iterable[int], forces: dict[int, Any]
) -> tuple[fk.Model, list[fk.Spring]]:
    """Springs between the given pairs of nodes, which lie on a line in the order 1, 2, …."""
    places = {node: node for node in range(1, max(map(max, stiffnesses)) + 1)}
    elements = [fk.Spring(ends, k=k) for ends, k in stiffnesses.items()]
    return _model(places, elements, held, forces), elements


def _model(places: Any, elements: Any, held: Iterable[int], forces: dict[int, Any]) -> fk.Model:
    model = fk.Model(places)
    model.add(elements)
    for node in held:
        model.fix(node)
    for node, force in forces.items():
        model.load(node, Fx=force)
    return model

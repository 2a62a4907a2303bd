"""From the unknowns of the structure to those in an element's own axes."""

from typing import NamedTuple

import sympy as sp

from femkit.names import ROTATIONS, UNKNOWNS, vector_of


class Column(NamedTuple):
    """One unknown of an element, which is one column of its matrices."""

    node: int  # counted within the element
    name: str
    private: bool = False  # at a hinge, a rotation belongs to the member and not to the node


def in_order(columns: set[Column]) -> list[Column]:
    return sorted(columns, key=lambda column: (column.node, UNKNOWNS.index(column.name)))


def turning(
    local: list[Column], axes: sp.MatrixBase, hinged: set[int]
) -> tuple[list[Column], sp.ImmutableMatrix]:
    """The unknowns in structural axes, and the matrix T that gives the `local` ones from them."""
    rows: list[dict[Column, sp.Expr]] = []
    for node, name, _ in local:
        if name == "T":
            rows.append({Column(node, name): sp.S.One})
        elif name in ROTATIONS and node in hinged:
            # Between two hinges nothing would stop a member from spinning about its axis.
            spins = name == "rx" and node == 0 and len(hinged) == 2
            rows.append({} if spins else {Column(node, name, private=True): sp.S.One})
        else:
            group = vector_of(name)
            cosines = zip(group, axes[group.index(name), :], strict=True)
            rows.append({Column(node, other): cosine for other, cosine in cosines if cosine != 0})
    columns = in_order({column for row in rows for column in row})
    return columns, sp.ImmutableMatrix([[row.get(c, 0) for c in columns] for row in rows])

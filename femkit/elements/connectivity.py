"""The nodes of one element, or of a block of them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from femkit.cells.cell import CELLS
from femkit.errors import ModelError

Labels = int | str | tuple | list | np.ndarray | Mapping  # one or more nodes, or a mesh's cells
Cells = list[tuple[str, Any]]  # each shape, with a tuple of labels or an array of them


def read_cells(nodes: Any, shapes: tuple[str, ...], kind: str) -> tuple[Any, Cells]:
    """The nodes as the element shows them, and sorted by shape."""
    if type(nodes) is tuple and nodes and {int, str}.issuperset(map(type, nodes)):
        return nodes, [(_shape(len(nodes), shapes, kind), nodes)]
    if isinstance(nodes, Mapping):
        for shape in nodes:
            if shape not in shapes:
                raise ModelError(f"{kind} cannot be made of {shape!r} cells, only of {shapes}.")
        cells = [(shape, _block(rows, kind)) for shape, rows in nodes.items()]
        for shape, rows in cells:
            _shape(rows.shape[1], (shape,), kind)
        if not cells:
            raise ModelError(f"The block of {kind} elements is empty.")
        return dict(cells), cells
    if isinstance(nodes, int | str | np.integer):
        nodes = (nodes,)
    if not isinstance(nodes, tuple | list | np.ndarray):
        raise ModelError(f"The nodes of {kind} must be labels, such as (1, 2), not {nodes!r}.")
    if len(nodes) == 0 or isinstance(nodes[0], tuple | list | np.ndarray):
        rows = _block(nodes, kind)
        return rows, [(_shape(rows.shape[1], shapes, kind), rows)]
    labels = tuple(each.item() if isinstance(each, np.generic) else each for each in nodes)
    return labels, [(_shape(len(labels), shapes, kind), labels)]


def select(cells: Cells, rows: np.ndarray) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Some rows of a block: their numbers, sorted by shape, and their cells."""
    numbers, kept, start = [], {}, 0
    for shape, nodes in cells:
        numbers.append(rows[(start <= rows) & (rows < start + len(nodes))])
        if numbers[-1].size:
            kept[shape] = nodes[numbers[-1] - start]
        start += len(nodes)
    return np.concatenate(numbers), kept


def _block(nodes: Any, kind: str) -> np.ndarray:
    rows = np.array(nodes, dtype=None if isinstance(nodes, np.ndarray) else object)
    if rows.size == 0:
        raise ModelError(f"The block of {kind} elements is empty.")
    if rows.ndim != 2:
        raise ModelError(f"Each row of a block of {kind} elements needs the same number of nodes.")
    if rows.dtype == object and all(isinstance(each, int | np.integer) for each in rows.flat):
        rows = rows.astype(int)
    rows.flags.writeable = False
    return rows


def _shape(count: int, shapes: tuple[str, ...], kind: str) -> str:
    for shape in shapes:
        if len(CELLS[shape].nodes) == count:
            return shape
    counts = " or ".join(map(str, sorted({len(CELLS[shape].nodes) for shape in shapes})))
    raise ModelError(f"{kind} takes {counts} nodes here, not {count}: its shapes are {shapes}.")

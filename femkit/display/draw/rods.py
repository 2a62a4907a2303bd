"""A row of rods, each as wide as its section and shaded by its material."""

from itertools import pairwise

import numpy as np

from femkit.arithmetic.arrays import ALL, Array
from femkit.assembly.batch import Batch
from femkit.display.draw import style
from femkit.display.draw.pose import Pose
from femkit.display.draw.sampling import evenly, stretches
from femkit.display.draw.style import Pen
from femkit.display.draw.vectors import across, length, unit

_TONES = [style.ROD.fill, "#b9c9d9", "#97adc3", "#7d95ae"]  # from the softest material upwards


def draw_rods(pose: Pose, pen: Pen) -> None:
    canvas, parts = pose.canvas, []
    for batch in pose.scene.lines:
        rows, steps = (
            np.arange(len(batch)),
            evenly(len(batch)) if batch.varying else np.array([0, 1]),
        )
        fine = np.median(length(pose.spans(batch))) < 4
        normals = across(unit(pose.spans(batch)))[:, None]
        for start, end in pairwise(stretches(batch).T[:, :, None]):
            fractions = start + (end - start) * steps.clip(1e-7, 1 - 1e-7)
            centres = pose.along(batch, rows, fractions)
            sides = half_widths(pose, batch, rows, fractions)[..., None] * normals
            outlines, real = (
                np.hstack([centres + sides, (centres - sides)[:, ::-1]]),
                (end > start)[:, 0],
            )
            parts.append((fine, outlines[real], _materials(batch, (start + end) / 2)[real]))
            if fine:  # the cuts between so many elements would blacken the rod
                canvas.line(pen, np.vstack([centres + sides, centres - sides]))
            else:
                canvas.avoid(np.vstack([centres + sides / 2, centres - sides / 2]))
        at_nodes = np.linspace(0, 1, batch.nodes.shape[1])[None]
        aside = length(pose.along(batch, rows, at_nodes) - pose.nodes[batch.nodes])
        aside = aside * pose.lanes[batch.numbers].any(axis=1)[:, None]
        np.maximum.at(pose.girth, batch.nodes, half_widths(pose, batch, rows, at_nodes) + aside)
    every = np.unique(np.concatenate([[], *(materials for *_, materials in parts)]))
    for fine, outlines, materials in parts:
        tones = np.searchsorted(every, materials) * (len(every) <= len(_TONES))
        for tone in np.unique(tones):
            shaded = pen._replace(fill=_TONES[tone], width=0 if fine else pen.width)
            canvas.shape(shaded, outlines[tones == tone])


def half_widths(pose: Pose, batch: Batch, rows: Array, fractions: Array) -> Array:
    """Half the drawn width of members, at some points of each."""
    shape = len(rows), fractions.shape[1]
    if pose.scene.axis is None:
        return np.full(shape, 1.5)
    sections = _sections(batch, rows, fractions)
    alike = [each for each in pose.scene.lines if _section(each) == _section(batch)]
    every = [_sections(each, np.arange(len(each)), evenly(len(each))) for each in alike]
    least, most = min(each.min() for each in every), max(each.max() for each in every)
    # Width follows the section, as in a flat bar, or its root where that would be too extreme.
    # A shaft is drawn with its diameter.
    power = 0.25 if _section(batch) == "J" else 1 if most <= 3.01 * least else 0.5
    shares = (sections / most) ** power
    return np.broadcast_to(np.maximum((17 if most > 1.2 * least else 10) * shares, 2), shape)


def _section(batch: Batch) -> str | None:
    return next((name for name in ("A", "J") if name in batch.definition.symbols), None)


def _sections(batch: Batch, rows: Array, fractions: Array) -> Array:
    name, inside = _section(batch), fractions.clip(1e-6, 1 - 1e-6)
    return batch.at(rows, inside).scalar(batch.definition.symbols[name] if name else 1)


def _materials(batch: Batch, fractions: Array) -> Array:
    """The modulus or the conductivity of each element, unless it varies smoothly."""
    for name in ("E", "G", "k"):
        symbol = batch.definition.symbols.get(name)
        if symbol is not None and batch.properties[symbol].degree == 0:
            return batch.at(ALL, fractions).scalar(symbol)[:, 0]
    return np.zeros(len(batch))

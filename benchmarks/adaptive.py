"""Time one pass of adaptive refinement beside the solve that it follows.

    python benchmarks/adaptive.py

A pass estimates the errors, marks cells and refines them. Each time is the least processor time of
five, with one BLAS thread. It prints a table of docs/performance.md.
"""

import os
import time
from collections.abc import Callable
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
from speed import heading, row

import femkit as fk

REPEAT = 5
SIDE = 258  # squares, so that the L has 99,846 triangles


def heat(mesh: fk.mesh.Mesh) -> fk.Model:
    model = fk.Model(mesh.points)
    model.body_load(model.add(fk.Conduction(mesh.cells, k=1)), heat=1)
    model.fix(np.unique(mesh.edges()), T=0)
    return model


def two_materials(mesh: fk.mesh.Mesh) -> fk.Model:
    [cells] = mesh.cells.values()
    model, moduli = fk.Model(mesh.points), np.where(mesh.points[cells, 0].mean(1) < 0.5, 210, 70)
    model.add(fk.PlaneStress(mesh.cells, E=moduli, nu=0.3))
    model.fix(mesh.nodes("top"))
    model.edge_load(mesh.edges("right"), ty=-1)
    return model


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def one_pass(mesh: fk.mesh.Mesh, model: fk.Model, share: float) -> tuple[float, float, float]:
    solve, solution = timed(model.solve)
    estimate, errors = timed(lambda: solution.estimate(mesh.cells))
    refine, _ = timed(lambda: mesh.refine(where=errors >= np.quantile(errors, 1 - share)))
    return solve, estimate, refine


if __name__ == "__main__":
    heading("Problem", "Marked", "Solve, s", "Estimate, s", "Mark and refine, s", "Pass over solve")
    for title, build, cell, share in [
        ("Heat, `tri3`", heat, "tri3", 0.2),
        ("Heat, `tri3`", heat, "tri3", 1),
        ("Plane stress, two materials, `tri3`", two_materials, "tri3", 0.2),
        ("Heat, `tri6`", heat, "tri6", 0.2),
    ]:
        square = fk.mesh.rectangle(2, 2, SIDE, SIDE, cell)
        mesh = square.remove(lambda x, y: (x > 1) & (y > 1))
        times = np.min([one_pass(mesh, build(mesh), share) for _ in range(REPEAT)], axis=0)
        row(title, f"{share:.0%}", *times.tolist(), float(times[1:].sum() / times[0]))

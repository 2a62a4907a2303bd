"""How accurate a thin square plate is on coarse and distorted meshes. For docs/plates.md."""

import warnings

import numpy as np

import femkit as fk

THICKNESS = 1e-4
# The deflection of the middle for q = a = D = 1. The first is the sum of Navier's series.
SIMPLE, CLAMPED = 0.00406235, 0.00126
SQUARE = [(8, 8), (16, 16)]
LONG = [(8, 32), (16, 64), (8, 128), (32, 512)]
MESHES = [(nx, ny, 0) for nx, ny in SQUARE] + [(nx, ny, 0.25) for nx, ny in SQUARE + LONG]


def deflection(cell: str, nx: int, ny: int, jolt: float, clamped: bool) -> float:
    """Each inner node but the middle one is moved at random, by up to `jolt` of a cell's size."""
    mesh = fk.mesh.rectangle(1, 1, nx, ny, cell=cell)
    points, middle, rim = mesh.points.copy(), mesh.nearest((0.5, 0.5)), np.unique(mesh.edges())
    inner = np.setdiff1d(mesh.nodes(), [middle, *rim])
    points[inner] += jolt * np.random.default_rng(1).uniform(-1, 1, (len(inner), 2)) / (nx, ny)
    model = fk.Model(points)
    plate = model.add(fk.Plate(mesh.cells, E=10.92 / THICKNESS**3, nu=0.3, t=THICKNESS))
    model.area_load(plate, fz=1)
    for side, turn in {"left": "rx", "right": "rx", "bottom": "ry", "top": "ry"}.items():
        model.fix(mesh.nodes(side), *(() if clamped else ("uz", turn)))
    return model.solve().displacement(middle, "uz")


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "Plate .* is long and")  # the table shows what it warns of
    for nx, ny, jolt in MESHES:
        ratios = [
            deflection(cell, nx, ny, jolt, clamped) / (CLAMPED if clamped else SIMPLE)
            for cell in ("quad4", "tri3")
            for clamped in (False, True)
        ]
        name = f"{nx} × {ny}, {'distorted' if jolt else 'even'}"
        print(f"| {name} | {' | '.join(f'{each:.3f}' for each in ratios)} |")

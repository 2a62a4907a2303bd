"""Time a slider move to its new picture, in JupyterLab: fk.explore against interact with pyplot.

    python benchmarks/sliders.py [--moves 20]

It needs the `test` extra and chromium. Both sides build, solve and draw the same model with
fk.draw, at twice the screen's resolution, in one notebook; their moves alternate. interact is timed
twice: on axes as large as those of fk.explore, and on smaller ones, which are quicker to draw.
"""

import argparse
import os
import platform
import statistics
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import nbformat

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from browser.jupyterlab import Notebook, opened  # noqa: E402

SET_UP = """
import ipywidgets
import matplotlib.pyplot as plt
import femkit as fk

def beam(P=50):
    mesh = fk.mesh.line(6, n=6)
    model = fk.Model(mesh.points)
    model.line_load(model.add(fk.Beam(mesh.cells, E=2e8, I=1e-4)), fy=-10)
    model.fix([0, 4], "uy")
    model.load(6, Fy=-P)
    return model

def panel(P=50):
    mesh = fk.mesh.plate_with_hole(5, 5, radius=1, n=6, cell="tri3")
    model = fk.Model(mesh.points)
    model.add(fk.PlaneStress(mesh.cells, E=210e3, nu=0.3))
    model.fix(mesh.nodes("left"), "ux")
    model.fix(mesh.nodes("bottom"), "uy")
    model.edge_load(mesh.edges("right"), tx=P)
    return model

def plain(build, what, size):
    def show(P=50):
        ax = plt.figure(figsize=size).add_axes((0, 0, 1, 1))
        fk.draw(build(P).solve(), what, ax=ax)
        plt.show()
    ipywidgets.interact(show, P=(0, 100))
"""
CASES = {
    "Beam, deformed shape": "beam, None",
    "Beam, moment diagram": "beam, 'M'",
    "Beam, graph of uy": "beam, 'uy'",
    "Panel, contours of sxx": "panel, 'sxx'",
}
SIZES = [(6.82, 4.62), (6.4, 3.6)]  # of the axes, in inches. The first is that of fk.explore
# Milliseconds from a key press to the first frame that has the new picture.
MOVE = """(cell, key) => new Promise(resolve => {
    const image = () => cell.querySelector('.jp-OutputArea img');
    const old = image(), source = old.src, start = performance.now();
    const look = () => {
        const now = image();
        if (now && (now !== old || now.src !== source) && now.complete && now.naturalWidth)
            resolve(performance.now() - start);
        else requestAnimationFrame(look);
    };
    cell.querySelector('.noUi-handle').dispatchEvent(new KeyboardEvent('keydown', {key}));
    look();
})"""
WARM_UP = 2


def write_notebook(path: Path) -> None:
    sources = [SET_UP]
    for arguments in CASES.values():
        sources.append(f"fk.explore({arguments}, P=(0, 100))")
        sources += [f"plain({arguments}, {size})" for size in SIZES]
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), path)


def move(notebook: Notebook, cell: int, key: str) -> float:
    place = notebook.page.locator(".jp-CodeCell").nth(cell)
    place.scroll_into_view_if_needed()
    notebook.wait_until_idle()
    notebook.page.wait_for_timeout(200)
    return place.evaluate(MOVE, key)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--moves", type=int, default=20, help="of each slider (default: 20)")
    keys = [("ArrowLeft", "ArrowRight")[i // 10 % 2] for i in range(parser.parse_args().moves)]
    with tempfile.TemporaryDirectory() as folder:
        write_notebook(path := Path(folder) / "sliders.ipynb")
        with opened(path, Path(folder)) as notebook:
            notebook.run_all()
            if errors := notebook.errors():
                sys.exit("\n".join(errors))
            print("| Picture | fk.explore | interact | Ratio | interact, smaller | Ratio |")
            print("|---|--:|--:|--:|--:|--:|")
            for number, name in enumerate(CASES):
                rounds = [
                    [move(notebook, 3 * number + side, key) for side in (1, 2, 3)]
                    for key in ["ArrowLeft"] * WARM_UP + keys
                ]
                ours, *peers = map(statistics.median, zip(*rounds[WARM_UP:], strict=True))
                theirs = " | ".join(f"{each:.0f} ms | {ours / each:.2f}" for each in peers)
                print(f"| {name} | {ours:.0f} ms | {theirs} |", flush=True)
            browser = notebook.page.context.browser.version
    tools = ", ".join(f"{n} {version(n)}" for n in ("jupyterlab", "ipywidgets", "matplotlib"))
    print(f"\nMedians of {len(keys)} moves. {os.cpu_count()} cores, {platform.machine()}, ", end="")
    print(f"Python {platform.python_version()}, Chromium {browser}, {tools}.")


if __name__ == "__main__":
    main()

"""Time femkit and its peers, from an empty model to the answer, and check that they agree.

    python benchmarks/speed.py [numeric] [solids] [symbolic] [growth] [chains] [imports] [lessons]

It needs the `bench` extra, and Linux or macOS. It prints the tables of docs/performance.md.
Every run is a fresh process with one BLAS thread. Imports are not timed. In numbers, each tool
first solves a tiny problem of the same kind; in symbols, nothing is warm.
"""

import argparse
import gc
import importlib
import json
import math
import os
import platform
import resource
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple

CUT_OFF = 30  # seconds, for sympy
WARM_UP = {
    "bar": 10,
    "panel": (100, 10),
    "plate": 2,
    "frame": 2,
    "chain": (2, "forwards"),
    "merge": 18,
}
BY_PROCESSOR_TIME = ("numeric.chain_femkit", "numeric.merge_femkit")
BUSY = "FEMKIT_BENCHMARK_BUSY"  # tells the workers of --busy
COMPARED = (
    "Problem",
    "Peer",
    "femkit, s",
    "Peer, s",
    "Ratio",
    "femkit, MB",
    "Peer, MB",
    "Difference",
)
NUMERIC = [
    ("Bar, 1,000,000 elements", "bar", 10**6, {"skfem": "scikit-fem"}),
    ("Panel 10 × 1, 100,000 unknowns", "panel", (100_000, 10), {"skfem": "scikit-fem"}),
    ("Panel 5 × 1, 100,000 unknowns", "panel", (100_000, 5), {"skfem": "scikit-fem"}),
    ("Square panel, 100,000 unknowns", "panel", (100_000, 1), {"skfem": "scikit-fem"}),
    ("Panel 10 × 1, 500,000 unknowns", "panel", (500_000, 10), {"skfem": "scikit-fem"}),
    (
        "Frame, 40 × 40 bays",
        "frame",
        40,
        {"calfem": "CALFEM", "pynite": "PyNite", "opensees": "OpenSeesPy"},
    ),
]
# A solid is a cell, the number of cubes across, and the length. Then come its unknowns.
SOLIDS = [(("hex8", 12, 4), 24_843), (("tet10", 6, 4), 24_843), (("hex20", 7, 4), 20_688)]
LARGE = [
    ("Cantilever, `hex8`", "results", ("hex8", 20, 4), 107_163),
    ("Cantilever, `tet4`", "results", ("tet4", 20, 4), 107_163),
    ("Cantilever, `tet10`", "results", ("tet10", 10, 4), 107_163),
    ("Cantilever, `hex20`", "results", ("hex20", 12, 4), 95_043),
    ("Cube, `hex8`", "results", ("hex8", 32, 1), 107_811),
    ("Six modes of the cantilever, `hex8`", "modes", ("hex8", 12, 4), 24_843),
    ("Plate, 200 × 200 `quad4`", "plate", 200, 121_203),
]
SYMBOLIC = [
    ("8 distinct springs", "springs 8", "lusolve"),
    ("Pratt truss, 21 unknowns", "truss 6", "lusolve"),
    ("Portal frame", "portal 1", "lusolve"),
    ("12 distinct springs", "springs 12", "linsolve"),
    ("Beam of 30 spans", "beam 30", "linsolve"),
    ("Three-bay portal", "portal 3", "linsolve"),
]
GROWTH = [
    ("Bar, elements", "bar", (100_000, 300_000, 1_000_000)),
    ("Panel, unknowns", "panel", (50_000, 150_000, 500_000)),
    ("Frame, bays and storeys", "frame", (40, 70, 126)),
    ("`mesh.merge()`, nodes", "merge", (50_000, 150_000, 500_000)),
]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    answer: float


def worker(task: str, size: Any) -> Run:
    module, function = task.split(".")
    if module == "import":
        start = time.perf_counter()
        for name in size:
            importlib.import_module(name)
        return Run(time.perf_counter() - start, 0, 0)
    prepare = getattr(importlib.import_module(module), function)
    if module == "numeric":
        importlib.import_module("psutil")  # femkit needs it for a large model, and a kernel has it
        problem = function.partition("_")[0]
        prepare(WARM_UP[problem] if problem in WARM_UP else (size[0], 1, 4))()
    work = prepare(size)
    if module == "symbolic":
        gc.collect()  # or the first sweep over all that was imported falls on a case by chance
    busy = BUSY in os.environ or task in BY_PROCESSOR_TIME
    clock = time.process_time if busy else time.perf_counter
    start = clock()
    answer = work()
    seconds = clock() - start
    symbols = sorted(getattr(answer, "free_symbols", ()), key=str)
    if symbols:
        answer = answer.subs({symbol: 2 + number for number, symbol in enumerate(symbols)})
    peak = max(
        resource.getrusage(who).ru_maxrss
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    return Run(seconds, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024), float(answer))


def best(task: str, size: Any, repeat: int, limit: float | None = None) -> Run | None:
    """The quickest of several runs, or None if it is cut off or its tool is not installed."""
    runs = []
    for _ in range(repeat):
        command = [sys.executable, __file__, "--worker", json.dumps([task, size])]
        try:
            done = subprocess.run(
                command, capture_output=True, text=True, timeout=limit and limit + 1
            )
        except subprocess.TimeoutExpired:
            return None
        if done.returncode and "opensees" in task:
            return None
        if done.returncode:
            sys.exit(done.stderr)
        runs.append(Run(*json.loads(done.stdout.splitlines()[-1])))
    return min(runs)


def race(tasks: list[str], sizes: list[Any], repeat: int) -> list[Run | None]:
    """The quickest run of each task. They take turns, so that a slow minute hits all alike."""
    rounds = [[best(*each, 1) for each in zip(tasks, sizes, strict=True)] for _ in range(repeat)]
    return [min(filter(None, runs), default=None) for runs in zip(*rounds, strict=True)]


def agree(ours: Run, theirs: Run, title: str) -> None:
    if not math.isclose(ours.answer, theirs.answer, rel_tol=1e-4):
        sys.exit(f"{title}: femkit gives {ours.answer}, but its peer gives {theirs.answer}.")


def row(*cells: Any) -> None:
    print(
        "|",
        " | ".join(f"{c:.3g}" if isinstance(c, float) else str(c) for c in cells),
        "|",
        flush=True,
    )


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def compare(title: str, problem: str, size: Any, peers: dict[str, str], repeat: int) -> list:
    """Print a row for each peer, and give all the runs."""
    tasks = [f"numeric.{problem}_{tool}" for tool in ("femkit", *peers)]
    ours, *others = runs = race(tasks, [size] * len(tasks), repeat)
    for name, theirs in zip(peers.values(), others, strict=True):
        if theirs is None:
            row(title, name, ours.seconds, "did not run", "", "", "", "")
            continue
        agree(ours, theirs, title)
        times = ours.seconds, theirs.seconds, ours.seconds / theirs.seconds
        memory = round(ours.megabytes), round(theirs.megabytes)
        row(title, name, *times, *memory, f"{abs(theirs.answer / ours.answer - 1):.0e}")
    return runs


def numeric(repeat: int) -> None:
    heading(*COMPARED)
    bar, *_ = [compare(*each, repeat) for each in NUMERIC]
    errors = [abs(run.answer / 0.5 - 1) for run in bar]
    print("\nError at the bar's tip: femkit {:.0e}, scikit-fem {:.0e}.".format(*errors))


def solids(repeat: int) -> None:
    heading(*COMPARED)
    for size, unknowns in SOLIDS:
        title = f"`{size[0]}`, {unknowns:,} unknowns"
        compare(title, "solid", size, {"skfem": "scikit-fem"}, repeat)
    heading("Problem", "Unknowns", "Seconds", "MB")
    for title, problem, size, unknowns in LARGE:
        run = best(f"numeric.{problem}_femkit", size, repeat)
        row(title, f"{unknowns:,}", run.seconds, round(run.megabytes))


def symbolic(repeat: int) -> None:
    heading("Problem", "sympy's route", "femkit, s", "sympy, s", "Times faster")
    for title, name, route in SYMBOLIC:
        ours, theirs = (
            best("symbolic.femkit", name, repeat),
            best(f"symbolic.{route}", name, repeat, CUT_OFF),
        )
        label = {"lusolve": "`LUsolve`, `simplify`", "linsolve": "`linsolve`, `factor`"}[route]
        if theirs is None:
            row(title, label, ours.seconds, f"over {CUT_OFF}", f"over {CUT_OFF / ours.seconds:.0f}")
            theirs = best("symbolic.linsolve", name, 1, CUT_OFF) if route == "lusolve" else None
        else:
            row(title, label, ours.seconds, theirs.seconds, theirs.seconds / ours.seconds)
        if theirs:
            agree(ours, theirs, title)


def growth(repeat: int) -> None:
    heading("Problem", "Size", "Seconds", "MB")
    for title, problem, sizes in GROWTH:
        for size in sizes:
            given = (size, 10) if problem == "panel" else size
            run = best(f"numeric.{problem}_femkit", given, repeat)
            row(title, f"{size:,}", run.seconds, round(run.megabytes))


def chains(repeat: int) -> None:
    heading("Order", "300, s", "1,200, s", "4,800, s", "1,200 over 300", "4,800 over 1,200")
    for order in ("forwards", "backwards", "shuffled"):
        sizes = [(n, order) for n in (300, 1200, 4800)]
        runs = race(["numeric.chain_femkit"] * 3, sizes, repeat)
        if not all(math.isclose(run.answer, 1) for run in runs):
            sys.exit(f"The last tie of a chain carries 1, but femkit gives {runs}.")
        short, middle, long = (run.seconds for run in runs)
        row(order.capitalize(), short, middle, long, middle / short, long / middle)


def imports(repeat: int) -> None:
    heading("`import femkit`, s", "numpy, scipy.sparse.linalg and sympy, s", "Ratio")
    lists = [["femkit"], ["numpy", "scipy.sparse.linalg", "sympy"]]
    ours, theirs = (run.seconds for run in race(["import.all"] * 2, lists, 3 * repeat))
    row(ours, theirs, ours / theirs)


def lessons(_: int) -> None:
    heading("Lesson", "Seconds", "MB")
    for path in sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb")):
        run = best("speed.lesson", str(path), 1)
        row(path.stem, run.seconds, round(run.megabytes))


def lesson(path: str) -> Any:
    import nbformat
    from nbclient import execute

    return lambda: len(execute(nbformat.read(path, 4), cwd=str(Path(path).parent)).cells)


if __name__ == "__main__":
    tables = {
        table.__name__: table
        for table in (numeric, solids, symbolic, growth, chains, imports, lessons)
    }
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tables", nargs="*", default=list(tables), help=", ".join(tables))
    parser.add_argument("--repeat", type=int, default=5)
    parser.add_argument("--busy", action="store_true", help="count processor time, not the clock")
    parser.add_argument("--worker", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
    if arguments.busy:
        os.environ[BUSY] = "1"
    if arguments.worker:
        print(json.dumps(worker(*json.loads(arguments.worker))))
    else:
        print(f"Python {platform.python_version()}, {platform.platform()}, {os.cpu_count()} cores")
        for name in arguments.tables:
            tables[name](arguments.repeat)

"""How long a check takes, with the diagrams of random beams as keys.

python benchmarks/checks.py
"""

import statistics
import sys
import time
from pathlib import Path

import femkit as fk

sys.path.append(str(Path(__file__).parents[1] / "tests" / "exercises"))
from beams import UNITS, beam, rounded  # noqa: E402


def main() -> None:
    times = []
    for case in (beam(seed, units) for seed in range(20) for units in UNITS):
        for name, key in case.keys.items():
            right = rounded(case.by_statics[name], 6)
            for answer, correct in ((right, True), (right * (1 + fk.x / case.span), False)):
                start = time.perf_counter()
                verdict = fk.compare(answer, key, ranges={"x": (0, case.span)})
                times.append(time.perf_counter() - start)
                if verdict.correct != correct:
                    sys.exit(f"A wrong verdict on {answer}: {verdict}")
    print(
        f"{len(times)} checks: median {statistics.median(times):.3f} s, longest {max(times):.3f} s"
    )


if __name__ == "__main__":
    main()

"""Time `femkit exam` on 100 papers with their solutions, for each of the course's homework sheets.

    python benchmarks/exams.py [SHEET ...]

It needs pdflatex.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from femkit.catalogue import course_sheets

PAPERS = 100


def seconds_for(sheet: str) -> float:
    with tempfile.TemporaryDirectory() as out:
        command = ["femkit", "exam", sheet, "--out", out, "--variants", str(PAPERS)]
        start = time.perf_counter()
        subprocess.run([sys.executable, "-m", *command], check=True, capture_output=True)
        seconds = time.perf_counter() - start
        if len(list(Path(out).glob("*/*.pdf"))) != 2 * PAPERS:
            sys.exit("No PDF was made. Is pdflatex on the path?")
    return seconds


if __name__ == "__main__":
    for sheet in sys.argv[1:] or course_sheets("homework"):
        print(f"{sheet}: {seconds_for(sheet):.0f} s", flush=True)

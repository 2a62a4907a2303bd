"""What a command says while it works. It goes beside the results, to stderr."""

import math
import sys


def show_progress(verb: str, done: int, total: int) -> None:
    """One line that changes on a terminal, and about ten lines in a log."""
    if sys.stderr.isatty():
        bar = "#" * (30 * done // total)
        tell(f"\r[{bar:30}] {done}/{total}", end="\n" if done == total else "")
    elif done == total or done % math.ceil(total / 10) == 0:
        tell(f"{verb} {done}/{total}")


def tell(message: str, end: str = "\n") -> None:
    print(message, end=end, file=sys.stderr, flush=True)

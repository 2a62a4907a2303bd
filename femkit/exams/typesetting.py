"""Run TeX on one document, and read in its log what went wrong."""

import re
import shutil
import subprocess
from pathlib import Path

from femkit.errors import ModelError

SECONDS = 120
_TOO_WIDE = 5.0  # in points: less than this stays in the margin
_SMALLEST = 0.6  # of the size of the text


def engine_for(has_foreign_text: bool) -> str | None:
    """pdflatex is the quicker, and only xelatex sets other scripts."""
    engines = ("xelatex", "pdflatex") if has_foreign_text else ("pdflatex", "xelatex")
    return next(filter(shutil.which, engines), None)


def typeset(source: Path, engine: str) -> list[str]:
    """Write the PDF beside the source, and return what its reader should be told."""
    options = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
    try:
        run = subprocess.run(
            [shutil.which(engine) or engine, *options, f"./{source.name}"], cwd=source.parent,
            stdin=subprocess.DEVNULL, capture_output=True, timeout=SECONDS,
        )  # fmt: skip
        said = (run.stdout + run.stderr).decode(errors="replace")
        if run.returncode:
            raise ModelError(f"{engine} fails on {source.name}{_fault(said)}")
    except subprocess.TimeoutExpired:
        raise ModelError(f"{engine} did not finish {source.name} in {SECONDS} s.") from None
    finally:
        for ending in (".aux", ".log"):
            source.with_suffix(ending).unlink(missing_ok=True)
    return _flaws(said)


def _parts(log: str) -> list[tuple[str, str]]:
    """Each place in the document, with its part of the log. The templates mark them."""
    first, *others = re.split(r"femkit: (exercise \d+)", log)
    return [("the heading", first), *zip(others[::2], others[1::2], strict=True)]


def _fault(log: str) -> str:
    place, part = _parts(log)[-1]
    if package := re.search(r"File `(.+)' not found", part):
        return f", since this TeX lacks {package[1]}. docs/exams.md lists what it needs."
    cause = re.search(r"^! (.+)", part, re.MULTILINE)
    if cause is None:
        return f": {' '.join(log.split())[-200:]}"
    # TeX shows the line up to the fault, first that of a macro's argument if it was in one.
    near = re.search(r"^(?:<argument>|l\.\d+) (.+)", part[cause.end() :], re.MULTILINE)
    return f", in {place}: {cause[1].rstrip('. ')}{f', at {near[1].strip()}' if near else ''}."


def _flaws(log: str) -> list[str]:
    flaws = []
    for place, part in _parts(log):
        excesses = re.findall(r"Overfull \\[hv]box \(([\d.]+)pt", part)
        if any(float(each) > _TOO_WIDE for each in excesses):
            flaws.append(f"something in {place} is too large for the page. Break it into parts.")
        if any(int(each) < 100 * _SMALLEST for each in re.findall(r"femkit: shrunk (\d+)", part)):
            flaws.append(f"a formula or table in {place} fits only in very small type. Split it.")
        if "Missing character" in part:
            flaws.append(f"a character in {place} is missing from the font.")
    return flaws

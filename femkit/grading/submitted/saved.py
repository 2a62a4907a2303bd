"""What a submitted file holds: its code cells, and the text that was saved below them."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from femkit.exercises.answers.answer import shorten
from femkit.grading.submitted.submissions import NOTEBOOK, Submission, Unreadable

OTHER_FILES = {b"%PDF": "a PDF", b"PK\3\4": "a zip", b"<": "a web page", b"{\\rtf": "rich text"}
NO_CELLS = "The file does not hold the cells of a notebook."


class Cell(NamedTuple):
    code: str
    heading: str = ""  # of the section that it stands in
    execution_count: int | None = None  # Jupyter's [7]: when it last ran
    shown: str = ""  # its outputs, as plain text
    failed: bool = False  # whether one of them is an error


def code_cells(submission: Submission) -> list[Cell]:
    """Faults in ids, metadata and outputs do no harm."""
    if not NOTEBOOK.fullmatch(submission.file):
        raise Unreadable("The file is not a notebook. Hand in the .ipynb file.")
    match _json(_decoded(submission.read())):
        case {"cells": list(cells)}:
            return list(_code_among(cells))
        case {"worksheets": list()} as old:
            return list(_code_among(_upgraded(old)))
    raise Unreadable(NO_CELLS)


def _decoded(content: bytes) -> str:
    for start, kind in OTHER_FILES.items():
        if content.lstrip().startswith(start):
            raise Unreadable(f"The file is {kind}, whatever its name. Hand in the notebook itself.")
    encoding = json.detect_encoding(content)  # UTF-8, 16 or 32, with a BOM or without
    if not encoding.startswith("utf-8"):
        return content.decode(encoding, "replace")
    # Only the bytes that are not UTF-8 are read as Windows-1252: an editor may have mixed the two.
    text = content.decode(encoding, "surrogateescape")
    try:
        return re.sub("[\udc80-\udcff]+", _as_windows_1252, text)
    except UnicodeError:
        raise Unreadable(
            "The file's text is not in UTF-8, UTF-16 or Windows-1252. Save it from Jupyter."
        ) from None


def _as_windows_1252(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252")


def _json(text: str) -> Any:
    if not text.strip():
        raise Unreadable("The file is empty.")
    if not text.lstrip().startswith(("{", "[")):
        raise Unreadable(f"The file is not a notebook: it begins “{shorten(text.strip(), 30)}”.")
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        where = f" from line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise Unreadable(
            f"The file is damaged or cut short: it is not valid JSON{where}."
        ) from None


def _upgraded(notebook: dict[str, Any]) -> list[Any]:
    import nbformat  # slow to load, and seldom needed

    try:
        return nbformat.reads(json.dumps(notebook), as_version=4).cells
    except Exception:  # it has no one error for a faulty file
        raise Unreadable("The notebook has an old format, which Jupyter cannot convert.") from None


def _code_among(cells: list[Any]) -> Iterator[Cell]:
    heading = ""
    for number, cell in enumerate(cells, 1):
        if not isinstance(cell, dict):
            raise Unreadable(NO_CELLS)
        kind, source = str(cell.get("cell_type")).strip().lower(), _text(cell.get("source"))
        if kind not in ("code", "markdown", "raw") and "outputs" in cell:  # it once was code
            named = f"the type “{shorten(kind, 30)}”" if "cell_type" in cell else "no type"
            raise Unreadable(f"Cell {number} has {named}. It must be code, markdown or raw.")
        if kind == "code":
            if source is None:
                raise Unreadable(f"Cell {number} is damaged: its source is missing or is not text.")
            yield _with_outputs(Cell(source, heading), cell)
        elif kind == "markdown" and (found := re.match(r"\s*##? +(.*)", source or "")):
            heading = found[1].strip()


def _with_outputs(cell: Cell, saved: dict[str, Any]) -> Cell:
    count, outputs = saved.get("execution_count"), saved.get("outputs")
    if not isinstance(outputs, list):
        outputs = []
    texts, failed = [], False
    for output in outputs:
        match output:
            case {"data": {"text/plain": text}} | {"text": text}:
                texts.append(_text(text) or "")
            case {"output_type": "error"}:
                failed = True
    count = count if isinstance(count, int) else None
    return cell._replace(execution_count=count, shown="\n".join(texts), failed=failed)


def _text(value: Any) -> str | None:
    """A notebook stores a text whole, or as a list of its lines."""
    lines = value if isinstance(value, list) else [value]
    return "".join(lines) if all(isinstance(line, str) for line in lines) else None

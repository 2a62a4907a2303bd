"""Read CSV as spreadsheets really save it, and write CSV that is safe to open in one."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from femkit.errors import ModelError

Row = list[str]
SEPARATORS = ",;\t:|"  # Moodle offers the first four
TITLE_LINES = 20


def read_table(path: Path, is_header: Callable[[Row], bool]) -> tuple[Row, dict[int, Row]] | None:
    """The header, and the rows under it by line number; or None if no line is a header."""
    lines = io.StringIO(_text(path), newline="").readlines()
    found = _find_header(lines, is_header)
    return _rows(path, lines, *found) if found else None


def read_header(path: Path, is_header: Callable[[Row], bool]) -> Row:
    """The header alone, whatever has become of the rows. It is empty if there is none."""
    lines = _text(path).splitlines()
    found = _find_header(lines, is_header)
    return _cells(lines[found[0]], found[1]) if found else []


def write_table(path: Path, rows: Iterable[Iterable[str]]) -> None:
    with path.open("w", encoding="utf-8", errors="replace", newline="") as stream:
        csv.writer(stream).writerows([map(_as_text, row) for row in rows])


def number(value: float) -> str:
    return f"{value:.4f}".rstrip("0").rstrip(".")


def _as_text(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula; an apostrophe stops that."""
    if re.fullmatch(r"-[\d.,]*", cell):
        return cell
    # Where the list separator is a semicolon, a new cell starts after each one.
    return re.sub(r'(^|[;\t\r\n])(?=[\s"]*[=+@-])', r"\1'", cell)


def _text(path: Path) -> str:
    content = path.read_bytes()
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ModelError(f"{path} is a workbook or a zip. Export or save the roster as CSV.")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    if b"\0" in content[:2]:
        return content.decode("utf-16-le" if content[0] else "utf-16-be", errors="replace")
    try:
        return content.decode().lstrip("\ufeff")
    except UnicodeDecodeError:  # Excel's plain "CSV" on Windows
        return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def _find_header(lines: list[str], is_header: Callable[[Row], bool]) -> tuple[int, str] | None:
    """How many lines stand above it, and its separator."""
    for above, line in enumerate(lines[:TITLE_LINES]):
        readings = {each: _cells(line, each) for each in SEPARATORS}
        for separator in sorted(SEPARATORS, key=lambda each: -len(readings[each])):
            if is_header(readings[separator]):
                return above, separator
    return None


def _cells(line: str, separator: str) -> Row:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []


def _rows(path: Path, lines: list[str], above: int, separator: str) -> tuple[Row, dict[int, Row]]:
    stripped = (re.sub(r" +(?=\r?\n?\Z)", "", line) for line in lines[above:])
    reader = csv.reader(stripped, delimiter=separator, skipinitialspace=True, strict=True)
    rows, line = {}, above + 1
    try:
        for row in reader:
            if any(cell.strip() for cell in row):
                rows[line] = [cell.strip() for cell in row]
            line = above + reader.line_num + 1
    except csv.Error:
        raise ModelError(
            f"{path}, line {line}: a quotation mark is out of place, or the file is cut short."
        ) from None
    header = rows.pop(above + 1)
    while not header[-1]:
        header.pop()
    for line, row in rows.items():
        if any(row[len(header) :]):
            raise ModelError(
                f"{path}, line {line}: there are {len(row)} cells under {len(header)} headings."
            )
    # Spreadsheets may leave out the empty cells at the end of a row.
    return header, {line: (row + [""] * len(header))[: len(header)] for line, row in rows.items()}

"""Put a finished exam in its folder, in place of the last one and of nothing else."""

import hashlib
import json
from pathlib import Path

from femkit.errors import ModelError
from femkit.exercises.sheets.saving import draft_of, writing

RECORD, FORMAT = ".femkit-exam.json", 1  # what was written, so that a change shows
PAPERS, SOLUTIONS = "papers", "solutions"


def replaceable(folder: Path, sheet_name: str, force: bool) -> dict[str, str]:
    """The files of an earlier run, with their digests. It refuses to lose work, or to mix exams."""
    if folder.exists() and not folder.is_dir():
        raise ModelError(f"{folder} is a file. Name a folder with --out.")
    earlier_sheet, files = _record(folder)
    way_out = "Choose another folder with --out, or replace it with --force."
    if force:
        return files
    if files and earlier_sheet != sheet_name:
        raise ModelError(f'{folder} holds the exam of the sheet "{earlier_sheet}". {way_out}')
    for name, digest in files.items():
        if _digest(folder / name) != digest:
            raise ModelError(
                f"{folder / name} has been changed, so it was left as it is. {way_out}"
            )
    return files


def publish(scratch: Path, folder: Path, sheet_name: str, force: bool) -> None:
    old = replaceable(folder, sheet_name, force)
    made = sorted(path for path in scratch.rglob("*") if path.is_file())
    new = {path.relative_to(scratch).as_posix(): _digest(path) for path in made}
    for name in [] if force else new:
        path = folder / name
        if path.exists() and _digest(path) not in (old.get(name), new.get(name)):
            raise ModelError(
                f"{path} is not as femkit wrote it, so nothing was replaced. Move it away, choose "
                "another folder with --out, or replace it with --force."
            )
    for name in old.keys() - new.keys():  # or a paper of last week would be printed with these
        with writing(folder / name):
            (folder / name).unlink()
    for name in new:
        with draft_of(folder / name) as draft:
            draft.write_bytes((scratch / name).read_bytes())
    with draft_of(folder / RECORD) as draft:
        record = {"format": FORMAT, "sheet": sheet_name, "files": new}
        draft.write_text(json.dumps(record, indent=1), encoding="utf-8")


def strangers(folder: Path) -> list[Path]:
    """Documents among the papers that are not of this exam."""
    _, files = _record(folder)
    found = sorted((folder / PAPERS).glob("*.pdf"))
    return [path for path in found if f"{PAPERS}/{path.name}" not in files]


def _record(folder: Path) -> tuple[str, dict[str, str]]:
    """The sheet's name, and those of its files that are still there."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
        sheet_name, digests = record["sheet"], dict(record["files"])
    except (OSError, ValueError, LookupError, TypeError):
        return "", {}
    found = [path for part in (PAPERS, SOLUTIONS) for path in (folder / part).rglob("*")]
    names = [path.relative_to(folder).as_posix() for path in found if path.is_file()]
    return sheet_name, {name: digests[name] for name in sorted(names) if name in digests}


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:16]

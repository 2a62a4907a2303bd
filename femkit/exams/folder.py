"""Put a finished exam in its folder, in place of the last one and of nothing else."""

from pathlib import Path

from femkit.errors import ModelError
from femkit.saving.drafts import writing
from femkit.saving.record import Record

PAPERS, SOLUTIONS = "papers", "solutions"


def replaceable(folder: Path, sheet_name: str, force: bool) -> Record:
    """The record of an earlier run. It refuses to lose work, or to mix exams."""
    if folder.exists() and not folder.is_dir():
        raise ModelError(f"{folder} is a file. Name a folder with --out.")
    record = _record(folder)
    way_out = "Choose another folder with --out, or replace it with --force."
    if force:
        return record
    if record.files and record.source != sheet_name:
        raise ModelError(f'{folder} holds the exam of the sheet "{record.source}". {way_out}')
    for name in record.files:
        if not record.is_unchanged(name):
            raise ModelError(
                f"{folder / name} has been changed, so it was left as it is. {way_out}"
            )
    return record


def publish(scratch: Path, folder: Path, sheet_name: str, force: bool) -> None:
    record, new = replaceable(folder, sheet_name, force), _documents_in(scratch)
    for name in new:
        if not force and not record.may_write(name, (scratch / name).read_bytes()):
            raise ModelError(
                f"{folder / name} is not as femkit wrote it, so nothing was replaced. Move it "
                "away, choose another folder with --out, or replace it with --force."
            )
    for name in record.files.keys() - new:  # or a paper of last week would be printed with these
        with writing(folder / name):
            (folder / name).unlink()
        del record.files[name]
    record.write(((name, (scratch / name).read_bytes()) for name in new), source=sheet_name)


def strangers(folder: Path) -> list[Path]:
    """Documents among the papers that are not of this exam."""
    ours = _record(folder).files
    found = sorted((folder / PAPERS).glob("*.pdf"))
    return [path for path in found if f"{PAPERS}/{path.name}" not in ours]


def _record(folder: Path) -> Record:
    """Of those files alone that are still there, so that it can name nothing else for deleting."""
    record = Record(folder, ".femkit-exam.json")
    there = _documents_in(folder)
    record.files = {name: record.files[name] for name in there if name in record.files}
    return record


def _documents_in(folder: Path) -> list[str]:
    found = [path for part in (PAPERS, SOLUTIONS) for path in (folder / part).rglob("*")]
    return sorted(path.relative_to(folder).as_posix() for path in found if path.is_file())

"""Find the notebooks in a folder or a zip, and read their code. Nothing is ever unpacked."""

import io
import os
import re
import time
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from femkit.errors import ModelError
from femkit.grading.limits import MB, NOTEBOOK_BYTES
from femkit.grading.platforms.senders import Sender, senders_of

SIGNATURE = "femkit grade"  # in the pages and the zip that it writes
MOST_FILES = 50_000
MOST_FILES_OF_A_STUDENT = 200
CLUTTER = re.compile(r"__MACOSX|\.ipynb_checkpoints|__pycache__|\._.*|\.DS_Store|\.git|Thumbs\.db")
NOTEBOOK = re.compile(r".*\.ipynb(\.json|\.txt)?", re.IGNORECASE | re.DOTALL)  # browsers add these
DAMAGE = (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error)


class Unreadable(Exception):
    """The message tells the student why their file could not be run."""


@dataclass
class Submission:
    file: str  # relative to the folder or the zip, with forward slashes
    modified: float
    open: Callable[[], IO[bytes]]
    sender: Sender | None = None

    def read(self) -> bytes:
        try:
            with self.open() as stream:
                content = stream.read(NOTEBOOK_BYTES + 1)
        except DAMAGE as error:
            raise Unreadable(f"The file cannot be opened ({type(error).__name__}).") from None
        if len(content) > NOTEBOOK_BYTES:
            raise Unreadable(f"The file is larger than {NOTEBOOK_BYTES // MB} MB.")
        return content


def find_submissions(
    source: Path,
    sheet_name: str,
    stack: ExitStack,
    skip: Path | None = None,
    canvas_users: Collection[str] | None = None,
) -> tuple[list[Submission], list[str]]:
    """The submissions, and the names of the other files. `stack` keeps a zip open."""
    files = []
    for file in _files_in(source, stack, skip):
        files += _files_in_inner_zip(file) if file.file.lower().endswith(".zip") else [file]
    submissions: list[Submission] = []
    others: list[Submission] = []
    files.sort(key=lambda file: file.file)
    senders = senders_of([file.file for file in files], sheet_name, canvas_users)
    for file, sender in zip(files, senders, strict=True):
        file.sender = sender
        (submissions if NOTEBOOK.fullmatch(file.file) else others).append(file)

    # Someone who handed in only a PDF gets a row that says so.
    heard = {file.sender.person for file in submissions if file.sender}
    ignored = []
    for file in others:
        if not file.sender:
            ignored.append(file.file)
        elif file.sender.person not in heard:
            heard.add(file.sender.person)
            submissions.append(file)
    if not submissions:
        raise ModelError(f"There is no notebook (.ipynb) in {source}.")
    return sorted(submissions, key=lambda file: file.file), ignored


def _files_in(source: Path, stack: ExitStack, skip: Path | None) -> list[Submission]:
    if source.is_dir():
        return list(_files_in_folder(source.resolve(), skip and skip.resolve()))
    if not source.exists():
        raise ModelError(f"There is no folder or zip called {source}.")
    if NOTEBOOK.fullmatch(source.name):
        return [Submission(_printable(source.name), 0, lambda: source.open("rb"))]
    try:
        archive = stack.enter_context(zipfile.ZipFile(source))
    except DAMAGE:
        raise ModelError(
            f"{source} is not a folder or a whole zip. If it was downloaded, download it again."
        ) from None
    if len(archive.infolist()) > MOST_FILES:
        raise ModelError(f"{source} holds more than {MOST_FILES} files. Grade it in parts.")
    return [
        Submission(name, modified, partial(_open_member, archive, member))
        for name, modified, member in _members(archive)
    ]


def _files_in_folder(root: Path, skip: Path | None) -> Iterator[Submission]:
    def open_inside(path: Path) -> IO[bytes]:
        if not path.resolve().is_relative_to(root) or not path.is_file():
            raise Unreadable("The file is a link to somewhere else, or not an ordinary file.")
        return path.open("rb")

    def refuse(error: OSError) -> None:
        raise error  # a folder that cannot be listed must not pass for an empty one

    for folder, folders, names in os.walk(root, onerror=refuse):
        folders[:] = [n for n in folders if not CLUTTER.fullmatch(n) and Path(folder, n) != skip]
        names += [n for n in folders if Path(folder, n).is_symlink()]  # listed, but not followed
        for path in (Path(folder, name) for name in names if not CLUTTER.fullmatch(name)):
            name = _printable(path.relative_to(root).as_posix())
            yield Submission(name, path.lstat().st_mtime, partial(open_inside, path))


def _files_in_inner_zip(outer: Submission) -> list[Submission]:
    """A student zipped their notebook. Zips inside that one stay closed."""

    def archive() -> zipfile.ZipFile:
        return zipfile.ZipFile(io.BytesIO(outer.read()))

    def open_member(member: zipfile.ZipInfo) -> IO[bytes]:
        return _open_member(archive(), member)

    try:
        opened = archive()
        if opened.comment == SIGNATURE.encode():
            return []  # the notebooks in an earlier run's feedback.zip are nobody's work
        members = [member for member in _members(opened) if NOTEBOOK.fullmatch(member[0])]
    except (Unreadable, *DAMAGE):
        return [outer]
    if not 0 < len(members) <= MOST_FILES_OF_A_STUDENT:
        return [outer]
    return [
        Submission(f"{outer.file}/{name}", modified, partial(open_member, member))
        for name, modified, member in members
    ]


def _members(archive: zipfile.ZipFile) -> Iterator[tuple[str, float, zipfile.ZipInfo]]:
    for member in archive.infolist():
        name = _member_name(member).replace("\\", "/")
        if name.endswith("/") or any(map(CLUTTER.fullmatch, name.split("/"))):
            continue
        yield _printable(name), time.mktime((*member.date_time, 0, 0, -1)), member


def _open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    # Python unpacks bzip2 and LZMA a whole block at a time, however little is asked for.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Unreadable("The file is zipped in an unusual way. Zip it again with Deflate.")
    return archive.open(member)


def _member_name(member: zipfile.ZipInfo) -> str:
    """Many zips hold UTF-8 names without saying so, and are then read as code page 437."""
    try:
        is_marked = member.flag_bits & 0x800
        return member.filename if is_marked else member.filename.encode("cp437").decode()
    except UnicodeError:
        return member.filename


def _printable(name: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", "\ufffd", name)

"""Copy the course to a working folder, and open it in JupyterLab."""

import argparse
import os
import sysconfig
from pathlib import Path

from femkit.cli._course import FIRST_LESSON
from femkit.course_files import course_folder
from femkit.errors import ModelError
from femkit.saving.drafts import writing


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        metavar="DIR",
        nargs="?",
        type=Path,
        default=Path("femkit-course"),
        help="your working folder; a file that is already there is kept (default: %(default)s)",
    )
    parser.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    parser.epilog = "Other options go on to Jupyter, as in: femkit lab --no-browser --port 9000"
    parser.set_defaults(split_options=split_options, passed_on=[])


def run(arguments: argparse.Namespace) -> int:
    folder = arguments.folder.expanduser().resolve()
    if arguments.copy_only and arguments.passed_on:
        raise ModelError(f"--copy-only starts no Jupyter to take {' '.join(arguments.passed_on)}.")
    copied, kept = copy_course(course_folder(), folder)
    print(f"The course is in {folder} (files copied: {copied}, kept: {kept}).", flush=True)
    if not arguments.copy_only:
        start_jupyter(folder, arguments.passed_on)
    return 0


def copy_course(course: Path, folder: Path) -> tuple[int, int]:
    """Copy the files that `folder` lacks. Return how many were copied, and how many kept."""
    if folder.exists() and not folder.is_dir():
        raise ModelError(f"{folder} is a file. Name a folder for the course, or none.")
    names = [path.relative_to(course) for path in course.rglob("*") if path.is_file()]
    names = [name for name in names if not any(p.startswith((".", "__")) for p in name.parts)]
    missing = [name for name in names if not os.path.lexists(folder / name)]
    for name in missing:
        contents = (course / name).read_bytes()
        with writing(folder / name):
            _write_new(folder / name, contents)
    return len(missing), len(names) - len(missing)


def _write_new(path: Path, contents: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    file = path.open("xb")
    try:
        with file:
            file.write(contents)
    except BaseException:
        path.unlink()  # or the next run would keep half a lesson, as if it were the student's
        raise


def split_options(words: list[str]) -> tuple[list[str], list[str]]:
    """Our words and Jupyter's. Only Jupyter knows that 9000 in `--port 9000` is no folder."""
    from jupyterlab.labapp import LabApp

    ours: list[str] = []
    theirs: list[str] = []
    wants_value = False
    for word in words:
        is_option = word.startswith("-")
        is_theirs = word != "--copy-only" if is_option else wants_value
        (theirs if is_theirs else ours).append(word)
        is_flag = word.lstrip("-") in LabApp.flags
        wants_value = is_theirs and is_option and "=" not in word and not is_flag
    return ours, theirs


def start_jupyter(folder: Path, options: list[str]) -> None:
    from jupyterlab.labapp import LabApp

    if not any("default_url" in option for option in options):
        options = [f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}", *options]
    # So that `!femkit` and `!pip` in a cell mean this environment, even if it is not activated.
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    os.chdir(folder)
    LabApp.launch_instance(argv=["--allow-root", *options])

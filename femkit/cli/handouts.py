"""Write the lessons as a small site, with the outputs that are stored in them."""

import argparse
from pathlib import Path

from femkit.cli._course import LESSONS
from femkit.cli._progress import tell
from femkit.course_files import course_folder
from femkit.errors import ModelError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        metavar="LESSONS",
        nargs="?",
        type=Path,
        help="a folder of NN-title.ipynb files (default: the course as it was installed)",
    )
    parser.add_argument(
        "--out", metavar="DIR", type=Path, default=Path("handouts"), help="(default: %(default)s)"
    )


def run(arguments: argparse.Namespace) -> int:
    # These load nbconvert, for which the other commands should not wait.
    from femkit.handouts.folder import Folder
    from femkit.handouts.lesson import Lesson
    from femkit.handouts.links import Links
    from femkit.handouts.site import site

    folder = arguments.folder or course_folder()
    paths = sorted(folder.glob(LESSONS), key=lambda path: path.stem)
    if not paths:
        raise ModelError(f"There are no lessons, named like 01-springs.ipynb, in {folder}.")
    lessons = [Lesson(path, Links(folder, paths)) for path in paths]
    out, index = Folder(arguments.out), "index.html"
    contents = site(lessons, index)
    if not out.may_write(index, contents[index]):
        index = "handouts.html"
        contents = site(lessons, index)
    out.write(contents)

    for name in contents:
        print(out.path / name)
    for lesson in lessons:
        for remark in dict.fromkeys(lesson.links.remarks):
            tell(f"{lesson.path.name}: {remark}")
    for path in out.left_over(contents):
        tell(f"{path} is left from an earlier run. You may delete it.")
    if index != "index.html":
        tell(f"{out.path / 'index.html'} is your own, so the index is {index}.")
    return 0

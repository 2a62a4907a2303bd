"""Write the students' notebook for a sheet of exercises."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sheets", nargs="+", metavar="SHEET", help="a .py file, or a name such as homework1"
    )
    parser.add_argument(
        "--out", type=Path, default=Path(), metavar="DIR", help="where to write (default: here)"
    )
    parser.add_argument(
        "--no-self-check",
        dest="self_check",
        action="store_false",
        help="leave out the self-checks, which a determined student can probe",
    )
    parser.add_argument(
        "--gradescope", action="store_true", help="also write Gradescope's autograder zip"
    )
    parser.add_argument(
        "--force", action="store_true", help="replace a notebook even if somebody has changed it"
    )
    parser.add_argument(
        "--memory", type=int, metavar="MB", help="for a notebook on Gradescope (400, to fit in 768)"
    )


def run(arguments: argparse.Namespace) -> int:
    from femkit.catalogue import load_sheet, sheet_path
    from femkit.errors import ModelError
    from femkit.exercises.sheets.releasing import release

    if arguments.memory is not None and not arguments.gradescope:
        raise ModelError("--memory is a limit of the autograder, so it needs --gradescope.")
    if arguments.memory is not None and not 150 <= arguments.memory <= 10**6:
        raise ModelError(f"--memory must be from 150 to a million MB, not {arguments.memory}.")
    sheets = {path: load_sheet(path) for path in map(sheet_path, arguments.sheets)}
    names = [sheet.name.casefold() for sheet in sheets.values()]
    for path, sheet in sheets.items():
        if names.count(sheet.name.casefold()) > 1:
            raise ModelError(f'{path} and another sheet are both named "{sheet.name}". Rename one.')
    for path, sheet in sheets.items():
        print(f"Wrote {release(sheet, arguments.out, arguments.self_check, arguments.force)}")
        if arguments.gradescope:
            from femkit.grading.gradescope import MEGABYTES, write_autograder

            archive = write_autograder(path, arguments.out, arguments.memory or MEGABYTES)
            print(f"Wrote {archive}, which holds the keys: keep it from the students")
    return 0

"""Write exam papers from a sheet, and apart from them the worked solutions."""

import argparse
import tempfile
from pathlib import Path

from femkit.cli._progress import show_progress, tell
from femkit.errors import ModelError

MOST_VARIANTS = 5000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("sheet", metavar="SHEET", help="a .py file, or a name such as homework1")
    add("--out", type=Path, required=True, metavar="DIR", help="gets papers/ and solutions/")
    who = parser.add_mutually_exclusive_group().add_argument
    who("--variants", type=int, metavar="N", help="this many numbered papers (default: 1)")
    who("--roster", type=Path, metavar="CSV", help="a paper for each student on this list")
    add("--paper", type=str.lower, choices=("a4", "letter"), default="a4", help="(default: a4)")
    add("--force", action="store_true", help="replace files even if somebody has changed them")


def run(arguments: argparse.Namespace) -> int:
    from femkit.catalogue import load_sheet
    from femkit.exams import folder
    from femkit.exams.candidates import enrolled, numbered
    from femkit.exams.documents import Documents
    from femkit.exams.printing import write_exam
    from femkit.exams.typesetting import engine_for
    from femkit.grading.marking.batch import cores

    count = 1 if arguments.variants is None else arguments.variants
    if not 1 <= count <= MOST_VARIANTS:
        raise ModelError(f"--variants must be from 1 to {MOST_VARIANTS}, not {count}.")
    sheet, out = load_sheet(arguments.sheet), arguments.out.expanduser()
    candidates = enrolled(sheet, arguments.roster) if arguments.roster else numbered(sheet, count)
    folder.replaceable(out, sheet.name, arguments.force)  # before the wait, not after it
    with tempfile.TemporaryDirectory() as scratch:
        outcome = write_exam(
            Documents(sheet, arguments.paper), candidates, Path(scratch), cores(),
            lambda done: show_progress("Written", done, len(candidates)),
        )  # fmt: skip
        folder.publish(Path(scratch), out, sheet.name, arguments.force)

    print(f"Papers for the students ({len(candidates)}): {out / folder.PAPERS}")
    print(f"Worked solutions, to keep from them: {out / folder.SOLUTIONS}")
    different = len({tuple(each.variants) for each in candidates})
    if different < len(candidates):
        print(f"Different sets of data among them: {different}. More choices in given= make more.")
    for text, files in outcome.notes.items():
        others = f" and {len(files) - 1} more" if len(files) > 1 else ""
        tell(f"In {files[0]}{others}, {text}")
    for path in folder.strangers(out):
        tell(f"{path} is not of this exam. Move it away before you print.")
    if outcome.failure:
        raise ModelError(f"{outcome.failure} The .tex files are written, but no PDF.")
    if engine_for(has_foreign_text=False) is None:
        print(
            "No TeX engine was found, so there are .tex files but no PDF. Install TeX Live, MacTeX "
            "or MiKTeX and run this again, or compile them elsewhere with their figures."
        )
    return 0

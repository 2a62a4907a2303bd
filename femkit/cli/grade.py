"""Run a class's notebooks, and write their grades and feedback."""

import argparse
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from femkit.cli._progress import show_progress, tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("sheet", help="the sheet's .py file, or the name of one of the course's own")
    add("submissions", type=Path, help="a folder of notebooks, or the zip from Canvas or Moodle")
    add("--out", type=Path, default="grades", metavar="DIR", help="for the results (grades)")
    add("--timeout", type=_positive(float), default=60, metavar="S", help="per notebook (60)")
    add("--memory", type=_positive(int), default=2048, metavar="MB", help="per notebook (2048)")
    add("--jobs", type=_positive(int), metavar="N", help="notebooks at a time (one for each core)")
    add("--roster", type=Path, metavar="CSV", help="a Canvas or Moodle export: writes upload.csv")
    add("--column", help="the roster's column to fill (the one named after the sheet)")
    add("--out-of", type=_positive(float), metavar="POINTS", help="scale the marks in upload.csv")
    add("--solutions", action="store_true", help="put the worked solutions in the feedback")
    add("--no-sandbox", action="store_true", help="let notebooks use your files and the network")


def run(arguments: argparse.Namespace) -> int:
    # Imported here, so that the other commands start without them.
    from femkit.catalogue import load_sheet, sheet_path
    from femkit.errors import ModelError
    from femkit.grading.limits import Limits
    from femkit.grading.marking import batch
    from femkit.grading.marking.marker import Marker
    from femkit.grading.platforms.roster import Roster
    from femkit.grading.reports import outputs
    from femkit.grading.reports.pages import Pages
    from femkit.grading.reports.returning import FeedbackZip
    from femkit.grading.reports.review import review
    from femkit.grading.reports.upload import Upload, why_no_upload
    from femkit.grading.running.sandbox import NoSandbox, best_sandbox
    from femkit.grading.students.identity import identify
    from femkit.grading.submitted.submissions import find_submissions

    if not arguments.roster and (arguments.column or arguments.out_of):
        raise ModelError("--column and --out-of are for upload.csv, so they need --roster.")
    sheet, out = load_sheet(arguments.sheet), arguments.out
    pages = Pages(sheet, arguments.solutions)
    roster = Roster(arguments.roster) if arguments.roster else None
    names, out_of = [sheet.name, sheet.title], arguments.out_of or pages.points
    upload = Upload(roster, names, arguments.column, out_of, pages.points) if roster else None
    marker = Marker(sheet, Limits(arguments.timeout, arguments.memory))

    with ExitStack() as stack:
        users = roster.canvas_users() if roster else None
        found, ignored = find_submissions(arguments.submissions, sheet.name, stack, out, users)
        senders = [submission.sender for submission in found if submission.sender]
        outputs.prepare(out, arguments.roster, sheet, has_senders=bool(senders))
        private = [sheet_path(arguments.sheet), arguments.submissions, out, arguments.roster or out]
        sandbox = NoSandbox("as you asked") if arguments.no_sandbox else best_sandbox(private)
        early = []  # told at once, while there is time to stop
        if sandbox.reason:
            danger = f"Running without a sandbox ({sandbox.reason}): notebooks can use your files."
            early.append(f"{danger} {sandbox.remedy}".strip())
        are_hidden = any(sender.is_hidden for sender in senders)
        if roster and (why := why_no_upload(roster, are_hidden)):
            early.append(why)
            upload, roster = None, None if are_hidden else roster
        for warning in early:
            tell(warning)
        jobs = arguments.jobs or batch.cores()
        results = batch.mark_all(found, marker, sandbox, jobs, partial(show_progress, "Marked"))

    identify(results, roster)
    notes, feedback = review(results, roster, ignored, upload), FeedbackZip(results, roster)
    late = [*(upload.warnings() if upload else []), *feedback.warnings()]
    late += pages.warnings(results)
    changed = Counter(note.detail for note in notes if note.problem == "data")
    late[:0] = [f"The marks of {count} may be wrong. {why}" for why, count in changed.items()]
    outputs.write(out, pages, results, notes, upload, feedback, early + late)

    print(f"{_counted([result.status for result in results])}: {out / 'grades.csv'}")
    if teams := {result.submission.file for result in results if result.mates}:
        print(f"Files whose mark goes to a team: {len(teams)}")
    print(f"Class summary and feedback: {out / 'summary.html'}")
    if notes:
        print(f"To review, {_counted([note.problem for note in notes])}: {out / 'review.csv'}")
    if upload:
        print(f"To import into {upload.roster.system}: {out / 'upload.csv'}")
    if feedback.files:
        print(f"To return the feedback in {feedback.system}: {out / 'feedback.zip'}")
    for warning in late:
        tell(warning)
    return 0


def _counted(words: list[str]) -> str:
    return ", ".join(f"{count} {word}" for word, count in Counter(words).most_common())


def _positive(kind: Callable[[str], float]) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not 0 < kind(text) <= 1e6:
            raise argparse.ArgumentTypeError(f"{text} is not above 0 and at most a million")
        return kind(text)

    return number

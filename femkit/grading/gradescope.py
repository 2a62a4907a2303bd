"""Gradescope's autograder: the zip to upload there, and what it runs for each submission."""

import importlib.metadata
import json
import os
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from femkit.errors import ModelError, listed
from femkit.exercises.answers.answer import shorten
from femkit.exercises.sheets.loading import run_sheet
from femkit.exercises.sheets.sheet import Sheet
from femkit.grading.limits import Limits
from femkit.grading.marking.marker import Marker
from femkit.grading.marking.results import Flag, Result
from femkit.grading.platforms.roster import comparable
from femkit.grading.running.launcher import Launcher
from femkit.grading.running.sandbox import KEYS, PACKAGE, Nobody, NoSandbox, best_sandbox
from femkit.grading.students.duplicates import latest
from femkit.grading.submitted.submissions import find_submissions
from femkit.saving.drafts import draft_of

# Gradescope ends a container at 768 MB, unless told otherwise, and then there are no marks at all.
# The grader and the notebook's libraries take the rest.
MEGABYTES = 400
UNNEEDED = ("jupyterlab", "nbconvert")  # slow to install, and no notebook imports them
SETUP = """#!/usr/bin/env bash
set -euo pipefail
cd "${{AUTOGRADER:-/autograder}}"
apt-get update
apt-get install -y bubblewrap python3-venv
# The image's own Python may be too old for femkit, so uv provides the instructor's version.
python3 -m venv installer
installer/bin/pip install uv
export UV_PYTHON_INSTALL_DIR="$PWD/python"
installer/bin/uv venv --python {python} venv
installer/bin/uv pip install --python venv --compile-bytecode -r source/requirements.txt
"""
RUN = """#!/usr/bin/env bash
PYTHONPATH=source exec venv/bin/python -m femkit.grading.gradescope
"""


def write_autograder(
    sheet_path: str | os.PathLike[str], out_dir: str | os.PathLike[str], megabytes: int = MEGABYTES
) -> Path:
    """Write NAME-autograder.zip, which holds femkit and the sheet with its keys."""
    path = Path(sheet_path).resolve()
    sheet = run_sheet(path)
    Marker(sheet, Limits())  # refuse here what would fail there
    texts = {
        "setup.sh": SETUP.format(python="{}.{}".format(*sys.version_info)),
        "run_autograder": RUN,
        "requirements.txt": "".join(_pins()),
        "autograder.json": json.dumps({"version": 1, "sheet": path.name, "megabytes": megabytes}),
    }
    target = Path(out_dir, f"{sheet.name}-autograder.zip")
    files = [*texts.items(), *_files(path)]
    with draft_of(target) as draft, zipfile.ZipFile(draft, "w") as archive:
        for name, content in files:
            member = zipfile.ZipInfo(name)
            member.create_system, member.external_attr = 3, 0o100755 << 16  # Unix, executable
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return target


def _pins() -> Iterator[str]:
    """The instructor's own versions, so that Gradescope gives the marks that they would."""
    for requirement in importlib.metadata.requires("femkit") or []:
        name = re.split(r"[^\w.-]", requirement)[0]
        if ";" not in requirement and name not in UNNEEDED:  # an extra has a semicolon
            yield f"{name}=={importlib.metadata.version(name)}\n"


def _files(sheet: Path) -> Iterator[tuple[str, Any]]:
    own = {file: file.read_bytes() for file in _own_modules(sheet)}
    # The course's sheets, and copies of them, import its models.
    packages = [".".join(["femkit", *folder.parts]).encode() for folder in KEYS]
    needs_course = any(package in source for package in packages for source in own.values())
    for file in sorted(PACKAGE.rglob("*.py")):
        if needs_course or not any(file.is_relative_to(PACKAGE / keys) for keys in KEYS):
            yield f"femkit/{file.relative_to(PACKAGE).as_posix()}", file.read_bytes()
    for file, source in own.items():
        yield f"sheet/{file.relative_to(sheet.parent).as_posix()}", source


def _own_modules(sheet: Path) -> list[Path]:
    beside = {sheet}  # and the instructor's own modules that it has imported
    for name, module in list(sys.modules.items()):
        file = Path(getattr(module, "__dict__", {}).get("__file__") or "")
        is_own = file.is_relative_to(sheet.parent / name.partition(".")[0]) or (
            file == sheet.parent / f"{name}.py"
        )
        if is_own and not file.is_relative_to(PACKAGE):
            beside.add(file)
    return sorted(beside)


def autograde(root: Path) -> dict[str, Any]:
    """The content of results.json. `root` is laid out as /autograder is."""
    private = [root / "source/sheet", root / "results"]
    private += [root / "source/femkit" / keys for keys in KEYS]
    for folder in filter(Path.exists, private):
        folder.chmod(0o700)
    settings = json.loads((root / "source/autograder.json").read_text())
    sheet = run_sheet(root / "source/sheet" / settings["sheet"])
    marker = Marker(sheet, Limits(megabytes=settings.get("megabytes", MEGABYTES)))
    with ExitStack() as stack:
        try:
            submissions, _ = find_submissions(root / "submission", sheet.name, stack)
        except ModelError:
            return {"score": 0, "output": f"There is no notebook. Hand in {sheet.name}.ipynb."}
        launcher = stack.enter_context(closing(Launcher(_sandbox(private), fork=False)))
        result = latest([marker.mark(submission, launcher) for submission in submissions])
    metadata = root / "submission_metadata.json"
    _compare_identifiers(result, json.loads(metadata.read_bytes()) if metadata.exists() else {})
    return _report(sheet, result)


def _sandbox(private: list[Path]) -> NoSandbox:
    sandbox = best_sandbox(private)
    if sandbox.reason:
        print(f"Running as the user nobody, without a sandbox: {sandbox.reason}.")
        return Nobody()
    return sandbox


def _compare_identifiers(result: Result, metadata: dict[str, Any]) -> None:
    """Gradescope gives the mark to its own `users`, whoever the notebook names."""
    if result.marks and not result.typed:
        result.flags.append(Flag("identifier", "The notebook gives no identifier."))
    users = [_identifiers(user) for user in metadata.get("users", [])]
    known = set().union(*users)
    strangers = [member for member in result.members if comparable(member) not in known]
    if not users or not strangers or comparable(result.typed) in known:
        return
    named = set(map(comparable, result.members))
    allows_teams = metadata.get("assignment", {}).get("group_submission", True)
    if allows_teams and all(user & named for user in users):
        # One member uploads, and the autograder runs before the others can be added.
        result.problems.append(f"Add {listed(strangers)} to your group, to share this mark.")
    else:
        for stranger in strangers:
            why = f"The identifier {shorten(stranger, 60)} is not your student ID or e-mail"
            result.flags.append(Flag("identifier", f"{why} on Gradescope."))


def _identifiers(user: dict[str, Any]) -> set[str]:
    known = {comparable(str(user.get(key) or "")) for key in ("sid", "email")}
    return known | {identifier.partition("@")[0] for identifier in known}


def _report(sheet: Sheet, result: Result) -> dict[str, Any]:
    # What gives away a mark waits for the grades, or resubmitting would probe the key.
    later = [detail for problem, detail in result.flags if problem == "self-check"]
    at_once = [detail for problem, detail in result.flags if problem != "self-check"]
    marked = zip(sheet.exercises, result.marks, strict=False)  # no marks if it is unreadable
    tests: list[dict[str, Any]] = [
        {
            "name": exercise.title,
            "number": str(number),
            "score": round(mark.points, 4),
            "max_score": exercise.points,
            "output": "\n".join([*mark.errors, mark.verdict.message]),
        }
        for number, (exercise, mark) in enumerate(marked, 1)
    ]
    if later:
        tests.append({"name": "To review", "output": "\n".join(later)})
    lines = [f"{result.submission.file}: {result.status}", *result.problems, *at_once]
    return {
        "score": round(result.total or 0, 4),
        "output": "\n".join(lines),
        "output_format": "text",
        "test_output_format": "text",
        "tests": [test | {"visibility": "after_published"} for test in tests],
        "extra_data": {
            "student": result.typed,
            "status": result.status,
            "flagged": bool(result.flags),
            "flags": sorted({problem for problem, _ in result.flags}),
        },
    }


if __name__ == "__main__":
    report = autograde(Path.cwd())
    Path("results/results.json").write_text(json.dumps(report, indent=1))

"""Gradescope's autograder: the zip to upload there, and what it runs for each submission."""

import importlib.metadata
import json
import os
import re
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from femkit.errors import ModelError
from femkit.exercises import catalogue
from femkit.exercises.grading.identity import latest
from femkit.exercises.grading.launcher import Launcher
from femkit.exercises.grading.limits import Limits
from femkit.exercises.grading.marking import Marker
from femkit.exercises.grading.results import Result
from femkit.exercises.grading.roster import comparable
from femkit.exercises.grading.sandbox import KEYS, PACKAGE, Nobody, NoSandbox, best_sandbox
from femkit.exercises.grading.submissions import find_submissions
from femkit.exercises.sheet import Sheet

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
PYTHONPATH=source exec venv/bin/python -m femkit.exercises.grading.gradescope
"""


def write_autograder(sheet_path: str | os.PathLike[str], out_dir: str | os.PathLike[str]) -> Path:
    """Write NAME-autograder.zip, which holds femkit and the sheet with its keys."""
    path = catalogue.sheet_path(sheet_path).resolve()
    sheet = catalogue.load_sheet(path)
    Marker(sheet, Limits())  # refuse here what would fail there
    texts = {
        "setup.sh": SETUP.format(python="{}.{}".format(*sys.version_info)),
        "run_autograder": RUN,
        "requirements.txt": "".join(_pins()),
        "autograder.json": json.dumps({"version": 1, "sheet": path.name}),
    }
    target = Path(out_dir, f"{sheet.name}-autograder.zip")
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=out_dir) as folder:
        with zipfile.ZipFile(draft := Path(folder, target.name), "w") as archive:
            for name, content in [*texts.items(), *_files(path)]:
                member = zipfile.ZipInfo(name)
                member.create_system, member.external_attr = 3, 0o100755 << 16  # Unix, executable
                archive.writestr(member, content, zipfile.ZIP_DEFLATED)
        return draft.replace(target)


def _pins() -> Iterator[str]:
    """The instructor's own versions, so that Gradescope gives the marks that they would."""
    for requirement in importlib.metadata.requires("femkit") or []:
        name = re.split(r"[^\w.-]", requirement)[0]
        if ";" not in requirement and name not in UNNEEDED:  # an extra has a semicolon
            yield f"{name}=={importlib.metadata.version(name)}\n"


def _files(sheet: Path) -> Iterator[tuple[str, Any]]:
    for file in sorted(PACKAGE.rglob("*.py")):
        if not file.is_relative_to(PACKAGE / KEYS):
            yield f"femkit/{file.relative_to(PACKAGE).as_posix()}", file.read_bytes()
    beside = {sheet}  # and the instructor's own modules that it has imported
    for name, module in list(sys.modules.items()):
        file = Path(getattr(module, "__dict__", {}).get("__file__") or "")
        is_own = file.is_relative_to(sheet.parent / name.partition(".")[0]) or (
            file == sheet.parent / f"{name}.py"
        )
        if is_own and not file.is_relative_to(PACKAGE):
            beside.add(file)
    for file in sorted(beside):
        yield f"sheet/{file.relative_to(sheet.parent).as_posix()}", file.read_bytes()


def autograde(root: Path) -> dict[str, Any]:
    """The content of results.json. `root` is laid out as /autograder is."""
    private = [root / "source/sheet", root / "results"]
    for folder in private:
        folder.chmod(0o700)
    settings = json.loads((root / "source/autograder.json").read_text())
    sheet = catalogue.load_sheet(root / "source/sheet" / settings["sheet"])
    marker = Marker(sheet, Limits())
    with ExitStack() as stack:
        try:
            submissions, _ = find_submissions(root / "submission", sheet.name, stack)
        except ModelError:
            return {"score": 0, "output": f"There is no notebook. Hand in {sheet.name}.ipynb."}
        launcher = stack.enter_context(closing(Launcher(_sandbox(private), fork=False)))
        result = latest([marker.mark(submission, launcher) for submission in submissions])
    return _report(sheet, result, _doubts(result, root / "submission_metadata.json"))


def _sandbox(private: list[Path]) -> NoSandbox:
    sandbox = best_sandbox(private)
    if sandbox.reason:
        print(f"Running as the user nobody, without a sandbox: {sandbox.reason}.")
        return Nobody()
    return sandbox


def _doubts(result: Result, metadata: Path) -> list[str]:
    users = json.loads(metadata.read_bytes()).get("users", []) if metadata.exists() else []
    known = {comparable(str(user.get(key) or "")) for user in users for key in ("sid", "email")}
    known |= {identifier.partition("@")[0] for identifier in known}
    if result.marks and not result.typed:
        return ["The notebook gives no identifier."]
    if result.marks and users and comparable(result.typed) not in known:
        return [f"The identifier {result.typed} is not your student ID or e-mail on Gradescope."]
    return []


def _report(sheet: Sheet, result: Result, doubts: list[str]) -> dict[str, Any]:
    lines = [f"{result.submission.file}: {result.status}", *result.problems, *doubts]
    marked = zip(sheet.exercises, result.marks, strict=False)  # no marks if it is unreadable
    tests = [
        {
            "name": exercise.title,
            "number": str(number),
            "score": round(mark.points, 4),
            "max_score": exercise.points,
            "output": mark.verdict.message,
            "visibility": "after_published",  # or resubmitting would probe the key
        }
        for number, (exercise, mark) in enumerate(marked, 1)
    ]
    return {
        "score": round(result.total or 0, 4),
        "output": "\n".join(lines),
        "output_format": "text",
        "test_output_format": "text",
        "tests": tests,
        "extra_data": {"student": result.typed, "status": result.status, "flagged": bool(doubts)},
    }


if __name__ == "__main__":
    report = autograde(Path.cwd())
    Path("results/results.json").write_text(json.dumps(report, indent=1))

"""What a notebook can reach, and what it can leave behind."""

import compileall
import shutil
import socket
import subprocess
import sys
import threading
import uuid
from contextlib import closing
from pathlib import Path

import psutil
import pytest
from grading.classroom import SHEET, bare, grade, hand_in, needs_sandbox, table

from femkit import ModelError
from femkit.catalogue import COURSE
from femkit.grading.limits import Limits
from femkit.grading.running.launcher import Launcher
from femkit.grading.running.runner import Run, Task
from femkit.grading.running.sandbox import APPARMOR_REMEDY, PACKAGE, NoSandbox, best_sandbox

linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
HIDDEN_SOFTWARE = PACKAGE / "cli" / "grade.py"  # stands for a sheet kept among the packages


@pytest.fixture(
    scope="module",
    params=[
        pytest.param("sandbox", marks=needs_sandbox),
        pytest.param("fork", marks=linux),
        "once",
    ],
)
def launcher(request):
    sandbox = best_sandbox([HIDDEN_SOFTWARE]) if request.param == "sandbox" else NoSandbox("test")
    with closing(Launcher(sandbox, fork=request.param != "once")) as launcher:
        yield launcher


def run(launcher, *cells, megabytes=2048):
    """The notebook's variable `seen` comes back as text."""
    done = Run(Task(["seen"], [], None, Limits(60, megabytes)))
    done.execute(["import os, sys, subprocess", *cells], launcher, threading.Event())
    return done


def seen(launcher, *cells):
    done = run(launcher, *cells)
    assert done.problems == []
    return repr(done.answers["seen"])


def test_files_and_network_are_out_of_reach_in_the_sandbox_alone(launcher, tmp_path):
    paths = [SHEET, COURSE / "__init__.py", HIDDEN_SOFTWARE, hand_in(tmp_path, {"a": "b"}) / "a"]
    paths += [path for path in [PACKAGE.parent / ".git/HEAD"] if path.exists()]
    with socket.create_server(("127.0.0.1", 0)) as server:
        reached = seen(
            launcher,
            "import socket; count = 0",
            *(f"try: count += bool(open({str(p)!r}).read())\nexcept OSError: pass" for p in paths),
            f"seen = [count, int(socket.socket().connect_ex({server.getsockname()}) == 0)]",
        )
    assert reached == (f"[{len(paths)}, 1]" if launcher.sandbox.reason else "[0, 0]")


@pytest.mark.parametrize("package", ["femkit.course", "femkit.exercises.course"])
def test_the_courses_sheets_can_be_imported_outside_the_sandbox_alone(launcher, package):
    modules = [f"{package}.{name}" for name in ("homework1", "lesson01", "rods", "outline")]
    reached = seen(
        launcher,
        f"import femkit; assert os.path.samefile(femkit.__path__[0], {str(PACKAGE)!r}); seen = 0",
        *(f"try: import {name}; seen += 1\nexcept ModuleNotFoundError: pass" for name in modules),
    )
    assert reached == (str(len(modules)) if launcher.sandbox.reason else "0")


def test_practice_loads_a_sheet_outside_the_sandbox_alone(launcher):
    sheets = [8, str(SHEET), str(COURSE / "homework1.py")]
    load = "try: seen += bool(fk.practice(sheet).exercises)\n  except fk.ModelError: pass"
    reached = seen(launcher, f"import femkit as fk; seen = 0\nfor sheet in {sheets}:\n  {load}")
    assert reached == (str(len(sheets)) if launcher.sandbox.reason else "0")


def test_the_courses_sheets_can_be_read_outside_the_sandbox_alone(launcher):
    files = [str(path) for path in COURSE.rglob("*") if path.is_file()]
    assert str(COURSE / "homework1.py") in files
    read = "try: seen += bool(open(file, 'rb').read())\n  except OSError: pass"
    reached = seen(launcher, f"seen = 0\nfor file in {files}:\n  {read}")
    assert reached == (str(len(files)) if launcher.sandbox.reason else "0")


@needs_sandbox
@pytest.mark.parametrize("folder", ["checkout", "site-packages"])
def test_the_courses_sheets_and_their_bytecode_are_hidden(tmp_path, monkeypatch, folder):
    package, older = tmp_path / folder / "femkit", tmp_path / "older/site-packages/femkit"
    # A wheel also holds the students' own homework1.ipynb, which is no secret.
    shutil.copytree(PACKAGE, package, ignore=shutil.ignore_patterns("notebooks"))
    assert compileall.compile_dir(package / "course", quiet=1)
    shutil.copytree(package / "course/__pycache__", package / "exercises/course/__pycache__")
    for place in ("course", "exercises/course"):
        shutil.copytree(package / "course", older / place)
    look = f"""
import importlib.util, pathlib
from femkit import *
import femkit
assert femkit.__file__ == {str(package / "__init__.py")!r}
assert pathlib.Path({str(older)!r}).is_dir()
found = [*pathlib.Path({str(tmp_path)!r}).rglob("*homework1*")]
for name in ("femkit.course.homework1", "femkit.exercises.course.homework1"):
    found += filter(None, [importlib.util.find_spec(name)])
student = f"saw{{len(found)}}"
"""
    hand_in(tmp_path / "in", {"a.ipynb": bare(look)})
    monkeypatch.chdir(package.parent)  # where `python -m femkit` looks first

    def student(out, *options):
        grade(tmp_path / "in", tmp_path / out, *options, PYTHONPATH=str(older.parent))
        return table(tmp_path / out / "grades.csv")[0]["student"]

    assert student("sandboxed") == "saw0"
    assert int(student("open", "--no-sandbox").removeprefix("saw")) >= 9


def test_nothing_passes_from_one_submission_to_the_next(launcher):
    leave = "import sympy; sympy.left = left = 1; open('left', 'w').close()"
    sandboxed = not launcher.sandbox.reason
    run(launcher, leave, "open('/tmp/left', 'w').close()" if sandboxed else "")
    look = "import sympy; found = [hasattr(sympy, 'left'), 'left' in dir(), os.listdir()]"
    assert seen(launcher, look, "seen = any(found) or os.path.exists('../left')") == "False"


def test_no_process_outlives_its_submission(launcher):
    tag = uuid.uuid4().hex
    sleeper = [sys.executable, "-c", "import time; time.sleep(100)", tag]
    assert run(launcher, f"subprocess.Popen({sleeper}, start_new_session=True)").status == "graded"
    left = [p for p in psutil.process_iter(["cmdline"]) if tag in (p.info["cmdline"] or [])]
    assert not psutil.wait_procs(left, timeout=10)[1]


@linux
@pytest.mark.parametrize(
    ("code", "problem"),
    [
        ("[subprocess.Popen(['sleep', '100']) for _ in range(80)][0].wait()", "too many processes"),
        ("with open('big', 'wb') as file: file.seek(10**9); file.write(b'x')", "OSError"),
        ("get_ipython().after_statement.__self__.send(marks=10)", "no answer"),
        ("get_ipython().after_statement.__self__.send(error='x' * 10**7)", "sent too much"),
    ],
)
def test_a_limit_ends_the_run_and_keeps_its_answers(launcher, code, problem):
    done = run(launcher, "seen = 7", code)
    assert (done.status, repr(done.answers["seen"])) == ("error", "7")
    assert problem in done.problems[0]


def test_memory_is_counted_over_all_its_processes(launcher):
    hog = [sys.executable, "-c", "import time; held = b'x' * 250 * 2**20; time.sleep(100)"]
    done = run(launcher, f"[subprocess.Popen({hog}) for _ in range(4)][0].wait()", megabytes=300)
    assert done.status == "error" and "more than 300 MB" in done.problems[0]


THREADS = """\
import threading
together = threading.Barrier(4)
threads = [threading.Thread(target=together.wait) for _ in range(3)]
for thread in threads: thread.start()
together.wait()
for thread in threads: thread.join()
"""


@linux
def test_threads_that_ran_before_the_notebook_do_not_raise_its_limit_on_memory(tmp_path):
    """On a busy machine, matplotlib starts one to say that it is still listing the fonts."""
    code = (
        f"{THREADS}from femkit.grading.limits import restrict\nrestrict(200)\nheld = []\n"
        "try:\n    while True: held.append(bytearray(8 * 2**20))\n"
        "except MemoryError: print(8 * len(held))"
    )
    process = NoSandbox().start(["-c", code], tmp_path, stdout=subprocess.PIPE)
    assert 200 - 2 * 8 <= int(process.communicate()[0]) <= 200


@linux
def test_a_notebooks_own_threads_leave_it_its_memory(launcher):
    done = run(launcher, THREADS, "held = bytearray(200 * 2**20)", megabytes=300)
    assert (done.status, done.problems) == ("graded", [])


@linux
@pytest.mark.parametrize(
    ("complaint", "remedy"),
    [
        # Both as reported from Ubuntu 24.04, in the trackers of bubblewrap's users.
        ("bwrap: loopback: Failed RTM_NEWADDR: Operation not permitted", "apparmor_parser -r"),
        ("bwrap: setting up uid map: Permission denied", "extra-profiles/bwrap-userns-restrict"),
        ("bwrap: Creating new namespace failed: Operation not permitted", "containers forbid"),
    ],
)
def test_a_bubblewrap_that_may_not_run_has_its_remedy(tmp_path, monkeypatch, complaint, remedy):
    hand_in(tmp_path, {"bwrap": f"#!/bin/sh\necho '{complaint}' >&2\nexit 1\n"})
    (tmp_path / "bwrap").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    sandbox = best_sandbox([])
    assert sandbox.reason == complaint and remedy in sandbox.remedy
    (tmp_path / "bwrap").unlink()
    assert "apt install bubblewrap" in best_sandbox([]).remedy


def test_the_manual_gives_the_same_commands_for_apparmor():
    manual = (Path(__file__).parents[2] / "docs/running.md").read_text("utf-8")
    commands = APPARMOR_REMEDY.partition(": ")[2].split(" && ")
    assert len(commands) == 3 and "\n".join(commands) in manual


def test_a_python_that_cannot_start_stops_the_batch():
    class Broken(NoSandbox):
        def start(self, arguments, home, **options):
            return super().start(["-c", "import no_such_library"], home, **options)

    for fork in {False, sys.platform == "linux"}:
        with closing(Launcher(Broken(), fork)) as launcher, pytest.raises(ModelError) as refusal:
            run(launcher)
        assert "no_such_library" in str(refusal.value)


@needs_sandbox
def test_the_command_hides_the_grades_the_class_and_the_environment(tmp_path):
    folder, out = tmp_path / "in", hand_in(tmp_path / "out", {"grades.csv": "old"})
    paths = [str(path) for path in (SHEET, folder / "a.ipynb", out / "grades.csv")]
    look = f"found = [*filter(os.path.exists, {paths}), *os.getenv('COURSE_TOKEN', '')]"
    keys = "found += [each for each in gc.get_objects() if type(each).__name__ == 'Sheet']"
    hand_in(folder, {"a.ipynb": bare("import gc, os", look, keys, "student = f'saw{len(found)}'")})
    assert "sandbox" not in grade(folder, out, COURSE_TOKEN="made up").stderr
    assert table(out / "grades.csv")[0]["student"] == "saw0"

"""`femkit grade` on downloads, on bad input, and when it is interrupted."""

import io
import re
import signal
import subprocess
import sys
import zipfile

import psutil
import pytest
from grading.classroom import (
    FILES,
    SHEET,
    bare,
    command,
    grade,
    hand_in,
    marks,
    solved,
    table,
    zipped,
)

from femkit.cli import main


def test_from_a_canvas_zip_to_its_import_file(tmp_path):
    files = {
        "abergann_101_9001_week3.ipynb": solved("S001"),
        "brownbo_LATE_102_9002_week3 (1).ipynb": solved("s001", in_series="0"),
        "celikcem_103_9003_week3.pdf": "%PDF",
        "ekeve_177_9004_week3.ipynb": solved("s777"),
        "__MACOSX/._abergann_101_9001_week3.ipynb": "\0\5",
    }
    out, roster = tmp_path / "out", FILES / "canvas.csv"
    grade(zipped(tmp_path / "submissions.zip", files), out, "--roster", roster, "--out-of", "20")
    assert marks(out) == [
        ("s001", "graded", "10"),
        ("s002", "graded", "6"),
        ("s003", "unreadable", ""),
        ("s777", "graded", "10"),
    ]
    upload = {row["ID"]: row["Bars (4711)"] for row in table(out / "upload.csv")}
    assert upload == {"": "20.00", "101": "20", "102": "12", "103": "", "104": "EX"}
    assert [(row["student"], row["problem"]) for row in table(out / "review.csv")] == [
        ("s002", "identifier"),
        ("s003", "unreadable"),
        ("s777", "unmatched"),
    ]  # s004 is excused, and so not missing


def test_from_a_moodle_zip_without_bubblewrap(tmp_path):
    inner = zipped(io.BytesIO(), {"hw/week3.ipynb": solved("s002", stiffness="...")}).getvalue()
    files = {
        "Ann Åberg_501_assignsubmission_file/week3.ipynb": solved("s001"),
        "Ann Åberg_501_assignsubmission_file/.ipynb_checkpoints/week3-checkpoint.ipynb": bare(),
        "Bo Brown_502_assignsubmission_file/homework.zip": inner,
    }
    out, roster = tmp_path / "out", FILES / "moodle-worksheet.csv"
    done = grade(zipped(tmp_path / "all.zip", files), out, "--roster", roster, PATH=str(tmp_path))
    assert done.stderr.count("without a sandbox") == 1
    assert [row["Grade"] for row in table(out / "upload.csv")] == ["10", "9", "", "7.00"]
    assert table(out / "grades.csv")[0]["file"] == next(iter(files))


def test_a_zip_is_never_unpacked(tmp_path):
    files = {"../../escaped.ipynb": "{", f"{tmp_path}/root.ipynb": "{", "z.ipynb": bytes(60 << 20)}
    out = tmp_path / "a/b/out"
    assert main(["grade", str(SHEET), str(zipped(tmp_path / "in.zip", files)), f"--out={out}"]) == 0
    assert marks(out) == [("", "unreadable", "")] * 3
    assert "larger than 50 MB" in table(out / "review.csv")[-1]["detail"]
    assert not list(tmp_path.rglob("*.ipynb"))


def test_links_out_of_the_folder_are_reported_and_not_followed(tmp_path):
    hand_in(tmp_path, {"in/notes.txt": "", "private/a.ipynb": bare()})
    (tmp_path / "in/a.ipynb").symlink_to(tmp_path / "private/a.ipynb")
    (tmp_path / "in/more").symlink_to(tmp_path / "private")
    assert main(["grade", str(SHEET), str(tmp_path / "in"), f"--out={tmp_path}"]) == 0
    notes = {row["file"]: row["problem"] for row in table(tmp_path / "review.csv")}
    assert notes == {"a.ipynb": "unreadable", "more": "ignored", "notes.txt": "ignored"}


def test_a_broken_solution_is_found_before_any_notebook_runs(tmp_path, capsys):
    broken = "\n@sheet.exercise(solution=lambda: 1 / 0)\ndef last():\n    'Say 1.'\n    return 1"
    hand_in(tmp_path, {"week3.py": SHEET.read_text() + broken, "a.ipynb": bare()})
    assert main(["grade", str(tmp_path / "week3.py"), str(tmp_path), "--solutions"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "last" in line and "ZeroDivisionError" in line


def test_grading_again_replaces_its_own_files_only(tmp_path):
    folder = hand_in(tmp_path, {"old.ipynb": "", "out/feedback/mine.html": "my notes"})
    arguments = ["grade", str(SHEET), str(folder), f"--out={folder / 'out'}"]
    assert main([*arguments, f"--roster={FILES / 'canvas.csv'}"]) == 0
    (folder / "old.ipynb").rename(folder / "new.ipynb")
    assert main(arguments) == 0
    assert {path.name for path in (folder / "out/feedback").iterdir()} == {"mine.html", "new.html"}
    assert not (folder / "out/upload.csv").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nowhere"], "no folder or zip called nowhere"),
        (["cut.zip"], "not a folder or a whole zip"),
        (["pictures"], "no notebook"),
        (["in", "--out-of=5"], "need --roster"),
        (["in", "--roster=grades.csv", "--out=."], "would replace the roster"),
        (["in", "--out=cut.zip"], "cut.zip"),
    ],
)
def test_bad_input_gets_one_line(tmp_path, monkeypatch, capsys, arguments, message):
    files = {"cut.zip": "PK", "pictures/a.png": "", "in/a.ipynb": "", "grades.csv": "Username\na"}
    monkeypatch.chdir(hand_in(tmp_path, files))
    assert main(["grade", str(SHEET), *arguments]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def heed_ctrl_c():
    """A shell's background job ignores SIGINT, and so would a grader that it starts."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_an_interrupted_run_keeps_the_old_grades_and_leaves_no_process(tmp_path, monkeypatch, how):
    monkeypatch.setenv("TMPDIR", str(tmp_path))  # a killed grader cannot remove its scratch folder
    folder = hand_in(tmp_path / "in", {"a.ipynb": bare(), "b.ipynb": bare("while True: pass")})
    out = hand_in(tmp_path / "out", {"grades.csv": "the old grades"})
    line = command(folder, out, "--jobs", "1", "--timeout", "600")
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True, preexec_fn=heed_ctrl_c) as run:
        assert "Marked 1/2\n" in run.stderr
        started = psutil.Process(run.pid).children(recursive=True)
        run.send_signal(getattr(signal, how))
        assert run.wait(60) != 0
    assert started and not psutil.wait_procs(started, timeout=30)[1]
    assert [path.read_text() for path in out.rglob("*") if path.is_file()] == ["the old grades"]


def test_the_instructors_guide_works_as_written(tmp_path, monkeypatch):
    guide = (FILES.parents[2] / "docs/instructors.md").read_text("utf-8")
    (sheet,) = re.findall(r"```python\n(.*?)```", guide, re.DOTALL)
    releasing, grading = (line.split() for line in re.findall(r"```sh\nfemkit (.*)", guide))
    roster = (FILES / "canvas.csv").read_text("utf-8")
    monkeypatch.chdir(hand_in(tmp_path, {"week3.py": sheet, "roster.csv": roster}))
    assert main(releasing) == 0
    notebook = (tmp_path / "handout/week3.ipynb").read_text("utf-8")
    notebook = notebook.replace("two_springs = ...", "two_springs = 2 * P / k")
    zipped("submissions.zip", {"abergann_101_1_week3.ipynb": notebook})
    assert main(grading) == 0
    assert table(tmp_path / "grades/upload.csv")[1]["Bars (4711)"] == "3"
    assert "grades/feedback.zip" in guide
    with zipfile.ZipFile("grades/feedback.zip") as archive:
        assert b"Bars: 3 / 5" in archive.read("abergann_101_1_week3.ipynb")


def test_data_that_changed_after_the_release_are_pointed_out(tmp_path, capsys):
    sheet = tmp_path / "week3.py"
    sheet.write_text(SHEET.read_text("utf-8").replace("[41, 53, 83]", "[41, 53, 83, 90]"), "utf-8")
    handed_in = hand_in(tmp_path / "in", {"a.ipynb": solved("s001")})
    assert main(["grade", str(sheet), str(handed_in), f"--out={tmp_path}"]) == 0
    assert "other data for two_springs" in capsys.readouterr().err
    assert [row["problem"] for row in table(tmp_path / "review.csv")] == ["data"]


def test_feedback_has_the_figures_and_says_whose_data_it_used(tmp_path):
    files = {
        "abergann_101_9001_homework1.ipynb": bare("student = 's001'"),
        "brownbo_102_9002_homework1.ipynb": bare("student = 's020'"),
        "celikcem_103_9003_homework1.ipynb": bare("student = ''"),
    }
    options = [f"--out={tmp_path}", f"--roster={FILES / 'canvas.csv'}"]
    assert main(["grade", "homework1", str(hand_in(tmp_path / "in", files)), *options]) == 0
    own, other, none = ((tmp_path / f"feedback/s00{i}.html").read_text("utf-8") for i in "123")
    assert re.search(r'<img src="data:image/png;base64,iVBOR[^>]* alt="Springs k, 2k and 3k', own)
    assert "identifier" not in own
    assert "<b>s020</b>, which is not yours" in other
    assert "gives no identifier" in none

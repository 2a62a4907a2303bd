"""A write that fails names its file, and leaves the folder as it was."""

import subprocess
import sys

import pytest

resource = pytest.importorskip("resource")


def femkit(folder, *words, most_bytes=resource.RLIM_INFINITY):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))

    command = [sys.executable, "-B", "-m", "femkit", *words]
    return subprocess.run(command, cwd=folder, preexec_fn=limit, capture_output=True, text=True)


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize(
    ("words", "most_bytes", "name"),
    [
        (["release", "homework1"], 1000, "homework1.ipynb"),
        (["release", "homework1", "--gradescope"], 400_000, "homework1-autograder.zip"),
        (["handouts", "../installed"], 1000, "00-start-here.html"),
    ],
)
def test_an_earlier_file_stays_whole(course, tmp_path, words, most_bytes, name):
    folder = tmp_path / "term"
    folder.mkdir()
    assert femkit(folder, *words, "--out", "out").returncode == 0
    before = contents(folder)
    failed = femkit(folder, *words, "--out", "out", most_bytes=most_bytes)
    assert failed.returncode == 1
    assert f"femkit: out/{name} cannot be written: File too large." in failed.stderr
    assert contents(folder) == before


def test_a_file_in_the_place_of_the_folder_is_named(tmp_path):
    (tmp_path / "out").write_text("mine")
    failed = femkit(tmp_path, "release", "homework1", "--out", "out")
    assert "cannot be written: out is a file, and is in the way." in failed.stderr
    assert (tmp_path / "out").read_text() == "mine"


def test_the_course_is_not_copied_by_halves(tmp_path):
    failed = femkit(tmp_path, "lab", "mine", "--copy-only", most_bytes=10)
    assert failed.returncode == 1
    assert failed.stderr.startswith(f"femkit: {tmp_path.resolve() / 'mine'}/")
    assert failed.stderr.endswith("cannot be written: File too large.\n")
    assert not any(contents(tmp_path).values())

"""A missing femkit is met with the line that installs it. .ci/check-colab runs that line."""

import json
import shutil
import sys
from pathlib import Path

import pytest
from lessons.cells import COURSE, code_cells

import femkit as fk
from femkit.catalogue import course_sheets
from femkit.cli import main
from femkit.installing import guarded_import

REPOSITORY = "https://git.example.org/fem/course.git"
WHEEL = "femkit-1.1.0-py3-none-any.whl"
SHEET = "exercises/data/drawn.py"


@pytest.fixture
def lesson(tmp_path):
    return shutil.copy(COURSE / "01-springs.ipynb", tmp_path / "lesson.ipynb")


def said_without_femkit(path, capsys):
    cells = json.loads(path.read_bytes())["cells"]
    first = next(cell for cell in cells if cell["cell_type"] == "code")
    capsys.readouterr()
    with pytest.MonkeyPatch.context() as patch, pytest.raises(ModuleNotFoundError, match="femkit"):
        for name in ("femkit", "numpy", "sympy", "matplotlib"):
            patch.setitem(sys.modules, name, None)
        exec("".join(first["source"]), {})
    return capsys.readouterr().out.splitlines()


@pytest.mark.parametrize("name", course_sheets("lesson"))
def test_every_lesson_starts_with_the_guarded_import(name):
    """After a change of version: femkit address femkit-VERSION-py3-none-any.whl notebooks"""
    first = code_cells(name)[0]
    assert first.startswith("try:\n    import femkit as fk\n")
    assert first.startswith(guarded_import()) or "femkit is not installed yet" in first


@pytest.mark.parametrize(
    ("address", "source"),
    [
        (REPOSITORY, f"git+{REPOSITORY}"),
        (f" git+{REPOSITORY}@autumn\n", f"git+{REPOSITORY}@autumn"),
        (f"https://example.org/{WHEEL}", f"https://example.org/{WHEEL}"),
        (f"https://example.org/{WHEEL}?a=1&b=2", f'"https://example.org/{WHEEL}?a=1&b=2"'),
        ("https://example.org/archive/main.zip", "https://example.org/archive/main.zip"),
        (f"S:\\Finite Elemente für alle\\{WHEEL}", f'"S:/Finite Elemente für alle/{WHEEL}"'),
        (WHEEL, WHEEL),
    ],
)
def test_the_lesson_prints_the_lecturers_address(lesson, address, source, capsys):
    for each in (f"https://example.org/last year/{WHEEL}", address):
        assert main(["address", each, str(lesson)]) == 0
    advice, line = said_without_femkit(lesson, capsys)
    assert line == f"%pip install {source}"
    assert ("beside this notebook" in advice) == (address == WHEEL)


def test_only_two_lines_of_each_notebook_change(tmp_path, capsys):
    course = shutil.copytree(COURSE, tmp_path / "course")
    (course / "own.ipynb").write_text('{"cells": []}')
    (course / ".ipynb_checkpoints").mkdir(exist_ok=True)
    (course / ".ipynb_checkpoints" / "broken.ipynb").write_text("")
    assert main(["address", REPOSITORY, str(course)]) == 0
    assert "own.ipynb has no such line" in capsys.readouterr().out
    for path in COURSE.glob("*.ipynb"):
        old, new = (each.read_text("utf-8").split("\n") for each in (path, course / path.name))
        assert sum(a != b for a, b in zip(old, new, strict=True)) in (1, 2)


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("femkit", "no package registry"),
        ("", "neither a wheel"),
        ("git@example.org:fem/course.git", "https://"),
        ("https://me:secret@example.org/course.git", "the class would see"),
        ("https://github.com/owner/name/tree/autumn", "@TAG"),
        (f"https://github.com/owner/name/blob/main/{WHEEL}", "downloads the wheel"),
        (f"$HOME/{WHEEL}", "cannot stand"),
        (f'a"b/{WHEEL}', "cannot stand"),
        (f"a\nb/{WHEEL}", "cannot stand"),
    ],
)
def test_an_address_that_would_not_install_femkit_is_refused(lesson, address, cause, capsys):
    before = lesson.read_bytes()
    assert main(["address", address, str(lesson)]) == 1
    assert cause in (said := capsys.readouterr().err) and "secret" not in said
    assert lesson.read_bytes() == before


@pytest.mark.parametrize("contents", ["", "[]", '{"cells": [{}]}'])
def test_a_broken_notebook_stops_every_change(lesson, contents, capsys):
    before = lesson.read_bytes()
    lesson.with_name("z.ipynb").write_text(contents)
    assert main(["address", REPOSITORY, str(lesson.parent)]) == 1
    assert "z.ipynb is not a notebook" in capsys.readouterr().err
    assert lesson.read_bytes() == before


def test_a_folder_without_lessons_is_refused(tmp_path, capsys):
    assert main(["address", REPOSITORY, str(tmp_path)]) == 1
    assert "Name the folder of the lessons" in capsys.readouterr().err


def test_a_lesson_finds_its_files_beside_it_or_else_in_the_course(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = "meshes/bracket.msh"
    assert fk.course_file(name).samefile(COURSE / name)
    shutil.copytree(COURSE / "meshes", "meshes")
    assert fk.course_file(name).samefile(tmp_path / name)
    with pytest.raises(fk.ModelError, match="no file meshes/other.msh in .*course has none"):
        fk.course_file("meshes/other.msh")


def test_a_release_with_an_address_may_be_released_again(tmp_path, capsys):
    release = ["release", str(Path(__file__).parents[1] / SHEET), "--out", str(tmp_path)]
    assert main(release) == 0
    [homework] = tmp_path.glob("*.ipynb")
    assert main(["address", REPOSITORY, str(homework)]) == 0
    assert said_without_femkit(homework, capsys)[-1] == f"%pip install git+{REPOSITORY}"
    assert main(release) == 0

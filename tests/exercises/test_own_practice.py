"""A lecturer's own sheet, as practice in their own lesson."""

import sys
from pathlib import Path

import pytest

import femkit as fk

SHEET = '''
import femkit as fk
{imports}
sheet = fk.Sheet("mine")

@sheet.exercise(hints=["They add."])
def parallel():
    """Find the stiffness of the springs."""
    return {key}

@sheet.exercise(tests=[(2,), (3,)])
def scaled(k):
    """Return the stiffness of springs `k`."""
    return k * {key}
'''


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    for name in [name for name in sys.modules if name.startswith("my_")]:
        del sys.modules[name]


def write(name, text):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text)


@pytest.mark.parametrize("kind", [str, Path, lambda name: Path(name).absolute(), "~/{}".format])
def test_a_file_gives_its_exercises(kind, monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    write("mine.py", SHEET.format(imports="", key=12))
    exercise = fk.practice(kind("mine.py")).parallel
    assert exercise.check(12) and not exercise.check(13)
    assert "They add." in str(exercise.hint())


@pytest.mark.parametrize("lesson", [8, "8", "08"])
def test_a_number_is_still_a_lesson_of_the_course(lesson):
    write("8.py", SHEET.format(imports="", key=12))
    assert fk.practice(lesson).name == "lesson08"


def test_an_edited_sheet_is_read_again_with_the_listing_of_its_solution():
    for key in (12, 345):
        write("mine.py", SHEET.format(imports="", key=key))
        exercises = fk.practice("mine.py")
        assert exercises.parallel.check(key)
        assert f"return k * {key}" in str(exercises.scaled.solution())


@pytest.mark.parametrize("helper", ["my_data", "my_package.data"])
def test_an_edited_helper_is_read_again(helper):
    write("week/mine.py", SHEET.format(imports=f"from {helper} import K", key="K"))
    for key in (12, 345):
        write(f"week/{helper.replace('.', '/')}.py", f"K = {key}")
        assert fk.practice("week/mine.py").parallel.check(key)


def test_each_sheet_gets_the_helper_that_lies_beside_it():
    for key in (12, 34):
        write(f"week{key}/mine.py", SHEET.format(imports="from my_data import K", key="K"))
        write(f"week{key}/my_data.py", f"K = {key}")
    assert all(fk.practice(f"week{key}/mine.py").parallel.check(key) for key in (12, 34, 12))


def test_a_library_is_not_forgotten_for_a_file_of_its_name():
    write("mine.py", SHEET.format(imports="", key=12))
    write("sympy/notes.txt", "")
    before = sys.modules["sympy"]
    fk.practice("mine.py")
    assert sys.modules["sympy"] is before


@pytest.mark.parametrize(
    "name, message",
    [
        ("mien.py", "no sheet 'mien.py' in .*Did you mean 'mine.py'"),
        ("mine", "Did you mean 'mine.py'"),
        ("mine.ipynb", "Give a .py file that makes an fk.Sheet"),
        ("nowhere/mine.py", "no sheet 'mine.py' in .*nowhere"),
        ("homework1", "no sheet 'homework1'"),
        ("", "no sheet"),
        ("broken.py", "broken.py, line 2: NameError"),
        ("empty.py", "must make one sheet"),
    ],
)
def test_a_sheet_that_cannot_be_loaded_says_why(name, message):
    write("mine.py", SHEET.format(imports="", key=12))
    write("mine.ipynb", "{}")
    write("broken.py", "import femkit as fk\nsheet = Sheet('a')")
    write("empty.py", "")
    with pytest.raises(fk.ModelError, match=message):
        fk.practice(name)

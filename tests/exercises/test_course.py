"""What must hold for every sheet that ships with femkit."""

import functools
import json
import re
from pathlib import Path

import pytest

from femkit.catalogue import COURSE, course_sheets, load_sheet
from femkit.exercises.homework import Homework
from femkit.exercises.sheets.packing import unpack
from femkit.exercises.sheets.releasing import notebook
from femkit.installing import without_address

RELEASED = Path(__file__).parents[2] / "notebooks" / "homework"
PACKED = re.compile(r'"(\d+:\S+)"')


@functools.cache
def fresh(name):
    """The sheet's notebook, released now. That works out and audits every variant."""
    return notebook(load_sheet(name))


def self_checks_in(released):
    [packed] = PACKED.findall("".join("".join(cell["source"]) for cell in released["cells"]))
    return Homework(packed)


def substance(released):
    """A notebook without what differs between machines: pixels, and the way zlib compresses."""
    cells = [without_address("".join(cell["source"])) for cell in released["cells"]]
    cells = [re.sub(r"base64,[\w+/=]+", "", cell) for cell in cells]
    return [PACKED.sub(lambda found: without_pixels(found[1]), cell) for cell in cells]


def without_pixels(packed):
    contents = unpack(packed)
    for exercise in contents["exercises"]:
        exercise.pop("images", None)
    return str(contents)


def test_every_homework_sheet_is_released_and_no_other():
    assert sorted(path.stem for path in RELEASED.glob("*.ipynb")) == course_sheets("homework")


@pytest.mark.parametrize("name", course_sheets("homework"))
def test_released_homework_has_not_drifted_from_its_sheet(name):
    stored = json.loads((RELEASED / f"{name}.ipynb").read_bytes())
    same = substance(stored) == substance(fresh(name))
    assert same, f"Run: femkit release {name} --out notebooks/homework"


@pytest.mark.parametrize("name", course_sheets())
def test_keys_pass_and_known_mistakes_are_recognised(name):
    sheet = load_sheet(name)
    # A lesson is never released, so its tests may hold what a notebook could not store.
    shown = self_checks_in(fresh(name)) if name.startswith("homework") else sheet
    for exercise in sheet.exercises:
        check = getattr(shown, exercise.name).check
        assert check(exercise.key(exercise.given)), exercise.name
        assert not check(...).attempted
        assert "**Answer:**" in repr(exercise.solution())
        for message, wrong in exercise.wrong_answers(exercise.given).items():
            assert check(wrong).message == message, exercise.name


@pytest.mark.parametrize("package", ["femkit.course", "femkit.exercises.course"])
@pytest.mark.parametrize(("name", "helper"), [("homework1", "rods"), ("homework4", "outline")])
def test_a_copy_of_a_sheet_finds_its_helpers_by_either_name(tmp_path, name, helper, package):
    source = (COURSE / f"{name}.py").read_text("utf-8").replace("femkit.course", package)
    assert f"from {package}.{helper} import" in source
    (tmp_path / "mine.py").write_text(source, "utf-8")
    stored = json.loads((RELEASED / f"{name}.ipynb").read_bytes())
    assert substance(notebook(load_sheet(tmp_path / "mine.py"))) == substance(stored)

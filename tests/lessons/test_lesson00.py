import re
from pathlib import Path

import nbformat
import pytest

import femkit as fk

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
E, A, L, P = fk.symbols("E A L P")
exercises = fk.practice(0)


def cell_with(text):
    cells = nbformat.read(NOTEBOOKS / "00-start-here.ipynb", as_version=4).cells
    (source,) = [cell.source for cell in cells if text in cell.source]
    return source


def test_the_course_map_links_every_notebook_and_nothing_else():
    course_map = cell_with("| Lesson |")
    notebooks = [*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("homework/*.ipynb")]
    linked = re.findall(r"\]\((\S+\.ipynb)\)", course_map)
    assert sorted(linked) == sorted(path.relative_to(NOTEBOOKS).as_posix() for path in notebooks)


def test_every_later_lesson_is_listed_once_and_needs_only_earlier_ones():
    entries = re.findall(r"\| \*\*(\d\d)\*\* [^|]+\| ([^|]+)", cell_with("| Needs |"))
    lessons = sorted(path.name[:2] for path in NOTEBOOKS.glob("*.ipynb"))
    assert sorted(lesson for lesson, _ in entries) == lessons[1:]
    for lesson, needs in entries:
        needed = {each.strip("() ") for each in needs.split(",")}
        assert needed <= set(lessons[: lessons.index(lesson)]), lesson


def test_the_first_model():
    model = fk.Model({1: 0, 2: L, 3: 2 * L})
    thick, _ = model.add([fk.Bar((1, 2), E=E, A=2 * A), fk.Bar((2, 3), E=E, A=A)])
    model.fix(1)
    model.load(3, Fx=P)
    solution = model.solve()
    assert solution.displacement(3, "ux") == 3 * P * L / (2 * E * A)
    assert solution.stress(thick, "sxx") == P / (2 * A)


@pytest.mark.parametrize(
    "name, answer",
    [
        ("stretch", P * L / (E * A)),
        ("wall_reaction", -(3 * P - P)),
        ("thick_enough", 1 / (0.5 * 210e3 / (20e3 * 500) - 1 / 100)),
    ],
)
def test_keys(name, answer):
    assert getattr(exercises, name).check(answer)

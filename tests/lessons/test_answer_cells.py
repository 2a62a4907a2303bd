"""What a student types into the course's notebooks, and the solutions that are shown for it."""

import ast
import re
import symtable

import pytest
import sympy as sp
from lessons.cells import VARIABLES, code_cells, lecture_cells, typed

from femkit.catalogue import course_sheets, load_sheet

LESSONS = course_sheets("lesson")


def imported(name):
    """The names that the first cell of a notebook imports."""
    lines = ast.walk(ast.parse(code_cells(name)[0]))  # femkit is imported in a try
    namespace = {}
    exec("\n".join(ast.unparse(each) for each in lines if isinstance(each, ast.Import)), namespace)
    return namespace


def symbols_in(exercise):
    key = exercise.key(exercise.given)
    return sp.Array(key if isinstance(key, list | tuple | sp.MatrixBase) else [key]).free_symbols


def exercises(names, keep):
    return [
        pytest.param(name, each, id=f"{name}-{each.name}")
        for name in names
        for each in load_sheet(name).exercises
        if keep(each)
    ]


FORMULAS = exercises(LESSONS, lambda each: each.tests is None and symbols_in(each))
FUNCTIONS = exercises(course_sheets(), lambda each: each.tests is not None)


@pytest.mark.parametrize(("name", "exercise"), FORMULAS)
def test_a_right_formula_is_correct_after_numbers_have_taken_its_names(name, exercise):
    [cell] = [each for each in code_cells(name) if f".{exercise.name}.check(answer)" in each]
    variables = {each: VARIABLES.get(each.name, each.name) for each in symbols_in(exercise)}
    namespace = imported(name) | {"exercises": load_sheet(name)}
    namespace |= dict.fromkeys(variables.values(), 7000)
    exec(cell.replace("...", typed(exercise.key(exercise.given))), namespace)
    assert {namespace[each].name for each in variables.values()} == {s.name for s in variables}
    assert exercise.check(namespace["answer"]).correct


@pytest.mark.parametrize("name", LESSONS)
def test_an_exercises_data_cannot_spoil_the_lesson(name):
    """No cell of the lesson runs after an answer, and no slider's function reads a datum's name."""
    lecture = lecture_cells(name)
    closing = code_cells(name)[len(lecture) :]
    assert all(cell.splitlines()[-1].startswith(("exercises.", "exercises =")) for cell in closing)
    assert not any("= ..." in cell for cell in lecture)  # there, a student writes only a function
    data = {datum for exercise in load_sheet(name).exercises for datum in exercise.choices}
    for scope in symtable.symtable("\n".join(lecture), name, "exec").get_children():
        if scope.get_type() == "function" and "comp" not in scope.get_name():
            assert data.isdisjoint(scope.get_globals()), scope.get_name()


@pytest.mark.parametrize(("name", "exercise"), FUNCTIONS)
def test_the_shown_solution_runs_as_it_stands_in_the_notebook(name, exercise):
    [code] = re.findall(r"```python\n(.*?)```", repr(exercise.solution()), re.DOTALL)
    namespace = imported(name)
    del namespace["fk"]  # these exercises are about doing what femkit does
    before = set(namespace)
    exec(code, namespace)
    assert namespace.keys() - before == {exercise.name}
    assert exercise.check(namespace[exercise.name]).correct

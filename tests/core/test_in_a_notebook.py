"""What a model says under IPython: about cells that are run again, and in its tracebacks."""

import re
import sys
import warnings

import pytest
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from femkit.display.advice import advise_after_cells

BAR = """import femkit as fk
model = fk.Model({1: 0, 2: 1})
bar = model.add(fk.Bar((1, 2), E=1, A=1))
"""


@pytest.fixture
def shell(tmp_path):
    main, config = sys.modules["__main__"], Config(HistoryManager={"enabled": False})
    yield InteractiveShell.instance(config=config, ipython_dir=str(tmp_path))
    InteractiveShell.instance().cleanup()
    InteractiveShell.clear_instance()
    sys.modules["__main__"] = main


def warned(shell, code, cell=None):
    with warnings.catch_warnings(record=True, action="always") as caught:
        shell.run_cell(code, store_history=True, cell_id=cell).raise_error()
    return [str(each.message) for each in caught]


@pytest.mark.parametrize("cell", ["an id", None])
@pytest.mark.parametrize(
    "line",
    [
        "model.load(2, Fx={})",
        "model.line_load(bar, fx={})",
        "model.point_load(bar, at={} / 10, Fx=1)",
        "model.add(fk.Bar((1, 2), E=1, A={}))",
    ],
)
def test_a_cell_that_is_edited_and_run_again(shell, line, cell):
    assert warned(shell, BAR, cell and "model") == []
    if cell or "add" not in line:
        assert warned(shell, line.format(2), cell) == []
    [message] = warned(shell, line.format(3), cell)
    assert "both count" in message


def test_a_load_that_is_moved_and_turned_is_told_once(shell):
    warned(shell, BAR, "model")
    warned(shell, "model.load(2, Fx=1)", "loads")
    [message] = warned(shell, "model.line_load(bar, fx=2)\nmodel.load(1, Fx=3)", "loads")
    assert "line load is added to what this cell added when it last ran" in message


def test_sound_ways_of_working_are_quiet(shell):
    cells = {
        "model": BAR + "model.fix(1)",
        "dead": "model.load(2, Fx=1)\nmodel.load(2, Fx=2)",
        "live": "model.load(2, Fx=4)",
        "case": "case = model.subs({})\ncase.load(2, Fx=8)\nu = case.solve().displacement(2, 'ux')",
    }
    for cell in [*cells, "case", *cells]:
        assert warned(shell, cells[cell], cell) == []
    assert shell.user_ns["u"] == pytest.approx(15)


def test_a_support_that_was_edited_away_is_told(shell):
    warned(shell, BAR, "model")
    for supports in ["model.fix(1)", "model.fix(1)", "model.fix(1)\nmodel.fix(2)"]:
        assert warned(shell, supports + "\nmodel.solve();", "supports") == []
    [message] = warned(shell, "model.fix(2)\nmodel.solve();", "supports")
    assert "a support that it no longer gives is still in the model" in message


def traceback_of(shell, code, capsys):
    capsys.readouterr()
    shell.run_cell(code, store_history=True)
    return re.sub(r"\x1b\[[\d;]*m", "", capsys.readouterr().out)


@pytest.mark.parametrize("E", ["1", "fk.symbols('E')"])
def test_an_error_shows_the_users_line_and_the_message(shell, capsys, E):
    shell.run_cell(BAR.replace("E=1", f"E={E}"), store_history=True)
    shown = traceback_of(shell, "model.load(2, Fx=1)\nmodel.solve()", capsys)
    assert "----> 2 model.solve()" in shown
    assert "MechanismError: The model is a mechanism" in shown
    assert ".py" not in shown
    assert len(shown.strip().splitlines()) <= 8


def test_it_shows_the_line_in_the_users_own_function_too(shell, capsys):
    shell.run_cell("import femkit as fk\ndef rod(E):\n    return fk.Bar((1, 2), E, 1)")
    shown = traceback_of(shell, "rod(-1)", capsys)
    assert re.search(r"-> 1 rod\(-1\).*-> 3 +return fk.Bar.*must be positive", shown, re.DOTALL)
    assert ".py" not in shown


def test_the_whole_traceback_can_still_be_had(shell, capsys):
    shown = traceback_of(shell, "%xmode Verbose\n" + BAR + "model.solve()", capsys)
    assert "static.py" in shown


@pytest.mark.parametrize(
    ("line", "is_advised"),
    [
        ("min(fk.time, 1)", True),
        ("max(0, 1 - fk.time / 2)", True),
        ("5 if fk.X < 1 else 0", True),
        ("min(fk.time, None)", False),
        ("1 + 1", False),
    ],
)
def test_pythons_comparisons_of_a_formula_get_advice(shell, capsys, line, is_advised):
    advise_after_cells()  # as `import femkit` does in a new kernel
    shell.run_cell(f"import femkit as fk\n{line}")
    assert ("sympy.Min(a, b)" in capsys.readouterr().err) == is_advised

"""A result that is too wide for one table loses nothing in its parts."""

import re

import pytest
import sympy as sp
from display.wide import portal, ritz, skew_truss, space_frame, star, strut

import femkit as fk
from femkit.notation.width import PAGE, width


def test_a_small_table_stays_whole():
    model = fk.Model({1: 0, 2: 1})
    model.add(fk.Spring((1, 2), k=4))
    model.fix(1)
    model.load(2, Fx=2)
    assert repr(model.solve()) == "node  ux   reaction Fx\n1     0    -2\n2     0.5"
    assert model.solve()._repr_latex_().count(r"\hline") == 1


@pytest.mark.parametrize("P", [1e4, 1e-7])
def test_the_tables_of_a_space_frame_hold_every_value(P):
    solution, found = space_frame(P=P).solve(), {}
    assert max(map(len, repr(solution).splitlines())) <= 100
    for table in repr(solution).split("\n\n"):
        (_, *names), *rows = (re.split(r"  +", line) for line in table.splitlines())
        found |= {
            (int(n), name): float(v) for n, *row in rows for name, v in zip(names, row, strict=True)
        }
    assert len(found) == 8 * 6 + 4 * 6
    for (node, name), value in found.items():
        read = solution.reaction if "reaction" in name else solution.displacement
        assert value == pytest.approx(read(node, name[-2:]), rel=1e-3, abs=0)
    latex = solution._repr_latex_()
    assert width(latex.strip("$")) <= PAGE
    assert latex.count("&") == len(found) + 12  # one before each value and each heading


def test_long_formulas_are_listed_node_by_node():
    solution = portal().solve()
    listed = re.findall(r"node (\w): (reaction )?(\w+) = (.*)", repr(solution))
    assert len(listed) == 4 * 3 + 2 * 3
    letters = {str(each): each for each in fk.symbols("E A I L h P q")}
    for node, reaction, name, formula in listed:
        read = solution.reaction if reaction else solution.displacement
        assert sp.cancel(sp.sympify(formula, letters) - read(node, name)) == 0
    latex = solution._repr_latex_()
    assert width(latex.strip("$")) <= PAGE
    assert latex.count("=") == len(listed) and "too long" not in latex


def test_a_formula_of_pages_is_left_to_print():
    model = fk.Model({1: 0})
    model.add(fk.Spring((1,), k=sp.expand(sum(fk.symbols("a b c d")) ** 8) + 1))
    model.load(1, Fx=1)
    solution = model.solve()
    assert "print(solution) gives every formula" in solution._repr_latex_()
    assert "d**8" in repr(solution)


def test_wide_equations_come_a_few_columns_at_a_time():
    for equations, size in ((strut().assemble(), 12), (ritz(), 7)):
        spans = re.findall(r"columns? (\d+)(?:–(\d+))?", equations._repr_latex_())
        columns = [j for first, last in spans for j in range(int(first), int(last or first) + 1)]
        assert columns == list(range(1, size + 1))


def test_an_entry_that_is_longer_than_a_line_is_broken():
    latex = star().assemble()._repr_latex_()
    assert re.findall(r"entry (.*?)\}", latex) == ["1, 1", "1, 2", "2, 1", "2, 2"]
    assert all(latex.count(f"k_{{{i}}}") == 4 for i in range(24))


def test_the_steps_give_a_matrix_of_long_formulas_entry_by_entry():
    model = skew_truss()
    shown = repr(fk.steps(model, only="supports"))
    entries = re.findall(r"K_f\[(\d), (\d)\] = (.*)", shown)
    K = model.assemble().reduced().K
    letters = {str(each): 2 + i for i, each in enumerate(K.free_symbols)}
    numbers = K.subs({each: letters[str(each)] for each in K.free_symbols})
    assert len(entries) == 4
    for i, j, formula in entries:
        assert float(sp.sympify(formula, letters)) == pytest.approx(float(numbers[int(i), int(j)]))

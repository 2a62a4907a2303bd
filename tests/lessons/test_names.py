"""A name that one cell of a lesson takes from another has one meaning, whichever cell ran last."""

import ast
import symtable

import pytest
from lessons.cells import code_cells

from femkit.catalogue import course_sheets

SYMBOL_MAKERS = ("fk.symbols(", "fk.unknowns(", "sp.symbols(")


class AsGenerators(ast.NodeTransformer):
    """Since Python 3.12, symtable counts the variables of other comprehensions as the cell's."""

    def visit_ListComp(self, node):
        return self.generic_visit(ast.GeneratorExp(node.elt, node.generators))

    visit_SetComp = visit_ListComp

    def visit_DictComp(self, node):
        pair = ast.Tuple([node.key, node.value], ast.Load())
        return self.generic_visit(ast.GeneratorExp(pair, node.generators))


def taken_by_functions(scope):
    names = set()
    for child in scope.get_children():
        names |= {each.get_name() for each in child.get_symbols() if each.is_global()}
        names |= taken_by_functions(child)
    return names


def made_and_taken(cell):
    """How a cell makes each name ("symbol" or "value"), and the names that it takes from others."""
    made, taken = {}, set()
    for statement in AsGenerators().visit(ast.parse(cell)).body:
        source = ast.unparse(statement)
        scope = symtable.symtable(source, "cell", "exec")
        names = scope.get_symbols()
        assigned = {each.get_name() for each in names if each.is_assigned()}
        read = {each.get_name() for each in names if each.is_referenced()}
        read |= taken_by_functions(scope)
        if not isinstance(statement, ast.Assign):  # a loop reads the names that it makes
            read -= assigned
        taken |= read - made.keys()
        is_symbol = source.partition(" = ")[2].startswith(SYMBOL_MAKERS)
        made |= dict.fromkeys(assigned, "symbol" if is_symbol else "value")
    return made, taken


def ambiguous(cells):
    """The names that are handed from cell to cell, and made in several, unless all make symbols."""
    made, taken = zip(*map(made_and_taken, cells), strict=True)
    makers = {name: [each[name] for each in made if name in each] for name in set().union(*taken)}
    return sorted(name for name, ways in makers.items() if len(ways) > 1 and "value" in ways)


@pytest.mark.parametrize("name", course_sheets("lesson"))
def test_no_name_has_two_meanings(name):
    assert ambiguous(code_cells(name)) == []


@pytest.mark.parametrize(
    ("cells", "names"),
    [
        (["K = 1\nK", "K = 2", "K"], ["K"]),
        (["K = 1", "K = 2 * K"], ["K"]),
        (["k = fk.symbols('k')", "def f():\n    return k", "for k in [1]:\n    print(k)"], ["k"]),
        (["k = fk.symbols('k')", "k", "k = fk.symbols('k')"], []),
        (["ax = 1\nax", "ax = 2\nax", "[ax for ax in [1]]"], []),
        (["a = [i for i in [1]]", "b = {i: i for i in [1]}", "c = {i for i in [1]}"], []),
        (["k = 1", "k = 2", "{i: [k for j in [1]] for i in [1]}"], ["k"]),
    ],
)
def test_what_counts_as_two_meanings(cells, names):
    assert ambiguous(cells) == names

"""What docs/architecture.md says of the source. `make lint` holds the rules on imports."""

import ast
import re
import sys
import textwrap
from collections import defaultdict
from pathlib import Path

import pytest

import femkit as fk
from femkit.arithmetic import Exact, Floats

ROOT = Path(fk.__file__).parent
PAGE = (ROOT.parent / "docs" / "architecture.md").read_text("utf-8")
SOURCES = {path.relative_to(ROOT): path.read_text("utf-8") for path in ROOT.rglob("*.py")}


def is_private(name):
    return name.startswith("_") and not name.endswith("_") and name != "_fields"  # a NamedTuple's


def test_no_package_uses_a_private_name_of_another():
    owners, uses = defaultdict(set), []
    for path, source in SOURCES.items():
        package = path.parts[0]
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.FunctionDef):
                owners[node.name].add(package)
            elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                owners[node.id].add(package)
            elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
                owners[node.attr].add(package)
            elif isinstance(node, ast.Attribute):
                uses.append((path, node.attr))
            elif isinstance(node, ast.ImportFrom):
                uses += [(path, alias.name) for alias in node.names]
    foreign = [
        (str(path), name)
        for path, name in uses
        if is_private(name) and owners[name] and path.parts[0] not in owners[name]
    ]
    assert foreign == []


def test_the_page_quotes_the_real_code():
    quotes = re.findall(r"<!-- from (\S+) -->\n```py\n(.*?)```", PAGE, re.DOTALL)
    assert len(quotes) >= 5
    for path, quote in quotes:
        source = SOURCES[Path(path)]
        assert any(textwrap.indent(quote, " " * depth) in source for depth in (0, 4, 8)), quote


def test_each_file_that_the_page_names_exists():
    named = re.findall(r"`(\w+/\w+\.py)`", PAGE)
    assert len(named) > 20
    assert [n for n in named if not (ROOT / n).exists() and not (ROOT.parent / n).exists()] == []


def test_both_kinds_of_number_have_the_same_methods():
    floats, exact = ({name for name in dir(kind) if name[0] != "_"} for kind in (Floats, Exact))
    assert floats == exact - {"between"}


def test_the_page_names_each_file_that_asks_which_numbers_are_in_use():
    asking = {
        path.as_posix()
        for path, source in SOURCES.items()
        if re.search(r"arithmetic\.exact\b(?! import)|arithmetic, Exact\)", source)
        and path.parts[0] != "display"
    }
    section = PAGE.partition("## The two kinds of number")[2].partition("\n## ")[0]
    assert asking == set(re.findall(r"^\| `(\S+\.py)`", section, re.MULTILINE))


def two_bars(E):
    model = fk.Model({1: 0, 2: 1, 3: 2})
    model.add([fk.Bar((1, 2), E=E, A=2), fk.Bar((2, 3), E=E, A=1)])
    model.fix(1)
    model.load(3, Fx=1)
    return model


def entered(work):
    """The functions of assembly/equations.py that some work calls."""
    names = set()

    def note(frame, event, _):
        if event == "call" and frame.f_globals.get("__name__") == "femkit.assembly.equations":
            names.add(frame.f_code.co_name)

    sys.setprofile(note)
    try:
        work()
    finally:
        sys.setprofile(None)
    return names


def test_an_exact_solve_runs_the_plain_method():
    model = two_bars(fk.symbols("E"))
    steps = {"element_matrices", "scatter", "reduce", "expand", "reactions"}
    assert entered(lambda: model.solve().reaction(1, "Fx")) >= steps


@pytest.mark.parametrize("E", [fk.symbols("E"), 2.5])
@pytest.mark.parametrize(
    "show", [lambda model: model.assemble().reduced(), lambda m: fk.steps(m, only="supports")]
)
def test_the_matrices_that_users_see_come_from_the_plain_method(E, show):
    assert entered(lambda: show(two_bars(E))) >= {"element_matrices", "scatter", "reduce"}

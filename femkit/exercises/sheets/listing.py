"""A key function as code that a student could have written, for its solution."""

import ast
import dis
import inspect
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from types import ModuleType
from typing import Any

_IN_EVERY_NOTEBOOK = {"np": "numpy", "sp": "sympy", "fk": "femkit"}


def listing(function: Callable[..., Any], arguments: Sequence[str], data: Mapping[str, Any]) -> str:
    """The function with the student's arguments, after whatever it uses from its sheet."""
    source = textwrap.dedent(inspect.getsource(function))
    definition: Any = ast.parse(source).body[0]
    body = "\n".join(source.splitlines()[definition.body[0].end_lineno :])
    signature = ", ".join([*arguments, *(f"{name}={each!r}" for name, each in data.items())])
    needed = _global_names(function.__code__) - set(arguments)
    return "\n\n\n".join(
        [*_definitions(function, needed), f"def {function.__name__}({signature}):\n{body}"]
    )


def _definitions(function: Callable[..., Any], needed: set[str]) -> list[str]:
    """The statements above the function in its file that make these names, and what those need."""
    lines, _ = inspect.findsource(function)
    source = "".join(lines)
    found: list[str] = []
    for statement in reversed(ast.parse(source).body):
        made = set(_made_by(statement)) & needed
        if made and not _is_provided(made, function.__globals__):
            found.insert(0, ast.get_source_segment(source, statement) or "")
            needed |= _global_names(compile(found[0], "", "exec"))
    return found


def _is_provided(names: set[str], variables: Mapping[str, Any]) -> bool:
    modules = {name: variables.get(name) for name in names}
    return all(
        isinstance(module, ModuleType) and module.__name__ == _IN_EVERY_NOTEBOOK.get(name)
        for name, module in modules.items()
    )


def _made_by(statement: ast.stmt) -> Iterator[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        if not statement.decorator_list:  # another exercise is not to be given away
            yield statement.name
    elif isinstance(statement, ast.Import | ast.ImportFrom):
        yield from ((each.asname or each.name).partition(".")[0] for each in statement.names)
    elif isinstance(statement, ast.Assign | ast.AnnAssign):
        names = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
        yield from (node.id for node in names if isinstance(node.ctx, ast.Store))


def _global_names(code: Any) -> set[str]:
    loads = (
        each for each in dis.get_instructions(code) if each.opname in ("LOAD_GLOBAL", "LOAD_NAME")
    )
    inner = (_global_names(each) for each in code.co_consts if inspect.iscode(each))
    return {each.argval for each in loads}.union(*inner)

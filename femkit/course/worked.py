"""A student's own numbers in the text of a worked solution, written as the key is."""

from string import Template
from typing import Any

from femkit.exercises.sheets.markdown import typeset_key


class _Text(Template):
    delimiter = "@"  # an f-string would double every brace of the LaTeX


def filled(text: str, **numbers: float) -> str:
    r"""The text with a number, to five digits, for each @name in its formulas.

    >>> print(filled(r"$u = \frac{@P}{@k} = @u$ mm", P=900, k=700, u=900 / 700))
    $u = \frac{900}{700} = 1.2857$ mm
    """
    return _Text(text).substitute({name: _latex(each) for name, each in numbers.items()})


def table(rows: dict[str, Any]) -> str:
    """Named rows of texts or numbers as a table in Markdown. The first row is the head.

    >>> print(table({"Elements": ["2", "4"], "$u$ in mm": [1.25, 4 / 3]}))
    | Elements | 2 | 4 |
    | :-- | --: | --: |
    | $u$ in mm | $1.25$ | $1.3333$ |
    """
    head, *body = [
        [name, *(each if isinstance(each, str) else f"${_latex(each)}$" for each in row)]
        for name, row in rows.items()
    ]
    rule = [":--"] + ["--:"] * (len(head) - 1)
    return "\n".join(f"| {' | '.join(row)} |" for row in [head, rule, *body])


def _latex(number: float) -> str:
    return typeset_key(float(number)).strip("$")

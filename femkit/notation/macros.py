"""In Jupyter, a macro that a formula defines holds in all later ones. In LaTeX it would not."""

import re

_DEFINING = r"\\(?P<how>(?:re)?newcommand|def|let|DeclareMathOperator)(?![A-Za-z])"
_HEAD = re.compile(
    _DEFINING + r"(?P<star>\*?)\s*\{?\s*(?P<name>\\[A-Za-z]+)\s*\}?"
    r"(?P<arguments>(?:\[[^\]]*\]|#\d|[\s=])*)(?=[{\\])"
)


def defines_macro(formula: str) -> bool:
    return bool(re.search(_DEFINING, formula))


def split_macros(formula: str) -> tuple[str, str]:
    r"""Its definitions, which may take a name that LaTeX has already, and the rest of it.

    >>> print(*split_macros(r"\newcommand{\u}{{\bf u}}K\u"))
    \let\u\relax\newcommand\u{{\bf u}} K\u
    """
    definitions = ""
    while (head := _HEAD.search(formula)) and (body := _group(formula[head.end() :])):
        name, arguments = head["name"], head["arguments"].strip()
        if head["how"] == "let":
            definitions += rf"\let{name}{body} "
        elif head["how"] == "def":
            definitions += rf"\def{name}{arguments}{body}"
        elif head["how"] == "DeclareMathOperator":
            definitions += rf"\def{name}{{\operatorname{head['star']}{body}}}"
        else:
            definitions += rf"\let{name}\relax\newcommand{name}{arguments}{body}"
        formula = formula[: head.start()] + formula[head.end() + len(body) :]
    return definitions, formula


def _group(text: str) -> str:
    """One command, or all from the opening brace to its partner. Empty if it has none."""
    depth = 0
    for found in re.finditer(r"\\[A-Za-z]+|\\.|[{}]", text):
        depth += {"{": 1, "}": -1}.get(found[0], 0)
        if depth == 0:
            return text[: found.end()]
    return ""

"""Read the formulas of a worked solution as a marker does: from the page, and not from the code."""

import re

import sympy as sp
from sympy.parsing.sympy_parser import parse_expr

_INSIDE = "[^{}]*"
for _ in range(4):  # braces within braces
    _INSIDE = rf"(?:[^{{}}]|\{{{_INSIDE}\}})*"
_GROUP = rf"\{{({_INSIDE})\}}"
_GREEK = "alpha|eta|xi|nu|rho|omega|gamma|mu|tau|lambda|theta|sigma|varepsilon|varphi|delta|Delta"
_NAME = rf"(?:\\(?:{_GREEK})(?![a-z])|[A-Za-z])(?:_\w|_\{{\w+\}})?"
_TOKEN = rf"\d+\.?\d*|\\(?:sqrt|cos|pi|ln)|{_NAME}|\S"
_KNOWN = {r"\sqrt": "sqrt", r"\cos": "cos", r"\ln": "log", r"\pi": "pi", "e": "E", "^": "**"}


def chains(markdown):
    """The sides of each a = b = c."""
    for displayed, inline in re.findall(r"\$\$(.+?)\$\$|\$(.+?)\$", markdown, re.DOTALL):
        for chain in (displayed or inline).split(r"\qquad"):
            chain = re.sub(r"\\text\{[^}]*\}(\^\d)?", "", " ".join(chain.split()))
            yield [side.strip(" .,") for side in chain.split("=")]


def boxed(markdown):
    return [value(each) for each in re.findall(rf"\\boxed{_GROUP}", markdown)]


def value(latex):
    """A number, formula or matrix; None for what names a vector, a derivative or a function."""
    latex = re.sub(r"\\(left|right|boxed)(?![a-z])|\\[,;]", " ", latex)
    if integral := re.fullmatch(rf"(.*?)\\int_0\^(\w|{_GROUP})(.*?) d([sx])\b(.*)", latex):
        factor, end, _, inside, variable, rest = integral.groups()
        parts = [value(each) for each in (factor.strip() or "1", end, inside, f"0{rest}")]
        if None in parts:
            return None
        result = parts[0] * sp.integrate(parts[2], (sp.Symbol(variable), 0, parts[1]))
        return result + parts[3] if parts[3] else result
    matrices = []

    def matrix(found):
        rows = [[value(each) for each in row.split("&")] for row in found[1].split(r"\\")]
        matrices.append(None if any(None in row for row in rows) else sp.ImmutableMatrix(rows))
        return f"(M_{len(matrices)})"

    latex = re.sub(r"\\begin\{bmatrix\}(.*?)\\end\{bmatrix\}", matrix, latex, flags=re.DOTALL)
    latex = re.sub(r"([\d.]+) \\times 10\^\{(-?\d+)\}", r"(\1 * 10^(\2))", latex)
    while (fewer := re.sub(rf"\\d?frac{_GROUP}{_GROUP}", r"((\1)/(\2))", latex)) != latex:
        latex = fewer
    names = {f"M_{number}": each for number, each in enumerate(matrices, 1)}
    source = "" if None in matrices else _in_python(latex.replace(r"\cdot", "*"), names)
    try:
        return parse_expr(source, names) if source else None
    except (SyntaxError, TypeError):
        return None


def _in_python(latex, names):
    source = ""
    for token in re.findall(_TOKEN, latex):
        if token not in _KNOWN and re.fullmatch(_NAME, token):
            name = re.sub(r"[\\_{}]", "", token)
            word = token if token in names else f"symbol_{name}"
            names.setdefault(word, sp.Symbol(name))
        elif token in _KNOWN or re.fullmatch(r"[\d.]+|[-+*/(){}]", token):
            word = _KNOWN.get(token, {"{": "(", "}": ")"}.get(token, token))
        else:
            return ""
        is_product = re.search(r"[\w)]$", source) and re.match(r"[\w(]", word)
        source += f"*{word}" if is_product and not source.endswith(("sqrt", "cos", "log")) else word
    return source if source.count("(") == source.count(")") else ""

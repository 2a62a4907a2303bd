"""A sheet's Markdown as LaTeX. Its formulas pass through, and all else stays text."""

import functools
import html
import re
from typing import Any

import mistune
from mistune.plugins.table import table
from nbconvert.filters.markdown_mistune import MathBlockParser, MathInlineParser

from femkit.errors import ModelError
from femkit.notation.latex_text import as_latex, formula_in_ascii
from femkit.notation.macros import split_macros

Token = dict[str, Any]

_AROUND = {
    "paragraph": "{}\n\n", "block_text": "{}\n", "strong": r"\textbf{{{}}}",
    "emphasis": r"\emph{{{}}}", "heading": "\\textbf{{{}}}\\nopagebreak\n\n",
    "block_quote": "\\begin{{quote}}\n{}\\end{{quote}}\n\n", "list_item": r"\item {}",
}  # fmt: skip
_FIXED = {
    "blank_line": "", "softbreak": "\n", "linebreak": "\\leavevmode\\newline\n",
    "thematic_break": "\\hrule\n\n",
}  # fmt: skip
_TAGS = {
    "b": "textbf", "strong": "textbf", "i": "emph", "em": "emph", "u": "underline",
    "code": "texttt", "sub": "textsubscript", "sup": "textsuperscript",
}  # fmt: skip
_LONGEST_CELL = 40  # in letters: a column with more is broken into lines
_PLAIN_TAG = r"</?(p|div|span|center|small|details|summary)\b[^>]*>"
_WHOLE_DISPLAY = r"(\\(?:begin|end)\{(?:align|alignat|equation|eqnarray|gather|multline))\*?\}"


@functools.lru_cache(maxsize=1024)
def prose(markdown: str, macros: str = "") -> str:
    r"""It needs the macro \fitted, which shrinks what is wider than the line.

    >>> print(prose("**50%** of $k_1$ & k_2"))
    \textbf{50\%} of $k_1$ \& k\_2
    """
    tokens = _parsed(markdown)
    _hand_down(macros, tokens)
    latex = _written(tokens).strip()
    return re.sub(r"([ $][\d.-]*\d\$) (?=\w)", r"\1~", latex)  # a number keeps its unit


@functools.lru_cache(maxsize=1024)
def macros_in(markdown: str) -> str:
    """What its formulas define, for the `prose` of the texts that come after it."""
    return _hand_down("", _parsed(markdown))


def code(source: str) -> str:
    lines = ["\\mbox{}" + _typed(line) + "\\par\n" for line in source.splitlines()]
    return f"\\begin{{code}}\n{''.join(lines)}\\end{{code}}\n\n"


def _parsed(markdown: str) -> Any:
    # Jupyter's own rules say what is a formula.
    parser = mistune.Markdown(block=MathBlockParser(), inline=MathInlineParser(), plugins=[table])
    return parser(markdown)


def _hand_down(macros: str, tokens: list[Token]) -> str:
    """Give each formula its LaTeX and the macros defined so far, and return them all."""
    for token in tokens:
        kind, raw, about = token["type"], token.get("raw", ""), token.get("attrs", {})
        if kind == "block_html":
            token.update(type="paragraph", children=MathInlineParser()(raw, {}))
        if kind == "latex_environment":
            raw = rf"\begin{{{about['name']}}}{about['body']}\end{{{about['name']}}}"
        if kind in ("inline_math", "block_math", "latex_environment"):
            # A comment is hidden in a notebook, and may be a note on the answer.
            raw = re.sub(r"(\\.)|%.*", r"\1", raw)
            own, formula = split_macros(formula_in_ascii(raw))
            macros += own
            token.update(formula=formula, macros=macros)
        macros = _hand_down(macros, token.get("children", []))
    return macros


def _written(tokens: list[Token]) -> str:
    return "".join(map(_token, _with_tags_paired(tokens)))


def _token(token: Token) -> str:
    kind, raw, about = token["type"], token.get("raw", ""), token.get("attrs", {})
    if kind == "table":
        return _table(*token["children"])
    inner = _written(token.get("children", []))
    if kind in _AROUND:
        return _AROUND[kind].format(inner)
    match kind:
        case "text":
            return as_latex(html.unescape(raw))
        case "inline_math" | "block_math" | "latex_environment":
            return _formula(token["formula"], token["macros"], kind == "inline_math")
        case "codespan":
            return rf"\texttt{{{_typed(raw)}}}"
        case "block_code":
            return code(raw)
        case "list":
            return _list(token, inner)
        case "link":
            address = rf"\texttt{{{as_latex(about['url'])}}}"
            return address if inner == as_latex(about["url"]) else f"{inner} ({address})"
        case "tagged":
            return rf"\{token['command']}{{{inner}}}"
        case "image":
            raise _picture_in_text()
        case "inline_html":
            return _tag(raw)
    return _FIXED[kind]


def _typed(line: str) -> str:
    words = [as_latex(word) for word in line.expandtabs(4).split(" ")]
    return re.sub(r"(?<!\\)'", r"\\textquotesingle{}", "\\ ".join(words))


def _formula(formula: str, macros: str, is_inline: bool) -> str:
    if not formula.strip():
        return ""
    latex = _inline(formula) if is_inline else _displayed(formula)
    # In a group, since a name such as \u or \d is also an accent of the text.
    return f"{{{macros}{latex}}}" if macros and "\\" in formula else latex


def _inline(formula: str) -> str:
    is_unbreakable = re.search(r"\\(begin|left|displaystyle)", formula)
    return rf"\fitted{{${formula}$}}" if is_unbreakable else f"${formula}$"


def _displayed(formula: str) -> str:
    formula = "\n".join(line for line in formula.splitlines() if line.strip())
    if re.match(rf"\s*{_WHOLE_DISPLAY}", formula):
        unnumbered = re.sub(_WHOLE_DISPLAY, r"\1*}", formula)  # as in Jupyter
        return f"\n{unnumbered}\n"
    if r"\tag" in formula:
        return f"\n\\begin{{equation*}}\n{formula}\n\\end{{equation*}}\n"
    # Jupyter breaks a line at \\ wherever it stands.
    return f"\n\\[\\fitted{{$\\begin{{gathered}}\\relax\n{formula}\n\\end{{gathered}}$}}\\]\n"


def _list(token: Token, items: str) -> str:
    if not token["attrs"]["ordered"]:
        return f"\\begin{{itemize}}\n{items}\\end{{itemize}}\n\n"
    numbered = enumerate(token["children"], token["attrs"].get("start", 1))
    items = "".join(rf"\item[{n}.] {_written(item['children'])}" for n, item in numbered)
    return f"\\begin{{itemize}}\n{items}\\end{{itemize}}\n\n"


def _table(head: Token, body: Token) -> str:
    rows = [row["children"] for row in [head, *body["children"]]]
    is_long = [max(map(_letters, cells)) > _LONGEST_CELL for cells in zip(*rows, strict=True)]
    wrapped = rf"p{{{0.6 / max(1, sum(is_long)):.2f}\linewidth}}"
    columns = "".join(
        wrapped if wraps else (cell["attrs"]["align"] or "left")[0]
        for cell, wraps in zip(rows[0], is_long, strict=True)
    )
    first, *others = [
        " & ".join(_written(cell["children"]) for cell in row) + " \\\\\n" for row in rows
    ]
    return (
        f"\\begin{{center}}\\fitted{{\\begin{{tabular}}{{{columns}}}\n{first}\\hline\n"
        f"{''.join(others)}\\end{{tabular}}}}\\end{{center}}\n\n"
    )


def _letters(token: Token) -> int:
    own = len(token["raw"]) if token["type"] == "text" else 0
    return own + sum(map(_letters, token.get("children", [])))


def _with_tags_paired(tokens: list[Token]) -> list[Token]:
    """What stands between <sub> and </sub>, and the like, as one token."""
    tags = [each["raw"].lower() if each["type"] == "inline_html" else "" for each in tokens]
    for start, tag in enumerate(tags):
        name = tag.strip("<>")
        if name in _TAGS and f"</{name}>" in tags[start:]:
            end = tags.index(f"</{name}>", start)
            pair = {"type": "tagged", "command": _TAGS[name], "children": tokens[start + 1 : end]}
            return [*tokens[:start], pair, *_with_tags_paired(tokens[end + 1 :])]
    return tokens


def _tag(tag: str) -> str:
    if re.match(r"<(img|svg)\b", tag, re.IGNORECASE):
        raise _picture_in_text()
    if re.match(r"<br\b", tag, re.IGNORECASE):
        return _FIXED["linebreak"]
    # A comment is hidden in a notebook, and may be a note on the answer.
    return "" if re.match(f"<!--|{_PLAIN_TAG}", tag, re.IGNORECASE) else as_latex(tag)


def _picture_in_text() -> ModelError:
    return ModelError("A picture in the text cannot go on paper. Give it with figure=.")

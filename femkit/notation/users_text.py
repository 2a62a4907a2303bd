"""A user's names inside a formula, in what MathJax, KaTeX and plain LaTeX all understand."""

import itertools
import re
import unicodedata

import sympy as sp

from femkit.notation.latex_text import MATHEMATICS, formula_in_ascii

# These would act as LaTeX, as Markdown or as HTML.
_SIGNS = {character: f"\\{character}" for character in "{}$&#%_"} | {
    "\\": r"\backslash{}", "~": r"{\sim}", "*": r"{\ast}",
    "^": r"\hat{\phantom{x}}", "`": r"\grave{\phantom{x}}",
    "[": r"\lbrack{}", "]": r"\rbrack{}", "|": r"\vert{}", "<": "{<}", ">": "{>}", ":": "{:}",
    "'": r"\text{'}", '"': r"\text{''}", " ": r"\,",
}  # fmt: skip
# What a symbol's name may hold: commands that are a letter, and those that dress one.
_LETTERS = re.compile(r",|\\(,|var(rho|pi|sigma)|Upsilon|prime|star|ast|circ|top|max|min)")
_DRESSES = re.compile(
    r"\\(bar|d?dot|(wide)?(hat|tilde)|vec|check|breve|(over|under)line|boldsymbol|"
    r"math(rm|bf|it|sf|cal))"
)
_TOKEN = re.compile(r"\\text(?:rm|bf|it)?\{[A-Za-z0-9 ,]+\}|\\[A-Za-z]+|\\.|\S")
# A letter x, perhaps dressed by d, with at most one index below and one above.
_INDEXED = r"d?x(?:_x(?:\^x|'*)|(?:\^x|'+)(?:_x)?)?"


def text_latex(text: object) -> str:
    r"""Upright text, in which nothing acts.

    >>> print(text_latex("Å_1 & α"))
    \text{Å}\mathrm{\_1\,\&\,}{\alpha}
    """
    line = "".join(c if c.isprintable() else " " for c in unicodedata.normalize("NFC", str(text)))
    runs = ("".join(run) for _, run in itertools.groupby(line, str.isascii))
    return "".join(
        rf"\mathrm{{{run.translate(str.maketrans(_SIGNS))}}}" if run.isascii() else _foreign(run)
        for run in runs
    )


def symbol_latex(symbol: sp.Symbol) -> str:
    r"""As sympy writes it, if that is letters with indices and accents. Any other name is text.

    >>> print(symbol_latex(sp.Symbol(r"\Delta T_0")), symbol_latex(sp.Symbol("50%")))
    \Delta T_{0} \mathrm{50\%}
    """
    # An index such as that of k_\mathrm{eff} gets braces.
    latex = re.sub(r"(?<=[_^])\\[a-z]+\{[^{}]*\}", r"{\g<0>}", sp.latex(symbol))
    shape, groups = "".join(map(_kind, _TOKEN.findall(latex))), 1
    while groups:
        shape, groups = re.subn(rf"\{{(?:{_INDEXED})*\}}", "x", shape)
    if not re.fullmatch(f"(?:{_INDEXED})+", shape):
        return text_latex(symbol.name)
    return re.sub(r"[^\0-\x7f]+", lambda found: _foreign(found[0]), latex)


def _kind(token: str) -> str:
    is_letter = token.isalnum() or token in MATHEMATICS.values() or _LETTERS.fullmatch(token)
    if is_letter or (token.endswith("}") and token.startswith(r"\text")):
        return "x"
    if _DRESSES.fullmatch(token):
        return "d"
    return token if token in "{}_^'" else "?"


def _foreign(run: str) -> str:
    """LaTeX's text fonts have no Greek, and its mathematical ones have no Å."""
    if all(character in MATHEMATICS for character in run):
        return f"{{{formula_in_ascii(run).strip()}}}"
    return rf"\text{{{run}}}"

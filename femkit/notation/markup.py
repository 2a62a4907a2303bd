"""Markdown and LaTeX as HTML that needs no script and no network: formulas become MathML."""

import html
import re
import unicodedata
from functools import lru_cache
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element

import mistune
from latex2mathml.converter import convert_to_element

from femkit.notation.striking import with_cancel

# Nothing that links or loads: a student chooses the names of the symbols in their answer.
ATTRIBUTES = re.compile(
    r"display(style)?|accent(under)?|(column|row)(align|spacing|lines)|fence|form|stretchy|"
    r"linethickness|[lr]space|(min|max)size|mathvariant|movablelimits|scriptlevel|separator|width|"
    r"height|depth|math(color|background)|notation"
)
BEFORE_A_SIGN = set("([{,=<>≈≤≥⋅×")
STRUT = re.compile(r"\\rule\[-([\d.]+)em\]\{0em\}\{([\d.]+)em\}")
STYLE = """\
math { font-size: 1.1em; font-family: "Cambria Math", "STIX Two Math", "Latin Modern Math",
  "Noto Sans Math", "DejaVu Math TeX Gyre", math }
mtd { padding: .25em .5em; math-style: normal }
/* Chromium draws no lines in a table of MathML, aligns no column, and strikes nothing out. */
mtd[columnalign=left] { text-align: left; text-align: -webkit-left }
mtable[columnlines^=solid] > mtr > mtd:first-child { border-right: 1px solid }
mtable[rowlines^=solid] > mtr:first-child > mtd { border-bottom: 1px solid }
menclose[notation=box] { border: 1px solid; padding: .2em }
menclose[notation=updiagonalstrike] { background: linear-gradient(to top left,
  transparent calc(50% - 1px), currentColor 50%, transparent calc(50% + 1px)) }
mtable:has(mspace[depth]) mtd { padding-block: 0 }
mspace[mathbackground] { background: currentColor }"""


def formula(latex: str, display: str = "inline") -> str:
    try:
        return _serialise(convert_to_element(_convertible(latex), display=display))
    except Exception:  # the converter has a class of its own for each fault
        return f"<code>{html.escape(latex)}</code>"


@lru_cache(maxsize=256)
def prose(markdown: str) -> str:
    """HTML in the text stays text."""
    return str(_markdown(markdown))


def as_markdown(text: str) -> str:
    """One line that Jupyter shows as it is, with no emphasis, link, tag or formula.

    >>> as_markdown("a_1 <b>")
    'a&#95;1 &#60;b&#62;'
    """
    special = r"[\\$`*_\[\]<>&#|~@]|:(?=//)|(?<=www)\."
    line = re.sub(special, lambda found: f"&#{ord(found[0])};", " ".join(text.split()))
    # MathJax searches the finished page, but not across tags.
    return re.sub(r"&#(36|92);", r"<span>\g<0></span>", line)


def as_markdown_formula(latex: str) -> str:
    """A student's text may stand in the formula, and Markdown reads some of it first."""
    inert = latex.replace("`", "'").replace("<", "< ").replace("](", "] (")
    return rf"$\displaystyle {' '.join(inert.split())}$"


def _convertible(latex: str) -> str:
    """The converter misreads the arguments in square brackets with which steps space their rows."""
    latex = re.sub(r"\\\\\[[\d.]+(ex|em|pt|mm)\]", r"\\\\", latex)
    return STRUT.sub(_strut, with_cancel(latex))


def _strut(found: re.Match[str]) -> str:
    """Its depth passes the converter as a negative width. It also takes over its row's padding,
    so that a subscript does not push the row out of line with its neighbours."""
    depth, total = map(float, found.groups())
    return rf"\rule{{-{depth + 0.2:.2f}em}}{{{total - depth + 0.15:.2f}em}}"


def _serialise(element: Element) -> str:
    if element.tag == "mspace" and element.get("height") and element.get("width", "")[:1] == "-":
        element.set("depth", element.attrib.pop("width")[1:])
    for before, sign in pairwise(element):
        if before.tag == "mo" and _text(before) in BEFORE_A_SIGN and _text(sign) in ("−", "+"):
            sign.set("form", "prefix")  # or it is spaced as in a sum
    attributes = "".join(
        f' {name}="{html.escape(value)}"'
        for name, value in element.attrib.items()
        if ATTRIBUTES.fullmatch(name)
    )
    text, variant = _text(element), element.get("mathvariant", "")
    if variant in ("bold", "bold-italic") and element.tag != "mtext":
        text = "".join(_bold(letter, variant) for letter in text)
    contents = html.escape(text) + "".join(map(_serialise, element))
    return f"<{element.tag}{attributes}>{contents}</{element.tag}>"


def _text(element: Element) -> str:
    return html.unescape(element.text or "")  # the converter leaves references such as &#x003C1;


def _bold(letter: str, variant: str) -> str:
    """Chromium ignores the attribute that asks for bold, but Unicode has bold letters."""
    name = re.sub("(LATIN|GREEK|LETTER) ", "", unicodedata.name(letter, ""))
    try:
        return unicodedata.lookup(f"MATHEMATICAL {variant.upper().replace('-', ' ')} {name}")
    except KeyError:
        return letter


def _mathematics(md: mistune.Markdown) -> None:
    def parse(_: Any, found: re.Match[str], state: Any) -> int:
        shown = formula(found["block"], "block") if found["block"] else formula(found["inline"])
        if found["mark"]:  # with which no line should begin
            shown = f'<span style="white-space: nowrap">{shown}{found["mark"]}</span>'
        state.append_token({"type": "formula", "raw": shown})
        return found.end()

    latex = r"(?:\\[\s\S]|[^$\\])+"
    pattern = rf"\$\$(?P<block>{latex})\$\$|\$(?P<inline>{latex})\$(?P<mark>[,.;:])?"
    md.inline.register("formula", pattern, parse, before="link")
    assert md.renderer
    md.renderer.register("formula", lambda _, shown: shown)


def _characters(md: mistune.Markdown) -> None:
    """Steps write a sign that must stay text by its number, as &#95; or <span>&#36;</span>."""

    def parse(_: Any, found: re.Match[str], state: Any) -> int:
        state.append_token({"type": "character", "raw": found["wrapped"] or found["bare"]})
        return found.end()

    pattern = r"<span>(?P<wrapped>&#\d+;)</span>|(?P<bare>&#\d+;)"
    md.inline.register("character", pattern, parse, before="inline_html")
    assert md.renderer
    md.renderer.register("character", lambda _, reference: reference)


_markdown = mistune.create_markdown(escape=True, plugins=["table", _mathematics, _characters])

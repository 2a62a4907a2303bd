"""Markdown and LaTeX as HTML that needs no script and no network: formulas become MathML."""

import html
import re
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import Element

import mistune
from latex2mathml.converter import convert_to_element

# Nothing that links or loads: a student chooses the names of the symbols in their answer.
ATTRIBUTES = re.compile(
    r"display(style)?|accent(under)?|(column|row)(align|spacing|lines)|fence|form|stretchy|"
    r"linethickness|[lr]space|(min|max)size|mathvariant|movablelimits|scriptlevel|separator|width"
)


def formula(latex: str, display: str = "inline") -> str:
    try:
        return _serialise(convert_to_element(latex, display=display))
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


def _serialise(element: Element) -> str:
    attributes = "".join(
        f' {name}="{html.escape(value)}"'
        for name, value in element.attrib.items()
        if ATTRIBUTES.fullmatch(name)
    )
    # The converter leaves character references such as &#x003C1; in its text.
    text = html.escape(html.unescape(element.text or ""))
    return f"<{element.tag}{attributes}>{text}{''.join(map(_serialise, element))}</{element.tag}>"


def _mathematics(md: mistune.Markdown) -> None:
    def parse(_: Any, found: re.Match[str], state: Any) -> int:
        shown = formula(found["block"], "block") if found["block"] else formula(found["inline"])
        state.append_token({"type": "formula", "raw": shown})
        return found.end()

    pattern = r"\$\$(?P<block>[^$]+)\$\$|\$(?P<inline>[^$]+)\$"
    md.inline.register("formula", pattern, parse, before="link")
    assert md.renderer
    md.renderer.register("formula", lambda _, shown: shown)


_markdown = mistune.create_markdown(escape=True, plugins=["table", _mathematics])

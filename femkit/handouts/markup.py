"""Markdown, code and outputs as HTML. Formulas stay LaTeX, which MathJax sets in the browser."""

import base64
import re
from typing import Any

from bs4 import BeautifulSoup
from markupsafe import Markup, escape
from nbconvert.filters import ansi2html, strip_ansi
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from femkit.notation.macros import defines_macro
from femkit.notation.striking import with_cancel

# The forms of an output, in the order in which JupyterLab prefers them.
TEXTS = ("text/html", "text/markdown", "text/latex")
PICTURES = ("image/svg+xml", "image/png", "image/jpeg", "image/gif", "image/webp")
CODE_OR_FORMULA = re.compile(
    r"""(?P<fence>`+|~~~+).+?(?P=fence)
    | (?P<formula> \$\$.+?\$\$
        | \$(?:\\.|(?!\n\s*\n)[^$\\`])+\$
        | \\begin\{(?P<name>[a-zA-Z]+\*?)\}.*?\\end\{(?P=name)\} )
    | \\.""",
    re.DOTALL | re.VERBOSE,
)


class _Renderer(IPythonRenderer):
    def render_token(self, token: dict[str, Any], state: Any) -> str:
        if token["type"] == "heading" and token["attrs"]["level"] == 1:
            _as_text(token)
        return super().render_token(token, state)

    def text(self, text: str) -> str:
        # This dollar is no formula's. MathJax searches the finished page, but not across tags.
        return re.sub(r"\$|\\(?=[(\[])", r"<span>\g<0></span>", super().text(text))

    def _embed_image_or_attachment(self, src: str) -> str:
        return src  # links.py does that, also for an <img> in raw HTML

    def block_mermaidjs(self, code: str) -> str:
        return self.block_code(code)


def _as_text(token: dict[str, Any]) -> None:
    """In a title such as "Bars <and> beams", nothing is a tag."""
    if token["type"] == "inline_html":
        token["type"] = "text"
    for child in token.get("children", ()):
        _as_text(child)


def parsed(html: str) -> BeautifulSoup:
    """Each cell is parsed alone, as in Jupyter, so that a tag left open ends with its cell."""
    soup = BeautifulSoup(f"<br>{html}", "html.parser")  # bs4 takes bare text for a file's name
    soup.contents[0].extract()
    return soup


def _rendered(markdown: str) -> str:
    """As in Jupyter, formulas are set aside first: Markdown would act on a | or a < in one."""
    formulas: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        if not found["formula"]:
            return found[0]
        formulas.append(with_cancel(found[0]))
        return f"femkitformula{len(formulas) - 1}x"

    renderer = _Renderer(escape=False, exclude_anchor_links=True)
    html = MarkdownWithMath(renderer).render(CODE_OR_FORMULA.sub(set_aside, markdown))
    return re.sub(r"femkitformula(\d+)x", lambda found: escape(formulas[int(found[1])]), html)


def macros(markdown: str) -> list[str]:
    """The formulas that define commands, which a heading needs wherever it is quoted."""
    formulas = (found["formula"] or "" for found in CODE_OR_FORMULA.finditer(markdown))
    return list(filter(defines_macro, formulas))


def prose(markdown: str) -> Markup:
    soup = parsed(_rendered(markdown))
    for tag in soup.select("script, style"):  # Jupyter ignores these in Markdown too
        tag.decompose()
    for paragraph in soup.select("p:not([class])"):
        text = paragraph.text
        if text.startswith("Figure") and paragraph.em and paragraph.em.text == text:
            paragraph["class"] = "caption"
        elif text.endswith(":") or (paragraph.strong and paragraph.strong.text == text):
            paragraph["class"] = "leads"  # on paper, it stays with what follows
    return Markup(soup.decode())


def listing(code: str, language: str) -> Markup:
    return Markup(IPythonRenderer().block_code(code, language))


def printed(text: str) -> Markup:
    """What was printed. Sentences may wrap, but columns must keep their places."""
    text = re.sub(r"(?m)^.*\r(?=.)", "", text.replace("\r\n", "\n")).rstrip()  # a progress bar
    kind = "columns" if re.search(r"  |\t|\n ", strip_ansi(text)) else "sentences"
    return Markup('<pre class="{}">{}</pre>').format(kind, Markup(ansi2html(text)))


def shown(output: Any) -> Markup | None:
    """The richest form of a displayed value, or None if it has none for a page."""
    data = output.data
    match next((kind for kind in TEXTS + PICTURES if kind in data), None):
        case "text/html":
            return Markup(parsed(data["text/html"]).decode())
        case "text/markdown":
            return prose(data["text/markdown"])
        case "text/latex":
            return Markup('<div class="formula">{}</div>').format(data["text/latex"])
        case str(kind):
            return _picture(kind, data, output.metadata | output.metadata.get(kind, {}))
    return printed(data["text/plain"]) if set(data) == {"text/plain"} else None


def _picture(kind: str, data: dict[str, str], metadata: dict[str, Any]) -> Markup:
    attributes = {"src": data_address(kind, data[kind]), "alt": data.get("text/plain", "")}
    attributes |= {
        name: metadata[name] for name in ("alt", "width", "height") if metadata.get(name)
    }
    return Markup(parsed("").new_tag("img", attrs=attributes).decode())


def data_address(kind: str, stored: str) -> str:
    """A picture from a notebook, which keeps it in base64 or, if it is SVG, as text."""
    if "<svg" in stored:
        if not re.search(r"<svg[^>]*\sxmlns=", stored):  # a browser wants it in an <img>
            stored = stored.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
        stored = base64.b64encode(stored.strip().encode(errors="replace")).decode()
    return f"data:{kind};base64,{''.join(stored.split())}"

"""A page of prose and formulas, kept both as Markdown with LaTeX and as plain text."""

import re
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass

from femkit.display.hand.width import PAGE, width

# Okabe and Ito's hues, which colour-blind readers can tell apart, at a lightness that shows on
# white and on black.
COLOURS = ("#1F7FCC", "#D55E00", "#009670", "#BE5FA0", "#9A8200", "#8A6FE8")
GREY = "#888888"


@dataclass(frozen=True)
class Math:
    """A formula that is never broken across lines."""

    latex: str
    text: str
    width: float

    def __add__(self, other: "Math") -> "Math":
        indent = " " * len(self.text.rpartition("\n")[2])
        text = self.text + other.text.replace("\n", "\n" + indent)
        return Math(f"{self.latex} {other.latex}".strip(), text, self.width + other.width)

    def coloured(self, colour: str | None) -> "Math":
        if colour is None:
            return self
        return Math(rf"{{\color{{{colour}}}{{{self.latex}}}}}", self.text, self.width)


def math(latex: str, text: str | None = None) -> Math:
    return Math(latex, latex if text is None else text, width(latex))


NOTHING, COMMA = math(""), math(r",\,", ", ")
EQUALS, PLUS, MINUS = (math(f"{{}}{sign}{{}}", f" {sign} ") for sign in "=+-")


def joined(parts: Iterable[Math], between: Math = COMMA) -> Math:
    first, *others = list(parts) or [NOTHING]
    return sum((between + part for part in others), first)


def bold(letter: str, above: object = "", below: str = "") -> Math:
    """The name of a matrix or a vector."""
    latex = rf"\mathbf{{{letter}}}" + f"^{{{above}}}" * bool(above) + f"_{{{below}}}" * bool(below)
    return math(latex, f"{letter}{above}" + f"_{below}" * bool(below))


class Page:
    def __init__(self) -> None:
        self._markdown: list[str] = []
        self._text: list[str] = []

    def __repr__(self) -> str:
        return "\n\n".join(self._text)

    def _repr_markdown_(self) -> str:
        return "\n\n".join(self._markdown)

    def heading(self, title: str) -> None:
        # Not a Markdown heading, which would enter the notebook's table of contents.
        self._markdown.append("---\n\n" * bool(self._markdown) + f"**{title}**")
        self._text.append(f"{title}\n{'-' * len(title)}")

    def say(self, *parts: str | Math) -> None:
        """A paragraph. Its strings stay text, whatever they hold."""
        self._markdown.append(
            "".join(f"${p.latex}$" if isinstance(p, Math) else escaped(p) for p in parts)
        )
        words = "".join(p.text if isinstance(p, Math) else p for p in parts)
        self._text.append(textwrap.fill(words, 88, break_on_hyphens=False))

    def show(self, *formulas: Math | list[Math]) -> None:
        """Formulas side by side, as far as they fit. A list is one formula that may be broken."""
        lines: list[list[str]] = []
        room, texts = 0.0, []
        for formula in formulas:
            parts = formula if isinstance(formula, list) else [formula]
            if sum(part.width for part in parts) + 2 > room:
                room = 0
            for part in parts:
                if part.width > room:
                    lines.append([])
                    room = PAGE
                gap = r"\qquad " * (
                    part is parts[0] and bool(lines[-1]) or part is not parts[0] and not lines[-1]
                )
                lines[-1].append(rf"$\displaystyle {gap}{part.latex}$")
                room -= part.width + 2 * bool(gap)
            texts.append(_as_text(parts))
        self._markdown += [" ".join(line) for line in lines]
        self._text += [textwrap.indent("\n".join(texts), "  ")] * bool(texts)


def escaped(text: str) -> str:
    """Text in which nothing acts as Markdown, as HTML or as LaTeX."""
    text = re.sub(r"[^\w ,;:'()=?.-]|_|[.:](?=[\w/])", lambda c: f"&#{ord(c[0])};", text)
    # MathJax reads the finished page, but it never pairs delimiters across a tag.
    return re.sub("&#(36|92);", r"<span>\g<0></span>", text)


def _as_text(parts: list[Math]) -> str:
    lines = [parts[0]]
    for part in parts[1:]:
        longer = lines[-1] + part
        if (
            max(map(len, longer.text.split("\n"))) > 100
            or "\n" in lines[-1].text
            and "\n" in part.text
        ):
            lines.append(math("", "  ") + part)
        else:
            lines[-1] = longer
    return "\n".join(line.text for line in lines)

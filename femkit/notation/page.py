"""A page of prose and formulas, written at once as Markdown, as plain text and as LaTeX."""

import re
import textwrap
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from femkit.notation import paper
from femkit.notation.latex_text import as_latex
from femkit.notation.width import PAGE, SAFE, width

# MathJax, KaTeX and LaTeX share no way to write a colour but a few names. These are the ones with
# a contrast of 3 or more on white and on black. Red and olive look alike to colour-blind readers,
# so they are no neighbours. None is the colour of the text.
COLOURS = ("teal", "red", "magenta", "olive", None)
GREY = "gray"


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


Words = list[str | Math]  # the parts of a paragraph


def math(latex: str, text: str | None = None) -> Math:
    return Math(latex, latex if text is None else text, width(latex))


NOTHING, COMMA = math(""), math(r",\,", ", ")
EQUALS = math("=", " = ")
PLUS, MINUS = math("{}+", " + "), math("{}-", " - ")
TIMES = math(r"\,", " ")
_GAP, _INDENT = math(r"\qquad", ""), math("", "  ")
_MORE = 0.4


def joined(parts: Iterable[Math], between: Math = COMMA) -> Math:
    first, *others = list(parts) or [NOTHING]
    return sum((between + part for part in others), first)


def listing(parts: list[Math]) -> Words:
    """For a paragraph, where a line may break between them: a, b and c."""
    words: Words = [each for part in parts for each in (", ", part)][1:]
    return [*words[:-2], " and ", words[-1]] if len(parts) > 1 else words


def bold(letter: str, above: object = "", below: str = "") -> Math:
    """The name of a matrix or a vector."""
    latex, text = rf"\mathbf{{{letter}}}", f"{letter}{above}"
    if above:
        latex += f"^{{{above}}}"
    if below:
        latex, text = f"{latex}_{{{below}}}", f"{text}_{below}"
    return math(latex, text)


class Page:
    def __init__(self) -> None:
        self._markdown: list[str] = []
        self._text: list[str] = []
        self._latex: list[str] = []

    def __repr__(self) -> str:
        return "\n\n".join(self._text)

    def _repr_markdown_(self) -> str:
        return "\n\n".join(self._markdown)

    def latex(self, standalone: bool = False) -> str:
        r"""For a document that loads amsmath and xcolor, or with `standalone` a whole document.

        >>> import femkit as fk
        >>> model = fk.Model({1: 0})
        >>> _ = model.add(fk.Spring(1, k=2))
        >>> fk.steps(model).latex(standalone=True).splitlines()[0]
        '\\documentclass[10pt]{article}'
        """
        body = paper.fragment(self._latex)
        return paper.document(body) if standalone else body

    def heading(self, title: str) -> None:
        # Not a Markdown heading, which would enter the notebook's table of contents.
        self._markdown.append(f"---\n\n**{title}**" if self._markdown else f"**{title}**")
        self._text.append(f"{title}\n{'-' * len(title)}")
        self._latex.append(paper.heading(title))

    def say(self, *parts: str | Math) -> None:
        """A paragraph. Its strings stay text, whatever they hold."""
        self._markdown.append(
            "".join(f"${{{p.latex}}}$" if isinstance(p, Math) else escaped(p) for p in parts)
        )
        words = "".join(p.text if isinstance(p, Math) else p for p in parts)
        self._text.append(textwrap.fill(words, 88, break_on_hyphens=False))
        inline = (f"${_on_paper(p)}$" if isinstance(p, Math) else as_latex(p) for p in parts)
        self._latex.append(paper.paragraph("".join(inline)))

    def show(self, *formulas: Math | list[Math]) -> None:
        """Formulas side by side, as far as they fit. A list is one formula that may be broken."""
        broken = [formula if isinstance(formula, list) else [formula] for formula in formulas]
        lines = _lines(broken, PAGE)
        # Each formula has its own dollars, so that a narrow window can still wrap between them.
        self._markdown += [" ".join(rf"$\displaystyle {f.latex}$" for f in line) for line in lines]
        texts = [
            (_INDENT + line if i else line).text
            for parts in broken
            for i, line in enumerate(_packed([p for p in parts if p.text], _fits_text))
        ]
        if texts:
            self._text.append(textwrap.indent("\n".join(texts), "  "))
            self._latex.append(paper.displayed(map(_on_paper, parts) for parts in broken))


def one_below_another(*paragraphs: list[list[Math]]) -> str:
    """One piece of LaTeX. Each paragraph holds formulas in parts, laid out as by `Page.show`."""
    lines = [joined(line, NOTHING).latex for each in paragraphs for line in _lines(each, SAFE)]
    # LaTeX and KaTeX would swallow the space of \\[1ex] below a matrix or a fraction.
    lines[:-1] = [rf"\underset{{\rule{{0em}}{{0.3em}}}}{{{line}}}" for line in lines[:-1]]
    body = r" \\ ".join(rf"\displaystyle {line}" for line in lines)
    return rf"$\displaystyle \begin{{array}}{{l}} {body} \end{{array}}$"


def on_lines(parts: list[Math]) -> list[Math]:
    """One formula, broken between its parts."""
    return [line for (line,) in _lines([parts], SAFE)]


def escaped(text: str) -> str:
    """Text in which nothing acts as Markdown, as HTML or as LaTeX."""
    text = re.sub(r"[^\w ,;:'()=?.-]|_|[.:](?=[\w/])", lambda c: f"&#{ord(c[0])};", text)
    # MathJax reads the finished page, but it never pairs delimiters across a tag.
    return re.sub("&#(36|92);", r"<span>\g<0></span>", text)


def _on_paper(formula: Math) -> str:
    return paper.fitted(formula.latex, formula.width) or "{}"


def _lines(formulas: list[list[Math]], room: float) -> list[list[Math]]:
    lines: list[list[Math]] = []
    for parts in formulas:
        first, *others = _packed(parts, lambda formula: formula.width + _GAP.width <= room)
        if others:  # then it fills its lines to their ends
            first, *others = _packed(parts, lambda formula: formula.width + _GAP.width <= SAFE)
        # The estimates of many formulas add up to a larger error, so each takes a little more.
        beside = [*lines[-1], _GAP + first] if lines else []
        if beside and not others and joined(beside, NOTHING).width + _MORE * len(beside) <= room:
            lines[-1].append(_GAP + first)
        else:
            lines += [[first], *([_GAP + each] for each in others)]
    return lines


def _packed(parts: list[Math], fits: Callable[[Math], bool]) -> list[Math]:
    """The parts of a formula, joined into as few lines as fit."""
    lines = parts[:1]
    for part in parts[1:]:
        if fits(longer := lines[-1] + part):
            lines[-1] = longer
        else:
            lines.append(part)
    return lines


def _fits_text(formula: Math) -> bool:
    lines = formula.text.split("\n")
    return max(map(len, lines)) <= 100 and "#" not in formula.text.rpartition(" = ")[0]

"""The parts of a page in real LaTeX, which knows the width of its paper and breaks the lines."""

from collections.abc import Iterable

from femkit.notation.latex_text import as_latex, formula_in_ascii

_NARROW = 15  # in em: a formula of this width fits any page

# \tofit measures a formula in box 0, and draws it together only as far as the paper demands:
# \refit sets it again, in its first argument's style, if it is still too wide or too tall.
_OPENING = r"""\par\begingroup
\raggedright \parindent=0pt \parskip=1ex plus 0.3ex \lineskip=1.2ex \lineskiplimit=0.5pt
\exhyphenpenalty=300 \relpenalty=2000 \binoppenalty=3000
\def\refit#1#2{\ifnum\ifdim\wd0>\dimexpr\linewidth-1em\relax 1\else
  \ifdim\dimexpr\ht0+\dp0\relax>0.85\textheight 1\else 0\fi\fi=1 \sbox0{#1$\displaystyle#2$}\fi}
\def\tofit#1{\hbox{\sbox0{$\displaystyle#1$}\refit{\arraycolsep=3pt}{#1}%
  \refit{\small\arraycolsep=2.5pt}{#1}\refit{\footnotesize\arraycolsep=2pt}{#1}%
  \refit{\scriptsize\arraycolsep=1.5pt\medmuskip=0mu\thickmuskip=2mu\scriptspace=0pt}{#1}%
  \ifdefined\resizebox \ifdim\wd0>\dimexpr\linewidth-1em\relax
    \sbox0{\resizebox{\dimexpr\linewidth-1em\relax}{!}{\copy0}}\fi\fi \box0}}"""
_PREAMBLE = r"""\documentclass[10pt]{article}
\usepackage{amsmath}
\usepackage{xcolor}
\usepackage{graphicx}
\usepackage[a4paper,margin=2cm]{geometry}"""


def fragment(paragraphs: list[str]) -> str:
    """Its settings end with it, so the document around it is left as it was."""
    return "\n\n".join([_OPENING, *paragraphs, "\\endgroup\\medskip\n"])


def document(body: str) -> str:
    return f"{_PREAMBLE}\n\\begin{{document}}\n{body}\\end{{document}}\n"


def heading(title: str) -> str:
    return rf"\medbreak\textbf{{{as_latex(title)}}}\par\nobreak"


def paragraph(words: str) -> str:
    """One that leads up to a formula stays on its page."""
    return words + r"\par\nobreak" if words.endswith(":") else words


def fitted(latex: str, width: float) -> str:
    """A part of a formula. The empty groups keep the space around a sign at either end."""
    latex = formula_in_ascii(latex)
    if width < _NARROW and r"\begin" not in latex:
        return latex
    before, after = "{}" if latex.startswith("=") else "", "{}" if latex.endswith("=") else ""
    return rf"\tofit{{{before}{latex}{after}}}"


def displayed(formulas: Iterable[Iterable[str]]) -> str:
    """Side by side, as far as they fit. One that is broken between its parts goes on indented."""
    indented = "\n\\discretionary{}{\\kern0.7em}{}"
    return "\\hskip2em\n".join(rf"$\displaystyle {indented.join(parts)}$" for parts in formulas)

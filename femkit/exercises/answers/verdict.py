"""What a check says about an answer."""

import html
from dataclasses import dataclass, field

from femkit.notation.front_end import has_mathjax

CORRECT, BLANK, FOLLOWS = "correct", "not attempted", "follows"
MISTAKES = (
    "sign",
    "factor",
    "power",
    "missing symbol",
    "foreign symbol",
    "sympy constant",
    "rounding",
    "entry",
    "symmetry",
    "rigid body",
    "size",
    "type",
    "error",
    "unreadable",
    "wrong",
)
_MARKS = {CORRECT: ("✓", "#009e73"), BLANK: ("○", "#999999"), FOLLOWS: ("↳", "#0072b2")}


@dataclass(frozen=True, repr=False)
class Verdict:
    """The result of a check. It is true when the answer is correct.

    `kind` is a short label of the mistake, and `score` runs from 0 to 1.

    >>> import femkit as fk
    >>> verdict = fk.compare(-3, 3)
    >>> verdict.correct, verdict.attempted, verdict.kind, verdict.score
    (False, True, 'sign', 0.0)
    """

    kind: str
    message: str
    score: float = 0.0
    read: str = field(default="", compare=False)  # a wrong answer as it was read, in LaTeX
    lacks: tuple[str, ...] = field(default=(), compare=False)  # symbols that it should depend on

    @property
    def correct(self) -> bool:
        return self.kind == CORRECT

    @property
    def attempted(self) -> bool:
        return self.kind != BLANK

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return self.message if self.kind in _MARKS else f"Not yet. {self.message}"

    def _repr_html_(self) -> str:
        mark, colour = _MARKS.get(self.kind, ("✗", "#d55e00"))
        style = f"border-left: 4px solid {colour}; background: {colour}1a; padding: 0.5em 0.8em"
        message = (
            f'<div class="tex2jax_ignore mathjax_ignore" style="{style}">'
            f'<b style="color: {colour}">{mark}</b> {html.escape(repr(self))}</div>'
        )
        if not self.read:
            return message
        return f'{message}<div style="{style}; overflow-x: auto">{_read_as(self.read)}</div>'


def _read_as(latex: str) -> str:
    if has_mathjax():
        return rf"It was read as $\displaystyle {html.escape(latex)}$"
    from femkit.notation.markup import STYLE, formula  # slow to load

    return f"<style>{STYLE}</style>It was read as " + formula(rf"\displaystyle {latex}")


RIGHT = Verdict(CORRECT, "Correct.", 1.0)
NOT_ATTEMPTED = Verdict(BLANK, "Not attempted. Put your answer in place of the three dots.")

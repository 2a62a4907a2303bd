"""What a check says about an answer."""

import html
from dataclasses import dataclass

CORRECT, BLANK = "correct", "not attempted"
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

    @property
    def correct(self) -> bool:
        return self.kind == CORRECT

    @property
    def attempted(self) -> bool:
        return self.kind != BLANK

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return f"Not yet. {self.message}" if self.attempted and not self.correct else self.message

    def _repr_html_(self) -> str:
        mark, colour = {CORRECT: ("✓", "#009e73"), BLANK: ("○", "#999999")}.get(
            self.kind, ("✗", "#d55e00")
        )
        return (
            f'<div class="tex2jax_ignore mathjax_ignore" style="border-left: 4px solid {colour}; '
            f'background: {colour}1a; padding: 0.5em 0.8em">'
            f'<b style="color: {colour}">{mark}</b> {html.escape(repr(self))}</div>'
        )


RIGHT = Verdict(CORRECT, "Correct.", 1.0)
NOT_ATTEMPTED = Verdict(BLANK, "Not attempted. Put your answer in place of the three dots.")

"""A student's answer on their feedback page."""

import pytest
import sympy as sp

import femkit as fk
from femkit.exercises.answers.reading import read
from femkit.exercises.answers.transcribing import latex
from femkit.notation.markup import formula, prose

a, b, rho = fk.symbols("a b rho")


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        (rho * a**2 / (2 * b), r"\frac{\rho\,{a}^{2}}{2\,b}"),
        (-3 * a / (a + b), r"-\frac{3\,a}{a + b}"),
        ((a + b) / rho, r"\frac{a + b}{\rho}"),
        (rho * (a + b) / 2, r"\frac{\rho\,\left(a + b\right)}{2}"),
        (a - b, "a - b"),
        (1 / sp.sqrt(a), r"\frac{1}{\sqrt{a}}"),
        ((a + b) ** 3, r"{\left(a + b\right)}^{3}"),
        (sp.Rational(2, 3) ** a, r"{\left(\frac{2}{3}\right)}^{a}"),
        (-0.5 * a, r"-0.5\,a"),
        (sp.sin(a), r"\operatorname{sin}\left(a\right)"),
        (-1.5e-7, r"-1.5 \times 10^{-7}"),
        ([[1, 2], [3, 4]], r"\left[\begin{matrix}1 & 2 \\ 3 & 4\end{matrix}\right]"),
        ({"u1": 1, "u2": 2}, r"u_{1} = 1,\quad u_{2} = 2"),
        (..., ""),
        (list(range(2000)), ""),
    ],
)
def test_latex(answer, expected):
    assert latex(read(answer)) == expected


@pytest.mark.parametrize(
    "text", ["<script>", "&lt;script&gt;", r"\href{https://example.org}{x}", r"} \style{a}{b"]
)
def test_text_stays_text(text):
    for shown in (formula(latex(read(text))), formula(latex(read(sp.Symbol(text)))), prose(text)):
        assert "<script" not in shown and "href=" not in shown and "style=" not in shown

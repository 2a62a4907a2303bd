"""Formulas as MathML, in feedback and where a front end has no MathJax."""

from xml.etree.ElementTree import fromstring

import pytest

from femkit.notation.markup import formula, prose


@pytest.mark.parametrize(
    ("latex", "letters"),
    [
        (r"\mathbf n", "\N{MATHEMATICAL BOLD SMALL N}"),
        (r"\mathbf{Ka}", "\N{MATHEMATICAL BOLD CAPITAL K}\N{MATHEMATICAL BOLD SMALL A}"),
        (r"\mathbf{K'}", "\N{MATHEMATICAL BOLD CAPITAL K}\N{PRIME}"),
        (r"\mathbf 0", "\N{MATHEMATICAL BOLD DIGIT ZERO}"),
        (r"\boldsymbol\kappa", "\N{MATHEMATICAL BOLD ITALIC SMALL KAPPA}"),
        ("Ka", "Ka"),
        (r"\textbf{Bar}", "Bar"),
    ],
)
def test_a_vector_is_written_in_the_bold_letters_of_unicode(latex, letters):
    assert "".join(fromstring(formula(latex)).itertext()) == letters


def test_a_sign_is_told_from_a_subtraction():
    row = fromstring(formula("(-4, -3) - a = -b - c"))
    signs = [each.get("form") == "prefix" for each in row.iter("mo") if each.text == "−"]
    assert signs == [True, True, False, True, False]


def test_no_line_begins_with_the_full_stop_after_a_formula():
    (unbroken,) = fromstring(prose("Take $a$ and $b$. Go on.")).iter("span")
    assert "nowrap" in unbroken.get("style") and "".join(unbroken.itertext()) == "b."

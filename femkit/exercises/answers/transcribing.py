"""A student's answer in LaTeX. sympy is not asked, because it might set about evaluating it."""

import re

import sympy as sp

from femkit.exercises.answers.answer import SIGNS, Answer, Step
from femkit.notation.typeset import bracketed
from femkit.notation.users_text import symbol_latex, text_latex

LONGEST = 3000
SPELLED = {"pi": r"\pi", "e": "e", "i": "i", "<=": r" \le ", ">=": r" \ge ", "!=": r" \ne "}
SPELLED |= {"==": " = ", "and": r" \wedge ", "or": r" \vee ", "true": r"\text{otherwise}"}


def latex(answer: Answer) -> str:
    """Nothing for an answer that has no value to show, or is too long to read."""
    try:
        return _limited(_answer(answer))
    except OverflowError:
        return ""


def _answer(answer: Answer) -> str:
    if answer.form == "text":
        return _text(answer.text)
    if answer.form in ("parts", "named"):
        label = {name: f"{_symbol(name)} = " for name in answer.parts if answer.form == "named"}
        parts = (label.get(n, "") + (_answer(p) or r"\ldots") for n, p in answer.parts.items())
        return r",\quad ".join(parts)
    if answer.form != "formula":
        return ""
    written: list[str] = []
    for step in answer.steps:
        written.append(_limited(_step(step, answer.steps, written)))
    cells = [written[entry] for entry in answer.entries]
    if not answer.shape:
        return cells[0]
    width = answer.shape[-1]
    return bracketed([cells[start : start + width] for start in range(0, len(cells), width)])


def _step(step: Step, steps: tuple[Step, ...], written: list[str]) -> str:
    bare: dict[str, str] = {}  # what has been put in brackets, without them

    def grouped(position: int, *loose: str) -> str:
        text = written[position]
        is_loose = steps[position][0] in loose or text.startswith("-")
        is_loose |= "pow" in loose and (r"\frac" in text or r"\times" in text)  # as a base
        whole = rf"\left({text}\right)" if is_loose else text
        bare[whole] = text
        return whole

    def power(base: int, p: int, q: int) -> str:
        if p == 1 and q <= 2:
            return grouped(base, "add") if q == 1 else rf"\sqrt{{{written[base]}}}"
        return f"{{{grouped(base, *SIGNS)}}}^{{{p if q == 1 else f'{p}/{q}'}}}"

    def product(factors: list[int]) -> str:
        sign, above, below = "", [], []
        for position in factors:
            match steps[position]:
                case ("fraction", p, q):
                    sign = "-" if (p < 0) != bool(sign) else ""
                    if abs(p) != 1:
                        above.append(str(abs(p)))
                    if q != 1:
                        below.append(str(q))
                case ("decimal", value) if value < 0:
                    sign = "" if sign else "-"
                    above.append(written[position][1:])
                case ("pow", base, exponent) if steps[exponent][0] == "fraction":
                    _, p, q = steps[exponent]
                    (below if p < 0 else above).append(power(base, abs(p), q))
                case _:
                    above.append(grouped(position, "add"))
        top, bottom = (re.sub(r"\\,(?=\d)", r"\\cdot ", r"\,".join(x)) for x in (above, below))
        if not bottom:
            return sign + (top or "1")
        return rf"{sign}\frac{{{bare.get(top, top) or 1}}}{{{bare.get(bottom, bottom)}}}"

    match step:
        case ("symbol", name):
            return _symbol(name)
        case ("fraction", p, q):
            sign = "-" if p < 0 else ""
            return str(p) if q == 1 else rf"{sign}\frac{{{abs(p)}}}{{{q}}}"
        case ("decimal", value):
            return re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", f"{value:.8g}")
        case ("add", *terms):
            return " + ".join(written[each] for each in terms).replace("+ -", "- ")
        case ("mul", *factors):
            return product(factors)
        case ("pow", base, exponent):
            if steps[exponent][0] == "fraction":
                return product([len(written)])
            return f"{{{grouped(base, *SIGNS)}}}^{{{written[exponent]}}}"
        case ("abs", value):
            return rf"\left|{written[value]}\right|"
        case ("piecewise", *pieces):
            rows = zip(pieces[::2], pieces[1::2], strict=False)
            cases = r" \\ ".join(f"{written[value]} & {written[holds]}" for value, holds in rows)
            return rf"\begin{{cases}}{cases}\end{{cases}}"
    operation, arguments = step[0], [written[each] for each in step[1:]]
    if operation in SIGNS:
        return SPELLED.get(operation, SIGNS[operation]).join(arguments)
    name = SPELLED.get(operation, rf"\operatorname{{{operation}}}")
    return rf"{name}\left({', '.join(arguments)}\right)" if arguments else name


def _symbol(name: str) -> str:
    is_plain = re.fullmatch(r"[^\W_]{1,20}(_[^\W_]{1,20})?", name)
    return symbol_latex(sp.Symbol(name)) if is_plain else _text(name)


def _text(text: str) -> str:
    """Without dollars, since some readers of Markdown take away the backslash before one."""
    return text_latex(text.replace("$", " "))


def _limited(text: str) -> str:
    if len(text) > LONGEST:
        raise OverflowError
    return text

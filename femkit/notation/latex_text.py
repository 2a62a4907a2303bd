"""Any text as LaTeX in which nothing acts. It needs no package, and suits every engine."""

import itertools
import re
import unicodedata

# Text in a script that only XeLaTeX and LuaLaTeX can set, as `as_latex` writes it.
FOREIGN = re.compile(r"\\ifdefined\\Umathcode (?P<text>[^\\]+)\\else (?P<codes>[^\\]+)\\fi\{\}")

_TEXT = {character: f"\\{character}" for character in "{}$&#%_"} | {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}", "[": "{[}", "]": "{]}", "*": "{*}",
    "\N{NO-BREAK SPACE}": "~", "\N{THIN SPACE}": r"\,", "\N{NARROW NO-BREAK SPACE}": r"\,",
    "–": r"\textendash{}", "—": r"\textemdash{}", "‐": "-", "‑": "-", "…": r"\dots{}",
    "‘": r"\textquoteleft{}", "’": r"\textquoteright{}", "“": r"\textquotedblleft{}",
    "”": r"\textquotedblright{}", "§": r"\S{}", "£": r"\pounds{}",
    "€": r"\texteuro{}", "µ": r"\textmu{}", "‰": r"\textperthousand{}", "©": r"\copyright{}",
    "¡": r"\textexclamdown{}", "¿": r"\textquestiondown{}",
    "½": r"\textonehalf{}", "¼": r"\textonequarter{}", "¾": r"\textthreequarters{}",
    "ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ø": r"\o{}",
    "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}",
}  # fmt: skip
# TeX's oldest fonts lack these, so they come from the fonts called T1.
_IN_T1 = {
    "ð": "dh", "Ð": "DH", "þ": "th", "Þ": "TH", "đ": "dj", "Đ": "DJ", "ŋ": "ng", "Ŋ": "NG",
    "«": "guillemotleft", "»": "guillemotright", "„": "quotedblbase",
}  # fmt: skip
_ACCENTS = {
    "GRAVE ACCENT": r"\`", "ACUTE ACCENT": r"\'", "CIRCUMFLEX ACCENT": r"\^", "TILDE": r"\~",
    "MACRON": r"\=", "BREVE": r"\u", "DOT ABOVE": r"\.", "DIAERESIS": r"\"", "RING ABOVE": r"\r",
    "DOUBLE ACUTE ACCENT": r"\H", "CARON": r"\v", "DOT BELOW": r"\d", "CEDILLA": r"\c",
    "COMMA BELOW": r"\textcommabelow", "OGONEK": r"\UseTextAccent{T1}{\k}",
}  # fmt: skip
_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega epsilon phi "
    "vartheta"
)
_SIGNS = {
    "×": "times", "·": "cdot", "⋅": "cdot", "±": "pm", "∓": "mp", "÷": "div", "≤": "le",
    "≥": "ge", "≠": "ne", "≈": "approx", "≡": "equiv", "∝": "propto", "∞": "infty", "≪": "ll",
    "≫": "gg", "∂": "partial", "∇": "nabla", "∫": "int", "∑": "sum", "√": "surd", "∈": "in",
    "→": "to", "←": "leftarrow", "↔": "leftrightarrow", "⇒": "Rightarrow", "↑": "uparrow",
    "↓": "downarrow", "⊥": "perp", "∥": "parallel", "‖": "|", "∠": "angle", "•": "bullet",
    "ℓ": "ell", "∆": "Delta", "▸": "triangleright",
}  # fmt: skip
MATHEMATICS = {
    character: f"\\{name}"
    for character, name in [
        *zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩϵϕϑ", _GREEK.split(), strict=True),
        *_SIGNS.items(),
    ]
} | {"−": "-", "°": r"{}^\circ", "′": "{}'", "″": "{}''"}
_SCRIPTS = {"<super>": "^", "<sub>": "_"}


def as_latex(text: str) -> str:
    r"""One line of text. pdflatex shows the code of a letter that it has no way to set.

    >>> print(as_latex(r"50% of \input{a_1} & Åsa"))
    50\% of \textbackslash{}input\{a\_1\} \& \r{A}sa
    """
    line = re.sub(r"[^\S\xa0\u2009\u202f]+", " ", unicodedata.normalize("NFC", text))
    line = "".join(c for c in line if c.isprintable() or c in _TEXT)
    written = "".join(
        _foreign(phrase) if is_foreign else "".join(map(_character, phrase))
        for is_foreign, phrase in _phrases(line)
    )
    return re.sub(r"([-',])(?=\1)", r"\1{}", written)  # or -- would become a dash


def formula_in_ascii(latex: str) -> str:
    r"""A formula, with commands for the signs that were typed as they look.

    >>> print(formula_in_ascii("θ ≤ x²³"))
    \theta  \le  x^{23}
    """
    in_words = r"(?P<command>\\(?:text[a-z]*|mbox))\{(?P<words>[^{}]*)\}"

    def replace(found: re.Match[str]) -> str:
        if found["command"]:
            words = re.sub(r"\w*[^\0-\x7f][^\W_]*", lambda w: as_latex(w[0]), found["words"])
            return f"{found['command']}{{{words}}}"
        return "".join(_in_formula(*pair) for pair in _by_script(found[0]))

    return re.sub(rf"{in_words}|[^\0-\x7f]+", replace, unicodedata.normalize("NFC", latex))


def _by_script(text: str) -> list[tuple[str, str]]:
    return [(script, "".join(group)) for script, group in itertools.groupby(text, _script)]


def _script(character: str) -> str:
    return _SCRIPTS.get(unicodedata.decomposition(character).partition(" ")[0], "")


def _in_formula(script: str, text: str) -> str:
    if script:
        return f"{script}{{{formula_in_ascii(unicodedata.normalize('NFKC', text))}}}"
    return "".join(
        f"{MATHEMATICS[c]} " if c in MATHEMATICS else rf"\mbox{{{as_latex(c)}}}" for c in text
    )


def _character(character: str) -> str:
    """Empty if pdflatex cannot set it."""
    if character in _TEXT or character.isascii():
        return _TEXT.get(character, character)
    if character in _IN_T1:
        return rf"\UseTextSymbol{{T1}}{{\{_IN_T1[character]}}}"
    if character in MATHEMATICS:
        return rf"\ensuremath{{{{{MATHEMATICS[character]}}}}}"
    if script := _script(character):
        inner = as_latex(unicodedata.normalize("NFKC", character))
        return rf"\text{'super' if script == '^' else 'sub'}script{{{inner}}}"
    letter, *marks = list(unicodedata.normalize("NFD", character))
    accents = [unicodedata.name(mark, "").removeprefix("COMBINING ") for mark in marks]
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"{_ACCENTS[accents[0]]}{{{letter}}}"
    return ""


def _phrases(line: str) -> list[tuple[bool, str]]:
    """Words in another script stay together, since they may run from right to left."""
    words = re.findall(r"[^\W_]+|.", line)
    in_greek = re.search("[άέήίόύώς]", line)  # then its letters are no symbols
    foreign = [
        not all(map(_character, word)) or bool(in_greek and re.match("[Ά-ώ]", word))
        for word in words
    ]
    for i in range(1, len(words) - 1):
        foreign[i] |= words[i] == " " and foreign[i - 1] and foreign[i + 1]
    groups = itertools.groupby(zip(foreign, words, strict=True), lambda pair: pair[0])
    return [(is_foreign, "".join(word for _, word in group)) for is_foreign, group in groups]


def _foreign(phrase: str) -> str:
    codes = "".join(c if c.isascii() else f"(U+{ord(c):04X})" for c in phrase)
    return rf"\ifdefined\Umathcode {phrase}\else {codes}\fi{{}}"

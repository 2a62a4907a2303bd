r"""An entry that is struck out. nbconvert's LaTeX has no \cancel, so a rule stands in for it."""

import re

from femkit.notation.page import GREY, Math

_RULE = re.compile(r"\{\\color\{lightgray\}\S+?\\hspace\{-[\d.]+em\}\\,")


def crossed(cell: Math) -> Math:
    """The rule is paler and lies behind it, so that a minus still shows."""
    length = f"{cell.width + 0.35:.1f}em"
    rule = rf"{{\color{{lightgray}}{{\rule[0.2em]{{{length}}}{{0.1em}}}}}}\hspace{{-{length}}}"
    line = rf"{rule}\,{{{cell.latex}}}\,"
    return Math(line, f"~{cell.text}~", cell.width + 0.4).coloured(GREY)


def with_cancel(latex: str) -> str:
    """For a page that has the slanted stroke, which is clearer."""
    return _RULE.sub(r"\\,\\cancel", latex)

"""The marking scheme of an exercise: what `femkit grade` would give, for a marker with a pen."""

from typing import NamedTuple

from femkit.errors import listed
from femkit.exams.prose import prose
from femkit.exercises.answers.comparing import judge
from femkit.exercises.answers.reading import read
from femkit.exercises.answers.verdict import FOLLOWS
from femkit.exercises.sheets.exercise import Exercise
from femkit.exercises.sheets.markdown import typeset_key
from femkit.notation.latex_text import as_latex

_KINDS = {
    "sign": "The answer with the opposite sign",
    "factor": "The answer times a constant other than $-1$ (for one number, a simple factor "
    "or a power of ten)",
    "power": "The answer with the wrong power of a symbol",
    "missing symbol": "An answer that lacks a symbol",
    "foreign symbol": "An answer with a symbol that does not belong",
    "rounding": "An answer that is close, but outside the tolerance",
    "entry": "An answer with wrong or missing entries",
    "symmetry": "A wrong matrix that is not symmetric",
    "rigid body": "A wrong matrix that resists a rigid motion",
    "size": "An answer of the wrong size",
    "type": "An answer of the wrong sort",
    "error": "A function that would stop with an error",
    "wrong": "An answer that is wrong in some other way",
}  # the others cannot happen on paper


class Rule(NamedTuple):
    """Both in LaTeX."""

    case: str
    points: str


def scheme(exercise: Exercise, variant: int) -> list[Rule]:
    def points(share: float) -> str:
        return f"{exercise.points * share:.4g}"

    credit = exercise.credit
    rules = [Rule(prose(_right(exercise)), points(1))]
    if exercise.follows:
        titles = listed([f"“{each.title}”" for each in exercise.earlier])
        case = f"An answer that follows rightly from a wrong answer to {titles}"
        rules.append(Rule(as_latex(case), points(credit.get(FOLLOWS, 1))))
    if credit.get("parts"):
        parts = "cases" if exercise.tests is not None else "parts, or of entries other than zero,"
        rules.append(
            Rule(f"The share of {parts} that are right", f"up to {points(credit['parts'])}")
        )
    rules += [Rule(case, points(credit[kind])) for kind, case in _KINDS.items() if kind in credit]
    marking = exercise.marking(variant)
    for number, (message, wrong) in enumerate(marking.wrong_answers.items(), 1):
        is_right, share = judge(read(wrong, marking.inputs), marking.key, marking.inputs)
        if is_right:  # for these data the mistake does no harm
            continue
        score = max(credit.get(f"known mistake {number}", 0), credit.get("parts", 0) * share)
        case = as_latex(message)
        if not callable(wrong):
            value = prose(f"{typeset_key(wrong)} {exercise.unit}")
            case = rf"\mistake{{{value}}}{{{case}}}"
        rules.append(Rule(case, points(score)))
    return rules


def _right(exercise: Exercise) -> str:
    if exercise.tests is not None:
        return "A function that gives the same results"
    freedom = {None: "", "sign": ", with either sign", "scale": ", or any multiple of it"}
    margins = exercise.margins
    if len(margins) == 2:
        form = f"to within the root of the sum of the squares of {listed(margins)}"
    elif margins:
        form = f"to within {margins[0]}"
    else:
        form = "in any equivalent form or to four digits"
    return f"The answer, {form}{freedom[exercise.up_to]}"

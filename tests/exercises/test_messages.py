"""What a student is told, and shown, about an answer that is not right."""

import numpy as np
import pytest
import sympy as sp
from exercises.answers import BAR, STEP, A, E, L, P, a, b, k
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

import femkit as fk
from femkit.exercises.answers.plain import decode, encode
from femkit.exercises.homework import Homework
from femkit.exercises.sheets.releasing import self_checks


def exercise(key, sealed=False, **options):
    sheet = fk.Sheet("week")

    @sheet.exercise(**options)
    def question():
        """Find it."""
        return key

    return Homework(self_checks(sheet)).question if sealed else question


@pytest.mark.parametrize(
    ("answer", "key", "score", "words"),
    [
        ([a, b, ...], [a, b, P], 2 / 3, "Entry 3 is missing"),
        ([a, b, 0], [a, b, P], 2 / 3, "Entry 3 is wrong"),
        (np.array([a, None, ...]), [a, b, 0], 1 / 3, "Entries 2 and 3 are missing"),
        ([[a], [b], [...]], [a, b, P], 2 / 3, "Entry 3 is missing"),
        ([[a, b, ...]], [a, b, P], 2 / 3, "Entry 3 is missing"),
        ([[a, ...], [b, a]], [[a, b], [b, P]], 1 / 2, "(1, 2) is missing. Entry (2, 2) is wrong"),
        ({"u": a}, {"u": a, "v": b}, 1 / 2, "u and v"),
        ([a, ...], [a, b, P], 0, "vector of 3"),
    ],
)
def test_an_unfinished_answer_earns_what_it_has(answer, key, score, words):
    for sent in (answer, decode(encode(answer))):
        verdict = exercise(key, partial_credit=True).mark(sent)
        assert verdict.score == pytest.approx(score) and words in verdict.message


@pytest.mark.parametrize("sealed", [False, True])
@pytest.mark.parametrize(
    ("answer", "kind"),
    [
        (P / (7 * k), "known mistake 1"),
        (0.1429 * P / k, "known mistake 1"),
        (0.143 * P / k, "known mistake 1"),
        (0.14 * P / k, "known mistake 1"),
        (0.14412 * P / k, "factor"),  # as near to the mistake, but no rounding of it
        (0.29 * P / k, "rounding"),
    ],
)
def test_a_known_mistake_may_be_rounded(sealed, answer, kind):
    springs = exercise(2 * P / (7 * k), sealed, mistakes={"One spring alone.": P / (7 * k)})
    assert springs.check(answer).kind == kind


@pytest.mark.parametrize("sealed", [False, True])
@pytest.mark.parametrize("rtol", [None, 0.005])
def test_a_mesh_that_is_a_little_too_coarse_is_close(sealed, rtol):
    assert "refine" in exercise(3.1234567, sealed, rtol=rtol).check(0.992 * 3.1234567).message


def test_a_function_that_prints_returns_nothing(capsys):
    def prints(k):
        print(2 * k)

    for answer in (prints, decode(encode(prints, [(1,)]))):
        verdict = fk.compare(answer, lambda k: 2 * k, tests=[1])
        assert verdict.attempted and "it returns nothing" in verdict.message


@pytest.mark.parametrize(
    ("answer", "key", "shown"),
    [
        (3 * P * L / 8 * E * A, 3 * P * L / (8 * E * A), r"\frac{3\,A\,E\,L\,P}{8}"),
        ([1, 2], BAR, r"\begin{matrix}1 &amp; 2\end{matrix}"),
        ([a, ...], [a, b], r"a,\quad \ldots"),
        (2 * STEP, STEP, r"x &lt; \frac{L}{2}"),
        (2 * STEP, STEP, r"\begin{cases}"),
        (abs(a - b), a, r"\left|a - b\right|"),
    ],
)
def test_a_wrong_answer_is_shown_as_it_was_read(answer, key, shown):
    assert shown in fk.compare(answer, key)._repr_html_()
    assert "read as" not in fk.compare(key, key)._repr_html_()


def test_so_is_a_known_mistake_and_the_result_of_a_function():
    assert "2\\,P" in exercise(P, mistakes={"Twice.": 2 * P}).check(2 * P)._repr_html_()
    assert "displaystyle 9$" in fk.compare(lambda k: k * k, abs, tests=[1, 3])._repr_html_()


@pytest.mark.parametrize("sealed", [False, True])
@pytest.mark.parametrize("number", [7000, 7e3, np.float64(7000), sp.Integer(7000)])
def test_a_symbol_that_has_become_a_number_is_named(sealed, number):
    variables = {"question": exercise(P * L / (E * A), sealed), "P": number, "L": L, "E": E, "A": A}
    assert "P is a number here" in eval("question.check(P * L / (E * A))", variables).message
    assert "is a number" not in eval("question.check(L / (E * A))", variables | {"P": P}).message


@pytest.fixture
def cell():
    shell = InteractiveShell.instance()
    shell.user_ns["question"] = exercise(2, hints=["Add them."], solution="One and one.")

    def shown(code):
        with capture_output() as captured:
            outcome = shell.run_cell(code)
        outcome.raise_error()
        last = [] if outcome.result is None else [repr(outcome.result)]
        return [each.data["text/plain"] for each in captured.outputs] + last

    yield shown
    InteractiveShell.clear_instance()


def test_a_hint_above_a_check_is_shown_too(cell):
    hint = "**Hint.** Add them."
    assert cell("question.hint()\nquestion.check(2)") == [hint, "Correct."]
    assert cell("question.check(2)\nquestion.hint()") == ["Correct.", hint]
    assert cell("for _ in range(20):\n    question.hint()") == [hint] * 20
    assert len(cell("question.solution()\nquestion.check(2)")) == 2


def test_a_verdict_that_is_used_is_not_shown(cell):
    assert cell("verdict = question.check(2)\nassert question.check(2)\nx = 1") == []


@pytest.mark.parametrize("sealed", [False, True])
@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ([0.00317, 0.0238, 0], "Entry 1 is off by a power of ten, counting from 1. Check units."),
        ([0.00317, 23.8, 0], "Entries 1 and 2 are each off by a power of ten"),
        ([0.00317, 0.05, 0], "Entries 1 and 2 are wrong"),
        ([3.17, 0.0238, 4], "Entry 3 is wrong"),
    ],
)
def test_entries_in_other_units_are_named(sealed, answer, words):
    verdict = exercise([3.17, 0.0238, 0], sealed).check(answer)
    assert verdict.kind == "entry" and words in verdict.message


def spring_force(**options):
    @fk.Sheet("week").exercise(**{"tests": [1, 2]} | options)
    def force(u):
        """Return the force in a spring of stiffness 5."""
        return 5 * u

    return force


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"mistakes": {"No.": lambda u: 1 / (u - 2)}}, "known mistake “No.” cannot be used. Zero"),
        ({"mistakes": {"No.": 5}}, "the known mistake “No.” is not a function"),
        ({"mistakes": lambda: 1 / 0}, "given as mistakes fails: ZeroDivisionError"),
        ({"hidden_tests": lambda: 1 / 0}, "given as hidden_tests fails: ZeroDivisionError"),
        ({"ranges": lambda: 1 / 0}, "given as ranges fails: ZeroDivisionError"),
    ],
)
def test_a_faulty_option_is_not_blamed_on_the_key(options, words):
    with pytest.raises(fk.ModelError, match=words) as caught:
        spring_force(**options).check(lambda u: 5 * u)
    assert "key" not in str(caught.value)


def test_a_known_mistake_in_a_function_shows_no_result_of_an_unnamed_call():
    verdict = spring_force(mistakes={"Multiply.": lambda u: u / 5}).check(lambda u: 0.2 * u)
    assert (verdict.message, verdict.read) == ("Multiply.", "")

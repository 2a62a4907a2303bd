"""A student who slips once, and goes on rightly, loses marks once."""

from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
import sympy as sp
from exercises.answers import BAR, A, E, L, P, a, b, f, k, u2, x

import femkit as fk
from femkit.catalogue import load_sheet
from femkit.exercises.answers.plain import decode, encode
from femkit.exercises.homework import Homework
from femkit.exercises.sheets import exercise as marking
from femkit.exercises.sheets.releasing import self_checks
from femkit.symbolic.virtual_work import VirtualWork

sheet = load_sheet(Path(__file__).parent / "data" / "building.py")


def work(stiffness, m):
    """By hand, for two springs of this stiffness in a row."""
    return {
        "element": stiffness * sp.Matrix([[1, -1], [-1, 1]]),
        "assembled": stiffness * sp.Matrix([[2, -1], [-1, 1]]),
        "displacements": [m * P / stiffness, 2 * m * P / stiffness],
    }


def marks(answers, student=""):
    sent = {name: decode(encode(answer)) for name, answer in answers.items()}
    return [getattr(sheet, name).mark(sent[name], student, earlier=sent) for name in sent]


def pair(first, second, **options):
    """The second of two exercises, which follows the first."""
    two = fk.Sheet("week")

    @two.exercise
    def before():
        """Find it."""
        return first

    @two.exercise(follows=("before",), **options)
    def after(before):
        """Go on."""
        return second(before)

    return after


@pytest.mark.parametrize("student", ["s001", "s002", "s003", ["s004", "s005"]])
def test_one_slip_costs_marks_once(student):
    n, m = sheet.displacements.data(student).values()
    assert sheet.element.data(student) == sheet.assembled.data(student) == {"n": n}
    assert all(marks(work(n * E * A / L, m), student))
    verdicts = marks(work(n * E * A * L, m), student)
    assert [(v.kind, v.score) for v in verdicts] == [("power", 0), ("follows", 1), ("follows", 1)]
    assert repr(verdicts[1]).startswith("This follows rightly from your answer to “Element”.")
    assert not verdicts[1].correct and "✗" not in verdicts[1]._repr_html_()


def test_a_second_slip_costs_again_and_a_right_answer_is_right():
    n, m = sheet.displacements.given.values()
    answers = work(E * A / L, m) | {"displacements": [P * L / (E * A)] * 2}
    assert [v.score for v in marks(answers)] == [0, 1, 0]
    answers = work(n * E * A / L, m) | {"element": BAR}
    assert [v.kind for v in marks(answers)] == ["factor", "correct", "correct"]


def test_nothing_follows_from_a_right_or_a_missing_answer():
    slipped = work(E * A / L, 1)["assembled"]
    for element in (sheet.element.given["n"] * BAR, ..., None):
        assert marks({"element": element, "assembled": slipped})[1].kind == "factor"


@pytest.mark.parametrize(
    ("first", "second", "earlier", "answer", "why"),
    [
        (BAR, lambda K: 2 * K, sp.zeros(2), sp.zeros(2), "is zero"),
        (k, lambda k: 2 * k, 0, 0, "is zero"),
        (k, lambda k: 2 * k, sp.sin(a) ** 2 + sp.cos(a) ** 2 - 1, 0, "is zero"),
        (sp.diag(a, b), lambda K: 2 * K, sp.ones(2), 2 * sp.ones(2), "is singular"),
        (BAR, lambda K: 2 * K, sp.eye(3), 2 * sp.eye(3), "wrong shape"),
        (BAR, lambda K: 2 * K, 1, 2, "wrong shape"),
        ([a, b], sum, [a, ...], a, "incomplete"),
        (k, lambda k: 2 * k, "k", 2, "wrong shape"),
        (3.0, lambda k: 1 / (k - 1), 1.0, 7, "gives no result"),
        (k, sp.expand, (1 + k / 10**6) ** 100_000, 1, "too large"),
        (k, sp.expand, sp.Pow(9, sp.Pow(9, 9, evaluate=False), evaluate=False), 1, "no value"),
    ],
)
def test_a_degenerate_answer_earns_nothing(first, second, earlier, answer, why):
    verdict = pair(first, second).mark(answer, earlier={"before": earlier})
    assert (
        verdict.score == 0 and "No marks can follow" in verdict.message and why in verdict.message
    )


def test_a_key_function_that_never_ends_on_a_students_answer_is_stopped(monkeypatch):
    def halvings(size):
        count = 0
        while size != 1:
            size, count = sp.Rational(size, 2), count + 1
        return count

    monkeypatch.setattr(marking, "SECONDS", 0.2)
    assert "no result" in pair(8, halvings).mark(5, earlier={"before": 3}).message


@pytest.mark.parametrize(
    ("first", "second", "earlier", "answer"),
    [
        (np.eye(2), lambda K: np.linalg.solve(K, [1, 1]), [[2, 0], [0, 4]], [0.5, 0.25]),
        (scipy.sparse.csr_array(np.eye(2)), lambda K: K.toarray()[0], [[2, 1], [1, 4]], [2, 1]),
        (sp.Matrix([a, b]), lambda v: (v.T * v)[0], [[a, 2 * b]], a**2 + 4 * b**2),
        (x**2, lambda u: u.diff(x), sp.Symbol("x") ** 3, 3 * x**2),
        (k * x, lambda u: u.diff(x).subs(k, 2), a * k * x, 2 * a),
        (3, lambda n: sum(range(n)), 5.0, 10),
        (2.5, lambda area: np.sqrt(area), 4, 2),
        (3.0, lambda k: 1 / k, 7.0, 0.1429),
        ({u2: a}, lambda found: 2 * found[u2], {"u2": b}, 2 * b),
        ((BAR, f), lambda both: both[0][0] * both[1], (2 * BAR, f), 2 * E * A * f / L),
        ("stress", lambda word: {"stress": 1, "strain": 2}[word], "strain", 2),
        (
            VirtualWork(fk.delta(u2) * (f - k * u2), [u2]),
            lambda work: work.solve()[u2],
            fk.delta(u2) * (f - 2 * k * u2),
            f / (2 * k),
        ),
    ],
)
def test_the_key_function_gets_the_type_that_it_was_written_for(first, second, earlier, answer):
    assert pair(first, second).mark(answer, earlier={"before": earlier}).kind == "follows"


def test_a_right_answer_between_two_wrong_ones_is_used_as_it_stands():
    after = pair(k, lambda k: 2 * k)
    three = fk.Sheet("week")
    three.exercises += [*after.earlier, after]

    @three.exercise(follows=("before", "after"))
    def last(before, after):
        """Add them."""
        return before + after

    assert last.mark(7 * k, earlier={"before": 5 * k, "after": 2 * k}).kind == "follows"


def test_the_author_may_give_less():
    after = pair(k, lambda k: 2 * k, partial_credit={"follows": 0.5})
    assert after.mark(6 * k, earlier={"before": 3 * k}).score == 0.5


def test_a_function_may_follow_a_value():
    two = fk.Sheet("week")

    @two.exercise
    def stiffness():
        """Find it."""
        return 40

    @two.exercise(follows="stiffness", tests=[1, 2])
    def extension(force, stiffness):
        """Return it."""
        return force / stiffness

    assert extension.arguments == ["force"]
    assert extension.mark(lambda force: force / 50, earlier={"stiffness": 50}).kind == "follows"


def test_a_self_check_deals_the_same_data():
    homework, seen = Homework(self_checks(sheet)), set()
    for student in range(40):
        homework.start(student)
        n, m = homework.displacements.given.values()
        assert homework.element.given == {"n": n} and sheet.displacements.data(student)["n"] == n
        assert homework.displacements.check(work(n * E * A / L, m)["displacements"])
        seen.add((n, m))
    assert len(seen) == 6


def test_a_long_chain_keeps_to_a_thousand_variants():
    chain = fk.Sheet("week")

    @chain.exercise(given={"p": range(100)})
    def one(p):
        """Find it."""

    @chain.exercise(given={"p": range(100), "q": range(100)}, follows=[one])
    def two(one, q):
        """Find it."""

    assert two.variants == 1000 and two.data("s001")["p"] == one.data("s001")["p"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"follows": ("stifness",)}, "no exercise above it. Did you mean 'stiffness'"),
        ({"follows": ("question",)}, "no exercise above it"),
        ({"follows": ("stiffness", "load")}, "must take an argument load"),
        ({"follows": ("stiffness", "twice")}, "whose answer is a function"),
        ({"follows": ("stiffness", "other")}, "each deal their own k"),
        ({"follows": ("stiffness",), "given": {"k": [7]}}, "has the same k"),
    ],
)
def test_a_bad_follows_is_refused(options, words):
    several = fk.Sheet("week")
    earlier = {
        "stiffness": (lambda: 1, {"given": {"k": [1, 2]}}),
        "other": (lambda: 1, {"given": {"k": [1, 2]}}),
        "load": (lambda: 1, {}),
        "twice": (lambda k: 2 * k, {"tests": [1]}),
    }
    for name, (function, own) in earlier.items():
        function.__name__, function.__doc__ = name, "Find it."
        several.exercise(function, **own)

    def question(stiffness):
        """Find it."""

    with pytest.raises(fk.ModelError, match=f"Exercise question: .*{words}"):
        several.exercise(question, **options)

"""A release refuses a key that would let a wrong answer pass, and says what to add."""

import re

import pytest
import sympy as sp
from exercises.answers import STEP, L, P, x
from sympy import Piecewise, SingularityFunction

import femkit as fk
from femkit.cli import main
from femkit.exercises.homework import Homework
from femkit.exercises.sheets.releasing import self_checks

SPAN = {"x": (0, L)}
SMALL_TERM = P * x + P * x**2 / (10**5 * L)


def released(key, **options):
    sheet = fk.Sheet("week")

    @sheet.exercise(**options)
    def moment():
        """Find it."""
        return key

    return Homework(self_checks(sheet)).moment


@pytest.mark.parametrize(
    ("key", "options", "words"),
    [
        (SMALL_TERM, {"ranges": SPAN}, r"term P\*x\*\*2/\(100000\*L\) dropped.* Add rtol=1e-06"),
        (STEP, {"ranges": {"x": (0, L / 4)}}, r"piece P\*\(L - x\) dropped.* Widen ranges"),
        (Piecewise((1, x < 5), (2, x < 4), (3, True)), {}, "piece 2 dropped.* Add ranges"),
        (20 + x / 10, {"ranges": {"x": (0, 1)}, "atol": 0.5}, "smaller atol than 0.5"),
        (20 + x / 100, {"ranges": {"x": (0, 1)}, "rtol": 0.01}, "Add rtol=0.0001"),
        ([P, SMALL_TERM], {"ranges": SPAN}, "Add rtol"),
        (
            Piecewise((P * x, x < L / 2), (P * (L - x), x > L)),
            {"ranges": SPAN},
            "no real value in the stretch .*x",
        ),
        (Piecewise((1, x < 5), (2, x > 5.1)), {"ranges": {"x": (0, 10)}}, "5 < x < 5.1"),
        (sp.sqrt(x - 5), {"ranges": {"x": (0, 10)}}, "no real value in a part"),
        (20 + 80 * sp.exp(-30 * x), {"ranges": {"x": (5, 10)}}, "too small.* Widen ranges"),
        (0.004, {"atol": 0.01}, "answer 0 would pass.* smaller atol"),
        (3, {"up_to": "scale"}, "Any number is a multiple"),
        (
            P * L / 4,
            {"mistakes": {"Halve it.": 0.25 * L * P}},
            "“Halve it.” is accepted as the key",
        ),
        (100.0, {"rtol": 0.05, "mistakes": {"Too coarse.": 97.0}}, "“Too coarse.” is accepted"),
        ([1, 2], {"up_to": "sign", "mistakes": {"Turn it.": [-1, -2]}}, "“Turn it.” is accepted"),
    ],
)
def test_a_key_that_cannot_tell_is_refused(key, options, words):
    with pytest.raises(fk.ModelError, match=f"Exercise moment: .*{words}"):
        released(key, **options)


def test_the_advice_works():
    with pytest.raises(fk.ModelError) as refusal:
        released(SMALL_TERM, ranges=SPAN)
    rtol = float(re.search(r"rtol=([\d.e-]+)", str(refusal.value))[1])
    moment = released(SMALL_TERM, ranges=SPAN, rtol=rtol)
    assert moment.check(sp.N(SMALL_TERM)) and not moment.check(1.0 * P * x + 1e-30 * L)


@pytest.mark.parametrize(
    ("key", "options"),
    [
        (STEP, {}),
        (SMALL_TERM, {}),
        (Piecewise((0, x < 0), (P * x, x < L), (P * L, True)), {"ranges": SPAN}),
        (
            sum(SingularityFunction(x, n * L / 2, 1) * f for n, f in enumerate([1, -2, 1])),
            {"ranges": SPAN},
        ),
        (Piecewise((1, sp.Eq(x, 0)), (sp.sin(x) / x, True)), {}),
        (Piecewise((P * (L - x), x < L), (0, True)), {"up_to": "scale"}),
        (SingularityFunction(x, L, 1) ** 2, {}),
        (50005.0 * x - 6.85 * x**2 + 1e-12, {"ranges": {"x": (0, 7300)}}),
        (sp.sqrt(2) / 10**9 + 1, {}),
        *[
            (x - (sp.exp(n * x) - 1) / (sp.exp(n) - 1), {"ranges": {"x": (0, 1)}})
            for n in (40, 100)
        ],
        (1e-17, {"atol": 0.01}),
    ],
)
def test_a_sound_key_is_released(key, options):
    assert released(key, **options).check(key)


def test_what_a_self_check_accepts_as_rounded_earns_the_mark():
    sheet = fk.Sheet("week")

    @sheet.exercise(ranges={"x": (0, 1)})
    def moment():
        """Find it."""
        return 1 + x

    check = Homework(self_checks(sheet)).moment.check
    answers = [1 + (1 + 1e-3 + step * 2e-6) * x for step in range(60)]
    assert {bool(check(answer)) for answer in answers} == {True, False}
    assert all(moment.mark(answer) for answer in answers if check(answer))


def test_a_mistake_that_is_right_for_some_data_is_refused_with_those_data(tmp_path, capsys):
    (tmp_path / "week.py").write_text(
        "import femkit as fk\n"
        "sheet = fk.Sheet('week')\n"
        "@sheet.exercise(given={'k': [3, 2]}, mistakes=lambda k: {'Add them.': k * k})\n"
        "def parallel(k):\n"
        "    'Find the stiffness.'\n"
        "    return k + k\n"
    )
    assert main(["release", str(tmp_path / "week.py"), "--out", str(tmp_path / "out")]) == 1
    assert "Exercise parallel, k = 2: The known mistake “Add them.”" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("ranges", [SPAN, lambda L: {"x": (0, L)}])
def test_a_range_may_end_at_a_students_own_length(ranges):
    sheet = fk.Sheet("week")

    @sheet.exercise(given={"L": [2000, 6000]}, ranges=ranges)
    def moment(L):
        """Find it."""
        return P * (L - x)

    homework = Homework(self_checks(sheet))
    for student in range(6):
        homework.start(student)
        length = homework.moment.given["L"]
        assert homework.moment.check(P * abs(length - x))
        assert not homework.moment.check(P * abs(length / 2 - x) + P * length / 2)
    assert ("hold for $0 < x < L$" in moment.task) == (ranges is SPAN)

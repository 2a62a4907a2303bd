"""The marking scheme gives what grading gives."""

import femkit as fk
from femkit.exams.scheme import scheme


def exercise_with(key, **options):
    def task():
        """Find it."""
        return key

    return fk.Sheet("final").exercise(task, points=4, **options)


def test_a_known_mistake_earns_its_share_of_the_parts():
    exercise = exercise_with([3, 5], mistakes={"Half.": [3, 7]}, partial_credit=True)
    assert float(scheme(exercise, 0)[-1].points) == 4 * exercise.mark([3, 7]).score == 2


def test_a_mistake_that_gives_the_right_answer_is_not_listed():
    exercise = exercise_with(2 * 2, mistakes={"Added.": 2 + 2, "Divided.": 1})
    _, only = scheme(exercise, 0)
    assert "Divided." in only.case


def test_both_tolerances_are_stated():
    (right,) = scheme(exercise_with(100.0, atol=0.3, rtol=0.004, unit="mm$^2$"), 0)
    assert r"squares of 0.3 mm$^2$ and 0.4\%" in right.case


def test_the_opposite_sign_is_no_factor():
    exercise = exercise_with(7, partial_credit={"factor": 0.5})
    assert [exercise.mark(each).score for each in (14, -7, 7 * 1.37)] == [0.5, 0, 0]
    assert "other than $-1$ (for one number, a simple factor" in scheme(exercise, 0)[1].case

from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from exercises.answers import BAR, HANGING, changed
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

import femkit as fk
from femkit.catalogue import load_sheet
from femkit.exercises.sheets.variants import count_variants, variant_data

sheet = load_sheet(Path(__file__).parent / "data" / "sample.py")


def exercise(statement="Find it.", **options):
    def question():
        return 1

    question.__doc__ = statement
    return fk.Sheet("week").exercise(**options)(question)


@pytest.mark.parametrize(
    ("name", "answer", "kind", "score"),
    [
        ("hanging_bar", HANGING, "correct", 1),
        ("hanging_bar", 2 * HANGING, "known mistake 1", 0.25),
        ("hanging_bar", -HANGING, "sign", 0.5),
        ("hanging_bar", 3 * HANGING, "factor", 0),
        ("hanging_bar", ..., "not attempted", 0),
        ("hanging_bar", 0, "missing symbol", 0),
        ("bar_matrix", changed(BAR, k12=0), "symmetry", 0.75),
        ("bar_matrix", sp.zeros(2), "missing symbol", 0),
        ("extension", lambda forces: forces[0] / sheet.extension.given["k"], "factor", 1 / 3),
    ],
)
def test_partial_credit_is_the_authors_choice(name, answer, kind, score):
    verdict = getattr(sheet, name).mark(answer)
    assert verdict.score == pytest.approx(score)
    assert verdict.kind == kind


def test_zeros_of_a_matrix_earn_nothing():
    @fk.Sheet("week").exercise(partial_credit=True)
    def identity():
        """Write the identity."""
        return sp.eye(4)

    assert identity.mark(sp.zeros(4)).score == 0
    assert identity.mark(sp.diag(1, 1, 1, 2)).score == 0.75


def test_each_student_is_marked_on_their_own_data():
    springs, seen = sheet.two_springs, set()
    for student in (f"s{number}" for number in range(100)):
        P, k = springs.data(student).values()
        seen.add((P, k))
        assert springs.mark(2 * P / k, student)
        assert springs.mark(P / k, student).message == "That is one spring alone."
        assert not springs.mark(2 * (P % 300 + 100) / k, student)
        assert f"$P$ = ${P}$ N, $k$ = ${k}$ N/mm" in springs.statement(student)
    assert len(seen) == 9


@pytest.mark.parametrize("typed", ["S{}", " s{}\t", "\u200bs{}", "ｓ{}"])
def test_the_way_an_identifier_is_typed_does_not_change_the_data(typed):
    for number in range(10):
        assert sheet.two_springs.data(typed.format(number)) == sheet.two_springs.data(f"s{number}")


@pytest.mark.parametrize("sizes", [(1,), (2, 2), (10, 10), (7, 30, 4), (10, 10, 10, 10)])
def test_variants_differ_and_use_every_choice(sizes):
    given = {f"v{i}": range(size) for i, size in enumerate(sizes)}
    variants = [tuple(variant_data(given, i).values()) for i in range(count_variants(given))]
    assert len(set(variants)) == len(variants)
    assert [len(set(column)) for column in zip(*variants, strict=True)] == list(sizes)


def test_hints_come_one_at_a_time():
    assert "weight per unit length" in repr(sheet.hanging_bar.hint())
    assert "Integrate" not in repr(sheet.hanging_bar.hint())
    assert "Integrate" in repr(sheet.hanging_bar.hint(2))
    with pytest.raises(fk.ModelError, match="1 to 2"):
        sheet.hanging_bar.hint(3)


def test_a_solution_ends_with_the_key():
    assert repr(sheet.hanging_bar.solution()).endswith(r"\frac{\rho g L^{2}}{2 E}$")
    assert "half of the weight" in repr(sheet.hanging_bar.solution())
    assert r"\frac{E A}{L}\left[\begin{matrix}1 & -1" in repr(sheet.bar_matrix.solution())
    code = repr(sheet.extension.solution()).split("```")[1].removeprefix("python")
    exec(code, variables := {})
    assert sheet.extension.check(variables["extension"])


def test_a_solution_brings_what_it_uses_from_its_sheet(tmp_path):
    (tmp_path / "week.py").write_text(
        "from math import pi\n"
        "import numpy as np\n"
        "import femkit as fk\n"
        "sheet, E = fk.Sheet('week'), None\n"
        "SECRET = 1\n"
        "MODULUS = 200\n"
        "def area(d):\n"
        "    return pi * d**2 / 4\n"
        "@sheet.exercise(tests=[([2, 4],)])\n"
        "def rigidity(diameters):\n"
        "    'Return EA.'\n"
        "    return np.array([MODULUS * area(d) for d in diameters])\n"
    )
    code = repr(load_sheet(tmp_path / "week.py").rigidity.solution()).split("```")[1]
    assert "SECRET" not in code and "numpy" not in code and "sheet" not in code
    exec(code.removeprefix("python"), variables := {"np": np})
    assert variables["rigidity"]([2]) == pytest.approx([200 * np.pi])


def test_a_solution_does_not_show_the_last_bits_of_a_solver():
    def shown(noise):
        @fk.Sheet("week").exercise
        def displacements():
            """Find them."""
            return np.array([0, 1.03125]) + noise

        return repr(displacements.solution())

    assert shown(3e-16) == shown(-3e-16) == shown(0)


def test_an_exercise_shows_its_statement_and_its_figure():
    InteractiveShell.instance()
    try:
        with capture_output() as captured:
            sheet.hanging_bar._ipython_display_()
    finally:
        InteractiveShell.clear_instance()
    statement, figure, caption = (each.data for each in captured.outputs)
    assert statement["text/markdown"].startswith("**Hanging bar.** A bar of length $L$")
    assert figure["image/png"].startswith("iVBOR") and "hangs from" in caption["text/markdown"]


def test_a_statement_gives_the_unit_and_the_tolerance():
    assert exercise(unit="mm", rtol=0.02).task.endswith("in mm, to within 2%.")
    assert exercise(unit="K", atol=0.5).task.endswith("in K, to within 0.5 K.")
    both = exercise(unit="mm", rtol=0.02, atol=1e-9)
    assert both.task.endswith("in mm, to within 1e-09 mm or 2%, whichever is larger.")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"statement": ""}, "docstring"),
        ({"statement": "Find $\rho$."}, "backslash"),
        ({"statement": "Take $\nu = 0.3$."}, "backslash"),
        ({"hints": ["Use $\theta$."]}, "backslash"),
        ({"points": -1}, "points"),
        ({"given": {"P": 100}}, "list of values"),
        ({"given": {"P": {1, 2}}}, "list of values"),
        ({"given": {"student": [1]}}, "another name"),
        ({"given": {"P": [1]}, "given_units": {"p": "N"}}, "Did you mean 'P'"),
        ({"partial_credit": {"sing": 0.5}}, "Did you mean 'sign'"),
        ({"partial_credit": {"sign": 2}}, "0 to 1"),
        ({"tests": [1]}, "its own arguments"),
        ({"hidden_tests": [1]}, "needs tests"),
        ({"figure": "bar.png"}, "must be a function"),
    ],
)
def test_a_bad_exercise_is_refused_by_name(options, words):
    with pytest.raises(fk.ModelError, match=f"Exercise question: .*{words}"):
        exercise(**options)


@pytest.mark.parametrize("name", ["student", "total", "summary", "title", "hanging_bar"])
def test_a_name_that_is_taken_is_refused(name):
    def function():
        """Find it."""

    function.__name__ = name
    with pytest.raises(fk.ModelError, match="taken"):
        sheet.exercise(function)


def test_a_misspelt_exercise_gets_the_nearest_name():
    with pytest.raises(AttributeError, match="Did you mean 'hanging_bar'"):
        _ = sheet.hangingbar


@pytest.mark.parametrize(
    ("value", "written"),
    [(2.1e11, r"2.1 \times 10^{11}"), (1.2e-5, r"1.2 \times 10^{-5}"), (0.1 + 0.2, "0.3")],
)
def test_data_are_written_as_in_a_textbook(value, written):
    assert exercise(given={"E": [value]}).statement().endswith(f"$E$ = ${written}$.")

"""Figures that take the data, and solutions that hold steps: in a lesson and in a release."""

import base64
import io
import json
import re
import sys
from functools import partial

import nbformat
import numpy as np
import pytest
from exercises.test_release import DATA, contents, python, release, run
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from matplotlib.figure import Figure
from PIL import Image

import femkit as fk
from femkit.catalogue import load_sheet
from femkit.exercises.sheets import renderings
from femkit.exercises.sheets.releasing import notebook

DRAWN = DATA / "drawn.py"


def spring(k=5, held=True):
    model = fk.Model({1: 0, 2: 1})
    model.add(fk.Spring((1, 2), k=k))
    model.add(fk.PointMass(2, m=1))
    if held:
        model.fix(1)
    model.load(2, Fx=12)
    return model


def swatch(k):
    """A picture from which its datum can be read back."""
    figure = Figure(figsize=(0.3, 0.3), facecolor=(k / 255, 0, 0))
    figure.subplots().set_axis_off()
    return figure


def redness(png):
    return Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB").getpixel((5, 5))[0]


def sheet_with(**options):
    sheet = fk.Sheet("week1")

    @sheet.exercise(**{"given": {"k": [2, 3, 4], "c": [1, 2]}} | options)
    def stretch(k):
        "How far does the force 12 stretch the spring?"
        return 12 / k

    return sheet


def displayed(thing):
    InteractiveShell.instance()
    try:
        with capture_output() as captured:
            thing._ipython_display_()
    finally:
        InteractiveShell.clear_instance()
    return [each.data for each in captured.outputs]


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    return release(tmp_path_factory.mktemp("released"), sheet=DRAWN)


def test_a_solution_shows_its_texts_and_steps_in_order():
    steps = partial(fk.steps, only="solution")
    exercise = sheet_with(solution=lambda k: ["First.", steps(spring(k)), "", "Last."]).stretch
    k = exercise.given["k"]
    assert re.fullmatch(
        rf"(?s)\*\*Solution.\*\* First\..*  ux_2 = {12 // k}\n\nLast\.\n\n\*\*Answer:.*",
        repr(exercise.solution()),
    )
    first, page, last, answer = (each["text/markdown"] for each in displayed(exercise.solution()))
    assert f"u_{{2}} = {12 // k}" in page
    assert exercise.solution()._repr_markdown_() == "\n\n".join([first, page, last, answer])


@pytest.mark.parametrize("wrap", [lambda s: s, lambda s: [s], lambda s: (s,), lambda s: lambda: s])
def test_steps_alone_are_a_solution(wrap):
    steps = fk.steps(spring())
    exercise = sheet_with(solution=wrap(steps)).stretch
    assert exercise.working(exercise.given) == [steps]


def test_a_solution_that_changes_its_data_does_not_change_the_answer():
    sheet = fk.Sheet("week1")

    @sheet.exercise(given={"ks": [[1, 2]]}, solution=lambda ks: f"The last is {ks.pop()}.")
    def total_stiffness(ks):
        "Add them."
        return sum(ks)

    data = total_stiffness.given
    assert total_stiffness.working(data) == ["The last is 2."]
    assert "3" in total_stiffness.answer(data)


def test_a_lesson_shows_the_figure_of_its_data():
    exercise = sheet_with(figure=swatch, alt=lambda k, c: f"Red {k} and {c}").stretch
    _, figure, caption = displayed(exercise)
    assert redness(figure["image/png"]) == exercise.given["k"]
    assert "Red {k} and {c}".format(**exercise.given) in caption["text/markdown"]


@pytest.mark.parametrize("figure", [lambda k=99: swatch(k), partial(swatch, k=99)])
def test_a_figure_keeps_its_defaults(figure):
    exercise = sheet_with(figure=figure).stretch
    assert exercise.figure_data(exercise.given) == {}
    assert redness(displayed(exercise)[1]["image/png"]) == 99


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (lambda: {"solution": spring()}, r"holds a Model. Write fk.steps\(model\)"),
        (lambda: {"solution": ["So:", spring().solve()]}, r"Write fk.steps\(model\)"),
        (lambda: {"solution": spring().modes(1)}, r"holds a Modes. Put fk.steps\(...\) around"),
        (lambda: {"solution": ["So:", lambda k: "k"]}, "one function that returns the list"),
        (lambda: {"solution": ["So:", ["a"]]}, "one flat list"),
        (lambda: {"solution": ["So:", fk.x]}, "Put a value into a text"),
        (lambda: {"solution": ["$\frac12$"]}, "lost a backslash"),
        (lambda: {"solution": fk.steps(spring(held=False))}, "do not reach their end"),
        (lambda: {"figure": spring()}, "figure must be a function"),
        (lambda: {"figure": lambda kk: 0}, "takes kk, which is not among its given data"),
        (lambda: {"alt": ["A spring"]}, "alt must be text"),
        (lambda: {"alt": lambda P: ""}, "alt takes P"),
    ],
)
def test_a_wrong_kind_of_value_is_explained(options, words):
    with pytest.raises(fk.ModelError, match=f"Exercise stretch: .*{words}"):
        sheet_with(**options())


def test_a_figure_cannot_take_an_earlier_answer():
    with pytest.raises(fk.ModelError, match="give that answer away"):

        @sheet_with().exercise(follows="stretch", figure=lambda stretch: swatch(stretch))
        def twice(stretch):
            "Double it."
            return 2 * stretch


def chain(count):
    model = fk.Model({node: node for node in range(count + 1)})
    model.add([fk.Spring((node, node + 1), k=1) for node in range(count)])
    model.fix(0)
    return model


def badly_labelled(k):
    axes = Figure().subplots()
    axes.set_title(r"$\nosuchsign$" if k == 3 else "")
    return axes


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"solution": lambda k: f"{1 / (k - 3)}"}, "solution .* k = 3.*ZeroDivisionError"),
        ({"solution": lambda k: spring(k)}, r"solution .* Write fk.steps\(model\)"),
        ({"solution": lambda k: fk.steps(chain(50 if k == 4 else 1))}, "k = 4.*too large"),
        ({"figure": lambda k: swatch(abs(9 // (k - 3)))}, "figure .* k = 3: ZeroDivisionError"),
        ({"figure": badly_labelled}, "figure .* k = 3"),
        ({"figure": lambda k: None}, "figure .* returns nothing"),
        ({"figure": lambda k: fk.steps(spring(k))}, "figure of exercise stretch fails"),
        ({"figure": swatch, "alt": lambda k: k}, "alt .* must return text"),
    ],
)
def test_a_release_names_the_variant_that_fails(options, words):
    with pytest.raises(fk.ModelError, match=words):
        notebook(sheet_with(**options))


def test_a_release_makes_each_figure_and_solution_once():
    calls = []
    arrays = {"k": [2, 3], "c": [np.array([1.0]), np.array([1.0 + 1e-12])], "d": [1, 2]}
    notebook(
        sheet_with(
            given=arrays,
            figure=lambda c: calls.append("figure") or swatch(len(calls)),
            solution=lambda k, c: calls.append("solution"),
        )
    )
    assert (calls.count("figure"), calls.count("solution")) == (2, 4)


def test_too_many_or_too_large_figures_are_refused(monkeypatch):
    sheet = sheet_with(given={"k": range(1, 12)})

    @sheet.exercise(follows="stretch", given={"n": range(1, 11)}, figure=lambda k, n: swatch(k))
    def several(stretch, n):
        "Multiply."
        return n * stretch

    with pytest.raises(fk.ModelError, match=r"has 110 variants.* fewer data than k and n"):
        notebook(sheet)
    monkeypatch.setattr(renderings, "MOST_MEGABYTES", 0)
    with pytest.raises(fk.ModelError, match=r"The 3 figures .* MB"):
        notebook(sheet_with(figure=swatch))


def test_each_student_sees_the_figure_of_their_data(tmp_path):
    sheet = sheet_with(figure=swatch, alt=lambda c: f"Swatch {c}")
    (tmp_path / "week1.ipynb").write_text(json.dumps(notebook(sheet, self_check=False)))
    homework = run(tmp_path / "week1.ipynb")["homework"]
    for student in ["", *range(12)]:
        homework.start(student)
        _, figure, _ = displayed(homework.stretch)
        data = sheet.stretch.data(student)
        assert redness(figure["image/png"]) == data["k"]
        assert figure["text/plain"] == f"Swatch {data['c']}"


def test_self_checks_of_version_3_keep_their_figures():
    homework, images = run(DATA / "format3.ipynb")["homework"], set()
    E, I = fk.symbols("E I")
    for student in range(12):
        homework.start(student)
        a, P = load_sheet(DRAWN).deflection.data(student).values()
        _, figure, _ = displayed(homework.deflection)
        assert figure["text/plain"] == f"A cantilever with {P} kN at {a} m from the wall"
        assert homework.deflection.check(-P * a**3 / (3 * E * I))
        images.add((a, figure["image/png"]))
    assert len(images) == len({png for _, png in images}) == 3


def test_only_figures_that_differ_need_the_new_version():
    def version(**options):
        return re.search(r'\\"(\d+):', json.dumps(notebook(sheet_with(**options))))[1]

    assert version(figure=swatch) == "3"
    assert version(figure=lambda: swatch(1)) == version(figure=lambda k: swatch(1)) == "2"


def test_each_figure_shows_once_before_anything_runs(released):
    """In a form that Colab and VS Code show too: an output, or Markdown's image of a data URL."""
    book = nbformat.read(released, 4)
    nbformat.validate(book)
    assert not any("attachments" in cell or "<img" in cell.source for cell in book.cells)
    texts = "".join(cell.source for cell in book.cells)
    alts = re.findall(r"!\[(.*?)\]\(data:image/png;base64,iVBOR[\w+/=]+\)", texts)
    assert alts == ["Springs k and 2k (in a row)"]
    (stored,) = [[each.data for each in cell.outputs] for cell in book.cells if cell.get("outputs")]
    assert stored == displayed(run(released)["homework"].deflection)
    assert stored[0]["text/markdown"].startswith("**Sample data, until")


def test_a_figure_for_everybody_shows_as_large_as_those_that_differ():
    def square(k):
        figure = Figure(figsize=(2, 2))
        figure.add_axes((0, 0, 1, 1), facecolor=(k / 255, 0, 0), xticks=[], yticks=[])
        return figure

    text = json.dumps(notebook(sheet_with(figure=lambda: square(1))))
    common = Image.open(io.BytesIO(base64.b64decode(re.search(r"base64,([^)]+)", text)[1])))
    own = re.search(r'"width": (\d+)', json.dumps(notebook(sheet_with(figure=square))))[1]
    # Two inches and two margins of a tenth, at 96 pixels to the inch
    assert (common.width, int(own)) == pytest.approx((211, 211), abs=1)


def test_the_stored_figure_passes_nbval(released):
    python("-m", "pytest", "--nbval", "--nbval-current-env", "-p", "no:cacheprovider", released)


def test_the_notebook_holds_nothing_of_the_sheets_code_or_solutions(released):
    text = released.read_text("utf-8") + json.dumps(contents(released))
    for secret in ("The arm is", "Assembly", "fk.Beam", "cantilever(", "lambda"):
        assert secret not in text


def test_a_missing_femkit_is_met_with_the_line_that_installs_it(released, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "femkit", None)
    with pytest.raises(ModuleNotFoundError):
        run(released)
    assert "\n%pip install femkit-" in capsys.readouterr().out

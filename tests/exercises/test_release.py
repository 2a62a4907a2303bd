import json
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import numpy as np
import pytest
import sympy as sp
from exercises.answers import BAR, HANGING, A, E, L, f, u2

import femkit as fk
from femkit.catalogue import load_sheet
from femkit.cli import main
from femkit.exercises.homework import Homework
from femkit.exercises.sheets.packing import unpack

ROOT, DATA = Path(__file__).parents[2], Path(__file__).parent / "data"
SAMPLE = DATA / "sample.py"


def release(folder, *options, sheet=SAMPLE):
    assert main(["release", str(sheet), "--out", str(folder), *options]) == 0
    return folder / f"{sheet.stem}.ipynb"


def run(path, student=""):
    """The variables after Run All."""
    variables = {}
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "code":
            exec(cell.source.replace('student = ""', f"student = {student!r}"), variables)
    return variables


def contents(path):
    return unpack(re.search(r'"(\d+:\S+)\\"', path.read_text(encoding="utf-8"))[1])


def python(*arguments):
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    return release(tmp_path_factory.mktemp("released"))


@pytest.fixture(params=["today", "format 1"])
def any_release(request, released):
    return released if request.param == "today" else DATA / "format1.ipynb"


def test_the_answer_cell_names_the_unit_of_each_datum(released):
    lines = "\n".join(cell.source for cell in nbformat.read(released, 4).cells).splitlines()
    assert 'P = homework.two_springs.given["P"]  # N' in lines
    assert 'k = homework.two_springs.given["k"]  # N/mm' in lines
    assert 'k = homework.extension.given["k"]' in lines


@pytest.mark.parametrize("student", ["", "s001", "S002 ", "Zoë", 314])
def test_a_student_gets_the_graders_data_and_verdicts(any_release, student):
    variables, sheet = run(any_release, student), load_sheet(SAMPLE)
    P, k = sheet.two_springs.data(student).values()
    stiffness = sheet.extension.data(student)["k"]
    assert (variables["P"], variables["k"]) == (P, stiffness)
    answers = {
        "hanging_bar": HANGING,
        "two_springs": round(2 * P / k, 4),
        "bar_matrix": BAR,
        "bar_work": fk.delta(u2) * f * L / 2 - fk.delta(u2) * E * A / L * u2,
        "extension": lambda forces: sum(forces / stiffness),
    }
    homework = variables["homework"]
    assert repr(homework.summary(variables)).count("No answer") == 5
    assert repr(homework.summary(variables | answers)).count("Correct") == 5
    for name, answer in answers.items():
        assert getattr(sheet, name).mark(answer, student)
    assert homework.two_springs.check(P / k).message == "That is one spring alone."
    assert homework.bar_matrix.check(BAR.applyfunc(abs)).kind == "rigid body"
    assert homework.hanging_bar.check(HANGING * L).kind == "power"
    assert homework.extension.check(lambda forces: forces[0] / stiffness).kind == "factor"


@pytest.mark.parametrize("student", ["s001", 4711, ("s002", "s001")])
def test_self_checks_of_version_2_keep_their_data_and_verdicts(student):
    homework, sheet = (
        run(DATA / "format2.ipynb", student)["homework"],
        load_sheet(DATA / "building.py"),
    )
    assert homework.displacements.given == sheet.displacements.data(student)
    n, m = homework.displacements.given.values()
    P = fk.symbols("P")
    assert homework.displacements.check([k * m * P * L / (n * E * A) for k in (1, 2)])
    assert homework.normal_force.check(P * sp.Heaviside(L - fk.x))
    assert "in the stretch x > L" in homework.normal_force.check(P).message
    assert homework.mode.check([-0.5257, -0.8507])
    assert homework.mode.check([0.62, 1]).kind == "rounding"


def test_a_team_gets_one_set_of_data_in_any_order(released):
    homework, sheet = run(released)["homework"], load_sheet(SAMPLE)
    for number in range(10):
        team = [f"s{number}", 4711]
        for spelling in (team, tuple(team[::-1]), set(team), np.array(team), f"4711, S{number}"):
            homework.start(spelling)
            assert homework.two_springs.given == sheet.two_springs.data(team)


def test_a_function_keeps_its_data_when_the_name_is_used_again(released):
    assert "def extension(forces, k=k):" in released.read_text(encoding="utf-8")


def test_nodal_unknowns_may_be_negative(tmp_path):
    variables = run(release(tmp_path, sheet=Path("homework1")))
    assert variables["u2"] == fk.unknowns("u2")


def test_no_key_can_be_read(released):
    cells = [
        cell.source
        for cell in nbformat.read(released, 4).cells
        if cell.id not in ("setup", "figure-1")
    ]
    text = "\n".join(cells) + json.dumps(contents(released))
    numbers = [str(2 * P / k)[:5] for P in (100, 200, 300) for k in (47, 53, 83)]
    for secret in ("**2", "Pow", "Matrix", "half of the weight", ".sum()", "8642.", *numbers):
        assert secret not in text
    entries = contents(released)["exercises"][2]["sealed"][0]["key"]["entries"]
    assert entries[0][2:] != entries[3][2:]  # though these two entries of the matrix are equal


def test_without_self_checks_nothing_depends_on_the_keys(tmp_path):
    other = tmp_path / "sample.py"
    other.write_text(SAMPLE.read_text().replace("return 2 * P / k", "return 7 * P / k"))
    path = release(tmp_path / "a", "--no-self-check")
    assert path.read_bytes() == release(tmp_path / "b", "--no-self-check", sheet=other).read_bytes()
    assert all(each["sealed"] == [] for each in contents(path)["exercises"])
    assert run(path, "s001")["P"] == load_sheet(SAMPLE).two_springs.data("s001")["P"]


def test_the_notebook_is_valid_and_tells_how_to_work(released):
    notebook = nbformat.read(released, 4)
    nbformat.validate(notebook)
    assert notebook.metadata.femkit.format == 1
    text = "\n".join(cell.source for cell in notebook.cells)
    for words in (
        "To save",
        "To resume",
        "Colab",
        "VS Code",
        "## Hand in",
        "worth 10 points",
        "the answer in mm",
    ):
        assert words in text
    assert '![A bar of length L that hangs from a "rigid" ‹ceiling›](data:image/png;base64,' in text


def test_the_notebook_passes_nbval(released):
    python("-m", "pytest", "--nbval", "--nbval-current-env", "-p", "no:cacheprovider", released)


def test_the_notebook_passes_ruff(released):
    pytest.importorskip("ruff")
    for command in (["check"], ["format", "--check"]):
        python("-m", "ruff", *command, "--no-cache", "--config", ROOT / "pyproject.toml", released)


def test_another_process_releases_the_same_bytes(released, tmp_path):
    python("-m", "femkit", "release", SAMPLE, "--out", tmp_path)
    assert (tmp_path / "sample.ipynb").read_bytes() == released.read_bytes()


@pytest.mark.parametrize("change", [("two_springs = ...", "two_springs = 4"), ("{", "")])
def test_changed_work_is_replaced_only_by_force(released, tmp_path, capsys, change):
    path = Path(shutil.copy(released, tmp_path))
    release(tmp_path, "--no-self-check")  # nobody has touched it yet
    path.write_text(work := path.read_text("utf-8").replace(*change), "utf-8")
    assert main(["release", str(SAMPLE), "--out", str(tmp_path)]) == 1
    assert "--force" in capsys.readouterr().err and path.read_text("utf-8") == work
    assert release(tmp_path, "--force").read_bytes() == released.read_bytes()
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("[47, 53, 83]", "[47, 0]", r"two_springs, P = \d+, k = 0: ZeroDivisionError"),
        ("[1.0, 8642.0, 3.0]", "['a']", "Exercise extension"),
        ("[7.0, 9.0]", "[7.0, 9.0], 'load': [abs]", "extension: .* cannot be stored"),
        ('"That is one spring alone.": P / k', 'P / k: "One"', "two_springs.*mistakes must be"),
        ("def extension(forces, k)", "def extension(forces, n, k)", r"tuple of \(forces, n\)"),
        ("def bar_matrix", "def P", "overwrite the answer"),
        ("axes.set_axis_off()", "axes.oops()", "figure of exercise hanging_bar"),
        ("import sympy as sp", "import simpy", r"sample.py, line 4: ModuleNotFoundError"),
        ('Sheet("sample"', 'Sheet("../sample"', "file name"),
    ],
)
def test_a_faulty_sheet_is_explained_and_nothing_is_written(tmp_path, capsys, old, new, words):
    (tmp_path / "sample.py").write_text(SAMPLE.read_text().replace(old, new))
    assert main(["release", str(tmp_path / "sample.py"), "--out", str(tmp_path / "out")]) == 1
    assert re.search(words, capsys.readouterr().err)
    assert not (tmp_path / "out").exists()


def test_gradescope_gets_its_zip_with_a_warning(tmp_path, capsys):
    release(tmp_path, "--gradescope")
    assert zipfile.is_zipfile(tmp_path / "sample-autograder.zip")
    assert "sample-autograder.zip, which holds the keys" in capsys.readouterr().out


def test_two_sheets_of_one_name_are_refused(tmp_path, capsys):
    copy = shutil.copy(SAMPLE, tmp_path)
    assert main(["release", str(SAMPLE), copy, "--out", str(tmp_path)]) == 1
    assert 'both named "sample"' in capsys.readouterr().err


@pytest.mark.parametrize(("packed", "words"), [("4:abcd", "newer"), ("1:eNp", "fresh copy")])
def test_self_checks_that_cannot_be_opened_say_why(packed, words):
    with pytest.raises(fk.ModelError, match=words):
        Homework(packed)


def test_an_identifier_stays_text(released):
    shown = repr(run(released)["homework"].start("<b>$a_1$*"))
    assert shown == "Working as **&lt;b&gt;&#36;a&#95;1&#36;&#42;**."


def test_the_examples_of_the_manual_run(tmp_path):
    pages = [(ROOT / "docs" / name).read_text("utf-8") for name in ("exercises.md", "checks.md")]
    sheet, worked, following, options, nbgrader_test = re.findall(
        r"(?s)```python\n(.*?)```", "".join(pages)
    )
    (tmp_path / "week4.py").write_text(sheet + worked + following)
    exec(options, {})
    homework = run(release(tmp_path, sheet=tmp_path / "week4.py"))["homework"]
    assert homework.hanging_bar.check(HANGING)
    a, P = homework.under_the_force.given.values()
    assert homework.under_the_force.check(-P * a**3 / (3 * E * 2))
    assert homework.extension.check(10 / homework.element.given["n"])
    exec(nbgrader_test, {"u": HANGING})
    with pytest.raises(AssertionError, match="should depend on"):
        exec(nbgrader_test, {"rho": 0, "u": 0})

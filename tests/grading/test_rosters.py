"""Rosters as Canvas and Moodle export them, and as spreadsheets save them again.

The import files follow Canvas's lib/gradebook_importer.rb, Moodle's
mod/assign/feedback/offline/importgradeslib.php, and the page "Grade import" of Moodle's manual.
"""

import csv
import io
import random

import pytest
from grading.classroom import FILES

from femkit import ModelError
from femkit.grading.platforms.roster import Roster
from femkit.grading.platforms.senders import Sender
from femkit.grading.platforms.spreadsheet import write_table
from femkit.grading.reports.upload import Upload

ROSTERS = ("canvas.csv", "moodle-worksheet.csv", "moodle-gradebook.csv")


def separated(text, separator):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator).writerows(csv.reader(io.StringIO(text)))
    return stream.getvalue()


SAVED = {
    "as exported": lambda text: text.encode(),
    "BOM": lambda text: text.encode("utf-8-sig"),
    "semicolons in Windows-1252": lambda text: separated(text, ";").encode("cp1252"),
    "tabs in UTF-16": lambda text: separated(text, "\t").encode("utf-16"),
    "upper case": lambda text: text.upper().encode(),
    "lower case": lambda text: text.lower().encode(),
    "old line ends": lambda text: text.replace("\n", "\r").encode(),
    "title and empty rows": lambda text: f"sep=,\nFEM 2026\n\n{text},,,\n\n".encode(),
}


def roster_of(tmp_path, content):
    path = tmp_path / "roster.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return Roster(path)


def uploaded(roster, column=None):
    """With full marks for s001 and a quarter for s002."""
    fractions = {roster.called("S001")[0]: 1, roster.called("s002")[0]: 0.25}
    return list(Upload(roster, ["week3", "Bars"], column, 10).rows(fractions))


@pytest.mark.parametrize("how", SAVED)
@pytest.mark.parametrize("name", ROSTERS)
def test_however_it_was_saved(tmp_path, name, how):
    roster = roster_of(tmp_path, SAVED[how]((FILES / name).read_text("utf-8")))
    assert [roster.called(f"s00{n}") for n in (1, 2, 3, 4)] == [[s] for s in roster.students]
    assert "åberg" in roster.students[0].name.lower()
    ann, bo = uploaded(roster)[-4:-2]
    assert "10" in ann and "2.5" in bo


def test_canvas_import_file():
    assert uploaded(Roster(FILES / "canvas.csv")) == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Bars (4711)"],
        ["Points Possible", "", "", "", "", "20.00"],
        ["Åberg, Ann", "101", "s001", "aaberg", "FEM 1", "10"],
        ["Brown, Bo", "102", "s002", "bbrown", "FEM 1", "2.5"],
        ["Çelik, Cem", "103", "s003", "ccelik", "FEM 2", ""],
        ["Diaz, Dee", "104", "s004", "ddiaz", "FEM 2", "EX"],
    ]


def test_moodle_worksheet_import_file():
    header, ann, *_, dee = uploaded(Roster(FILES / "moodle-worksheet.csv"))
    assert header == ["Identifier", "Full name", "Email address", "Last modified (grade)", "Grade"]
    assert ann == ["Participant 501", "Ann Åberg", "s001@example.edu", "-", "10"]
    assert dee[-2:] == ["Friday, 27 February 2026, 4:00 PM", "7.00"]


SPANISH = """\
Identificador,Nombre completo,Username,Número de ID,Dirección de correo,Estado,Grupo,Corrector,\
Calificación,Calificación máxima,Flujo,Se puede cambiar,Entrega,Texto,Modificada,Comentarios
Participante7,Ann Åberg,aaberg,s001,ann@x.es,Enviado,Uno,Eva Ek,"7,50","10,00",Sin nota,Sí,\
"lunes, 2 de marzo de 2026, 09:15",,"martes, 3 de marzo de 2026, 10:00",5
Participante8,Bo Brown,bbrown,s002,bo@x.es,Enviado,Uno,Eva Ek,"7,50","10,00",Sin nota,Sí,-,,-,5
"""


@pytest.mark.parametrize("how", [how for how in SAVED if "case" not in how])
def test_a_worksheet_in_any_language_is_read_by_the_order_of_its_columns(tmp_path, how):
    roster = roster_of(tmp_path, SAVED[how](SPANISH))
    assert uploaded(roster) == [
        ["Identificador", "Nombre completo", "Dirección de correo", "Modificada", "Calificación"],
        ["Participante7", "Ann Åberg", "ann@x.es", "martes, 3 de marzo de 2026, 10:00", "10"],
        ["Participante8", "Bo Brown", "bo@x.es", "-", "2.5"],
    ]
    assert roster.called("bbrown") == roster.called("s002") == roster.students[1:]
    assert roster.group_of(Sender("Moodle", "8", "Uno")) == roster.students
    assert "--out-of 10" in next(Upload(roster, ["week3"], None, 5).warnings())


def test_a_gradebook_in_another_language_is_not_taken_for_a_worksheet(tmp_path):
    header = "Vorname,Nachname,ID-Nummer,E-Mail-Adresse,Aufgabe: A,Aufgabe: B,Kurs,Zuletzt\n"
    with pytest.raises(ModelError, match="a gradebook must be in English"):
        roster_of(tmp_path, header + "Student1,Eins,s001,a@x.de,5.00,-,-,1772442000\n")


def test_moodle_gradebook_import_file():
    header, ann, *_, dee = uploaded(Roster(FILES / "moodle-gradebook.csv"))
    assert header[2:5] == ["ID number", "Email address", "Assignment: Bars (Real)"]
    assert ann == ["Ann", "Åberg", "s001", "ann@example.edu", "10", "1772442000"]
    assert dee[4] == "7.00"


def test_choosing_the_column():
    roster = Roster(FILES / "canvas.csv")
    assert uploaded(roster, "week 2")[0][-1] == "Week 2 (4710)"
    with pytest.raises(ModelError, match="no column for grades called 'Bras'"):
        uploaded(roster, "Bras")
    assert "offer a new one" in next(Upload(roster, ["week9"], None, 10).warnings())
    assert "--out-of 20" in next(Upload(roster, ["Bars"], None, 10).warnings())


def test_retyped_numbers_and_brackets(tmp_path):
    roster = roster_of(tmp_path, "Student,ID,Section,Bars （4711）\nAnn,101.0,A,\n")
    header, _, ann = Upload(roster, ["Bars"], None, 10).rows({})
    assert (header[-1], ann[1]) == ("Bars （4711）", "101")


def test_leading_zeros_that_a_spreadsheet_dropped(tmp_path):
    roster = roster_of(tmp_path, "ID number,First name\n4711,Ann\n")
    assert roster.called("004711") == roster.students


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no headings"),
        ("name,mark\nAnn,3\n", "no headings"),
        (b"PK\x03\x04", "workbook"),
        ("Student,ID,Section\n", "no students"),
        ("Student,ID,Section\nAnn,1,A\nBo,1,A\n", "lines 2 and 3"),
        ("Student,ID,Section\nAnn,,A\n", "line 2: the row of 'Ann' lacks"),
        ('Student,ID,Section\n"Ann,1,A\n', "quotation mark"),
        ("Student,ID,Section\nAberg, Ann,1,A\n", "4 cells under 3"),
        ("ID number\n2.02601E+11\n", "rounded"),
        (SPANISH + "Total,,,,,,,,15\n", "line 4: 'Total'"),
    ],
)
def test_refusals(tmp_path, content, message):
    with pytest.raises(ModelError, match=message):
        roster_of(tmp_path, content)


def mutated(content, rng):
    lines = content.splitlines(keepends=True)
    i, j = rng.sample(range(len(lines)), 2)
    match rng.choice(["cut", "drop", "swap", "repeat", "digits", "bytes"]):
        case "cut":
            return content[: rng.randrange(len(content))]
        case "drop":
            del lines[i]
        case "swap":
            lines[i], lines[j] = lines[j], lines[i]
        case "repeat":
            lines.insert(i, lines[j])
        case "digits":
            garbage = rng.choice([b"", b"-", b"1e999", b"nan", b",", b"9" * 5000, "²".encode()])
            lines[i] = lines[i].replace(str(rng.randrange(5)).encode(), garbage)
        case "bytes":
            at = rng.randrange(len(lines[i]))
            lines[i] = lines[i][:at] + rng.choice([b"\0", b'"', b"\xff", b"\r"]) + lines[i][at:]
    return b"".join(lines)


@pytest.mark.parametrize("name", ROSTERS)
def test_a_damaged_roster_is_refused_or_valid(tmp_path, name):
    rng, outcomes = random.Random(name), set()
    for _ in range(400):
        try:
            roster = roster_of(tmp_path, mutated((FILES / name).read_bytes(), rng))
            upload = Upload(roster, ["Bars"], None, 10)
        except ModelError as error:
            assert "roster.csv" in str(error)
            outcomes.add("refused")
            continue
        rows = list(upload.rows(dict.fromkeys(roster.students, 0.125)))
        assert len({len(row) for row in rows}) == 1
        assert sum("1.25" in row for row in rows) == len(roster.students) > 0
        assert all(student in roster.called(student.identifier) for student in roster.students)
        assert all(warning.endswith(".") for warning in upload.warnings())
        outcomes.add("valid")
    assert outcomes == {"refused", "valid"}


def test_no_cell_runs_as_a_formula(tmp_path):
    write_table(tmp_path / "out.csv", [["=A1", "@x", " +1", "-2+3", "a;=B1", "-1.5", "-"]])
    assert (tmp_path / "out.csv").read_text() == "'=A1,'@x,' +1,'-2+3,a;'=B1,-1.5,-\n"

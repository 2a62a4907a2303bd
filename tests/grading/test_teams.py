"""Several identifiers in one notebook: who gets its mark, and what a person must look at."""

import random

import pytest
from grading.classroom import FILES, grade, hand_in, identified, marks, solved, table, to_review

from femkit.grading.platforms.roster import Roster
from femkit.grading.reports.review import review

ANN, BO, CEM = (
    f"{name}_week3.ipynb" for name in ("abergann_101_1", "brownbo_102_2", "celikcem_103_3")
)
GROUPS = """Identifier,Full name,Email address,Group,Grade
Participant 11,Ann Åberg,s001@example.edu,R&D,
Participant 12,Bo Brown,s002@example.edu,R&D,
Participant 13,Cem Çelik,s003@example.edu,1.11,
Participant 14,Dee Diaz,s004@example.edu,11.1,
"""


@pytest.fixture(params=["with a roster", "without"])
def roster(request):
    return Roster(FILES / "canvas.csv") if request.param == "with a roster" else None


def written(tmp_path, text):
    return Roster(hand_in(tmp_path, {"roster.csv": text}) / "roster.csv")


def outcome(files, roster):
    """The marks that count, and the problems to review other than missing students."""
    results = identified(files, roster)
    assert {result.submission.file for result in results} == set(files)
    counted = [(each.student.partition("@")[0], each.total) for each in results if each.counts]
    assert len(dict(counted)) == len(counted)
    problems = [note.problem for note in review(results, roster, [])]
    return dict(counted), [problem for problem in problems if problem != "missing"]


def test_the_identifiers_in_a_list_are_never_cut():
    files = {"week3.ipynb": (("2021/123", "2021/124"), 7)}
    assert outcome(files, None) == ({"2021/123": 7, "2021/124": 7}, [])


@pytest.mark.parametrize(
    "student",
    ["s001, s002", "S002;s001", "s001 & s002", "s001/s002", "s001 and s002", ("s002", "s001")],
)
@pytest.mark.parametrize("file", ["week3.ipynb", "s001.ipynb", "s001_s002.ipynb", ANN])
def test_every_member_gets_the_mark(roster, file, student):
    assert outcome({file: (student, 6)}, roster) == ({"s001": 6, "s002": 6}, [])


@pytest.mark.parametrize("files", [(ANN, BO), ("a.ipynb", "b.ipynb"), ("s001.ipynb", "s002.ipynb")])
def test_both_members_hand_in_the_same_notebook(roster, files):
    both = {files[0]: ("s001, s002", 6), files[1]: ("s002, s001", 6)}
    assert outcome(both, roster) == ({"s001": 6, "s002": 6}, [])


def test_members_who_hand_in_different_versions_keep_their_own_and_are_flagged():
    files = {ANN: ("s001, s002", 6), BO: ("s001, s002", 9)}
    assert outcome(files, Roster(FILES / "canvas.csv")) == ({"s001": 6, "s002": 9}, ["team"] * 2)


def test_a_teams_later_version_counts(roster):
    files = {"week3.ipynb": ("s001, s002", 9), "week3 (2).ipynb": ("s001, s002", 6)}
    assert outcome(files, roster) == ({"s001": 6, "s002": 6}, ["duplicate"])


@pytest.mark.parametrize("points", [0, 10])
@pytest.mark.parametrize("names", [(ANN, BO), ("a.ipynb", "b (2).ipynb")])
def test_a_students_own_file_counts_before_one_that_names_them(roster, names, points):
    files = {names[0]: ("s001", 6), names[1]: ("s001, s002", points)}
    assert outcome(files, roster) == ({"s001": 6, "s002": points}, ["team"])


def test_an_untouched_sheet_does_not_cost_a_member_the_teams_mark(roster):
    files = {ANN: ("s001", None), BO: ("s001, s002", 6)}
    assert outcome(files, roster) == ({"s001": 6, "s002": 6}, [])


def test_naming_a_member_of_another_team_costs_them_nothing(roster):
    files = {ANN: ("s001, s002", 9), CEM: ("s003, s002", 0)}
    assert outcome(files, roster) == ({"s001": 9, "s002": 9, "s003": 0}, ["team"])


def test_a_borrowed_team_notebook_marks_its_sender_alone():
    files = {ANN: ("s001, s002", 9), CEM: ("s001, s002", 2)}
    expected = {"s001": 9, "s002": 9, "s003": 2}
    assert outcome(files, Roster(FILES / "canvas.csv")) == (expected, ["identifier"])


@pytest.mark.parametrize("file", [ANN, "week3.ipynb"])
def test_a_member_who_is_not_on_the_roster(file):
    files = {file: ("s001, s777", 6)}
    assert outcome(files, Roster(FILES / "canvas.csv")) == ({"s001": 6}, ["team"])


def test_whatever_one_more_student_types_nobody_loses_marks():
    roster, rng = Roster(FILES / "canvas.csv"), random.Random(1)

    def anything():
        named = rng.sample(["s001", "s002", "s003", "s004", "s777"], rng.randint(0, 3))
        return ", ".join(named), rng.choice([None, 0, 3, 6, 10])

    for _ in range(1000):
        files = {name: anything() for name in rng.sample([ANN, BO, "team_103_3_a.ipynb"], 2)}
        before, _ = outcome(files, roster)
        after, _ = outcome(files | {"diazdee_104_4_week3.ipynb": anything()}, roster)
        assert all(after[each] >= before[each] for each in before.keys() - {"s004"}), files


@pytest.mark.parametrize("student", ["Doe, Jane", "2021/123", "2021/2022"])
def test_an_identifier_on_the_roster_is_never_a_team(tmp_path, student):
    roster = written(tmp_path, 'ID number\n"Doe, Jane"\n2021/123\n2021/2022\n123\n2021\ndoe\n')
    assert outcome({"a.ipynb": (student, 6)}, roster) == ({student.lower(): 6}, [])


@pytest.mark.parametrize(
    ("file", "student"),
    [("a.ipynb", "2021/123"), ("a.ipynb", "eng/2021/7"), ("doejane_1_2_a.ipynb", "doe, jane")],
)
def test_one_identifier_in_parts_without_a_roster(file, student):
    assert outcome({file: (student, 6)}, None) == ({student: 6}, [])


def test_a_team_whose_identifiers_have_slashes(tmp_path):
    for roster in (written(tmp_path, "ID number\n2021/123\n2021/124\n123\n"), None):
        files = {"a.ipynb": ("2021/123, 2021/124", 6)}
        assert outcome(files, roster) == ({"2021/123": 6, "2021/124": 6}, [])


def folders(typed):
    return {f"{name}_assignsubmission_file/week3.ipynb": each for name, each in typed.items()}


def test_moodle_groups_by_the_names_that_their_folders_get(tmp_path):
    files = folders({"Ramp;D_13": ("s002", 6), "1.11_14": ("s003", 3), "11.1_11": ("s004", 9)})
    expected = {"s001": 6, "s002": 6, "s003": 3, "s004": 9}
    assert outcome(files, written(tmp_path, GROUPS)) == (expected, [])


def test_a_moodle_group_cannot_add_a_member(tmp_path):
    files = folders({"R&D_5": ("s001, s003", 6)})
    assert outcome(files, written(tmp_path, GROUPS)) == ({"s001": 6, "s002": 6}, ["identifier"])


def test_a_renamed_group_is_not_taken_for_the_participant_with_its_number(tmp_path):
    (result,) = identified(folders({"Old name_13": ("s001", 6)}), written(tmp_path, GROUPS))
    assert result.owner is None and result.flags[0][0] == "unmatched"


def test_an_older_moodle_gives_each_member_a_copy(tmp_path):
    files = folders({"R&D-Ann Åberg_11": ("s001", 6), "R&D-Bo Brown_12": ("s001", 6)})
    assert outcome(files, written(tmp_path, GROUPS)) == ({"s001": 6, "s002": 6}, [])


def test_a_pair_of_student_numbers_that_the_worksheet_does_not_have():
    roster, pair = Roster(FILES / "moodle-worksheet.csv"), ("20260011, 20260012", 6)
    for senders, problems in ((["Ann_501"], ["team"]), (["Ann_501", "Bo_502"], [])):
        results = identified(folders(dict.fromkeys(senders, pair)), roster)
        assert [result.owner for result in results] == roster.students[: len(senders)]
        assert [problem for result in results for problem, _ in result.flags] == problems


def test_a_team_in_a_plain_folder_from_the_command_line(tmp_path):
    files = {"a.ipynb": solved("s002, s001", in_series="0", before={"stiffness": "1/0"})}
    out = tmp_path / "out"
    grade(hand_in(tmp_path / "in", files), out, "--roster", FILES / "moodle-gradebook.csv")
    assert marks(out) == [("s001", "error", "6"), ("s002", "error", "6")]
    uploaded = [row["Assignment: Bars (Real)"] for row in table(out / "upload.csv")]
    assert uploaded == ["6", "6", "-", "7.00"]
    assert to_review(out) == [("s001, s002", "error"), ("s003", "missing"), ("s004", "missing")]
    assert all("6 / 10" in (out / f"feedback/s00{n}.html").read_text("utf-8") for n in "12")
    assert not (out / "feedback.zip").exists()

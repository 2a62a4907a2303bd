"""Whose work a file is, from its name, the identifier in it and the roster."""

import pytest
from grading.classroom import FILES

from femkit.exercises.grading.identity import identify
from femkit.exercises.grading.results import Mark, Result
from femkit.exercises.grading.roster import Roster
from femkit.exercises.grading.senders import sender_of
from femkit.exercises.grading.submissions import Submission
from femkit.exercises.verdict import RIGHT


def identified(typed, roster=None):
    """From {file: identifier}, each file's student, status and flags."""
    results = [
        Result(Submission(file, 0, open, sender_of(file, "week3")), "graded", [], identifier)
        for file, identifier in typed.items()
    ]
    for result in results:
        result.marks = [Mark(1, RIGHT, "")]
    identify(results, roster and Roster(FILES / roster))
    return [(each.student, each.status, *(flag for flag, _ in each.flags)) for each in results]


@pytest.mark.parametrize(
    ("file", "user"),
    [
        ("abergann_101_9001_week3.ipynb", "101"),
        ("brownbo_LATE_102_9002_week3 (1)-1.ipynb", "102"),
        ("download/brownbo_102_9002_work.zip/abergann_101_1_week3.ipynb", "102"),
        ("Ann Åberg_501_assignsubmission_file/week3.ipynb", "501"),
        ("Ann Åberg_501_assignsubmission_file_week3.ipynb", "501"),
        ("Bo Brown_502_assignsubmission_file_/abergann_101_1_week3.ipynb", "502"),
        ("brownbo_102_9002_Ann_501_assignsubmission_file_.ipynb", "102"),
        ("week3_2025_10_final.ipynb", None),
        ("class_2025_10_all/ann.ipynb", None),
    ],
)
def test_the_sender_in_a_name(file, user):
    assert getattr(sender_of(file, "week3"), "user", None) == user


@pytest.mark.parametrize("roster", [None, "canvas.csv"])
def test_typing_another_identifier_does_not_displace_its_owner(roster):
    files = {"abergann_101_1_week3.ipynb": "s001", "brownbo_102_2_week3.ipynb": "s001"}
    ann, bo = identified(files, roster)
    assert ann[:2] == ("s001", "graded")
    assert bo[:3] == ("s002" if roster else "s001", "graded", "identifier")


def test_a_file_named_after_its_student_beats_a_later_one_that_is_not():
    assert identified({"s001.ipynb": "s001", "s002.ipynb": "s001"}) == [
        ("s001", "graded"),
        ("s001", "duplicate", "identifier"),
    ]


def test_dates_in_names_do_not_make_two_students_one():
    files = {"ann_2025_10_hw.ipynb": "s001", "bo_2025_10_hw.ipynb": "s002"}
    assert identified(files) == [("s001", "graded"), ("s002", "graded")]


@pytest.mark.parametrize(
    "files",
    [
        ("abergann_101_20_a.ipynb", "abergann_101_9_b.ipynb"),
        ("week3 (2).ipynb", "week3.ipynb"),
    ],
)
def test_the_later_file_counts(files):
    assert identified(dict.fromkeys(files, "s001")) == [("s001", "graded"), ("s001", "duplicate")]


@pytest.mark.parametrize("roster", ["moodle-worksheet.csv", "moodle-gradebook.csv"])
def test_moodle_folders(roster):
    ann, cem, stranger = identified(
        {
            "Ann Åberg_501_assignsubmission_file/week3.ipynb": "s001",
            "Celik Cem_503_assignsubmission_file/week3.ipynb": "",
            "Eve Ek_777_assignsubmission_file/week3.ipynb": "s777",
        },
        roster,
    )
    assert ann == ("s001", "graded")
    assert cem[0].startswith("s003") and cem[1:] == ("graded", "identifier")
    assert stranger == ("s777", "graded", "unmatched")


def test_plain_files_are_matched_by_any_identifier_on_the_roster():
    files = {"a.ipynb": "aaberg", "week3_s002.ipynb": "s020", "c.ipynb": "s999"}
    assert identified(files, "canvas.csv") == [
        ("aaberg", "graded"),
        ("s002", "graded", "identifier"),
        ("s999", "graded", "unmatched"),
    ]

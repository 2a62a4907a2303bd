"""Whose work a file is, from its name, the identifier in it and the roster."""

import pytest
from grading.classroom import FILES, identified

from femkit.grading.platforms.roster import Roster
from femkit.grading.platforms.senders import sender_of, senders_of


def settled(typed, roster=None):
    """From {file: identifier}, each file's student, status and flags."""
    files = {file: (identifier, 10) for file, identifier in typed.items()}
    results = identified(files, roster and Roster(FILES / roster))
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
        ("hw3_2025_10_ann.ipynb", None),
        ("शर्माआशा_101_9001_week3.ipynb", "101"),
        ("สุขใจน้ำ_LATE_103_9003_week3.ipynb", "103"),
        ("a\u030abergann_101_9001_week3.ipynb", "101"),
        ("class_2025_10_all/ann.ipynb", None),
    ],
)
def test_the_sender_in_a_name(file, user):
    assert getattr(sender_of(file, "week3"), "user", None) == user


@pytest.mark.parametrize("roster", [None, "canvas.csv"])
def test_typing_another_identifier_does_not_displace_its_owner(roster):
    files = {"abergann_101_1_week3.ipynb": "s001", "brownbo_102_2_week3.ipynb": "s001"}
    ann, bo = settled(files, roster)
    assert ann[:2] == ("s001", "graded")
    assert bo[:3] == ("s002" if roster else "s001", "graded", "identifier")


def test_a_file_named_after_its_student_beats_a_later_one_that_is_not():
    assert settled({"s001.ipynb": "s001", "s002.ipynb": "s001"}) == [
        ("s001", "graded"),
        ("s001", "duplicate", "identifier"),
    ]


def test_dates_in_names_do_not_make_two_students_one():
    files = {"ann_2025_10_hw.ipynb": "s001", "bo_2025_10_hw.ipynb": "s002"}
    assert settled(files) == [("s001", "graded"), ("s002", "graded")]


@pytest.mark.parametrize(
    "files",
    [
        ("abergann_101_20_a.ipynb", "abergann_101_9_b.ipynb"),
        ("week3 (2).ipynb", "week3.ipynb"),
    ],
)
def test_the_later_file_counts(files):
    assert settled(dict.fromkeys(files, "s001")) == [("s001", "graded"), ("s001", "duplicate")]


@pytest.mark.parametrize("roster", ["moodle-worksheet.csv", "moodle-gradebook.csv"])
def test_moodle_folders(roster):
    ann, cem, stranger = settled(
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
    assert settled(files, "canvas.csv") == [
        ("aaberg", "graded"),
        ("s002", "graded", "identifier"),
        ("s999", "graded", "unmatched"),
    ]


@pytest.mark.parametrize("roster", [None, "canvas.csv", "moodle-worksheet.csv"])
@pytest.mark.parametrize("start", ["hw3_2025_10", "hw_10_2025", "hw_101_3"])
def test_numbers_in_the_names_of_a_plain_folder_are_not_those_of_canvas(start, roster):
    files = {f"{start}_ann.ipynb": "s001", f"{start}_bo.ipynb": "s002"}
    assert settled(files, roster) == [("s001", "graded"), ("s002", "graded")]


@pytest.mark.parametrize("name", ["hw3_2025_10_ann.ipynb", "hw_3_20260011_ann.ipynb"])
def test_one_such_name_among_others_is_matched_by_its_identifier(name):
    files = {name: "s001", "bo.ipynb": "s002"}
    assert settled(files, "canvas.csv") == [("s001", "graded"), ("s002", "graded")]


def test_someone_who_left_the_course_cannot_displace_a_student():
    files = {"abergann_101_1_week3.ipynb": "s001", "ekeve_177_2_week3.ipynb": "s001"}
    ann, eve = settled(files, "canvas.csv")
    assert ann == ("s001", "graded") and "unmatched" in eve


def test_a_canvas_group_whose_name_ends_in_a_number():
    (sender,) = senders_of(["team_1_101_9001_week3.ipynb"], "week3", {"101", "102"})
    assert (sender.name, sender.user, sender.attachment) == ("team_1", "101", 9001)


@pytest.mark.parametrize(
    ("typed", "flags"),
    [
        ("20260011", ()),  # a student number, of which this worksheet has none
        ("s002", ("identifier",)),  # somebody else's
        ("s020", ("identifier",)),  # like those on the worksheet, so a slip
        ("ann@example.org", ("identifier",)),
    ],
)
def test_what_a_worksheet_with_addresses_alone_can_check(typed, flags):
    files = {"Ann Åberg_501_assignsubmission_file/week3.ipynb": typed}
    assert settled(files, "moodle-worksheet.csv")[0][2:] == flags

"""The record by which `femkit exam` and `femkit handouts` know their own files."""

import json

import pytest

from femkit import ModelError
from femkit.saving.record import Record

# The SHA-256 of "abc" is the example of FIPS 180.
FORMAT_1 = """{"format": 1, "source": "final", "files":
{"papers/a.tex": "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"}}"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "papers").mkdir()
    (tmp_path / "papers/a.tex").write_text("abc")
    return tmp_path


def test_a_record_of_format_1_opens(folder):
    (folder / "record").write_text(FORMAT_1)
    record = Record(folder, "record")
    assert record.source == "final" and record.may_write("papers/a.tex", b"new")
    (folder / "papers/a.tex").write_text("abcd")
    assert not record.may_write("papers/a.tex", b"new")


def test_a_record_states_its_format(tmp_path):
    Record(tmp_path, "record").write([("papers/a.tex", b"abc")], source="final")
    assert json.loads((tmp_path / "record").read_text()) == json.loads(FORMAT_1)


def test_a_newer_record_is_refused(folder):
    (folder / "record").write_text('{"format": 2}')
    with pytest.raises(ModelError, match="A newer femkit wrote into .* Update femkit"):
        Record(folder, "record")


@pytest.mark.parametrize("text", ["", "[]", "7", '{"format": "1"}', FORMAT_1[:-9], '{"format": 1}'])
def test_with_a_damaged_record_every_file_is_the_users(folder, text):
    (folder / "record").write_text(text)
    assert not Record(folder, "record").may_write("papers/a.tex", b"new")


def test_what_was_written_before_a_fault_is_on_record(folder):
    with pytest.raises(ModelError, match="a.tex is a file, and is in the way"):
        Record(folder, "record").write([("first", b"old"), ("papers/a.tex/second", b"")])
    assert Record(folder, "record").may_write("first", b"new")

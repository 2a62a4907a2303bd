from pathlib import Path

import pytest

from femkit.cli import main


def test_each_lesson_becomes_a_page_with_its_outputs(course):
    before = (course / "00-start-here.ipynb").read_bytes()
    assert main(["handouts"]) == 0
    assert sorted(path.name for path in Path("handouts").iterdir()) == [
        "00-start-here.html",
        "01-springs.html",
    ]
    page = Path("handouts/00-start-here.html").read_text("utf-8")
    assert "<title>Träger &amp; &lt;springs&gt;</title>" in page
    assert "forty-two" in page
    assert 'href="01-springs.html#Energy"' in page
    assert "sheet" in page and "one.ipynb" not in page
    assert "move the sliders" in page and "VBox(children" not in page
    assert (course / "00-start-here.ipynb").read_bytes() == before


@pytest.mark.parametrize("text", ["", "[]", "{}", '{"nbformat": 4}', '{"nbformat": 9}', "<html>"])
def test_a_damaged_lesson_is_named_before_anything_is_written(course, capsys, text):
    (course / "02-bars.ipynb").write_text(text)
    assert main(["handouts", str(course), "--out", "pages"]) == 1
    assert "02-bars.ipynb is damaged" in capsys.readouterr().err
    assert not Path("pages").exists()


def test_a_folder_without_lessons(course, capsys):
    assert main(["handouts", "absent"]) == 1
    assert "no lessons" in capsys.readouterr().err

import pytest
from browser.jupyterlab import chromium
from grading.classroom import FILES, grade, hand_in, solved

LONG = "a.very.long.address.that.has.no.place.to.break@students.example.edu"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    root = tmp_path_factory.mktemp("class")
    wide = "sp.ones(2, 12) * E * A / L"
    files = {
        f"abergann_101_9001_{'final_' * 12}.ipynb": solved(LONG, stiffness=wide),
        "brownbo_102_9002_week3.ipynb": solved("s002, s003", in_series="1 / 0"),
    }
    options = ["--roster", FILES / "canvas.csv", "--solutions", "--no-sandbox"]
    grade(hand_in(root / "in", files), root / "out", *options)
    return root / "out"


@pytest.mark.parametrize("name", ["summary.html", "feedback/s001.html"])
def test_a_page_fits_a_phone(out, name):
    with chromium((375, 700)) as page:
        page.goto((out / name).as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        # A sentence is not squeezed into a column.
        for box in page.locator(".box, .stacked td:last-child").all():
            assert box.bounding_box()["width"] > 300
        assert LONG in page.inner_text("body")

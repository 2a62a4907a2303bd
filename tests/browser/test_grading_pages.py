from pathlib import Path

import pytest
from browser.jupyterlab import chromium
from grading.classroom import FILES, grade, hand_in, identified, solved

from femkit.catalogue import load_sheet
from femkit.grading.reports.pages import Pages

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


def test_steps_show_as_coloured_matrices_with_each_label_beside_its_row():
    sheet = load_sheet(Path(__file__).parents[1] / "exercises/data/drawn.py")
    (result,) = identified({"a.ipynb": ("s001", 1)})
    with chromium((375, 700)) as page:
        page.set_content(Pages(sheet, solutions=True).feedback(result))
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        assert not page.locator(".solution code").count()  # a formula that did not convert
        colours = page.eval_on_selector_all(
            "mtd mn", "all => all.map(e => getComputedStyle(e).color)"
        )
        assert len(set(colours)) >= 4  # the text, two elements, and grey
        # The wall strikes out two rows and columns of K, and two entries each of a and F.
        assert page.locator("menclose").count() == (6 * 6 - 4 * 4) + 2 + 2
        # K of the whole beam, and then the column of its six unknowns.
        tables = page.locator("mtable:has(> mtr:nth-child(6))").all()[:2]
        rows, labels = ([r.bounding_box()["y"] for r in t.locator("mtr").all()] for t in tables)
        assert labels == pytest.approx(rows, abs=3)

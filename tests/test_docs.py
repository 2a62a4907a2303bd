"""The README and the manual stay true and plain."""

import re
from difflib import SequenceMatcher
from itertools import combinations
from pathlib import Path

import matplotlib
import pytest

import femkit as fk

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RUNNABLE = ["README.md"] + [
    f"docs/{name}.md"
    for name in (
        "architecture", "constraints", "drawing", "elements", "errors", "heating", "meshes",
        "modelling", "nonlinear", "plates", "solids", "stability", "steps", "time", "widgets",
    )
]  # fmt: skip
LISTING = re.compile(r"```(\w*)\n(.*?)```", re.DOTALL)


def prose(page):
    return LISTING.sub("", page.read_text("utf-8"))


def anchors(page):
    """The names that GitHub gives to the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", RUNNABLE)
def test_the_examples_run(name):
    matplotlib.use("agg")
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / name).read_text("utf-8"), re.DOTALL)
    assert blocks
    scope = {}
    exec("\n".join(blocks), scope)
    # A comment at the end of a line with a result states that result.
    for code, shown in re.findall(r"^(solution\..*?)  # (.*)$", "\n".join(blocks), re.MULTILINE):
        assert str(eval(code, scope)) == shown


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page_and_lesson():
    readme = PAGES[0].read_text("utf-8")
    for path in [*PAGES[1:], *(ROOT / "notebooks").glob("*.ipynb")]:
        assert f"({path.relative_to(ROOT).as_posix()})" in readme


def test_the_reference_names_everything():
    reference = (ROOT / "docs" / "reference.md").read_text("utf-8")
    assert [name for name in dir(fk) if f"`fk.{name}" not in reference] == []


def examples(page):
    """The line on which each listing starts, and its words without imports and comments."""
    text = page.read_text("utf-8")
    for listing in LISTING.finditer(text):
        code = re.sub(r"^(import|from) .*|#.*", "", listing[2], flags=re.MULTILINE)
        line = text.count("\n", 0, listing.start()) + 1
        yield f"{page.name}:{line}", re.findall(r"\w+", code)


def test_no_example_stands_twice():
    listings = [each for page in PAGES for each in examples(page) if len(each[1]) > 3]
    twins = [
        (place, other_place)
        for (place, words), (other_place, other_words) in combinations(listings, 2)
        if SequenceMatcher(None, words, other_words, autojunk=False).ratio() > 0.8
    ]
    assert twins == []


def is_paragraph(cell):
    """More than one sentence, or more than 25 words. A piece of code counts as one word."""
    words = re.sub(r"`.*?`", "code", cell).strip()
    return len(words.split()) > 25 or bool(re.search(r"[.?!] \D", words))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_table_cell_is_a_paragraph(page):
    rows = re.findall(r"^\|.*", prose(page), re.MULTILINE)
    cells = [cell for row in rows for cell in re.split(r"(?<!\\)\|", row)]
    assert [cell for cell in cells if is_paragraph(cell)] == []

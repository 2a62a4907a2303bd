"""The site of handouts, opened from the disk: on a screen, on a phone and on paper."""

import base64
import http.server
import io
import os
import re
import shutil
import subprocess
import threading
from urllib.parse import unquote

import nbformat
import numpy as np
import pytest
from browser.jupyterlab import chromium
from bs4 import BeautifulSoup
from lessons.cells import COURSE
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image
from playwright.sync_api import expect

from femkit.cli import main

LESSONS = sorted(path.stem for path in COURSE.glob("*.ipynb"))
PAPERS = {"A4": 210, "Letter": 215.9}  # their widths in mm
MARGIN = 18
# Each marks the far end of something that is too large for the paper.
MARKS = {"matrix": "#ff0000", "tagged": "#00ff00", "inline": "#ff00ff", "tall": "#00ffff"}

UNSET = r"""() => {
  const main = document.body.cloneNode(true);
  const faults = [...main.querySelectorAll("[data-mjx-error], [data-mml-node=mtext][fill=red]")];
  main.querySelectorAll("mjx-container, pre, code, script").forEach((each) => each.remove());
  const left = main.textContent.match(/.{0,30}(\$|\\[a-zA-Z(\[]).{0,30}/g) ?? [];
  return [...faults.map((each) => each.outerHTML.slice(0, 200)), ...left];
}"""
CUT = """() => {
  const edge = document.documentElement.clientWidth + 1;
  const hides = (each) => getComputedStyle(each).overflowX != "visible"
    && each.scrollWidth > each.clientWidth + 1;
  return [...document.querySelectorAll("main *:not(svg *, mjx-assistive-mml, math, math *)")]
    .filter((each) => each.getBoundingClientRect().right > edge || hides(each))
    .map((each) => each.outerHTML.slice(0, 200));
}"""
SCROLLS_SIDEWAYS = """[document.documentElement, document.querySelector("main")]
  .some((each) => each.scrollWidth > each.clientWidth)"""


@pytest.fixture(scope="module")
def web():
    """A server that stands for the web, and notes what it is asked for."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            self.send_error(404)

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked = []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def rough_lesson(web):
    """A lecturer's own, in which everything is too wide or too tall."""

    def marked(name):
        return rf"{{\color{{{MARKS[name]}}}\rule{{2em}}{{2em}}}}"

    def output(data):
        return new_code_cell("it", outputs=[new_output("display_data", data)])

    tower = io.BytesIO()
    Image.new("RGB", (900, 3000), "grey").save(tower, "png")
    row = " & ".join(["-1234.5"] * 20)
    columns = "  ".join(f"column{i}" for i in range(14))
    cells = [
        "# A $\\K$ with a Donaudampfschifffahrtsgesellschaftskapitänsmütze",
        r"$\newcommand{\K}{\mathbf K}$ $$\def\half{\tfrac12}$$",
        "## The matrix $\\K$\n" + r"$\half a^T \K a$, *with $a*b$ and $c_1*d_1$*, and $a<b$.",
        rf"$$\begin{{bmatrix}}{row} \\ {row} & {marked('matrix')}\end{{bmatrix}}$$",
        rf"\begin{{align}}a &= {'x + ' * 50}{marked('tagged')} \tag{{1}} \\ b &= 2\end{{align}}",
        rf"- Within a list, ${'y + ' * 50}{marked('inline')}$ is long." + "\n\n$$E = 1 \\tag{2}$$",
        "## Tall things\nA column:\n\n$$\\begin{matrix}"
        + r"1 \\ " * 70
        + marked("tall")
        + r"\end{matrix}$$",
        output({"image/png": base64.b64encode(tower.getvalue()).decode()}),
        "|"
        + "|".join(f"heading{i}" for i in range(16))
        + "|\n"
        + "|-" * 16
        + "|\n"
        + "|1" * 16
        + "|",
        new_code_cell(f"total = {'a + ' * 60}last", outputs=[new_output("stream", text=columns)]),
        f"<details><summary>Why</summary>\n\nBecause.\n\n$${'z + ' * 50}z$$\n\n</details>",
        '<div class="alert" style="width: 1200px">A box of fixed width, with $x^2$.</div>',
        f"![A bridge]({web}/bridge.png) <span style='background: url({web}/back.png)'>{'w' * 200}",
        output({"text/html": f"<style>@import '{web}/a.css'</style><iframe src='{web}'></iframe>"}),
        output({"text/html": f"<script>fetch('{web}/data').catch(() => 0)</script>"}),
        output({"image/svg+xml": '<svg width="2000" height="40"><circle r="30"/></svg>'}),
    ]
    return new_notebook(cells=[new_markdown_cell(c) if isinstance(c, str) else c for c in cells])


@pytest.fixture(scope="module")
def site(tmp_path_factory, web):
    lessons, site = tmp_path_factory.mktemp("lessons"), tmp_path_factory.mktemp("site")
    shutil.copytree(COURSE, lessons, dirs_exist_ok=True)
    nbformat.write(rough_lesson(f"http://127.0.0.1:{web.server_port}"), lessons / "90-rough.ipynb")
    prices = new_markdown_cell(r"Steel costs \$5 or \$6, and $x$ is a formula.")
    nbformat.write(new_notebook(cells=[prices]), lessons / "91-prices.ipynb")
    assert main(["handouts", str(lessons), "--out", str(site)]) == 0
    return site


@pytest.fixture(scope="module")
def tab():
    with chromium() as page:
        yield page


@pytest.fixture
def visit(site, tab):
    def visit(name):
        tab.emulate_media(media="null")
        tab.set_viewport_size({"width": 360, "height": 740})
        tab.goto((site / f"{name}.html").as_uri())
        tab.wait_for_selector(".typeset")
        return tab

    return visit


@pytest.mark.parametrize("name", ["index", *LESSONS, "90-rough"])
def test_a_page_is_whole_with_no_web(site, tab, visit, web, name):
    requests = []

    def note(request):
        requests.append(request.url)

    tab.on("request", note)
    page = visit(name)
    tab.remove_listener("request", note)
    assert web.asked == []
    if name != "90-rough":  # whose requests the browser refuses to send
        assert [url for url in requests if not url.startswith((site.as_uri(), "data:"))] == []
    assert page.evaluate(UNSET) == []
    assert page.evaluate("[...document.images].every((image) => image.naturalWidth)")

    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert not page.evaluate(SCROLLS_SIDEWAYS)
    page.emulate_media(media="print")
    for width in PAPERS.values():
        page.set_viewport_size({"width": int((width - 2 * MARGIN) / 25.4 * 96), "height": 900})
        assert page.evaluate(CUT) == [] and not page.evaluate(SCROLLS_SIDEWAYS)


def test_every_link_within_the_site_leads_somewhere(site):
    pages = {p.name: BeautifulSoup(p.read_bytes(), "html.parser") for p in site.glob("*.html")}
    for name, page in pages.items():
        for link in page.select("a:not([href^=http])"):
            file, _, anchor = map(unquote, link["href"].partition("#"))
            assert (site / (file or name)).is_file()
            assert not anchor or pages[file or name].find(id=anchor)


def test_a_reader_on_a_phone(visit):
    page = visit("index")
    page.get_by_role("link", name="08 · Beams").click()
    page.wait_for_selector(".typeset")
    page.locator(".sections").get_by_text("Summary").click()
    expect(page.get_by_role("heading", name="Summary")).to_be_in_viewport()

    fold, answer = page.get_by_text("What happens").first, page.locator("details p").first
    for visible in (False, True, False):
        expect(answer).to_be_visible(visible=visible)
        fold.click()

    page.locator(".below [rel=next]").click()
    expect(page).to_have_title(re.compile("^09"))


def test_what_is_too_wide_for_a_phone_scrolls_to_its_end(visit):
    page = visit("90-rough")
    ends = [page.locator(f"rect[fill='{colour}']") for colour in MARKS.values()]
    for end in [*ends, page.get_by_text("heading15"), page.get_by_text("last", exact=True)]:
        end.scroll_into_view_if_needed()
        box = end.bounding_box()
        assert box["width"] > 20 and box["x"] >= 0 and box["x"] + box["width"] <= 360
    assert not page.evaluate(SCROLLS_SIDEWAYS)


def test_an_escaped_dollar_starts_no_formula(visit):
    page = visit("91-prices")
    assert page.locator("main mjx-container").count() == 1
    assert "$5 or $6" in page.inner_text("main")


def poppler(*words):
    if not shutil.which(words[0]):
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"There is no {words[0]} on PATH. On Debian: apt-get install poppler-utils")
    return subprocess.run(words, capture_output=True, check=True, encoding="utf-8").stdout


def letters(text):
    return re.sub("[^A-Za-z0-9]", "", text)


def check_pdf(page, paper, pdf):
    page.pdf(path=pdf, format=paper)
    assert page.locator("details[open]").count() == 0  # they are closed again
    # Where anything juts out, Chromium shrinks the whole lesson. The title is set in 20 pt.
    words = BeautifulSoup(poppler("pdftotext", "-bbox", "-l", "1", pdf, "-"), "html.parser")
    assert float(words.word["ymax"]) - float(words.word["ymin"]) > 19.5
    sheets = poppler("pdftotext", "-raw", pdf, "-").split("\f")[:-1]
    footer = letters(page.title())
    sheets = [re.sub(rf"{footer}{n}{len(sheets)}", "", letters(s)) for n, s in enumerate(sheets, 1)]
    texts = """(query) => [...document.querySelectorAll(query)].map((each) => {
      const copy = each.cloneNode(true);
      copy.querySelectorAll("mjx-container").forEach((formula) => formula.remove());
      return copy.textContent })"""
    printed = "".join(sheets)
    for text in page.evaluate(texts, "pre, details p, th, td"):
        assert [line for line in text.splitlines() if letters(line) not in printed] == []
    headings = tuple(filter(None, map(letters, page.evaluate(texts, "h2, h3, summary"))))
    assert [sheet[-40:] for sheet in sheets if sheet.endswith(headings)] == []
    captions = tuple(map(letters, page.evaluate(texts, ".caption")))
    # A picture that is split stands in the file twice.
    pictures = re.findall(r"(?m)^ *(\d+) +\d+ image", poppler("pdfimages", "-list", pdf))
    assert len(pictures) == page.locator("img:not([src^='data:image/svg'])").count()
    for number, sheet in enumerate(sheets, 1):
        assert str(number) in pictures or not sheet.startswith(captions)


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.parametrize("name", ["02-stiffness-matrix", "16-vibration-buckling"])
def test_a_lesson_prints_whole(visit, tmp_path, name, paper):
    check_pdf(visit(name), paper, tmp_path / "lesson.pdf")


@pytest.mark.parametrize("paper", PAPERS)
def test_what_is_too_large_for_the_paper_prints_to_its_end(visit, tmp_path, paper):
    check_pdf(visit("90-rough"), paper, tmp_path / "rough.pdf")
    poppler("pdftoppm", "-r", "50", tmp_path / "rough.pdf", tmp_path / "sheet")
    pixels = np.vstack([np.array(Image.open(path)) for path in tmp_path.glob("sheet*")])
    for name, colour in MARKS.items():
        assert (pixels == list(bytes.fromhex(colour[1:]))).all(axis=2).any(), name

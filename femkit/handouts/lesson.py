"""One notebook as the body of a page: its cells, its title and its sections."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
from bs4 import BeautifulSoup
from markupsafe import Markup
from nbconvert.preprocessors import CoalesceStreamsPreprocessor

from femkit.errors import ModelError
from femkit.exercises.answers.verdict import NOT_ATTEMPTED
from femkit.handouts import markup
from femkit.handouts.links import Links, page_address
from femkit.installing import guarded_import, without_address

WIDGET = "application/vnd.jupyter.widget-view+json"
SHORT = 16  # lines of code, which are not split between two sheets of paper
BRIEF = 4  # lines of code, which are not parted from their output
GUARDED_IMPORT = without_address(guarded_import()).strip()  # of no use to a reader


class Section(NamedTuple):
    anchor: str
    title: str


class Lesson:
    """The `opening` is what comes before the list of sections, and the `body` is the rest."""

    def __init__(self, path: Path, links: Links):
        self.path, self.links, self.address = path, links, page_address(path)
        notebook = _read(path)
        self.language = notebook.metadata.get("language_info", {}).get("name", "python")
        page = markup.parsed("")
        for cell in notebook.cells:
            soup = markup.parsed(self._cell(cell))
            links.redirect(soup, cell.get("attachments", {}))
            page.extend(list(soup.contents))
        code = [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source]
        if code and not any(cell.outputs or cell.execution_count for cell in code):
            links.remarks.append("It holds no outputs. Run it and save it, to have them shown.")

        heading = page.select_one("h1:not(.output *)")
        written = " ".join(heading.text.split()) if heading else ""
        self.title = notebook.metadata.get("title") or written or path.stem
        self.has_heading = bool(written)
        self.sections = _sections(page)
        texts = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
        self.macros = " ".join(macro for text in texts for macro in markup.macros(text))
        for table in page.find_all("table"):
            table.wrap(page.new_tag("div", attrs={"class": "table"}))
        first = page.select_one("h2:not(* *), h1 ~ .code")
        start = page.index(first) if first else len(page.contents)
        self.opening = Markup("".join(map(_html, page.contents[:start])))
        self.body = Markup("".join(map(_html, page.contents[start:])))

    def _cell(self, cell: Any) -> Markup:
        if cell.cell_type == "markdown":
            return markup.prose(cell.source)
        if cell.cell_type == "code":
            return self._code(cell)
        kind = cell.metadata.get("raw_mimetype") or cell.metadata.get("format")
        if kind == "text/html":
            return Markup(cell.source)
        return markup.printed(cell.source) if cell.source and not kind else Markup()

    def _code(self, cell: Any) -> Markup:
        outputs = Markup().join(self._outputs(cell))
        source = without_address(cell.source).replace(GUARDED_IMPORT, "import femkit as fk")
        if not source.strip() or (
            source.strip().isidentifier() and any(map(_is_widget, cell.outputs))
        ):
            return outputs
        kinds = ["code"]
        if source.count("\n") < SHORT:
            kinds.append("short")
        if outputs and source.count("\n") < BRIEF:
            kinds.append("leads")
        if any(map(_is_blank_answer, cell.outputs)):
            kinds.append("answer")
        listing = markup.listing(source, self.language)
        return Markup('<div class="{}">{}</div>{}').format(" ".join(kinds), listing, outputs)

    def _outputs(self, cell: Any) -> Iterator[Markup]:
        for output in CoalesceStreamsPreprocessor().preprocess_cell(cell, {}, 0)[0].outputs:
            kind, data = "", output.get("data", {})
            if _is_blank_answer(output) or "femkit-reopened" in data.get("text/html", ""):
                continue  # these speak to someone who can run the cell
            if output.output_type == "stream":
                kind, html = output.name, markup.printed(output.text)
            elif output.output_type == "error":
                self.links.remarks.append(f"One of its cells ended in {output.ename}.")
                lines = output.traceback or [f"{output.ename}: {output.evalue}"]
                kind, html = "stderr", markup.printed("\n".join(lines))
            elif not data:
                continue
            elif (shown := markup.shown(output)) is not None:
                html = shown
            elif _is_widget(output):
                kind, html = "live", self._open_notebook("move the sliders")
            else:
                self.links.remarks.append(f"A page cannot show its output of type {min(data)}.")
                kind, html = "live", self._open_notebook("see this output")
            yield Markup('<div class="output {}">{}</div>').format(kind, html)

    def _open_notebook(self, purpose: str) -> Markup:
        return Markup("Run the notebook <code>{}</code> to {}.").format(self.path.name, purpose)


def _read(path: Path) -> Any:
    try:
        notebook = nbformat.reads(path.read_bytes(), as_version=4)
        nbformat.validate(notebook)
    except (ValueError, TypeError, AttributeError, nbformat.ValidationError):
        raise ModelError(f"{path} is damaged, or is not a notebook.") from None
    return notebook


def _is_widget(output: Any) -> bool:
    return WIDGET in output.get("data", {})


def _is_blank_answer(output: Any) -> bool:
    return output.get("data", {}).get("text/plain") == NOT_ATTEMPTED.message


def _sections(page: BeautifulSoup) -> list[Section]:
    """Give each heading the anchor that it has in Jupyter, and list those of the second level."""
    taken, sections = set(), []
    for heading in page.find_all(re.compile("^h[1-6]$")):
        title = " ".join(heading.text.split())
        anchor = str(heading.get("id") or title.replace(" ", "-"))
        while anchor in taken:
            anchor += "-"
        taken.add(anchor)
        heading["id"] = anchor
        if heading.name == "h2" and title and not heading.find_parent(class_="output"):
            sections.append(Section(anchor, title))
    return sections


def _html(node: Any) -> str:
    return node.decode() if node.name else node.output_ready()

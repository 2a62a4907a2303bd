"""Present notebooks in JupyterLab at 1280 x 720, and say what is wrong with their slides.

python tests/browser/slides.py NOTEBOOK... [--pictures DIR]
"""

import argparse
import json
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import nbformat
from nbconvert.preprocessors import ClearOutputPreprocessor
from PIL import Image
from playwright.sync_api import TimeoutError

if __name__ == "__main__":
    sys.path[0] = str(Path(__file__).parents[1])

from browser.jupyterlab import PANEL, started

SCREEN = (1280, 720)
SHOWN = ".jp-Deck .jp-deck-mod-visible"
# These are busy at every change of cell, and no slide shows them.
UNSEEN = [f"@jupyterlab/{name}-extension" for name in ("cell-toolbar", "debugger", "lsp", "toc")]
MEASURE = Path(__file__).with_name("measure_slide.js").read_text("utf-8")


class Hall:
    """One JupyterLab, in which notebooks are presented one after the other."""

    def __init__(self, lab):
        self.lab, self.page = lab, lab.page

    @contextmanager
    def presenting(self, path):
        """Open a copy of the notebook, run all its cells, and start its slides."""
        copy = self.lab.folder / path.name
        cleared, _ = ClearOutputPreprocessor().preprocess(nbformat.read(path, 4), {})
        nbformat.write(cleared, copy)  # or all would be typeset twice
        with self.lab.open(copy) as notebook:
            try:
                notebook.run_all()
                self.page.evaluate(f"() => {{ ({PANEL}).content.activeCellIndex = 0 }}")
                notebook.command("deck:start")
                self.page.locator(SHOWN).first.wait_for(state="attached")
                yield notebook
            finally:
                notebook.command("deck:stop")

    def faults(self, path, pictures=None):
        """Show each slide with all its fragments. `pictures` is a folder for a PNG of each."""
        found, shots = [], []
        with self.presenting(path) as notebook:
            for number, last in enumerate(_last_cells(path), 1):
                faults = self.page.evaluate(MEASURE, last)
                if pictures:
                    shots.append(pictures / f"{path.stem}-{number:02}.png")
                    self.page.screenshot(path=shots[-1], animations="disabled")
                faults += self._try_sliders(last)
                found += [f"{path.name}, slide {number}, {fault}" for fault in faults]
            found += [f"{path.name}: {error}" for error in notebook.errors()]
        for start in range(0, len(shots), 12):
            overview = pictures / f"{path.stem}-overview-{start // 12 + 1}.png"
            _side_by_side(shots[start : start + 12]).save(overview)
        return found

    def _try_sliders(self, last):
        """Drag the first slider of each widget to its far end, and measure the slide again."""
        faults = []
        if not self.page.evaluate("query => !!document.querySelector(query)", _WIDGETS):
            return faults  # Playwright's own search would walk through the whole notebook
        for widget in self.page.locator(_WIDGETS).all():
            track = widget.locator(".noUi-base").first.bounding_box()
            handle = widget.locator(".noUi-handle").first.bounding_box()
            x, y = handle["x"] + handle["width"] / 2, handle["y"] + handle["height"] / 2
            is_left = x < track["x"] + track["width"] / 2
            result = widget.element_handle()
            before = result.evaluate(_DRAWN)
            self.page.mouse.move(x, y)
            self.page.mouse.down()
            self.page.mouse.move(track["x"] + is_left * track["width"], y)
            self.page.mouse.up()
            try:
                self.page.wait_for_function(
                    f"([result, before]) => ({_DRAWN})(result) != before",
                    arg=[result, before],
                    timeout=60_000,
                )
            except TimeoutError:
                faults.append("its first slider changes nothing")
            moved = self.page.evaluate(MEASURE, last)
            faults += [f"{fault}, after its first slider has moved" for fault in moved]
        return faults


_WIDGETS = f"{SHOWN} .jp-OutputArea-output:has(.noUi-base)"
_DRAWN = """widget => [...widget.querySelectorAll('.widget-html, .widget-output')]
    .map(part => part.innerHTML).join()"""


@contextmanager
def lecture_hall(scratch, screen=SCREEN):
    """The course is in the hall's folder. All files go in `scratch`."""
    config = scratch / "JUPYTER_CONFIG" / "labconfig" / "page_config.json"
    config.parent.mkdir(parents=True)
    config.write_text(json.dumps({"disabledExtensions": dict.fromkeys(UNSEEN, True)}))
    with started(scratch, screen) as lab:
        lab.page.add_style_tag(content="* { transition: none !important }")
        yield Hall(lab)


def _last_cells(path):
    """The index of the cell that each slide ends with. Fragments have their room from the start."""
    ends = []
    for i, cell in enumerate(nbformat.read(path, 4).cells):
        kind = cell.metadata.get("slideshow", {}).get("slide_type")
        if kind in ("slide", "subslide"):
            ends.append(i)
        elif kind not in ("notes", "skip"):
            ends[-1:] = [i]
    return ends


def _side_by_side(shots):
    width, height = (size // 2 + 6 for size in SCREEN)
    sheet = Image.new("RGB", (3 * width, -(-len(shots) // 3) * height), "grey")
    for i, shot in enumerate(shots):
        sheet.paste(Image.open(shot).reduce(2), (i % 3 * width + 3, i // 3 * height + 3))
    return sheet


def main(words):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("notebooks", metavar="NOTEBOOK", nargs="+", type=Path)
    parser.add_argument("--pictures", metavar="DIR", type=Path, help="save a PNG of each slide")
    arguments, found = parser.parse_args(words), False
    if missing := [str(path) for path in arguments.notebooks if not path.is_file()]:
        parser.error(f"there is no notebook {', '.join(missing)}")
    if arguments.pictures:
        arguments.pictures.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, lecture_hall(Path(scratch)) as hall:
        for path in arguments.notebooks:
            faults = hall.faults(path, arguments.pictures)
            print(*faults or [f"{path.name}: every slide fits."], sep="\n", flush=True)
            found |= bool(faults)
    return int(found)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

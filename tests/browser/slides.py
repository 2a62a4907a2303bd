"""Present notebooks in JupyterLab at 1280 x 720, and say what is wrong with their slides.

python tests/browser/slides.py NOTEBOOK... [--pictures DIR]
"""

import argparse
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

from browser.jupyterlab import PANEL, Notebook, chromium, server

SCREEN = (1280, 720)
SHOWN = ".jp-Deck .jp-deck-mod-visible"
MEASURE = Path(__file__).with_name("measure_slide.js").read_text("utf-8")


class Hall:
    """One JupyterLab, in which notebooks are presented one after the other."""

    def __init__(self, page, folder):
        self.page, self.folder = page, folder

    @contextmanager
    def presenting(self, path):
        """Open a copy of the notebook, run all its cells, and start its slides."""
        page = self.page
        copy, _ = ClearOutputPreprocessor().preprocess(nbformat.read(path, 4), {})
        nbformat.write(copy, self.folder / path.name)  # or all would be typeset twice
        page.evaluate(
            "async path => { const panel = await jupyterapp.commands.execute("
            "'docmanager:open', { path }); await panel.context.ready }",
            path.name,
        )
        page.wait_for_function(f"name => {PANEL}?.context?.path == name", arg=path.name)
        notebook = Notebook(page)
        try:
            notebook.run_all()
            page.evaluate(f"() => {{ ({PANEL}).content.activeCellIndex = 0 }}")
            notebook.command("deck:start")
            page.locator(SHOWN).first.wait_for(state="attached")
            yield notebook
        finally:
            notebook.command("deck:stop")
            page.evaluate(
                f"async () => {{ const panel = {PANEL};"
                " await panel.sessionContext.shutdown(); panel.dispose() }"
            )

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
        for widget in self.page.locator(f"{SHOWN} .jp-OutputArea-output:has(.noUi-base)").all():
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


_DRAWN = """widget => [...widget.querySelectorAll('.widget-html, .widget-output')]
    .map(part => part.innerHTML).join()"""


@contextmanager
def lecture_hall(scratch, screen=SCREEN):
    """The course is in the hall's folder. All files go in `scratch`."""
    folder = scratch / "course"
    with server(folder, scratch) as (url, token), chromium(screen) as page:
        page.goto(f"{url}lab/workspaces/hall?token={token}")
        page.wait_for_function("window.jupyterapp")
        page.evaluate("async () => { await jupyterapp.restored }")
        yield Hall(page, folder)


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

"""Real JupyterLab in Chromium, started by `femkit lab` and worked as a student would work it."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

import nbformat
import psutil
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import sync_playwright

CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
OFFLINE = [
    "--LabApp.news_url=",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]
SETTINGS = {
    # Without this, cells that are out of sight are not in the page.
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false"},
}
# The defaults that femkit installs, as they are in the repository now.
DEFAULTS = Path(__file__).parents[2] / "lab-settings"
PANEL = "window.jupyterapp?.shell.currentWidget"
PATIENCE = 180  # seconds; a busy machine is slow, and only a failure waits this long


class Notebook:
    """One open notebook. `page` is its Playwright page."""

    def __init__(self, page):
        self.page = page
        self.wait_until_idle()

    def wait_for(self, condition):
        # By default Playwright asks at every frame, and so has the browser make sixty a second.
        self.page.wait_for_function(condition, polling=50)

    def wait_until_idle(self):
        self.wait_for(f"{PANEL}?.sessionContext?.session?.kernel?.status == 'idle'")

    def command(self, name):
        """Run one of JupyterLab's commands, and wait for it."""
        self.page.evaluate(
            "name => { window.done = false;"
            "  window.jupyterapp.commands.execute(name).finally(() => { window.done = true }) }",
            name,
        )
        self.wait_for("window.done")

    def run_all(self):
        """Run every cell afresh, and wait until the widgets are drawn."""
        self.command("notebook:clear-all-cell-outputs")
        self.command("notebook:run-all-cells")
        self.wait_until_idle()
        self.wait_for(
            "![...document.querySelectorAll('.jp-OutputArea-output')]"
            ".some(output => output.textContent.startsWith('Loading widget'))"
        )

    def slider(self, label, nth=0):
        """The nth slider with exactly this label."""
        named = self.page.locator(".widget-label").get_by_text(label, exact=True)
        return self.page.locator(".widget-slider").filter(has=named).nth(nth)

    def move_slider(self, slider, steps=1):
        """Move a slider (a label, or a locator) with the arrow keys; negative is to the left.

        The picture follows later, so wait for it with Playwright's `expect`.
        """
        slider = self.slider(slider) if isinstance(slider, str) else slider
        for _ in range(abs(steps)):
            slider.locator(".noUi-handle").first.press("ArrowRight" if steps > 0 else "ArrowLeft")

    def errors(self):
        """The text of every traceback, warning, broken widget and broken formula on the page."""
        return self.page.locator(
            ".jp-OutputArea-output[data-mime-type='application/vnd.jupyter.stderr'],"
            ".jp-OutputArea-output[data-mime-type='application/vnd.jupyter.error'],"
            ".jupyter-widgets-error-widget, mjx-merror, mjx-mtext[style*='color: red']"
        ).all_text_contents()


class Lab:
    """One JupyterLab, in which notebooks are opened one after the other, each with a new kernel."""

    def __init__(self, page, folder):
        self.page, self.folder = page, folder

    @contextmanager
    def open(self, path):
        """Open a copy of a notebook, which has the course beside it."""
        with suppress(shutil.SameFileError):
            shutil.copy(path, self.folder)
        self.page.evaluate(
            "async path => { const panel = await jupyterapp.commands.execute("
            "'docmanager:open', { path }); await panel.context.ready }",
            path.name,
        )
        self.page.wait_for_function(f"name => {PANEL}?.context?.path == name", arg=path.name)
        try:
            yield Notebook(self.page)
        finally:
            self.page.evaluate(
                f"async () => {{ const panel = {PANEL};"
                " await panel.sessionContext.shutdown(); panel.dispose() }"
            )


@contextmanager
def started(scratch, viewport=(1280, 900)):
    """A `Lab` with no notebook open. All files go in `scratch`."""
    folder = scratch / "course"
    with server(folder, scratch) as (url, token), chromium(viewport) as page:
        page.goto(f"{url}lab/workspaces/tests?token={token}")
        page.wait_for_function("window.jupyterapp")
        page.evaluate("async () => { await jupyterapp.restored }")
        yield Lab(page, folder)


@contextmanager
def opened(notebook, scratch, viewport=(1280, 900)):
    """Open a copy of a notebook in a JupyterLab of its own. All files go in `scratch`."""
    notebook, folder = Path(notebook), scratch / "course"
    folder.mkdir()
    shutil.copy(notebook, folder)
    with server(folder, scratch) as (url, token), chromium(viewport) as page:
        page.goto(f"{url}lab/tree/{quote(notebook.name)}?token={token}")
        yield Notebook(page)


def written(path, *cells):
    """A notebook of these cells. A text is a code cell."""
    cells = [new_code_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(new_notebook(cells=cells, metadata=kernel), path)
    return path


@contextmanager
def chromium(viewport=(1280, 900)):
    with sync_playwright() as playwright:
        path = shutil.which("chromium")
        with playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS) as browser:
            page = browser.new_page(viewport={"width": viewport[0], "height": viewport[1]})
            page.set_default_timeout(PATIENCE * 1000)
            yield page


@contextmanager
def server(folder, scratch):
    """Run `femkit lab` on a free port, away from the user's settings. Yields its URL and token."""
    places = ["JUPYTER_CONFIG", "JUPYTER_DATA", "JUPYTER_RUNTIME", "JUPYTERLAB_SETTINGS"]
    environment = {f"{place}_DIR": str(scratch / place) for place in places}
    for name, values in SETTINGS.items():
        path = scratch / "JUPYTERLAB_SETTINGS" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    # Jupyter tries further ports when this one is taken.
    options = ["--no-browser", "--ip", "127.0.0.1", "--port", str(20000 + secrets.randbelow(9000))]
    options += ["--expose-app-in-browser", f"--LabApp.app_settings_dir={DEFAULTS}", *OFFLINE]
    log = scratch / "jupyter.log"
    with log.open("w") as output:
        process = psutil.Popen(
            [sys.executable, "-m", "femkit", "lab", str(folder), *options],
            env=os.environ | environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
    try:
        yield _address(process, scratch / "JUPYTER_RUNTIME", log)
    finally:
        _stop(process)


def _address(process, runtime, log):
    deadline = time.monotonic() + PATIENCE
    while process.poll() is None and time.monotonic() < deadline:
        if "is running at" in log.read_text(errors="replace"):
            details = json.loads(next(runtime.glob("jpserver-*.json")).read_text())
            with socket.socket() as probe:  # Jupyter announces its port before it listens there
                if probe.connect_ex(("127.0.0.1", details["port"])) == 0:
                    return details["url"], details["token"]
        time.sleep(0.1)
    raise RuntimeError(f"JupyterLab did not start:\n{log.read_text(errors='replace')}")


def _stop(process):
    if process.poll() is None:
        family = [process, *process.children(recursive=True)]
        process.terminate()
        for survivor in psutil.wait_procs(family, timeout=10)[1]:
            survivor.kill()

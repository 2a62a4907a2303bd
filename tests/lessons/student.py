"""A student at a notebook: runs all, runs each cell again, solves the exercises, moves the sliders.

Each line of the input is a notebook, as the arguments of `work_through` in JSON, and each line of
the output is its report.

This is IPython without a kernel, so that the process can be forked. Each notebook starts from a
copy that has the libraries loaded, and all that follows Run All from a copy of the state that it
left. So no trial can mask the fault of another.
"""

import contextlib
import gc
import hashlib
import io
import json
import multiprocessing
import os
import signal
import sys
import warnings

import matplotlib
from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from femkit import ModelError, ModelWarning
from femkit.grading.running.shell import REHEARSAL

PATIENCE = 900  # seconds
shown = []


def show(data):
    png = data.get("image/png")
    if png:
        digest = hashlib.sha256(png.encode() if isinstance(png, str) else png).hexdigest()
        data = data | {"image/png": digest}
    shown.append(data)


class Results(DisplayHook):
    def write_output_prompt(self):
        pass

    def write_format_data(self, format_dict, md_dict=None):
        show(format_dict)


class Displays(DisplayPublisher):
    def publish(self, data, metadata=None, **_):
        show(data)


class Shell(InteractiveShell):
    def enable_gui(self, gui=None):
        """Inline figures need no event loop."""

    def _showtraceback(self, *_):
        """`run` reports the error."""


def run(name, source):
    """What a cell shows and prints, its warnings and its error."""
    shown.clear()
    with (
        warnings.catch_warnings(record=True) as caught,
        contextlib.redirect_stdout(io.StringIO()) as printed,
    ):
        warnings.simplefilter("always", ModelWarning)
        result = Shell.instance().run_cell(source, store_history=True, cell_id=name)
    error = result.error_before_exec or result.error_in_exec
    return {
        "shown": list(shown),
        "printed": printed.getvalue(),
        "warnings": [f"{each.category.__name__}: {each.message}" for each in caught],
        "error": error and f"{type(error).__name__}: {error}",
    }


def run_all(cells):
    return {name: run(name, source) for name, source in cells.items()}


def on_a_copy(function, *arguments):
    def work():
        signal.alarm(PATIENCE)
        sender.send(function(*arguments))

    forking = multiprocessing.get_context("fork")
    receiver, sender = forking.Pipe(duplex=False)
    copy = forking.Process(target=work)
    copy.start()
    sender.close()  # so that a copy that dies is an error here, and no endless wait
    result = receiver.recv()
    copy.join()
    return result


def ends(control):
    if hasattr(control, "options"):
        return [value for _, value in control.options]
    return [control.min, control.max] if hasattr(control, "min") else [False, True]


def fault(picture):
    if picture.error:
        return None if isinstance(picture.error, ModelError) else repr(picture)
    foreign = [each for each in picture.warnings if not isinstance(each, ModelWarning)]
    blank = picture.png is None and picture.typeset is None
    return repr(foreign) if foreign else "no picture" if blank else None


def sweep():
    """The faults of each widget, with every control at the ends of its range."""
    from femkit.display.explore.explorer import Explorer  # pyplot must find its backend chosen

    found = []
    for widget in [each for each in gc.get_objects() if type(each) is Explorer]:
        controls = widget.controls
        usual = {name: control.value for name, control in controls.items()}
        settings = [{name: end} for name, control in controls.items() for end in ends(control)]
        settings += [{name: ends(each)[end] for name, each in controls.items()} for end in (0, -1)]
        faults = [repr(widget._first)] if widget._first.error else []
        for control in controls.values():
            control.unobserve(widget._redraw, "value")  # one picture for each setting
        for setting in settings:
            for name, value in (usual | setting).items():
                controls[name].value = value
            widget._redraw()
            if wrong := fault(widget._picture):
                faults.append(f"{setting}: {wrong}")
        found.append(faults)
    return found


def work_through(cells, answers, folder):
    """`cells` and `answers` are sources by the name of their cell."""
    os.chdir(folder)
    return {
        "first": run_all(cells),
        "again": {name: on_a_copy(run, name, source) for name, source in cells.items()},
        "solved": run_all(answers),
        "sliders": sweep(),
    }


def main():
    reports = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # what a library prints is no report
    config = Config({"HistoryManager": {"enabled": False}})
    shell = Shell.instance(config=config, displayhook_class=Results, display_pub_class=Displays)
    matplotlib.use("module://matplotlib_inline.backend_inline")
    for source in REHEARSAL:
        run("rehearsal", source)
    shell.reset()
    gc.freeze()  # or each copy's first collection would copy every page
    for task in sys.stdin:
        report = None
        with contextlib.suppress(EOFError):  # a copy has died, and the next notebook gets a new one
            report = on_a_copy(work_through, *json.loads(task))
        print(json.dumps(report), file=reports, flush=True)


if __name__ == "__main__":
    main()

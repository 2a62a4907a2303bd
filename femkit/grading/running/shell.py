"""IPython as a notebook has it, with magics, `display` and widgets, but with nobody watching."""

import io
import os
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from femkit.exercises.answers.verdict import Verdict
from femkit.exercises.sheets.question import Note
from femkit.grading.limits import MB, OUTPUT_BYTES, SHOWN_BYTES

# What most notebooks do. Each library imports more of itself on first use, so use them once.
REHEARSAL = (
    "import femkit as fk, ipywidgets, scipy.linalg, scipy.sparse.linalg, sympy as sp",
    "import matplotlib.pyplot as plt; plt.subplots()[1].set_title('$x$').figure.canvas.draw()",
    "sp.latex(sp.simplify(sp.integrate(sp.Matrix([1 + fk.x]), fk.x))); sp.solve(fk.x - 1)",
    "fk.compare(fk.x, fk.x)",
    "model = fk.Model({1: 0, 2: 1}); model.add(fk.Bar((1, 2), E=fk.symbols('E'), A=1))",
    "model.fix(1); model.load(2, Fx=1); model.solve().displacement(2, 'ux')",
    "fk.draw(model); fk.steps(model); fk.explore",
    "model.add(fk.Spring((1, 2), k=1)); model.subs({'E': 1}).solve().displacement(2, 'ux')",
    "import femkit.exercises.homework",
)
# Jupyter's kernel adds or replaces these. They only act on a screen, so here they do nothing.
SCREEN_MAGICS = (
    *("autosave", "clear", "cls", "connect_info", "ed", "edit"),
    *("less", "man", "more", "qtconsole", "subshell"),
)

# A notebook from Colab installs femkit. Here that would take seconds, or replace the grader's own.
INSTALLING = re.compile(r"^([ \t]*)[%!]?(?:\S+ -m )?pip3? (?:-\S+ )*install (?:.*\\\n)*.*", re.M)


class TooMuchOutput(BaseException):
    """Not an Exception, so that a student's `except Exception` lets it through."""


class Drain(io.RawIOBase):
    """Counts what a cell prints, and keeps only the end of it."""

    written, end = 0, b""

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self.written += len(data)
        if self.written > OUTPUT_BYTES:
            self.written = 0
            raise TooMuchOutput(f"the cell printed more than {OUTPUT_BYTES // MB} MB")
        self.end = (self.end + data)[-SHOWN_BYTES:]
        return len(data)


class Shell(InteractiveShell):
    after_statement: Callable[[], None]
    drain: Drain
    screen: io.TextIOWrapper

    @classmethod
    def create(cls) -> "Shell":
        shell = cls.instance(config=Config({"HistoryManager": {"enabled": False}}))
        shell.display_formatter.format = shell.show  # type: ignore
        shell.drain, shell.after_statement = Drain(), lambda: None
        shell.screen = io.TextIOWrapper(shell.drain, "utf-8", "replace")  # type: ignore
        for name in SCREEN_MAGICS:
            shell.register_magic_function(lambda line: None, "line", name)
        shell.run_line_magic("load_ext", "storemagic")  # as Jupyter's kernel does
        return shell

    def show(self, value: Any, *_: Any, **__: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """Typesetting formulas and rendering figures for nobody would take most of the time."""
        if isinstance(value, Verdict | Note):
            print(f"\n{value!r}", file=self.screen)  # on a line of its own
        return {}, {}

    def shown(self) -> str:
        """What the last cell printed, and what its self-checks said."""
        with suppress(TooMuchOutput, ValueError):  # the student may have closed the stream
            self.screen.flush()
        return self.drain.end.decode(errors="replace")

    def rehearse(self) -> None:
        for code in REHEARSAL:
            self.run(code)
        self.reset()

    def silence(self) -> None:
        nothing = os.open(os.devnull, os.O_RDWR)
        for descriptor in (0, 1, 2):
            os.dup2(nothing, descriptor)
        sys.stdin = io.StringIO()
        sys.stdout = sys.stderr = self.screen

    def run(self, code: str) -> BaseException | None:
        """Run one cell, and return what it raised."""
        self.drain.written, self.drain.end = 0, b""
        result = self.run_cell(INSTALLING.sub(r"\1pass", code), store_history=True)
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            pyplot.close("all")
        return result.error_before_exec or result.error_in_exec

    async def run_code(self, *arguments: Any, **options: Any) -> bool:
        failed = await super().run_code(*arguments, **options)
        self.after_statement()
        return failed

    def ask_exit(self) -> None:
        raise SystemExit("exit() was called")

    def enable_matplotlib(self, gui: str | None = None) -> tuple[str | None, str]:
        return gui, "agg"

    def enable_gui(self, gui: str | None = None) -> None:
        pass

    def showtraceback(self, *_: Any, **__: Any) -> None:
        pass

    showsyntaxerror = showtraceback

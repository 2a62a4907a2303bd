"""Run one notebook, and collect what it reports. Nothing that it reports is trusted."""

import json
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import IO, Any, NamedTuple

from femkit.exercises.answers import plain
from femkit.exercises.answers.answer import Answer, shorten
from femkit.exercises.sheets.packing import FORMAT
from femkit.grading import limits
from femkit.grading.running.launcher import Launcher

MOST_PROBLEMS = 10
GLANCE_SECONDS = 0.2


class Task(NamedTuple):
    """All that a student's process is told of the sheet."""

    names: list[str]
    functions: list[str]  # those of the names that are functions to be called
    inputs: Callable[[str, str], Any]  # their arguments, from a name and an identifier
    allowed: limits.Limits


class Run:
    """`version` is that of the notebook's self-checks. `place` names a cell, from its number."""

    def __init__(
        self, task: Task, version: int = FORMAT, place: Callable[[int], str] = "cell {}".format
    ):
        self.task, self.version, self.place = task, version, place
        self.status = "graded"
        self.problems: list[str] = []
        self.identifier = ""
        self.members: list[str] = []
        self.answers: dict[str, Answer] = {}
        self.cell = self.cell_count = 0
        # How it went, for saying where marks were lost:
        self.failures: dict[int, str] = {}  # by cell
        self.shown: dict[int, str] = {}
        self.changed_in: dict[str, list[int]] = defaultdict(list)  # the cells, for each answer
        self.earlier_identifiers: list[str] = []
        self.cut_short = ""  # why later cells did not run
        self.started: float | None = None
        self.finished = False

    def execute(self, cells: list[str], launcher: Launcher, cancelled: threading.Event) -> None:
        order: dict[str, Any] = {"cells": cells, "version": self.version}
        order |= {"names": self.task.names, "functions": self.task.functions}
        order |= self.task.allowed._asdict()
        self.cell_count = len(cells)
        with launcher.fresh_process() as pipes:
            listener = threading.Thread(target=self._listen, args=(order, *pipes), daemon=True)
            listener.start()
            self._watch(listener, launcher, cancelled)
        listener.join(limits.GRACE_SECONDS)
        if self.started is None:
            raise launcher.failure()
        if not self.finished:
            self._stop("Python crashed or was ended")

    def _watch(self, listener: threading.Thread, launcher: Launcher, cancelled: Any) -> None:
        """Enforce the limits from outside, where the notebook cannot lift them."""
        seconds, megabytes = self.task.allowed
        give_up = time.monotonic() + limits.START_SECONDS
        while not self.finished:
            listener.join(GLANCE_SECONDS)
            if not listener.is_alive():
                return
            if cancelled.is_set():
                raise CancelledError
            if self.started is not None:
                give_up = self.started + seconds + limits.GRACE_SECONDS
            processes, memory = launcher.usage()
            if time.monotonic() > give_up:
                self._time_out()
                self.finished = True
            elif processes > limits.PROCESSES or memory > megabytes * limits.MB:
                self._stop(f"It used more than {megabytes} MB, or too many processes,")
                launcher.kill()

    def _listen(self, order: dict[str, Any], orders: IO[bytes], reports: IO[bytes]) -> None:
        def send(message: Any) -> None:
            orders.write(json.dumps(message).encode() + b"\n")
            orders.flush()

        received = 0
        with suppress(OSError), orders, reports:
            send(order)
            while line := reports.readline(limits.ANSWER_BYTES + 1):
                received += len(line)
                try:
                    if received > limits.REPORT_BYTES or not line.endswith(b"\n"):
                        raise ValueError
                    if not self._take(json.loads(line), send):
                        return
                except (ValueError, RecursionError):
                    return self._stop("It sent too much, or something that is no answer,")

    def _take(self, report: Any, send: Callable[[Any], None]) -> bool:
        """Act on one report, and say whether to wait for more."""
        names, seconds = self.task.names, self.task.allowed.seconds
        match report:
            case {"cell": int(number)} if 0 <= number <= self.cell_count + 1:
                self.cell, self.started = number, self.started or time.monotonic()
            case {"student": str(text), "members": list(members)}:
                self.earlier_identifiers = [self.identifier, *self.earlier_identifiers[:4]]
                self.identifier = shorten(text, limits.IDENTIFIER_LENGTH)
                self.members = [shorten(str(member)) for member in members]
            case {"answer": name, "data": data} if name in names:
                self._answer(name, plain.decode(data))
            case {"large": name} if name in names:
                self._answer(name, Answer("unreadable", "Your answer is too large to check."))
            case {"slow": name} if name in names:
                why = f"ran for more than {seconds / 4:g} s."
                self._answer(name, Answer("unreadable", f"Your function {why}"))
                self._note("timeout", f"The function {name} {why}")
            case {"inputs": name, "of": str(student)} if name in self.task.functions:
                send([name, student, self.task.inputs(name, student)])
            case {"shown": str(text)}:
                self.shown[self.cell] = text
            case {"error": str(text)}:
                place = self.place(self.cell)
                self._fail("error", f"{place[0].upper()}{place[1:]} failed with {shorten(text)}")
            case {"timeout": True}:
                self._time_out()
            case {"done": True}:
                self.finished = True
                return False
            case _:
                raise ValueError
        return True

    def _answer(self, name: str, answer: Answer) -> None:
        self.answers[name] = answer
        if self.changed_in[name][-1:] != [self.cell]:
            self.changed_in[name].append(self.cell)

    def _time_out(self) -> None:
        self._cut_short("timeout", f"The {self.task.allowed.seconds:g} s ran out")

    def _stop(self, why: str) -> None:
        if not self.finished:
            self._cut_short("error", why)
        self.finished = True

    def _cut_short(self, status: str, why: str) -> None:
        later = " Later cells did not run." if self.cell < self.cell_count else ""
        self.cut_short = f"{why} in {self.place(self.cell)}.{later}"
        self._fail(status, self.cut_short)

    def _fail(self, status: str, problem: str) -> None:
        self.failures[self.cell] = problem
        self._note(status, problem)

    def _note(self, status: str, problem: str) -> None:
        self.status = "timeout" if self.status == "timeout" else status
        if problem not in self.problems:
            self.problems[MOST_PROBLEMS - 1 :] = [problem]  # the first few, and always the last

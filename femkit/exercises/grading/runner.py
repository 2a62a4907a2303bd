"""Run one notebook, and collect what it reports. Nothing that it reports is trusted."""

import json
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import IO, Any, NamedTuple

from femkit.exercises import plain
from femkit.exercises.answer import Answer, shorten
from femkit.exercises.grading import limits
from femkit.exercises.grading.launcher import Launcher

MOST_PROBLEMS = 10
GLANCE_SECONDS = 0.2
LIBRARY_BYTES = 600 * limits.MB  # resident before a notebook starts, with room to spare


class Task(NamedTuple):
    """All that a student's process is told of the sheet."""

    names: list[str]
    functions: list[str]  # those of the names that are functions to be called
    inputs: Callable[[str, str], Any]  # their arguments, from a name and an identifier
    allowed: limits.Limits


class Run:
    def __init__(self, task: Task):
        self.task = task
        self.status = "graded"
        self.problems: list[str] = []
        self.identifier = ""
        self.answers: dict[str, Answer] = {}
        self.cell = 0
        self.started: float | None = None
        self.finished = False

    def execute(self, cells: list[str], launcher: Launcher, cancelled: threading.Event) -> None:
        order = {"cells": cells, "names": self.task.names, "functions": self.task.functions}
        order |= self.task.allowed._asdict()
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
                self._note("timeout", self._late())
                self.finished = True
            elif processes > limits.PROCESSES or memory > megabytes * limits.MB + LIBRARY_BYTES:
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
            case {"cell": int(number)} if 0 <= number < 10**6:
                self.cell, self.started = number, self.started or time.monotonic()
            case {"student": str(text)}:
                self.identifier = text[:200]
            case {"answer": name, "data": data} if name in names:
                self.answers[name] = plain.decode(data)
            case {"large": name} if name in names:
                self.answers[name] = Answer("unreadable", "Your answer is too large to check.")
            case {"slow": name} if name in names:
                why = f"ran for more than {seconds / 4:g} s."
                self.answers[name] = Answer("unreadable", f"Your function {why}")
                self._note("timeout", f"The function {name} {why}")
            case {"inputs": name, "of": str(student)} if name in self.task.functions:
                send([name, student, self.task.inputs(name, student)])
            case {"error": str(text)}:
                self._note("error", f"Code cell {self.cell} failed with {shorten(text)}")
            case {"timeout": True}:
                self._note("timeout", self._late())
            case {"done": True}:
                self.finished = True
                return False
            case _:
                raise ValueError
        return True

    def _late(self) -> str:
        seconds = self.task.allowed.seconds
        return f"The {seconds:g} s ran out in code cell {self.cell}. Later cells did not run."

    def _stop(self, why: str) -> None:
        if not self.finished:
            self._note("error", f"{why} in code cell {self.cell}. Later cells did not run.")
        self.finished = True

    def _note(self, status: str, problem: str) -> None:
        self.status = "timeout" if self.status == "timeout" else status
        if problem not in self.problems:
            self.problems[MOST_PROBLEMS - 1 :] = [problem]  # the first few, and always the last

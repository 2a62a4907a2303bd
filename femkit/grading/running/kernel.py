"""Run a notebook's cells, and report its answers as they appear. No key ever comes here.

Answers are reported after every statement, so that the grader has them even if the next one hangs
or crashes. Each order and each report is one line of JSON.
"""

import contextlib
import json
import os
import signal
import sys
import time
from typing import Any

from femkit.exercises.answers import plain
from femkit.exercises.sheets import literals, variants
from femkit.grading import limits
from femkit.grading.running.shell import Shell

MOST_MEMBERS = 50


class Kernel:
    def __init__(self, shell: Shell, orders: int, reports: int):
        for pipe in (orders, reports):
            os.set_inheritable(pipe, False)
        self.orders, self.reports = open(orders, "rb"), open(reports, "wb")  # noqa: SIM115
        self.order = json.loads(self.orders.readline())
        self.shell = shell
        self.process = os.getpid()
        self.sent: dict[str, str] = {}  # the last report on each variable
        self.inputs: dict[tuple[str, str], Any] = {}  # by exercise and identifier
        self.tried: dict[str, Any] = {}  # the function that was last called for each exercise
        self.failed: set[str] = set()  # those of them that raised an error
        self.too_slow: list[Any] = []

    def run(self) -> None:
        os.chdir(os.environ["HOME"])
        sys.path.insert(0, os.getcwd())
        signal.signal(signal.SIGINT, signal.default_int_handler)
        limits.restrict(self.order["megabytes"])
        self.shell.silence()
        self.shell.after_statement = self.report_answers
        self.send(cell=0)  # the clock starts
        deadline = time.monotonic() + self.order["seconds"]
        for number, code in enumerate(self.order["cells"], 1):
            self.send(cell=number)
            failure = None
            remaining = deadline - time.monotonic()
            with contextlib.suppress(KeyboardInterrupt), limits.time_limit(remaining) as expired:
                failure = self.shell.run(code)
            if expired.is_set():
                self.send(timeout=True)
                break
            if failure is not None:
                self.send(error=_describe(failure))
            if shown := self.shell.shown():
                self.send(shown=shown)
            self.retry(list(self.failed))  # what they lacked may be defined by now
        else:
            self.send(cell=len(self.order["cells"]) + 1)  # what follows is no cell's doing
        self.retry(list(self.tried))  # they may use names that have changed since
        self.send(done=True)

    def retry(self, functions: list[str]) -> None:
        for name in functions:
            self.tried.pop(name, None)
        self.report_answers()

    def report_answers(self) -> None:
        if os.getpid() != self.process:
            return  # a process that the student forked
        identifier, members = self.student()
        self.report("student", student=identifier, members=members)
        for name in self.order["names"]:
            value = self.shell.user_ns.get(name)
            if name not in self.order["functions"] or not callable(value):
                self.tried.pop(name, None)
                self.report_answer(name, value)
            elif self.tried.get(name) is not value and value not in self.too_slow:
                self.report_function(name, value)

    def report_function(self, name: str, function: Any) -> None:
        self.tried[name] = function
        self.failed.discard(name)
        inputs = self.test_inputs(name)
        seconds = self.order["seconds"] / 4  # an endless function leaves time for the other answers
        with contextlib.suppress(KeyboardInterrupt), limits.time_limit(seconds) as expired:
            self.report_answer(name, function, inputs)
        if expired.is_set():
            self.too_slow.append(function)
            self.report(name, slow=name)

    def report_answer(self, name: str, value: Any, inputs: Any = None) -> None:
        data = plain.encode(value, inputs)
        if any(part["form"] == "error" for _, part in data.get("parts", ())):
            self.failed.add(name)
        self.report(name, answer=name, data=data)

    def report(self, name: str, **message: Any) -> None:
        line = json.dumps(message)
        if len(line) >= limits.ANSWER_BYTES:
            self.report(name, large=name)
        elif self.sent.get(name) != line:
            self.send(**message)
            self.sent[name] = line

    def student(self) -> tuple[str, list[str]]:
        """The text that deals the data, by the notebook's own rule, and the people in it."""
        student = self.shell.user_ns.get("student")
        try:
            identifier = variants.identifier(student, self.order["version"])
            members = variants.members(student)[:MOST_MEMBERS]
        except Exception:  # an object that has no text got the sample data in the notebook too
            return "", []
        return identifier[: limits.IDENTIFIER_LENGTH], [member[:200] for member in members]

    def test_inputs(self, name: str) -> Any:
        key = (name, self.student()[0])
        if key not in self.inputs:
            self.send(inputs=name, of=key[1])
        while key not in self.inputs:
            exercise, student, inputs = json.loads(self.orders.readline())
            self.inputs[exercise, student] = literals.restore(inputs)
        return self.inputs[key]

    def send(self, **message: Any) -> None:
        if os.getpid() != self.process:
            os._exit(0)
        self.reports.write(json.dumps(message).encode() + b"\n")
        self.reports.flush()


def _describe(error: BaseException) -> str:
    if isinstance(error, SyntaxError):  # its own text names a file that the student never saw
        return f"{type(error).__name__}: {error.msg}, in line {error.lineno}"[:1000]
    try:
        return f"{type(error).__name__}: {error}"[:1000].removesuffix(": ")
    except Exception:  # the student's own class of error
        return type(error).__name__

"""How much one submission may use."""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

import psutil

MB = 2**20
NOTEBOOK_BYTES = 50 * MB
OUTPUT_BYTES = 5 * MB  # printed by one cell
ANSWER_BYTES = 1 * MB
SHOWN_BYTES = 20_000  # the end of what a cell shows, in which its self-checks are looked for
IDENTIFIER_LENGTH = 30_000  # about what a spreadsheet's cell holds
REPORT_BYTES = 200 * MB  # all the answers sent, however often they change
SCRATCH_BYTES = 200 * MB
LIBRARY_BYTES = 200 * MB  # resident in a process before its notebook starts
PROCESSES = 64
START_SECONDS = 300  # to import the libraries, which is not the student's time
GRACE_SECONDS = 2  # to send the last answers after a time-out


class Limits(NamedTuple):
    seconds: float = 60
    megabytes: int = 2048


def restrict(megabytes: int) -> None:
    """Make a huge array or file fail in its own cell. The runner also watches from outside."""
    if sys.platform == "win32":
        return
    import resource

    memory = psutil.Process().memory_info().vms + megabytes * MB
    wanted = {resource.RLIMIT_AS: memory, resource.RLIMIT_FSIZE: SCRATCH_BYTES}
    for kind, most in (wanted | {resource.RLIMIT_CORE: 0}).items():
        with suppress(ValueError, OSError):  # it is lower already, or macOS has no such limit
            resource.setrlimit(kind, (most, most))


@contextmanager
def time_limit(seconds: float) -> Iterator[threading.Event]:
    """Interrupt the main thread as Jupyter's stop button would. The event says that it happened."""
    expired = threading.Event()

    def interrupt() -> None:
        expired.set()
        if sys.platform == "win32":
            _thread.interrupt_main()
        else:  # a real signal also wakes a sleeping thread
            signal.pthread_kill(main, signal.SIGINT)

    main = threading.get_ident()
    timer = threading.Timer(seconds, interrupt)
    timer.start()
    try:
        yield expired
    finally:
        timer.cancel()
        timer.join()

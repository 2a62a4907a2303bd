"""sympy may run for ever, or fail in its own words. A guarded step does neither."""

import ctypes
import functools
import threading
import time
import traceback
from collections.abc import Callable
from types import FrameType
from typing import ParamSpec, TypeVar

import mpmath

from femkit.arithmetic.quotient import too_large
from femkit.errors import ModelError
from femkit.limits import limits

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Step = Callable[Arguments, Result]
_ALGEBRA = {"sympy", "mpmath", "flint"}
_thread = threading.local()


class _OutOfTime(BaseException):
    """It is no Exception, because sympy catches those."""


def guarded(what: str) -> Callable[[Step[Arguments, Result]], Step[Arguments, Result]]:
    """Keep a function to `limits.exact_seconds`, with all the guarded ones that it calls."""

    def guard(step: Step[Arguments, Result]) -> Step[Arguments, Result]:
        @functools.wraps(step, updated=())
        def run(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
            if getattr(_thread, "is_guarded", False):
                return step(*args, **kwargs)
            _thread.is_guarded, precision = True, mpmath.mp.prec
            try:
                return _in_time(lambda: step(*args, **kwargs))
            except _OutOfTime:
                raise too_large(f"{what} takes too long", "exact_seconds") from None
            except Exception as error:
                if not _is_the_algebras(error):
                    raise
                raise ModelError(
                    f"This cannot be done exactly: sympy fails at {what}. Put in numbers with "
                    "model.subs, or use simpler formulas."
                ) from error
            finally:
                _thread.is_guarded, mpmath.mp.prec = False, precision

        return run

    return guard


def _in_time(work: Callable[[], Result]) -> Result:
    """Another thread interrupts the work, as Ctrl-C would. Windows has no timer signals."""
    deadline, done = time.process_time() + limits.exact_seconds, threading.Event()
    worker = ctypes.c_ulong(threading.get_ident())

    def watch() -> None:
        while not done.wait(0.1):
            if time.process_time() > deadline:
                ctypes.pythonapi.PyThreadState_SetAsyncExc(worker, ctypes.py_object(_OutOfTime))
                done.wait(1)  # and again, if that was lost

    watcher = threading.Thread(target=watch, daemon=True)
    try:
        watcher.start()
        result = work()
    finally:
        try:
            done.set()
            watcher.join()  # so that no interruption can come later
        finally:
            done.set()
    if time.process_time() > deadline:
        raise _OutOfTime
    return result


def _is_the_algebras(error: Exception) -> bool:
    """Whether femkit called sympy, and that failed. An error in a user's element is the user's."""
    packages = [_package(frame) for frame, _ in traceback.walk_tb(error.__traceback__)]
    if isinstance(error, ModelError | Warning) or _ALGEBRA.isdisjoint(packages):
        return False
    before = packages[: next(i for i, name in enumerate(packages) if name in _ALGEBRA)]
    return set(before) <= {"femkit", "functools", "contextlib", "numpy"}


def _package(frame: FrameType) -> str:
    if frame.f_code.co_filename.startswith("<lambdify"):  # code that sympy wrote
        return "sympy"
    return str(frame.f_globals.get("__name__")).partition(".")[0]

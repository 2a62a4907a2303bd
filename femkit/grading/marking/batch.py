"""Mark a whole class, with one notebook running on each core."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, closing

from femkit.grading.marking.marker import Marker
from femkit.grading.marking.results import Result
from femkit.grading.running.launcher import Launcher
from femkit.grading.running.sandbox import NoSandbox
from femkit.grading.submitted.submissions import Submission


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def mark_all(
    submissions: list[Submission],
    marker: Marker,
    sandbox: NoSandbox,
    jobs: int,
    progress: Callable[[int, int], None],
) -> list[Result]:
    """Threads are enough, because each spends its time waiting for a student's process."""
    own = threading.local()

    def mark(submission: Submission) -> Result:
        if not hasattr(own, "launcher"):
            own.launcher = launchers.enter_context(closing(Launcher(sandbox)))
        return marker.mark(submission, own.launcher)

    with ExitStack() as launchers:
        pool = ThreadPoolExecutor(jobs)
        try:
            progress(0, len(submissions))
            futures = [pool.submit(mark, submission) for submission in submissions]
            for done, future in enumerate(as_completed(futures), 1):
                future.result()
                progress(done, len(submissions))
        finally:
            marker.cancelled.set()
            pool.shutdown(cancel_futures=True)
    return [future.result() for future in futures]

"""Import the libraries once, then fork a fresh process for each submission.

Imports take far longer than a notebook does. The server never reads a notebook or an answer: it
only hands on the two pipes to the grader, so nothing of one student is in the next one's memory.
Forking is safe only on Linux. Elsewhere the server runs one submission itself, and ends.
"""

import contextlib
import ctypes
import gc
import os
import shutil
import signal
import socket
import sys
import time
from pathlib import Path

import psutil

from femkit.grading.limits import GRACE_SECONDS
from femkit.grading.running.kernel import Kernel
from femkit.grading.running.shell import Shell

PR_SET_DUMPABLE, PR_SET_CHILD_SUBREAPER = 4, 36


def serve(shell: Shell, work: Path) -> None:
    """Say `ready`, take two pipes, fork; on `stop`, clear up. End if anything was left changed."""
    if sys.platform != "linux":
        raise NotImplementedError
    libc = ctypes.CDLL(None)
    libc.prctl(PR_SET_DUMPABLE, 0, 0, 0, 0)  # children cannot write into this process
    libc.prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)  # their orphans come here
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # in the sandbox, no signal then reaches it
    shell.rehearse()
    control = socket.socket(fileno=0)
    gc.freeze()  # or each child's first collection would copy every page
    pristine = _surroundings(work)
    while _surroundings(work) == pristine:
        control.sendall(b"ready")
        pipes = socket.recv_fds(control, 16, 2)[1]
        if not pipes:
            return
        if (child := os.fork()) == 0:
            try:
                control.detach()
                Kernel(shell, pipes[0], pipes[1]).run()
            finally:
                os._exit(0)
        for pipe in pipes:
            os.close(pipe)
        with contextlib.suppress(OSError):
            control.recv(16)  # `stop`, or the end of the grader
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        _end_descendants()
        shutil.rmtree(work, ignore_errors=True)
        work.mkdir(exist_ok=True)


def _end_descendants() -> None:
    with contextlib.suppress(ChildProcessError):  # there is no child left
        while True:
            if os.waitpid(-1, os.WNOHANG)[0] == 0:
                for process in psutil.Process().children(recursive=True):
                    with contextlib.suppress(psutil.Error):
                        process.kill()


def _surroundings(work: Path) -> list[object]:
    """All that one student's code could change, and the next would inherit."""
    me = psutil.Process()
    state: list[object] = [Path("/proc/self/limits").read_text(), me.nice(), me.cpu_affinity()]
    places = [work.parent]
    if os.getpid() == 1:  # in the sandbox, where shared memory is ours alone
        state += [table.read_text() for table in Path("/proc/sysvipc").glob("*")]
        places.append(Path("/dev/shm"))
    for place in places:
        for folder, folders, files in os.walk(place):
            state += [folder, os.stat(folder).st_mode, sorted(folders)]
            state += sorted((name, os.lstat(Path(folder, name)).st_ctime_ns) for name in files)
            folders[:] = sorted(n for n in folders if not os.path.ismount(Path(folder, n)))
    return state


def main() -> None:
    work = Path(os.environ["HOME"])
    work.mkdir(exist_ok=True)
    if sys.argv[1] == "fork":
        serve(Shell.create(), work)
    else:
        orders, reports = os.dup(0), os.dup(1)
        os.dup2(2, 1)
        shell = Shell.create()
        if sys.platform == "linux":  # or the libraries would count against the limit on memory
            shell.rehearse()
        Kernel(shell, orders, reports).run()
        time.sleep(GRACE_SECONDS)  # the grader can find its children only while it lives
        os._exit(0)


if __name__ == "__main__":
    main()

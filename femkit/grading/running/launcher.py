"""A fresh process for each submission, and the end of all that it started."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import psutil

from femkit.errors import ModelError
from femkit.grading.limits import GRACE_SECONDS, LIBRARY_BYTES, START_SECONDS
from femkit.grading.running.sandbox import NoSandbox

SERVER = "femkit.grading.running.server"
Pipes = tuple[IO[bytes], IO[bytes]]  # orders to the process, and its reports


class Launcher:
    """Runs one submission at a time. The sandbox ends with the thread that first used it."""

    def __init__(self, sandbox: NoSandbox, fork: bool = sys.platform == "linux"):
        self.sandbox, self.fork = sandbox, fork
        self.home = tempfile.TemporaryDirectory(prefix="femkit-", ignore_cleanup_errors=True)
        self.log = tempfile.TemporaryFile()  # noqa: SIM115
        self.server: subprocess.Popen[bytes] | None = None
        self.control: socket.socket | None = None

    @contextmanager
    def fresh_process(self) -> Iterator[Pipes]:
        """The caller closes the pipes."""
        try:
            yield self._forked() if self.fork else self._started()
        finally:
            if not (self.control and self._reply(b"stop", 5 * GRACE_SECONDS)):
                self.kill()  # the next submission gets a new server

    def usage(self) -> tuple[int, int]:
        """The number of processes, and their resident bytes beyond what the libraries take."""
        sizes = []
        for process in self._processes():
            with suppress(psutil.Error):
                sizes.append(process.memory_info().rss)
        copies = 2 if self.fork else 1  # the server's pages are counted again in its child
        return len(sizes), sum(sizes) - copies * LIBRARY_BYTES

    def failure(self) -> ModelError:
        """A fault of the installation must stop the batch: it is no student's zero."""
        self.log.seek(0)
        cause = self.log.read().decode(errors="replace").strip().rpartition("\n")[2]
        return ModelError(
            f"Python did not start for a notebook, so nothing was graded: {cause or 'it hung'}"
        )

    def kill(self) -> None:
        if self.server:
            for process in reversed(self._processes()):
                with suppress(psutil.Error):
                    process.kill()
            if sys.platform != "win32":
                with suppress(OSError):
                    os.killpg(self.server.pid, signal.SIGKILL)
            self.server.wait()
        if self.control:
            self.control.close()
        self.server = self.control = None
        shutil.rmtree(Path(self.home.name, "work"), ignore_errors=True)

    def close(self) -> None:
        self.kill()
        self.log.close()
        self.home.cleanup()

    def _started(self) -> Pipes:
        server = self._start("once", stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert server.stdin and server.stdout
        return server.stdin, server.stdout

    def _forked(self) -> Pipes:
        if not self.control:
            self.control, theirs = socket.socketpair()
            with theirs:
                self._start("fork", stdin=theirs, stdout=subprocess.DEVNULL)
            if not self._reply(b"", START_SECONDS):
                raise self.failure()
        (their_orders, orders), (reports, their_reports) = os.pipe(), os.pipe()
        socket.send_fds(self.control, [b"run"], [their_orders, their_reports])
        os.close(their_orders)
        os.close(their_reports)
        return open(orders, "wb"), open(reports, "rb")  # noqa: SIM115

    def _start(self, mode: str, **pipes: Any) -> subprocess.Popen[bytes]:
        home = Path(self.home.name)
        self.server = self.sandbox.start(["-m", SERVER, mode], home, stderr=self.log, **pipes)
        return self.server

    def _reply(self, message: bytes, seconds: float) -> bool:
        """Whether the server is ready for the next submission."""
        assert self.control
        try:
            self.control.settimeout(seconds)
            self.control.sendall(message)
            return self.control.recv(16) == b"ready"
        except OSError:
            return False

    def _processes(self) -> list[psutil.Process]:
        with suppress(psutil.Error):
            if self.server:
                server = psutil.Process(self.server.pid)
                return [server, *server.children(recursive=True)]
        return []

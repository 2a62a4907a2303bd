"""What a student's process can see: with bubblewrap, Python and its packages and nothing else."""

import os
import shutil
import site
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from itertools import product
from pathlib import Path
from typing import Any

import femkit
from femkit.grading.limits import SCRATCH_BYTES

PACKAGE = Path(femkit.__file__).resolve().parent
# The course's sheets. The second place is theirs in an older femkit, which may be installed too,
# or have left its bytecode in a checkout.
KEYS = (Path("course"), Path("exercises", "course"))
# Programs and libraries only: /usr/src, /usr/share and /opt may well hold a course.
SOFTWARE = ("bin", "sbin", "lib", "lib32", "lib64", "libexec", "pyvenv.cfg")
SYSTEM = ("/etc/ld.so.cache", "/etc/alternatives", "/usr/share/matplotlib", "/etc/matplotlibrc")
NOBODY = 65534
WINDOWS_NEEDS = ("SYSTEMROOT", "COMSPEC", "PATHEXT", "PROCESSOR_ARCHITECTURE")
# What bubblewrap says when AppArmor gives it a namespace, but no rights in there.
APPARMOR_SIGNS = ("setting up uid map: Permission denied", "loopback: Failed RTM_NEWADDR")
APPARMOR_REMEDY = (
    "On Ubuntu 24.04 the cause is AppArmor. Load its profile for bubblewrap: "
    "sudo apt install apparmor-profiles && "
    "sudo cp /usr/share/apparmor/extra-profiles/bwrap-userns-restrict /etc/apparmor.d/ && "
    "sudo apparmor_parser -r /etc/apparmor.d/bwrap-userns-restrict"
)


class NoSandbox:
    """A process of the instructor's own, in a scratch folder with a scrubbed environment."""

    def __init__(self, reason: str = "", remedy: str = ""):
        self.reason = reason  # why there is no sandbox
        self.remedy = remedy  # what the instructor can do about it

    def start(self, arguments: list[str], home: Path, **options: Any) -> subprocess.Popen[bytes]:
        """Start Python. `home` is an empty folder that the caller removes."""
        return subprocess.Popen(
            [*self._python(), *arguments],
            cwd=home,
            env=self._environment(home),
            start_new_session=True,
            **options,
        )

    def failure(self) -> str | None:
        """Why Python does not start here, if it does not."""
        pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
        with tempfile.TemporaryDirectory() as home:
            try:
                process = self.start(["-c", "import psutil"], Path(home), **pipes)
            except OSError as error:
                return str(error)
            complaint = process.communicate()[1].decode(errors="replace").strip()
        return (complaint.rpartition("\n")[2] or "it failed") if process.returncode else None

    def _python(self) -> list[str]:
        return [sys.executable, "-P", "-s", "-X", "utf8"]

    def _environment(self, home: Path) -> dict[str, str]:
        found = [Path(folder).resolve() for folder in site.getsitepackages()]
        folders = [PACKAGE.parent, *_package_folders()]
        threads = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")
        places = ("HOME", "USERPROFILE", "TMPDIR", "TEMP", "TMP")
        programs = [str(Path(sys.executable).parent), *os.defpath.strip(".;").split(os.pathsep)]
        return {
            **{name: os.environ[name] for name in WINDOWS_NEEDS if name in os.environ},
            **dict.fromkeys(threads, "1"),  # the other cores are grading other students
            **dict.fromkeys(places, str(home / "work")),
            "PATH": os.pathsep.join(programs),
            "PYTHONPATH": os.pathsep.join(str(f) for f in folders if f.resolve() not in found),
            "PYTHONHASHSEED": "0",
            "MALLOC_ARENA_MAX": "1",  # or each thread reserves 64 MB, which falsifies the limit
            "MPLBACKEND": "agg",
            "MPLCONFIGDIR": str(home / "matplotlib"),
            "IPYTHONDIR": str(home / "ipython"),
            "PIP_NO_INDEX": "1",  # `%pip install` gives up at once
        }


class Bubblewrap(NoSandbox):
    """No network, no other processes, and no files but the software, which is read-only."""

    def __init__(self, program: str, private: Iterable[Path]):
        super().__init__()
        usage = subprocess.run([program, "--help"], capture_output=True, text=True).stdout
        tmpfs = ["--size", str(SCRATCH_BYTES), "--tmpfs"] if "--size" in usage else ["--tmpfs"]
        self.command = [
            program,
            *("--unshare-all", "--cap-drop", "ALL", "--die-with-parent", "--new-session"),
            "--as-pid-1",  # the server then inherits every orphan, and no student can kill it
            *("--proc", "/proc", "--dev", "/dev", *tmpfs, "/dev/shm", *tmpfs, "/tmp"),
            *_mounts(private),
            *("--remount-ro", "/proc", "--remount-ro", "/dev", "--remount-ro", "/"),
            *("--chdir", "/tmp"),
        ]

    def _python(self) -> list[str]:
        return [*self.command, *super()._python()]

    def _environment(self, home: Path) -> dict[str, str]:
        return super()._environment(Path("/tmp"))


class Nobody(NoSandbox):
    """For root in a container that forbids bubblewrap: a user who owns no file."""

    def start(self, arguments: list[str], home: Path, **options: Any) -> subprocess.Popen[bytes]:
        shutil.chown(home, NOBODY, NOBODY)
        return super().start(arguments, home, user=NOBODY, group=NOBODY, extra_groups=[], **options)


def best_sandbox(private: Iterable[Path]) -> NoSandbox:
    """Bubblewrap if it works here. `private` stays hidden even if it lies among the software."""
    if sys.platform != "linux":
        return NoSandbox("it needs Linux", "Grade work that you do not trust in a virtual machine.")
    program = shutil.which("bwrap")
    if program is None:
        remedy = "Install it. On Debian and Ubuntu: sudo apt install bubblewrap"
        return NoSandbox("bubblewrap is not installed", remedy)
    sandbox = Bubblewrap(program, private)
    failure = sandbox.failure()
    return sandbox if failure is None else NoSandbox(failure, _remedy(failure))


def _remedy(failure: str) -> str:
    if any(sign in failure for sign in APPARMOR_SIGNS):
        return APPARMOR_REMEDY
    return "Grade where bubblewrap may make user namespaces, which most containers forbid."


def _package_folders() -> list[Path]:
    return [Path(folder) for folder in sys.path if folder.endswith("-packages")]


def _mounts(private: Iterable[Path]) -> list[str]:
    # A virtual environment may reach its interpreter through a link to the real prefix.
    linked = _link_target(sys.executable)
    prefixes = ["/", "/usr", "/usr/local", sys.base_prefix, sys.prefix, str(linked.parents[1])]
    wanted = [Path(prefix, name) for prefix in prefixes for name in SOFTWARE]
    # Of a checkout only the package is shown, so its history and its tests are not.
    wanted += [*map(Path, SYSTEM), *_package_folders(), PACKAGE]
    shown: list[Path] = []
    for path in sorted({Path(os.path.abspath(path)) for path in wanted if path.exists()}):
        if not any(path.is_relative_to(parent) for parent in shown):
            shown.append(path)

    hidden = {*(PACKAGE / keys for keys in KEYS), *(path.resolve() for path in private)}
    for path in shown:  # other installations of femkit
        for packages, keys in product((".", "*-packages", "python*/*-packages"), KEYS):
            hidden.update(copy.resolve() for copy in path.glob(f"{packages}/femkit/{keys}"))

    mounts = [word for path in shown for word in ("--ro-bind", str(path), str(path))]
    for path in shown:
        for secret in sorted(hidden, reverse=True):  # what is inside a folder, before the folder
            if secret.exists() and secret.is_relative_to(path.resolve()):
                seen_as = str(path / secret.relative_to(path.resolve()))
                if secret.is_dir():
                    mounts += ["--tmpfs", seen_as, "--remount-ro", seen_as]
                else:
                    mounts += ["--ro-bind", os.devnull, seen_as]
    return mounts


def _link_target(path: str) -> Path:
    """Follow links until one leaves the folder."""
    target = Path(path)
    while target.is_symlink() and target.parent == Path(path).parent:
        target = target.parent / target.readlink()
    return target

"""Print the link that opens your own repository of the course on Binder."""

import argparse
import re
import subprocess
from urllib.parse import quote, unquote, urlsplit

from femkit.cli._course import FIRST_LESSON
from femkit.errors import ModelError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "repository",
        metavar="REPOSITORY",
        nargs="?",
        help="its address, or OWNER/NAME on GitHub (default: this clone's remote 'origin')",
    )
    parser.add_argument("--ref", help="the branch, tag or commit (default: the address's, or HEAD)")
    for option, default, meaning in [
        ("--notebook", f"notebooks/{FIRST_LESSON}", "what opens first"),
        ("--hub", "https://mybinder.org", "the BinderHub"),
    ]:
        parser.add_argument(option, default=default, help=f"{meaning} (default: %(default)s)")


def run(arguments: argparse.Namespace) -> int:
    hub = arguments.hub.rstrip("/")
    hub = hub if "://" in hub else f"https://{hub}"
    address = (arguments.repository or _origin()).strip()
    repository, ref = _on_binder(address), arguments.ref or _ref_in(address)
    # The path is decoded twice: as Binder's query, and then as JupyterLab's address.
    page = quote("lab/tree/" + quote(arguments.notebook.replace("\\", "/")), safe="")
    print(f"{hub}/v2/{repository}/{quote(ref, safe='')}?urlpath={page}")
    return 0


def _origin() -> str:
    command = ["git", "config", "--get", "remote.origin.url"]
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        raise ModelError(
            "This folder is not a git clone with a remote 'origin'. Push the course to a public "
            "repository, and name it: femkit binder OWNER/NAME"
        ) from None


def _ref_in(address: str) -> str:
    """The branch of an address that was copied from a browser."""
    found = re.search(r"(?:github\.com/[^/]+/[^/]+|/-)/(?:tree|blob)/([^?#]+)", address)
    ref = found[1].strip("/") if found else "HEAD"
    if "/" in ref:
        raise ModelError(f"{ref} could be a branch or a folder. Name the branch with --ref.")
    return unquote(ref)


def _on_binder(address: str) -> str:
    """Binder's name for a repository. A user name or a token in the address is left out."""
    if re.fullmatch(r"\w[\w-]*/[\w.-]+/?", address):
        address = f"github.com/{address}"
    if "://" not in address:
        address = "ssh://" + address.replace(":", "/", 1)  # git@host:owner/name
    try:
        parts = urlsplit(address)
        host, port = (parts.hostname or "").removeprefix("www."), parts.port
    except ValueError:
        host = ""
    path = parts.path.strip("/") if re.fullmatch(r"[\w-]+(\.[\w-]+)+", host) else ""
    if host == "github.com" and (found := re.match(r"[\w-]+/[\w.-]+", path)):
        return f"gh/{found[0].removesuffix('.git')}"
    if host == "gitlab.com" and "/" in path:
        return f"gl/{quote(path.partition('/-/')[0].removesuffix('.git'), safe='')}"
    if not path or host in ("github.com", "gitlab.com"):
        raise ModelError(
            "Binder needs the address of a public repository, such as "
            "https://github.com/OWNER/NAME, and cannot reach a folder on this computer."
        )
    scheme, port = (parts.scheme, port) if parts.scheme in ("http", "https") else ("https", None)
    server = f"{parts.hostname}:{port}" if port else parts.hostname
    return f"git/{quote(f'{scheme}://{server}/{path}', safe='')}"

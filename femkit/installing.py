"""A notebook's first lines, which meet a missing femkit with the line that installs it.

femkit is in no package registry, so that line names a wheel or the lecturer's own address.
"""

import importlib.metadata
import re

from femkit.errors import ModelError

_ADVICE = re.compile(
    r"(?<=^except ModuleNotFoundError:\n)    print\(.*\)\n    print\(.%pip install .*\)\n",
    re.MULTILINE,
)
_ARCHIVE = r"\.(whl|zip|tar\.gz)([?#].*)?$"


def guarded_import(address: str | None = None) -> str:
    """Without an address, the student is sent to the wheel of this version."""
    address = address or f"femkit-{importlib.metadata.version('femkit')}-py3-none-any.whl"
    advice = _advice(address)
    return f"try:\n    import femkit as fk\nexcept ModuleNotFoundError:\n{advice}    raise\n"


def readdressed(source: str, address: str) -> str | None:
    """The code of a cell with another address in it, or None if it holds none."""
    changed, count = _ADVICE.subn(lambda _: _advice(address), source)
    return changed if count else None


def without_address(source: str) -> str:
    return _ADVICE.sub("", source)


def install_line(address: str) -> str:
    source = _for_pip(address)
    is_plain = re.fullmatch(r"[\w.+:/@-]+", source)
    return f"%pip install {source}" if is_plain else f'%pip install "{source}"'


def _advice(address: str) -> str:
    line = install_line(address)
    first = "Put the course's wheel beside this notebook (in Colab, upload it)."
    first = "femkit is not installed yet." if "/" in line else first
    literal = f"'{line}'" if '"' in line else f'"{line}"'
    return f'    print("{first} In a new cell, run:")\n    print({literal})\n'


def _for_pip(address: str) -> str:
    address = address.strip().replace("\\", "/")
    if re.match(r"(git\+)?https?://[^/]*@", address):
        raise ModelError("The address holds a user name or a token, which the class would see.")
    # IPython or the shell would act on these, even between quotes.
    if not address.isprintable() or set(address) & set("\"'`${}") or address.startswith("-"):
        raise ModelError(f"{address!r} cannot stand in a %pip line. Use a plainer name or address.")
    if re.match(r"https://(www\.)?(github|gitlab)\.com/[^/]+/.+/(tree|blob)/", address):
        raise ModelError(
            f"{address} is a page for a browser. Give the address that you clone, with @TAG at "
            "its end for a branch or a tag, or the address that downloads the wheel."
        )
    if re.match(r"git\+\w+://", address) or re.search(_ARCHIVE, address):
        return address
    if re.match(r"https?://", address):
        return f"git+{address}"
    raise ModelError(
        f"{address!r} is neither a wheel (.whl) nor the https:// address of a git repository. "
        "femkit is in no package registry, so its name alone would install something else."
    )

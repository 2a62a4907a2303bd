"""What femkit wrote into a folder, so that it never replaces what a user made or changed."""

import hashlib
import json
import os
from collections.abc import Iterable
from pathlib import Path

from femkit.errors import ModelError
from femkit.saving.drafts import draft_of

FORMAT = 1


class Record:
    """The `files` have their fingerprints, by their paths within the folder."""

    def __init__(self, folder: Path, name: str):
        self.folder, self.path = folder, folder / name
        self.source, self.files = _read(self.path)

    def is_unchanged(self, name: str) -> bool:
        return _fingerprint((self.folder / name).read_bytes()) == self.files.get(name)

    def may_write(self, name: str, contents: bytes) -> bool:
        """Whether nothing would be lost: the file is absent, the same, or as femkit left it."""
        path = self.folder / name
        if not path.is_file():
            return not os.path.lexists(path)
        return _fingerprint(path.read_bytes()) in (self.files.get(name), _fingerprint(contents))

    def write(self, files: Iterable[tuple[str, bytes]], source: str = "") -> None:
        """If the disk fills up halfway, those written so far are still on record."""
        before = self.source, dict(self.files)
        try:
            for name, contents in files:
                with draft_of(self.folder / name) as draft:
                    draft.write_bytes(contents)
                self.source, self.files[name] = source, _fingerprint(contents)
        finally:
            if (self.source, self.files) != before:
                stored = {"format": FORMAT, "source": self.source, "files": self.files}
                with draft_of(self.path) as draft:
                    draft.write_text(json.dumps(stored, indent=1), encoding="utf-8")


def _read(path: Path) -> tuple[str, dict[str, str]]:
    """A damaged record is as good as none: all files then count as the user's."""
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] <= FORMAT:
            return stored["source"], dict(stored["files"])
    except (OSError, ValueError, LookupError, TypeError):
        return "", {}
    raise ModelError(
        f"A newer femkit wrote into {path.parent}. Update femkit, or choose another --out."
    )


def _fingerprint(contents: bytes) -> str:
    return hashlib.sha256(contents.replace(b"\r\n", b"\n")).hexdigest()  # git may change line ends

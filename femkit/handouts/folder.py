"""The folder that the site goes into. It may hold the lecturer's own files, which must survive."""

import hashlib
import json
import os
from pathlib import Path

from femkit.errors import ModelError
from femkit.exercises.sheets.saving import draft_of

RECORD = ".femkit-handouts.json"
# An earlier femkit kept no record, but each of its pages holds this line.
EARLIER_PAGE = rb'<script>MathJax = {tex: {inlineMath: [["$", "$"], ["\\(", "\\)"]]}};</script>'


class Folder:
    """Its record has a fingerprint of each file that femkit wrote there."""

    def __init__(self, path: Path):
        self.path = path
        try:
            self.record = dict(json.loads((path / RECORD).read_bytes()))
        except (OSError, ValueError, TypeError):
            self.record = {}

    def may_write(self, name: str, contents: bytes | None = None) -> bool:
        """Whether nothing would be lost: the file is absent, the same, or as femkit left it."""
        path = self.path / name
        if not path.is_file():
            return not os.path.lexists(path)
        found = path.read_bytes()
        if name not in self.record and EARLIER_PAGE in found:
            return True
        return _fingerprint(found) in (self.record.get(name), contents and _fingerprint(contents))

    def write(self, site: dict[str, bytes]) -> None:
        if theirs := [name for name in site if not self.may_write(name, site[name])]:
            raise ModelError(
                f"Nothing was written, because it would replace what you made or changed in "
                f"{self.path}: {', '.join(theirs)}. Move that away, or choose another --out."
            )
        before = dict(self.record)
        try:
            for name, contents in site.items():
                with draft_of(self.path / name) as draft:
                    draft.write_bytes(contents)
                self.record[name] = _fingerprint(contents)
        finally:
            if self.record != before:
                with draft_of(self.path / RECORD) as draft:
                    draft.write_text(json.dumps(self.record, indent=1))

    def left_over(self, site: dict[str, bytes]) -> list[Path]:
        """What an earlier run wrote, and is no part of this site."""
        paths = [self.path / name for name in self.record if name not in site]
        return [path for path in paths if os.path.exists(path)]


def _fingerprint(contents: bytes) -> str:
    return hashlib.sha256(contents.replace(b"\r\n", b"\n")).hexdigest()  # git may change line ends

"""The folder that the site goes into. It may hold the lecturer's own files, which must survive."""

import os
from pathlib import Path

from femkit.errors import ModelError
from femkit.saving.record import Record

# An earlier femkit kept no record, but each of its pages holds this line.
EARLIER_PAGE = rb'<script>MathJax = {tex: {inlineMath: [["$", "$"], ["\\(", "\\)"]]}};</script>'


class Folder:
    def __init__(self, path: Path):
        self.path, self.record = path, Record(path, ".femkit-handouts.json")

    def may_write(self, name: str, contents: bytes) -> bool:
        if self.record.may_write(name, contents):
            return True
        path = self.path / name
        unrecorded = name not in self.record.files and path.is_file()
        return unrecorded and EARLIER_PAGE in path.read_bytes()

    def write(self, site: dict[str, bytes]) -> None:
        if theirs := [name for name in site if not self.may_write(name, site[name])]:
            raise ModelError(
                f"Nothing was written, because it would replace what you made or changed in "
                f"{self.path}: {', '.join(theirs)}. Move that away, or choose another --out."
            )
        self.record.write(site.items())

    def left_over(self, site: dict[str, bytes]) -> list[Path]:
        """What an earlier run wrote, and is no part of this site."""
        paths = [self.path / name for name in self.record.files if name not in site]
        return [path for path in paths if os.path.exists(path)]

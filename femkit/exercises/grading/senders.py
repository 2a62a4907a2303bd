"""Who handed a file in, read from the name that Canvas or Moodle gave it."""

import re
from typing import NamedTuple

# name[_LATE]_user_attachment_file, where anonymous marking has `anon_code` for name and user
CANVAS = re.compile(
    r"(?:(?:LATE_)?anon_(?P<code>[A-Za-z0-9]+)|(?P<name>[\w-]*?)(?:_LATE|_late)?_(?P<user>[1-9]\d*))"
    r"_(?:(?P<attachment>[1-9]\d*)_.+|text\.html|link\.html)"
)
# Full name_participant_assignsubmission_file, as a folder or as the start of a file's name
MOODLE = re.compile(r"(?P<name>.*?)_(?P<user>\d+)_assignsubmission_")


class Sender(NamedTuple):
    system: str  # "Canvas" or "Moodle"
    user: str  # Canvas's ID of the user, or Moodle's number of the participant
    name: str
    attachment: int = 0  # Canvas numbers uploads in the order of their arrival

    @property
    def person(self) -> tuple[str, str, str]:
        """With the name, because ann_2025_10_hw and bo_2025_10_hw are two people."""
        return self.system, self.user, self.name


def sender_of(file: str, sheet_name: str) -> Sender | None:
    """The outermost name decides, because the student chooses the inner ones."""
    parts = file.split("/")
    for part in parts:
        is_file = part == parts[-1] or part.lower().endswith(".zip")  # Canvas makes no folders
        canvas, moodle = CANVAS.fullmatch(part) if is_file else None, MOODLE.match(part)
        if moodle and not (canvas and canvas.end("attachment") in range(moodle.start("user"))):
            return Sender("Moodle", moodle["user"], moodle["name"])
        # week3_2025_10_final.ipynb only looks like Canvas's work.
        if canvas and part.casefold().partition(f"{sheet_name}_".casefold())[0]:
            user = canvas["user"] or canvas["code"]
            name = canvas["name"] or f"anon_{user}"
            return Sender("Canvas", user, name, int(canvas["attachment"] or 0))
    return None

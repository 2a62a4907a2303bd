"""Who handed a file in, read from the name that Canvas or Moodle gave it."""

import re
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

# name[_LATE]_user_attachment_file, where anonymous marking has `anon_code` for name and user.
# Python's \w lacks the vowel signs of Hindi or Thai, so all that is not ASCII counts as a letter.
CANVAS = re.compile(
    r"(?:(?:LATE_)?anon_(?P<code>[A-Za-z0-9]+)|"
    r"(?P<name>[\w\x80-\U0010ffff-]*?)(?:_LATE|_late)?_(?P<user>[1-9]\d*))"
    r"_(?:(?P<attachment>[1-9]\d*)_.+|text\.html|link\.html)"
)
# What is left after team_1_, when the number belongs to the name of a group
AFTER_GROUP = re.compile(r".*?_\d+(?:_LATE)?_(?P<user>\d+)_(?P<attachment>\d+)_.+")
# Full name_participant_assignsubmission_file, as a folder or as the start of a file's name
MOODLE = re.compile(r"(?P<name>.*?)_(?P<user>\d+)_assignsubmission_")


class Sender(NamedTuple):
    system: str  # "Canvas" or "Moodle"
    user: str  # Canvas's ID of the user, or Moodle's number of the participant or the group
    name: str
    attachment: int = 0  # Canvas numbers uploads in the order of their arrival
    upload: str = ""  # the whole name that Canvas gave the file

    @property
    def person(self) -> tuple[str, str, str]:
        """With the name, because ann_7_10_hw and bo_7_10_hw are two people."""
        return self.system, self.user, self.name

    @property
    def is_hidden(self) -> bool:
        return self.name == f"anon_{self.user}"


def senders_of(
    files: list[str], sheet_name: str, canvas_users: Collection[str] | None = None
) -> list[Sender | None]:
    """A student's own name for a file may look like Canvas's. The rest of the class shows that.

    `canvas_users` are Canvas's IDs on the roster, or None if there is no roster.
    """
    senders = [sender_of(file, sheet_name, canvas_users or ()) for file in files]
    canvas = {each for each in senders if each and each.system == "Canvas" and not each.is_hidden}
    uploads = Counter((each.user, each.attachment) for each in canvas)
    false = {each for each in canvas if uploads[each.user, each.attachment] > 1}
    if canvas_users is not None and not any(each.user in canvas_users for each in canvas - false):
        false = canvas
    return [None if sender in false else sender for sender in senders]


def sender_of(file: str, sheet_name: str, canvas_users: Collection[str] = ()) -> Sender | None:
    """The outermost name decides, because the student chooses the inner ones."""
    parts = file.split("/")
    for part in parts:
        is_file = part == parts[-1] or part.lower().endswith(".zip")  # Canvas makes no folders
        canvas, moodle = CANVAS.fullmatch(part) if is_file else None, MOODLE.match(part)
        if moodle and not (canvas and canvas.end("attachment") in range(moodle.start("user"))):
            return Sender("Moodle", moodle["user"], moodle["name"])
        # week3_2_1_final.ipynb and hw_2025_10_final.ipynb only look like Canvas's work.
        is_sheet = part.casefold().startswith(f"{sheet_name}_".casefold())
        if canvas and not is_sheet and not _is_date(canvas):
            return _canvas_sender(canvas, canvas_users)
    return None


def _canvas_sender(found: re.Match[str], users: Collection[str]) -> Sender:
    user = found["user"] or found["code"]
    name, later = found["name"] or f"anon_{user}", AFTER_GROUP.fullmatch(found.string)
    if later and user not in users and later["user"] in users:
        found, name, user = later, f"{name}_{user}", later["user"]
    return Sender("Canvas", user, name, int(found["attachment"] or 0), found.string)


def _is_date(found: re.Match[str]) -> bool:
    return bool(re.fullmatch(r"20\d\d_\d\d?", f"{found['user']}_{found['attachment']}"))

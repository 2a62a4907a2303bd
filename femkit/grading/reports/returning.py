"""feedback.zip: everybody's feedback, under the names by which Canvas or Moodle hands it out."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

from femkit.errors import listed
from femkit.grading.marking.results import Result
from femkit.grading.platforms.roster import Roster, same_name
from femkit.grading.platforms.senders import Sender
from femkit.grading.reports.pages import Pages
from femkit.grading.submitted.submissions import NOTEBOOK, SIGNATURE


class FeedbackZip:
    """`files` has the result for each name in the zip. It is empty if nothing has a sender."""

    def __init__(self, results: list[Result], roster: Roster | None):
        self.results = results
        senders = [result.submission.sender for result in results if result.submission.sender]
        systems = [sender.system for sender in senders]
        self.system = max(sorted(set(systems)), key=systems.count, default="")
        # In a team assignment, Moodle would take a participant's number for that of a group.
        self.knows_participants = (
            roster is not None
            and (self.system, roster.layout) == ("Moodle", "worksheet")
            and not any(map(roster.group_of, senders))
        )
        served = set()
        self.files: dict[str, Result] = {}
        for result in sorted(results, key=lambda each: (not each.counts, each.only_named)):
            to = self._addressee(result)
            if to and to.person not in served and (name := _name_in_zip(to)):
                served.add(to.person)
                self.files[name] = result

    def warnings(self) -> Iterator[str]:
        served = {result.submission.file for result in self.files.values()}
        left_out = [
            result.student or result.submission.file
            for result in self.results
            if result.status != "duplicate"
            and (result.submission.file not in served or self._is_mate_outside_group(result))
        ]
        if self.files and left_out:
            yield (
                f"{self.system} cannot pass feedback.zip on to {listed(left_out)}, because it has "
                "no notebook from them. Their pages are in the folder feedback."
            )

    def write(self, path: Path, pages: Pages) -> None:
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.comment = SIGNATURE.encode()
            for name, result in self.files.items():
                archive.writestr(name, _content(name, result, pages))

    def _addressee(self, result: Result) -> Sender | None:
        sender = result.submission.sender
        if self.knows_participants and result.owner:
            return Sender("Moodle", result.owner.user, result.owner.name)
        return sender if sender and sender.system == self.system else None

    def _is_mate_outside_group(self, result: Result) -> bool:
        """Canvas passes a comment on to a group of its own, and to no other team."""
        sender = result.submission.sender
        if self.system != "Canvas" or not sender or not result.only_named:
            return False
        return any(each.owner and same_name(each.owner.name, sender.name) for each in result.team)


def _name_in_zip(to: Sender) -> str | None:
    if to.system == "Moodle":
        # Moodle reads the number after the first underscore, and needs no more of the name.
        name = " ".join(re.split(r'[\s_./\\:*?"<>|]+', to.name)).strip()[:60] or "Participant"
        return f"{name}_{to.user}_assignsubmission_file/feedback.html"
    if not (NOTEBOOK.fullmatch(to.upload) or to.upload.lower().endswith(".zip")):
        return None  # Canvas would show the feedback under the name of the student's PDF
    # Canvas skips a file if the last word of its name starts with "link".
    return re.sub(r"_(?=link[^_]*$)", "_feedback-", to.upload)


def _content(name: str, result: Result, pages: Pages) -> bytes:
    """Canvas shows a file under the name of the student's own, so it must be of the same kind."""
    if NOTEBOOK.fullmatch(name):
        return pages.notebook(result).encode()
    page = pages.feedback(result).encode(errors="replace")
    if name.endswith(".html"):
        return page
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("feedback.html", page)
    return stream.getvalue()

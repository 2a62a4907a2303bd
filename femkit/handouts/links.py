"""Where a lesson's links and pictures lead, once it is a page of the site."""

import base64
import mimetypes
import os
import re
from pathlib import Path
from urllib.parse import quote, unquote

from bs4 import BeautifulSoup, Tag

from femkit.handouts.markup import data_address

FILES = "handout-files"
ELSEWHERE = re.compile(r"[a-z][a-z0-9+.-]+:|//", re.IGNORECASE)
LOADING = {"img": "src", "iframe": "src", "video": "src", "audio": "src", "source": "src"}
LOADING |= {"embed": "src", "object": "data", "script": "src", "link": "href"}


class Links:
    """Those of one lesson. It collects the `files` to copy, and `remarks` for the lecturer."""

    def __init__(self, folder: Path, lessons: list[Path]):
        self.folder = Path(os.path.abspath(folder))
        self.lessons = {self.folder / lesson.name for lesson in lessons}
        self.files: dict[str, Path] = {}
        self.remarks: list[str] = []

    def redirect(self, cell: BeautifulSoup, attachments: dict[str, dict[str, str]]) -> None:
        for tag in cell.select("base, meta, title"):  # an output may be a whole document
            tag.extract()
        for tag in cell.select("a[href]"):
            self._link(tag, str(tag["href"]).strip())
        for tag in cell.find_all(list(LOADING)):
            if address := str(tag.get(LOADING[tag.name], "")).strip():
                self._load(tag, address, attachments)

    def _link(self, tag: Tag, address: str) -> None:
        if not address or address.startswith("#") or ELSEWHERE.match(address):
            return
        path = self._path(address)
        if path in self.lessons:
            tag["href"] = page_address(path) + "".join(address.partition("#")[1:])
        elif fault := self._fault(path):
            self.remarks.append(f"{unquote(address)} {fault}, so the link to it is plain text.")
            tag.unwrap()
        else:
            tag["href"] = self._copy(path) + "".join(address.partition("#")[1:])
            if path.suffix not in (".html", ".pdf"):
                tag["download"] = path.name

    def _load(self, tag: Tag, address: str, attachments: dict[str, dict[str, str]]) -> None:
        attribute, path = LOADING[tag.name], self._path(address)
        tag.attrs.pop("srcset", None)
        if address.startswith("attachment:"):
            name = address.removeprefix("attachment:")
            if forms := attachments.get(unquote(name)) or attachments.get(name):
                tag[attribute] = data_address(*next(iter(forms.items())))
            else:
                self._leave_out(tag, unquote(address), "is missing")
        elif address.startswith(("data:", "about:")):
            pass
        elif re.match("(https?:)?//", address, re.IGNORECASE):
            self._leave_out(tag, re.sub("^//", "https://", address), "is on the web", link=True)
        elif fault := self._fault(path):
            self._leave_out(tag, unquote(address), fault)
        elif tag.name == "img":
            kind = mimetypes.guess_type(path)[0] or "image/png"
            tag[attribute] = data_address(kind, base64.b64encode(path.read_bytes()).decode())
        else:
            tag[attribute] = self._copy(path)

    def _leave_out(self, tag: Tag, address: str, fault: str, link: bool = False) -> None:
        if tag.name == "source" and tag.parent and tag.parent.name in LOADING:
            tag = tag.parent if tag.parent.parent else tag
        if tag.name in ("script", "link"):
            self.remarks.append(f"{address} {fault}, so what needs it will not work.")
            tag.extract()
            return
        outcome = "only links to it. Save it beside the lesson" if link else "shows only its name"
        self.remarks.append(f"{address} {fault}, so the page {outcome}.")
        note = Tag(name="a", attrs={"href": address}) if link else Tag(name="span")
        note["class"] = "absent"
        note.string = f"{tag.get('alt') or 'Not shown'}: {address}"
        tag.replace_with(note)

    def _path(self, address: str) -> Path:
        name = unquote(re.split("[#?]", address)[0]).replace("\\", "/")
        return Path(os.path.normpath(self.folder / name))

    def _fault(self, path: Path) -> str | None:
        """The site will be published, so it takes nothing from beyond the lessons' folder."""
        if not path.is_relative_to(self.folder):
            return "lies outside the lessons' folder"
        if os.path.isdir(path):
            return "is a folder"
        return None if os.path.isfile(path) else "is missing"

    def _copy(self, path: Path) -> str:
        name = f"{FILES}/linked/{path.relative_to(self.folder).as_posix()}"
        self.files[name] = path
        return quote(os.fsencode(name))


def page_address(lesson: Path) -> str:
    return quote(os.fsencode(f"{lesson.stem}.html"))

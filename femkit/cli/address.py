"""Write into notebooks where your class installs femkit from."""

import argparse
import json
from pathlib import Path
from typing import Any

from femkit.errors import ModelError
from femkit.installing import install_line, readdressed
from femkit.saving.drafts import draft_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "address", metavar="ADDRESS", help="of your git repository of the course, or of its wheel"
    )
    parser.add_argument(
        "paths", nargs="+", type=Path, metavar="PATH", help="a notebook, or a folder of them"
    )


def run(arguments: argparse.Namespace) -> int:
    line = install_line(arguments.address)
    notebooks = {path: _read(path) for each in arguments.paths for path in _notebooks(each)}
    changed = [path for path, each in notebooks.items() if _readdress(each, arguments.address)]
    if not changed:
        raise ModelError(
            "No notebook there meets a missing femkit with a %pip line. Name the folder of the "
            "lessons, or copy the first lines of a lesson's code into your own notebook."
        )
    for path, notebook in notebooks.items():
        if path not in changed:
            print(f"{path} has no such line, and was left as it is.")
            continue
        text = json.dumps(notebook, indent=1, ensure_ascii=False)  # as Jupyter itself saves
        with draft_of(path.resolve()) as draft:
            draft.write_text(text + "\n", encoding="utf-8", newline="\n")
    print(f"Notebooks changed: {len(changed)}. Where femkit is missing, they now say: {line}")
    return 0


def _notebooks(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    names = sorted(each.relative_to(path) for each in path.rglob("*.ipynb"))
    return [path / name for name in names if not any(p.startswith(".") for p in name.parts)]


def _read(path: Path) -> dict[str, Any]:
    try:
        notebook = json.loads(path.read_bytes())
        for cell in notebook["cells"]:
            cell["source"] = "".join(cell["source"]).splitlines(keepends=True)
    except (ValueError, LookupError, TypeError):
        raise ModelError(f"{path} is not a notebook, so nothing was changed.") from None
    return notebook


def _readdress(notebook: dict[str, Any], address: str) -> bool:
    for cell in notebook["cells"]:
        if source := readdressed("".join(cell["source"]), address):
            cell["source"] = source.splitlines(keepends=True)
            return True
    return False

"""Where the course's notebooks are."""

from pathlib import Path

import femkit

FIRST_LESSON = "00-start-here.ipynb"
LESSONS = "[0-9][0-9]-*.ipynb"


def course_folder() -> Path:
    """The notebooks lie inside the package in a wheel, and beside it in a clone."""
    package = Path(femkit.__file__).parent
    inside = package / "notebooks"
    return inside if inside.is_dir() else package.parent / "notebooks"

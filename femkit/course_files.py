"""Where the course's notebooks are, and the files that they read."""

from pathlib import Path

from femkit.errors import ModelError


def course_folder() -> Path:
    """The notebooks lie inside the package in a wheel, and beside it in a clone."""
    package = Path(__file__).parent
    inside = package / "notebooks"
    return inside if inside.is_dir() else package.parent / "notebooks"


def course_file(name: str) -> Path:
    """A file that a lesson reads: the one in the working folder, or else the installed course's.

    A lesson that is opened alone, as in Colab, has no files beside it.

    >>> import femkit as fk
    >>> fk.course_file("meshes/bracket.msh").is_file()
    True
    """
    for path in (Path(name), course_folder() / name):
        if path.is_file():
            return path
    raise ModelError(f"There is no file {name} in {Path.cwd()}, and the course has none either.")

"""Write a file whole or not at all, and name it when that fails."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from femkit.errors import ModelError


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """The system's own error names a scratch file, or for a full disk no file at all."""
    try:
        yield
    except FileExistsError as error:
        why = f"{error.filename} is a file, and is in the way"
        raise ModelError(f"{path} cannot be written: {why}.") from error
    except OSError as error:
        raise ModelError(f"{path} cannot be written: {error.strerror or error}.") from error


@contextmanager
def draft_of(path: Path) -> Iterator[Path]:
    """A scratch file, which takes the place of `path` once it is complete."""
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=path.parent) as folder:
            draft = Path(folder, path.name)
            yield draft
            draft.replace(path)

"""A figure once it is drawn, in the forms that JupyterLab, VS Code and Colab all show."""

import html
import re
from typing import Any, NamedTuple

SCREEN_DPI = 96  # at which a browser shows a picture that states no width


class Picture(NamedTuple):
    png: str  # in base 64
    width: int  # on the screen
    alt: str

    def markdown(self) -> str:
        """For a text cell. Colab shows no attachment, and VS Code none that is in a tag."""
        # Jupyter looks for formulas even here, and VS Code drops what is escaped.
        alt = re.sub(r"[$\\`*]", "", self.alt).translate(str.maketrans("[]<>", "()‹›"))
        return f"![{alt}](data:image/png;base64,{self.png})"


def differ(pictures: list[Picture]) -> bool:
    """Whether the variants of an exercise need more than one figure."""
    return len(set(pictures)) > 1


def outputs(text: str, picture: Picture | None) -> list[dict[str, Any]]:
    """A text in Markdown with its figure, as a notebook stores them below a cell."""
    if picture is None:
        return [_note(text)]
    # An output of its own, because nbval compares text exactly and pictures not at all.
    image = {
        "data": {"image/png": picture.png, "text/plain": picture.alt},
        "metadata": {"image/png": {"alt": picture.alt, "width": picture.width}},
    }
    # JupyterLab ignores the alt text of an output, so it is also the caption.
    return [_note(text), image, _note(f"<small>{html.escape(picture.alt, quote=False)}</small>")]


def show(text: str, picture: Picture | None) -> None:
    from IPython.display import display

    for output in outputs(text, picture):
        display(output["data"], metadata=output["metadata"], raw=True)


def _note(text: str) -> dict[str, Any]:
    return {"data": {"text/markdown": text, "text/plain": text}, "metadata": {}}

"""Frames as one small image that moves. It needs no kernel and no script to play."""

import base64
import io
import os
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from femkit.arithmetic.arrays import Array
from femkit.errors import ModelError

DPI = 130  # as fine as a slide shows it. A notebook shows it at 100, as it does other figures
_MOST_COLOURS = 128
_UNSEEN = 25_000  # a colour's squared error, summed over its pixels in one frame


class Animation:
    """What `fk.animate` returns. `frames` holds its pictures, as Pillow images.

    >>> import femkit as fk, tempfile
    >>> model = fk.Model({1: 0})
    >>> _ = model.add([fk.Spring(1, k=4), fk.PointMass(1, m=1)])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     fk.animate(model.modes(1), frames=4).save(f"{folder}/mode.gif")
    """

    def __init__(self, pixels: Array, durations: list[int], subject: str):
        """`pixels` has RGBA rows for each frame, and `durations` are in milliseconds."""
        self._durations, self._subject = durations, subject
        indices, palette = _in_few_colours(pixels)
        self.frames = [Image.fromarray(each) for each in indices]
        for frame in self.frames:
            frame.putpalette(palette.ravel().tolist())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .gif file, which slides can play, or an animated .png file."""
        kind = Path(path).suffix.lower()[1:] if isinstance(path, str | os.PathLike) else None
        if kind not in ("gif", "png"):
            raise ModelError(f'An animation is saved as "name.gif" or "name.png", not {path!r}.')
        try:
            Path(path).write_bytes(self._file(kind))
        except OSError as error:
            raise ModelError(f"{path} cannot be written: {error.strerror}.") from None

    def __repr__(self) -> str:
        return f"<An animation of {self._subject}, in {len(self.frames)} frames>"

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        # As a PNG, since nbconvert and many viewers leave out a GIF.
        data = base64.b64encode(self._file("png")).decode("ascii")
        width = round(self.frames[0].width * 100 / DPI)
        return {"image/png": data}, {"image/png": {"alt": repr(self)[1:-1], "width": width}}

    def _file(self, kind: str) -> bytes:
        file, (first, *rest) = io.BytesIO(), self.frames
        first.save(
            file, kind, save_all=True, append_images=rest, loop=0, optimize=True, dpi=(DPI, DPI),
            duration=self._durations if rest else self._durations[0],
        )  # fmt: skip
        return file.getvalue()


def _in_few_colours(pixels: Array) -> tuple[Array, Array]:
    """One palette for all frames, and each pixel's place in it.

    Pillow would average colours. Here they are picked, so that white and the bands stay exact.
    """
    packed = pixels.view("<u4")[..., 0] & 0xFFFFFF
    inked, counts = np.unique(packed[packed != 0xFFFFFF], return_counts=True)
    colours = (inked[:, None] >> np.array([0, 8, 16])) & 255
    palette, nearest = [np.full(3, 255)], np.zeros(len(inked), dtype=np.uint8)
    errors = ((colours - 255) ** 2).sum(axis=1)
    while len(palette) < _MOST_COLOURS and (errors * counts).max(initial=0) > _UNSEEN * len(pixels):
        palette.append(colours[(errors * counts).argmax()])
        new = ((colours - palette[-1]) ** 2).sum(axis=1)
        nearest[new < errors], errors = len(palette) - 1, np.minimum(new, errors)
    places = np.zeros(1 << 24, dtype=np.uint8)
    places[inked] = nearest
    return places[packed], np.array(palette)

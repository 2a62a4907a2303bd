"""From the pictures that fk.draw makes to rows of pixels that are all of one size."""

from collections.abc import Callable, Sequence

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont
from PIL import Image, ImageDraw, ImageFont

from femkit.arithmetic.arrays import Array
from femkit.display.animate.animation import DPI
from femkit.display.draw import style
from femkit.display.draw.film import start_film

Shot = Callable[..., object]  # draws one frame on the axes `ax`

_PADDING, _STRIP, _TRACK = 10, 34, 156  # pixels
_WIDEST = 1170


@matplotlib.style.context("default")  # the paper must be white, to be cut to size
def filmed(shots: Sequence[Shot]) -> Array:
    """The RGBA pixels of each shot, cut to what any of them needs."""
    figure = Figure(dpi=DPI)
    canvas, ax = FigureCanvasAgg(figure), figure.add_axes((0, 0, 1, 1))
    film, frames, background = start_film(ax), [], None
    for shot in shots:
        shot(ax=ax)
        _take_off(ax)
    film.rehearsing = False
    for shot in shots:
        shot(ax=ax)
        if background is None:  # axes, title and colour bar are slow to paint, and never change
            background = _painted_bare(canvas, ax)
        canvas.restore_region(background)
        ax.apply_aspect()
        for artist in sorted(_drawn_on(ax), key=lambda each: each.get_zorder()):
            ax.draw_artist(artist)
        frames.append(np.array(canvas.buffer_rgba()))
        _take_off(ax)
    return _cropped(frames)


def together(films: list[Array]) -> Array:
    """Side by side if they fit, and otherwise one below the other."""
    height, width = np.max([film.shape[1:3] for film in films], axis=0)
    across = len(films) if len(films) * width <= _WIDEST else max(1, min(2, _WIDEST // width))
    down = -(-len(films) // across)
    sheet = np.full((len(films[0]), down * height, across * width, 4), 255, dtype=np.uint8)
    for i, film in enumerate(films):
        top, left = i // across * height, i % across * width + (width - film.shape[2]) // 2
        sheet[:, top : top + film.shape[1], left : left + film.shape[2]] = film
    return sheet


def captioned(frames: Array, captions: list[str]) -> Array:
    """Below each frame, a track that shows how far the film has come, and its caption."""
    font = ImageFont.truetype(findfont("DejaVu Sans"), round(style.FONT_SIZE * DPI / 72))
    needed = _TRACK + _PADDING + int(max(map(font.getlength, captions)))
    extra = max(0, needed + 2 * _PADDING - frames.shape[2] + 1) // 2
    frames = np.pad(frames, [(0, 0), (0, _STRIP), (extra, extra), (0, 0)], constant_values=255)
    width, y = frames.shape[2], _STRIP // 2 - 2
    left = (width - needed) // 2
    for frame, caption, share in zip(frames, captions, np.linspace(0, 1, len(frames)), strict=True):
        strip = Image.new("RGBA", (width, _STRIP), "white")
        pen = ImageDraw.Draw(strip)
        pen.line([left, y, left + _TRACK, y], style.FILL, 4)
        pen.line([left, y, left + round(share * _TRACK), y], style.GREY, 4)
        pen.text((left + _TRACK + _PADDING, y), caption, style.INK, font, anchor="lm")
        frame[-_STRIP:] = strip
    return frames


def _drawn_on(ax: Axes) -> list:
    return [*ax.images, *ax.collections, *ax.patches, *ax.lines, *ax.texts, *ax.artists]


def _take_off(ax: Axes) -> None:
    """The axes keep their data limits, and so come to hold the graphs of all frames."""
    for artist in _drawn_on(ax):
        artist.remove()
    ax.set_prop_cycle(None)


def _painted_bare(canvas: FigureCanvasAgg, ax: Axes) -> object:
    for artist in _drawn_on(ax):
        artist.set_visible(False)
    canvas.draw()
    for artist in _drawn_on(ax):
        artist.set_visible(True)
    return canvas.copy_from_bbox(canvas.figure.bbox)


def _cropped(frames: list[Array]) -> Array:
    ink = np.any([frame.view(np.uint32)[..., 0] != 0xFFFFFFFF for frame in frames], axis=0)
    rows, columns = (np.flatnonzero(ink.any(axis=axis)) for axis in (1, 0))
    inked = slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1)
    margins = [(_PADDING,) * 2, (_PADDING,) * 2, (0, 0)]
    for i, frame in enumerate(frames):  # in place, since a film takes much memory
        frames[i] = np.pad(frame[inked], margins, constant_values=255)
    return np.array(frames)

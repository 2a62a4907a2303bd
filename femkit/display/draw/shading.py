"""Faces: their colours or contours, darker where they turn from the light."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb, to_rgba
from matplotlib.image import AxesImage

from femkit.arithmetic.arrays import Array
from femkit.display.draw import style
from femkit.display.draw.depth import in_pixels, nearest, painting_order, planes
from femkit.display.draw.vectors import direction

_LIGHT = direction(np.array([-0.35, 0.65, 0.68]))  # from above the reader's left shoulder
_SHADES = 48  # few colours make a small file
_LARGEST = 3000  # pixels across
_MOST_POLYGONS = 20_000  # more would make a large file that is slow to show


class Shading(AxesImage):
    """It is painted when it is shown or saved, with as many pixels as that takes.

    `corners` and `normals` have a row for each triangle, of which only those `shown` are painted.
    """

    def __init__(self, ax: Axes, box: Array, corners: Array, normals: Array, shown: Array):
        super().__init__(
            ax, origin="lower", interpolation="none", extent=tuple(box.T.ravel()),
            zorder=style.FACES, gid="faces", transform=ax.transData,
        )  # fmt: skip
        self.set_data(np.zeros((1, 1, 4), dtype=np.uint8))
        self.fill = "#f1f4f7"  # of a face in full light
        self.bands: tuple[Array, Array, Array] | None = None
        self._box, self._corners, self._shown = box, corners[shown], shown
        self._light = (normals[shown] @ _LIGHT + 0.35) / 1.25  # from about 0 to 1
        self._tints = np.zeros((len(corners), 4))

    def tint(self, triangles: Array, colour: str, over: bool = True) -> None:
        """Lay a colour on some triangles, `over` any earlier one. Its last two digits are alpha."""
        plain = self._tints[triangles, 3:] == 0
        self._tints[triangles] = np.where(plain | over, to_rgba(colour), self._tints[triangles])

    def contour(self, values: Array, levels: Array, colours: Array) -> None:
        """Colour by values at the corners. Triangles where they are not finite stay plain."""
        self.bands = values[self._shown], levels, colours[:, :3]

    def draw(self, renderer: Any) -> None:
        size = np.abs(self.get_window_extent(renderer).size)
        if renderer.option_scale_image():  # SVG and PDF, which count in points
            if polygons := self._polygons(*np.ceil(size).astype(int)):
                polygons.draw(renderer)
                return
            size = 4 * size
        width, height = np.ceil(size * min(1, _LARGEST / size.max())).astype(int)
        if self.get_size() != (height, width):
            self.set_data(self._pixels(width, height))
        super().draw(renderer)

    def _polygons(self, width: int, height: int) -> PolyCollection | None:
        """The faces as vectors, each of one colour. Contours need the image."""
        if self.bands or len(self._corners) > _MOST_POLYGONS:
            return None
        order = painting_order(in_pixels(self._corners, self._box, width, height), width, height)
        if order is None:
            return None
        table, tint = self._colours(np.array([to_rgb(self.fill)]))
        colours = table[0, tint, _shade(self._light.mean(axis=1))][order] / 255
        return PolyCollection(
            self._corners[order, :, :2], facecolors=colours, transform=self.get_transform(),
            edgecolors=colours, linewidths=0.3, joinstyle="round",  # or the seams would show
            figure=self.figure, visible=self.get_visible(), clip_box=self.get_clip_box(),
            clip_on=self.get_clip_on(), gid=self.get_gid(),
        )  # fmt: skip

    def _pixels(self, width: int, height: int) -> Array:
        corners = in_pixels(self._corners, self._box, width, height)
        owners = nearest(corners, width, height)
        y, x = np.nonzero(owners >= 0)
        own = owners[y, x]

        def between(values: Array) -> Array:
            a, b, c = planes(corners, values).T
            return a[own] * x + b[own] * y + c[own]

        palette, band = np.array([to_rgb(self.fill)]), np.zeros(len(own), dtype=int)
        if self.bands:
            values, levels, colours = self.bands
            finite = np.isfinite(values).all(axis=1)
            band = np.searchsorted(levels[1:-1], between(np.where(finite[:, None], values, 0)))
            palette, band = np.vstack([palette, colours]), (band + 1) * finite[own]
        table, tint = self._colours(palette)
        image = np.zeros((height, width, 4), dtype=np.uint8)
        image[y, x] = table[band, tint[own], _shade(between(self._light))]
        return image

    def _colours(self, palette: Array) -> tuple[Array, Array]:
        """RGBA by place in the palette, tint and shade; and the tint of each triangle."""
        tints, tint = np.unique(self._tints[self._shown], axis=0, return_inverse=True)
        palette = palette[:, None] * (1 - tints[:, 3:]) + tints[:, :3] * tints[:, 3:]
        # Contours get less shade, so that they still match the colour bar.
        shades = np.linspace(0.8 if self.bands else 0.7, 1, _SHADES)[:, None]
        table = np.insert(palette[:, :, None] * shades, 3, 1, axis=-1)
        return np.rint(255 * table).astype(np.uint8), tint.ravel()


def _shade(light: Array) -> Array:
    return np.rint(light.clip(0, 1) * (_SHADES - 1)).astype(int)

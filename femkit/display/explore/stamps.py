"""Text is the slowest part of a picture, and most of it was in the last picture too."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties


class StampingRenderer(RendererAgg):
    """Sets each level or upright text once, and from then on copies its pixels."""

    def __init__(self, width: int, height: int, dpi: float):
        super().__init__(width, height, dpi)
        self._stamp = lru_cache(maxsize=100)(self._new_stamp)

    def draw_text(
        self, gc: Any, x: float, y: float, s: str, prop: FontProperties, angle: float,
        ismath: Any = False, mtext: Any = None,
    ) -> None:  # fmt: skip
        if angle % 90 or gc.get_alpha() < 1:
            return super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
        stamp = np.rot90(self._stamp(s, prop.copy(), ismath, gc.get_rgb()), int(angle // 90))
        up, across = np.array(stamp.shape[:2]) // 2
        self.draw_image(gc, round(x) - across, round(self.height - y) - up, stamp[::-1])

    def _new_stamp(self, text: str, font: FontProperties, ismath: Any, colour: Any) -> np.ndarray:
        """The text starts in the middle, so that the stamp can be turned about that point."""
        size = self.get_text_width_height_descent(text, font, ismath)[:2]
        across, up = (int(each + self.points_to_pixels(font.get_size() / 2)) for each in size)
        sheet = RendererAgg(2 * across, 2 * up, self.dpi)
        sheet.mathtext_parser = self.mathtext_parser  # which has read this formula already
        pen = sheet.new_gc()
        pen.set_foreground(colour)
        sheet.draw_text(pen, across, up, text, font, 0, ismath)
        return np.asarray(sheet.buffer_rgba())

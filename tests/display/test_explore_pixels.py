"""A widget has a renderer and a PNG writer of its own. They must give what the usual ones do."""

import io

import numpy as np
import pytest
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties
from PIL import Image
from scipy.ndimage import center_of_mass

from femkit.display.explore.png import Png
from femkit.display.explore.stamps import StampingRenderer


def written(renderer, text, angle, colour):
    pixels, pen = np.asarray(renderer.buffer_rgba()), renderer.new_gc()
    pixels.fill(255)
    pen.set_foreground(colour)
    renderer.draw_text(pen, 250, 190, text, FontProperties(size=11), angle, "$" in text)
    return pixels.astype(int)


def middle_of_ink(pixels):
    return np.array(center_of_mass(255 - pixels[..., 1]))


@pytest.mark.parametrize("angle", [0, 90, 180, 270, 30])
@pytest.mark.parametrize("text", ["jÅg −1.5", "_", r"$\int_0^L \frac{q}{EI}$ mm", " "])
def test_a_stamp_has_the_pixels_of_the_text(text, angle):
    ours, usual = StampingRenderer(500, 440, 200), RendererAgg(500, 440, 200)
    for colour in ("black", "#d55e00", "black", "#0072b280"):
        found, expected = (written(each, text, angle, colour) for each in (ours, usual))
        if angle % 90 or not angle:
            assert np.abs(found - expected).max() <= 2
        elif text.strip():  # before 3.11, matplotlib shifts a turned text by a pixel or two
            assert np.abs(middle_of_ink(found) - middle_of_ink(expected)).max() < 2.1
            assert (255 - found).sum() == pytest.approx((255 - expected).sum(), rel=0.02)


def test_pillow_reads_the_png_and_short_rows_end_in_white():
    pixels = np.random.default_rng(0).integers(0, 256, (4, 6, 4), dtype=np.uint8)
    png = Png([pixels[0, :2], *pixels[1:]])
    pixels[0, 2:] = 255
    Image.open(io.BytesIO(png.data)).verify()
    assert np.array_equal(Image.open(io.BytesIO(png.data)), pixels)
    assert (png.width, png.height) == (3, 2)

"""Pixels as a PNG file: quickly for a widget, or compactly for a notebook to store."""

import io
import struct
import zlib

import numpy as np
from PIL import Image

DPI = 100  # of the page
SHARPNESS = 2  # pixels of the PNG to one of the page, for projectors and fine screens


class Png:
    """From rows of RGBA pixels. The width and the height are those on the page."""

    def __init__(self, rows: list[np.ndarray]):
        width = max(map(len, rows))
        self.data = _encoded(rows, width)
        self.width, self.height = width // SHARPNESS, len(rows) // SHARPNESS

    def compact(self) -> bytes:
        """In 256 colours: a third of the size, but slow to make."""
        image = Image.open(io.BytesIO(self.data)).convert("RGB").quantize(256)
        file, dpi = io.BytesIO(), (DPI * SHARPNESS,) * 2  # which gives its size on paper
        image.save(file, "png", optimize=True, dpi=dpi)
        return file.getvalue()


def _encoded(rows: list[np.ndarray], width: int) -> bytes:
    """Pillow takes thrice as long, since it tries filters on each row. A drawing needs none."""
    packer, no_filter, white = zlib.compressobj(level=1), b"\0", b"\xff"
    packed = [packer.compress(no_filter + row.tobytes().ljust(4 * width, white)) for row in rows]
    header = struct.pack(">2I5B", width, len(rows), 8, 6, 0, 0, 0)  # 8 bits each for RGBA
    chunks = [b"IHDR" + header, b"IDAT" + b"".join(packed) + packer.flush(), b"IEND"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )

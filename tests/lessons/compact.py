"""Store the pictures of notebooks in 256 colours, which takes a third of the room.

python tests/lessons/compact.py NOTEBOOK...
"""

import base64
import io
import sys

import nbformat
from PIL import Image


def compact(png):
    image, file = Image.open(io.BytesIO(base64.b64decode(png))), io.BytesIO()
    if image.mode == "P":  # femkit's stills and animations are compact already
        return png
    flat = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    # LaTeX takes a picture's size from its resolution.
    flat.convert("RGB").quantize(256).save(file, "png", optimize=True, dpi=image.info.get("dpi"))
    return base64.b64encode(file.getvalue()).decode("ascii")


if __name__ == "__main__":
    for path in sys.argv[1:]:
        notebook = nbformat.read(path, 4)
        for cell in notebook.cells:
            for output in cell.get("outputs", ()):
                if "image/png" in output.get("data", ()):
                    output.data["image/png"] = compact(output.data["image/png"])
        nbformat.write(notebook, path)

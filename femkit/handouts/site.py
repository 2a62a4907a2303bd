"""The files of the site: a page for each lesson, the index, MathJax, and what the lessons link."""

from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from femkit.handouts.lesson import Lesson
from femkit.handouts.links import FILES

# One script that draws formulas as SVG, so that they need no font, and can shrink to the paper.
MATHJAX = {"mathjax.js": "es5/tex-svg-full.js", "mathjax-licence.txt": "LICENSE"}

_templates = Environment(
    loader=PackageLoader("femkit.handouts"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters["css_text"] = lambda text: "".join(f"\\{ord(c):06x}" for c in text)


def site(lessons: list[Lesson], index: str) -> dict[str, bytes]:
    """The contents of each file, by its path within the site."""

    def page(template: str, **values: object) -> bytes:
        html = _templates.get_template(template).render(index=index, files=FILES, **values)
        return html.encode(errors="replace")

    contents = {}
    neighbours = [None, *lessons, None]
    for before, lesson, after in zip(neighbours, lessons, neighbours[2:], strict=False):
        name = f"{lesson.path.stem}.html"
        contents[name] = page("lesson.html", lesson=lesson, before=before, after=after)
    contents[index] = page("index.html", lessons=lessons)
    for name, source in MATHJAX.items():
        contents[f"{FILES}/{name}"] = (files("mathjax") / f"static/mathjax/{source}").read_bytes()
    linked: dict[str, Path] = {}
    for lesson in lessons:
        linked |= lesson.links.files
    return contents | {name: path.read_bytes() for name, path in linked.items()}

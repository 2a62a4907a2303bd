"""What a widget shows at one setting of its controls."""

import base64
import contextlib
import html
import inspect
import io
import traceback
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import femkit
from femkit.analysis.path import PathError
from femkit.display.draw.curves import is_curve
from femkit.display.draw.scales import keep_height
from femkit.display.draw.traces import BENDING_MOMENTS
from femkit.display.explore.canvas import Panel, stacked
from femkit.display.explore.png import Png
from femkit.errors import ModelError
from femkit.model.model import Model
from femkit.results.path import Path

_RICH = ("_repr_mimebundle_", "_repr_html_", "_repr_markdown_", "_repr_latex_")
# What these packages make may have a table, but it also has a picture.
_DRAWN = ("femkit.model", "femkit.analysis", "femkit.results", "femkit.mesh")


@dataclass(repr=False)
class Picture:
    """A PNG, a typeset object or an error, and the warnings and printed text that came with it."""

    alt: str
    png: Png | None = None
    typeset: Any = None
    error: Exception | None = None
    warnings: list[Warning | str] = field(default_factory=list)
    printed: str = ""

    def html(self) -> str:
        """All but the typeset object."""
        parts = [_note(str(each), "warn") for each in self.warnings]
        if self.error:
            parts.insert(0, _note(self._message(), "error"))
        if self.png:
            source = base64.b64encode(self.png.data).decode("ascii")
            # The size holds the picture's place; it is decoded before the page is painted.
            parts.insert(
                0,
                f'<img alt="{html.escape(self.alt)}" width="{self.png.width}" '
                f'height="{self.png.height}" decoding="sync" '
                f'style="display:block;max-width:100%;height:auto" '
                f'src="data:image/png;base64,{source}">',
            )
        if self.printed:
            parts.append(f'<pre style="line-height:1.4">{html.escape(self.printed)}</pre>')
        return "".join(parts)

    def __repr__(self) -> str:
        return self._message() if self.error else f"<{self.alt}>"

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        if not self.png:
            return {}, {}
        data = base64.b64encode(self.png.compact()).decode("ascii")
        about = {"alt": self.alt, "width": self.png.width, "height": self.png.height}
        return {"image/png": data}, {"image/png": about}

    def _message(self) -> str:
        if isinstance(self.error, ModelError):
            return str(self.error)
        assert self.error
        frames = traceback.extract_tb(self.error.__traceback__)
        own = [frame for frame in frames if frame.filename != __file__][:1]
        lines = [f"\nin {frame.name}: {frame.line}" for frame in own if frame.line]
        return f"{type(self.error).__name__}: {self.error}{''.join(lines)}"


class _Built(NamedTuple):
    """What the function gave for some arguments, so that it can be turned and not built again."""

    arguments: dict[str, Any]
    thing: Any
    solved: Any
    picture: Picture


class Painter:
    def __init__(
        self, build: Callable[..., Any], names: list[Any], view: dict[str, Any],
        fixed: dict[str, Any],
    ):  # fmt: skip
        """`view` holds what is for fk.draw to use, and `fixed` the arguments with no control."""
        self._build, self._names, self._view, self._fixed = build, names, view, fixed
        self._last: _Built | None = None
        self._draws_itself = "ax" in inspect.signature(build).parameters
        turns = view.keys() - {"side"}
        several, alone = (5.6, 6.6) if turns else (4.6, 6)  # what turns needs more height
        self._panels = [Panel(several if len(names) > 1 else alone) for _ in names]

    def prepare(self) -> None:
        """Do ahead of time what the next picture will need."""
        for panel in self._panels:
            panel.prepare()

    def rehearse(self, settings: list[dict[str, Any]]) -> None:
        """Draw unseen at these settings: once to find the scales, and again to find the crop."""
        for rehearsing in (True, False):
            for panel in self._panels:
                panel.scales.rehearsing = rehearsing
            for setting in settings:
                self.paint(setting, "")
                self._last = None

    def paint(self, setting: dict[str, Any], caption: str) -> Picture:
        """Never raises: in a widget's callback, a traceback would go unseen."""
        picture, before = Picture(f"{self._subject()}{caption}"), set(plt.get_fignums())
        with (
            warnings.catch_warnings(record=True) as caught,
            contextlib.redirect_stdout(io.StringIO()) as printed,
        ):
            warnings.simplefilter("always", femkit.ModelWarning)
            try:
                self._fill(picture, setting, before)
            except Exception as error:
                picture.error = error
        for number in set(plt.get_fignums()) - before:
            plt.close(number)
        picture.warnings += {str(each.message): each.message for each in caught}.values()
        picture.printed += printed.getvalue().rstrip()
        return picture

    def _fill(self, picture: Picture, setting: dict[str, Any], before: set[int]) -> None:
        view = {name: setting.get(name, value) for name, value in self._view.items()}
        setting = {name: value for name, value in setting.items() if name not in view}
        last = self._last
        if view and last and all(setting[name] is old for name, old in last.arguments.items()):
            picture.warnings, picture.printed = [*last.picture.warnings], last.picture.printed
            picture.png = stacked(self._panels, self._draw(last, view))
            return
        own = {"ax": self._panels[0].axes()} if self._draws_itself else {}
        try:
            thing = self._build(**self._fixed, **setting, **own)
        except PathError as error:
            if not (error.path and last and isinstance(last.thing, Path)):
                raise
            thing, picture.error = error.path, error  # the way up to the limit stays in view
        figures: list[Any] = [plt.figure(n) for n in plt.get_fignums() if n not in before]
        if own:
            figures = [own["ax"].get_figure(), *figures]
            keep_height(own["ax"])
        elif isinstance(thing, Axes | Figure):
            figures = [thing.figure]
        elif _is_typeset(thing):
            picture.typeset = thing
        elif thing is not None:
            solve = isinstance(thing, Model) and any(each != "model" for each in self._names)
            self._last = _Built(setting, thing, thing.solve() if solve else thing, picture)
            figures = self._draw(self._last, view)
        elif not figures:
            raise TypeError("The function returned nothing to show. End it with `return model`.")
        figures = [figure for figure in figures if figure]
        if figures and not self._panels[0].scales.rehearsing:
            self._panels += [Panel() for _ in figures[len(self._panels) :]]
            picture.png = stacked(self._panels, figures)

    def _draw(self, built: _Built, view: dict[str, Any]) -> list[Any]:
        angles = [view[name] for name in ("azimuth", "elevation") if name in view]
        options, figures = {"view": angles or None, "up": view.get("up")}, []
        for panel, what in zip(self._panels, self._names, strict=False):
            ax = panel.axes()
            thing = built.thing if what == "model" else built.solved
            side = view.get("side") if what in BENDING_MOMENTS else None
            femkit.draw(thing, what, ax=ax, side=side, **options)
            keep_height(ax)
            figures.append(ax.figure)
        return figures

    def _subject(self) -> str:
        """The first line of the function's docstring, or else what is drawn."""
        if inspect.isfunction(self._build) and self._build.__doc__:
            return self._build.__doc__.strip().partition("\n")[0].rstrip(".")
        return f"A picture of {' and '.join(map(_in_words, self._names))}"


def _in_words(what: Any) -> str:
    if is_curve(what):
        return f"{what[1]} at node {what[0]}"
    if isinstance(what, list):
        return " and ".join(map(_in_words, what))
    return {None: "the result", "model": "the model"}.get(what, what)


def _is_typeset(thing: Any) -> bool:
    return not type(thing).__module__.startswith(_DRAWN) and any(hasattr(thing, m) for m in _RICH)


def _note(text: str, level: str) -> str:
    style = (
        f"border-left:4px solid var(--jp-{level}-color1, grey);padding:6px 10px;margin:6px 0;"
        "max-width:46em;line-height:1.4;white-space:pre-wrap"
    )
    return f'<div role="alert" class="femkit-{level}" style="{style}">{html.escape(text)}</div>'

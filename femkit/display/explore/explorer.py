"""Sliders for a model in symbols, or for any function that builds one."""

import inspect
import sys
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
from IPython.core.formatters import DisplayFormatter
from IPython.display import display

from femkit.display.draw.curves import is_curve
from femkit.display.draw.draw import check_side
from femkit.display.draw.traces import BENDING_MOMENTS, RESULTS
from femkit.display.explore.controls import VIEW, controls_for, ends_of, view_controls
from femkit.display.explore.picture import Painter, Picture
from femkit.display.explore.symbols import bound, symbols_of
from femkit.errors import ModelError, warn
from femkit.model.model import Model
from femkit.names import LOADS, UNKNOWNS
from femkit.notation.front_end import has_mathjax
from femkit.notation.markup import STYLE, prose

_WIDGET = "application/vnd.jupyter.widget-view+json"
# A saved widget outlives its kernel, and JupyterLab then writes "model not found" in its place,
# whatever else the output holds. This goes just above the widget, and shows instead of that text.
_WHEN_REOPENED = """<style>
.jp-OutputArea-child:has(.femkit-reopened):not(:has(+ * > .jupyter-widgets)),
.jp-OutputArea-child:has(.femkit-reopened) + :has(> .jupyter-widgets) { display: none }
.jp-OutputArea-child:has(+ * > .jupyter-widgets) .femkit-reopened { display: block !important }
</style><p class="femkit-reopened" style="display: none"><em>To use the controls here, run the
notebook up to this cell, or choose Run ▸ Run All Cells.</em></p>"""


def explore(build: Any, what: Any = None, /, **controls: Any) -> "Explorer":
    """Controls for the symbols of a model, or for the arguments of a function that builds one.

    A control is `(low, high)`, `(low, high, step)` or `(low, high, step, start)` for a slider, a
    list or a dict for a choice, or a bool for a checkbox. Any other value is fixed. `what` and
    `side` are as in `fk.draw`; a list gives several panels, and "model" the sketch.

    >>> import femkit as fk
    >>> E, I, L, P = fk.symbols("E I L P")
    >>> model = fk.Model({1: 0, 2: L})
    >>> _ = model.add(fk.Beam((1, 2), E=E, I=I))
    >>> model.fix(1)
    >>> model.load(2, Fy=-P)
    >>> fk.explore(model, "M", P=(0, 10), L=2, E=210e9, I=8e-6).still()
    <A picture of M, with P = 5>

    A function can change anything, such as the mesh. If it has an argument `ax`, it gets matplotlib
    axes and draws for itself. If it returns a history or a path, `what` may be (node, name).

    >>> def cantilever(P=2.0, n=3):
    ...     mesh = fk.mesh.line(1, n=n)
    ...     model = fk.Model(mesh.points)
    ...     model.add(fk.Beam(mesh.cells, E=1, I=1))
    ...     model.fix(0)
    ...     model.load(n, Fy=-P)
    ...     return model
    >>> widget = fk.explore(cantilever, "M", P=(0, 5), n=(1, 8))
    >>> widget.still()
    <A picture of M, with P = 2, n = 3>

    `azimuth` and `elevation` turn what lies in space, and solve nothing again. For that, `build`
    may also be a result or a mesh: `fk.explore(solution, "mises", azimuth=(0, 360))`.
    """
    own = _own_names(build, controls)
    if what is None and "what" not in own:
        what = controls.pop("what", None)
    view, turners = view_controls({n: controls.pop(n) for n in VIEW if n in controls.keys() - own})
    fixed, ends = {}, []
    if callable(build):
        made = controls_for(build, controls)
        fixed = {name: value for name, value in controls.items() if name not in made}
    elif isinstance(build, Model) and symbols_of(build) and (controls or not turners):
        build, made = bound(build, controls)
        ends = [{name: end} for name, control in made.items() for end in ends_of(control)]
    elif turners and not controls:
        what = "model" if what is None and isinstance(build, Model) else what
        build, made = _giving(build), {}
    else:
        raise ModelError(
            "fk.explore needs a function that builds the model, or a model that holds symbols and "
            "is not yet solved: fk.explore(model, P=(0, 10)). Without either it can only turn "
            "the view: fk.explore(solution, azimuth=(0, 360))."
        )
    panels = list(what) if isinstance(what, list | tuple) and not _is_pair(what) else [what]
    if not panels or not all(map(_names_a_picture, panels)):
        raise ModelError(f'{what!r} names no picture. Give a name such as "M", or a list of names.')
    side = turners["side"].value if "side" in turners else view.get("side")
    check_side(side, next((each for each in panels if each in BENDING_MOMENTS), panels[0]))
    painter, made = Painter(build, panels, view, fixed), made | turners
    if ends:
        start = {name: control.value for name, control in made.items()}
        painter.rehearse([start, *(start | end for end in ends)])
    return Explorer(painter, made)


def _own_names(build: Any, controls: dict[str, Any]) -> set[str]:
    """The keywords that are for the function or the model, even if the picture could use them."""
    if isinstance(build, Model):
        symbols = set(symbols_of(build))
        only_turns = controls.keys() <= VIEW.keys() and not symbols <= controls.keys()
        return set() if only_turns else symbols
    arguments = inspect.signature(build).parameters if callable(build) else dict[str, Any]()
    takes_all = "ax" in arguments or any(a.kind is a.VAR_KEYWORD for a in arguments.values())
    return set(controls if takes_all else arguments)


def _giving(thing: Any) -> Callable[[], Any]:
    kept = thing.subs({}) if isinstance(thing, Model) else thing  # a copy, safe from later changes
    return lambda: kept


def _is_pair(what: Any) -> bool:
    """(node, name), and not the names of two panels, as ("model", "M") and (None, "ux") are."""
    nodal = isinstance(what, tuple) and is_curve(what) and what[1] in (*UNKNOWNS, *LOADS)
    return nodal and what[0] not in (None, "model", *RESULTS)


def _names_a_picture(what: Any) -> bool:
    parts = what if isinstance(what, list) and what and not is_curve(what) else [what]
    return all(isinstance(each, str | None) or is_curve(each) for each in parts)


class Explorer(widgets.VBox):
    """What `fk.explore` returns. `controls` holds the ipywidgets by name."""

    def __init__(self, painter: Painter, controls: dict[str, Any]):
        self.controls, self._painter = controls, painter
        self._image, self._typeset = widgets.HTML(), widgets.Output()
        row = widgets.Box(list(controls.values()), layout={"flex_flow": "row wrap"})
        super().__init__([row, self._image, self._typeset])
        self._redraw()
        self._first = self._picture
        if self._first.error and not isinstance(self._first.error, ModelError):
            raise self._first.error  # a slip in the function: here it can have its traceback
        # A control sends no new value until its last one has been dealt with, and then only its
        # newest. Drawing inside the callback, and not in a thread, therefore builds no backlog.
        for control in controls.values():
            control.observe(self._redraw, "value")

    def still(self) -> Any:
        """The picture at the default settings, as a plain output that needs no kernel."""
        for message in self._first.warnings:
            warn(str(message))
        if self._first.printed:
            print(self._first.printed)
        return self._first if self._first.typeset is None else self._first.typeset

    def __repr__(self) -> str:
        return f"<Controls for {', '.join(self.controls)}: run this cell to use them>"

    def _ipython_display_(self) -> None:
        display({"text/html": _WHEN_REOPENED, "text/plain": ""}, raw=True)
        # Colab's ipywidgets 7 has no _repr_mimebundle_.
        display({_WIDGET: self.get_view_spec(), "text/plain": repr(self)}, raw=True)

    def _redraw(self, _: Any = None) -> None:
        setting = {name: control.value for name, control in self.controls.items()}
        caption = ", ".join(f"{name} = {_shown(each)}" for name, each in self.controls.items())
        self._picture: Picture = self._painter.paint(setting, caption and f", with {caption}")
        formulas, outputs = _formatted(self._picture.typeset)
        self._image.value, self._typeset.outputs = self._picture.html() + formulas, outputs
        sys.stdout.flush()  # in a kernel, this waits until the picture has left for the browser
        self._painter.prepare()


def _shown(control: Any) -> str:
    if isinstance(control, widgets.Dropdown):
        return str(control.label)
    return f"{control.value:g}" if isinstance(control.value, float) else str(control.value)


def _formatted(typeset: Any) -> tuple[str, tuple[dict[str, Any], ...]]:
    """Either HTML that is complete as it is, or outputs for the front end to typeset."""
    if typeset is None:
        return "", ()
    data, metadata = DisplayFormatter().format(typeset)
    text = data.get("text/markdown") or data.get("text/latex")
    if text and "text/html" not in data and not has_mathjax():
        return f'<style>{STYLE}</style><div style="line-height:1.5">{prose(text)}</div>', ()
    return "", ({"output_type": "display_data", "data": data, "metadata": metadata},)

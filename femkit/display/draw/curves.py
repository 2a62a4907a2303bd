"""A history against time, and the load factor of a path against a displacement."""

import bisect
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from femkit.arithmetic.arrays import Array
from femkit.display.draw import style
from femkit.display.draw.graphs import MEANINGS, draw_zero
from femkit.display.draw.lettering import entitle
from femkit.display.draw.notation import named, plain, written
from femkit.display.draw.traces import RESULTS
from femkit.errors import ModelError, choose, listed
from femkit.names import LOAD_ON, LOADS, ROTATIONS, UNKNOWNS
from femkit.results.displaced import Displaced
from femkit.results.history import History, run_of
from femkit.results.series import Series, shape_at, stages_of, structure_in

_HUGE = 1e100  # beyond this, squares and the ticks of an axis would overflow
_MOST_SEARCHED = 2000  # steps, for the node that moves most
_FEW = 60  # steps that each get a dot


class Curve(NamedTuple):
    node: Any
    name: str
    run: dict[str, str]  # what may tell this run from another

    @property
    def words(self) -> str:
        letter = f"${self.name[0]}_{self.name[1]}$" if self.name[0] == "F" else named(self.name)
        return f"{letter} at node {plain(self.node)}"

    @property
    def meaning(self) -> str:
        if self.name in LOADS:
            return "Reaction"
        return "Rotation" if self.name in ROTATIONS else MEANINGS[self.name]


_CURVES: WeakKeyDictionary[Line2D, tuple[Curve, str]] = WeakKeyDictionary()  # with its last label


def is_curve(what: Any) -> bool:
    """Whether this is (node, name), and not a list of two names."""
    if not (isinstance(what, tuple | list) and len(what) == 2 and isinstance(what[1], str)):
        return False
    first, names = what[0], (*UNKNOWNS, *LOADS)
    return isinstance(what, tuple) or not (is_curve(first) or str(first) in names)


def curves_of(series: Series, what: Any) -> list[tuple[Curve, Array]]:
    """Each curve that is asked for, with its values."""
    count, run, found = bounded_steps(series), _settings(series), []
    for each in what if isinstance(what, list) and what and not is_curve(what) else [what]:
        given, name = each if is_curve(each) else _liveliest(series, each, count)
        read = series.reaction if _checked(series, name) in LOADS else series.displacement
        values = read(given, name)[:count]
        nodes = [given] if values.ndim == 1 else list(given)
        columns = values.reshape(len(values), len(nodes)).T
        found += [(Curve(n, name, run), column) for n, column in zip(nodes, columns, strict=True)]
    return found


def draw_curves(ax: Axes, series: Series, curves: list[tuple[Curve, Array]], legend: bool) -> None:
    (stage, stages), timed = stages_of(series), isinstance(series, History)
    is_first = not ax.has_data()
    for curve, values in curves:
        xy = (stages[: len(values)], values)[:: 1 if timed else -1]
        marker = "o" if len(values) <= _FEW else ""
        (line,) = ax.plot(*xy, marker=marker, markersize=3.5, linewidth=1.6, gid="result", zorder=3)
        _CURVES[line] = curve, str(line.get_label())
    if is_first and (not timed or any(curve.name != "T" for curve, _ in curves)):
        ax.update_datalim([(0, 0)])
        draw_zero(ax)
    if is_first and not timed and all(values.min() < 0 >= values.max() for _, values in curves):
        ax.xaxis.set_inverted(True)  # so that the path runs to the right
    texts = ("Time $t$" if timed else stage.capitalize(), _label_lines(ax, legend))
    for axis, text in zip((ax.xaxis, ax.yaxis), texts[:: 1 if timed else -1], strict=True):
        axis.set_label_text(text, math_fontfamily="cm", fontsize=11)
    ax.spines[["top", "right"]].set_visible(False)
    if ax.get_xscale() == ax.get_yscale() == "linear":
        ax.locator_params(nbins=6)
        ax.ticklabel_format(scilimits=(-3, 5))
    if (count := len(curves[0][1])) < len(series):
        entitle(ax, f"Too large to draw after $t$ = {written(stages[count - 1])}")


def bounded_steps(series: Series) -> int:
    """How many steps can be drawn. An unstable run that has grown too large never comes back."""
    if not series:
        raise ModelError("This path is empty, since even its first value could not be reached.")
    steps = range(len(series))
    return bisect.bisect_left(steps, True, key=lambda index: overflows(shape_at(series, index)))


def overflows(shape: Displaced) -> bool:
    return not (np.abs(shape.u) < _HUGE).all()


def _checked(series: Series, name: Any) -> str:
    kind = type(series).__name__.lower()
    if not isinstance(name, str) or name in RESULTS and name not in (*UNKNOWNS, *LOADS):
        raise ModelError(
            f'A {kind} is plotted for an unknown or a reaction, as in (node, "ux"), not {name!r}. '
            f"Other results show in fk.draw({kind}[-1], what) and fk.animate({kind}, what)."
        )
    return choose(name, [*UNKNOWNS, *LOADS], "an unknown or a reaction")


def _liveliest(series: Series, name: Any, count: int) -> tuple[Any, str]:
    """The control of a path, or else the node at which this, or any unknown, changes most."""
    structure, control = structure_in(series), getattr(series, "control", None)
    if control and name in (None, control[1]):
        return control
    if name is not None and _checked(series, name) in LOADS:
        return _most_loaded(series, name, count), name
    numbering = structure.numbering
    chosen = numbering.named([name]) if name else numbering.slots < numbering.shared
    if name and not chosen.any():
        offered = [each for each in numbering.names if numbering.named([each]).any()]
        offered += [LOAD_ON[each] for each in offered]
        raise ModelError(f"This model has no {name} to draw. It has {listed(offered, 20)}.")
    slots = numbering.slots[chosen]
    low = high = shape_at(series, 0).at_slots(slots) * isinstance(series, History)
    for index in np.linspace(0, count - 1, min(count, _MOST_SEARCHED)).astype(int):
        values = shape_at(series, index).at_slots(slots)
        low, high = np.minimum(low, values), np.maximum(high, values)
    # A prescribed value is known already, and a rotation cannot be compared with a translation.
    changes = ((high - low) / ((high - low).max() or 1)).round(9)
    ranks = (
        -changes,
        numbering.named(ROTATIONS)[chosen],
        structure.supports.held[slots],
        changes == 0,
    )
    return numbering.unknown(slots[np.lexsort(ranks)[0]]).pair


def _most_loaded(series: Series, name: str, count: int) -> Any:
    """The node whose support or spring has the largest reaction of this name."""
    structure = structure_in(series)
    numbering, supports = structure.numbering, structure.supports
    supported = supports.held | supports.at_supports
    for batch in structure.grounded:
        supported[numbering.slots_of[batch]] = True
    slots = numbering.slots[numbering.named([LOADS[name]]) & supported[numbering.slots]]
    if not slots.size:
        raise ModelError(f"No support of this model has a reaction {name}.")
    nodes = [numbering.unknown(slot).node for slot in slots]
    return nodes[np.abs(series.reaction(nodes, name)[:count]).max(axis=0).argmax()]


def _settings(series: Series) -> dict[str, str]:
    count = sum(map(len, structure_in(series).batches))
    settings = {"mesh": f"{count} element{'' if count == 1 else 's'}"}
    if not isinstance(series, History):
        control = getattr(series, "control", None)
        return settings | {"control": f"{'displacement' if control else 'load'} control"}
    method, equations = run_of(series).method, run_of(series).equations
    letters = ("theta",) if equations.heat else ("beta", "gamma")
    settings |= {each: f"$\\{each}$ = {written(getattr(method, each))}" for each in letters}
    return settings | {
        "dt": rf"$\Delta t$ = {written(series.time[1])}",
        "mass": "lumped" if equations.lumped else "consistent",
        "damping": f"damping ({', '.join(map(written, equations.damping))})",
    }


def _label_lines(ax: Axes, legend: bool) -> str:
    """Each curve is named by what sets it apart. Returns what they share, for the axis."""
    lines = [line for line in ax.lines if line in _CURVES]
    curves = [_CURVES[line][0] for line in lines]
    runs = list({id(curve.run): curve.run for curve in curves}.values())
    differing = [key for key in runs[0] if len({run.get(key) for run in runs}) > 1]
    several = len({curve.words for curve in curves}) > 1
    labels = [
        ", ".join(filter(None, [curve.words if several else "", *map(curve.run.get, differing)]))
        for curve in curves
    ]
    alike = len(set(labels)) < len(labels)
    for line, curve, label in zip(lines, curves, labels, strict=True):
        number = f"run {[id(run) for run in runs].index(id(curve.run)) + 1}" if alike else ""
        if line.get_label() == _CURVES[line][1]:  # or else the user has named it
            line.set_label(", ".join(filter(None, [number, label])) or "finite elements")
            _CURVES[line] = curve, str(line.get_label())
    if legend and len(lines) > 1:
        ax.legend(prop={"size": style.FONT_SIZE - 1, "math_fontfamily": "cm"})
    meanings = ", ".join(dict.fromkeys(curve.meaning for curve in curves)).capitalize()
    return meanings if several else f"{meanings} {curves[0].words}"

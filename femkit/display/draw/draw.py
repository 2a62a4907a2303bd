"""fk.draw: the picture that suits a model, a solution, a mode, a history, a path or a mesh."""

import math
import numbers
from typing import Any

from matplotlib.axes import Axes

from femkit.analysis.buckling import Buckling
from femkit.analysis.exact_modes import mode_in_numbers
from femkit.analysis.modes import Modes
from femkit.analysis.numbers import structure_of
from femkit.analysis.static import equilibrium
from femkit.assembly.loads import Loads
from femkit.display.draw import pictures
from femkit.display.draw.camera import Wish, wish_of
from femkit.display.draw.curves import overflows
from femkit.display.draw.instant import frozen
from femkit.display.draw.notation import is_short, written
from femkit.display.draw.scene import Scene
from femkit.display.draw.traces import BENDING_MOMENTS
from femkit.errors import MechanismError, ModelError, choose, quietly
from femkit.mesh.mesh import Mesh
from femkit.model.model import Model, problem_of
from femkit.problem.problem import Problem
from femkit.results.displaced import Displaced, Equilibrium
from femkit.results.history import History, Moment, run_of
from femkit.results.path import Entry
from femkit.results.series import Series, structure_in
from femkit.results.solution import Motion, displaced_of


def draw(
    thing: Any,
    what: Any = None,
    *,
    ax: Axes | None = None,
    scale: float | None = None,
    labels: bool | None = None,
    view: float | tuple[float, float] | None = None,
    up: str | None = None,
    side: str | None = None,
) -> Axes:
    """Draw a model, any result of one, a `MechanismError` or a mesh, and return the axes.

    A model is sketched with its supports and loads, and a solution shows its deformed shape.
    `what` names a result to show instead: a section force such as "N", "V", "M" or "Mx", an
    unknown such as "ux" or "T", a stress or a flux. `scale` fixes the magnification of
    displacements, and `labels` turns the names of nodes and elements on or off.

    `side` is "tension" or "compression": the side of the members on which a bending moment is
    drawn. It changes no value and no sign.

    A history is plotted against time, and a path as its load factor against a displacement. There
    `what` is (node, name) of an unknown or a reaction, or a list of those. A name alone, or
    nothing, picks the node at which most happens.

    What lies in space is seen from `view`, an azimuth or (azimuth, elevation) in degrees.
    `up` names the axis that points up, such as "z".

    >>> import femkit as fk
    >>> from matplotlib.figure import Figure
    >>> E, I, L, q = fk.symbols("E I L q")
    >>> model = fk.Model({1: 0, 2: L})
    >>> model.line_load(model.add(fk.Beam((1, 2), E=E, I=I)), fy=-q)
    >>> model.fix([1, 2], "uy")
    >>> above, below = Figure().subplots(2)
    >>> _ = fk.draw(model, ax=above)
    >>> [text.get_text() for text in fk.draw(model.solve(), "M", ax=below).texts]
    ['$q L^{2}/8$']
    """
    check_options(ax, scale)
    check_side(side, what)
    wish = wish_of(view, up)
    if isinstance(thing, Model | Mesh) and what not in (None, "model"):
        raise ModelError(
            f"A {type(thing).__name__.lower()} has no {what} until it is solved. "
            f"Use fk.draw(model.solve(), {what!r})."
        )
    with quietly():  # solving is the time for warnings
        if isinstance(thing, Mesh):
            return pictures.mesh(thing, ax, labels, wish)
        if isinstance(thing, Series) and what != "model":
            if scale is not None or wish != Wish():
                raise ModelError(
                    "A graph has no scale or view. Those are for fk.animate, or for one step, as "
                    f"in fk.draw({type(thing).__name__.lower()}[-1])."
                )
            return pictures.plot(thing, what, ax, labels)
        if isinstance(thing, Model | Series):
            stated = _problem_in(thing)
            scene = Scene(Loads(structure_of(frozen(stated))), labels, wish, stated)
            return pictures.sketch(scene, ax)
        given, title = motion_of(thing)
        scene = Scene(loads_of(given), labels, wish)
        if what == "model":
            return pictures.sketch(scene, ax)
        return draw_motion(scene, in_floats(scene, given), given, what, ax, scale, title, side)


def draw_motion(
    scene: Scene, motion: Displaced, given: Displaced, what: str | None, ax: Axes | None,
    scale: float | None, title: str, side: str | None,
) -> Axes:  # fmt: skip
    """`given` is the user's own solution, and `motion` the same in floats."""
    what = _usual_result(scene) if what is None else what
    if what is None:
        return pictures.deformed(scene, motion, given, ax, scale, title)
    return pictures.result(scene, motion, given, what, ax, title, scale, side)


def loads_of(given: Displaced) -> Loads:
    return given.loads if isinstance(given, Equilibrium) else Loads(given.structure)


def in_floats(scene: Scene, given: Displaced) -> Displaced:
    """An exact solution or mode, for the scene's example values."""
    if scene.given is scene.structure:
        return given
    if isinstance(given, Equilibrium):
        return equilibrium(scene.loads)
    return mode_in_numbers(given, scene.structure, scene.examples)


def _problem_in(thing: Model | Series) -> Problem:
    if isinstance(thing, History):
        return run_of(thing).equations.forcing.problem
    return problem_of(thing) if isinstance(thing, Model) else structure_in(thing).problem


def check_options(ax: Any, scale: Any) -> None:
    if ax is not None and not (isinstance(ax, Axes) and ax.name == "rectilinear"):
        raise ModelError(f"ax must be one pair of ordinary matplotlib axes, not {ax!r}.")
    if scale is not None and not (isinstance(scale, numbers.Real) and math.isfinite(scale)):
        raise ModelError(
            f"scale must be a number that multiplies the displacements, not {scale!r}."
        )


def check_side(side: Any, what: Any) -> None:
    if side is None:
        return
    choose(side, ("tension", "compression"), "a side on which to draw a bending moment")
    if not (isinstance(what, str) and what in BENDING_MOMENTS):
        raise ModelError(
            'Only the bending moment of members, "M", "My" or "Mz", is drawn on the side in '
            f"{side}, and {'no result is named' if what is None else f'this is {what!r}'}. "
            "Name one of those, or leave side out."
        )


def mode_title(modes: Modes | Buckling, index: int) -> str:
    """A value is left out if its formula is too long to read."""
    if isinstance(modes, Modes):
        name, words, value = "Mode", r"$\omega$ =", modes.omega[index]
        if getattr(value, "free_symbols", None):  # it is shorter without its root
            words, value = r"$\omega^2$ =", value**2
    else:
        name, words, value = "Buckling mode", "load factor", modes.factors[index]
    value = value if is_short(value) else value.evalf(4)
    return f"{name} {index + 1}" + (f": {words} {written(value)}" if is_short(value) else "")


def motion_of(thing: Any) -> tuple[Displaced, str]:
    """The displaced shape that a thing holds, and a title for it."""
    if isinstance(thing, Modes | Buckling):
        return displaced_of(thing[0]), mode_title(thing, 0)
    if isinstance(thing, MechanismError):
        if thing.motion is None:
            raise ModelError(f"This mechanism has no motion to draw, so draw its model. {thing}")
        if all(name == "T" for _, name in thing.free):
            return thing.motion, "Nothing resists this change of temperature"
        return thing.motion, "A mechanism: this motion strains nothing"
    if isinstance(thing, Moment):
        if overflows(displaced_of(thing)):
            raise ModelError(
                f"At time {thing.time:g} the values are too large to draw, since the steps are "
                "unstable. Take a dt below history.stable_step, or draw an earlier step."
            )
        return displaced_of(thing), f"Time {written(thing.time)}"
    if isinstance(thing, Entry):
        return displaced_of(thing), f"Load factor {written(thing.factor)}"
    if isinstance(thing, Motion):
        return displaced_of(thing), ""
    raise ModelError(
        "fk.draw takes a model, a solution, a mode, a history, a path, a MechanismError or a mesh, "
        f"not {type(thing).__name__}."
    )


def _usual_result(scene: Scene) -> str | None:
    """Where nothing changes place, there is no deformed shape to show."""
    moves = scene.exists.sum(axis=0)
    if scene.planes and moves[2] and not moves[:2].any():
        return "uz"  # it would move towards the reader
    if moves[:3].any() or moves[4:6].any():
        return None
    return "T" if moves[6] else "rx" if moves[3] else None

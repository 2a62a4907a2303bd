"""fk.animate: the pictures of fk.draw, one after another and all to one scale."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from femkit.analysis.buckling import Buckling
from femkit.analysis.modes import Modes
from femkit.arithmetic.arrays import Array
from femkit.display.animate.animation import Animation
from femkit.display.animate.shooting import captioned, filmed, together
from femkit.display.animate.thinning import steps_to_show
from femkit.display.draw.camera import Wish, wish_of
from femkit.display.draw.draw import (
    check_options,
    check_side,
    draw_motion,
    in_floats,
    loads_of,
    mode_title,
    motion_of,
)
from femkit.display.draw.notation import aligned
from femkit.display.draw.scene import Scene
from femkit.errors import MechanismError, ModelError, quietly
from femkit.results.displaced import Displaced
from femkit.results.series import Series, stages_of
from femkit.results.solution import Motion, Solution, displaced_of

_FRAMES_OF_A_SWING, _FRAMES_OF_A_SERIES, _MOST_FRAMES = 20, 48, 300
_SWING, _SERIES, _PAUSE = 1400, 4000, 800  # milliseconds
_MOST_MODES = 4


def animate(
    thing: Any,
    what: str | None = None,
    *,
    scale: float | None = None,
    labels: bool = False,
    view: float | tuple[float, float] | None = None,
    up: str | None = None,
    frames: int | None = None,
    side: str | None = None,
) -> Animation:
    """Set a history, a path, a mode or a mechanism in motion, with one scale for all frames.

    `what` and the options are those of `fk.draw`. A history or a path is thinned to at most
    `frames` frames. Of `model.modes(n)` or `model.buckling(n)`, the first four are shown together.

    >>> import femkit as fk
    >>> mesh = fk.mesh.line(1, n=4)
    >>> model = fk.Model(mesh.points)
    >>> _ = model.add(fk.Beam(mesh.cells, E=1, I=1, A=1, rho=1))
    >>> model.fix(0)
    >>> fk.animate(model.modes(2)[1])
    <An animation of a mode, in 20 frames>
    """
    check_options(None, scale)
    check_side(side, what)
    if what == "model":
        raise ModelError(
            'A sketch does not move. Draw it with fk.draw(model), or leave "model" out.'
        )
    if not isinstance(what, str | None):
        raise ModelError(
            f'fk.animate shows one result of the whole model, such as "M", not {what!r}. '
            "A curve for a node is plotted by fk.draw."
        )
    if frames is not None and not (
        isinstance(frames, int | np.integer) and 2 <= frames <= _MOST_FRAMES
    ):
        raise ModelError(f"frames must be a whole number from 2 to {_MOST_FRAMES}, not {frames!r}.")
    director = _Director(what, scale, bool(labels), wish_of(view, up), side)
    if isinstance(thing, Series):
        return director.series(thing, frames or _FRAMES_OF_A_SERIES)
    return director.swings(thing, frames or _FRAMES_OF_A_SWING)


@dataclass
class _Director:
    what: str | None
    scale: float | None
    labels: bool
    wish: Wish
    side: str | None

    def series(self, series: Series, frames: int) -> Animation:
        steps = steps_to_show(series, frames, _MOST_FRAMES)
        solved = [displaced_of(series[i]) for i in steps]
        # Which way a model is seen may depend on its loads, which are often zero at first.
        loads = max(map(loads_of, solved), key=lambda each: np.count_nonzero(each.total))
        scene = Scene(loads, self.labels, self.wish)
        pixels = self._film([(scene.under(loads_of(each)), each) for each in solved], "")
        name, values = stages_of(series)
        pixels = captioned(pixels, [f"{name} {text}" for text in aligned(values[steps])])
        durations = [int(np.clip(round(_SERIES / len(steps), -1), 40, 500))] * len(steps)
        durations[-1] += _PAUSE
        return Animation(pixels, durations, self._subject(f"a {type(series).__name__.lower()}"))

    def swings(self, thing: Any, frames: int) -> Animation:
        """A mode swings to both sides. A buckling mode grows and comes back."""
        shapes, subject = _shapes_of(thing)
        # The way back has the same pictures as the way out.
        sizes = np.cos(2 * np.pi * np.arange(frames // 2 + 1) / frames)
        sizes = (1 + sizes) / 2 if isinstance(thing, Buckling) else sizes
        films = []
        for given, title in shapes:
            scene = Scene(loads_of(given), self.labels, self.wish)
            shape = in_floats(scene, given)
            swung = [Displaced(shape.structure, a * shape.u, a * shape.elsewhere) for a in sizes]
            films.append(self._film([(scene, each) for each in swung], title))
        order = np.minimum(np.arange(frames), frames - np.arange(frames))
        durations = [max(20, round(_SWING // frames, -1))] * frames
        return Animation(together(films)[order], durations, self._subject(subject))

    def _film(self, frames: list[tuple[Scene, Displaced]], title: str) -> Array:
        show = partial(draw_motion, what=self.what, scale=self.scale, title=title, side=self.side)
        with quietly():
            return filmed([partial(show, scene, motion, motion) for scene, motion in frames])

    def _subject(self, thing: str) -> str:
        return thing if self.what is None else f"{self.what} in {thing}"


def _shapes_of(thing: Any) -> tuple[list[tuple[Displaced, str]], str]:
    """The shapes that are to swing, each with its title, and what to call them."""
    if isinstance(thing, Modes | Buckling):
        modes = thing[:_MOST_MODES]
        shapes = [(displaced_of(mode), mode_title(thing, i)) for i, mode in enumerate(modes)]
        return shapes, "a mode" if len(modes) == 1 else f"{len(modes)} modes"
    if isinstance(thing, MechanismError):
        return [motion_of(thing)], "a mechanism"
    if isinstance(thing, Motion) and not isinstance(thing, Solution):
        return [motion_of(thing)], "a mode"
    raise ModelError(
        "fk.animate takes what model.transient, model.follow, model.modes or model.buckling "
        f"returns, or a MechanismError, not {type(thing).__name__}."
    )

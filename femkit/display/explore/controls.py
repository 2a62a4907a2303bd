"""From `P=(0, 10)` to a slider."""

import inspect
import math
from collections.abc import Callable, Mapping
from numbers import Integral, Real
from typing import Any

import ipywidgets as widgets
import numpy as np
import sympy as sp

from femkit.display.draw.camera import AZIMUTH, ELEVATION
from femkit.errors import ModelError, suggestion

_UNSET = inspect.Parameter.empty
_STARTS = (0.5, 0.75)  # shares of a range: the second is for when its middle is zero
# What fk.draw takes from a widget, with the usual value of each.
VIEW = {"azimuth": AZIMUTH, "elevation": ELEVATION, "up": None, "side": None}


def controls_for(build: Callable[..., Any], ranges: dict[str, Any]) -> dict[str, Any]:
    """A widget for each range, set to the default of that argument of `build`."""
    arguments = dict(inspect.signature(build).parameters)
    if "ax" in ranges:
        raise ModelError("ax is the name for the axes to draw on. Give the control another name.")
    arguments.pop("ax", None)
    named = {n: a for n, a in arguments.items() if a.kind not in (a.VAR_KEYWORD, a.VAR_POSITIONAL)}
    if not any(each.kind is each.VAR_KEYWORD for each in arguments.values()):
        for name in ranges:
            if name not in named:
                raise ModelError(f"The function has no argument {name}.{suggestion(name, named)}")
    defaults = {name: argument.default for name, argument in named.items()}
    for name, default in defaults.items():
        if default is _UNSET and name not in ranges:
            raise ModelError(f"{name} needs a default, or a range such as {name}=(0, 10).")
    return {
        name: _control(name, given, defaults.get(name, _UNSET))
        for name, given in ranges.items()
        if not is_plain(given)
    }


def view_controls(given: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The settings of the view, and widgets for those with a range."""
    made = {
        name: _control(name, each, _start(each, VIEW[name]))
        for name, each in given.items()
        if not is_plain(each)
    }
    return ({"azimuth": AZIMUTH} if "elevation" in given else {}) | given, made


def symbol_control(name: str, given: Any, whole: bool) -> Any:
    """A symbol has no default to say that (0, 10) means floats, or where its slider starts."""
    if not _is_range(given) or not given[0] < given[1]:
        return _control(name, given, _UNSET)
    number = int if whole else float
    low, high, step, start = (n if n is None else number(n) for n in (*given, None, None)[:4])
    assert low is not None and high is not None
    if step is None:  # 40 to 400 round steps
        step = 1 if whole else float(f"1e{math.floor(math.log10((high - low) / 40) + 1e-9)}")
    if start is None and step > 0:
        middle, upper = (
            low + (share * (high - low) / step + 1e-9) // 1 * step for share in _STARTS
        )
        start = middle if abs(middle) > step / 2 else upper if abs(upper) > step / 2 else high
        start = number(f"{start:.12g}")
    return _slider(name, _UNSET, low, high, step, start)


def is_plain(given: Any) -> bool:
    """Whether this is one value, and no range, choice or checkbox."""
    if isinstance(given, np.ndarray):
        return given.ndim != 1
    return not isinstance(given, bool | Mapping | list | range | tuple | set)


def ends_of(control: Any) -> list[Any]:
    """The least and the greatest number that a control gives."""
    if isinstance(control, widgets.Checkbox):
        return [False, True]
    if hasattr(control, "options"):
        return [end(value for _, value in control.options) for end in (min, max)]
    return [control.min, control.max]


def _is_range(given: Any) -> bool:
    """(low, high), perhaps with a step, which may be None, and then with a start."""
    if not isinstance(given, tuple) or len(given) not in (2, 3, 4):
        return False
    return all(_is_number(each) or (i == 2 and each is None) for i, each in enumerate(given))


def _start(given: Any, usual: Any) -> Any:
    """The usual angle, if the slider can reach it."""
    slides = _is_range(given) and usual is not None
    return usual if slides and given[0] <= usual <= given[1] else _UNSET


def _control(name: str, given: Any, default: Any) -> Any:
    if isinstance(given, bool):
        return widgets.Checkbox(given if default is _UNSET else bool(default), description=name)
    if isinstance(given, Mapping):
        return _choice(name, [(str(label), value) for label, value in given.items()], default)
    if isinstance(given, list | range) or isinstance(given, np.ndarray) and given.ndim == 1:
        values = given.tolist() if isinstance(given, np.ndarray) else given
        return _choice(name, [(getattr(v, "__name__", str(v)), v) for v in values], default)
    if _is_range(given):
        return _slider(name, default, *given)
    raise ModelError(
        f"{name}={given!r} is no control. Give (low, high) or (low, high, step) for a slider, "
        "a list or a dict for a choice, True or False for a checkbox, or one value to fix it."
    )


def _choice(name: str, options: list[tuple[str, Any]], default: Any) -> Any:
    if not options:
        raise ModelError(f"{name} has nothing to choose from.")
    chosen = [
        i for i, (_, value) in enumerate(options) if default is _UNSET or _same(value, default)
    ]
    if not chosen:
        raise ModelError(f"The default {name}={default!r} is not among its choices.")
    return widgets.Dropdown(options=options, value=options[chosen[0]][1], description=name)


def _slider(
    name: str, default: Any, low: Any, high: Any, step: Any = None, start: Any = None
) -> Any:
    default = default if start is None else start
    if not low < high or step is not None and not 0 < step <= (high - low) * (1 + 1e-9):
        raise ModelError(f"The slider {name} needs low < high, and a step that fits between them.")
    if default is not _UNSET and not (_is_number(default) and low <= default <= high):
        words = "default" if start is None else "start"
        raise ModelError(f"The {words} {name}={default!r} is not between {low} and {high}.")
    whole = all(isinstance(n, Integral) for n in (low, high, step, default) if _is_number(n))
    # A hundred steps at most, each a round number.
    step = step or (1 if whole else 10.0 ** math.ceil(math.log10((high - low) / 100) - 1e-9))
    value = low + (high - low) / 2 // step * step if default is _UNSET else default
    kind, number = (widgets.IntSlider, int) if whole else (widgets.FloatSlider, float)
    return kind(
        value=number(value),
        min=number(low),
        max=number(high),
        step=number(step),
        description=name,
        readout_format="d" if whole else _readout(low, high, step, value),
    )


def _readout(low: float, high: float, step: float, value: float) -> str:
    """As many decimals as the numbers need, or an exponent if they are very large or small."""
    numbers = low, high, step, value
    if not 1e-3 <= (largest := max(map(abs, numbers))) < 1e6:
        powers = [math.floor(math.log10(each) + 1e-9) for each in (largest, step)]
        return f".{max(2, powers[0] - powers[1])}e"
    needed = [len(np.format_float_positional(float(n), 6).partition(".")[2]) for n in numbers]
    return f".{max([needed[2], *(n for n in needed if n < 6)])}f"  # an end such as π/2 is rounded


def _is_number(value: Any) -> bool:
    exact = isinstance(value, sp.Expr) and value.is_number and value.is_real  # such as π/2
    return bool(isinstance(value, Real) or exact) and math.isfinite(value)


def _same(value: Any, default: Any) -> bool:
    return value is default or np.array_equal(value, default)

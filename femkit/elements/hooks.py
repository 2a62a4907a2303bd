"""Calling the methods of an element's class, each with the arguments that it names."""

import inspect
from collections.abc import Mapping
from typing import Any, cast

from femkit.elements.element import Element
from femkit.errors import choose


def call(element: Element, method: str, scope: Mapping[str, Any]) -> Any:
    """None if there is no such method, or if it needs a property that was left out."""
    found = inspect.getattr_static(type(element), method, None)  # a property may hide it
    if not inspect.isroutine(found):
        return None
    bound, arguments = cast(Any, found).__get__(element, type(element)), {}
    for name, parameter in inspect.signature(bound).parameters.items():
        needed = parameter.default is parameter.empty
        if needed:
            choose(name, scope, f"something that {type(element).__name__}.{method} can ask for")
        if scope.get(name) is not None:
            arguments[name] = scope[name]
        elif needed:
            return None
    return bound(**arguments)


def states_density(kind: type[Element]) -> bool:
    """Whether a class has `virtual_work` in place of `strains` and `law`, its own or inherited."""
    for base in kind.__mro__:
        methods = {name for name, value in vars(base).items() if inspect.isroutine(value)}
        if methods & {"strains", "law", "virtual_work"}:
            return not methods & {"strains", "law"}
    return False

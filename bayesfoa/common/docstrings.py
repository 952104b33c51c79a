"""Options that several functions take are explained once, and shown by `help` for each."""

from collections.abc import Callable
from inspect import cleandoc
from typing import TypeVar

Function = TypeVar("Function", bound=Callable[..., object])
_HEADING = "Other parameters:"


def explains(options: str) -> Callable[[Function], Function]:
    """A decorator that ends a function's docstring with these lines on its options."""

    def explained(function: Function) -> Function:
        function.__doc__ = f"{cleandoc(function.__doc__ or '')}\n\n{_HEADING}{options}"
        return function

    return explained


def options_of(source: object) -> str:
    """The lines under "Other parameters" in a docstring."""
    return cleandoc(source.__doc__ or "").partition(_HEADING)[2]

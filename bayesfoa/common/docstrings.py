"""Options that several functions take are explained once, and shown by `help` for each."""

from collections.abc import Callable
from inspect import cleandoc
from typing import TypeVar

Function = TypeVar("Function", bound=Callable[..., object])


def explains_options_of(source: object) -> Callable[[Function], Function]:
    """A decorator that adds the "Other parameters" of `source` to a function's docstring."""
    _, heading, options = cleandoc(source.__doc__ or "").partition("Other parameters:")

    def explained(function: Function) -> Function:
        function.__doc__ = f"{cleandoc(function.__doc__ or '')}\n\n{heading}{options}"
        return function

    return explained

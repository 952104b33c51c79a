"""Options that several functions take are explained once, and shown by `help` for each."""

from collections.abc import Callable
from inspect import Parameter, Signature, cleandoc
from typing import TypeVar

Function = TypeVar("Function", bound=Callable[..., object])
_HEADING = "Other parameters:"


def explains(options: str) -> Callable[[Function], Function]:
    """Return a decorator that ends a function's docstring with these lines on its options."""

    def explained(function: Function) -> Function:
        function.__doc__ = f"{cleandoc(function.__doc__ or '')}\n\n{_HEADING}{options}"
        return function

    return explained


def options_of(source: object) -> str:
    """Return the lines under "Other parameters" in the docstring of `source`."""
    return cleandoc(source.__doc__ or "").partition(_HEADING)[2]


Options = TypeVar("Options", bound=type)


def with_signature(options: Options) -> Options:
    """Let `inspect` list a typed dictionary's keys, as it can any other public callable's."""
    keys = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=None) for name in options.__annotations__
    ]
    options.__signature__ = Signature(keys)  # type: ignore[attr-defined]
    return options

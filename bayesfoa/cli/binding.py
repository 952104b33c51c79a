"""This module turns a function with grouped options into a Typer command."""

import functools
import inspect
from collections import Counter
from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Annotated, Any, cast, get_args, get_origin

from typer import Context

from bayesfoa.cli import values
from bayesfoa.common.errors import InputError
from bayesfoa.reading.options import flag_of


def command(function: Callable[..., None]) -> Callable[..., None]:
    """Spread each dataclass parameter into its options, and gather them again for the call.

    Numbers are read here, so that `5%` works and an error names the value.
    """
    own = inspect.signature(function).parameters
    groups = {name: p.annotation for name, p in own.items() if is_dataclass(p.annotation)}
    members = {name: inspect.signature(cast(Any, kind)).parameters for name, kind in groups.items()}
    spread = {
        member.name: member.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name, parameter in own.items()
        for member in members.get(name, {name: parameter}).values()
    }
    numeric = [name for name, parameter in spread.items() if _types(parameter) & {int, float}]
    single = [name for name, parameter in spread.items() if not _types(parameter) & {list, bool}]

    @functools.wraps(function)
    def run(context: Context, **given: Any) -> None:
        times = Counter(argument.partition("=")[0] for argument in context.obj or ())
        for name in single:
            if times[flag_of(name)] > 1:
                raise InputError(
                    f"{flag_of(name)} is given {times[flag_of(name)]} times. Give it once."
                )
        for name in numeric:
            given[name] = None if given[name] is None else values.number(given[name], flag_of(name))
        for name, kind in groups.items():
            given[name] = cast(Any, kind)(**{field: given.pop(field) for field in members[name]})
        function(**given, **({"context": context} if "context" in own else {}))

    shown = spread | {name: _as_text(spread[name]) for name in numeric}
    shown["context"] = inspect.Parameter(
        "context", inspect.Parameter.KEYWORD_ONLY, annotation=Context
    )
    vars(run)["__signature__"] = inspect.Signature(list(shown.values()))
    run.__annotations__ = {name: parameter.annotation for name, parameter in shown.items()}
    return run


def _types(parameter: inspect.Parameter) -> set[Any]:
    """Return the plain types that an annotated parameter allows."""
    kind = next(iter(get_args(parameter.annotation)), parameter.annotation)
    return {get_origin(one) or one for one in get_args(kind) or [kind]}


def _as_text(parameter: inspect.Parameter) -> inspect.Parameter:
    """Declare a numeric parameter as text, so that Typer leaves `5%` for us to read."""
    is_a_number = isinstance(parameter.default, int | float)
    default = str(parameter.default) if is_a_number else parameter.default
    annotation: Any = Annotated[str | None, get_args(parameter.annotation)[1]]
    return parameter.replace(annotation=annotation, default=default)

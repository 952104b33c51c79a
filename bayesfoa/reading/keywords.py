"""This module refuses a keyword that a function does not take, and says where it belongs."""

import inspect
from collections.abc import Collection
from functools import wraps
from typing import Any, cast

from bayesfoa.common.docstrings import Function
from bayesfoa.common.errors import InputError
from bayesfoa.common.guesses import nearest
from bayesfoa.reading.options import OPTIONS

NO_EVENT = "Only {} judge an event that spans several trials."


class UnknownKeyword(InputError, TypeError):
    """An unknown keyword is bad input, and also the TypeError that Python would raise for it."""


def checks_keywords(function: Function, options: Collection[str] = ()) -> Function:
    """Refuse any keyword but the function's own, and the `options` that it takes as `**options`."""
    parameters = inspect.signature(function).parameters.values()
    known = [*(one.name for one in parameters if one.kind is not one.VAR_KEYWORD), *options]
    title = function.__qualname__

    @wraps(function)
    def checked(*arguments: Any, **keywords: Any) -> object:
        for name in keywords:
            if name not in known:
                raise UnknownKeyword(f"{title} takes no {name}=. {_what_was_meant(name, known)}")
        return function(*arguments, **keywords)

    return cast("Function", checked)


def _what_was_meant(name: str, known: list[str]) -> str:
    if name == "event":
        return NO_EVENT.format("decide, compare_priors and posterior.chance")
    if name in OPTIONS and name != "progress":
        return (
            f"That is an option of the readers: pass on what read_tally(source, {name}=...) "
            "returns, or for several devices, what read_tallies does."
        )
    if meant := nearest(name, known):
        return f"Did you mean {' or '.join(f'{one}=' for one in meant)}?"
    return f"It takes {', '.join(one for one in dict.fromkeys(known) if one != 'self')}."

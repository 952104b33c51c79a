"""This module holds what every result has in common.

How a result looks is the business of `views`, which registers itself on `as_text`,
`as_html` and `drawn`; that keeps imports pointing one way.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import singledispatch
from typing import TYPE_CHECKING, Any

import numpy as np

from bayesfoa.common.doubt import Doubt, warnings_of
from bayesfoa.common.guesses import SuggestsNames

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

Row = dict[str, Any]


@singledispatch
def as_text(result: object) -> str:
    return object.__repr__(result)


@singledispatch
def as_html(result: object) -> str | None:
    return None


@singledispatch
def drawn(result: object, ax: Axes | None) -> Axes:
    raise TypeError(f"{type(result).__name__} has no picture.")


def strict_json(value: Any) -> Any:
    """Convert a value to plain lists, dicts and numbers, with None for NaN and the infinities."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): strict_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict_json(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def frozen(array: np.ndarray[Any, Any]) -> np.ndarray[Any, Any]:
    """Make an array read-only, in place."""
    array.flags.writeable = False
    return array


class Result(SuggestsNames):
    """A result is a frozen answer that prints readably and converts to a dict or a frame."""

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        return ()

    @property
    def warnings(self) -> tuple[str, ...]:
        """Return the reasons to doubt the input or the model, each with its remedy."""
        return warnings_of(self.doubts)

    def _record(self) -> Row:
        raise NotImplementedError

    def rows(self) -> list[Row]:
        return [self._record()]

    def to_dict(self) -> Row:
        """Return the result as strict JSON data, unrounded."""
        record: Row = strict_json(self._record())
        return record

    def to_frame(self) -> pd.DataFrame:
        """Return the result's main table, which uses the same names as `to_dict`."""
        import pandas as pd

        return pd.DataFrame(self.rows())

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str | None:
        return as_html(self)

    def __setstate__(self, state: Row) -> None:
        # Pickle forgets that an array was read-only.
        for name, value in state.items():
            self.__dict__[name] = frozen(value) if isinstance(value, np.ndarray) else value


class PlottedResult(Result):
    """This is the base class of the results that can draw themselves with `plot`."""

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the one picture that answers this result's question. `bayesfoa.plot` has others.

        Args:
            ax: The Matplotlib axes to draw on; by default those of a new figure.

        Returns:
            The axes.
        """
        return drawn(self, ax)


def rows_of(columns: Mapping[str, Sequence[Any]]) -> list[Row]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

"""A whole ranking of devices with what it was made from, which the views show."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bayesfoa.common.results import Result, Row
from bayesfoa.staking.strategy import Strategy
from bayesfoa.tallies.collection import TallyCollection

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class ScreenInputs:
    """What was screened, and how."""

    collection: TallyCollection
    strategies: Sequence[Strategy]
    """One for each of the collection's groups."""
    pooled_with: Row | None = None
    """The options of `pool`, if each device's prior was learned from the others."""


@dataclass(frozen=True, repr=False, eq=False)
class Screening(Result):
    """A whole ranking with its inputs, for the views."""

    ranked: pd.DataFrame
    inputs: ScreenInputs


def screening_of(frame: Any) -> Screening | None:
    """None for anything but a whole ranking, with the rows and columns that it was made with."""
    as_made = getattr(frame, "_as_made", None)
    if as_made is None or "warnings" not in frame.attrs:
        return None
    inputs, index, columns = as_made
    is_whole = frame.index.equals(index) and frame.columns.equals(columns)
    return Screening(frame, inputs) if is_whole else None

"""This module pairs a ranking of devices with its inputs, for the views to show."""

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
    """This records what was screened, and how."""

    collection: TallyCollection
    strategies: Sequence[Strategy]
    """There is one strategy for each of the collection's groups."""
    pooled_with: Row | None = None
    """These are the options of `pool`, if each device's prior was learned from the others."""


@dataclass(frozen=True, repr=False, eq=False)
class Screening(Result):
    """This holds a whole ranking with its inputs, for the views."""

    ranked: pd.DataFrame
    inputs: ScreenInputs


def screening_of(frame: Any) -> Screening | None:
    """Return the `Screening` behind a ranking that still has its rows and columns, or else None.

    It holds the ranking as it was made, whatever has been done to the frame's cells since.
    """
    made: Screening | None = getattr(frame, "_screening", None)
    if made is None:
        return None
    is_whole = frame.index.equals(made.ranked.index) and frame.columns.equals(made.ranked.columns)
    return made if is_whole else None

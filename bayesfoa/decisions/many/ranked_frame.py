"""This module defines the pandas frame that `screen` returns, which prints as a verdict."""

from __future__ import annotations

from typing import Any

import pandas as pd

from bayesfoa.common.results import as_html, as_text
from bayesfoa.decisions.many.screened import ScreenInputs, screening_of


class RankedFrame(pd.DataFrame):  # type: ignore[misc]
    """This frame prints a headline and warnings. A frame that is made from it prints its cells."""

    _as_made: tuple[ScreenInputs, pd.Index, pd.Index] | None = None

    @property
    def _constructor(self) -> type[RankedFrame]:
        return RankedFrame

    def __repr__(self) -> str:
        if screening := screening_of(self):
            return as_text(screening)
        return "\n".join(filter(None, [super().__repr__(), self._on_doubtful_bets()]))

    def _repr_html_(self) -> str | None:
        if screening := screening_of(self):
            return as_html(screening)
        cells, line = super()._repr_html_(), self._on_doubtful_bets()
        return f"<p><b>{line}</b></p>{cells}" if cells and line else cells

    def _on_doubtful_bets(self) -> str:
        """Return a line that counts these rows' doubtful bets, as that column may be off screen."""
        if not (self.columns.is_unique and {"verdict", "doubtful"} <= set(self.columns)):
            return ""
        bets = (self["verdict"].isin(["bet"]) & self["doubtful"].isin([True])).sum()
        return f'Doubtful bets in these rows: {bets:,}. See attrs["warnings"].' if bets else ""

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "_as_made": self._as_made}


def with_headline(ranked: pd.DataFrame, inputs: ScreenInputs) -> pd.DataFrame:
    frame = RankedFrame(ranked, copy=False)
    frame.attrs = ranked.attrs
    frame._as_made = inputs, frame.index, frame.columns
    return frame

"""This module defines the pandas frame that `screen` returns, which prints as a verdict."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from bayesfoa.common.results import as_html, as_text
from bayesfoa.decisions.many.screened import Screening, ScreenInputs, screening_of
from bayesfoa.numerics.stable import Bools


class RankedFrame(pd.DataFrame):  # type: ignore[misc]
    """This frame prints a headline and warnings. Once cut or edited, it prints its cells."""

    _screening: Screening | None = None
    _inherited_doubts: Bools | None = None
    """This marks the rows that were doubtful bets in the frame that this one was made from."""

    @property
    def _constructor(self) -> type[RankedFrame]:
        return RankedFrame

    def __finalize__(self, other: Any, method: str | None = None, **options: Any) -> RankedFrame:
        """Hand the doubts on, as pandas calls this on each frame that it makes from `other`."""
        super().__finalize__(other, method, **options)
        if isinstance(other, RankedFrame) and (is_doubtful := other._doubtful_bets()).any():
            if not self.index.equals(other.index):
                # A plain set, since pandas may refuse to compare indexes of different kinds.
                doubted = set(other.index[is_doubtful])
                is_doubtful = np.array([label in doubted for label in self.index], bool)
            self._inherited_doubts = is_doubtful
        return self

    def __repr__(self) -> str:
        if screening := self._unedited():
            return as_text(screening)
        return "\n".join(filter(None, [super().__repr__(), self._on_doubtful_bets()]))

    def _repr_html_(self) -> str | None:
        if screening := self._unedited():
            return as_html(screening)
        cells, line = super()._repr_html_(), self._on_doubtful_bets()
        return f"<p><b>{line}</b></p>{cells}" if cells and line else cells

    def _unedited(self) -> Screening | None:
        screening = screening_of(self)
        return screening if screening and screening.ranked.equals(self) else None

    def _doubtful_bets(self) -> Bools:
        """Mark the doubtful bets, by this frame's own columns if it still has them as made."""
        own = dict(self.items()) if self.columns.is_unique else {}
        if {"verdict", "doubtful"} <= own.keys() and (is_bet := own["verdict"].isin(["bet"])).any():
            return np.asarray(is_bet & own["doubtful"].isin([True]))
        inherited = self._inherited_doubts
        if inherited is not None and len(inherited) == len(self):
            return inherited
        return np.zeros(len(self), bool)

    def _on_doubtful_bets(self) -> str:
        """Return a line that counts these rows' doubtful bets, as that column may be off screen."""
        bets = self._doubtful_bets().sum()
        if not bets:
            return ""
        where = ' See attrs["warnings"].' if self.attrs.get("warnings") else ""
        return f"Doubtful bets in these rows: {bets:,}.{where}"

    def __getstate__(self) -> dict[str, Any]:
        own = {"_screening": self._screening, "_inherited_doubts": self._inherited_doubts}
        return {**super().__getstate__(), **own}


def with_headline(ranked: pd.DataFrame, inputs: ScreenInputs) -> pd.DataFrame:
    frame = RankedFrame(ranked.copy(deep=False))
    frame.attrs = ranked.attrs
    frame._screening = Screening(ranked, inputs)
    frame._inherited_doubts = frame._doubtful_bets()
    return frame

"""The one cut by `--since`, `--until` and `--last`, for one file and for several."""

from dataclasses import dataclass

import numpy as np

from bayesfoa.common.formats import counted
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.tallies.history import Dates


@dataclass(frozen=True)
class Period:
    """The trials that were asked for. It is false if that is all of them."""

    since: np.datetime64 | None = None
    until: np.datetime64 | None = None
    last: int | None = None

    def __bool__(self) -> bool:
        return self.has_dates or self.last is not None

    @property
    def has_dates(self) -> bool:
        return self.since is not None or self.until is not None

    def covers(self, trials: Ints, dates: Dates | None, devices: Ints | None = None) -> Bools:
        """Which steps to keep. They come oldest first, each with its trials, date and device."""
        is_kept = np.ones(len(trials), bool)
        if dates is not None and self.since is not None:
            is_kept &= dates >= self.since
        if dates is not None and self.until is not None:
            is_kept &= dates <= self.until
        if self.last is not None:
            is_kept &= _trials_from_end(trials * is_kept, devices) <= self.last
        return is_kept

    def note(self, kept: int, whole: int) -> str:
        which = f"the last {kept:,}" if self.until is None else f"{kept:,}"
        return f"Kept {which} of {counted(whole, 'trial')}."


def _trials_from_end(trials: Ints, devices: Ints | None) -> Ints:
    """For each step, the trials in it and in its device's later steps."""
    if devices is None:
        return trials[::-1].cumsum()[::-1]
    import pandas as pd

    return np.asarray(pd.Series(trials[::-1]).groupby(devices[::-1]).cumsum())[::-1]

"""This module says whether numbers are trials in order, where no heading tells.

The readers' thresholds stand here, apart from those of the warnings, so that tuning a warning can
never change how a file is read.
"""

import math
from collections.abc import Sequence

import numpy as np

from bayesfoa.games.device import numbered
from bayesfoa.tallies.doubts.chances import log_chance_of_counts, log_chance_of_trials
from bayesfoa.tallies.doubts.rivals import FEWEST_TRIALS, are_mostly_equal

LIKELY = math.log(20)
"""From this log ratio on, numbers in a file may be trials. Someone is there to say if not."""
NEARLY_CERTAIN = math.log(10_000)
"""From this log ratio on, numbers in memory settle how they are read."""
FEWEST_TO_TELL = 13
MOST_TO_TELL = 1000


def may_be_trials(numbers: Sequence[float], log_ratio: float = LIKELY) -> bool:
    """Return whether a list of numbers is so much likelier as trials than as counts."""
    values = np.array(numbers[:MOST_TO_TELL], float)
    if len(values) < FEWEST_TRIALS or (values < 0).any() or (values % 1).any():
        return False
    row = values.astype(np.int64)[None]
    if are_mostly_equal(row):
        return False
    as_counts = log_chance_of_counts(row, numbered(len(values)))
    return log_chance_of_trials(row, None) - as_counts >= log_ratio


def look_like_trials(numbers: Sequence[float], log_ratio: float = LIKELY) -> bool:
    """Return whether numbers are trials and not counts. A short list is too ambiguous to be."""
    return len(numbers) >= FEWEST_TO_TELL and may_be_trials(numbers, log_ratio)

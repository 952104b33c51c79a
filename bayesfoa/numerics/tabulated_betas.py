"""The Bayes factors of many betas on many tallies are looked up here, and not worked out anew.

Against its own mean, Beta(a, b) explains h hits and m misses better by the factor

    a (a + 1) ... (a + h - 1) / a^h   *   the same in b and m   /   the same in a + b and h + m.

Each of the three depends on one count alone, so a table of running sums holds all of its logs. The
large terms cancel only after rounding, which leaves an error of up to about 1e-9 in the log.
"""

import numpy as np

from bayesfoa.numerics.stable import Floats, Ints

_MOST_ENTRIES = 2**22


class TabulatedBetas:
    """This holds J betas, given as (J, 2), with one table for each that is distinct."""

    def __init__(self, concentrations: Floats) -> None:
        distinct, self._kinds = np.unique(concentrations, axis=0, return_inverse=True)
        self._sides = np.array([*distinct.T, distinct.sum(axis=1)])
        self._tables = np.zeros((3, len(distinct), 1))
        self.most_trials = _MOST_ENTRIES // len(distinct) - 1
        """A tally of more trials than this would make the tables too large."""

    def log_factors(self, hits: Ints, trials: Ints) -> Floats:
        """Return the log factors, (J, N), given each beta's hits, (J, N), in N tallies."""
        of_hits, of_misses, of_trials = self._tables_to(int(trials.max()))
        kinds = self._kinds.ravel()
        starts = kinds[:, None] * of_hits.shape[1]
        factors: Floats = of_hits.take(starts + hits)
        factors += of_misses.take(starts + (trials - hits))
        factors -= of_trials[:, trials][kinds]
        return factors

    def _tables_to(self, trials: int) -> Floats:
        tables = self._tables
        if trials >= tables.shape[2]:
            steps = np.arange(min(2 * trials, self.most_trials))
            tables = np.zeros((*self._sides.shape, len(steps) + 1))
            for row in np.ndindex(self._sides.shape):
                logs = np.log1p(steps / self._sides[row])
                tables[row][1:] = logs.cumsum(dtype=np.longdouble)
            self._tables = tables
        return tables

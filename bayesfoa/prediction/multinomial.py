"""The accuracy function for K outcomes is computed here, and not simulated.

The counts are made independent Poisson variables, and a Fourier sum conditions on their total.
Outcome i is picked at count m with weight P(N_i = m) times the integral over u in [0, 1] of
the product, over the other outcomes, of P(N_j < m) + u P(N_j = m). The integral shares out
ties, and Gauss-Legendre nodes give it exactly.
"""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from bayesfoa.common.errors import InputError, distribution, whole_number
from bayesfoa.games.sizes import MAX_OUTCOMES, MAX_TRIALS
from bayesfoa.numerics.stable import Floats, Ints, poisson_log_pmf
from bayesfoa.prediction.binomial import known_accuracy, plain

MAX_WORK = 2e9
_NEGLIGIBLE = 1e-16
_ELEMENTS_AT_ONCE = 2**15

Probabilities = Iterable[float] | Mapping[Any, float]


def checked_probabilities(probabilities: Probabilities) -> list[float]:
    values = distribution(probabilities, "the probabilities")
    whole_number(len(values), "The number of outcomes", 2, MAX_OUTCOMES)
    return values


def multinomial_accuracy(trials: ArrayLike, probabilities: Probabilities) -> Any:
    """Find the chance that the most frequent of any number of outcomes predicts the next trial.

    A tie is broken at random. The answer is computed, not simulated.

    Args:
        trials: The number of trials watched, or an array of them.
        probabilities: Each outcome's true probability, in a list or by label. They must sum to 1.

    Returns:
        A float, or an array of the shape of `trials`.

    Raises:
        InputError: If an argument is bad, or the sum would take more than 2e9 operations.

    >>> round(multinomial_accuracy(1, [0.5, 0.3, 0.2]), 6)  # 0.25 + 0.09 + 0.04
    0.38
    >>> round(multinomial_accuracy(10, [0.5, 0.3, 0.2]), 6)
    0.435658

    See also:
        `accuracy`, for two outcomes, and `trials_needed`.
    """
    values = checked_probabilities(probabilities)
    each = [
        _accuracy(whole_number(one, "trials", 0, MAX_TRIALS), values)
        for one in np.asarray(trials, object).ravel()
    ]
    return plain(np.reshape(each, np.shape(trials)))


def _accuracy(trials: int, probabilities: list[float]) -> float:
    if not trials:
        return 1 / len(probabilities)
    possible = [p for p in probabilities if p]
    if len(possible) <= 2:
        return float(known_accuracy(trials, possible[0]))
    chances, repeats = np.unique(possible, return_counts=True)
    means = trials * chances
    reach = 9 * np.sqrt(means) + 25
    if len(chances) == 1 or (means + reach)[-2] < (means - reach)[-1]:
        return float(chances[-1])  # no lesser outcome can come out ahead
    _check_size(trials, len(chances), reach[-1] * len(chances) * 3000)
    return _FourierAccuracy(trials, chances, repeats, reach).accuracy()


def _check_size(trials: int, distinct: int, work: float) -> None:
    if work > MAX_WORK:
        raise InputError(
            f"{trials:,} trials of {distinct} distinct probabilities take at least {work:.0e} "
            f"operations; the limit is {MAX_WORK:.0e}. Use fewer trials, or simulate."
        )


class _FourierAccuracy:
    """This finds the accuracy for K outcomes by the Fourier sum that the module describes.

    Outcomes of equal probability share one row, and `repeats` says how many they are.
    """

    def __init__(self, trials: int, chances: Floats, repeats: Ints, reach: Floats) -> None:
        self.trials, self.chances, self.repeats = trials, chances, repeats
        self.means = trials * chances
        first = max(int(self.means[-1] - reach[-1]), 0)
        levels = np.arange(first, int(self.means[-1] + reach[-1]))
        # An outcome that cannot reach the leader's range enters through its transform alone.
        self.rivals = self.means + reach >= first
        lowest = max(int((self.means - reach)[self.rivals].min()), 0)
        self.counts = np.arange(lowest, levels[-1] + 1)
        self.pmf = np.exp(poisson_log_pmf(self.counts, self.means[self.rivals, None]))
        self.cdf = np.minimum(np.cumsum(self.pmf, axis=1), 1)
        top = np.prod(self.cdf ** repeats[self.rivals, None], axis=0) * self.pmf.max(axis=0)
        likely = np.flatnonzero(top > _NEGLIGIBLE / trials)
        self.levels = slice(likely[0], likely[-1] + 1)
        self.length = 2 * int(4.5 * math.sqrt(trials) + 15) + 1
        nodes, weights = special.roots_legendre((repeats[self.rivals].sum() + 1) // 2)
        self.nodes, self.weights = (nodes + 1) / 2, weights / 2

    def accuracy(self) -> float:
        frequencies = np.arange(self._last_frequency() + 1)
        width = (self.levels.stop - self.levels.start) * len(self.nodes)
        _check_size(self.trials, len(self.chances), len(frequencies) * width * len(self.pmf))
        step = max(_ELEMENTS_AT_ONCE // width, 1)
        total = math.fsum(
            self._terms(frequencies[start : start + step])
            for start in range(0, len(frequencies), step)
        )
        return total / self.length / math.exp(poisson_log_pmf([self.trials], self.trials)[0])

    def _last_frequency(self) -> int:
        """Bisect for where a bound on the remaining terms, by Abel summation, is negligible."""
        pmf, cdf = self.pmf[:, self.levels], self.cdf[:, self.levels]
        repeats = self.repeats[self.rivals, None]
        low, high = 0, self.length // 2
        while high - low > 1:
            middle = (low + high) // 2
            sine = math.sin(math.pi * middle / self.length)
            whole = np.exp(-2 * self.means * sine**2)
            sizes = np.minimum(cdf, whole[self.rivals, None] + pmf * (1 + 1 / sine)) + 1e-300
            bound = np.prod(sizes**repeats, axis=0) @ (repeats * pmf / sizes).sum(axis=0)
            bound *= np.prod(whole[~self.rivals] ** self.repeats[~self.rivals])
            low, high = (low, middle) if bound * self.length < 1e-13 else (middle, high)
        return high

    def _terms(self, frequencies: Ints) -> float:
        """Add up the terms of the Fourier sum at these frequencies."""

        def waves(counts: Any) -> Any:
            return np.exp(2j * np.pi * (frequencies[:, None] * counts % self.length) / self.length)

        phases = waves(self.counts)
        # Build the product over outcomes, and its sum with one factor at a time replaced by a win.
        product: Any = 1
        won: Any = 0
        rivals = zip(self.pmf, self.chances[self.rivals], self.repeats[self.rivals], strict=True)
        for pmf, chance, repeat in rivals:
            at = pmf * phases
            below = (np.cumsum(at, axis=1) - at)[:, self.levels]
            at = at[:, self.levels]
            factor = below + self.nodes[:, None, None] * at
            won = won * factor + product * (repeat * chance * at)
            product = product * factor
            if repeat > 1:
                others = factor ** int(repeat - 1)
                won, product = won * others, product * others
        rest = (self.means * self.repeats)[~self.rivals].sum()
        angles = 2j * np.pi * frequencies[:, None] / self.length
        conditioning = np.exp(rest * np.expm1(angles)) * waves(-self.trials)
        terms = (self.weights @ won.sum(axis=2)) * conditioning[:, 0]
        return float(terms.real @ np.where(frequencies == 0, 1, 2))

"""This module says how often a fair device would show a lead like the one seen."""

import math

import numpy as np
from scipy import special

from bayesfoa.common.formats import how_often
from bayesfoa.games.sizes import MAX_OUTCOMES
from bayesfoa.numerics import stable
from bayesfoa.numerics.beta_tail import beta_sf
from bayesfoa.numerics.stable import Bools, Floats, Ints
from bayesfoa.tallies.doubts.rest import rest_among
from bayesfoa.tallies.tally import Tally

_MAX_TRANSFORM = 4e6


def hot_leader(counts: Ints, slots: Floats) -> tuple[int, float, bool]:
    """Return the hottest outcome, the chance that a fair device has one so hot, and if it is exact.

    An outcome's heat is its binomial tail, P(X >= count). For each size of outcome there is a
    least count that is as hot as the leader's, and the chance sought is that some outcome reaches
    its own. Bonferroni's sum bounds it, and `_any_reaches` gives it exactly.
    """
    trials, total = int(counts.sum()), slots.sum()

    def tail(count: Ints, size: Floats) -> Floats:
        return _at_least(count, trials, size / total)

    tails = tail(counts, slots)
    fair = (trials * slots / total).astype(float)
    leader = int(np.lexsort([(fair - counts) / np.sqrt(fair + 1), tails])[0])
    if not trials or not tails[leader]:
        return leader, float(tails[leader]), True
    sizes, repeats = np.unique(slots, return_counts=True)
    # For each size of outcome, the least count that is as surprising as the leader's.
    low, limits = np.zeros(len(sizes), np.int64), np.full(len(sizes), trials + 1)
    own = sizes == slots[leader]
    low[own], limits[own] = counts[leader] - 1, counts[leader]
    while (limits - low > 1).any():
        middle = (low + limits + 1) // 2
        hot = tail(middle, sizes) <= tails[leader] * (1 + 1e-12)
        low, limits = np.where(hot, low, middle), np.where(hot, middle, limits)
    union = float(repeats @ tail(limits, sizes))
    # The sum is exact if two outcomes cannot both be hot, and within union**2 / 2 otherwise.
    if union < 1e-6 or np.sort(np.repeat(limits, repeats))[:2].sum() > trials:
        return leader, min(union, 1), True
    length = 2 ** math.ceil(math.log2(12 * math.sqrt(trials) + 64))
    if length * len(sizes) > _MAX_TRANSFORM:
        return leader, min(union, 1), False
    means = (trials * sizes / total).astype(float)
    return leader, _any_reaches(trials, means, repeats, limits, length), True


def _at_least(count: Ints, trials: Ints | int, share: Floats) -> Floats:
    """Return the binomial tail, P(X >= count)."""
    some_trials = np.maximum(trials, 1)
    inside = np.clip(count, 1, some_trials)
    chance = beta_sf(some_trials - inside + 1, inside, 1 - share)
    return np.where(count > trials, 0, np.where(count < 1, 1, chance))


def luck_at_most(counts: Ints, slots: Floats) -> Floats:
    """Bound the chance that `hot_leader` gives, by Bonferroni, for many tallies at once: (N, K)."""
    trials, shares = counts.sum(axis=1), slots / slots.sum()
    due = np.outer(trials, shares.astype(float))
    leaders = ((counts - due) / np.sqrt(due + 1)).argmax(axis=1)
    tails = _at_least(counts[np.arange(len(counts)), leaders], trials, shares[leaders])
    return np.minimum(len(slots) * tails, 1)


def _any_reaches(trials: int, means: Floats, repeats: Ints, limits: Ints, length: int) -> float:
    """Return the chance that some outcome's count reaches its limit.

    Multinomial counts are independent Poisson counts N, given their sum (Levin, 1981):

        P(no count reaches its limit) = P(every N < its limit, sum N = trials) / P(sum N = trials).

    Both are convolutions, which Fourier transforms of this `length` turn into products.
    """
    free = capped = np.ones(length // 2 + 1, complex)
    for mean, repeat, limit in zip(means, repeats, limits, strict=True):
        reach = 12 * math.sqrt(mean) + 30
        values = np.arange(max(int(mean - reach), 0), int(mean + reach))
        pmf = np.exp(stable.poisson_log_pmf(values.astype(float), mean))
        free = free * np.fft.rfft(np.bincount(values % length, pmf, length)) ** repeat
        below = np.bincount(values % length, pmf * (values < limit), length)
        capped = capped * np.fft.rfft(below) ** repeat
    whole, rest = (np.fft.irfft(transform)[trials % length] for transform in (free, capped))
    return float(np.clip(1 - rest / whole, 0, 1))


def chance_if_picked(tally: Tally) -> float | None:
    """Return the chance that a fair device has some outcome of the leader's size that is as hot.

    It applies where outcomes are tallied against all the rest. Any other tally gives None.
    """
    device, lump = tally.device, rest_among(tally.outcomes)
    if lump is None or not device.has_sizes:
        return None
    leader, named, _ = hot_leader(tally.counts, device.long_sizes)
    rivals, spare = divmod(sum(device.sizes), device.sizes[leader])
    if device.outcomes[leader] == lump or rivals <= len(device):
        return None
    if rivals > MAX_OUTCOMES:
        return among_many(named, rivals)
    sizes = np.array([device.sizes[leader]] * rivals + ([spare] if spare else []), np.longdouble)
    # How the other trials fell is unknown, and does not matter so long as none of them leads.
    rest = np.cumsum(sizes[1:]) / sizes[1:].sum() * (tally.trials - tally.counts[leader])
    counts = np.append(tally.counts[leader], np.diff(rest.round().astype(np.int64), prepend=0))
    return hot_leader(counts, sizes)[1]


def luck_if_picked(tally: Tally, if_picked: float) -> str:
    slots = tally.device.long_sizes
    place = hot_leader(tally.counts, slots)[0]
    leader = tally.outcomes[place]
    if_named = float(_at_least(tally.counts, tally.trials, slots / slots.sum())[place])
    return (
        f"If {leader!r} was named beforehand, a fair device does this {how_often(if_named)}. If it "
        f"was picked for leading, a fair device does so {how_often(if_picked)}."
    )


def luck_among(devices: int, p_best: float) -> str:
    return f"If all {devices:,} were fair, luck would make one look this good {how_often(p_best)}."


def among_many(chance: float, tries: int) -> float:
    """Return the chance that something happens in at least one of so many independent tries."""
    return float(-np.expm1(special.xlog1py(tries, -chance)))


def stand_out(chances: Floats, false_share: float) -> Bools:
    """Mark the p-values that are too small for luck at their rank among all of these.

    This is the step-up rule of Benjamini and Hochberg (1995), which holds the expected share of
    flukes among those marked to `false_share`. SciPy's would make `screen` import `scipy.stats`.
    """
    ascending = np.sort(chances)
    limits = false_share * np.arange(1, len(chances) + 1) / len(chances)
    return np.asarray(chances <= ascending[ascending <= limits].max(initial=-1))

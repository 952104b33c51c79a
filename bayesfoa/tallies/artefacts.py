"""Marks that sorting and copying leave on a history, and that chance does not."""

import math

import numpy as np
from scipy import special

from bayesfoa.numerics.stable import Bools, Floats, Ints
from bayesfoa.tallies.history import Dates, History

_BY_CHANCE = math.log(1e-6)
_FEWEST_COPIED = 50  # distinct runs; a short pattern that merely cycles has fewer
_ODD_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


def is_sorted(history: History) -> bool:
    """Whether a log, or each day of it, lists all the trials of one outcome and then the next."""
    if history.order is None or not len(history):
        return False
    days = np.zeros(len(history), np.int64)
    if history.dates is not None:
        days = history.dates.astype("datetime64[D]").astype(np.int64)
    keys = days * history.width + history.order
    starts = np.flatnonzero(np.diff(keys, prepend=keys[0] - 1))
    if len(starts) > len(history) / 2 or len(np.unique(keys[starts])) < len(starts):
        return False
    # Of a day's n! / (n1! ... nk!) orders, k! keep each outcome together.
    in_runs = np.diff(starts, append=len(history))
    in_days, runs_in_days = (np.unique(x, return_counts=True)[1] for x in (days, days[starts]))
    log_chance = _log_factorials(in_runs) + _log_factorials(runs_in_days) - _log_factorials(in_days)
    return log_chance < _BY_CHANCE


def _log_factorials(sizes: Ints) -> float:
    return float(special.gammaln(sizes + 1).sum())


def coded_steps(history: History) -> tuple[Ints, Floats]:
    """A number for each step, shared by those with the same counts, and each one's log chance."""
    shares = history.counts / history.counts.sum()
    if history.order is not None:
        return history.order.astype(np.int64), np.log(shares[history.order])
    counts = np.diff(history.counts_before(np.arange(len(history) + 1)), axis=0)
    codes = np.unique(counts, axis=0, return_inverse=True)[1].ravel()
    ways = special.gammaln(counts.sum(axis=1) + 1) - special.gammaln(counts + 1).sum(axis=1)
    return codes, ways + special.xlogy(counts, shares).sum(axis=1)


def copied_steps(history: History) -> Bools:
    """Which steps repeat earlier ones, by their dates or as part of a long run."""
    is_copy = np.zeros(len(history), bool)
    if len(history) > 1 and history.dates is not None:
        for times in (2, 3, 4):
            is_copy |= _in_pasted_dates(history, history.dates, times)
    if len(history) > 1 and history.order is not None:
        is_copy |= _in_repeated_runs(history.order)
    return is_copy


def _in_pasted_dates(history: History, dates: Dates, times: int) -> Bools:
    """All but the first of each date's steps, where those are one block so many times over."""
    _, date_of, sizes = np.unique(dates, return_inverse=True, return_counts=True)
    is_pasted, blocks = sizes % times == 0, sizes // times
    first_block_ends = sizes.cumsum() - sizes + blocks
    later = np.flatnonzero(
        is_pasted[date_of] & (np.arange(len(dates)) >= first_block_ends[date_of])
    )
    is_copy, possible = np.zeros(len(dates), bool), np.count_nonzero(is_pasted)
    if not possible:
        return is_copy
    codes, log_chances = coded_steps(history)
    differs = codes[later] != codes[later - blocks[date_of[later]]]
    is_pasted[date_of[later[differs]]] = False
    copies, pasted = later[is_pasted[date_of[later]]], np.count_nonzero(is_pasted)
    # Chance could have picked any so many of the dates.
    log_ways = -math.log(possible + 1) - special.betaln(pasted + 1, possible - pasted + 1)
    is_copy[copies] = log_ways + log_chances[copies].sum() < _BY_CHANCE
    return is_copy


def _in_repeated_runs(order: Ints) -> Bools:
    """Trials in a run that came earlier too, and is so long that no two should be the same.

    Two trials agree with chance q, the sum of the squared shares. So among the n^2 / 2 pairs of
    runs of length L, some pair agrees with chance at most q^L n^2 / 2.
    """
    size, is_copy = len(order), np.zeros(len(order), bool)
    log_agreement = math.log(((np.bincount(order) / size) ** 2).sum())
    if not log_agreement or (length := (_BY_CHANCE - math.log(size**2 / 2)) / log_agreement) > size:
        return is_copy
    length = math.ceil(length)
    hashes = _hashes_of_runs(order, length)
    in_order = np.sort(hashes)
    if len(np.unique(in_order[1:][in_order[1:] == in_order[:-1]])) < _FEWEST_COPIED:
        return is_copy
    is_later_start = np.ones(len(hashes), np.int64)
    is_later_start[np.unique(hashes, return_index=True)[1]] = 0
    starts_so_far = np.append(is_later_start, np.zeros(length - 1, np.int64)).cumsum()
    return np.asarray(
        starts_so_far > np.append(np.zeros(length, np.int64), starts_so_far[:-length])
    )


def _hashes_of_runs(order: Ints, length: int) -> Ints:
    """Rabin and Karp's hash, modulo 2^64, of each run of this length."""
    inverse = np.uint64(pow(int(_ODD_MULTIPLIER), -1, 2**64))
    powers, inverse_powers = (np.full(len(order), x).cumprod() for x in (_ODD_MULTIPLIER, inverse))
    sums = np.append(np.uint64(0), (order.astype(np.uint64) * powers).cumsum())
    return np.asarray(
        ((sums[length:] - sums[:-length]) * inverse_powers[: len(sums) - length]).view(np.int64)
    )

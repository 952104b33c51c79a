"""This module finds trials counted twice: in files that overlap, or pasted twice into one record.

A run of steps repeats a given earlier one with the chance of the run itself, which is the product
of its steps' chances. So a repeat is a copy if that chance, added up over every way in which a
repeat as unlikely could have been lined up, is still tiny. Length alone says nothing: where one
outcome is rare, a hundred trials often agree.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from bayesfoa.common.errors import InputError
from bayesfoa.numerics.stable import Bools, Floats, Ints, log_orders
from bayesfoa.tallies.history import Dates, History

MAX_COMPARED = 24_000_000
"""Two records may have this many steps together: twice what `--last` or `--since` can keep."""
_FALSE_OVERLAP = math.log(1e-4)
_FALSE_COPY = math.log(1e-6)
_TIMES_PASTED = (2, 3, 4)
# A copy has this many distinct runs of single trials; a pattern that merely cycles has fewer.
_FEWEST_COPIED = 50
_POOLED_TRIALS = 10  # the whole record counts as this many trials in a piece's own proportions
_TICKS = 2**20  # log chances are summed as whole ticks, so that equal runs get equal sums
_ODD_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


class _CodedSteps(NamedTuple):
    """This holds a history's steps in a form to compare: a code and a log chance for each."""

    codes: Ints
    """Each step has a number, which it shares with the steps that have the same counts."""
    log_chances: Floats

    def take(self, steps: Ints | slice) -> "_CodedSteps":
        return _CodedSteps(self.codes[steps], self.log_chances[steps])


def copied_steps(history: History) -> Bools:
    """Mark the steps of one record that are copies of earlier ones."""
    is_copy = np.zeros(len(history), bool)
    if len(history) < 2:
        return is_copy
    steps = _coded_steps(history)
    if history.times:
        for times in _TIMES_PASTED:
            is_copy |= _copies_within_dates(steps, history.times.instants, times)
    fewest = 1 if history.order is None else _FEWEST_COPIED
    return is_copy | _copies_anywhere(steps, fewest)


def steps_once(both: History, size: int) -> Ints:
    """Return the steps to keep, oldest first, so that two records' overlap counts only once.

    `both` holds the records end to end, and the first has `size` steps.

    Copies of a rolling history overlap at one end or the other, or one lies within the other.
    """
    if len(both) > MAX_COMPARED:
        raise InputError(
            f"Files can be checked for overlap only up to {MAX_COMPARED:,} trials together. Keep "
            "fewer with --last or --since, or join them into one file."
        )
    steps = _coded_steps(both)
    dates = both.times.instants if both.times else None
    if dates is not None:
        date_codes = np.unique(dates, return_inverse=True)[1]
        steps = steps._replace(codes=steps.codes + (steps.codes.max() + 1) * date_codes)
    first, second = slice(0, size), slice(size, len(both))  # slices copy nothing
    for earlier, later in ((first, second), (second, first)):
        starts = np.arange(earlier.stop - earlier.start)
        if dates is not None:
            starts = starts[dates[earlier] == dates[later.start]]
        shared = _shared_steps(steps.take(earlier), steps.take(later), starts)
        if shared:
            unshared = slice(later.start + shared, later.stop)
            return np.asarray(np.r_[earlier, unshared])
    return np.arange(len(both))


def could_recur(counts: Ints) -> bool:
    """Return whether two separate records could well both have these counts by chance."""
    log_chance = _coded_steps(History.of_pieces(counts[None])).log_chances.sum()
    return bool(log_chance > _FALSE_OVERLAP)


def _shared_steps(earlier: _CodedSteps, later: _CodedSteps, starts: Ints) -> int:
    """Count the first steps of `later` that are copies of steps in `earlier`.

    The overlap must begin at one of `starts`, and run to the end of either record.
    """
    sizes = np.minimum(len(earlier.codes) - starts, len(later.codes))
    log_chances = later.log_chances.cumsum()[sizes - 1]
    # The longest come first, so each is added to all that are less likely. Ties count each other.
    in_all = np.logaddexp.accumulate(log_chances)[(-sizes).searchsorted(-sizes, side="right") - 1]
    is_telling = in_all + math.log(2) <= _FALSE_OVERLAP  # either record may be the earlier
    starts, sizes = starts[is_telling], sizes[is_telling]
    agrees = _hashes(earlier.codes, starts, starts + sizes) == _hashes(
        later.codes, 0 * sizes, sizes
    )
    for start, size in zip(starts[agrees], sizes[agrees], strict=True):
        if np.array_equal(earlier.codes[start : start + size], later.codes[:size]):
            return int(size)
    return 0


def _copies_within_dates(steps: _CodedSteps, dates: Dates, times: int) -> Bools:
    """Mark the copies on each date whose steps are one block repeated `times` times.

    That is how a pasted record looks once sorting by date has put each copy beside its original.
    """
    _, date_of, sizes = np.unique(dates, return_inverse=True, return_counts=True)
    is_pasted = sizes % times == 0
    possible = np.count_nonzero(is_pasted)
    blocks = sizes // times
    first_block_ends = sizes.cumsum() - sizes + blocks
    is_later = is_pasted[date_of] & (np.arange(len(dates)) >= first_block_ends[date_of])
    later = np.flatnonzero(is_later)
    differs = steps.codes[later] != steps.codes[later - blocks[date_of[later]]]
    is_pasted[date_of[later[differs]]] = False
    is_copy = is_later & is_pasted[date_of]
    pasted = np.count_nonzero(is_pasted)
    # Chance could have picked any so many of the dates.
    log_ways = -math.log(possible + 1) - special.betaln(pasted + 1, possible - pasted + 1)
    return np.asarray(is_copy & (log_ways + steps.log_chances[is_copy].sum() <= _FALSE_COPY))


def _copies_anywhere(steps: _CodedSteps, fewest: int) -> Bools:
    """Mark the steps of each run that came earlier too, and is too unlikely to recur by chance."""
    size = len(steps.codes)
    ends = _ends_of_runs(steps, _FALSE_COPY)
    ways = np.maximum(len(ends) - ends, 0).sum(dtype=float)  # pairs of runs that share no step
    ends = _ends_of_runs(steps, _FALSE_COPY - math.log(max(ways, 1)))
    starts = np.arange(len(ends))
    hashes = _hashes(steps.codes, starts, ends)
    if not (np.diff(np.sort(hashes)) == 0).any():
        return np.zeros(size, bool)

    _, firsts, run_of = np.unique(hashes, return_index=True, return_inverse=True)
    is_repeat = starts > firsts[run_of]
    # A run that starts again before it has ended is a cycle, which no one pasted.
    cycles = run_of[is_repeat & (starts < ends[firsts[run_of]])]
    is_repeat &= ~np.isin(run_of, cycles)
    if len(np.unique(run_of[is_repeat])) < fewest:
        return np.zeros(size, bool)
    opened = np.bincount(starts[is_repeat], minlength=size + 1)
    closed = np.bincount(ends[is_repeat], minlength=size + 1)
    return np.asarray((opened - closed).cumsum()[:size] > 0)


def _ends_of_runs(steps: _CodedSteps, log_chance: float) -> Ints:
    """Return, for each step, the end of the shortest run from it that is as rare as `log_chance`.

    The last steps start no such run, and are left out.
    """
    surprise = np.append(0, (-steps.log_chances * _TICKS).astype(np.int64).cumsum())
    ends = surprise.searchsorted(surprise + math.ceil(-log_chance * _TICKS))
    return np.asarray(ends[ends < len(surprise)])


def _coded_steps(history: History) -> _CodedSteps:
    """Give each step of a history its code and its log chance."""
    shares = history.counts / history.counts.sum()
    if history.order is not None:
        return _CodedSteps(history.order.astype(np.int64), np.log(shares[history.order]))
    pieces = history.pieces
    sizes = pieces.sum(axis=1)
    # A device may have changed, so a piece is judged mostly by its own proportions.
    own_shares = (pieces + _POOLED_TRIALS * shares) / (sizes[:, None] + _POOLED_TRIALS)
    log_chances = log_orders(pieces) + special.xlogy(pieces, own_shares).sum(axis=1)
    piece_codes = history.width + np.unique(pieces, axis=0, return_inverse=True)[1].ravel()

    is_trial = np.concatenate([np.full(len(x.steps), x.is_log) for x in history.segments])
    trials = np.concatenate(
        [np.zeros(0, np.int64), *(x.steps for x in history.segments if x.is_log)]
    )
    steps = _CodedSteps(np.empty(len(history), np.int64), np.empty(len(history)))
    steps.codes[is_trial] = trials
    steps.codes[~is_trial] = piece_codes
    steps.log_chances[is_trial] = np.log(shares[trials])
    steps.log_chances[~is_trial] = np.minimum(log_chances, 0)
    return steps


def _hashes(codes: Ints, starts: Ints, ends: Ints) -> Ints:
    """Return Rabin and Karp's hash, modulo 2^64, of the run from each start to its end."""
    inverse = np.uint64(pow(int(_ODD_MULTIPLIER), -1, 2**64))
    powers = np.full(len(codes), _ODD_MULTIPLIER).cumprod()
    inverse_powers = np.full(len(codes), inverse).cumprod()
    sums = np.append(np.uint64(0), ((codes + 1).astype(np.uint64) * powers).cumsum())
    return np.asarray(((sums[ends] - sums[starts]) * inverse_powers[starts]).view(np.int64))

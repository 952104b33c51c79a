"""This module says how surprising a streak is: one that someone reports, or one in a log."""

from __future__ import annotations

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bayesfoa.common.errors import InputError, number, whole_number
from bayesfoa.common.results import Result, Row
from bayesfoa.games.catalogue import GameLike
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.wagers import subject_named
from bayesfoa.numerics.runs import MAX_RUN, RunChances, chance_of_run
from bayesfoa.numerics.stable import Ints
from bayesfoa.reading.keywords import checks_keywords
from bayesfoa.tallies.tally import Tally

_MOST_TRIALS = 10**9
_SAME_CHANCE = 1 + 1e-9


@dataclass(frozen=True, repr=False, eq=False)
class Streak(Result):
    """What `streak` returns: how often a run comes by luck alone.

    Attributes:
        length: The length of the run.
        chance: The chance in one trial of what ran; None for a run of any outcome.
        game: The game's name, if one was given.
        outcome: What ran, if it was named.
        trials: How many trials were played in all, if that was given.
        p_at_once: The chance of the run in trials that were named in advance.
        probability: The chance of a run at least so long somewhere in `trials`; None without them.
        median_trials: The fewest trials that make such a run as likely as not; None above 1e300.

    >>> streak(2, game="coin").p_at_once  # two heads, or two tails
    0.5

    See also:
        `Check`, whose `longest_run` is the least likely run in a log.
    """

    length: int
    chance: float | None
    game: str | None
    outcome: str | None
    trials: int | None
    _chances: tuple[float, ...]
    """These are the chances in one trial of each outcome whose run would count."""

    @cached_property
    def _runs(self) -> RunChances:
        lengths = np.full(len(self._chances), self.length)
        return RunChances(np.array(self._chances)[:, None], lengths)

    @property
    def p_at_once(self) -> float:
        return math.fsum(chance**self.length for chance in self._chances)

    @property
    def probability(self) -> float | None:
        return None if self.trials is None else float(self._runs.within(self.trials)[0])

    @property
    def median_trials(self) -> int | None:
        return self._runs.median_trials()

    def _record(self) -> Row:
        given = ("length", "chance", "game", "outcome", "trials")
        found = ("p_at_once", "probability", "median_trials")
        return {name: getattr(self, name) for name in (*given, *found)}


@checks_keywords
def streak(
    length: int,
    *,
    chance: float | None = None,
    game: GameLike | None = None,
    outcome: object = None,
    trials: int | None = None,
) -> Streak:
    """Say how often a run comes by luck alone, at once and somewhere in a spell of play.

    Don't confuse the two. The chance to the power of the length is right only for trials that were
    named in advance, and a streak is noticed wherever it falls.

    Args:
        length: How many times in a row it happened, up to 1,000.
        chance: Its chance in one trial. For nine misses of a shot that hits 65%, that is 0.35.
        game: A fair device, such as "coin" or "d20", in place of `chance`.
        outcome: What ran in that game: an outcome, or a set such as "red". By default a run of any
            outcome counts.
        trials: How many trials were played in all, up to 1e9.

    Returns:
        A `Streak`, with both chances, and the trials that make such a run as likely as not.

    Raises:
        InputError: If there is not exactly one of `chance` and `game`, or a number is out of range.

    Nine misses in a row at 35% are 1 in 12,700 at once, but 1 in 10 somewhere in 2,000 tries.

    >>> found = streak(9, chance=0.35, trials=2000)
    >>> round(1 / found.p_at_once, -2), round(found.probability, 3), found.median_trials
    (12700.0, 0.097, 13531)

    See also:
        `check`, if you have the whole log, and `Posterior.chance`, for a run that is still to come.
    """
    length = whole_number(length, "The length of the run", 1, MAX_RUN)
    if trials is not None:
        trials = whole_number(trials, "trials", length, _MOST_TRIALS)
    if (chance is None) == (game is None):
        raise InputError("Give either --chance, of what ran in one trial, or the --game.")
    if game is None:
        if outcome is not None:
            raise InputError("--outcome picks from a --game. With --chance, leave it out.")
        chance = number(chance, "chance", 0, 1, above=True, below=True)
        return Streak(length, chance, None, None, trials, (chance,))
    device = Declaration.of(game).device()
    assert device.game
    if outcome is None:
        return Streak(length, None, device.game.name, None, trials, tuple(device.fair.tolist()))
    subject = subject_named(outcome, device)
    return Streak(length, subject.fair, device.game.name, subject.name, trials, (subject.fair,))


class LongestRun(NamedTuple):
    """This is a log's least likely run, with the chance that a fair device has one as unlikely."""

    outcome: str
    length: int
    probability: float


def least_likely_run(tally: Tally) -> LongestRun | None:
    """Return the run in a log that is the least likely for its own outcome; None with no log.

    It was picked from among all the outcomes, so its probability counts a run of any of them that
    is as unlikely. With equal shares, that is simply the longest run.
    """
    if tally.order is None or not tally.trials:
        return None
    fair, trials = tally.device.fair, tally.trials
    longest = _longest_runs(tally.order, len(fair))
    shares, share_of = np.unique(fair, return_inverse=True)
    # Among outcomes of one share, only the longest run can be the least likely.
    leaders = [int(np.where(fair == share, longest, -1).argmax()) for share in shares]
    chances = {
        place: float(chance_of_run(fair[place], longest[place], trials))
        for place in leaders
        if longest[place]
    }
    outcome = min(chances, key=chances.__getitem__)
    lengths = np.array([_as_unlikely(chances[outcome], share, trials) for share in shares])
    probability = RunChances(fair[:, None], lengths[share_of], trials).within(trials)[0]
    return LongestRun(tally.outcomes[outcome], int(longest[outcome]), float(probability))


def _longest_runs(order: Ints, outcomes: int) -> Ints:
    starts = np.flatnonzero(np.append(True, order[1:] != order[:-1]))
    longest = np.zeros(outcomes, np.int64)
    np.maximum.at(longest, order[starts], np.diff(starts, append=len(order)))
    return longest


def _as_unlikely(level: float, share: float, trials: int) -> int:
    """Return the shortest run of an outcome whose chance within `trials` is at most `level`."""
    level = max(level * _SAME_CHANCE, 1e-300)
    # A run's chance is at least that of coming at once, and at most `trials` times that.
    shortest, longest = (math.log(x, min(share, 1 - 1e-16)) for x in (level, level / trials))
    lengths = range(max(int(shortest), 1), min(math.ceil(longest), trials) + 1)

    def is_as_unlikely(length: int) -> bool:
        return float(chance_of_run(share, length, trials)) <= level

    return lengths.start + bisect_left(lengths, True, key=is_as_unlikely)

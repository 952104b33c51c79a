"""This module simulates what following the advice would do, over many seeded runs."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Unpack

import numpy as np

from bayesfoa.common.doubt import Doubt, withholding
from bayesfoa.common.errors import InputError, quoted, whole_number
from bayesfoa.common.progress import Advance, progress_bar
from bayesfoa.common.results import PlottedResult, Row, frozen
from bayesfoa.decisions.doubts.proposed_answer import ProposedAnswer
from bayesfoa.decisions.doubts.rules import doubts_about
from bayesfoa.decisions.verdict.decision import Decision
from bayesfoa.games.declaration import device_options
from bayesfoa.games.odds import OddsLike
from bayesfoa.games.sizes import MAX_TRIALS
from bayesfoa.numerics.sampling import Estimate, RunningMean, generator, quantile
from bayesfoa.numerics.stable import ROUNDING, Floats, Ints
from bayesfoa.play.player import Player, drawdown, model_for, width_of
from bayesfoa.play.truth import (
    TrueDevices,
    Truth,
    TruthLike,
    declared_device,
    device_for,
    is_partly_specified,
    spelled_out,
    truth_after,
    truth_of,
)
from bayesfoa.priors.base import PriorLike
from bayesfoa.priors.families import Fair
from bayesfoa.priors.posterior import Posterior
from bayesfoa.staking.strategy import Strategy, prepare
from bayesfoa.staking.terms import BettingOptions, takes_betting_options
from bayesfoa.tallies.tally import Tally, TallyLike, empty_tally

MAX_ROUNDS_IN_ALL = 10**10
LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
_RUNS_AT_ONCE = 1000
_RUNS_KEPT = 10_000
_CHECKPOINTS = 100
_CHANCES = ("p_bet", "p_bet_if_fair", "p_real_edge", "p_find_edge", "p_loss", "p_below_floor")
_AVERAGES = ("hit_rate", "log_growth")
_MEANS = _CHANCES + _AVERAGES


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(PlottedResult):
    """What `simulate` returns: how following the advice turned out, over many runs.

    Each estimate is a named tuple of a `value` and its Monte Carlo standard `error`, or None where
    no run applies. Means and chances use every run. Quantiles are at 5%, 25%, 50%, 75% and 95%, and
    use the first 10,000 runs. `to_frame` has a row for each estimate.

    Attributes:
        p_bet: The chance of staking at least once.
        p_bet_if_fair: The chance of staking at least once in as many runs on a fair device, unless
            the prior could rule those out.
        p_real_edge: The share of devices on which some wager truly is favourable, at some time.
        p_find_edge: On those devices, the chance of backing such a wager at least once.
        p_loss: The chance of ending below the first bankroll.
        p_below_floor: The chance of ever falling below `drawdown_floor`, if one was given.
        hit_rate: How often the frequent outcome came up: the accuracy function, averaged over the
            rounds.
        log_growth: The mean natural log of final wealth over the first bankroll.
        first_bet: Quantiles of the round of the first stake, among runs with one; empty if there
            are none.
        wealth: Quantiles of final wealth: money if a bankroll was given, or else a multiple.
        drawdown: Quantiles of the deepest fall from a peak, as a fraction of that peak.
        device: The true device, in words.
        runs: The number of runs.
        rounds: The rounds of betting in each.
        watch: The trials watched before the first round.
        seed: The seed of the random numbers.
        warnings: Reasons to doubt the input or the model.

    A bettor who is sure that the coin is fair never takes 1.95, and so keeps the bankroll.

    >>> result = simulate(1.95, prior="fair", bankroll=100, rounds=10, runs=10)
    >>> result.p_bet.value, round(result.wealth[2].value, 2)
    (0.0, 100.0)

    See also:
        `plot.bands`, which draws the wealth.
    """

    device: str
    tally: Tally
    runs: int
    rounds: int
    watch: int
    seed: int
    p_bet: Estimate
    p_bet_if_fair: Estimate | None
    p_real_edge: Estimate
    p_find_edge: Estimate | None
    p_loss: Estimate
    p_below_floor: Estimate | None
    hit_rate: Estimate
    log_growth: Estimate
    first_bet: tuple[Estimate, ...]
    wealth: tuple[Estimate, ...]
    drawdown: tuple[Estimate, ...]
    checkpoints: Ints
    log_bands: Floats
    strategy: Strategy

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        if self.tally.trials:  # the runs start with today's decision, and share its doubts
            return Decision(Posterior(self.strategy.prior, self.tally), self.strategy).doubts
        return doubts_about(ProposedAnswer.under_any_prior(self.tally, self.strategy))

    def rows(self) -> list[Row]:
        rows = [
            {"quantity": name, "quantile": None} | getattr(self, name)._asdict()
            for name in _MEANS
            if getattr(self, name)
        ]
        return rows + [
            {"quantity": name, "quantile": level} | estimate._asdict()
            for name in ("first_bet", "wealth", "drawdown")
            for level, estimate in zip(LEVELS, getattr(self, name), strict=False)
        ]

    def _record(self) -> Row:
        record = {
            name: getattr(self, name) for name in ("device", "runs", "rounds", "watch", "seed")
        }
        record["trials_seen"] = self.tally.trials
        record |= self.strategy.record() | dict.fromkeys(_MEANS)
        record |= {"first_bet": [], "wealth": [], "drawdown": [], "warnings": self.warnings}
        for row in self.rows():
            name = row.pop("quantity")
            if row["quantile"] is None:
                record[name] = {"value": row["value"], "error": row["error"]}
            else:
                record[name].append(row)
        return record


@takes_betting_options
def simulate(
    odds: OddsLike | None = None,
    *,
    tally: TallyLike | None = None,
    device: TruthLike | None = None,
    prior: PriorLike | None = None,
    rounds: int = 1000,
    runs: int = 1000,
    watch: int = 0,
    seed: int = 0,
    progress: bool | None = None,
    **options: Unpack[BettingOptions],
) -> Simulation:
    """Watch `watch` trials, then learn and bet for `rounds` more, in each of `runs` runs.

    Args:
        odds: One price for all, or a price or pay table by wager, written as for `decide`. A house
            game brings its own.
        tally: The trials so far, to start from today. The bettor goes on from them.
        device: The truth: theta for a coin, a probability for each outcome, or a prior from which
            each run draws its device. By default that is the bettor's own prior, updated by any
            `tally`. On a known device, `{"17": 0.035}` or `{"4+21": 0.07}` leaves the rest level.
        prior: The bettor's prior or its text; `AlmostFair()` by default.
        rounds: Rounds of betting in a run.
        runs: How many runs.
        watch: Trials to watch before the first round.
        seed: The seed of the random numbers.
        progress: Whether to show a bar. By default only a terminal gets one.

    Returns:
        A `Simulation`, with the chances of betting, of finding a real edge and of losing, and
            quantiles of wealth.

    Raises:
        InputError: If an argument is bad, or `rounds` times `runs` is above 1e10. With a `tally`,
            also if the prior changes, or a doubt would withhold a stake.

    >>> result = simulate(1.95, device=0.6, rounds=500, runs=200)
    >>> result.p_find_edge.value > 0.95
    True

    See also:
        `backtest`, for a real log, and `Decision.p_behind`, for equal stakes.
    """
    rounds, runs = whole_number(rounds, "rounds", 1, 10**8), whole_number(runs, "runs", 1, 10**9)
    if rounds * runs > MAX_ROUNDS_IN_ALL:
        raise InputError(
            f"{runs:,} runs of {rounds:,} rounds pass the limit of 1e10 rounds in all."
        )
    if tally is None:
        start, strategy, truth = _from_scratch(odds, device, prior, options)
    else:
        start, strategy, truth = _from_today(tally, odds, device, prior, options)
    watch = whole_number(watch, "watch", 0, MAX_TRIALS - start.trials - rounds)
    if (truth.lifetimes or strategy.prior.changes) and watch * runs > MAX_ROUNDS_IN_ALL:
        raise InputError(
            f"Where a device may change, trials are watched one by one, and {runs:,} runs of "
            f"{watch:,} pass the limit of 1e10 in all. Watch fewer."
        )
    checkpoints = np.unique(np.linspace(0, rounds - 1, _CHECKPOINTS).round().astype(np.int64))
    rng = generator(seed)
    with progress_bar(
        "Simulating", runs * rounds * (1 if truth.is_fair else 2), progress
    ) as advance:
        main = control = _BatchedRuns(strategy, start, rounds, watch, checkpoints, rng, advance)
        main.run(truth, runs)
        if not truth.is_fair:
            control = _BatchedRuns(strategy, start, rounds, watch, checkpoints[:0], rng, advance)
            if model_for(strategy).allows_anything:
                control.run(truth_of(Fair(), start.device), runs)

    kept = {name: np.concatenate(batches, axis=-1) for name, batches in main.kept.items()}
    estimates: Row = {name: main.means[name].chance for name in _CHANCES}
    estimates |= {name: main.means[name].estimate for name in _AVERAGES}
    estimates["p_bet_if_fair"] = control.means["p_bet"].chance
    for name in ("first_bet", "wealth", "drawdown"):
        estimates[name] = tuple(quantile(kept[name], level) for level in LEVELS if kept[name].size)
    bands = np.quantile(kept["path"], LEVELS, axis=1, method="inverted_cdf")
    return Simulation(
        *(truth.description, start, runs, rounds, watch, seed),
        **estimates,
        checkpoints=frozen(checkpoints + 1),
        log_bands=frozen(bands),
        strategy=strategy,
    )


def _from_scratch(
    odds: OddsLike | None,
    device: TruthLike | None,
    prior: PriorLike | None,
    options: BettingOptions,
) -> tuple[Tally, Strategy, Truth]:
    declared = device_options(options)
    if is_partly_specified(device):
        device = spelled_out(device, declared_device(**declared))
    empty = empty_tally(device_for(device, **declared))
    start, strategy = prepare(empty, odds, prior, **options)
    model_for(strategy)  # a prior that cannot be played is refused as such, before it is the truth
    return start, strategy, truth_of(strategy.prior if device is None else device, start.device)


def _from_today(
    tally: TallyLike,
    odds: OddsLike | None,
    device: TruthLike | None,
    prior: PriorLike | None,
    options: BettingOptions,
) -> tuple[Tally, Strategy, Truth]:
    start, strategy = prepare(tally, odds, prior, **options)
    if strategy.prior.changes:
        raise InputError(
            f"A simulation from a tally cannot use {quoted(str(strategy.prior))}, as the device "
            "may change. Keep the trials since any change, and use a prior that assumes none."
        )
    today = Decision(Posterior(strategy.prior, start), strategy)
    if doubt := withholding(today.doubts):
        raise InputError(f"No stake can rest on this tally, so there is none to simulate. {doubt}")
    if device is None:
        return start, strategy, truth_after(today.posterior)
    if is_partly_specified(device):
        device = spelled_out(device, start.device)
    return start, strategy, truth_of(device, start.device)


class _BatchedRuns:
    """This plays runs in batches, and keeps only what does not grow with their number."""

    def __init__(
        self,
        strategy: Strategy,
        start: Tally,
        rounds: int,
        watch: int,
        checkpoints: Ints,
        rng: np.random.Generator,
        advance: Advance,
    ) -> None:
        self.strategy, self.start, self.rounds, self.watch = strategy, start, rounds, watch
        self.checkpoints, self.rng, self.advance = checkpoints, rng, advance
        self.means: dict[str, RunningMean] = defaultdict(RunningMean)
        self.kept: dict[str, list[Floats]] = defaultdict(list)

    def run(self, truth: Truth, runs: int) -> None:
        # Fewer runs leave room for more rounds at once, which halves the time on a wheel.
        is_wide = width_of(self.strategy) > 8 and self.rounds > 8
        has_table = self.strategy.terms.has_table
        at_once = _RUNS_AT_ONCE // 10 if is_wide and not has_table else _RUNS_AT_ONCE
        if self.strategy.prior.changes:  # each run is then many stretches
            at_once = max(_RUNS_AT_ONCE // width_of(self.strategy), 1)
        for done in range(0, runs, at_once):
            samples = self._batch(truth, min(at_once, runs - done))
            if done < _RUNS_KEPT:
                for name, values in samples.items():
                    self.kept[name].append(values)

    def _after_watching(self, truth: Truth, devices: TrueDevices) -> Player:
        if not (truth.lifetimes or self.strategy.prior.changes):
            watched = self.rng.multinomial(self.watch, devices.now)
            return Player(self.strategy, self.start.counts + watched)
        player = Player(self.strategy, np.tile(self.start.counts, (len(devices.now), 1)))
        for start in range(0, self.watch, player.rounds_at_once):
            player.watch(devices.roll(min(player.rounds_at_once, self.watch - start))[0])
        return player

    def _batch(self, truth: Truth, size: int) -> dict[str, Floats]:
        """Play `size` runs, update the running means, and return the samples for the quantiles."""
        offer, devices = self.strategy.offer, TrueDevices(truth, size, self.rng)
        player = self._after_watching(truth, devices)
        first, (real, found) = np.full(size, np.inf), np.zeros((2, size), bool)
        hits, peak, lowest, deepest = np.zeros((4, size))
        path = np.empty((len(self.checkpoints), size))
        for start in range(0, self.rounds, player.rounds_at_once):
            length = min(player.rounds_at_once, self.rounds - start)
            outcomes, chances = devices.roll(length)
            rounds, favourable = player.play(outcomes), offer.edge(chances) > ROUNDING
            betting = (rounds.stakes @ np.ones(len(offer.names)) > 0)[rounds.state]
            began = np.where(betting.any(axis=0), start + 1 + betting.argmax(axis=0), np.inf)
            first = np.minimum(first, began)
            real |= favourable.any(axis=(0, 2))
            seeking = real & ~found
            backed = (rounds.stakes[rounds.state[:, seeking]] > 0) & favourable[:, seeking]
            found[seeking] = backed.any(axis=(0, 2))
            hits += rounds.hit.sum(axis=0)
            deepest = np.maximum(deepest, drawdown(rounds.log_wealth, peak))
            peak = np.maximum(peak, rounds.log_wealth.max(axis=0))
            lowest = np.minimum(lowest, rounds.log_wealth.min(axis=0))
            inside = (self.checkpoints >= start) & (self.checkpoints < start + length)
            path[inside] = rounds.log_wealth[self.checkpoints[inside] - start]
            self.advance(length * size)

        floor = self.strategy.terms.drawdown_floor
        for name, values in {
            "p_bet": np.isfinite(first),
            "p_real_edge": real,
            "p_find_edge": found[real],
            "p_loss": player.log_wealth < 0,
            "p_below_floor": lowest < math.log(floor) if floor else np.empty(0),
            "hit_rate": hits / self.rounds,
            "log_growth": player.log_wealth,
        }.items():
            self.means[name].add(values)
        log_money = player.log_wealth + math.log(self.strategy.terms.bankroll or 1)
        wealth = np.exp(np.minimum(log_money, math.log(1e300)))
        first = first[np.isfinite(first)]
        return {"first_bet": first, "wealth": wealth, "drawdown": deepest, "path": path}

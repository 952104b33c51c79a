"""A decision for each of many devices."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Unpack

import numpy as np

from bayesfoa.common.doubt import Doubt, Effect, warnings_of
from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.formats import chance, counted
from bayesfoa.common.progress import Advance, progress_bar
from bayesfoa.common.results import Row
from bayesfoa.decisions.appraisal import per_decided
from bayesfoa.decisions.decision import Decision
from bayesfoa.decisions.doubts import Case
from bayesfoa.decisions.luck import among_many, hot_leader
from bayesfoa.decisions.reasons import is_marginal
from bayesfoa.games.declaration import device_options
from bayesfoa.games.odds import OddsLike
from bayesfoa.inference.belief import Belief
from bayesfoa.numerics.stable import Floats, Ints
from bayesfoa.priors.base import Prior
from bayesfoa.priors.posterior import Posterior
from bayesfoa.staking import kelly
from bayesfoa.staking.limits import spoiled_by_chips
from bayesfoa.staking.proof import PROVED
from bayesfoa.staking.strategy import Strategy, prepare
from bayesfoa.staking.terms import BettingOptions, explains_options
from bayesfoa.tallies.doubts import count_doubts, odd_counts
from bayesfoa.tallies.fleet import Fleet, Group, as_frame, device_name, groups_of, records_of
from bayesfoa.tallies.tally import empty_tally

if TYPE_CHECKING:
    import pandas as pd

_NAMED = 3
_MOST_PROOFS = 200
_COULD_BE_LUCK = 0.05
_NUMBERS = (
    "odds",
    "probability",
    "expected_value",
    "p_favourable",
    "stake",
    "total_stake",
    "growth",
    "p_fair",
    "p_push",
)


@explains_options
def screen(
    frame: Fleet,
    odds: OddsLike | None = None,
    *,
    prior: Prior | str | None = None,
    progress: bool | None = None,
    **options: Unpack[BettingOptions],
) -> pd.DataFrame:
    """Decide for each of many devices, and rank them.

    Bets come first, by growth, and then the rest, by expected value. Each device is judged on its
    own, as if it had the whole bankroll.

    Args:
        frame: A frame with a row for each device, as `read_tallies` gives it, or tallies in a list
            or by name.
        odds: One price for all, or a price or pay table by wager, written as for `decide`. A house
            game brings its own.
        prior: A prior or its text; `AlmostFair()` by default.
        progress: Whether to show a bar. By default only a terminal gets one.

    Returns:
        A pandas frame with a row for each device, under the same index. The columns `wager`,
            `odds`, `probability`, `expected_value`, `expected_value_decided`, `p_favourable`,
            `p_push`, `stake` and, given a bankroll, `amount` describe its best wager. The rest are
            `verdict`, `total_stake`, `growth`, `p_fair`, `trials`, `marginal`, `doubtful` (a
            warning concerns it) and `withheld` (a warning stopped its stake). Its `attrs` hold the
            inputs, the "warnings", and "p_best", the chance that the best of so many fair devices
            looks as good as the first (None with no bet, or with one device).

    Raises:
        InputError: If the frame does not hold counts, or `decide` would refuse the arguments.

    >>> screen({"a": [52, 48], "b": [700, 300]}, 1.95)["verdict"].to_dict()
    {'b': 'bet', 'a': 'no bet'}

    See also:
        `pool`, to let the devices inform one another, and `check`, which needs no odds.
    """
    devices = as_frame(frame)
    groups = groups_of(devices, **device_options(options))
    sheet = _Sheet(devices)
    with progress_bar("Screening", len(devices), progress) as advance:
        for group in groups:
            together, strategy = prepare(group.together, odds, prior, **options)
            case = Case(together, strategy, _before_any(strategy), is_one_device=False)
            sheet.add_doubts(group, case)
            if not strategy.prior.changes:
                sheet.judge_counts(group, strategy, case.misread_by is not None, advance)
            if strategy.prior.changes or records_of(devices):
                sheet.judge_histories(group, strategy, advance)
    sheet.judge_the_best(groups)
    return sheet.ranked(strategy)


def _before_any(strategy: Strategy) -> Posterior:
    """The prior itself, which may rule out the sum of devices that it allows one by one."""
    return Posterior(strategy.prior, empty_tally(strategy.device))


class _Sheet:
    """What is found for each device, in the order of the frame."""

    def __init__(self, devices: pd.DataFrame) -> None:
        self.devices = devices
        self.numbers = dict(zip(_NUMBERS, np.zeros((len(_NUMBERS), len(devices))), strict=True))
        self.wagers, self.trials = np.zeros((2, len(devices)), np.int64)
        self.doubtful, self.raised, self.unproved, self.withheld = np.zeros((4, len(devices)), bool)
        self.wager_codes: dict[str, int] = {}
        self.doubts: list[Doubt] = []
        self.short_paid = np.zeros(len(devices), bool)
        self.proofs_left = _MOST_PROOFS
        self.p_best: float | None = None

    def add_doubts(self, group: Group, case: Case) -> None:
        """What `decide` would warn of: in what the devices share, and in each one's counts."""
        is_odd = odd_counts(group.device, group.counts)
        self.doubtful[group.rows] = is_odd | bool(warnings_of(case.doubts))
        self.doubts += case.doubts
        self.trials[group.rows] = group.counts.sum(axis=1)
        odd = np.flatnonzero(is_odd)
        found = [count_doubts(group.device, group.counts[member]) for member in odd[:_NAMED]]
        self._name(group.rows[odd], found, "such counts")

    def judge_counts(
        self, group: Group, strategy: Strategy, is_misread: bool, advance: Advance
    ) -> None:
        for batch in strategy.model.batches(len(group.rows)):
            rows, belief = group.rows[batch], strategy.model.update(group.counts[batch])
            advice = strategy.advise(belief)
            if is_misread:
                self.withheld[rows] = advice.bets
                advice = replace(advice, allowed=np.zeros_like(advice.allowed))
            placed = advice.final(proofs=max(self.proofs_left, 0))
            self._enter(rows, strategy, belief, placed.stakes)
            if strategy.terms.smallest:
                self.proofs_left -= int(placed.ideal.any(axis=1).sum())
                self.unproved[rows] = placed.shortfall > PROVED
                self.raised[rows] = placed.raised.any(axis=1)
            advance(len(rows) / 2 if records_of(self.devices) else len(rows))

    def judge_histories(self, group: Group, strategy: Strategy, advance: Advance) -> None:
        """Decide afresh, as `decide` would, wherever the order of the trials may matter."""
        doubted, found = [], []
        for member, row in enumerate(group.rows):
            advance(1 if strategy.prior.changes else 0.5)
            if not (strategy.prior.changes or self.numbers["total_stake"][row]):
                continue
            tally = group.tally(member, self.devices)
            if tally.history.is_one_piece and not (strategy.prior.changes or tally.flaws):
                continue
            try:
                decision = Decision(Posterior(strategy.prior, tally), strategy)
            except InputError as error:
                raise InputError(f"{self._whose(row)}{error}") from None
            stakes = np.array([[*decision.stakes.values()]])
            self._enter(np.array([row]), strategy, decision.posterior.belief, stakes)
            self.withheld[row] = decision.withheld
            said = [*self.doubts, *count_doubts(group.device, tally.counts)]
            warned = [x for x in decision.case.doubts if x.effect is not Effect.NOTE]
            if own := [x for x in warned if x not in said]:
                self.doubtful[row] = True
                doubted.append(row)
                found.append(own[:1])
        self._name(np.array(doubted, np.intp), found[:_NAMED], "warnings of their own")

    def judge_the_best(self, groups: list[Group]) -> None:
        """The first of a ranked list was picked for leading, and so needs a higher bar."""
        is_bet, size = self.numbers["total_stake"] > 0, len(self.devices)
        if size < 2 or not is_bet.any():
            return
        row = int(np.where(is_bet, self.numbers["growth"], -np.inf).argmax())
        group = next(group for group in groups if row in group.rows)
        counts = group.counts[group.rows.searchsorted(row)]
        self.p_best = among_many(hot_leader(counts, group.device.long_sizes)[1], size)
        if self.p_best > _COULD_BE_LUCK:
            self.doubtful |= is_bet
            cause = (
                f"The best of {size:,} fair devices looks as good as "
                f"{quoted(device_name(self.devices.index[row]))} with chance {chance(self.p_best)}."
            )
            self.doubts.append(Doubt(cause, "Confirm it on fresh trials before you stake."))

    def _whose(self, row: int) -> str:
        return f"Device {quoted(device_name(self.devices.index[row]))}: "

    def _name(self, rows: Ints, first_few: list[list[Doubt]], what: str) -> None:
        for row, own in zip(rows, first_few, strict=False):
            self.doubts += [replace(one, cause=self._whose(row) + one.cause) for one in own]
        if len(rows) > _NAMED:
            others = counted(len(rows) - _NAMED, "more device")
            self.doubts.append(Doubt(f"There are {what} on {others}; see 'doubtful'."))

    def _enter(self, rows: Ints, strategy: Strategy, belief: Belief, stakes: Floats) -> None:
        """The best wager of each of these devices, and its figures."""
        offer, means = strategy.offer, belief.mean
        best = offer.best(means, stakes)
        codes = [self.wager_codes.setdefault(name, len(self.wager_codes)) for name in offer.names]
        self.wagers[rows], chosen = np.array(codes)[best], (np.arange(len(best)), best)
        figures = {
            "odds": np.array([odds.decimal if odds else np.nan for odds in offer.odds])[best],
            "probability": offer.win(means)[chosen],
            "expected_value": offer.edge(means)[chosen],
            "p_favourable": strategy.p_favourable(belief, best),
            "stake": stakes[chosen],
            "total_stake": stakes.sum(axis=1),
            "growth": kelly.growth(means, offer.gains(stakes)),
            "p_fair": belief.p_fair,
            "p_push": (means @ offer.pushes.T)[chosen] if offer.pushes.any() else 0,
        }
        for name, values in figures.items():
            self.numbers[name][rows] = values
        if strategy.terms.chip:
            is_spoiled = spoiled_by_chips(offer.profits, stakes, means, strategy.terms)
            self.short_paid[rows] = is_spoiled.any(axis=1)

    def _table_doubts(self) -> Iterator[Doubt]:
        if raised := self.raised.sum():
            yield Doubt(
                f"On {raised:,} of the devices the smallest allowed stake is above what your "
                "Kelly fraction intends."
            )
        if short_paid := self.short_paid.sum():
            yield Doubt(
                f"On {short_paid:,} of the devices a staked wager is unfavourable if the house "
                "rounds its payout down to whole chips."
            )
        if unproved := self.unproved.sum():
            cause = (
                f"On {unproved:,} of the devices the stakes were not proved the best at this table."
            )
            yield Doubt(cause, "They keep every limit; decide may improve on them.")

    def ranked(self, strategy: Strategy) -> pd.DataFrame:
        import pandas as pd

        columns: Row = dict(self.numbers)
        columns["expected_value_decided"] = per_decided(
            columns["expected_value"], columns["p_push"]
        )
        columns["trials"] = self.trials
        columns["marginal"] = is_marginal(columns["total_stake"], columns["p_favourable"])
        columns["doubtful"] = self.doubtful | self.raised | self.short_paid
        columns["withheld"] = self.withheld
        if strategy.terms.bankroll:
            columns["amount"] = columns["stake"] * strategy.terms.bankroll
        bet = columns["total_stake"] > 0
        ranks = np.where(bet, -columns["growth"], 1 / (2 + columns["expected_value"]))
        order = np.argsort(ranks, kind="stable")
        ranked = {
            "verdict": pd.Categorical.from_codes(bet[order].astype(np.int8), ["no bet", "bet"]),
            "wager": pd.Categorical.from_codes(self.wagers[order], list(self.wager_codes)),
        }
        ranked |= {name: column[order] for name, column in columns.items()}
        result = pd.DataFrame(ranked, index=self.devices.index[order], copy=False)
        warnings = warnings_of([*self.doubts, *self._table_doubts()])
        result.attrs.update(
            strategy.record(), p_best=self.p_best, warnings=list(dict.fromkeys(warnings))
        )
        return result

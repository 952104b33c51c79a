"""This module makes a decision for each of many devices."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Unpack

import numpy as np

from bayesfoa.common.doubt import Doubt, warnings_of
from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.formats import counted
from bayesfoa.common.progress import progress_bar
from bayesfoa.common.results import Row
from bayesfoa.decisions.doubts.proposed_answer import ProposedAnswers
from bayesfoa.decisions.evidence.luck import (
    among_many,
    hot_leader,
    luck_among,
    luck_at_most,
    stand_out,
)
from bayesfoa.decisions.many.doubts_by_device import DoubtsByDevice
from bayesfoa.decisions.many.screened import ScreenInputs
from bayesfoa.decisions.verdict.appraisal import per_decided
from bayesfoa.decisions.verdict.reasons import is_marginal
from bayesfoa.games.declaration import device_options
from bayesfoa.games.odds import OddsLike
from bayesfoa.inference.belief import Belief
from bayesfoa.numerics.stable import Bools, Floats, Ints
from bayesfoa.priors.base import PriorLike
from bayesfoa.priors.posterior import Posterior
from bayesfoa.reading.intake import Tallies, as_collection
from bayesfoa.staking import kelly
from bayesfoa.staking.proof import PROVED
from bayesfoa.staking.strategy import Strategy, prepare
from bayesfoa.staking.terms import BettingOptions, takes_betting_options
from bayesfoa.tallies.collection import TallyCollection, TallyGroup
from bayesfoa.tallies.tally import empty_tally

if TYPE_CHECKING:
    import pandas as pd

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


@takes_betting_options
def screen(
    frame: Tallies,
    odds: OddsLike | None = None,
    *,
    prior: PriorLike | None = None,
    progress: bool | None = None,
    **options: Unpack[BettingOptions],
) -> pd.DataFrame:
    """Decide for each of many devices, and rank them.

    Bets come first, by growth, and then the rest, by expected value. Each device is judged on its
    own, as if it had the whole bankroll. Printed or shown whole, the result gives a headline and
    any warnings; a slice of it shows as any other frame does.

    Args:
        frame: A frame with a row for each device, as `read_tallies` gives it; a frame that is a log
            of several devices; or tallies in a list or by name.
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
            inputs, the "notes" on reading, the "warnings", and "p_best", the chance that the best
            of so many fair devices looks as good as the first (None with no bet, or with one
            device).

    Raises:
        InputError: If the frame does not hold counts, or `decide` would refuse the arguments.

    >>> screen({"a": [52, 48], "b": [700, 300]}, 1.95)["verdict"].to_dict()
    {'b': 'bet', 'a': 'no bet'}

    See also:
        `pool`, to let the devices inform one another, and `check`, which needs no odds.
    """
    from bayesfoa.decisions.many.ranked_frame import with_headline

    collection = as_collection(frame, **device_options(options))
    results, strategies = _ScreenResults(collection), []
    with progress_bar("Screening", len(collection), progress) as advance:
        for group in collection.groups:
            _, strategy = prepare(empty_tally(group.device), odds, prior, **options)
            strategies.append(strategy)
            for answers, belief in _beliefs(collection, group, strategy):
                results.judge(answers, strategy, belief)
                advance(len(answers.group))
    results.judge_luck()
    return with_headline(results.ranked(strategy), ScreenInputs(collection, strategies))


def _beliefs(
    collection: TallyCollection, group: TallyGroup, strategy: Strategy
) -> Iterator[tuple[ProposedAnswers, Belief]]:
    """Yield the devices' beliefs in batches, or one by one where the prior needs each history."""
    prior = strategy.prior
    if not prior.changes:
        for members in strategy.model.batches(len(group)):
            batch = group.take(members)
            yield ProposedAnswers(batch, prior, strategy), strategy.model.update(batch.counts)
        return
    for member, row in enumerate(group.rows):
        try:
            posterior = Posterior(prior, group.tally(member))
        except InputError as error:
            raise InputError(f"Device {quoted(collection.name(row))}: {error}") from None
        alone = group.take(slice(member, member + 1))
        yield ProposedAnswers(alone, prior, strategy, posterior=posterior), posterior.belief


class _ScreenResults:
    """This gathers the figures found for each device, in the order of the collection."""

    def __init__(self, collection: TallyCollection) -> None:
        self.collection = collection
        self.by_device = DoubtsByDevice(collection)
        self.numbers = {name: np.zeros(len(collection)) for name in _NUMBERS}
        self.wagers = np.zeros(len(collection), np.int64)
        self.wager_codes: dict[str, int] = {}
        self.trials = np.zeros(len(collection), np.int64)
        self.withheld = np.zeros(len(collection), bool)
        self.proofs_left = _MOST_PROOFS
        self.unproved = 0
        self.luck = np.ones(len(collection))
        """For each bet, this bounds the chance that a fair device would show such a lead."""
        self.p_best: float | None = None
        self.luck_doubts: list[Doubt] = []

    def judge(self, answers: ProposedAnswers, strategy: Strategy, belief: Belief) -> None:
        rows = answers.group.rows
        placed = strategy.advise(belief).final(proofs=max(self.proofs_left, 0))
        answers = replace(answers, belief=belief, placement=placed)
        self.by_device.add(answers)
        is_withheld = self.by_device.stopped[rows] & answers.is_bet
        self.withheld[rows] = is_withheld
        self.trials[rows] = answers.group.counts.sum(axis=1)
        self._enter(rows, strategy, belief, placed.stakes * ~is_withheld[:, None])
        is_bet = self.numbers["total_stake"][rows] > 0
        self.luck[rows[is_bet]] = luck_at_most(
            answers.group.counts[is_bet], answers.group.device.long_sizes
        )
        if strategy.terms.smallest:
            self.proofs_left -= int(placed.ideal.any(axis=1).sum())
            self.unproved += int(((placed.shortfall > PROVED) & ~is_withheld).sum())

    def judge_luck(self) -> None:
        is_bet = self.numbers["total_stake"] > 0
        if len(self.collection) < 2 or not is_bet.any():
            return
        best_row = int(np.where(is_bet, self.numbers["growth"], -np.inf).argmax())
        self._judge_the_best(best_row)
        is_bet[best_row] = False
        self._judge_the_others(is_bet)

    def _judge_the_best(self, row: int) -> None:
        """Warn if the best device may be just the luckiest, since it was picked for leading."""
        best, size = self.collection.tally(row), len(self.collection)
        self.p_best = among_many(hot_leader(best.counts, best.device.long_sizes)[1], size)
        if self.p_best > _COULD_BE_LUCK:
            self.by_device.doubtful[row] = True
            cause = (
                f"{quoted(self.collection.name(row))} may just be the luckiest. "
                f"{luck_among(size, self.p_best)}"
            )
            self.luck_doubts.append(Doubt(cause, "Confirm it on fresh trials before you stake."))

    def _judge_the_others(self, is_bet: Bools) -> None:
        """Warn of the bets whose leads are no more than luck gives at their rank among so many."""
        could_be_luck = is_bet & ~stand_out(self.luck, _COULD_BE_LUCK)
        if not could_be_luck.any():
            return
        self.by_device.doubtful |= could_be_luck
        rows = np.flatnonzero(could_be_luck)
        highest = rows[self.numbers["growth"][rows].argmax()]
        others = f" and {counted(len(rows) - 1, 'other bet')}" if len(rows) > 1 else ""
        cause = (
            f"Among {len(self.collection):,} devices, luck could well explain "
            f"{quoted(self.collection.name(highest))}{others}."
        )
        self.luck_doubts.append(Doubt(cause, "Stake on a doubtful bet only after fresh trials."))

    def _enter(self, rows: Ints, strategy: Strategy, belief: Belief, stakes: Floats) -> None:
        """Record the best wager of each of these devices, and its figures."""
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

    def _proof_doubts(self) -> list[Doubt]:
        """Warn of stakes that were not proved best, as there is time for only so many proofs."""
        if not self.unproved:
            return []
        cause = (
            f"On {self.unproved:,} of the devices the stakes were not proved the best at this "
            "table."
        )
        return [Doubt(cause, "They keep every limit; decide may improve on them.")]

    def ranked(self, strategy: Strategy) -> pd.DataFrame:
        import pandas as pd

        columns: Row = dict(self.numbers)
        columns["expected_value_decided"] = per_decided(
            columns["expected_value"], columns["p_push"]
        )
        columns["trials"] = self.trials
        columns["marginal"] = is_marginal(columns["total_stake"], columns["p_favourable"])
        columns["doubtful"] = self.by_device.doubtful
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
        for column in columns.values():
            column[:] = column[order]  # in place, as a second copy of them all may not fit
        ranked |= columns
        result = pd.DataFrame(ranked, index=self.collection.index[order], copy=False)
        warnings = warnings_of([*self.by_device.doubts, *self.luck_doubts, *self._proof_doubts()])
        result.attrs.update(strategy.record(), p_best=self.p_best)
        result.attrs.update(
            warnings=list(dict.fromkeys(warnings)), notes=list(self.collection.notes)
        )
        return result

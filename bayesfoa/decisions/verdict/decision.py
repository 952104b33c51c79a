"""This module decides whether to bet, and how much."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bayesfoa.common.doubt import Doubt, misreading, notes_of, withholding
from bayesfoa.common.errors import whole_number
from bayesfoa.common.results import PlottedResult, Row
from bayesfoa.decisions.doubts.proposed_answer import ProposedAnswer
from bayesfoa.decisions.doubts.rules import doubts_about
from bayesfoa.decisions.evidence.exchangeability import OrderChecks
from bayesfoa.decisions.evidence.summary import Evidence
from bayesfoa.decisions.verdict import reasons
from bayesfoa.decisions.verdict.appraisal import Wager, appraised, per_decided, wager_rows
from bayesfoa.decisions.verdict.tipping import TippingPoint, can_find_tipping_point, locate
from bayesfoa.games.catalogue import GameLike
from bayesfoa.games.declaration import Outcomes
from bayesfoa.games.events import MAX_TRIALS_AHEAD, YES_OR_NO, Event
from bayesfoa.games.labels import ByLabel
from bayesfoa.games.odds import OddsLike, Wagers
from bayesfoa.games.sizes import Shares, Slots
from bayesfoa.inference.marginal import Marginal
from bayesfoa.inference.predictive import count_chances
from bayesfoa.numerics.stable import ROUNDING, Floats
from bayesfoa.priors.base import Prior, PriorLike
from bayesfoa.priors.posterior import Posterior
from bayesfoa.priors.predictive import EventChance
from bayesfoa.staking.advice import Advice, Placement
from bayesfoa.staking.proof import PROVED
from bayesfoa.staking.strategy import Strategy, prepare
from bayesfoa.staking.terms import Terms, takes_betting_options
from bayesfoa.tallies.tally import Tally, TallyLike


@dataclass(frozen=True, repr=False, eq=False)
class Decision(PlottedResult):
    """What `decide` returns: the verdict, the stakes, and the reasons for them.

    `to_frame` has a row for each wager. Whatever the verdict does not need is computed on request.

    Attributes:
        bet: Whether anything is staked.
        verdict: `bet` or `no bet`.
        reason: One plain sentence of why.
        marginal: Whether this is a bet of under 0.1% of the bankroll, or one whose best wager is
            less likely than not to be favourable.
        withheld: Whether a stake was held back, because the input is very likely misread or the
            bias has gone.
        proved: Whether no stakes that the table accepts can grow the bankroll faster, by more than
            1%.
        stakes: The fraction of the bankroll to put on each wager, by name, zeros included.
        total_stake: All the stakes together, as a fraction of the bankroll.
        growth: Expected log growth of the bankroll in the next round.
        expected_profit: The stakes' expected profit in that round, as a fraction of the bankroll.
        worst_loss: The most that they can lose in that round, as a fraction of the bankroll.
        wagers: Every wager, in the order offered. Each is a named tuple of `wager`, `odds`,
            `probability`, `expected_value`, `p_favourable`, `break_even_odds`, `stake`, `amount`
            and `hedge`.
        best: The wager of highest expected value, among those staked if there are any.
        p_push: For each wager, the chance that the next round just returns the stake.
        expected_value_decided: Each wager's expected value with pushes left out.
        event: The event that the wagers `yes` and `no` are on, or None for the next trial. Its
            `str` is its text, and its `question` says it in plain words.
        posterior: The belief behind the verdict.
        evidence: Checks on luck and on the order of the trials, such as `p_leader`, `e_value` and
            `change`.
        tipping_point: How sceptical one must be to change the verdict. It is None for an event,
            under a `Changing` prior, and for `min_confidence` on more than 100 pay tables.
        warnings: Reasons to doubt the input or the model.

    Under a uniform prior, 5 heads in 8 tosses give heads a chance of 6/10. At evens, Kelly's stake
    is 0.6 - 0.4 of the bankroll.

    >>> decision = decide({"heads": 5, "tails": 3}, "evens", prior="uniform", bankroll=100)
    >>> decision.verdict, round(decision.stakes["heads"], 6), round(decision.best.amount, 2)
    ('bet', 0.2, 20.0)

    See also:
        `write_report`, to save it as a page, and `plot.posterior`.
    """

    posterior: Posterior
    strategy: Strategy

    @cached_property
    def _advice(self) -> Advice:
        return self.strategy.advise(self.posterior.belief)

    @cached_property
    def _placement(self) -> Placement:
        """Return the stakes as they would be if no doubt withheld them."""
        return self._advice.final()

    @cached_property
    def case(self) -> ProposedAnswer:
        """Return the answer as it would be but for any doubt, for the rules to check."""
        ahead = self.event.trials if self.event else 1
        return ProposedAnswer(self.posterior, self.strategy, self._placement, trials_ahead=ahead)

    @property
    def order(self) -> OrderChecks:
        return self.case.order

    @property
    def _withheld_by(self) -> Doubt | None:
        return withholding(self.doubts) if self.case.is_bet else None

    @cached_property
    def _stakes(self) -> Floats:
        return 0 * self._placement.stakes if self.withheld else self._placement.stakes

    @property
    def proved(self) -> bool:
        """Return whether no accepted stakes can grow the bankroll faster, by more than 1%."""
        return self.withheld or bool(self._placement.shortfall[0] <= PROVED)

    @property
    def tally(self) -> Tally:
        return self.posterior.tally

    @property
    def prior(self) -> Prior:
        return self.posterior.prior

    @property
    def terms(self) -> Terms:
        """Return the bankroll, Kelly fraction and limits that were given."""
        return self.strategy.terms

    @property
    def event(self) -> Event | None:
        """Return the event that the wagers `yes` and `no` are on, if one was given."""
        return self.strategy.event

    @property
    def odds(self) -> str:
        """Say how the odds were read."""
        return self.strategy.offer.reading

    @property
    def bet(self) -> bool:
        """Return whether anything is staked."""
        return bool(np.count_nonzero(self._stakes))

    @property
    def withheld(self) -> bool:
        """Return whether a stake was held back, as the input seems misread or the bias has gone."""
        return self._withheld_by is not None

    @property
    def misread(self) -> bool:
        """Return whether the input is very likely misread, so that no figure is sound."""
        return misreading(self.doubts) is not None

    @property
    def verdict(self) -> str:
        """Return `bet` or `no bet`."""
        return "bet" if self.bet else "no bet"

    @property
    def stakes(self) -> ByLabel[float]:
        """Return the fraction of the bankroll to put on each wager, zeros included."""
        return ByLabel(self.strategy.offer.names, self._stakes[0].tolist())

    @property
    def total_stake(self) -> float:
        """Return the sum of the stakes, as a fraction of the bankroll."""
        return float(self._stakes.sum())

    @property
    def growth(self) -> float:
        """Return the expected log growth of the bankroll in the next round."""
        return float(self._advice.growth(self._stakes)[0])

    @property
    def expected_profit(self) -> float:
        """Return the expected profit in the next round, as a fraction of the bankroll."""
        return float(self.strategy.offer.edge(self._advice.chances)[0] @ self._stakes[0])

    @property
    def worst_loss(self) -> float:
        """Return the most that the next round can lose, as a fraction of the bankroll."""
        return max(0.0, -float(self.strategy.offer.gains(self._stakes).min()))

    @cached_property
    def wagers(self) -> tuple[Wager, ...]:
        """Return every wager, in the order offered."""
        return appraised(self.posterior, self.strategy, self._stakes[0])

    @cached_property
    def p_push(self) -> ByLabel[float]:
        """Return, for each wager, the chance that the next round just returns the stake."""
        offer = self.strategy.offer
        return ByLabel(offer.names, (offer.pushes @ self._advice.chances[0]).tolist())

    @cached_property
    def expected_value_decided(self) -> ByLabel[float]:
        """Return each wager's edge with pushes left out, as published tables print it."""
        edges = [per_decided(one.expected_value, self.p_push[one.wager]) for one in self.wagers]
        return ByLabel(self.strategy.offer.names, map(float, edges))

    def win_interval(self, wager: int) -> list[float]:
        """Return the 95% equal-tailed interval for a wager's win probability."""
        return list(self._chance_of_winning(wager).quantiles([0.025, 0.975]).tolist())

    def _chance_of_winning(self, wager: int) -> Marginal:
        return self.posterior.marginal(self.strategy.offer.covers[wager], self.event)

    def p_behind(self, rounds: int) -> float | None:
        """Find the chance of being behind after staking the same amount on the best wager.

        It allows for luck, and for doubt about the device. With an event, each round is one event.

        Args:
            rounds: How many equal stakes, up to a million.

        Returns:
            The chance that they return less than was staked; None unless that wager only wins or
                loses.

        Raises:
            InputError: If `rounds` is out of range.

        >>> decision = decide({"heads": 140, "tails": 110}, 1.95, prior="beta(50)")
        >>> round(decision.p_behind(100), 2)
        0.31
        """
        rounds = whole_number(rounds, "rounds", 1, MAX_TRIALS_AHEAD)
        offer, best = self.strategy.offer, self.best_index
        if not offer.is_plain[best]:
            return None
        wins_to_break_even = math.ceil(rounds / offer.payouts[best] * (1 - ROUNDING))
        chances = count_chances(self._chance_of_winning(best), rounds)
        return min(float(chances[:wins_to_break_even].sum()), 1.0)

    @cached_property
    def best_index(self) -> int:
        return int(self.strategy.offer.best(self._advice.chances, self._stakes)[0])

    @property
    def best(self) -> Wager:
        """Return the wager of highest expected value, among those staked if there are any."""
        return self.wagers[self.best_index]

    @property
    def marginal(self) -> bool:
        """Return whether this is a bet with a tiny stake, or with P(favourable) under a half."""
        return bool(reasons.is_marginal(self.total_stake, self.best.p_favourable))

    @property
    def reason(self) -> str:
        """Give the reason for the verdict in one plain sentence."""
        if doubt := self._withheld_by or misreading(self.doubts):
            return str(doubt)
        return reasons.explain(
            self.posterior, self.strategy, self.evidence, self.best, self.total_stake
        )

    @cached_property
    def evidence(self) -> Evidence:
        """Return the checks on luck, on the order of the trials and on the prior's fit."""
        return Evidence(self.tally, None if self.event else self.strategy.offer, self.order)

    @cached_property
    def tipping_point(self) -> TippingPoint | None:
        """Return how sceptical one must be to change the verdict.

        It is None for an event, under a `Changing` prior, and for `min_confidence` on more than 100
        pay tables.
        """
        if self.event or self.prior.changes or not can_find_tipping_point(self.strategy):
            return None
        is_stopped = withholding(self.doubts) is not None
        return locate(self.tally, self.strategy, self.posterior.belief, withheld=is_stopped)

    @cached_property
    def doubts(self) -> tuple[Doubt, ...]:
        return doubts_about(self.case)

    def rows(self) -> list[Row]:
        outcomes = YES_OR_NO.outcomes if self.event else self.tally.outcomes
        return wager_rows(self.wagers, self.strategy.offer, self.p_push, outcomes)

    def _record(self) -> Row:
        return (
            {"verdict": self.verdict, "reason": self.reason, "marginal": self.marginal}
            | {"withheld": self.withheld, "proved": self.proved}
            | self.posterior._record()
            | self.strategy.record()
            | {
                "event": self.event and EventChance(self.posterior, self.event).summarised(),
                "growth": self.growth,
                "total_stake": self.total_stake,
                "expected_profit": self.expected_profit,
                "worst_loss": self.worst_loss,
                "wagers": self.rows(),
                "evidence": self.evidence._record(),
                "tipping_point": self.tipping_point and self.tipping_point._record(),
                "warnings": self.warnings,
                "notes": tuple(dict.fromkeys((*self.tally.notes, *notes_of(self.doubts)))),
            }
        )


@takes_betting_options
def decide(
    tally: TallyLike,
    odds: OddsLike | None = None,
    *,
    prior: PriorLike | None = None,
    event: str | Event | None = None,
    bankroll: float | None = None,
    kelly_fraction: float = 1,
    min_confidence: float | None = None,
    game: GameLike | None = None,
    outcomes: Outcomes | None = None,
    slots: Slots | None = None,
    shares: Shares | None = None,
    wagers: Wagers | None = None,
    commission: float = 0,
    table_min: float | None = None,
    table_max: float | None = None,
    chip: float | None = None,
    drawdown_floor: float | None = None,
    drawdown_risk: float | None = None,
) -> Decision:
    """Say whether to bet on the next trial, or on an event, and how much.

    The stakes are Kelly's at the posterior mean: they maximise the expected log growth of the
    bankroll, within any limits that you give.

    A bare number is always decimal odds, stake included: at 1.95, a winning stake of 1 comes back
    as 1.95. Any other notation is written as text.

    - Fractional odds leave the stake out: "35/1", "35:1" and "35 to 1" are all 36.
    - "36 for 1" includes the stake, so it is 36 too.
    - American odds have a sign: "+150" is 2.5, and "-200" is 1.5.
    - The price of a contract that pays 1 is "40%" or "40c", which is 2.5.
    - "evens" is 2, and "1,95" is 1.95.

    Args:
        tally: A `Tally`, counts by label or in a list, or a frame that `read_tally` can read.
        odds: One price for every outcome, or for each of `wagers`. A mapping such as
            `{"heads": 1.9, "tails": 2.05}` offers only the wagers that it names. In place of a
            price, a wager may have a pay table by outcome, as in
            `{"banker": {"banker": 1.95, "tie": "push"}}`. A house game brings its own odds.
        prior: A prior or its text; `AlmostFair()` by default.
        event: What must happen in the next several trials, such as "heads: best of 7", in a form
            that `Posterior.chance` lists. One price is then for the event, and
            `{"yes": 6, "no": 1.15}` offers both sides.

    Returns:
        A `Decision`, with the `verdict`, its `reason` and the `stakes` as fractions of the
            bankroll. Printed, it also shows how the odds were read, and any warnings.

    Raises:
        InputError: If the tally, the odds, the prior or an option is bad, or a wager has no odds.

    A coin shows 140 heads in 250 tosses. Is 1.95 a good price?

    >>> decision = decide({"heads": 140, "tails": 110}, 1.95)
    >>> decision.verdict, round(decision.best.break_even_odds, 4)
    ('no bet', 1.9535)

    Not quite: luck explains much of the lead, and it would take 1.9535 to break even.

    See also:
        `compare_priors`, for whether the verdict depends on the prior; `check`, for whether the
        device is fair; and `screen`, for many devices.
    """
    tally, strategy = prepare(
        tally,
        odds,
        prior,
        event,
        bankroll=bankroll,
        kelly_fraction=kelly_fraction,
        min_confidence=min_confidence,
        game=game,
        outcomes=outcomes,
        slots=slots,
        shares=shares,
        wagers=wagers,
        commission=commission,
        table_min=table_min,
        table_max=table_max,
        chip=chip,
        drawdown_floor=drawdown_floor,
        drawdown_risk=drawdown_risk,
    )
    return Decision(Posterior(strategy.prior, tally), strategy)

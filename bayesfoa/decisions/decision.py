"""Bet or no bet, and how much."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from bayesfoa.common.results import Result, Row, frozen
from bayesfoa.decisions import reasons
from bayesfoa.decisions.evidence import Evidence
from bayesfoa.decisions.tipping import TippingPoint, locate
from bayesfoa.games.declaration import Slots
from bayesfoa.games.labels import ByLabel
from bayesfoa.numerics.stable import ROUNDING, Floats
from bayesfoa.priors.base import Prior
from bayesfoa.priors.posterior import Posterior
from bayesfoa.staking.strategy import Strategy, prepare
from bayesfoa.staking.terms import Terms
from bayesfoa.tallies.doubts import numbering_warnings
from bayesfoa.tallies.tally import Tally


class Wager(NamedTuple):
    """One wager on offer. `stake` is a fraction of the bankroll, and `amount` is money."""

    wager: str
    odds: float
    probability: float
    expected_value: float
    p_favourable: float
    break_even_odds: float
    stake: float
    amount: float | None
    hedge: bool
    """Staked despite a negative expected value, because it steadies the other stakes."""


@dataclass(frozen=True, repr=False, eq=False)
class Decision(Result):
    """What `decide` returns. Whatever the verdict does not need is computed on request."""

    posterior: Posterior
    _strategy: Strategy
    _stakes: Floats = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_stakes", frozen(self._strategy.advise(self.posterior._belief)))

    @property
    def tally(self) -> Tally:
        return self.posterior.tally

    @property
    def prior(self) -> Prior:
        return self.posterior.prior

    @property
    def terms(self) -> Terms:
        """The bankroll, Kelly fraction and limits that were given."""
        return self._strategy.terms

    @property
    def odds(self) -> str:
        """How the odds were read."""
        return self._strategy.offer.reading

    @property
    def bet(self) -> bool:
        return bool(np.count_nonzero(self._stakes))

    @property
    def verdict(self) -> str:
        return "bet" if self.bet else "no bet"

    @property
    def stakes(self) -> ByLabel[float]:
        """The fraction of the bankroll to put on each wager, zeros included."""
        return ByLabel(self._strategy.offer.names, self._stakes[0].tolist())

    @property
    def total_stake(self) -> float:
        return float(self._stakes.sum())

    @property
    def growth(self) -> float:
        """Expected log growth of the bankroll in the next round."""
        return float(self._strategy.growth(self.posterior._belief.mean, self._stakes)[0])

    @cached_property
    def wagers(self) -> tuple[Wager, ...]:
        """Every wager, in the order offered."""
        belief, offer, terms = self.posterior._belief, self._strategy.offer, self.terms
        columns = zip(
            offer.names,
            offer.odds,
            offer.win(belief.mean)[0].tolist(),
            offer.edge(belief.mean)[0].tolist(),
            self._strategy.p_favourable(belief, np.arange(len(offer.names))).tolist(),
            self._stakes[0].tolist(),
            strict=True,
        )
        return tuple(
            Wager(
                name,
                odds.decimal,
                win,
                edge,
                confidence,
                1 + (1 / win - 1) / (1 - terms.commission) if win else np.inf,
                stake,
                _amount(stake, terms),
                stake > 0 and edge <= ROUNDING,
            )
            for name, odds, win, edge, confidence, stake in columns
        )

    def _interval(self, wager: int) -> list[float]:
        """The 95% equal-tailed interval for a wager's win probability."""
        marginal = self.posterior._belief.marginal(self._strategy.offer.covers[[wager]])
        return list(marginal.quantiles([0.025, 0.975]).tolist())

    @cached_property
    def _best(self) -> int:
        return int(self._strategy.offer.best(self.posterior._belief.mean, self._stakes)[0])

    @property
    def best(self) -> Wager:
        """The wager of highest expected value, among those staked if there are any."""
        return self.wagers[self._best]

    @property
    def marginal(self) -> bool:
        """Whether this is a bet with a tiny stake, or one more likely unfavourable than not."""
        return bool(reasons.is_marginal(self.total_stake, self.best.p_favourable))

    @property
    def reason(self) -> str:
        """One plain sentence of why."""
        return reasons.explain(self)

    @cached_property
    def evidence(self) -> Evidence:
        """Checks that do not depend on the prior."""
        return Evidence(self.tally, self._strategy.offer)

    @cached_property
    def tipping_point(self) -> TippingPoint:
        """How sceptical one must be to change the verdict."""
        return locate(self.tally, self._strategy)

    @property
    def warnings(self) -> tuple[str, ...]:
        return (
            *self._strategy.offer.warnings(self.tally.sizes),
            *self.posterior.warnings,
            *self.evidence.warnings,
            *reasons.overstaking(self),
            *(numbering_warnings(self.tally) if self.bet else ()),
        )

    def _rows(self) -> list[Row]:
        return [wager._asdict() for wager in self.wagers]

    def _record(self) -> Row:
        return (
            {"verdict": self.verdict, "reason": self.reason, "marginal": self.marginal}
            | self.posterior._record()
            | self._strategy.record()
            | {
                "growth": self.growth,
                "total_stake": self.total_stake,
                "wagers": self._rows(),
                "evidence": self.evidence._record(),
                "tipping_point": self.tipping_point._record(),
                "warnings": self.warnings,
            }
        )


def _amount(stake: float, terms: Terms) -> float | None:
    if terms.bankroll is None:
        return None
    amount = stake * terms.bankroll
    return round(amount / terms.chip) * terms.chip if terms.chip else amount


def decide(
    tally: Any,
    odds: Any = None,
    *,
    prior: Prior | str | None = None,
    bankroll: float | None = None,
    kelly_fraction: float = 1,
    min_confidence: float | None = None,
    game: str | None = None,
    outcomes: Any = None,
    slots: Slots | None = None,
    wagers: Any = None,
    commission: float = 0,
    table_min: float | None = None,
    table_max: float | None = None,
    chip: float | None = None,
    drawdown_floor: float | None = None,
    drawdown_risk: float | None = None,
) -> Decision:
    """Say whether to bet on the next trial, and how much.

    `odds` is one price for every outcome, or a mapping from wagers to prices; a wager is an
    outcome or a tuple of them. `prior` defaults to `AlmostFair()`. A wager is staked only if
    its P(favourable) reaches `min_confidence`. A drawdown limit keeps the chance of ever
    falling below `drawdown_floor` of the bankroll under `drawdown_risk`.

    A coin shows 140 heads in 250 tosses. Is 1.95 a good price?

    >>> decision = decide({"heads": 140, "tails": 110}, 1.95)
    >>> decision.verdict, round(decision.best.break_even_odds, 4)
    ('no bet', 1.9535)

    Not quite: luck explains much of the lead, and it would take 1.9535 to break even.
    """
    tally, strategy = prepare(
        tally,
        odds,
        prior,
        bankroll=bankroll,
        kelly_fraction=kelly_fraction,
        min_confidence=min_confidence,
        game=game,
        outcomes=outcomes,
        slots=slots,
        wagers=wagers,
        commission=commission,
        table_min=table_min,
        table_max=table_max,
        chip=chip,
        drawdown_floor=drawdown_floor,
        drawdown_risk=drawdown_risk,
    )
    return Decision(Posterior(strategy.prior, tally), strategy)

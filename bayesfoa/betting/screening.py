"""A decision for each of many devices."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from bayesfoa.betting.strategy import Strategy, prepare
from bayesfoa.betting.terms import BettingOptions
from bayesfoa.fleet import as_frame, groups_of
from bayesfoa.numerics import Floats, Ints
from bayesfoa.priors.base import Prior
from bayesfoa.progress import progress_bar
from bayesfoa.results import Row

if TYPE_CHECKING:
    import pandas as pd

_NUMBERS = (
    "odds",
    "probability",
    "expected_value",
    "p_favourable",
    "stake",
    "total_stake",
    "growth",
    "p_fair",
)


def screen(
    frame: Any,
    odds: Any = None,
    *,
    prior: Prior | str | None = None,
    progress: bool | None = None,
    **options: Unpack[BettingOptions],
) -> pd.DataFrame:
    """Decide for every row of `frame`, as `read_tallies` gives it, and rank the devices.

    Bets come first, by growth, and then the rest, by expected value. The index is kept, the
    columns describe each device's best wager, and `.attrs` holds the inputs and any warnings.

    >>> screen({"a": [52, 48], "b": [700, 300]}, 1.95)["verdict"].to_dict()
    {'b': 'bet', 'a': 'no bet'}
    """
    import pandas as pd

    frame = as_frame(frame)
    groups = groups_of(frame, options.pop("game", None), options.pop("slots", None))
    numbers = np.empty((len(_NUMBERS), len(frame)))
    wagers, trials = np.empty((2, len(frame)), np.int64)
    names: dict[str, int] = {}
    warnings: list[str] = []
    with progress_bar("Screening", len(frame), progress) as advance:
        for group in groups:
            layout, strategy = prepare(group.layout, odds, prior, **options)
            warnings += strategy.offer.warnings(layout.sizes)
            warnings += strategy.prior.update(layout).warnings
            codes = np.array([names.setdefault(name, len(names)) for name in strategy.offer.names])
            trials[group.rows] = group.counts.sum(axis=1)
            for batch in strategy.model.batches(len(group.rows)):
                rows = batch if len(groups) == 1 else group.rows[batch]
                best, numbers[:, rows] = _decide(strategy, group.counts[batch])
                wagers[rows] = codes[best]
                advance(len(best))

    columns: Row = dict(zip(_NUMBERS, numbers, strict=True))
    bet = columns["total_stake"] > 0
    order = np.argsort(
        np.where(bet, -columns["growth"], 1 / (2 + columns["expected_value"])), kind="stable"
    )
    ranked = {
        "verdict": pd.Categorical.from_codes(bet[order].astype(np.int8), ["no bet", "bet"]),
        "wager": pd.Categorical.from_codes(wagers[order], list(names)),
    }
    ranked |= {name: column[order] for name, column in (columns | {"trials": trials}).items()}
    if strategy.terms.bankroll:
        ranked["amount"] = ranked["stake"] * strategy.terms.bankroll
    result = pd.DataFrame(ranked, index=frame.index[order], copy=False)
    result.attrs.update(strategy.record(), warnings=list(dict.fromkeys(warnings)))
    return result


def _decide(strategy: Strategy, counts: Ints) -> tuple[Ints, list[Floats]]:
    offer, belief = strategy.offer, strategy.model.update(counts)
    stakes = strategy.advise(belief)
    best = offer.best(belief.mean, stakes)
    chosen = np.arange(len(best)), best
    probability = offer.win(belief.mean)[chosen]
    return best, [
        np.array([odds.decimal for odds in offer.odds])[best],
        probability,
        probability * offer.payouts[best] - 1,
        strategy.p_favourable(belief, best),
        stakes[chosen],
        stakes.sum(axis=1),
        strategy.growth(belief.mean, stakes),
        belief.p_fair,
    ]

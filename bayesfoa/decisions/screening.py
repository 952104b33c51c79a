"""A decision for each of many devices."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Unpack

import numpy as np

from bayesfoa.common.doubt import Doubt, warnings_of
from bayesfoa.common.errors import quoted
from bayesfoa.common.progress import progress_bar
from bayesfoa.common.results import Row
from bayesfoa.decisions.appraisal import per_decided
from bayesfoa.decisions.doubts import Case
from bayesfoa.decisions.reasons import is_marginal
from bayesfoa.games.declaration import device_options
from bayesfoa.games.odds import OddsLike
from bayesfoa.inference.belief import Belief
from bayesfoa.numerics.stable import Bools, Floats, Ints
from bayesfoa.priors.base import Prior
from bayesfoa.priors.posterior import Posterior
from bayesfoa.staking import kelly
from bayesfoa.staking.proof import PROVED
from bayesfoa.staking.strategy import Strategy, prepare
from bayesfoa.staking.terms import BettingOptions, explains_options
from bayesfoa.tallies.doubts import count_doubts, odd_counts
from bayesfoa.tallies.fleet import Fleet, Group, as_frame, device_name, groups_of
from bayesfoa.tallies.tally import empty_tally

if TYPE_CHECKING:
    import pandas as pd

_NAMED = 3
_MOST_PROOFS = 200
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
    """Decide for every row of `frame`, as `read_tallies` gives it, and rank the devices.

    Bets come first, by growth, and then the rest, by expected value. The index is kept, the
    columns describe each device's best wager, and `.attrs` holds the inputs and any warnings.
    `doubtful` marks the devices that a warning concerns, and `withheld` those whose stake
    it stopped.

    >>> screen({"a": [52, 48], "b": [700, 300]}, 1.95)["verdict"].to_dict()
    {'b': 'bet', 'a': 'no bet'}

    Args:
        frame: A frame with a row for each device, or tallies in a list or by name.
        odds: One price for all, or a price or pay table by wager. A house game brings its own.
        prior: A prior or its text; `AlmostFair()` by default.
        progress: Whether to show a bar. By default only a terminal gets one.
    """
    import pandas as pd

    devices = as_frame(frame)
    groups = groups_of(devices, **device_options(options))
    numbers = np.empty((len(_NUMBERS), len(devices)))
    wagers, trials = np.empty((2, len(devices)), np.int64)
    doubtful, raised, withheld = np.zeros((3, len(devices)), bool)
    names: dict[str, int] = {}
    searched = unproved = 0
    doubts: list[Doubt] = []
    with progress_bar("Screening", len(devices), progress) as advance:
        for group in groups:
            together, strategy = prepare(group.together, odds, prior, **options)
            case = Case(together, strategy.offer, _before_any(strategy), is_one_device=False)
            doubtful[group.rows], found = _doubts(case, group, devices.index)
            is_withheld = case.withheld_by is not None
            doubts += found
            codes = np.array([names.setdefault(name, len(names)) for name in strategy.offer.names])
            trials[group.rows] = group.counts.sum(axis=1)
            for batch in strategy.model.batches(len(group.rows)):
                rows = batch if len(groups) == 1 else group.rows[batch]
                belief = strategy.model.update(group.counts[batch])
                advice = strategy.advise(belief)
                if is_withheld:
                    withheld[rows] = advice.bets
                    advice = replace(advice, allowed=np.zeros_like(advice.allowed))
                placed = advice.final(proofs=max(_MOST_PROOFS - searched, 0))
                best, numbers[:, rows] = _describe(strategy, belief, placed.stakes)
                if strategy.terms.smallest:
                    searched += int(placed.ideal.any(axis=1).sum())
                    unproved += int((placed.shortfall > PROVED).sum())
                    raised[rows] = placed.raised.any(axis=1)

                wagers[rows] = codes[best]
                advance(len(best))

    if raised.any():
        doubts.append(
            Doubt(
                f"On {raised.sum():,} of the devices the smallest allowed stake is above what "
                "your Kelly fraction intends."
            )
        )
    if unproved:
        cause = f"On {unproved:,} of the devices the stakes were not proved the best at this table."
        doubts.append(Doubt(cause, "They keep every limit; decide may improve on them."))
    columns: Row = dict(zip(_NUMBERS, numbers, strict=True))
    columns["expected_value_decided"] = per_decided(columns["expected_value"], columns["p_push"])
    marginal = is_marginal(columns["total_stake"], columns["p_favourable"])
    columns |= {"trials": trials, "marginal": marginal, "doubtful": doubtful | raised}
    columns["withheld"] = withheld
    bet = columns["total_stake"] > 0
    order = np.argsort(
        np.where(bet, -columns["growth"], 1 / (2 + columns["expected_value"])), kind="stable"
    )
    ranked = {
        "verdict": pd.Categorical.from_codes(bet[order].astype(np.int8), ["no bet", "bet"]),
        "wager": pd.Categorical.from_codes(wagers[order], list(names)),
    }
    ranked |= {name: column[order] for name, column in columns.items()}
    if strategy.terms.bankroll:
        ranked["amount"] = ranked["stake"] * strategy.terms.bankroll
    result = pd.DataFrame(ranked, index=devices.index[order], copy=False)
    result.attrs.update(strategy.record(), warnings=list(dict.fromkeys(warnings_of(doubts))))
    return result


def _before_any(strategy: Strategy) -> Posterior:
    """The prior itself, which may rule out the sum of devices that it allows one by one."""
    return Posterior(strategy.prior, empty_tally(strategy.device))


def _doubts(case: Case, group: Group, index: pd.Index) -> tuple[Bools, list[Doubt]]:
    """The devices that `decide` would warn about, and the doubts; the first few by name."""
    device, counts = group.device, group.counts
    shared = list(case.doubts)
    odd = odd_counts(device, counts)
    rows = np.flatnonzero(odd)
    own = [
        replace(doubt, cause=f"Device {quoted(device_name(index[group.rows[row]]))}: {doubt.cause}")
        for row in rows[:_NAMED]
        for doubt in count_doubts(device, counts[row])
    ]
    if len(rows) > _NAMED:
        own.append(Doubt(f"{len(rows) - _NAMED:,} more devices have such counts; see 'doubtful'."))
    return odd | bool(warnings_of(shared)), shared + own


def _describe(strategy: Strategy, belief: Belief, stakes: Floats) -> tuple[Ints, list[Floats]]:
    """Each device's best wager, and its `_NUMBERS`."""
    offer = strategy.offer
    best = offer.best(belief.mean, stakes)
    chosen = np.arange(len(best)), best
    probability = offer.win(belief.mean)[chosen]
    return (
        best,
        [
            np.array([odds.decimal if odds else np.nan for odds in offer.odds])[best],
            probability,
            offer.edge(belief.mean)[chosen],
            strategy.p_favourable(belief, best),
            stakes[chosen],
            stakes.sum(axis=1),
            kelly.growth(belief.mean, offer.gains(stakes)),
            belief.p_fair,
            (belief.mean @ offer.pushes.T)[chosen] if offer.pushes.any() else np.zeros(len(best)),
        ],
    )

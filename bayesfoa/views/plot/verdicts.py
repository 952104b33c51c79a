"""This module plots how the verdict depends on the prior and on the tally."""

from dataclasses import replace
from typing import Unpack

import numpy as np
from matplotlib.axes import Axes

from bayesfoa.common.doubt import withholding
from bayesfoa.common.errors import whole_number
from bayesfoa.common.formats import from_log
from bayesfoa.decisions.doubts.proposed_answer import ProposedAnswer
from bayesfoa.decisions.doubts.rules import doubts_about
from bayesfoa.decisions.verdict.panel import Priors, named_priors
from bayesfoa.decisions.verdict.tipping import locate
from bayesfoa.games.odds import OddsLike
from bayesfoa.numerics.stable import Floats, Ints
from bayesfoa.priors.base import model_of
from bayesfoa.priors.families import MAX_CONCENTRATION, Dirichlet
from bayesfoa.staking.strategy import Strategy, prepare
from bayesfoa.staking.terms import BettingOptions, takes_betting_options
from bayesfoa.tallies.tally import Tally, TallyLike
from bayesfoa.views.plot import style
from bayesfoa.views.plot.lettering import literal
from bayesfoa.views.plot.measure import straight_prices
from bayesfoa.views.plot.style import canvas, colour, in_percent, with_legend


@takes_betting_options
def sensitivity(
    tally: TallyLike,
    odds: OddsLike | None = None,
    *,
    ax: Axes | None = None,
    **options: Unpack[BettingOptions],
) -> Axes:
    """Draw the best wager's expected value against the concentration of a Dirichlet prior.

    Each concentration at which the verdict flips is marked.

    Args:
        tally: A `Tally`, or counts by label or in a list.
        odds: One price for all, or a price or pay table by wager, written as for `decide`. A house
            game brings its own.
        ax: The Matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If `decide` would refuse the arguments.

    >>> import bayesfoa as bf
    >>> ax = bf.plot.sensitivity([140, 110], 1.95)

    See also:
        `tipping_point`, for the flips as numbers.
    """
    return draw_sensitivity(*prepare(tally, odds, None, **options), ax)


def draw_sensitivity(tally: Tally, strategy: Strategy, ax: Axes | None) -> Axes:
    x_label = "concentration of the prior (more sceptical to the right)"
    ax = canvas(ax, "The best wager's edge under each prior", x_label, "expected value")
    point = locate(tally, strategy)
    flips = [x for x in (point.concentration, point.second_concentration) if x]
    highest = min(max(100 * tally.trials, 30 * max(flips, default=0), 1e4), MAX_CONCENTRATION)
    grid = np.geomspace(min([0.1, *flips]), highest, 120)
    means = [model_of(Dirichlet(x), tally.device).update(tally.counts).mean[0] for x in grid]
    ax.semilogx(grid, strategy.offer.edge(np.array(means)).max(axis=1), color=style.BLUE)
    ax.axhline(0, label="break-even", **style.BREAK_EVEN)
    for flip in flips:
        label = f"the verdict flips at {from_log(np.log(flip))}"
        ax.axvline(flip, color=style.RED, linewidth=1.1, label=label)
    in_percent(ax.yaxis)
    return with_legend(ax)


@takes_betting_options
def boundary(
    tally: TallyLike,
    priors: Priors = None,
    odds: OddsLike | None = None,
    *,
    trials: int | None = None,
    ax: Axes | None = None,
    **options: Unpack[BettingOptions],
) -> Axes:
    """Draw, for each prior, the least share of the leading outcome that makes a bet, by trials.

    The other outcomes share the remaining trials in proportion to their fair shares. A star marks
    the tally itself.

    Args:
        tally: A `Tally`, or counts by label or in a list.
        priors: Priors or their texts, in a list or by name; by default those of `compare_priors`.
        odds: One price for all, or a price or pay table by wager, written as for `decide`. A house
            game brings its own.
        trials: The most trials to show; by default 20 times the tally's, and at least 10,000.
        ax: The Matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If `decide` would refuse the arguments, or a prior is a `Changing` one.

    >>> import bayesfoa as bf
    >>> ax = bf.plot.boundary([140, 110], ["uniform", "beta(500)"], 1.95)

    See also:
        `value_of_watching`, for the chance that more trials cross the line.
    """
    tally, strategy = prepare(tally, odds, None, **options)
    most = min(max(20 * tally.trials, 10_000), 10**12) if trials is None else trials
    size = len(tally.outcomes)
    grid = np.geomspace(5 * size, whole_number(most, "trials", 5 * size + 1), 80)
    steps = np.unique(grid.round().astype(np.int64))
    offered = strategy.offer.covers.any(axis=0)
    lead = int(np.where(offered, tally.counts / tally.device.fair, -1).argmax())
    y_label = f"share of trials showing {literal(tally.outcomes[lead])}"
    title = "Bet above a prior's line, no bet below"
    if size > 2:
        title += ", if the rest are level"
    ax = canvas(ax, title, "trials", y_label)
    for i, (name, prior) in enumerate(named_priors(priors).items()):
        shares = _least_share(tally, replace(strategy, prior=prior), lead, steps)
        label = literal(name) + (" (never bets)" if np.isnan(shares).all() else "")
        ax.semilogx(steps, shares, color=colour(i), label=label)
    needed = [share for i, share in straight_prices(strategy).items() if i == lead]
    if needed:
        ax.axhline(needed[0], label="break-even", **style.BREAK_EVEN)
    fair = tally.device.fair[lead]
    seen = tally.counts[lead] / tally.trials if tally.trials else fair
    if tally.trials:
        ax.plot(tally.trials, seen, "*", color="black", markersize=11, label="this tally")
    reach = max(seen - fair, max(needed, default=fair) - fair, 0.02 * fair)
    ax.set_ylim(min(fair, seen) - 0.2 * reach, min(fair + 3.5 * reach, 1.03))
    in_percent(ax.yaxis)
    return with_legend(ax)


def _least_share(tally: Tally, strategy: Strategy, lead: int, trials: Ints) -> Floats:
    """Bisect for the least share of outcome `lead` that makes a bet at each size; NaN if none."""
    if withholding(doubts_about(ProposedAnswer.under_any_prior(tally, strategy))):
        return np.full(len(trials), np.nan)
    fair, wins_on_lead = strategy.device.fair, strategy.offer.covers[:, lead] > 0
    others = np.cumsum(np.where(np.arange(len(fair)) == lead, 0, fair))
    low, high = (trials * fair[lead]).astype(np.int64) - 1, trials + 1
    while (high - low > 1).any():
        middle = np.clip((low + high) // 2, 0, trials)
        counts = np.diff(np.outer(trials - middle, others / others[-1]).astype(np.int64), prepend=0)
        counts[:, lead] = middle
        advice = strategy.advise(strategy.model.update(counts))
        bets = replace(advice, allowed=advice.allowed & wins_on_lead).bets
        unsettled = high - low > 1
        low, high = (
            np.where(unsettled & ~bets, middle, low),
            np.where(unsettled & bets, middle, high),
        )
    return np.where(high > trials, np.nan, high / trials)

"""This module plots what each prior would believe after every possible count."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from bayesfoa.common.errors import whole_number
from bayesfoa.decisions.verdict.panel import Priors, named_priors
from bayesfoa.games.odds import read_odds
from bayesfoa.prediction import means
from bayesfoa.views.plot import style
from bayesfoa.views.plot.fitting import room, set_height
from bayesfoa.views.plot.style import canvas, colour, in_percent, which_prior, with_legend, wrapped

_MOST_MARKED = 30  # with more counts than this, a dot for each would hide the line
_TALLEST = 4.2  # inches


def posterior_means(
    priors: Priors, trials: int, *, odds: float | str | None = None, ax: Axes | None = None
) -> Axes:
    """Draw each prior's chance of heads after every possible count, beside the raw share.

    A prior shrinks the share towards 1/2, and the more sceptical it is, the further. But a
    symmetric one never crosses 1/2, so under all of them the frequent outcome is the best call.

    Args:
        priors: Priors or their texts, in a list or by name; None for those of `compare_priors`.
        trials: The number of tosses.
        odds: One price for either side, written as for `decide`, which adds the break-even lines.
        ax: The Matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If an argument is bad, or a prior is a `Changing` one or not for two outcomes.

    >>> import bayesfoa as bf
    >>> ax = bf.plot.posterior_means(["uniform", "beta(20)", "almost-fair"], 50, odds=1.8)

    See also:
        `prediction.posterior_means`, for the numbers, and `verify_optimality`, for the proof.
    """
    trials = whole_number(trials, "trials", 1, means.MAX_TRIALS)
    named = named_priors(priors)
    by_name = {name: means.posterior_means(prior, trials) for name, prior in named.items()}
    needed = None if odds is None else 1 / read_odds(odds).decimal
    title, y_label = f"What {which_prior(len(named))} would believe", "chance of heads next time"
    ax = canvas(ax, title, f"heads in {trials:,} tosses", y_label)
    set_height(ax, min(_TALLEST, 0.7 * room(ax)))
    if all(prior.describe(game="coin").symmetric for prior in named.values()):
        _shade_the_frequent_outcome(ax, trials)
    counts = np.arange(trials + 1)
    ax.plot(counts, counts / trials, label="raw share", **style.FAIR)
    marker = "." if trials <= _MOST_MARKED else None
    for place, (name, own) in enumerate(by_name.items()):
        ax.plot(counts, own, label=wrapped(name), color=colour(place), marker=marker)
    if needed is not None:
        ax.axhline(needed, label=f"break-even on heads ({needed:.1%}) or tails", **style.BREAK_EVEN)
        ax.axhline(1 - needed, **style.BREAK_EVEN)
    ax.set(xlim=(-0.015 * trials, 1.015 * trials), ylim=(-0.02, 1.02))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    in_percent(ax.yaxis)
    return with_legend(ax)


def _shade_the_frequent_outcome(ax: Axes, trials: int) -> None:
    """Shade the two quarters in which the side seen more often is also the likelier."""
    for count, chance in ((0, 0), (trials, 1)):
        ax.fill_between([trials / 2, count], 0.5, chance, color=style.GREY, alpha=0.08, linewidth=0)
    for x, y, side, across, down in (
        (0.51, 0.98, "heads", "left", "top"),
        (0.49, 0.02, "tails", "right", "bottom"),
    ):
        text = f"{side} leads,\nand is the best call"
        ax.text(
            x, y, text, transform=ax.transAxes, ha=across, va=down, color=style.GREY, fontsize=9
        )

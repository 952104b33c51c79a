"""This module asks "is it fair?" of one device or of several."""

from __future__ import annotations

from bayesfoa.common.errors import InputError, number
from bayesfoa.decisions.fairness.criteria import FairnessCriteria
from bayesfoa.decisions.fairness.one_device import Check, checked
from bayesfoa.decisions.fairness.several_devices import Checks
from bayesfoa.decisions.fairness.table import table_of_collection
from bayesfoa.games.catalogue import GameLike
from bayesfoa.games.declaration import DeviceOptions, Outcomes
from bayesfoa.games.sizes import Shares, Slots
from bayesfoa.priors.base import PriorLike
from bayesfoa.priors.text import as_prior
from bayesfoa.reading.intake import Tallies, as_tally_or_collection
from bayesfoa.reading.keywords import checks_keywords
from bayesfoa.tallies.tally import Tally, TallyLike


@checks_keywords
def check(
    tally: TallyLike | Tallies,
    *,
    tolerance: float = 0.1,
    prior: PriorLike | None = None,
    game: GameLike | None = None,
    outcomes: Outcomes | None = None,
    slots: Slots | None = None,
    shares: Shares | None = None,
    progress: bool | None = None,
) -> Check | Checks:
    """Say whether a device is biased, fair enough, or too little tried to tell. It needs no odds.

    It is biased if the Bayes factor is at least 20 or, where you give no prior, if that of `Worn()`
    is at least 100. A fair device is ever called biased with chance at most 6%, however often you
    look. Otherwise it is fair enough if, with 95% confidence and no prior, every outcome is within
    the tolerance of its fair probability.

    Args:
        tally: A `Tally`, or counts by label or in a list. For several devices: a frame from
            `read_tallies`, or tallies in a list or by name. A frame that is a log may be of either.
        tolerance: How far from fair an outcome may be, as a share of its fair probability. At
            0.1, a coin may show 45% to 55% heads.
        prior: A prior or its text, for the Bayes factor; `AlmostFair()` by default.
        game: The device, such as "d20" or a game file's path.
        outcomes: Every outcome, seen or not: the labels, or a number K for 1 to K.
        slots: How many equally likely places each outcome covers, by label or in order.
        shares: Fair probabilities with no slots behind them.
        progress: Whether to show a bar for several devices. By default only a terminal gets one.

    Returns:
        A `Check` for one device, and `Checks` for several.

    Raises:
        InputError: If the tally or an option is bad, or the prior allows no bias or is a
            `Changing` one.

    Is a coin that shows 140 heads in 250 tosses fair?

    >>> found = check({"heads": 140, "tails": 110})
    >>> found.verdict, round(found.bound, 2), round(found.p_value, 3)
    ('too early', 0.23, 0.058)

    See also:
        `decide`, for whether to bet at some odds, and `plot.deviations`.
    """
    tolerance = number(tolerance, "tolerance", 1e-6, 1, below=True)
    criteria = FairnessCriteria(as_prior(prior), tolerance, tries_worn=prior is None)
    device: DeviceOptions = {"game": game, "outcomes": outcomes, "slots": slots, "shares": shares}
    if criteria.prior.changes:
        raise InputError(
            "A check is of all the trials together, and looks for a change by itself. Give a prior "
            "that assumes none, and pick a period with --since or --last."
        )
    given = as_tally_or_collection(tally, **device)
    if isinstance(given, Tally):
        return checked(given, criteria)
    return Checks(table_of_collection(given, criteria, progress))

"""These rules raise the doubts that come from the order of the trials."""

from __future__ import annotations

import numpy as np

from bayesfoa.common.doubt import (
    Doubt,
    Effect,
    withholding,
)
from bayesfoa.common.formats import percent
from bayesfoa.common.option_syntax import either, shell_word
from bayesfoa.decisions.doubts.proposed_answer import ProposedAnswer
from bayesfoa.decisions.evidence.change_point import VERY_LIKELY, Change
from bayesfoa.priors.predictive import no_change_ahead
from bayesfoa.tallies.doubts.mixing import mixing_doubts
from bayesfoa.tallies.doubts.stopping import another_game, stop_in
from bayesfoa.tallies.tally import Tally

_MANY_COPIES = 0.1


def unlike_pieces(answer: ProposedAnswer) -> list[Doubt]:
    """Doubt a tally whose pieces differ so much that they may come from several devices."""
    if answer.posterior.prior.changes or len(answer.tally.history) < 2:
        return []
    remedy = "If they are of several devices, give one alone, pick it with --where, or use screen."
    if answer.strategy:
        remedy += " If they are of one device over time, use `--prior changing`."
    found = mixing_doubts(answer.tally.device, answer.tally.history.pieces, remedy)
    # Where a change explains the difference, that is said instead.
    if found and not withholding(found) and answer.order.p_changed >= VERY_LIKELY:
        return []
    return found


def counted_twice(answer: ProposedAnswer) -> list[Doubt]:
    """Doubt trials that seem to be counted twice, since copies make a streak look like a bias."""
    if not answer.order.copies.any():
        return []
    copies = answer.order.copies
    before = answer.tally.history.trials_before
    copied, first = int(np.diff(before)[copies].sum()), int(before[copies.argmax()]) + 1
    cause = (
        f"About {copied:,} of the {answer.tally.trials:,} trials, from trial {first:,} on, repeat "
        "earlier ones too closely for chance, so they seem to be counted twice."
    )
    effect = Effect.WITHHOLD if copied >= _MANY_COPIES * answer.tally.trials else Effect.WARN
    return [Doubt(cause, "Delete the copies, or give only records that do not overlap.", effect)]


def sorted_for_a_changing_prior(answer: ProposedAnswer) -> list[Doubt]:
    """Withhold the answer if the trials are sorted by outcome and the prior allows for change.

    Such a prior would stake nearly everything on whatever was sorted last.
    """
    if not (answer.posterior.prior.changes and answer.order.is_sorted):
        return []
    cause = "The trials are sorted by outcome, and this prior needs to know when they happened."
    remedy = "Give them in the order in which they came, or use a prior that assumes no change."
    return [Doubt(cause, remedy, Effect.WITHHOLD)]


def order_in_doubt(answer: ProposedAnswer) -> list[Doubt]:
    """Withhold a bet on a changing device if it is unclear which trials are the newest.

    Where a device changes, its newest trials decide the stake.
    """
    flaws = [flaw for flaw in answer.tally.flaws if flaw.is_about_order]
    if not (flaws and answer.is_bet):
        return []
    if not (answer.posterior.prior.changes or answer.order.p_changed >= VERY_LIKELY):
        return []
    cause = "The stake depends on which trials are the newest, and that is not clear."
    return [Doubt(cause, flaws[0].cause, Effect.WITHHOLD)]


def outcomes_that_stopped(answer: ProposedAnswer) -> list[Doubt]:
    """Doubt a history in which some outcomes stop coming up, as if the game had changed."""
    tally = answer.tally
    if answer.is_no_bet or len(tally.history) < 2 or answer.order.is_sorted:
        return []
    stop = stop_in(tally.history, tally.device)
    if stop is None:
        return []
    trial = int(tally.history.trials_before[stop.step])
    cut = f"`--last {tally.trials - trial}`"
    if tally.history.dates is not None:
        days = tally.history.dates[stop.step - 1 :].astype("datetime64[D]")
        if days[-1] > days[0]:
            cut = f"`--since {days[days > days[0]][0]}`"
    remedy = (
        f"Use only the trials since then, with {cut}, and declare the smaller device with "
        "--outcomes."
    )
    return [another_game(stop, f"after trial {trial:,}", remedy)]


def sorted_or_dependent_trials(answer: ProposedAnswer) -> list[Doubt]:
    """Doubt trials that are sorted, or that each seem to depend on the one before."""
    return answer.order.doubts


def changed_device(answer: ProposedAnswer) -> list[Doubt]:
    """Judge an answer that assumes no change again, under a prior that allows for change."""
    order, placed = answer.order, answer.placement
    if answer.posterior.prior.changes:
        return []
    if answer.is_no_bet or order.is_sorted or order.if_changing is None:
        return []
    changing, belief = order.if_changing
    is_stale, total = False, 0.0
    if placed and answer.strategy:
        advice = answer.strategy.advise(belief)
        is_stale, total = advice.growth(placed.stakes)[0] <= 0, advice.stakes.sum()
    option = f"`--prior {'changing' if answer.compared else shell_word(str(changing))}`"
    allow, attempt = f"allow for change with {option}", f"try {option}"
    if any(one.prior.changes for one in answer.compared or ()):
        allow = attempt = "go by the prior here that allows for change"
    if order.p_changed >= VERY_LIKELY and (change := order.change):
        remedy = f"{either('Use', 'Read')} only the trials since then, {_cut(answer.tally, change)}"
        remedy += f", or {allow}." if answer.strategy else "."
        if is_stale:
            cause = f"{change.summary} The stakes that suit the whole tally would not pay now."
            return [Doubt(cause, remedy, Effect.WITHHOLD, is_about_change=True)]
        return [Doubt(change.summary, remedy)]
    if placed and (is_stale or total < placed.stakes.sum() / 2):
        stakes = f"stakes {percent(total)} of the bankroll" if total else "says no bet"
        return [Doubt(f"A prior that lets the device change {stakes}:", f"{attempt}.", Effect.NOTE)]
    return []


def _cut(tally: Tally, change: Change) -> str:
    """Say which option keeps only the trials since a change.

    It is `--since` with a date, unless that day has many trials from before the change.
    """
    history = tally.history
    if change.date and history.dates is not None:
        start_of_day = history.trials_before[history.dates.searchsorted(np.datetime64(change.date))]
        if change.trial - start_of_day <= min(change.trials_since, change.trial) / 10:
            return f"with `--since {change.date}`"
    may_be_files = history.order is None and history.dates is None
    otherwise = " or by leaving out the earlier tallies" if may_be_files else ""
    return f"with `--last {change.trials_since}`{otherwise}"


def change_ahead(answer: ProposedAnswer) -> list[Doubt]:
    """Note that a forecast of many trials supposes no change during them."""
    return no_change_ahead(answer.posterior.prior, answer.trials_ahead)

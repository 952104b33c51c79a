"""This module makes the card for a streak."""

import math

from bayesfoa.common.formats import counted, from_log, how_often, percent, roughly
from bayesfoa.common.option_syntax import in_callers_syntax
from bayesfoa.decisions.fairness.streaks import Streak
from bayesfoa.views.card import Card, card

_RARE = 0.01
_NOTHING_IS_DUE = "Nothing is due: a run makes no other outcome likelier on the next trial."


@card.register
def _streak(found: Streak, everything: bool = False) -> Card:
    facts = [("At once", f"{_odds_against(found.p_at_once)}, for trials named in advance")]
    lead = in_callers_syntax(
        "How surprising that is depends on how long you have played. Give that as --trials."
    )
    if found.trials and found.probability is not None:
        trials = counted(found.trials, "trial")
        lead = (
            f"In {trials}, luck alone gives a run at least so long {how_often(found.probability)}."
        )
        facts.append(("Somewhere", f"{_odds_against(found.probability)}, in {trials}"))
    facts.append(("Even chance", f"somewhere in {_spell_of_play(found.median_trials)}"))
    return Card(
        f"{found.length:,} in a row {_of_what(found)}", f"{lead} {_NOTHING_IS_DUE}", facts=facts
    )


def _of_what(found: Streak) -> str:
    if found.chance is None:
        return f"of any outcome ({found.game})"
    each = f"at a chance of {found.chance * 100:.6g}%"
    return f"of {found.outcome!r} ({found.game}), {each}" if found.game else each


def _odds_against(chance: float) -> str:
    if chance < 1e-300:
        return "less than 1 in 1e300"
    if chance >= _RARE:
        return ">99.9%" if 0.999 < chance < 1 else percent(chance)
    return f"1 in {roughly(round(1 / chance)) if chance > 1e-9 else from_log(-math.log(chance))}"


def _spell_of_play(trials: int | None) -> str:
    if trials is None:
        return "more than 1e300 trials"
    return counted(trials, "trial") if trials < 1e13 else f"{from_log(math.log(trials))} trials"

"""This module words the finding of a check in a sentence or two."""

from typing import NamedTuple

from bayesfoa.common.formats import in_words, percent, plural, roughly, rounded_up
from bayesfoa.decisions.fairness.house import House

VERDICTS = ("withheld", "biased", "too early", "fair enough")
_NAMED = 3


class Outlier(NamedTuple):
    outcome: str
    deviation: float


class Standout(NamedTuple):
    """This is an outcome that is off at 1%, allowing for the number of outcomes."""

    outcome: str
    deviation: float
    beats_house: bool

    @property
    def urgency(self) -> tuple[bool, bool]:
        """Rank one that beats the house first, and of those a hot one, as it is the one to back."""
        return self.beats_house, self.beats_house and self.deviation > 0

    @property
    def kind(self) -> str:
        return "hot" if self.deviation > 0 else "cold"


class SummaryFacts(NamedTuple):
    """This holds the figures of one device that its summary is written from."""

    verdict: str
    bound: float
    more_trials: int | None
    leans: bool
    """This is true if the tally leans to a bias."""
    trials_to_settle: int | None
    outliers: list[Outlier]
    is_way_shown: bool
    """This is true if the card says elsewhere which way the tally leans."""
    tolerance: float
    standout: Standout | None
    house: House | None


def summary_of(found: SummaryFacts) -> str:
    if found.verdict == "withheld":
        return ""
    return f"{_finding(found)} {_on_the_house(found)}".rstrip()


def _finding(found: SummaryFacts) -> str:
    if found.verdict == "too early":
        return " ".join(filter(None, [_so_far(found), _leaning(found), _forecast(found)]))
    if found.verdict == "fair enough":
        return f"{_leaning(found)} With 95% confidence, {_within_tolerance(found)}".lstrip()
    if found.bound <= found.tolerance:
        return f"{_what_is_off(found.outliers)} But with 95% confidence, {_within_tolerance(found)}"
    return _what_is_off(found.outliers)


def _within_tolerance(found: SummaryFacts) -> str:
    """Say that the bound is within the tolerance, without advising against a bet.

    A payout can be nearer to fair than the tolerance is, so there may still be an edge.
    """
    tolerance = f"{found.tolerance * 100:g}%"
    bound = rounded_up(found.bound)
    if float(bound[:-1]) > found.tolerance * 100:  # rounding up has carried it past
        bound = tolerance
    within = (
        f"no outcome is off by more than {bound} of its fair share, which is within {tolerance}."
    )
    if found.house:  # the sentence on the house says it more exactly
        return within
    return (
        f"{within} A bias of about {bound} is not ruled out, and could give an edge: for a wager, "
        "ask decide."
    )


def _on_the_house(found: SummaryFacts) -> str:
    if found.house is None:
        return ""
    if found.house.trials_needed is None:
        return "One of this game's wagers has no house edge even on a fair device."
    margin = percent(found.house.margin, 2)
    if found.bound <= found.house.margin:
        return (
            f"The house is safe too: its margin is {margin}, so no wager on these outcomes is "
            "favourable at its odds."
        )
    finding = f"The house is safe only within {margin}, which is not yet shown."
    if (one := found.standout) and one.beats_house:
        finding = (
            f"The house is safe only within {margin}, and {one.outcome!r} "
            f"({percent(one.deviation, 2, '+')}) looks {one.kind} enough to beat it."
        )
    return (
        f"{finding} A fair device shows that in about {roughly(found.house.trials_needed)} trials."
    )


def _so_far(found: SummaryFacts) -> str:
    if found.bound >= 1:
        return "So far even a large bias is possible."
    bound = rounded_up(found.bound)
    return f"With 95% confidence, no outcome is off by more than {bound} of its fair share."


def _leaning(found: SummaryFacts) -> str:
    one = found.standout or next(iter(found.outliers), None)
    is_said_of_the_house = bool(found.standout and found.standout.beats_house)
    if found.is_way_shown or is_said_of_the_house or one is None:
        return ""
    how_often = "often" if one.deviation > 0 else "seldom"
    return f"{one.outcome!r} has come up too {how_often} for luck to explain it easily."


def _forecast(found: SummaryFacts) -> str:
    if found.trials_to_settle:
        more = _about(found.trials_to_settle)
        return f"If these proportions hold, {more} would settle that it is biased."
    if found.leans:
        return "Under this prior, these proportions would not soon settle that it is biased."
    return (
        f"If the device is fair from now on, {_about(found.more_trials or 0)} would give an even "
        f"chance of showing it within {found.tolerance * 100:g}% of each share."
    )


def _about(trials: int) -> str:
    return f"about {roughly(trials)} more {plural('trial', trials)}"


def _what_is_off(outliers: list[Outlier]) -> str:
    if not outliers:
        return "The counts are too uneven for a fair device, but no one outcome stands out."
    hot = _listed([one for one in outliers if one.deviation > 0], "hot")
    cold = _listed([one for one in outliers if one.deviation < 0], "cold")
    return f"{hot}, and {cold}." if hot and cold else f"{hot or cold}."


def _listed(outliers: list[Outlier], kind: str) -> str:
    each = [f"{one.outcome!r} ({percent(one.deviation, 2, '+')})" for one in outliers[:_NAMED]]
    if len(outliers) > _NAMED:
        each.append(f"{len(outliers) - _NAMED} more")
    if not each:
        return ""
    return f"{in_words(each)} {'is' if len(each) == 1 else 'are'} {kind}"

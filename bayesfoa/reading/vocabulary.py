"""The words by which people name columns and summary rows."""

import re
from enum import Enum, auto

from bayesfoa.games.catalogue import COLOURS
from bayesfoa.games.labels import COIN_SIDES
from bayesfoa.tallies.outcome_sets import VOID_MARKS


class Role(Enum):
    """What a column's name says that it holds."""

    OUTCOME = auto()
    COUNT = auto()
    TOTAL = auto()
    SUCCESSES = auto()
    RUNNING = auto()
    DEVICE = auto()
    OWNER = auto()
    """Who or what a row belongs to, which may or may not be a different device."""
    POSITION = auto()
    ASIDE = auto()


_NAMES = {
    Role.OUTCOME: "outcome result roll rolled face side value flip toss spin throw draw number "
    "pocket colour color label digit category sequence pips landed winner outcomes results "
    "rolls flips tosses spins throws draws faces values numbers digits",
    Role.COUNT: "count counts frequency frequencies freq n tally times occurrences observed "
    "cnt qty quantity hits",
    Role.TOTAL: "total totals tot sum all n trials tosses flips rolls spins throws attempts games",
    Role.SUCCESSES: "successes success wins hits k heads tails",
    Role.RUNNING: "cumulative cumul cum cumsum running",
    Role.DEVICE: "device die dice coin wheel set table machine sides",
    Role.OWNER: "id person participant name player subject tosser flipper student user dealer "
    "group team serial",
    Role.POSITION: "date time timestamp datetime day week month year obs index trial no row "
    "session batch round run unnamed",
    Role.ASIDE: "percent percentage pct proportion share fraction rate ratio probability prob "
    "expected mean average note notes comment comments remarks odds slots",
}
_WORDS = {role: frozenset(names.split()) for role, names in _NAMES.items()}
# In a name of several words the first of these wins: "roll count" counts, "die roll" is a roll.
_PRECEDENCE = (
    Role.RUNNING,
    Role.ASIDE,
    Role.COUNT,
    Role.POSITION,
    Role.OUTCOME,
    Role.DEVICE,
    Role.OWNER,
    Role.TOTAL,
)
_TOTAL_ROW = re.compile(
    r"(grand |sub-? ?)?totals?( \w+)?([:=] ?[0-9]*)?|(sum|all|overall):?", re.IGNORECASE
)
_STATISTIC_ROW = re.compile(r"(average|avg|mean|median|percent(age)?|%|expected):?", re.IGNORECASE)
_TRIALS_ROW = re.compile("trials|tosses|flips|rolls|spins|throws|attempts|games", re.IGNORECASE)

_UNIT = re.compile(
    r"\(.{0,30}\)|\[.{0,30}\]|units?|pips|faces?|counts?|number|no\.?|n|times|[#%$€£-]|"
    r"m?s|secs?|seconds|min|[cm]m|k?g|[ymdhs]{2,4}([-/:. ][ymdhs]{2,4})+",
    re.IGNORECASE,
)
_RECKONED = frozenset(
    [
        "sum",
        "total",
        "won",
        "win",
        "wins",
        "lost",
        "loss",
        "payout",
        "paid",
        "prize",
        "profit",
        "net",
        "gain",
        "winnings",
        "correct",
    ]
)

LARGEST_FACE = 100
FAMILIAR_LABELS = frozenset([*COIN_SIDES, *COLOURS, "true", "false"])
UNMISTAKABLE_VALUES = FAMILIAR_LABELS | VOID_MARKS


def roles_of(name: str) -> frozenset[Role]:
    """Every role that a column's name suggests; `n`, for one, may be a count or a total."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:100]).casefold())
    if "%" in name:
        return frozenset([Role.ASIDE])
    if words[:2] in (["number", "of"], ["no", "of"]) or (
        len(words) > 1 and words[0] in ("n", "num")
    ):
        return roles_of(words[-1]) - {Role.OUTCOME} | {Role.COUNT}
    if len(words) == 1:
        return frozenset(role for role, known in _WORDS.items() if words[0] in known)
    if name == "#":
        return frozenset([Role.POSITION])
    if words and words[-1] in ("id", "no", "number") and words[0] in _WORDS[Role.DEVICE]:
        return frozenset([Role.DEVICE])
    if words and words[0] == "total":
        return frozenset([Role.TOTAL])
    return frozenset([role for role in _PRECEDENCE if _WORDS[role].intersection(words)][:1])


def is_total(text: str) -> bool:
    """Whether a cell marks its row as the total of other rows."""
    return _TOTAL_ROW.fullmatch(text) is not None


def is_number_of_trials(text: str) -> bool:
    """Whether a word among the outcomes, such as `tosses`, stands for all of them."""
    return _TRIALS_ROW.fullmatch(text) is not None


def is_statistic(text: str) -> bool:
    """Whether a cell marks its row as an average or the like."""
    return _STATISTIC_ROW.fullmatch(text) is not None


def is_unit(text: str) -> bool:
    """Whether a cell gives a column's unit, as `(pips)` or `hh:mm` does."""
    return _UNIT.fullmatch(text) is not None


def is_reckoned(name: str) -> bool:
    """Whether a column's name says that it was worked out from the outcome."""
    return not _RECKONED.isdisjoint(re.findall(r"[^\W\d_]+", name.casefold()))


def is_die_name(text: str) -> bool:
    """Whether a value such as `d20` names a die by its size."""
    return re.fullmatch(r"[dD]([0-9]{1,3}|%)", text) is not None

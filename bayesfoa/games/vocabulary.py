"""This module lists the words by which people name outcomes, columns, totals and "the rest".

A label means the same in a file, a frame, a mapping and `--counts`, because all of them ask here.
"""

import re
from collections.abc import Collection, Sequence
from enum import Enum, auto

from bayesfoa.games.labels import COIN_SIDES, canonical, identities, is_numeral

COLOURS = ("red", "black", "green")
ZEROS = frozenset(["green", "g", "zero", "zéro", "0", "00", "vert", "grün", "verde"])
"""These labels name a wheel's zeros. Leaving those out makes the other outcomes look too likely."""
YES_AND_NO = frozenset(["y", "n", "yes", "no"])
_VOID_WORDS = ("void", "none", "missing", "dropped", "cocked", "edge", "invalid")
VOID_MARKS = frozenset(
    ["x", "?", "-", "--", "*", ".", "n/a", "#n/a", "na", "nan", "null", *_VOID_WORDS]
)
REST_WORDS = frozenset(
    [
        *("other", "others", "rest", "the rest", "remainder", "else"),
        *("all others", "all other", "any other", "anything else", "everything else"),
    ]
)
_SUM_WORDS = "total totals tot sum all overall"
_TRIAL_WORDS = "trials tosses flips rolls spins throws attempts games"
_LETTERS_FOR_SUCCESSES = frozenset("hkx")  # as in "k of n"
_ALSO_OUTCOMES = frozenset(["n", "all", "overall", "sum", "tot", "games"])
"""These words for a total may just as well name one of two outcomes, as in `all` and `none`."""
OPPOSITES = {"heads": "tails", "tails": "heads", "successes": "failures", "wins": "losses"}
NAMES_OF_SUCCESS = ("successes", "success", "wins", "hits", "k")
NAMES_OF_FAILURE = ("other", "failures", "failure", "losses", "misses")
RED_AND_BLACK = [
    set(pair.split())
    for pair in ("red black", "r b", "rouge noir", "rot schwarz", "rojo negro", "rosso nero")
]
OTHER_HALVES = ({"odd", "even"}, {"low", "high"}, {"1-18", "19-36"})
"""These are the ways besides colour to halve a wheel's numbers. Each leaves out the zeros."""
_OUTCOMES_TOGETHER = [
    set(words.split())
    for words in (
        "win wins won draw draws tie ties loss losses lose lost home away",
        "player banker tie",
        "day night",
        "yes no",
        "pile face",
        "kopf zahl",
        "cara cruz",
        "testa croce",
    )
]
NEVER_OUTCOMES = frozenset(["id", "index", "unnamed: 0", "device", "person", "participant", "name"])
NAMES_OF_TRIALS = frozenset(["outcome", "result", "roll", "toss", "flip", "spin", "pocket", "face"])
NAMES_OF_A_LISTING = ("face", "outcome", "pocket", "side", "digit", "result")
"""These head a column that lists the outcomes. `roll` or `number` might only number the rows."""
NAMES_OF_A_SUM = ("total", "tot", "sum")
WORDS_AROUND_A_LABEL = frozenset(
    [
        *("cumulative", "cumul", "cum", "running", "number", "num", "n", "of", "count"),
        *("face", "side", "total"),
    ]
)
"""A heading such as `n_heads` or `face 3` adds these words to the outcome that it counts."""


class Role(Enum):
    """A role is what a column holds, as far as its name tells."""

    OUTCOME = auto()
    COUNT = auto()
    TOTAL = auto()
    SUCCESSES = auto()
    RUNNING = auto()
    DEVICE = auto()
    OWNER = auto()
    """The column says who or what a row belongs to, which may or may not be a different device."""
    POSITION = auto()
    ASIDE = auto()


_NAMES = {
    Role.OUTCOME: "outcome result roll rolled face side value flip toss spin throw draw number "
    "pocket colour color label digit category sequence pips landed winner outcomes results "
    "rolls flips tosses spins throws draws faces values numbers digits",
    Role.COUNT: "count counts frequency frequencies freq n tally times occurrences observed "
    "cnt qty quantity hits",
    Role.TOTAL: f"n {_SUM_WORDS} {_TRIAL_WORDS}",
    Role.SUCCESSES: f"{' '.join(NAMES_OF_SUCCESS)} heads tails",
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
_BEFORE_TRIALS = re.compile(r"^(grand|total|all|n|num|no of|number of) ")
_TRIALS_BESIDE_SUCCESSES = frozenset(
    [
        *("rounds", "bets", "hands", "played", "plays", "tries", "pulls"),
        *("samples", "sample size", "observations", "out of"),
        *("tossed", "flipped", "ntrials", "matches", "races"),
    ]
)
FACE_WORDS = {
    word: face
    for words in ("one two three four five six", "ones twos threes fours fives sixes")
    for face, word in enumerate(words.split(), 1)
}
MANY_OTHERS = re.compile(r"(all |any )?others? \(?(faces|numbers|pockets|sides|outcomes|[0-9]).*")
_OPPOSITES = re.compile(r"\b(los[est]|fail|miss|defeat|no[nt]\b|no$|wrong|incorrect|head|tail)")
_ANY_SUCCESSES = _WORDS[Role.SUCCESSES] | {"h", "head", "won", "win", "hit", "correct"}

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
LARGEST_POCKET = 36
MOST_POCKETS = 38
FAMILIAR_LABELS = frozenset([*COIN_SIDES, *COLOURS, "true", "false"])
UNMISTAKABLE_VALUES = FAMILIAR_LABELS | VOID_MARKS


def words_of(name: str) -> list[str]:
    """Split a name such as `total_count` or `nTosses` into its words, in lower case."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:100])
    return re.findall(r"[^\W\d_]+", spaced.casefold())


def roles_of(name: str) -> frozenset[Role]:
    """Return every role that a column's name suggests; `n`, for one, may be a count or a total."""
    words = words_of(name)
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
    """Return whether a cell marks its row as the total of other rows."""
    return _TOTAL_ROW.fullmatch(text) is not None


def totals_among(labels: Sequence[str], declared: Collection[str] = ()) -> list[str]:
    """Return the labels, such as `total`, `tosses` or `n`, that stand for all the trials.

    >>> totals_among(["heads", "n"]), totals_among(["y", "n"]), totals_among(["books", "games"])
    (['n'], [], [])
    """
    keys = [canonical(label) for label in labels]
    outcomes = {canonical(label) for label in declared}
    is_plain = (
        key in outcomes or (is_plainly_counted(key) and key not in ("h", "t")) for key in keys
    )
    if len(keys) == 2 and not any(is_plain):
        outcomes |= _ALSO_OUTCOMES
    if is_n_an_outcome(keys):
        outcomes.add("n")
    others = [label for label, key in zip(labels, keys, strict=True) if key not in outcomes]
    totals = [label for label in others if _is_name_of_total(label, _WORDS[Role.TOTAL])]
    if totals or _WORDS[Role.SUCCESSES].isdisjoint(keys):
        return totals
    return [label for label in others if _is_name_of_total(label, _TRIALS_BESIDE_SUCCESSES)]


def is_plainly_counted(label: str) -> bool:
    """Return whether a label must name a count of successes if a word for a total is beside it."""
    key = canonical(label)
    return key in _ANY_SUCCESSES or key in FAMILIAR_LABELS or is_numeral(key) or is_a_face(key)


def _is_name_of_total(label: str, names: Collection[str]) -> bool:
    if any(map(str.isdigit, label)):  # `total 7` is a sum of dice
        return False
    name = " ".join(words_of(label))
    return name == "total count" or _BEFORE_TRIALS.sub("", name) in names


def is_n_an_outcome(keys: Collection[str]) -> bool:
    """Return whether `n` is an outcome among these labels, and not the number of trials.

    It is an outcome beside `y`, or among the letters of a compass.
    """
    letters = {key for key in keys if len(key) == 1 and key.isalpha()}
    if "h" in letters or "heads" in keys:
        letters.discard("t")
    return "yes" in keys or bool(letters - _LETTERS_FOR_SUCCESSES - {"n"})


def is_known_outcome(label: str, beside: str) -> bool:
    """Return whether one of two labels is surely an outcome, and not the number of trials.

    >>> [is_known_outcome(label, beside="wins") for label in ("lost", "red", "count")]
    [True, True, False]
    """
    key, other = canonical(label), canonical(beside)
    if key == "n":
        return is_n_an_outcome([key, other])
    is_opposite = key in REST_WORDS or _OPPOSITES.search(key) is not None
    is_familiar = key in _ANY_SUCCESSES or is_plain_outcome(key)
    return is_opposite or is_familiar or key in outcomes_together([key, other])


def is_beside_a_coin_side(label: str, beside: str) -> bool:
    """Return whether a whole word stands beside heads or tails, where the other side should."""
    return len(label) > 1 and canonical(beside) in COIN_SIDES


def outcomes_together(keys: Collection[str]) -> set[str]:
    """Return the labels that other labels show to be outcomes, as `win` does for `draw`."""
    groups = (words.intersection(keys) for words in _OUTCOMES_TOGETHER)
    return {key for group in groups if len(group) > 1 for key in group}


def is_vague(name: str) -> bool:
    """Return whether a name for outcomes may also head their counts, as `value` and `rolls` may."""
    return canonical(name) in ("value", "number") or Role.TOTAL in roles_of(name)


def spellings_of(labels: Sequence[str], *, spell_out: bool) -> list[str]:
    """Return the outcome that each label stands for. A number goes by its plainest spelling.

    A word goes by its first spelling or, with `spell_out`, a familiar one by its standard spelling.

    >>> spellings_of(["07", "H", "head", "Up", "UP"], spell_out=False)
    ['7', 'H', 'H', 'Up', 'Up']
    """
    keys = identities(labels)
    are_letters = any(len(key) == 1 and key.isalpha() for key in keys)  # as `t` is beside `n`
    by_key: dict[str, str] = {}
    for label, key in zip(labels, keys, strict=True):
        is_familiar = key in FAMILIAR_LABELS and not (are_letters and len(label) == 1)
        by_key.setdefault(key, key if is_numeral(key) or (spell_out and is_familiar) else label)
    return [by_key[key] for key in keys]


def is_plain_outcome(key: str) -> bool:
    """Return whether a label is almost surely an outcome: a side, a colour, a face or a letter."""
    return key in FAMILIAR_LABELS or is_numeral(key) or len(key) == 1


def is_a_face(key: str) -> bool:
    """Return whether a label is one of many numbered outcomes. 0 and 1 may be a coin's sides."""
    return key in FACE_WORDS or (is_numeral(key) and key not in ("0", "1"))


def is_statistic(text: str) -> bool:
    """Return whether a cell marks its row as an average or the like."""
    return _STATISTIC_ROW.fullmatch(text) is not None


def is_unit(text: str) -> bool:
    """Return whether a cell gives a column's unit, as `(pips)` or `hh:mm` does."""
    return _UNIT.fullmatch(text) is not None


def names_a_derived_figure(name: str) -> bool:
    """Return whether a column's name says that it was worked out from the outcome."""
    return not _RECKONED.isdisjoint(re.findall(r"[^\W\d_]+", name.casefold()))


def is_die_name(text: str) -> bool:
    """Return whether a value such as `d20` names a die by its size."""
    return re.fullmatch(r"[dD]([0-9]{1,3}|%)", text) is not None

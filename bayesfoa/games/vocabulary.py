"""The words by which people name outcomes, columns, totals and "the rest".

A label means the same in a file, a frame, a mapping and `--counts`, because all of them ask here.
"""

import re
from collections.abc import Collection, Sequence
from enum import Enum, auto

from bayesfoa.games.labels import COIN_SIDES, canonical, is_numeral

COLOURS = ("red", "black", "green")
ZEROS = frozenset(["green", "g", "zero", "zéro", "0", "00", "vert", "grün", "verde"])
"""A wheel's zeros are rare, but leaving them out makes every other outcome look too likely."""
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
_LETTERS_FOR_SUCCESSES = frozenset("htkx")  # as in "k of n"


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
    Role.TOTAL: f"n {_SUM_WORDS} {_TRIAL_WORDS}",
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
_BEFORE_TRIALS = re.compile(r"^(grand|total|all|n|num|no of|number of) ")
_TRIALS_BESIDE_SUCCESSES = frozenset(
    [
        *("rounds", "bets", "hands", "played", "plays", "tries", "pulls"),
        *("samples", "sample size", "observations", "out of"),
        *("tossed", "flipped", "ntrials", "matches", "races"),
    ]
)
_FACE_WORDS = {
    word: face
    for words in ("one two three four five six", "ones twos threes fours fives sixes")
    for face, word in enumerate(words.split(), 1)
}
_MANY_OTHERS = re.compile(r"(all |any )?others? \(?(faces|numbers|pockets|sides|outcomes|[0-9]).*")
_OPPOSITES = re.compile(r"\b(los[est]|fail|miss|defeat|no[nt]\b|no$|wrong|incorrect|head|tail)")
_ANY_SUCCESSES = _WORDS[Role.SUCCESSES] | {"h", "head", "won", "win", "hit", "correct"}
_BEYOND = re.compile(r"[<>≤≥]=? ?[0-9]+")
_NEGATION = re.compile(r"(not|non|no)[ _-](an? )?(?P<outcome>.+)")
_RANGE = re.compile(r"([0-9]{1,4}) ?(?:-|\N{EN DASH}|to|\.\.) ?([0-9]{1,4})")
_LIST = re.compile(r"[0-9]{1,4}( ?(\+|or) ?[0-9]{1,4})*")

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
    """Those of `total_count` or `nTosses`, in lower case."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:100])
    return re.findall(r"[^\W\d_]+", spaced.casefold())


def roles_of(name: str) -> frozenset[Role]:
    """Every role that a column's name suggests; `n`, for one, may be a count or a total."""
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
    """Whether a cell marks its row as the total of other rows."""
    return _TOTAL_ROW.fullmatch(text) is not None


def totals_among(labels: Sequence[str], declared: Collection[str] = ()) -> list[str]:
    """The labels, such as `total`, `tosses` or `n`, that stand for all the trials.

    >>> totals_among(["heads", "n"]), totals_among(["y", "n"]), totals_among(["a", "all"], ["all"])
    (['n'], [], [])
    """
    keys = [canonical(label) for label in labels]
    outcomes = {canonical(label) for label in declared}
    if is_n_an_outcome(keys):
        outcomes.add("n")
    others = [label for label, key in zip(labels, keys, strict=True) if key not in outcomes]
    totals = [label for label in others if _is_name_of_total(label, _WORDS[Role.TOTAL])]
    if totals or _WORDS[Role.SUCCESSES].isdisjoint(keys):
        return totals
    return [label for label in others if _is_name_of_total(label, _TRIALS_BESIDE_SUCCESSES)]


def _is_name_of_total(label: str, names: Collection[str]) -> bool:
    if any(map(str.isdigit, label)):  # `total 7` is a sum of dice
        return False
    name = " ".join(words_of(label))
    return name == "total count" or _BEFORE_TRIALS.sub("", name) in names


def is_n_an_outcome(keys: Collection[str]) -> bool:
    """Beside `y`, or among the letters of a compass, `n` is no number of trials."""
    letters = {key for key in keys if len(key) == 1 and key.isalpha()}
    return "yes" in keys or bool(letters - _LETTERS_FOR_SUCCESSES - {"n"})


def stranger_beside_successes(labels: Sequence[str]) -> int | None:
    """Of two labels, the place of one that stands beside `heads` or `wins` and is no opposite.

    >>> [stranger_beside_successes(x) for x in (["heads", "count"], ["wins", "lost"], ["a", "b"])]
    [1, None, None]
    """
    keys = [canonical(label) for label in labels]
    if len(keys) != 2 or _ANY_SUCCESSES.isdisjoint(keys):
        return None
    known = _ANY_SUCCESSES | REST_WORDS
    strangers = [
        place
        for place, key in enumerate(keys)
        if not (key in known or is_plain_outcome(key) or _OPPOSITES.search(key))
    ]
    return strangers[0] if strangers else None


def is_plain_outcome(key: str) -> bool:
    """Whether a label can hardly be anything but an outcome: a side, a colour, a face, a letter."""
    return key in FAMILIAR_LABELS or is_numeral(key) or len(key) == 1


def is_a_face(key: str) -> bool:
    """Whether a label is one of many numbered outcomes. 0 and 1 may be the sides of a coin."""
    return key in _FACE_WORDS or (is_numeral(key) and key not in ("0", "1"))


def rest_among(labels: Sequence[str]) -> str | None:
    """The label that stands for several outcomes where the others stand for fewer, if one does.

    >>> [rest_among(x) for x in (["6", "other"], ["six", "not six"], ["6", "1-5"], ["1-3", "4-6"])]
    ['other', 'not six', '1-5', None]
    """
    by_key = {canonical(label): label for label in labels}
    for key, label in by_key.items():
        if key in REST_WORDS or _MANY_OTHERS.fullmatch(key) or _is_negation(key, by_key):
            return label
        if _BEYOND.fullmatch(key) and len(by_key) == 2 and any(map(is_a_face, by_key)):
            return label
    widest = _widest_of_unequal(list(by_key))
    return None if widest is None else by_key[widest]


def _is_negation(key: str, keys: Collection[str]) -> bool:
    """`not six` beside `six`. What is not heads is just one outcome."""
    negated = _NEGATION.fullmatch(key)
    if negated is None:
        return False
    outcome = negated["outcome"]
    if len(keys) == 2 and is_a_face(outcome) and any(map(is_a_face, keys)):  # `not 6` beside `six`
        return True
    return outcome in keys and outcome not in COIN_SIDES


def _widest_of_unequal(keys: list[str]) -> str | None:
    """Where labels share a device's faces out unequally, the one that has the most."""
    faces = [_faces_named(key) for key in keys]
    sizes = [len(own) for own in faces]
    if not all(sizes) or len(set(sizes)) < 2:
        return None
    # Throws of two dice, such as `1-2` and `1-3`, overlap if they are read as ranges.
    if len(set().union(*faces)) < sum(sizes):
        return None
    return keys[sizes.index(max(sizes))]


def _faces_named(key: str) -> set[int]:
    """Those of `6`, `six`, `1-5` or `5 or 6`; none for any other label."""
    if key in _FACE_WORDS:
        return {_FACE_WORDS[key]}
    if ends := _RANGE.fullmatch(key):
        return set(range(int(ends[1]), int(ends[2]) + 1))
    if _LIST.fullmatch(key):
        return {int(face) for face in re.findall("[0-9]+", key)}
    return set()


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

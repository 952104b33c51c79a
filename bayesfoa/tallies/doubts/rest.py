"""A label may stand for "the rest": several outcomes, where the other labels stand for fewer."""

import re
from collections.abc import Collection, Sequence

from bayesfoa.games.labels import COIN_SIDES, canonical
from bayesfoa.games.vocabulary import FACE_WORDS, MANY_OTHERS, REST_WORDS, is_a_face

_BEYOND = re.compile(r"[<>≤≥]=? ?[0-9]+")
_NEGATION = re.compile(r"(not|non|no)[ _-](an? )?(?P<outcome>.+)")
_RANGE = re.compile(r"([0-9]{1,4}) ?(?:-|\N{EN DASH}|to|\.\.) ?([0-9]{1,4})")
_LIST = re.compile(r"[0-9]{1,4}( ?(\+|or) ?[0-9]{1,4})*")


def rest_among(labels: Sequence[str]) -> str | None:
    """Return the label that stands for more outcomes than the others do, or None if none does.

    >>> [rest_among(x) for x in (["6", "other"], ["six", "not six"], ["6", "1-5"], ["1-3", "4-6"])]
    ['other', 'not six', '1-5', None]
    """
    by_key = {canonical(label): label for label in labels}
    for key, label in by_key.items():
        if key in REST_WORDS or MANY_OTHERS.fullmatch(key) or _is_negation(key, by_key):
            return label
        if _BEYOND.fullmatch(key) and len(by_key) == 2 and any(map(is_a_face, by_key)):
            return label
    widest = _widest_of_unequal(list(by_key))
    return None if widest is None else by_key[widest]


def _is_negation(key: str, keys: Collection[str]) -> bool:
    """Return whether a label means "anything but" another, as `not six` does beside `six`.

    `not heads` does not count, since it is just one outcome.
    """
    negated = _NEGATION.fullmatch(key)
    if negated is None:
        return False
    outcome = negated["outcome"]
    if len(keys) == 2 and is_a_face(outcome) and any(map(is_a_face, keys)):  # `not 6` beside `six`
        return True
    return outcome in keys and outcome not in COIN_SIDES


def _widest_of_unequal(keys: list[str]) -> str | None:
    """Return the label with the most faces if labels share faces out unequally, or else None."""
    faces = [_faces_named(key) for key in keys]
    sizes = [len(own) for own in faces]
    if not all(sizes) or len(set(sizes)) < 2:
        return None
    # Throws of two dice, such as `1-2` and `1-3`, overlap if they are read as ranges.
    if len(set().union(*faces)) < sum(sizes):
        return None
    return keys[sizes.index(max(sizes))]


def _faces_named(key: str) -> set[int]:
    """Return the faces that a label such as `6`, `six`, `1-5` or `5 or 6` names, if any."""
    if key in FACE_WORDS:
        return {FACE_WORDS[key]}
    if ends := _RANGE.fullmatch(key):
        return set(range(int(ends[1]), int(ends[2]) + 1))
    if _LIST.fullmatch(key):
        return {int(face) for face in re.findall("[0-9]+", key)}
    return set()

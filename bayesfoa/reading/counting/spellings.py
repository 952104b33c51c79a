"""From the spellings in a file to its outcomes: merged, ignored, and held to the declaration."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.formats import counted
from bayesfoa.games.labels import find, identities, is_numeral, listing, natural_order, position
from bayesfoa.games.sizes import MAX_OUTCOMES
from bayesfoa.numerics.stable import Ints
from bayesfoa.reading.cells import faces_in, key_of, tidy
from bayesfoa.reading.counting.ledger import Spellings, too_many_outcomes
from bayesfoa.reading.options import Options
from bayesfoa.reading.vocabulary import FAMILIAR_LABELS
from bayesfoa.tallies.outcome_sets import (
    MEND_FORMULA,
    VOID_MARKS,
    is_spreadsheet_error,
    may_be_void,
)
from bayesfoa.tallies.remedies import likeliest_game, refuse_lump

IGNORED = -1
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


@dataclass(frozen=True)
class Labelling:
    """The labels of a file, and which of them each spelling stands for."""

    labels: list[str]
    places: Ints
    """For each spelling, its position in `labels`, or `IGNORED`."""
    lines: dict[str, int]
    """Where each label that occurs first stands."""

    def merged(self, by_spelling: Ints) -> Ints:
        """Turn a column per spelling into a column per outcome."""
        counts = np.zeros((len(by_spelling), len(self.labels)), dtype=np.int64)
        for spelling, place in enumerate(self.places.tolist()):
            if place != IGNORED:
                counts[:, place] += by_spelling[:, spelling]
        return counts


def labelling_of(
    spellings: Spellings, by_spelling: Ints, options: Options, unit: str, *, is_log: bool
) -> Labelling:
    """Name the outcomes: as declared, or else as a table lists them, or in natural order."""
    lines = dict(zip(spellings.index, spellings.lines, strict=True))
    kept = [text for text in lines if key_of(text) not in options.ignored]
    for text in kept:
        if not (key := key_of(text)) or _UNPRINTABLE.search(key):
            raise InputError(
                f"On {unit} {lines[text]:,}, {quoted(text)} holds invisible characters. "
                "Delete them."
            )
    keys = dict(zip(kept, identities(_summed(tidy(text), options) for text in kept), strict=True))
    names: dict[str, str] = {}
    for text, key in keys.items():
        is_standard = is_numeral(key) or (key in FAMILIAR_LABELS and len(key) > 1)
        names.setdefault(key, key if is_standard else " ".join(tidy(text).split()))
    found = list(names.values())
    first_lines = {names[keys[text]]: lines[text] for text in reversed(kept)}
    if options.declared:
        counts: Counter[str] = Counter()
        for text, count in zip(lines, by_spelling.sum(axis=0).tolist(), strict=True):
            if text in keys:
                counts[names[keys[text]]] += count
        labels = _declared(counts, options, first_lines, unit)
    elif len(found) > MAX_OUTCOMES:
        raise too_many_outcomes(found)
    else:
        labels = natural_order(found) if is_log else found
    places = {key: position(name, labels) for key, name in names.items()}
    merged = [places[keys[text]] if text in keys else IGNORED for text in lines]
    return Labelling(labels, np.array(merged, dtype=np.intp), first_lines)


def _summed(label: str, options: Options) -> str:
    """In a game of two dice, `3-6` is 9."""
    game, faces = options.declaration.game, faces_in(label)
    return (
        str(sum(faces)) if game and len(faces) == game.dice and max(faces) <= game.faces else label
    )


def _declared(
    counts: Mapping[str, int], options: Options, lines: dict[str, int], unit: str
) -> list[str]:
    found = list(counts)
    allowed = [label for label in found if key_of(label) in options.declared]
    strangers = [label for label in found if label not in allowed]
    if any(map(is_numeral, allowed)):
        # A colour among pockets is a stray, unless zeros alone are written as numbers.
        groups = [label for label in allowed if key_of(label) in options.declaration.groups]
        if len(allowed) - len(groups) > 2:
            strangers += groups
    labels = list(options.declaration.labels(() if strangers else allowed) or ())
    known = set(labels)
    strangers = strangers or [x for x in found if x not in known and find(x, labels) is None]
    if strangers:
        stranger = min(strangers, key=lines.__getitem__)
        refuse_lump(found, options.declaration.device(labels))
        raise InputError(
            f"On {unit} {lines[stranger]:,}, {quoted(stranger)} is not among the declared "
            f"outcomes ({listing(labels)}). {_remedy(key_of(stranger), counts)}"
        )
    return labels


def _remedy(stranger: str, counts: Mapping[str, int]) -> str:
    by_key = {key_of(label): count for label, count in counts.items()}
    if is_spreadsheet_error(stranger):
        return MEND_FORMULA
    if stranger in VOID_MARKS:
        return "If it marks a void trial, leave it out with --ignore."
    if game := likeliest_game(by_key):
        return f"Check the device: these labels would suit {game.name}."
    if may_be_void(stranger, by_key):
        return "Correct it, or if it marks a void trial, leave it out with --ignore."
    return f"It came up {counted(by_key[stranger], 'time')}, so check the device and the layout."

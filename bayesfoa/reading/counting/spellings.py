"""This module merges a file's spellings into outcomes, and checks them against those declared.

Spellings that --ignore names are left out.
"""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from bayesfoa.common.errors import InputError, UnclearReading, quoted
from bayesfoa.games.labels import find, is_numeral, natural_order, position
from bayesfoa.games.sizes import MAX_OUTCOMES
from bayesfoa.games.throws import outcome_of_throw
from bayesfoa.games.vocabulary import spellings_of
from bayesfoa.numerics.stable import Ints
from bayesfoa.reading.cells import key_of, tidy
from bayesfoa.reading.counting.accumulator import Spellings, too_many_outcomes
from bayesfoa.reading.counting.strays import about_strays
from bayesfoa.reading.options import Options
from bayesfoa.tallies.doubts.remedies import refuse_rest_as_outcome

IGNORED = -1
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


@dataclass(frozen=True)
class Labelling:
    """A labelling holds the outcomes of a file, and which of them each spelling stands for."""

    labels: list[str]
    places: Ints
    """This gives each spelling's position in `labels`, or `IGNORED`."""
    lines: dict[str, int]
    """This gives the line on which each label first stands, for the labels that occur."""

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
        _refuse_invisible(text, f"{unit} {lines[text]:,}")
    names = _names_of(kept, options)
    found = list(dict.fromkeys(names.values()))
    first_lines = {names[text]: lines[text] for text in reversed(kept)}
    if options.declared:
        counts: Counter[str] = Counter()
        for text, count in zip(lines, by_spelling.sum(axis=0).tolist(), strict=True):
            if text in names:
                counts[names[text]] += count
        labels = _declared(counts, options, first_lines, unit)
    elif len(found) > MAX_OUTCOMES:
        raise too_many_outcomes(found)
    else:
        labels = natural_order(found) if is_log else found
    places = {name: position(name, labels) for name in found}
    merged = [places[names[text]] if text in names else IGNORED for text in lines]
    return Labelling(labels, np.array(merged, dtype=np.intp), first_lines)


def _refuse_invisible(text: str, place: str) -> None:
    key = key_of(text)
    if text and (not key or _UNPRINTABLE.search(key)):
        raise InputError(f"On {place}, {quoted(text)} holds invisible characters. Delete them.")


def _names_of(texts: list[str], options: Options) -> dict[str, str]:
    """Map each spelling to the name of its outcome."""
    tidied = [" ".join(tidy(text).split()) for text in texts]
    labels = [outcome_of_throw(label, options.declaration.game) for label in tidied]
    return dict(zip(texts, spellings_of(labels, spell_out=True), strict=True))


def _declared(
    counts: Mapping[str, int], options: Options, lines: dict[str, int], unit: str
) -> list[str]:
    """Return the declared outcomes, or refuse the file if it has a label that is not one."""
    found = list(counts)
    allowed = [label for label in found if key_of(label) in options.declared]
    strays = [label for label in found if label not in allowed]
    strays += _groups_among_pockets(allowed, options)
    labels = list(options.declaration.labels(() if strays else allowed) or ())
    if not strays:
        known = set(labels)
        strays = [label for label in found if label not in known and find(label, labels) is None]
    if not strays:
        return labels

    strays.sort(key=lines.__getitem__)
    device = options.declaration.device(labels)
    refuse_rest_as_outcome([label for label in found if label], device)
    cause, remedy = about_strays(strays, counts, device)
    cause = f"On {unit} {lines[strays[0]]:,}, {cause}"
    # Where most labels are strays, it is the layout that is in doubt.
    if 2 * sum(counts[label] for label in strays) > sum(counts.values()):
        raise UnclearReading(cause, remedy)
    raise InputError(f"{cause} {remedy}")


def _groups_among_pockets(allowed: list[str], options: Options) -> list[str]:
    """Return any groups, such as colours, that stand among a wheel's pockets and so are strays.

    Colours are allowed where only the two zeros are written as numbers.
    """
    groups = [label for label in allowed if key_of(label) in options.declaration.groups]
    has_pockets = any(map(is_numeral, allowed)) and len(allowed) - len(groups) > 2
    return groups if has_pockets else []

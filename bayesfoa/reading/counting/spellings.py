"""From the spellings in a file to its outcomes: merged, ignored, and held to the declaration."""

import re
import shlex
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.formats import counted
from bayesfoa.games.device import Device
from bayesfoa.games.labels import find, identities, is_numeral, listing, natural_order, position
from bayesfoa.games.sizes import MAX_OUTCOMES
from bayesfoa.games.vocabulary import FAMILIAR_LABELS, VOID_MARKS, ZEROS
from bayesfoa.numerics.stable import Ints
from bayesfoa.reading.cells import faces_in, key_of, tidy
from bayesfoa.reading.counting.ledger import Spellings, too_many_outcomes
from bayesfoa.reading.options import Options
from bayesfoa.reading.sources.sheets.scan import UNCALCULATED
from bayesfoa.tallies.outcome_sets import (
    MEND_FORMULA,
    RECALCULATE,
    is_spreadsheet_error,
    may_be_void,
)
from bayesfoa.tallies.remedies import likeliest_game, refuse_lump

IGNORED = -1
AS_RUNS = "If each digit is a trial, give `--layout runs`."
_MOST_STRAYS = 20
_BY_CHANCE = 1e-3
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
        if text and (not (key := key_of(text)) or _UNPRINTABLE.search(key)):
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
        strangers.sort(key=lines.__getitem__)
        if options.layout == "wide" and options.header is None and all(map(is_numeral, strangers)):
            raise InputError(
                f"The first row was taken for a header, but {listing(strangers, 3)} are not among "
                f"the declared outcomes ({listing(labels)}). If it holds counts, give --no-header."
            )
        refuse_lump([label for label in found if label], options.declaration.device(labels))
        first, *others = (quoted(x) if x else "an empty cell" for x in strangers[:_MOST_STRAYS])
        times = [counted(counts[label], "time") for label in strangers]
        also = ", ".join(
            f"{label} ({often})" for label, often in zip(others, times[1:], strict=False)
        )
        more = (
            f", and {len(strangers) - _MOST_STRAYS:,} more" if len(strangers) > _MOST_STRAYS else ""
        )
        besides = f"; the other strays are {also}{more}" if also else ""
        raise InputError(
            f"On {unit} {lines[strangers[0]]:,}, {first} is not among the declared outcomes "
            f"({listing(labels)}). It comes up {times[0]}{besides}. "
            f"{_remedy(strangers, counts, options.declaration.device(labels))}"
        )
    return labels


def _remedy(strangers: list[str], counts: Mapping[str, int], device: Device) -> str:
    keys, by_key = list(map(key_of, strangers)), {key_of(x): count for x, count in counts.items()}
    if key_of(UNCALCULATED) in keys:
        return RECALCULATE
    if any(map(is_spreadsheet_error, keys)):
        return MEND_FORMULA
    is_digits = set("".join(keys)) <= set(device.outcomes) and all(map(str.isdigit, keys))
    if is_digits and 2 * sum(by_key[key] for key in keys) > sum(by_key.values()):
        return AS_RUNS
    if "" not in keys and not VOID_MARKS.issuperset(keys) and (game := likeliest_game(by_key)):
        return f"Check the device: these labels would suit {game.name}."
    # Leaving strays out is safe if they are void or rare, and no outcome's trials seem to be them.
    seen = np.array([by_key.get(key_of(label), counts.get(label, 0)) for label in device.outcomes])
    is_one_short = special.bdtr(seen, seen.sum(), device.fair).min() * len(device) < _BY_CHANCE
    may_be_wheel = len(device) in (2, 3, 36, 37)  # by colour or by pocket, less a zero
    is_lone = {
        key: by_key[key] == 1 and seen.mean() >= 5 and not (may_be_wheel and key in ZEROS)
        for key in keys
    }
    are_void = all(x in ("", "unknown") or is_lone[x] or may_be_void(x, by_key) for x in keys)
    if is_one_short or not are_void or len(keys) > _MOST_STRAYS:
        return (
            "Fill it in."
            if keys == [""]
            else "Check the device and the layout, and correct any slips."
        )
    ignore = shlex.quote(",".join(strangers))
    return f"Correct them, or if they mark void trials, leave them out with `--ignore {ignore}`."

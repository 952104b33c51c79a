"""These rules ask whether a tally looks more like a faulty record than like a biased device."""

import numpy as np

from bayesfoa.common.doubt import (
    ASK_SINGLY,
    Doubt,
    Effect,
    PrefilterCodes,
    Rule,
    doubts_from,
    needs_a_history,
    only_notes,
    withholding,
)
from bayesfoa.common.errors import InputError
from bayesfoa.common.formats import counted
from bayesfoa.games.device import Device
from bayesfoa.games.labels import canonical, identities, is_numeral, listing
from bayesfoa.games.vocabulary import (
    OTHER_HALVES,
    RED_AND_BLACK,
    VOID_MARKS,
    ZEROS,
    is_a_face,
)
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.tallies.collection import TallyGroup
from bayesfoa.tallies.doubts.gaps import gap_doubts, gaps_among, have_gaps, log_chance_unseen
from bayesfoa.tallies.doubts.outcome_sets import are_too_few, doubt_about
from bayesfoa.tallies.doubts.remedies import (
    give_whole_tally,
    likeliest_game,
    look_unequal,
    size_doubts,
)
from bayesfoa.tallies.doubts.rest import rest_among
from bayesfoa.tallies.tally import Tally

_SUMS = {f"{dice}d6": set(map(str, range(dice, 6 * dice + 1))) for dice in (2, 3)}
_POCKETS = set(map(str, range(37)))
_IMPLAUSIBLE = -12
_CODES = ("00", "0", "1", "2", "3")
_MOST_GROUPS = 20  # a tally of more outcomes than this is of the pockets themselves
_FEWEST_CODED = 10
_FEWEST_SUMS = 7  # with fewer labels, they are likelier the faces of one die


def record_doubts(tally: Tally) -> tuple[Doubt, ...]:
    """Return the doubts about a record itself, which hold whatever question is asked of it."""
    return doubts_from((*MISREADINGS, *ODDITIES), tally)


def check_shares(device: Device) -> None:
    """Refuse to treat a wheel's colours as equally likely."""
    if device.has_sizes or len(device.outcomes) > 3:
        return
    if _without_zeros(device) in RED_AND_BLACK:
        raise InputError(
            f"The colours {listing(device.outcomes)} do not share a wheel equally, and the green "
            "spins must be counted too. Name the wheel with --game, or give each colour's slots: "
            "`--slots red=18,black=18,green=1`. If they really are equal and complete, give each "
            "1 slot."
        )


def assumes_equal_shares(device: Device) -> bool:
    """Return whether the outcomes are words of no known device, and have no declared sizes."""
    keys = set(identities(device.outcomes))
    is_known = device.game or keys == {"heads", "tails"} or all(map(is_numeral, keys))
    return not (device.has_sizes or is_known)


def refuse_unsound(tally: Tally) -> None:
    """Raise an error if a gap or a flaw in the tally would stop a stake.

    This is for callers that pass on only the counts, where such a doubt would be lost.
    """
    if doubt := withholding([*gap_doubts(tally.unlisted), *tally.flaws]):
        raise InputError(str(doubt))


def _flaws_in_counts(tally: Tally) -> list[Doubt]:
    return [flaw for flaw in tally.flaws if not flaw.is_about_order]


def _colour_code_doubts(tally: Tally) -> list[Doubt]:
    if not _look_like_codes(tally.device, tally.counts[None])[0]:
        return []
    cause = f"Only the numbers 0 to 3 come up in {tally.trials:,} trials, so they seem to be codes."
    remedy = "Write them as colours or dozens by name, or give their --slots in place of the game."
    return [Doubt(cause, remedy, Effect.WITHHOLD)]


def _look_like_codes(device: Device, counts: Ints) -> Bools:
    """Mark those of N tallies of a wheel that show only numbers that could be colour codes."""
    if not (device.game and device.game.groups and len(device) > _MOST_GROUPS):
        return np.zeros(len(counts), bool)
    is_code = np.isin(device.outcomes, _CODES)
    has_only_codes = ~counts[:, ~is_code].any(axis=1)
    has_several = np.count_nonzero(counts, axis=1) > 1
    return np.asarray(has_only_codes & has_several & (counts.sum(axis=1) >= _FEWEST_CODED))


def _lost_double_zero(tally: Tally) -> list[Doubt]:
    if not _have_lost_double_zero(tally.device, tally.counts[None])[0]:
        return []
    cause = (
        f"0 came up {tally['0']:,} times in {tally.trials:,}, as two pockets would, and 00 never."
    )
    remedy = "If the wheel has a 00, check that a spreadsheet has not turned it into 0."
    if "00" in tally.outcomes:
        return [Doubt(cause, remedy, Effect.WITHHOLD)]
    return [Doubt(cause, remedy, Effect.NOTE if tally.declared else Effect.WARN)]


def _have_lost_double_zero(device: Device, counts: Ints) -> Bools:
    """Mark those of N tallies of a wheel in which 0 is far too common, and 00 never came up."""
    if set(device.outcomes) - {"00"} != _POCKETS:
        return np.zeros(len(counts), bool)
    zeros, double_zeros = (counts @ np.isin(device.outcomes, label) for label in ("0", "00"))
    usual = (counts.sum(axis=1) - zeros) / 36
    most = np.maximum(np.maximum(1.5 * usual, usual + 3 * np.sqrt(usual)), 5)
    return np.asarray((zeros > most) & (double_zeros == 0))


def _rest_as_one(tally: Tally) -> list[Doubt]:
    rest = _rest_of_no_size(tally.device)
    if rest is None:
        return []
    cause = f"{rest!r} seems to stand for several outcomes, but is taken to be just one."
    return [Doubt(cause, give_whole_tally(tally.outcomes, rest), Effect.WITHHOLD)]


def _rest_of_no_size(device: Device) -> str | None:
    """Return the label that stands for several outcomes but has no declared size, if any."""
    if device.has_sizes or device.game:
        return None
    # Successes with their trials may be of two equal outcomes, unless they are of one face.
    if device.has_remainder and not any(is_a_face(canonical(x)) for x in device.outcomes):
        return None
    return rest_among(device.outcomes)


def _rival_reading(record: Tally | TallyGroup) -> list[Doubt]:
    return record.stated.doubts(is_at_stake=False) if record.stated else []


def _sums_as_equal(tally: Tally) -> list[Doubt]:
    if tally.device.has_sizes:
        return []
    for name, sums in _SUMS.items():
        if _are_sums(tally, name, sums):
            cause = "These labels look like sums of dice, but are taken to be equally likely."
            remedy = f"Give `--game {name}`. If they are equal, give 1 slot each."
            return [Doubt(cause, remedy, Effect.WITHHOLD)]
    return []


def _may_be_sums(group: TallyGroup) -> PrefilterCodes:
    """Pick out the tallies in which nothing but possible sums of dice came up."""
    if group.device.has_sizes or len(group.device) < _FEWEST_SUMS:
        return False
    is_sum = np.isin([canonical(x) for x in group.device.outcomes], [*set().union(*_SUMS.values())])
    return np.where(group.counts[:, ~is_sum].any(axis=1), 0, ASK_SINGLY)


def _are_sums(tally: Tally, dice: str, sums: set[str]) -> bool:
    """Return whether a tally is of sums of `dice`, by its labels or the shape of its counts.

    The labels may not settle it: the rarest sums may not have come up, or a single die may have
    been named in their place, which then never shows 1.
    """
    device, keys = tally.device, set(map(canonical, tally.outcomes))
    if keys == sums and not device.game:
        return True
    seen = {label: count for label, count in tally.by_label.items() if label in sums or count}
    if not (len(seen) >= _FEWEST_SUMS and set(map(canonical, seen)) <= sums):
        return False
    no_sums = [label for label in tally.outcomes if label not in seen]
    if (no_sums or device.game) and not gaps_among(device, tally.counts, no_sums):
        return False
    game = likeliest_game(seen)
    return game is not None and game.name == dice and (not no_sums or look_unequal(seen.values()))


def set_doubts(tally: Tally) -> list[Doubt]:
    """Return a doubt if the labels are undeclared, and may not be all of the device's outcomes."""
    if tally.declared:
        return []
    if _without_zeros(tally.device) in OTHER_HALVES:
        cause = (
            f"{listing(tally.outcomes)} are taken as equally likely and complete. On a roulette "
            "wheel they are not, because of the zeros."
        )
        return [Doubt(cause, "Count the zeros too, and name the wheel with --game.")]
    doubt = doubt_about(tally.by_label, listed=True)
    return [doubt] if doubt else []


def may_lack_outcomes(group: TallyGroup) -> PrefilterCodes:
    """Sort a group's devices into those that `set_doubts` would treat alike.

    That rule looks at the counts only for how few they are, or how rare a void mark is.
    """
    device = group.device
    if device.declared:
        return False
    if not VOID_MARKS.isdisjoint(map(canonical, device.outcomes)):
        return ASK_SINGLY
    return 1 + are_too_few(len(device), group.counts.sum(axis=1))


def _without_zeros(device: Device) -> set[str]:
    return set(map(canonical, device.outcomes)) - ZEROS


def _have_odd_counts(group: TallyGroup) -> Bools:
    device, counts = group.device, group.counts
    return np.asarray(
        (log_chance_unseen(device, counts, counts == 0) < _IMPLAUSIBLE)
        | _are_extreme(device, counts).any(axis=1)
    )


def _odd_counts(tally: Tally) -> list[Doubt]:
    """Warn of outcomes that implausibly never came up, or else of one extreme count."""
    device, counts = tally.device, tally.counts
    due = counts.sum() * device.fair
    if log_chance_unseen(device, counts[None], counts[None] == 0)[0] < _IMPLAUSIBLE:
        unseen = [device.outcomes[i] for i in np.flatnonzero(counts == 0)]
        return [
            Doubt(
                f"{listing(unseen, 4)} never came up where a fair device would show about "
                f"{due[counts == 0].sum():,.0f}.",
                "If those trials were left out of the record, the other outcomes look too likely.",
            )
        ]
    remedy = "Check the game. If the outcomes are unequal by design, give --shares or --slots."
    if device.game or device.has_sizes:
        remedy = "Check that the counts are right, and belong to the device that you declared."
    return [
        Doubt(
            f"{device.outcomes[i]!r} came up {counted(int(counts[i]), 'time')} where its fair "
            f"share is {due[i]:,.0f}, which is extreme for a device built to be fair.",
            remedy,
        )
        for i in np.flatnonzero(_are_extreme(device, counts[None])[0])[:1]
    ]


def _are_extreme(device: Device, counts: Ints) -> Bools:
    """Mark the counts that lie too far from their fair share for a device built to be fair."""
    due = np.outer(device.fair, counts.sum(axis=1)).T
    tolerated = np.maximum((0.5 if device.declared else 0.3) * due, 6 * np.sqrt(due))
    return np.asarray(np.abs(counts - due) > np.maximum(tolerated, 50))


def _have_gaps(group: TallyGroup) -> PrefilterCodes:
    if not group.unlisted:
        return False
    return have_gaps(group.device, group.counts, np.isin(group.device.outcomes, group.unlisted))


MISREADINGS: tuple[Rule[Tally, TallyGroup], ...] = (
    Rule(_colour_code_doubts, lambda group: _look_like_codes(group.device, group.counts)),
    Rule(_lost_double_zero, lambda group: _have_lost_double_zero(group.device, group.counts)),
    Rule(_rest_as_one, lambda group: _rest_of_no_size(group.device) is not None),
    Rule(_rival_reading, lambda group: bool(_rival_reading(group))),
    Rule(_sums_as_equal, _may_be_sums),
    Rule(lambda tally: gap_doubts(tally.unlisted), _have_gaps),
    Rule(_flaws_in_counts, needs_a_history),
)
"""These rules find signs that the tally cannot be taken at face value."""
ODDITIES: tuple[Rule[Tally, TallyGroup], ...] = (
    Rule(set_doubts, may_lack_outcomes),
    Rule(_odd_counts, _have_odd_counts),
    Rule(lambda tally: size_doubts(tally.device), only_notes),
)
"""These rules find lesser signs, which a misreading of the record or of the odds would explain."""

"""A device is saved as one comment line, so that saved counts keep their declaration.

The line is written as a URL's query, which has no commas or quotes for a spreadsheet to act on.
"""

import re
from urllib.parse import parse_qsl, urlencode

from bayesfoa.common.errors import InputError
from bayesfoa.games.declaration import UNDECLARED, Declaration
from bayesfoa.games.device import Device

_MARK = "# bayesfoa device: "
_SAVED_COUNTS = re.compile(r'outcome,count\n("([^"]|"")*",[0-9]+\n)+')


def are_saved_counts(text: str) -> bool:
    """Return whether a file with no device line has just the form that `tally --output` writes."""
    return _SAVED_COUNTS.fullmatch(text) is not None


def device_line(device: Device) -> str:
    """Write the comment line that declares a device, or nothing if the device is undeclared.

    A game from a user's file is saved as its outcomes and sizes alone.
    """
    if not device.declared:
        return ""
    pairs = [("game", device.game.name)] if device.game and device.game.path is None else []
    pairs += [("outcome", outcome) for outcome in device.outcomes]
    pairs += [("slots", str(size)) for size in device.slots or ()]
    pairs += [("share", str(size)) for size in device.shares or ()]
    return f"{_MARK}{urlencode(pairs)}\r\n"


def saved_declaration(text: str) -> Declaration:
    """Return what the device line in a file's text declares, or `UNDECLARED` if it has none."""
    _, mark, rest = text.partition(_MARK)
    if not mark:
        return UNDECLARED
    pairs = parse_qsl(rest.partition("\n")[0].rstrip(',;\t "'))
    games, outcomes, slots, shares = (
        [value for key, value in pairs if key == name]
        for name in ("game", "outcome", "slots", "share")
    )
    is_whole = len(games) + len(outcomes) + len(slots) + len(shares) == len(pairs) and outcomes
    if (
        not is_whole
        or not all(map(str.isdecimal, slots + shares))
        or ".toml" in "".join(games).lower()
    ):
        raise InputError(
            f"The line {_MARK!r} does not describe a device. Delete it, and declare one."
        )
    declared = Declaration.of(
        games[0] if games else None,
        outcomes,
        [int(size[:100]) for size in slots] or None,
        [int(size[:100]) for size in shares] or None,
    )
    return Declaration.behind(declared.device(), declared.outcomes)

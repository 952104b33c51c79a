"""This module loads the published tallies that come with the package."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple, overload

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.declaration import DeviceOptions
from bayesfoa.reading.readers import read_any, read_tallies
from bayesfoa.tallies.inputs.frames import Notes
from bayesfoa.tallies.tally import Tally, altered

if TYPE_CHECKING:
    import pandas as pd

_PACKAGE = Path(__file__).parents[1]
# A wheel holds the repository's data folder inside the package.
_FOLDER = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"
_DEVICES: dict[str, DeviceOptions] = {
    "roulette_wheel": {"game": "european-roulette"},
    "weldon_dice": {"slots": {"five or six": 2, "other": 4}},
}


class Example(NamedTuple):
    path: Path
    credit: str
    device: DeviceOptions


def examples() -> dict[str, Example]:
    """Return the examples by name, each with its credit from the data folder's README."""
    readme = (_FOLDER / "README.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(\w+)\.csv` \|[^|]*\| (.*) \|$", readme, re.MULTILINE)
    return {
        name: Example(_FOLDER / f"{name}.csv", f"Source: {credit}.", _DEVICES.get(name, {}))
        for name, credit in rows
    }


def example_named(name: str) -> Example:
    known = examples()
    if str(name) not in known:
        raise InputError(f"There is no example {quoted(name)}. Choose from {', '.join(known)}.")
    return known[name]


@overload
def example(name: Literal["same_side_by_person", "trained_tossers"]) -> pd.DataFrame: ...  # type: ignore[overload-overlap, unused-ignore]
@overload
def example(name: str) -> Tally: ...
def example(name: str) -> Tally | pd.DataFrame:
    """Load a published tally that comes with the package.

    Args:
        name: One of `wolf_white_die`, `wolf_red_die`, `labby_dice`, `weldon_dice`, `kerrich_coin`,
            `same_side_flips`, `same_side_over_time`, `roulette_wheel`, `same_side_by_person` and
            `trained_tossers`.

    Returns:
        A `Tally` with its credit in its `notes`. The last two are frames with a row per person, and
            have the credit in `attrs["notes"]`.

    Raises:
        InputError: If there is no example of that name.

    >>> example("kerrich_coin").notes
    ('Source: Coin tosses by J. E. Kerrich (1946).',)

    See also:
        `read_tally`, for your own files.
    """
    path, credit, device = example_named(name)
    found = read_any(path, **device)
    if isinstance(found, Tally):
        return altered(found, notes=[credit])
    frame = read_tallies(path, **device)
    frame.attrs["notes"] = Notes([credit], frame.attrs["notes"].sources)
    return frame

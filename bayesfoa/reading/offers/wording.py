"""This module words a refusal that shows what a table holds, and which options would read it."""

import json
from collections.abc import Sequence

from bayesfoa.common.errors import InputError, UnclearReading
from bayesfoa.common.formats import counted
from bayesfoa.common.option_syntax import either, shell_word
from bayesfoa.games.labels import is_numeral, listing
from bayesfoa.reading.offers.candidates import Keywords
from bayesfoa.reading.offers.search import OfferedReading, ReadingSearch
from bayesfoa.reading.planning.sample import Field

_COLUMNS_SHOWN = 12
_COUNTS_SHOWN = 6
_WIDEST_LEFT_COLUMN = 44
_SIZES_OF_DICE = (4, 6, 8, 10, 12, 20, 100)


def with_offers(refusal: UnclearReading, search: ReadingSearch, reader: str) -> InputError:
    """Build the full refusal. Its own remedy comes last, for a user whom no offer suits."""
    lines = [refusal.cause]
    extent = "" if search.is_whole else f" first {counted(len(search.rows), 'row')}"
    for sample in list(search.samples.values())[:1]:
        fields = [field for field in sample.fields if field.cells]
        lines.append(f"Its{extent} hold:" if extent else "It holds:")
        lines += _aligned([(f"column {x}", _contents(x)) for x in fields[:_COLUMNS_SHOWN]])
        if len(fields) > _COLUMNS_SHOWN:
            lines.append(f"  and {counted(len(fields) - _COLUMNS_SHOWN, 'more column')}")

    offers = search.offers()
    if not offers:
        return InputError("\n".join([*lines, refusal.remedy]))
    how = either("Add", f"Call {reader} with")
    lines.append(f"{how} one of these, the likeliest first, to count{extent and ' in those rows'}:")
    lines += _aligned([(_as_typed(offer.added), _counted(offer)) for offer in offers])
    return InputError(
        "\n".join([*lines, f"If none is right: {refusal.remedy[0].lower()}{refusal.remedy[1:]}"])
    )


def _aligned(rows: Sequence[tuple[str, str]]) -> list[str]:
    width = min(max((len(left) for left, _ in rows), default=0), _WIDEST_LEFT_COLUMN)
    return [f"  {left:<{width}}   {right}" for left, right in rows]


def _contents(field: Field) -> str:
    """Say in a few words what a column holds."""
    size = len(field.cells)
    if field.counts_rows:
        return f"the numbers {field.numbers[0]:,} to {field.numbers[-1]:,} in order"
    if field.is_date_or_time:
        return f"{size:,} dates or times, such as {listing(field.cells[:1])}"
    if len(field.numbers) == size > 1:
        return f"{size:,} whole numbers from {min(field.numbers):,} to {max(field.numbers):,}"
    return f"{counted(size, 'cell')}: {listing(list(dict.fromkeys(field.cells)), 3)}"


def _counted(offer: OfferedReading) -> str:
    """Say what an offer would count, as in "600 rolls of 1 to 6"."""
    labels, counts = offer.device.outcomes, offer.found.counts.sum(axis=0)
    is_range = all(map(is_numeral, labels)) and len(labels) > 2 and "00" not in labels
    is_range = is_range and int(labels[-1]) - int(labels[0]) + 1 == len(labels)
    is_die = is_range and labels[0] == "1" and len(labels) in _SIZES_OF_DICE
    outcomes = f"{labels[0]} to {labels[-1]}" if is_range else listing(labels, 3)
    text = f"{counted(int(counts.sum()), 'roll' if is_die else 'trial')} of {outcomes}"
    if offer.devices > 1:
        return f"{text}, on {offer.devices:,} devices"
    if not offer.found.plan.is_log and len(labels) <= _COUNTS_SHOWN:
        return f"{text}: {' + '.join(f'{count:,}' for count in counts)}"
    return text


def _as_typed(added: Keywords) -> str:
    flags = " ".join(_as_flag(name, value) for name, value in added.items())
    keywords = ", ".join(_as_keyword(name, value) for name, value in added.items())
    return either(flags, keywords)


def _as_flag(name: str, value: object) -> str:
    if isinstance(value, bool):
        return f"--{name}" if value else f"--no-{name}"
    text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
    return f"--{name} {shell_word(text)}"


def _as_keyword(name: str, value: object) -> str:
    if isinstance(value, list) and len(value) == 1:
        value = value[0]
    return f"{name}={value if isinstance(value, bool) else json.dumps(value, ensure_ascii=False)}"

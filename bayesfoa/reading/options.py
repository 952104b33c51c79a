"""The readers' options, checked once and put in one form."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from bayesfoa.common.errors import InputError, quoted, whole_number
from bayesfoa.games.declaration import UNDECLARED, Declaration, DeviceOptions
from bayesfoa.games.labels import COIN_SIDES, as_label, listing
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.dates import bound

LAYOUTS = ("counts", "wide", "successes", "log", "runs", "running-totals")
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}

ColumnName = str | int


class ReadOptions(DeviceOptions, total=False):
    """Keyword options of the three readers. `read_tally` explains each."""

    column: ColumnName | Sequence[ColumnName] | None
    by: ColumnName | Sequence[ColumnName] | None
    where: Mapping[Any, Any] | None
    ignore: str | int | Sequence[str | int] | None
    sheet: str | int | None
    layout: str | None
    header: bool | None
    delimiter: str | None
    encoding: str | None
    dates: ColumnName | Sequence[ColumnName] | None
    since: str | datetime.date | None
    until: str | datetime.date | None
    last: int | None
    newest_first: bool | None
    progress: bool | None


@dataclass(frozen=True)
class Options:
    """`ReadOptions` after checking, with every "one or a list" as a list of text."""

    declaration: Declaration
    column: list[str]
    by: list[str]
    where: dict[str, list[str]]
    ignore: list[str]
    sheet: str | None
    layout: str | None
    header: bool | None
    delimiter: str | None
    encoding: str | None
    dates: list[str]
    since: np.datetime64 | None
    until: np.datetime64 | None
    last: int | None
    newest_first: bool
    progress: bool | None
    is_sequence: bool = False
    """Whether the caller wants the trials in order, and not just their counts."""

    @property
    def has_period(self) -> bool:
        return self.since is not None or self.until is not None

    @property
    def cuts(self) -> bool:
        return self.has_period or self.last is not None

    @property
    def needs_order(self) -> bool:
        return self.cuts or self.newest_first or self.is_sequence

    @property
    def is_stated(self) -> bool:
        """Whether the user named the column and declared the device, which is then final."""
        return bool(self.column and self.declared)

    def completed(self, saved: Declaration) -> "Options":
        """These options, with what the file itself declares unless the user names a game."""
        if self.declaration.game or not saved:
            return self
        return replace(self, declaration=self.declaration.completed(saved))

    def undeclared(self) -> "Options":
        return replace(self, declaration=UNDECLARED)

    @cached_property
    def declared(self) -> frozenset[str]:
        """Keys of every label that the declaration allows; empty without one."""
        return _spellings([*(self.declaration.labels() or ()), *self.declaration.groups])

    @cached_property
    def ignored(self) -> frozenset[str]:
        """Keys of the labels to leave out."""
        return _spellings(self.ignore)


def checked(given: Mapping[str, Any]) -> Options:
    """Check the options as a caller gave them."""
    known = list(ReadOptions.__annotations__)
    if unknown := [name for name in given if name not in known]:
        raise InputError(f"Unknown option {listing(unknown)}. Choose from {', '.join(known)}.")
    layout, where, sheet = given.get("layout"), given.get("where"), given.get("sheet")
    if layout is not None and layout not in LAYOUTS:
        raise InputError(
            f"There is no layout {quoted(layout)}. Give --layout one of {', '.join(LAYOUTS)}."
        )
    if not isinstance(where, Mapping | None):
        raise InputError(f"where must map columns to values, not {quoted(where)}.")
    for flag in ("header", "newest_first", "progress"):
        if not isinstance(given.get(flag), bool | np.bool_ | None):
            raise InputError(f"{flag} must be True, False or None, not {quoted(given[flag])}.")
    since, until, last = given.get("since"), given.get("until"), given.get("last")
    options = Options(
        declaration=Declaration.among(given),
        column=_texts(given.get("column"), "column"),
        by=_texts(given.get("by"), "by"),
        where={_text(name, "where"): _texts(v, "where") for name, v in (where or {}).items()},
        ignore=_texts(given.get("ignore"), "ignore"),
        sheet=sheet if sheet is None or isinstance(sheet, str) else _text(sheet, "sheet"),
        layout=layout,
        header=given.get("header"),
        delimiter=_delimiter(given.get("delimiter")),
        encoding=_encoding(given.get("encoding")),
        dates=_texts(given.get("dates"), "dates"),
        since=None if since is None else bound(since, "--since", is_end=False),
        until=None if until is None else bound(until, "--until", is_end=True),
        last=None if last is None else whole_number(last, "--last", 1),
        newest_first=bool(given.get("newest_first")),
        progress=given.get("progress"),
    )
    if both := [label for label in options.ignore if key_of(label) in options.declared]:
        raise InputError(
            f"--ignore names {listing(both)}, which is a declared outcome. Only void trials can "
            "be left out."
        )
    return options


def _spellings(labels: Iterable[str]) -> frozenset[str]:
    keys = {key_of(label) for label in labels}
    sides = {COIN_SIDES[key] for key in keys & COIN_SIDES.keys()}
    return frozenset(keys | {key for key, side in COIN_SIDES.items() if side in sides})


def _text(value: object, option: str) -> str:
    try:
        return value.strip() if isinstance(value, str) else as_label(value)
    except InputError:
        raise InputError(f"--{option} takes a word or a number, not {quoted(value)}.") from None


def _texts(value: object, option: str) -> list[str]:
    if value is None:
        return []
    values = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    return list(dict.fromkeys(_text(item, option) for item in values))


def _delimiter(value: object) -> str | None:
    if value is None:
        return None
    mark = _DELIMITER_NAMES.get(value, value) if isinstance(value, str) else ""
    if len(mark) != 1 or not mark.isascii() or mark.isalnum() or mark in '"\r\n\0':
        raise InputError(
            f"--delimiter must be one punctuation mark, 'tab' or 'space', not {quoted(value)}."
        )
    return mark


def _encoding(value: object) -> str | None:
    if value is None:
        return None
    try:
        "a".encode(str(value))
    except (LookupError, ValueError):
        raise InputError(
            f"Unknown encoding {quoted(value)}. Give a name such as utf-8, utf-16 or cp1252."
        ) from None
    return str(value)

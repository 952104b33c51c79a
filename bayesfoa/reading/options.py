"""Each reading option is declared once, in `ReadOptions`.

Its check, its place in `Options`, its lines in `help()` and its flag all come from there.
"""

import datetime
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from enum import Enum, auto
from functools import cached_property, partial
from typing import Annotated, Any, get_args

from bayesfoa.common.docstrings import explains, options_of, with_signature
from bayesfoa.common.errors import InputError
from bayesfoa.games.declaration import UNDECLARED, Declaration, DeviceOptions
from bayesfoa.games.labels import COIN_SIDES, listing
from bayesfoa.reading import option_values as values
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.times.period import Period, bound

ColumnName = str | int
ColumnNames = ColumnName | Sequence[ColumnName] | None
DateLike = str | datetime.date | None


class FlagForm(Enum):
    """A form says how an option is typed on the command line."""

    TEXT = auto()
    NUMBER = auto()
    LIST = auto()
    PAIRS = auto()
    YES_OR_NO = auto()


@dataclass(frozen=True)
class Option:
    """An option holds the check, the help text and the form of flag for one reading keyword."""

    check: Callable[[Any, str], Any]
    """This takes a given value and the flag to name in an error, and returns the value to use."""
    about: str
    """This text is shown by `help()`, and its first sentence by `--help` too."""
    form: FlagForm | None = FlagForm.TEXT
    """This says how the option's flag is typed, and is None if it has no flag."""
    metavar: str | None = "NAME"
    _: KW_ONLY
    is_about_time: bool = False

    def checked(self, name: str, value: object) -> Any:
        if value is not None:
            return self.check(value, flag_of(name))
        empty: dict[FlagForm | None, object] = {FlagForm.LIST: [], FlagForm.PAIRS: {}}
        return empty.get(self.form)


@with_signature
class ReadOptions(DeviceOptions, total=False):
    """These are the keyword options of the three readers. `help(read_tally)` explains each."""

    column: Annotated[
        ColumnNames,
        Option(
            values.texts,
            "The column(s) with the outcomes. For a wide table, name each outcome's column. With "
            'the layout "counts", name the column of outcomes and then those of counts to add up.',
            FlagForm.LIST,
        ),
    ]
    by: Annotated[
        ColumnNames,
        Option(
            values.texts,
            "The column(s) that name the device. Only `read_tallies` may find several devices.",
            FlagForm.LIST,
        ),
    ]
    where: Annotated[
        Mapping[Any, Any] | None,
        Option(
            values.texts_by_column,
            "Keep only these rows. They are those in which a column has a value, or one of a list "
            'of values, as in `{"die": "red"}`. Like `by`, it refuses a column that follows from '
            "the outcome.",
            FlagForm.PAIRS,
            "COLUMN=VALUE",
        ),
    ]
    ignore: Annotated[
        str | int | Sequence[str | int] | None,
        Option(
            values.texts,
            'The label(s) of void trials. They are left out, and counted in a note. "" is an empty '
            "cell.",
            FlagForm.LIST,
            "LABEL",
        ),
    ]
    sheet: Annotated[
        str | int | None,
        Option(
            values.sheet,
            "The sheet of a workbook. Give its name or position where several hold data.",
        ),
    ]
    layout: Annotated[
        str | None,
        Option(
            values.layout,
            "counts, wide, successes, log, runs or running-totals. They are a row per outcome, a "
            "column per outcome, successes with trials, trials in order, a character per trial, "
            "and counts so far. All but the last are detected.",
        ),
    ]
    header: Annotated[
        bool | None,
        Option(
            values.truth,
            "Whether the first row is a header. By default that is detected.",
            FlagForm.YES_OR_NO,
            None,
        ),
    ]
    delimiter: Annotated[
        str | None,
        Option(
            values.delimiter,
            'What separates the columns. It is one punctuation mark, "tab" or "space", and by '
            "default it is detected.",
            metavar="TEXT",
        ),
    ]
    encoding: Annotated[
        str | None,
        Option(
            values.encoding, "The text encoding, such as cp1251. A byte-order mark overrides it."
        ),
    ]
    dates: Annotated[
        ColumnNames,
        Option(
            values.texts,
            "The column(s) with the dates. Name one of dates, and perhaps one of times of day. By "
            "default they are found by their names or their contents.",
            FlagForm.LIST,
            is_about_time=True,
        ),
    ]
    since: Annotated[
        DateLike,
        Option(
            partial(bound, is_end=False),
            'Use only the trials from this date on. It is a month, a day such as "2024-10-22", or '
            "a time. Each row needs a date with its year.",
            metavar="DATE",
            is_about_time=True,
        ),
    ]
    until: Annotated[
        DateLike,
        Option(
            partial(bound, is_end=True),
            "Use only the trials up to this date. All of a month or a day is included.",
            metavar="DATE",
            is_about_time=True,
        ),
    ]
    last: Annotated[
        int | None,
        Option(
            values.count,
            "Use only the latest trials. So many are kept of each device, after `since` and "
            "`until`. Where a row holds many trials, only the whole rows that fit are kept.",
            FlagForm.NUMBER,
            "N",
            is_about_time=True,
        ),
    ]
    newest_first: Annotated[
        bool | None,
        Option(
            values.truth,
            "Whether the log runs backwards. Dates that can be read show that by themselves.",
            FlagForm.YES_OR_NO,
            None,
            is_about_time=True,
        ),
    ]
    progress: Annotated[
        bool | None,
        Option(
            values.truth,
            "Whether to show a bar. By default only a large file on a terminal gets one.",
            None,
        ),
    ]


OPTIONS: dict[str, Option] = {
    name: get_args(annotation)[1]
    for name, annotation in ReadOptions.__annotations__.items()
    if name not in DeviceOptions.__annotations__
}


def flag_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _entry(name: str) -> str:
    text = f"{name}: {OPTIONS[name].about}"
    return "\n" + textwrap.fill(text, 96, initial_indent=" " * 4, subsequent_indent=" " * 8)


explains_options = explains(options_of(DeviceOptions) + "".join(map(_entry, OPTIONS)))


@dataclass(frozen=True)
class Options:
    """This holds `ReadOptions` after checking, each as an attribute.

    An option that takes one value or a list of them is always a list of text here.
    """

    declaration: Declaration
    by_name: Mapping[str, Any]
    is_sequence: bool = False
    """This is true if the caller wants the trials in order, and not just their counts."""

    def __getattr__(self, name: str) -> Any:
        if name not in OPTIONS:
            raise AttributeError(name)
        return self.by_name[name]

    @property
    def period(self) -> Period:
        return Period(self.since, self.until, self.last)

    @property
    def needs_order(self) -> bool:
        return bool(self.period or self.newest_first or self.is_sequence)

    @property
    def is_stated(self) -> bool:
        """Return whether the user named the column and declared the device, which is then final."""
        return bool(self.column and self.declared)

    def completed(self, saved: Declaration) -> "Options":
        """Add what the file itself declares to these options, unless the user names a game."""
        if self.declaration.game or not saved:
            return self
        return replace(self, declaration=self.declaration.completed(saved))

    def undeclared(self) -> "Options":
        return replace(self, declaration=UNDECLARED)

    def encoded_as(self, encoding: str) -> "Options":
        return replace(self, by_name={**self.by_name, "encoding": encoding})

    @cached_property
    def declared(self) -> frozenset[str]:
        """Return the keys of every label that the declaration allows, or none without one."""
        return _spellings([*(self.declaration.labels() or ()), *self.declaration.groups])

    @cached_property
    def ignored(self) -> frozenset[str]:
        """Return the keys of the labels that --ignore leaves out."""
        return _spellings(self.ignore)


def checked(given: Mapping[str, Any]) -> Options:
    """Check the options as a caller gave them."""
    known = list(ReadOptions.__annotations__)
    unknown = [name for name in given if name not in known]
    if unknown:
        raise InputError(f"Unknown option {listing(unknown)}. Choose from {', '.join(known)}.")
    by_name = {name: option.checked(name, given.get(name)) for name, option in OPTIONS.items()}
    options = Options(Declaration.among(given), by_name)
    both = [label for label in options.ignore if key_of(label) in options.declared]
    if both:
        raise InputError(
            f"--ignore names {listing(both)}, which is a declared outcome. Only void trials can "
            "be left out."
        )
    return options


def _spellings(labels: Iterable[str]) -> frozenset[str]:
    keys = {key_of(label) for label in labels}
    sides = {COIN_SIDES[key] for key in keys & COIN_SIDES.keys()}
    return frozenset(keys | {key for key, side in COIN_SIDES.items() if side in sides})

"""This module turns a table's first rows into columns, and says what each seems to hold."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.labels import identities, listing
from bayesfoa.games.throws import faces_in
from bayesfoa.games.vocabulary import Role, is_die_name, is_plain_outcome, is_total, roles_of
from bayesfoa.reading.cells import count_in, is_date_or_time, key_of
from bayesfoa.reading.sources.table import TableRow

_MOSTLY = 0.8
_FEWEST_COUNTED_DOWN = 10


@dataclass(frozen=True, eq=False)
class Field:
    """A field is a sampled column: its position from 0, any name, and its first filled cells."""

    position: int
    name: str
    cells: list[str]

    def __str__(self) -> str:
        return quoted(self.name, 30) if self.name else str(self.position + 1)

    @cached_property
    def roles(self) -> frozenset[Role]:
        return roles_of(self.name)

    def is_named(self, *roles: Role) -> bool:
        return not self.roles.isdisjoint(roles)

    @cached_property
    def keys(self) -> set[str]:
        return set(map(key_of, set(self.cells)))

    @cached_property
    def numbers(self) -> list[int]:
        """Return the values of the cells that could be counts."""
        return [count for cell in self.cells if (count := count_in(cell)) is not None]

    @property
    def is_numeric(self) -> bool:
        errors = sum(cell.startswith("#") for cell in self.cells)  # such as #N/A
        return 2 * len(self.numbers) >= len(self.cells) - errors and bool(self.numbers)

    @property
    def is_unique(self) -> bool:
        return len(self.keys) == len(self.cells)

    @cached_property
    def is_serial(self) -> bool:
        """Return whether the column numbers the rows, perhaps with a few gaps or restarts."""
        steps = [after - before for before, after in pairwise(self.numbers)]
        return self.is_numeric and len(steps) >= 2 and steps.count(1) > _MOSTLY * len(steps)

    @cached_property
    def counts_down(self) -> bool:
        """Return whether the column numbers the rows backwards, for too long to be chance."""
        steps = [after - before for before, after in pairwise(self.numbers)]
        return len(steps) >= _FEWEST_COUNTED_DOWN and steps.count(-1) > _MOSTLY * len(steps)

    @cached_property
    def counts_rows(self) -> bool:
        """Return whether the column surely numbers the rows. A few counts may rise so by chance."""
        if len(self.numbers) > _FEWEST_COUNTED_DOWN:
            return self.is_serial or self.counts_down
        is_from_one = self.numbers == list(range(1, len(self.cells) + 1))
        may_be_an_outcome = bool(self.name) and is_plain_outcome(key_of(self.name))
        return self.position == 0 and self.is_serial and is_from_one and not may_be_an_outcome

    @cached_property
    def is_date_or_time(self) -> bool:
        return sum(map(is_date_or_time, self.cells)) > _MOSTLY * len(self.cells)

    @property
    def is_id(self) -> bool:
        """Return whether the column gives each row a device or an owner of its own."""
        return self.is_named(Role.DEVICE, Role.OWNER) and self.is_unique

    @property
    def names_devices(self) -> bool:
        if self.cells and all(map(is_die_name, self.keys)):
            return True
        return self.is_named(Role.DEVICE)

    @cached_property
    def is_label(self) -> bool:
        """Return whether the column's name says that it tells devices, people or times apart.

        `die` does so even if it holds numbers, but `die1` or `red die` then holds rolls.
        """
        if self.is_date_or_time:
            return True
        is_named = self.names_devices or self.is_named(Role.OWNER, Role.POSITION)
        is_one_word = re.fullmatch(r"(?i)[^\W\d_]*([ _]?(id|no|number))?", self.name)
        holds_throws = bool(self.cells) and all(map(faces_in, self.cells))
        return is_named and bool(is_one_word or not self.is_numeric) and not holds_throws


@dataclass(frozen=True)
class Sample:
    """A sample holds the start of a table's body, without total rows."""

    rows: list[TableRow]
    fields: list[Field]
    has_header: bool

    def find(self, name: str, option: str) -> Field:
        """Find the column with this name, or else at this position from 1."""
        wanted, *keys = identities([name, *(field.name for field in self.fields)])
        found = [field for field, key in zip(self.fields, keys, strict=True) if key == wanted]
        if len(found) > 1:
            raise InputError(
                f"Several columns are named {quoted(name)}. Give --{option} a position instead."
            )
        found = found or [field for field in self.fields if str(field.position + 1) == name]
        if not found:
            names = listing([field.name for field in self.fields], 20)
            raise InputError(
                f"There is no column {quoted(name)}. Give --{option} "
                f"{f'one of {names}, or ' if self.has_header else ''}"
                f"a position from 1 to {len(self.fields):,}."
            )
        return found[0]

    def find_range(self, name: str) -> list[Field]:
        """Find the column that --column names, or all in a range of positions such as `2-11`."""
        ends = re.fullmatch(r"([0-9]{1,4})-([0-9]{1,4})", name)
        if not ends or int(ends[1]) >= int(ends[2]) or any(f.name == name for f in self.fields):
            return [self.find(name, "column")]
        first, last = int(ends[1]), int(ends[2])
        if first < 1 or last > len(self.fields):
            raise InputError(
                f"There are no columns {name}. They run from 1 to {len(self.fields):,}."
            )
        return self.fields[first - 1 : last]


def sample_of(rows: Sequence[TableRow], names: list[str] | None, width: int) -> Sample:
    """Turn rows into columns."""
    body = [row for row in rows if not any(map(is_total, row.cells[:3]))] or list(rows)
    cells: list[list[str]] = [[] for _ in range(width)]
    for row in body:
        for column, cell in zip(cells, row.cells, strict=False):
            if cell:
                column.append(cell)
    fields = [Field(i, names[i] if names else "", cells[i]) for i in range(width)]
    return Sample(body, fields, names is not None)


def listed(fields: Sequence[Field], most: int = 8) -> str:
    """Name a few columns for a message."""
    shown = ", ".join(map(str, fields[:most]))
    return shown if len(fields) <= most else f"{shown} and {len(fields) - most:,} more"

"""This module settles from a table's first rows what is to be done with each column."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from bayesfoa.common.errors import InputError, UnclearReading
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.vocabulary import Role
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.counting.dependence import CrossTable
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.heading import Heading, heading_of
from bayesfoa.reading.planning.layouts import plan_for
from bayesfoa.reading.planning.plan import Plan
from bayesfoa.reading.planning.sample import Field, Sample, listed, sample_of
from bayesfoa.reading.sources.table import SAMPLE_ROWS, BatchShape, Table, coded
from bayesfoa.reading.times.columns import date_columns
from bayesfoa.reading.times.counters import (
    counter_in_falling_pages,
    falling_column_among,
    number_that_only_falls,
)
from bayesfoa.reading.times.evidence import (
    DirectionEvidence,
    long_periods_among,
    unread_period_among,
)
from bayesfoa.reading.times.timeline import Timeline

MAX_COLUMNS = 2000


@dataclass(frozen=True)
class CountingSetup:
    """A setup says which columns are counted, which group or select rows, and which hold times."""

    options: Options
    """These are the caller's options, completed with whatever the source itself declares."""
    heading: Heading
    sample: Sample
    width: int
    plan: Plan
    named_by: list[Field]
    """These are the columns that --by names."""
    where: dict[Field, list[str]]
    by_device: bool
    """This is true if each device is to be kept apart, and not added to the others."""

    @cached_property
    def by(self) -> list[Field]:
        """Return the columns that group the rows: those of --by, or else any that name devices."""
        if self.named_by or not self._groups_without_by:
            return self.named_by
        named = _device_columns(self._not_counted, self.plan, self.where)
        return [field for field in named if self._may_group(field) and not self._is_fixed(field)]

    @property
    def _groups_without_by(self) -> bool:
        """Return whether to group the rows even without --by.

        Rows of counts are kept apart even for one device, to see whether they are alike.
        """
        if self.by_device:
            return True
        if self.plan.is_log or self.plan.labels:
            return False
        return self.plan.layout == "running-totals" or not self.options.column

    def _may_group(self, field: Field) -> bool:
        """Return whether a column that is named like a device can group the rows without --by."""
        if self.options.column and len(field.cells) < len(self.sample.rows):
            return False
        if not self.plan.is_log or field.is_label:
            return True
        if self.options.is_stated or (self.options.column and _changes_like_rolls(field)):
            return False
        if len(self.plan.labels) != 1:
            return True
        return not self._beside_outcomes(field).follows_outcome(field, self.options)

    def _is_fixed(self, field: Field) -> bool:
        """Return whether a log's outcome fixes a column, as a ball's number does its name."""
        is_one_log = self.plan.layout == "log" and len(self.plan.labels) == 1
        return (
            is_one_log
            and not field.names_devices
            and self._beside_outcomes(field).is_fixed_by_outcome
        )

    def _beside_outcomes(self, field: Field) -> CrossTable:
        places = field.position, self.plan.labels[0].position
        rows = [row.cells for row in self.sample.rows if len(row.cells) > max(places)]
        values, outcomes = (coded([row[place] for row in rows]) for place in places)
        table = CrossTable()
        table.add(values, outcomes)
        return table

    @cached_property
    def _not_counted(self) -> list[Field]:
        if self.plan.is_flat:
            return []
        return [field for field in self.sample.fields if field not in self.plan.used]

    @cached_property
    def spare(self) -> list[Field]:
        """Return the columns that are neither counted nor grouped by."""
        return [field for field in self._not_counted if field not in self.by]

    @cached_property
    def timeline(self) -> Timeline:
        dates = date_columns(self.sample, [*self.spare, *self.by], self.options)
        naming_rows = self.by if self.rows_are_times else []
        others = [field for field in (*naming_rows, *self.spare) if field not in dates]
        fall = falling_column_among(others, are_pieces=not self.plan.is_log)
        # Where devices are kept apart or picked out, each may have a block of numbers to itself.
        in_pages = None if self.by or self.where else counter_in_falling_pages(others)
        evidence = DirectionEvidence(
            fall,
            unread_period_among(others),
            in_pages,
            long_periods_among(others),
            number_that_only_falls(others),
        )
        return Timeline(dates, evidence, self.options)

    @cached_property
    def watched(self) -> list[Field]:
        """Return the columns to split the counts by as well, to catch devices that were mixed."""
        others = [field for field in self.spare if field not in self.timeline.columns]
        return [x for x in others if _may_tell_devices(x, self.plan) and not self._is_fixed(x)]

    @property
    def selectors(self) -> list[Field]:
        """Return the columns of --by and --where that may follow from the outcome."""
        if not self.plan.labels or self.plan.layout == "runs":
            return []
        return [field for field in (*self.named_by, *self.where) if not field.is_label]

    @property
    def _for_counting(self) -> set[int]:
        return {field.position for field in (*self.plan.used, *self.by, *self.where, *self.watched)}

    @property
    def only_for_order(self) -> set[int]:
        """Return the positions of the columns that are read just to put the trials in order."""
        return {field.position for field in self.timeline.columns_followed} - self._for_counting

    def columns_to_read(self) -> set[int]:
        """Return a new set of the positions of the columns to read, for a pass to keep."""
        if not self.plan.is_log:
            return set(range(self.width))
        quoted = self.timeline.quoted_column
        return self._for_counting | self.only_for_order | ({quoted.position} if quoted else set())

    def shape(self, wanted: set[int]) -> BatchShape:
        width = None if self.plan.is_flat else self.width
        if not self.plan.is_log:
            return BatchShape(width, wanted)
        as_text = (*self.plan.used, *self.by, *self.where)
        times = [field.position for field in self.timeline.columns if field not in as_text]
        return BatchShape(width, wanted, times)

    @cached_property
    def columns_are_devices(self) -> bool:
        """Return whether each column is one device's log, as with rolls under `red,blue`."""
        has_several_logs = self.plan.layout == "log" and len(self.plan.labels) > 1
        return self.by_device and has_several_logs and not (self.by or self.plan.faces)

    @cached_property
    def rows_are_times(self) -> bool:
        """Return whether nothing but dates or numbers names the rows of a table of counts."""
        if self.plan.is_log or self.options.by:
            return False
        if any(field.is_named(Role.DEVICE, Role.OWNER) for field in self.by):
            return False
        ids = [field for field in self.spare if field.is_id and len(field.cells) > 1]
        return all(map(_may_be_a_time, [*self.by, *ids]))

    @cached_property
    def period(self) -> Field | None:
        """Return any column, such as `day`, that may split a table of counts into periods.

        It is needed where the table has a row for each outcome.
        """
        positions = [field for field in self.spare if field.is_named(Role.POSITION)]
        return next(iter([*self.timeline.columns, *positions]), None)


def setup_of(table: Table, options: Options, *, by_device: bool) -> CountingSetup:
    options = options.completed(table.saved)
    heading = heading_of(table, options)
    sample, width = sample_below(table, heading), _width_below(table, heading)
    by = [sample.find(name, "by") for name in options.by]
    where = {sample.find(name, "where"): values for name, values in options.where.items()}
    try:
        plan = plan_for(sample, [*by, *where], options)
    except UnclearReading:
        _check_width(width)  # no option would help
        raise
    _check_plan(plan, table, width)
    if len(plan.labels) == 1 and not options.declared:
        categories = table.categories.get(plan.labels[0].position)
        options = options.completed(Declaration(outcomes=categories))
    return CountingSetup(options, heading, sample, width, plan, by, where, by_device)


def sample_below(table: Table, heading: Heading) -> Sample:
    rows = table.head[heading.body_start :][:SAMPLE_ROWS]
    return sample_of(rows, heading.names, min(_width_below(table, heading), MAX_COLUMNS))


def _width_below(table: Table, heading: Heading) -> int:
    rows = table.head[heading.body_start :][:SAMPLE_ROWS]
    return len(heading.names) if heading.names else max(len(row.cells) for row in rows)


def _check_width(width: int) -> None:
    if width > MAX_COLUMNS:
        raise InputError(
            f"The table has {width:,} columns; the limit is {MAX_COLUMNS:,}. If every cell is a "
            "trial, give `--layout log` and --no-header."
        )


def _check_plan(plan: Plan, table: Table, width: int) -> None:
    if not plan.is_flat:
        _check_width(width)
    nested = [field for field in plan.used if field.position in table.nested]
    if nested:
        raise InputError(f"Column {listed(nested)} holds lists or the like. Give one value a cell.")
    labels = [key_of(label) for label, _ in plan.counts] + [key_of(plan.remainder or "-")]
    is_repeated = len(set(labels[:-1])) < len(plan.counts) and not plan.labels
    if is_repeated or (plan.remainder and labels[0] == labels[1]):
        raise InputError(
            f"Two of the columns {listed(plan.numeric)} count the same outcome. Rename one, or "
            "pick columns by position with --column."
        )
    stored = table.stored_as_numbers
    are_numbers = bool(stored) if plan.is_flat else any(f.position in stored for f in plan.labels)
    if plan.layout == "runs" and are_numbers:
        raise InputError(
            "The runs are stored as numbers, which lose leading zeros and late digits. Store "
            "them as text, or give `--layout log` if each cell is one trial."
        )


def _device_columns(spare: list[Field], plan: Plan, where: dict[Field, list[str]]) -> list[Field]:
    """Return the columns that name each row's device, for use where the user named none."""
    filled = [field for field in spare if field.cells]
    devices = [field for field in filled if field.names_devices]
    owners = [field for field in filled if field.is_named(Role.OWNER)]
    if plan.layout in ("log", "counts", "running-totals"):
        return devices or [field for field in owners if not field.is_unique]
    if devices or owners:
        return [field for field in filled if field in devices + owners]
    if plan.is_log:
        return []
    return [field for field in filled if _may_name_rows(field) and field not in where][:1]


def _changes_like_rolls(field: Field) -> bool:
    """Return whether a column changes too often to name devices, which last for many rows."""
    changes = sum(before != after for before, after in pairwise(field.cells))
    return 4 * changes > len(field.cells)


def _may_name_rows(field: Field) -> bool:
    """Return whether a column differs on every row, and holds words or is the first column."""
    is_like_names = field.position == 0 or not field.is_numeric
    return is_like_names and field.is_unique and not field.is_named(Role.ASIDE)


def _may_be_a_time(field: Field) -> bool:
    return (
        field.is_date_or_time
        or field.is_named(Role.POSITION)
        or (field.is_numeric and not field.is_id)
    )


def _may_tell_devices(field: Field, plan: Plan) -> bool:
    if field.is_date_or_time or not (plan.is_log or plan.labels):
        return False
    if field.names_devices:
        return True
    is_numbering = field.is_serial or field.counts_down
    if is_numbering or field.is_named(Role.ASIDE, Role.RUNNING):
        return False
    return 2 * len(field.keys) <= len(field.cells) or field.is_named(Role.OWNER)

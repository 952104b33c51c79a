"""The three readers here return one tally, outcomes in order, and a tally per device."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from typing import TYPE_CHECKING, TypeVar, Unpack

from bayesfoa.common.errors import InputError, UnclearReading
from bayesfoa.reading.assembly import as_frame, collection_of, tally_of
from bayesfoa.reading.cells import is_date_or_time
from bayesfoa.reading.counting.counted_table import CountedTable, count_table
from bayesfoa.reading.offers.search import ReadingSearch
from bayesfoa.reading.offers.wording import with_offers
from bayesfoa.reading.options import ReadOptions, checked, explains_options
from bayesfoa.reading.sources.opening import Source, opened
from bayesfoa.reading.sources.table import Batch, BatchShape
from bayesfoa.reading.times.timeline import COUNTS_ONLY
from bayesfoa.tallies.collection import TallyCollection
from bayesfoa.tallies.inputs.frames import with_record_from_frame, with_sources_of
from bayesfoa.tallies.tally import Log, Tally

if TYPE_CHECKING:
    import pandas as pd

Read = TypeVar("Read", bound=Tally | TallyCollection)

MAX_KEPT_ORDER = 2_000_000
MAX_SEQUENCE = 100_000_000


@explains_options
def read_tally(source: Source, **options: Unpack[ReadOptions]) -> Tally:
    """Read one device's counts or log.

    The format is told from the content: CSV, TSV, plain text, xlsx, xls, ods, JSON or JSON Lines,
    gzipped or not. Among the options, a column is named by its header or by its position from 1,
    and None means "not given".

    Args:
        source: A path, "-" for standard input, an open file, or a pandas, Polars or Arrow frame or
            series.

    Returns:
        A `Tally`, which keeps a log's order up to 2,000,000 trials. Its `notes` say what was read
            and what was left out; check them before you bet.

    Raises:
        InputError: If the source cannot be read, may not show every outcome, or can be read in two
            ways. The message names the option that settles it.

    >>> import io
    >>> tally = read_tally(io.StringIO("HTTHxH"), ignore="x")
    >>> tally["heads"], tally.notes[-1]
    (3, "Ignored 1 trial: 1 of 'x'.")

    See also:
        `read_sequence`, for outcomes in order, and `read_tallies`, for several devices.
    """
    _, tally = _read(source, options, tally_of, "read_tally")
    return with_record_from_frame(source, tally)


@explains_options
def read_sequence(source: Source, **options: Unpack[ReadOptions]) -> Log:
    """Read one device's outcomes in order, oldest first.

    It takes the formats and options of `read_tally`. A column is named by its header or by its
    position from 1.

    Args:
        source: A path, "-" for standard input, an open file, or a pandas, Polars or Arrow frame or
            series.

    Returns:
        A `Log` of labels, whose `tally` has the counts and the notes.

    Raises:
        InputError: If `read_tally` would refuse the source, or it holds counts only, or more than
            100,000,000 trials.

    >>> import io
    >>> list(read_sequence(io.StringIO("3 1 4 1"), game="d6"))
    ['3', '1', '4', '1']

    See also:
        `backtest`, to replay it, and `Tally.from_sequence`, for outcomes already in a list.
    """
    _, tally = _read(source, options, _tally_in_order, "read_sequence", is_sequence=True)
    return Log(tally)


@explains_options
def read_tallies(source: Source, **options: Unpack[ReadOptions]) -> pd.DataFrame:
    """Read the counts of several devices.

    It takes the formats and options of `read_tally`. A column is named by its header or by its
    position from 1. Without `by`, devices are told apart by columns with names such as `die`,
    `coin`, `wheel` or `person`.

    Args:
        source: A path, "-" for standard input, an open file, or a pandas, Polars or Arrow frame or
            series.

    Returns:
        A pandas frame of counts, with a row per device and a column per outcome. An outcome that a
            device does not have is `<NA>`, as is one that a list of hot numbers leaves out. Its
            `attrs` hold the "notes" and the declaration.

    Raises:
        InputError: If the source cannot be read, may not show every outcome, or can be read in two
            ways. The message names the option that settles it.

    >>> import io
    >>> read_tallies(io.StringIO("coin,H,T\\npenny,52,48\\ndime,45,55")).loc["dime"].tolist()
    [45, 55]

    See also:
        `screen`, `check` and `pool`, which take the frame.
    """
    found, collection = _read(source, options, collection_of, "read_tallies", by_device=True)
    return with_sources_of(source, as_frame(found, collection))


def read_collection(source: Source, **options: Unpack[ReadOptions]) -> TallyCollection:
    """Read as `read_tallies` does, but return the collection without making it a frame."""
    _, collection = _read(source, options, collection_of, "read_tallies", by_device=True)
    return collection


def read_any(source: Source, **options: Unpack[ReadOptions]) -> Tally | TallyCollection:
    """Read a collection if the source has several devices, and otherwise a tally."""
    _, read = _read(source, options, _tally_or_collection, "read_tallies", by_device=True)
    return read


def _tally_in_order(found: CountedTable, notes: list[str]) -> Tally:
    if not found.plan.is_log:
        raise InputError(COUNTS_ONLY)
    return tally_of(found, notes)


def _tally_or_collection(found: CountedTable, notes: list[str]) -> Tally | TallyCollection:
    are_dates = not found.options.by and all(map(is_date_or_time, chain(*found.groups)))
    is_one_device = len(found.groups) == 1 or found.rows_are_times or are_dates
    return tally_of(found, notes) if is_one_device else collection_of(found, notes)


def _read(
    source: Source,
    given: ReadOptions,
    assemble: Callable[[CountedTable, list[str]], Read],
    reader: str,
    *,
    by_device: bool = False,
    is_sequence: bool = False,
) -> tuple[CountedTable, Read]:
    """Count a source and assemble the result. If it is unclear, offer the readings that work."""
    options, notes = replace(checked(given), is_sequence=is_sequence), list[str]()
    limit = MAX_SEQUENCE if options.needs_order else MAX_KEPT_ORDER
    with opened(source, options, notes) as table:
        rest = _WatchedRows(table.rest)
        try:
            whole = replace(table, rest=rest)
            found = count_table(whole, options, order_limit=limit, by_device=by_device)
            if found.plan.is_log and found.steps is None:
                notes.append(f"Checks on the order are skipped past {limit:,} trials.")
            return found, assemble(found, notes)
        except UnclearReading as refusal:
            stated = {name: value for name, value in given.items() if value is not None}
            search = ReadingSearch(table, rest.has_any(), stated, assemble, by_device)
            raise with_offers(refusal, search, reader) from None


@dataclass
class _WatchedRows:
    """This passes on a table's later rows, which can be read only once, and notes if any came."""

    read: Callable[[BatchShape], Iterable[Batch]]
    _has_any: bool = False

    def __call__(self, shape: BatchShape) -> Iterator[Batch]:
        for batch in self.read(shape):
            self._has_any = True
            yield batch

    def has_any(self) -> bool:
        try:
            return self._has_any or next(self(BatchShape(None, [0])), None) is not None
        except InputError:  # a row that is at fault is still a row
            return True

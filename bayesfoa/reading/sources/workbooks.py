"""This module reads one sheet of an xlsx, xls or ods workbook as a table."""

import io
import zipfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.formats import plural
from bayesfoa.games.labels import listing
from bayesfoa.games.vocabulary import is_total
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.runs import is_run
from bayesfoa.reading.sources.sheets.merges import Merges
from bayesfoa.reading.sources.sheets.ods import scan_ods
from bayesfoa.reading.sources.sheets.scan import UNCALCULATED, SheetScan, check_size
from bayesfoa.reading.sources.sheets.xls import scan_xls
from bayesfoa.reading.sources.sheets.xlsx import Xlsx
from bayesfoa.reading.sources.table import Table, typed_table

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
MAX_WORKBOOK_BYTES = 200_000_000
_HEADER_ROWS = 20
_MOST_CELLS_OF_PROSE = 1000

Records = list[list[Any]]


def workbook_table(data: bytes, options: Options, notes: list[str]) -> Table:
    """Make a table of the sheet asked for, or of the only visible one that holds data."""
    try:
        book, scan_of = _opened(data)
        name = _chosen_sheet(book, scan_of, options.sheet, notes)
        scan = scan_of(name)
        check_size(scan)
        records, start = _with_errors(book.get_sheet_by_name(name), scan)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine's Rust code is not an Exception
        raise InputError(
            f"This is not a workbook that can be read ({quoted(str(error))}). Unpack it if it is "
            "an archive, or save it again as xlsx or CSV, without a password."
        ) from None
    merges = Merges(records, start, scan.merged)
    merges.fill()
    table = typed_table(records, "row", first=start[0] + 1)
    table.check = lambda first_row, shape: merges.check(table, first_row, shape, options, notes)
    return table


def _opened(data: bytes) -> tuple[Any, Callable[[str], SheetScan]]:
    """Return calamine's workbook, and a function that gives the scan of a sheet by its name."""
    from python_calamine import CalamineWorkbook

    if data.startswith(SIGNATURES[1]):
        in_order, book = scan_xls(data), CalamineWorkbook.from_filelike(io.BytesIO(data))
        return book, dict(zip(book.sheet_names, in_order, strict=True)).__getitem__
    archive = zipfile.ZipFile(io.BytesIO(data))
    size = sum(member.file_size for member in archive.infolist())
    if size > MAX_WORKBOOK_BYTES:
        raise InputError(
            f"The workbook unpacks to {size:,} bytes; the limit is {MAX_WORKBOOK_BYTES:,}. "
            "Save the sheet as CSV."
        )
    if "xl/workbook.bin" in archive.namelist():
        raise InputError("This is an xlsb workbook, which cannot be read. Save it as xlsx or CSV.")
    if "content.xml" in archive.namelist():
        by_name = scan_ods(archive)
        return _loaded(data, archive), by_name.__getitem__
    return _loaded(data, archive), cache(Xlsx(archive).scan)


def _loaded(data: bytes, archive: zipfile.ZipFile) -> Any:
    """Load a zipped workbook, packing it afresh if calamine rejects it as it is."""
    from python_calamine import CalamineError, CalamineWorkbook

    with suppress(CalamineError):
        return CalamineWorkbook.from_filelike(io.BytesIO(data))
    # calamine is stricter than spreadsheets about the zip, as when a member's two dates differ.
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as fresh:
        for name in dict.fromkeys(archive.namelist()):
            fresh.writestr(name, archive.read(name))
    packed.seek(0)
    return CalamineWorkbook.from_filelike(packed)


def _chosen_sheet(
    book: Any, scan_of: Callable[[str], SheetScan], sheet: str | None, notes: list[str]
) -> str:
    from python_calamine import SheetVisibleEnum

    names: list[str] = book.sheet_names
    hidden = [one.name for one in book.sheets_metadata if one.visible != SheetVisibleEnum.Visible]
    if sheet is None:
        name = _sheet_with_data(book, hidden, scan_of, notes)
    else:
        name = _sheet_called(sheet, names)
    if len(names) > 1:
        notes.append(f"Read the {'hidden sheet' if name in hidden else 'sheet'} {quoted(name)}.")
    unread = [other for other in hidden if other != name]
    if sheet is None and unread:
        notes.append(
            f"Did not read the hidden {plural('sheet', len(unread))} {listing(unread)}; "
            "--sheet overrides."
        )
    return name


def _sheet_with_data(
    book: Any, hidden: list[str], scan_of: Callable[[str], SheetScan], notes: list[str]
) -> str:
    """Name the only sheet with data, or refuse. Hidden ones count only if all others are empty."""
    names: list[str] = book.sheet_names
    filled = [name for name in names if name not in hidden and scan_of(name).filled]
    filled = filled or [name for name in hidden if scan_of(name).filled]
    if len(filled) < 2:
        return (filled or names)[0]
    prose = [name for name in filled if _is_prose(book, name, scan_of(name))]
    with_data = [name for name in filled if name not in prose]
    if len(with_data) != 1:
        raise InputError(
            f"The workbook has data on the sheets {listing(filled)}. Choose one with --sheet."
        )
    verb = "holds" if len(prose) == 1 else "hold"
    notes.append(f"Passed over {listing(prose)}, which {verb} only prose.")
    return with_data[0]


def _sheet_called(sheet: str, names: list[str]) -> str:
    """Find a sheet by its name in any case, even without outer spaces, or its position from 1."""
    choices = {str(place): name for place, name in enumerate(names, 1)}
    choices |= {name.strip().casefold(): name for name in names}
    choices |= {name.casefold(): name for name in names}
    for spelling in (sheet.casefold(), sheet.strip().casefold()):
        if spelling in choices:
            return choices[spelling]
    raise InputError(f"There is no sheet {quoted(sheet)}. Give --sheet one of {listing(names)}.")


def _is_prose(book: Any, name: str, scan: SheetScan) -> bool:
    """Return whether a sheet is a few sentences, such as a "Read me", with nothing to count."""
    if scan.height * scan.width > _MOST_CELLS_OF_PROSE:
        return False
    check_size(scan)
    cells = [cell for row in book.get_sheet_by_name(name).to_python() for cell in row if cell != ""]
    if not all(isinstance(cell, str) and not is_run(cell) for cell in cells):
        return False
    sentences = {cell for cell in cells if sum(map(str.isalpha, cell.split())) >= 3}
    return 2 * len(sentences) >= len(cells)


def _with_errors(sheet: Any, scan: SheetScan) -> tuple[Records, tuple[int, int]]:
    """Return the cells in use, with errors as in a CSV export, and where the first one stands."""
    records: Records = sheet.to_python() if sheet.start else []
    if not scan.errors:
        return records, sheet.start or (0, 0)
    # calamine may leave errors at the edge out of its rectangle.
    first_row, first_column = sheet.start or (scan.height, scan.width)
    top = min(first_row, min(row for row, _, _ in scan.errors))
    left = min(first_column, min(column for _, column, _ in scan.errors))
    records[:0] = ([] for _ in range(first_row - top))
    records += ([] for _ in range(scan.height - top - len(records)))
    for record in records:
        record[:0] = [""] * (first_column - left)
        record += [""] * (scan.width - left - len(record))
    totals = {i for record in records[:_HEADER_ROWS] for i in _totals(record) if i}
    for row, column, text in scan.errors:
        record = records[row - top]
        # A total is only a check, so one that was never worked out may stay empty.
        is_total_cell = column - left in totals or _totals(record[:3])
        record[column - left] = "" if text == UNCALCULATED and is_total_cell else text
    return records, (top, left)


def _totals(record: list[Any]) -> list[int]:
    return [i for i, cell in enumerate(record) if isinstance(cell, str) and is_total(cell.strip())]

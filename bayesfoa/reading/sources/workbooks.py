"""One sheet of an xlsx, xls or ods workbook as a table."""

import io
import re
import zipfile
from typing import Any

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.labels import listing
from bayesfoa.reading.sources.table import Table, typed_table

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
MAX_WORKBOOK_BYTES = 200_000_000
MAX_SHEET_CELLS = 20_000_000
_CELL_COLUMN = re.compile(rb"""\sr=["']([A-Z]{1,7})[0-9]""")
_CELL_ROW = re.compile(rb"""\sr=["'][A-Z]*([0-9]{1,10})""")


def workbook_table(data: bytes, sheet: str | None, notes: list[str]) -> Table:
    """The sheet asked for, or the only one that holds anything."""
    from python_calamine import CalamineWorkbook

    try:
        if data.startswith(SIGNATURES[0]):
            _check_unpacked_size(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        chosen = _chosen_sheet(book, sheet)
        _check_span(chosen.height * chosen.width)
        records = chosen.to_python()
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine's Rust code is not an Exception
        raise InputError(
            f"This is not a workbook that can be read ({quoted(str(error))}). Unpack it if it is "
            "an archive, or save it again as xlsx or CSV, without a password."
        ) from None
    if len(book.sheet_names) > 1:
        notes.append(f"Read the sheet {quoted(chosen.name)}.")
    return typed_table(records, "row", first=(chosen.start or (0, 0))[0] + 1)


def _check_unpacked_size(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > MAX_WORKBOOK_BYTES:
            raise InputError(
                f"The workbook unpacks to {size:,} bytes; the limit is {MAX_WORKBOOK_BYTES:,}. "
                "Save the sheet as CSV."
            )
        for name in archive.namelist():
            if "worksheets/" in name:
                _check_span(_cells_spanned(archive.read(name)))


def _check_span(cells: int) -> None:
    if cells > MAX_SHEET_CELLS:
        raise InputError(
            f"A sheet spans more than the limit of {MAX_SHEET_CELLS:,} cells. Delete stray cells "
            "far from the table, or save the sheet as CSV."
        )


def _cells_spanned(xml: bytes) -> int:
    """calamine allocates the whole rectangle, so one far cell could exhaust the memory."""
    letters = max(set(_CELL_COLUMN.findall(xml)), key=lambda x: (len(x), x), default=b"A")
    columns: int = sum((code - 64) * 26**place for place, code in enumerate(reversed(letters)))
    return columns * max(map(int, set(_CELL_ROW.findall(xml))), default=0)


def _chosen_sheet(book: Any, sheet: str | None) -> Any:
    names: list[str] = book.sheet_names
    if sheet is None:
        filled = [name for name in names if book.get_sheet_by_name(name).start is not None]
        if len(filled) > 1:
            raise InputError(
                f"The workbook has data on the sheets {listing(filled)}. Choose one with --sheet."
            )
        return book.get_sheet_by_name((filled or names)[0])
    choices = {str(place): name for place, name in enumerate(names, 1)}
    choices |= {name.strip().casefold(): name for name in names}
    if sheet.casefold() not in choices:
        raise InputError(f"There is no sheet {quoted(sheet)}. Give --sheet {listing(names)}.")
    return book.get_sheet_by_name(choices[sheet.casefold()])

"""This module scans the binary records of an xls workbook."""

import io
from collections.abc import Iterator
from struct import unpack_from

from olefile import OleFileIO

from bayesfoa.reading.sources.sheets.scan import UNCALCULATED, Area, SheetScan, check_size

_FORMULA, _EOF, _PASSWORD, _SHEET, _NUMBERS, _MERGED = 0x06, 0x0A, 0x2F, 0x85, 0xBD, 0xE5
_CALCULATED_BY, _FLAG_OR_ERROR, _START = 0x1C1, 0x205, 0x809
_ERROR_RESULT, _EMPTY_RESULT = 2, 3
_CELLS = (_FORMULA, _NUMBERS, _FLAG_OR_ERROR, 0xD6, 0xFD, 0x203, 0x204, 0x27E)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def scan_xls(data: bytes) -> list[SheetScan]:
    """Scan every sheet in order, and refuse them if too large, as calamine loads all at once."""
    stream, starts, was_calculated = _workbook_stream(data), [], False
    for kind, body in _records(stream, 0):
        if kind == _PASSWORD:
            raise ValueError("it has a password")
        was_calculated |= kind == _CALCULATED_BY  # a spreadsheet writes this, and a script does not
        if kind == _SHEET:
            starts.append(unpack_from("<I", body)[0])
    if len(set(starts)) < len(starts):
        raise ValueError("its sheets overlap")
    scans = [_scan(stream, start, was_calculated) for start in starts]
    check_size(*scans)
    return scans


def _scan(stream: bytes, start: int, was_calculated: bool) -> SheetScan:
    scan = SheetScan()
    for kind, body in _records(stream, start):
        if kind == _MERGED:
            for i in range(unpack_from("<H", body)[0]):
                top, bottom, left, right = unpack_from("<4H", body, 2 + 8 * i)
                scan.merged.append(Area(top, left, bottom, right))
        elif kind in _CELLS:
            row, column = unpack_from("<2H", body)
            cells = (len(body) - 6) // 6 if kind == _NUMBERS else 1
            scan.add(row, column + cells - 1, cells=cells)
            if kind == _FLAG_OR_ERROR and body[7]:
                scan.errors.append((row, column, _ERRORS.get(body[6], "#N/A")))
            elif kind == _FORMULA and body[12:14] == b"\xff\xff":  # its result is not a number
                if body[6] == _ERROR_RESULT:
                    scan.errors.append((row, column, _ERRORS.get(body[8], "#N/A")))
                elif body[6] == _EMPTY_RESULT and not was_calculated:
                    scan.errors.append((row, column, UNCALCULATED))
    return scan


def _records(stream: bytes, place: int) -> Iterator[tuple[int, bytes]]:
    """Yield the kind and body of each record of one part, skipping any charts set into it."""
    depth = 0
    while place + 4 <= len(stream):
        kind, size = unpack_from("<2H", stream, place)
        depth += (kind == _START) - (kind == _EOF)
        if depth < 1:
            return
        if depth == 1:
            yield kind, stream[place + 4 : place + 4 + size]
        place += 4 + size


def _workbook_stream(data: bytes) -> bytes:
    """Return the workbook's records, which are one file in the small file system of an xls."""
    with OleFileIO(io.BytesIO(data)) as container:
        for name in ("Workbook", "Book"):
            if container.exists(name):
                return bytes(container.openstream(name).read())
    raise ValueError("it holds no sheets, or has a password")

"""This module scans the XML of an OpenDocument workbook."""

import re
from itertools import product
from xml.parsers import expat
from zipfile import ZipFile

from bayesfoa.reading.sources.sheets.scan import UNCALCULATED, Area, SheetScan, check_size

_CELLS = ("table:table-cell", "table:covered-table-cell")
_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])|Err:[0-9]{3}")
_VALUES = frozenset(
    f"office:{name}"
    for name in ("value-type", "value", "string-value", "boolean-value", "date-value", "time-value")
)


def scan_ods(archive: ZipFile) -> dict[str, SheetScan]:
    """Scan every sheet by name, and refuse them if too large, as calamine loads all at once."""
    # Prefixes are matched as they are written, because calamine matches them so.
    content, parser = _ContentScanner(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = content.start, content.end
    parser.CharacterDataHandler = content.text
    with archive.open("content.xml") as stream:
        parser.ParseFile(stream)
    check_size(*(scan for _, scan in content.sheets))
    return dict(content.sheets)


class _ContentScanner:
    """This scans the sheets as the XML parser reports their elements.

    Rows and cells say how often they repeat, so places are counted and never laid out.
    """

    def __init__(self) -> None:
        self.sheets: list[tuple[str, SheetScan]] = []
        self.scan = SheetScan()
        self.row = self.column = self.spaces = self.listed = 0
        self.rows = 1
        self.cell: dict[str, str] = {}
        self.texts: list[str] = []
        self.depth = 0
        """This is the number of elements that are open within a cell, the cell included."""
        self.has_paragraph = False
        """This is true if the cell shows anything, as a formula does even with an empty result."""
        self.is_shown = False
        """This is true while text belongs to the cell, and not to a comment or a drawing on it."""

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if self.depth:
            if self.depth == 1:
                self.is_shown = name == "text:p"
                self.has_paragraph |= self.is_shown
            self.depth += 1
            if name == "text:s":
                self.spaces += _repeat_count(attributes, "text:c")
        elif name in _CELLS:
            self.cell, self.texts, self.spaces, self.depth = attributes, [], 0, 1
            self.has_paragraph = False
        elif name == "table:table-row":
            self.column, self.rows = 0, _repeat_count(attributes, "table:number-rows-repeated")
        elif name == "table:table":
            self.row, self.scan = 0, SheetScan()
            self.sheets.append((attributes.get("table:name", ""), self.scan))

    def text(self, text: str) -> None:
        if self.depth > 1 and self.is_shown:
            self.texts.append(text)

    def end(self, name: str) -> None:
        if self.depth:
            self.depth -= 1
            if not self.depth:
                self._end_cell()
        elif name == "table:table-row":
            self.row += self.rows

    def _end_cell(self) -> None:
        cell, text, left = self.cell, "".join(self.texts), self.column
        self.column += _repeat_count(cell, "table:number-columns-repeated")
        error = _error(cell, text)
        if "table:formula" in cell and _VALUES.isdisjoint(cell) and not self.has_paragraph:
            error = error or UNCALCULATED
        if _VALUES.isdisjoint(cell) and not error and "table:formula" not in cell:
            return
        rows, columns = range(self.row, self.row + self.rows), range(left, self.column)
        length = len(text) + self.spaces
        length += len(cell.get("office:string-value", "")) + len(cell.get("table:formula", ""))
        self.scan.add(rows[-1], columns[-1], length, len(rows) * len(columns))
        down = _repeat_count(cell, "table:number-rows-spanned") - 1
        across = _repeat_count(cell, "table:number-columns-spanned") - 1
        if error or down or across:
            self.listed += len(rows) * len(columns)
            check_size(SheetScan(filled=self.listed))  # before the repeats are spelled out
            for row, column in product(rows, columns):
                if error:
                    self.scan.errors.append((row, column, error))
                if down or across:
                    self.scan.merged.append(Area(row, column, row + down, column + across))


def _error(cell: dict[str, str], text: str) -> str | None:
    """Return a cell's error, if it has one.

    LibreOffice and Excel mark an error. OpenOffice only shows it, over a value of 0.
    """
    is_marked = "error" in (cell.get("calcext:value-type"), cell.get("office:value-type"))
    if not is_marked and "table:formula" not in cell:
        return None
    return text if _ERROR.fullmatch(text) else "#N/A" if is_marked else None


def _repeat_count(attributes: dict[str, str], name: str) -> int:
    return max(int(attributes[name]), 1) if name in attributes else 1

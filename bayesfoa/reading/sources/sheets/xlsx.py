"""This module scans the XML of an xlsx workbook."""

import posixpath
from functools import cached_property, lru_cache
from xml.parsers import expat
from zipfile import ZipFile

from bayesfoa.reading.sources.sheets.scan import UNCALCULATED, Area, SheetScan

Attributes = dict[str, str]


class Xlsx:
    """This scans an xlsx workbook's sheets by name, one at a time as calamine loads them."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def scan(self, name: str) -> SheetScan:
        sheet = _Sheet(self._shared_lengths, self._waits_for_excel)
        self._parse(self._paths[name], sheet)
        return sheet.scan

    def _parse(self, path: str, handler: "_Handler") -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.CharacterDataHandler = handler.start, handler.text
        with self._archive.open(self._members[path.lower()]) as stream:
            parser.ParseFile(stream)
        handler.finish()

    def _elements(self, path: str, tag: str) -> list[Attributes]:
        self._parse(path, elements := _Elements(tag))
        return elements.found

    def _links(self, part: str) -> list[Attributes]:
        """List a part's relationships, each with the path of its target within the package."""
        folder, name = posixpath.split(part)
        links = self._elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        paths = [posixpath.normpath(posixpath.join(folder, link["Target"])) for link in links]
        return [link | {"path": path.lstrip("/")} for link, path in zip(links, paths, strict=True)]

    def _linked(self, part: str, kind: str) -> str | None:
        links = self._links(part)
        return next((x["path"] for x in links if x.get("Type", "").endswith(f"/{kind}")), None)

    @cached_property
    def _workbook(self) -> str:
        is_listed = "_rels/.rels" in self._members
        return (is_listed and self._linked("", "officeDocument")) or "xl/workbook.xml"

    @cached_property
    def _paths(self) -> dict[str, str]:
        targets = {link["Id"]: link["path"] for link in self._links(self._workbook)}
        # Some writers give a path from the root without its leading slash.
        known = {
            key: x if x.lower() in self._members else x.partition("/")[2]
            for key, x in targets.items()
        }
        return {
            sheet["name"]: known[sheet["id"]] for sheet in self._elements(self._workbook, "sheet")
        }

    @cached_property
    def _waits_for_excel(self) -> bool:
        """Return whether the writer asks for every formula to be worked out on opening."""
        settings = self._elements(self._workbook, "calcPr")
        return any(one.get("fullCalcOnLoad") in ("1", "true") for one in settings)

    @cached_property
    def _shared_lengths(self) -> list[int]:
        strings = _SharedStrings()
        beside = posixpath.join(posixpath.dirname(self._workbook), "sharedStrings.xml")
        path = self._linked(self._workbook, "sharedStrings") or beside
        if path.lower() in self._members:
            self._parse(path, strings)
        return strings.lengths


class _Handler:
    """A handler receives the XML parser's events. Ignoring end tags saves a third of the time."""

    def start(self, name: str, attributes: Attributes) -> None:
        """Handle the start of an element."""

    def text(self, text: str) -> None:
        """Handle the text that follows a tag."""

    def finish(self) -> None:
        """Handle the end of the document."""


class _Elements(_Handler):
    def __init__(self, tag: str) -> None:
        self.tag = tag
        self.found: list[Attributes] = []

    def start(self, name: str, attributes: Attributes) -> None:
        if _local(name) == self.tag:
            self.found.append({_local(key): value for key, value in attributes.items()})


class _SharedStrings(_Handler):
    def __init__(self) -> None:
        self.lengths: list[int] = []

    def start(self, name: str, attributes: Attributes) -> None:
        if _local(name) == "si":
            self.lengths.append(0)

    def text(self, text: str) -> None:
        if self.lengths:
            self.lengths[-1] += len(text)


class _Sheet(_Handler):
    def __init__(self, shared_lengths: list[int], waits_for_excel: bool) -> None:
        self.waits_for_excel = waits_for_excel
        self.scan, self.shared_lengths = SheetScan(), shared_lengths
        self.row = self.column = -1
        self.tag = self.value = ""
        self.kind: str | None = None
        """This is the type of the cell that is open, or None if none is."""
        self.has_formula = self.has_value = False

    def start(self, name: str, attributes: Attributes) -> None:
        self.tag = tag = _local(name)
        if tag in ("v", "is"):
            self.has_value = True
        elif tag == "c":
            self.finish()
            # A cell or a row that gives no place follows the one before.
            place = attributes.get("r")
            self.row, self.column = _place(place) if place else (self.row, self.column + 1)
            self.kind, self.value = attributes.get("t", "n"), ""
            self.has_formula = self.has_value = False
        elif tag == "f":
            self.has_formula = True
        elif tag == "row":
            self.finish()
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].replace("$", "").partition(":")
            self.scan.merged.append(Area(*_place(first), *_place(last or first)))
        elif tag == "extLst":  # its rules have formulas that belong to no cell
            self.finish()

    def text(self, text: str) -> None:
        if self.tag == "v":
            self.value += text

    def finish(self) -> None:
        kind, value, self.kind = self.kind, self.value.strip(), None
        if kind is None:
            return
        if kind == "e":
            self.scan.errors.append((self.row, self.column, value or "#N/A"))
        elif self.has_formula and self.waits_for_excel and value == "0":  # as XlsxWriter has it
            self.scan.errors.append((self.row, self.column, UNCALCULATED))
        elif not (value or (self.has_value and kind in ("str", "inlineStr"))):
            if not self.has_formula:
                return
            self.scan.errors.append((self.row, self.column, UNCALCULATED))
        is_shared = kind == "s" and value
        self.scan.add(self.row, self.column, self.shared_lengths[int(value)] if is_shared else 0)


@lru_cache(maxsize=256)
def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _place(reference: str) -> tuple[int, int]:
    """Return the row and the column, from 0, of a reference such as B7."""
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, _column(letters)


@lru_cache(maxsize=4096)
def _column(letters: str) -> int:
    if not (letters.isalpha() and len(letters) < 8):
        raise ValueError(f"no column is called {letters}")
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - 64
    return number - 1

"""The same rows as xlsx, ods and xls. Merges are (top, left, bottom, right), from 0."""

import io
import struct
import zipfile

import openpyxl

ERRORS = {"#DIV/0!": 7, "#N/A": 42}


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def xlsx(rows, merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for top, left, bottom, right in merged:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    return saved(book)


def ods_of(rows_xml):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="a">{rows_xml}</table:table>')
    return file.getvalue()


def ods_cell(value, more=""):
    if value is None:
        return f"<table:table-cell {more}/>"
    if value in ERRORS:  # as LibreOffice writes them
        more += ' office:string-value="" calcext:value-type="error" table:formula="of:=NA()"'
    kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
    text = f"<text:p>{value}</text:p>"
    return f"<table:table-cell office:value-type={kind} {more}>{text}</table:table-cell>"


def ods_row(cells, times=1):
    return f'<table:table-row table:number-rows-repeated="{times}">{cells}</table:table-row>'


def ods(rows, merged=()):
    spans = {
        (top, left): f'table:number-rows-spanned="{bottom - top + 1}" '
        f'table:number-columns-spanned="{right - left + 1}"'
        for top, left, bottom, right in merged
    }
    return ods_of(
        "".join(
            ods_row("".join(ods_cell(x, spans.get((i, j), "")) for j, x in enumerate(row)))
            for i, row in enumerate(rows)
        )
    )


def xls(rows, merged=()):
    def record(kind, body=b""):
        return struct.pack("<2H", kind, len(body)) + body

    def start(part):
        return record(0x809, struct.pack("<2H12x", 0x600, part))

    def cell(i, j, value):
        place = struct.pack("<3H", i, j, 0)
        if value == "#N/A":  # typed in
            return record(0x205, place + bytes([ERRORS[value], 1]))
        if value in ERRORS:  # the result of a formula
            result = bytes([2, 0, ERRORS[value], 0, 0, 0, 255, 255])
            return record(0x06, place + result + struct.pack("<6xH2B", 2, 0x1C, ERRORS[value]))
        if isinstance(value, str):
            return record(0x204, place + struct.pack("<HB", len(value), 0) + value.encode())
        return b"" if value is None else record(0x203, place + struct.pack("<d", value))

    stream = start(5) + record(0x85, struct.pack("<I4B", 37, 0, 0, 1, 0) + b"a") + record(0x0A)
    stream += start(16)
    stream += b"".join(cell(i, j, x) for i, row in enumerate(rows) for j, x in enumerate(row))
    for top, left, bottom, right in merged:
        stream += record(0xE5, struct.pack("<5H", 1, top, bottom, left, right))
    return _compound_file(stream + record(0x0A))


def _compound_file(stream):
    """One sector of links, one of directory, and then the stream."""
    end, free, size = 0xFFFFFFFE, 0xFFFFFFFF, max(8, -(-len(stream) // 512))

    def entry(name, kind, child, first, length):
        label = name.encode("utf-16-le") + b"\0\0"
        fields = (label, len(label), kind, 1, free, free, child, first, length)
        return struct.pack("<64sH2B3I36xIQ", *fields)

    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack("<16x5H6x", 62, 3, 0xFFFE, 9, 6)
    header += struct.pack("<10I", 0, 1, 1, 0, 4096, end, 0, end, 0, 0).ljust(472, b"\xff")
    links = struct.pack(f"<{size + 2}I", 0xFFFFFFFD, end, *range(3, size + 2), end)
    directory = entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, free, 2, 512 * size)
    parts = links.ljust(512, b"\xff"), directory.ljust(512, b"\0"), stream.ljust(512 * size, b"\0")
    return header + b"".join(parts)

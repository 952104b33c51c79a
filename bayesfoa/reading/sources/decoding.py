"""This module decodes bytes of any encoding into blocks of text that end at line ends."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from bayesfoa.common.errors import InputError, quoted

MAX_LINE_LENGTH = 10_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gb18030", "cp949", "cp950"]
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")
_LONGEST_QUOTED_CELL = 10_000
_SAMPLE_BYTES = 100_000
_PREVIEW = 1000
_NOT_TEXT = (
    "This is a binary file, or text in an unusual encoding. Save it as CSV, xlsx or JSON, or "
    "give --encoding."
)


class TextBlock(NamedTuple):
    """A block of text holds whole lines, each ending in a line feed."""

    first_line: int
    line_count: int
    text: str


def decoded(chunks: Iterator[bytes], encoding: str | None, notes: list[str]) -> Iterator[str]:
    """Decode by the byte-order mark, else as told, else as UTF-8, else by a noted guess."""
    first = next(chunks, b"")
    marked = next((name for mark, name in _MARKS if first.startswith(mark)), None)
    name = marked or encoding or _unmarked_utf16(first)
    may_guess = name is None
    decoder = codecs.getincrementaldecoder(name or "utf-8")()
    for chunk in chain([first], chunks, [b""]):
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError as error:
            data, start = error.object, error.start
            if not may_guess or not _is_code_page(data):
                raise InputError(
                    f"{quoted(data[max(0, start - 15) : start + 15], 100)} is not "
                    f"{name or 'utf-8'} text. Save the file again as UTF-8, or give --encoding."
                ) from None
            data += next(chunks, b"")  # so that the sample does not end where a chunk does
            name = _code_page(data, start)
            # A few short labels fit several code pages, and only the user can see which is right.
            line = data[data.rfind(b"\n", 0, start) + 1 :][:_SAMPLE_BYTES].splitlines()[0]
            notes.append(
                f"The text is not UTF-8 and was read as {name}, as in "
                f"{quoted(line.decode(name, 'replace'), 40)}; --encoding overrides."
            )
            yield from decoded(chain([data], chunks), name, notes)
            return
        except UnicodeError:
            raise InputError(_NOT_TEXT) from None
        may_guess = may_guess and text.isascii()
        yield text


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:2000:2], data[1:2000:2]
    for zeros, letters, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros) and 0 not in letters:
            return name
    return None


def _is_code_page(data: bytes) -> bool:
    """Return whether bytes may be in a code page, and are not UTF-8 with a few stray bytes.

    A code page would garble the other letters of such UTF-8.
    """
    letters = re.findall(r"[^\x00-\x7f]", data[:_SAMPLE_BYTES].decode("utf-8", "replace"))
    return 2 * letters.count("\ufffd") >= len(letters)


def _code_page(data: bytes, start: int) -> str:
    sample = data[max(data.rfind(b"\n", 0, start), 0) :][:_SAMPLE_BYTES]
    if _CONTROL.search(sample.decode("latin-1")):
        raise InputError(_NOT_TEXT)
    # Accents that stand alone among ASCII letters are too few for statistics, and are Western.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    lines = [line for line in sample.splitlines() if not line.isascii()]
    if len(sample) == _SAMPLE_BYTES:  # the last line may stop in the middle of a letter
        lines = lines[:-1] or lines
    best = from_bytes(b"\n".join(lines), cp_isolation=_CODE_PAGES).best()
    if best is None:
        raise InputError(_NOT_TEXT)
    return str(best.encoding)


def previewed(texts: Iterator[str]) -> tuple[str, Iterator[str]]:
    """Return the start of a text, even if no line ends in it, and then the whole text again."""
    start = ""
    for text in texts:
        start += text
        if len(start) >= _PREVIEW:
            break
    return _line_feeds(start.lstrip("\ufeff")), chain([start], texts)


def text_blocks(texts: Iterable[str], longest: int = MAX_LINE_LENGTH) -> Iterator[TextBlock]:
    """Regroup text into whole lines, refusing binary data and endless lines."""
    line, pending, is_start = 1, "", True
    for text in texts:
        if is_start and text:
            text, is_start = text.lstrip("\ufeff"), False
            _refuse_control(_CONTROL.search(text), text, line)
        text = pending + text
        # A carriage return at the very end may be half of a Windows line end.
        held = "\r" if text.endswith("\r") else ""
        text = _line_feeds(text.removesuffix(held))
        if "\x1b" in text:  # as in what a program printed to a terminal
            text = _COLOUR_CODE.sub("", text)
        if "\0" in text:
            _refuse_control(_CONTROL.search(text), text, line)
        if len(text) > longest and text.find("\n", 0, longest + 1) < 0:
            raise InputError(
                f"Line {line:,} is longer than the limit of {longest:,} characters. "
                "Break it into shorter lines."
            )
        end = _end_of_rows(text)
        text, pending = text[:end], text[end:] + held
        if text:
            block = TextBlock(line, text.count("\n"), text)
            line += block.line_count
            yield block
    if pending := pending.rstrip("\r\n\x1a"):
        yield TextBlock(line, pending.count("\n") + 1, pending + "\n")


def _line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _refuse_control(found: re.Match[str] | None, text: str, first_line: int) -> None:
    if found:
        line = first_line + text.count("\n", 0, found.start())
        raise InputError(f"Line {line:,} holds the control code {quoted(found[0])}. {_NOT_TEXT}")


def _end_of_rows(text: str) -> int:
    """Return the position after the last line end that is not inside a quoted cell."""
    end = text.rfind("\n") + 1
    if '"' not in text or text.count('"', 0, end) % 2 == 0:
        return end
    earlier, quotes = end, 1
    while quotes % 2 and earlier > 0 and end - earlier < _LONGEST_QUOTED_CELL:
        start = text.rfind("\n", 0, earlier - 1) + 1
        quotes += text.count('"', start, earlier)
        earlier = start
    return end if quotes % 2 else earlier

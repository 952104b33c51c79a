import pytest

from bayesfoa.reading.sources import opening
from tests.reading.helpers import notes, read

HEADS, TAILS = "орёл", "решка"


@pytest.mark.parametrize("end", ["", "\n", "\r\n"])
def test_the_last_line_counts_towards_the_guess(end):
    content = f"outcome,count\n{HEADS},140\n{TAILS},110{end}".encode("cp1251")
    assert read(content) == {HEADS: 140, TAILS: 110}
    assert f"cp1251, as in '{HEADS},140'" in notes(content)


def test_the_guess_sees_past_the_end_of_a_chunk(monkeypatch):
    monkeypatch.setattr(opening, "_FIRST_CHUNK", 16)
    content = f"outcome,count\n{HEADS},140\n{TAILS},110\n".encode("cp1251")
    assert read(content) == {HEADS: 140, TAILS: 110}


def test_a_terminals_colour_codes_are_no_part_of_the_text():
    assert read("\x1b[1;32mheads\x1b[0m,140\ntails,110\n") == {"heads": 140, "tails": 110}

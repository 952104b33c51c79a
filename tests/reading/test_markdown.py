"""A Markdown table is read without the prose around it."""

import pytest

from bayesfoa.common.errors import InputError
from tests.reading.helpers import lines, notes, read

COIN = {"heads": 140, "tails": 110}
BARE = "outcome|count\n---|---\nheads|140\ntails|110\n"
FRAMED = "| outcome | count |\n|:---|---:|\n| heads | 140 |\n| tails | 110 |\n"


@pytest.mark.parametrize("table", [BARE, FRAMED])
@pytest.mark.parametrize("above", ["", "## Test\n\n250 tosses, in all.\n", "Many words.\n" * 400])
@pytest.mark.parametrize("below", ["That was all.\n", "\n---\n\n1. Done\n\nP(a|b) or P(b|a)?"])
def test_prose_is_left_out_with_a_note(table, above, below):
    assert read(above + table + below) == COIN
    assert "of prose around the table" in notes(above + table + below)


def test_a_long_log_keeps_its_line_numbers():
    log = "My rolls.\n\n| roll |\n|---|\n" + lines(f"| {i % 6 + 1} |" for i in range(6000))
    assert set(read(f"{log}\nThe end.").values()) == {1000}
    with pytest.raises(InputError, match="line 6,005"):
        read(f"{log}| 7 |\n\nThe end.", game="d6")


def test_rows_set_off_by_blank_lines_are_still_rows():
    assert read(BARE.replace("\nt", "\n\nt")) == COIN


def test_a_row_that_lost_its_pipe_is_not_prose():
    with pytest.raises(InputError, match="line 5"):
        read(f"{BARE}edge 3\n")


def test_a_second_table_is_neither_dropped_nor_added():
    with pytest.raises(InputError, match="line 8, more rows follow the prose '## Dime'"):
        read(f"{FRAMED}\n## Dime\n\n{FRAMED}")


def test_emphasis_is_no_part_of_a_cell():
    assert read(FRAMED.replace("heads", "`heads`") + "| **Total** | **250** |\n") == COIN


def test_a_table_inside_a_quoted_cell_is_only_a_cell():
    log = f'toss,note\nheads,"See\n{BARE}"\n' + "heads,\n" * 139 + "tails,\n" * 110
    assert read(log, column="toss") == COIN

import io
import zipfile

import openpyxl
import pytest
import python_calamine
import xlsxwriter
import xlwt
from openpyxl.styles import Font

import bayesfoa as bf
from bayesfoa.common.errors import InputError
from bayesfoa.reading import read_tallies
from tests.reading import workbook_files as books
from tests.reading.helpers import DIE_COUNTS, DIE_ROLLS, as_file, lines, notes, read
from tests.reading.workbook_files import ods, ods_cell, ods_of, ods_row, saved, xls, xlsx

COIN = {"heads": 140, "tails": 110}
COUNTS = [["outcome", "count"], *map(list, COIN.items())]
every_format = pytest.mark.parametrize("write", [xlsx, ods, xls])


def refusal(content, **options):
    with pytest.raises(InputError) as raised:
        read(content, **options)
    return str(raised.value)


@every_format
@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!"])
def test_error_cells_are_refused_as_in_csv(write, error):
    wide = [["coin", "heads", "tails"], ["a", 30, 28], ["b", 12, error], ["c", 20, 21]]
    log = [["roll"], *([face] for face in [1, 2, 3, 4, 5, 6] * 9), [error]]
    first = [[error], *log[1:-1]]
    for rows, options in ((wide, {}), (log, {"game": "d6"}), (first, {"game": "d6"})):
        text = lines(",".join(map(str, row)) for row in rows)
        assert error in refusal(write(rows), **options)
        assert refusal(write(rows), **options) == refusal(text, **options).replace("line", "row")


@every_format
def test_an_error_in_a_column_that_is_not_read_does_no_harm(write):
    rows = [[], [None, *COUNTS[0], "percent"], *([None, *row, "#DIV/0!"] for row in COUNTS[1:])]
    assert read(write(rows)) == COIN


def test_an_ods_error_shown_over_a_zero_is_not_a_count():
    cell = ods_cell(0, 'table:formula="of:=1/0"').replace(">0<", ">#DIV/0!<")
    rows = ods_row(ods_cell("heads") + ods_cell(9)) + ods_row(ods_cell("tails") + cell)
    assert "row 2, '#DIV/0!'" in refusal(ods_of(rows), layout="counts")


def test_a_formula_without_its_result_is_not_an_empty_cell():
    rows = [["coin", "heads", "tails"], ["a", 30, 28], ["b", 12, "=6+7"], ["c", 20, 21]]
    assert "row 3, '#UNCALCULATED!'" in refusal(xlsx(rows))
    assert read(xlsx([*COUNTS, ["Total", "=SUM(B2:B3)"]])) == COIN
    assert read(xlsx([["heads", "tails", "total"], [140, 110, "=A2+B2"]])) == COIN


@every_format
def test_a_merged_label_fills_its_range(write):
    rows = [["My dice"], ["die", "face", "count"]]
    rows += [
        [die if face == 1 else None, face, 100 + 2 * face] for die in "AB" for face in range(1, 7)
    ]
    book = write(rows, [(0, 0, 0, 2), (2, 0, 7, 0), (8, 0, 13, 0)])
    assert read(book, where={"die": "B"}) == {str(face): 100 + 2 * face for face in range(1, 7)}
    assert "'A' in A3:A8" in notes(book, where={"die": "B"})
    assert read_tallies(as_file(book)).sum(axis=1).to_dict() == {"A": 642, "B": 642}


@every_format
def test_a_merged_label_in_a_log(write):
    rows = [["Tag", "flip"], ["Mo", "H"], [None, "T"], [None, "T"], ["Di", "H"]]
    book = write(rows, [(1, 0, 3, 0)])
    assert read(book, where={"Tag": "Mo"}, game="coin") == {"heads": 1, "tails": 2}


@every_format
@pytest.mark.parametrize(
    ("rows", "area", "name"),
    [
        ([["coin", "heads", "tails"], ["a", 90, 40], ["b", None, 45]], (1, 1, 2, 1), "B2:B3"),
        ([["coin", "heads", "tails"], ["a", 90, None], ["b", 50, 45]], (1, 1, 1, 2), "B2:C2"),
        ([["outcome", "count"], ["heads", 90], ["tails", None]], (1, 1, 2, 1), "B2:B3"),
        ([["toss", "coin"], [1, "H"], [2, None], [3, "T"], [4, "H"]], (1, 1, 2, 1), "B2:B3"),
        ([["flip"], ["H"], [None], ["T"]], (1, 0, 2, 0), "A2:A3"),
    ],
)
def test_a_merged_count_or_outcome_is_refused(write, rows, area, name):
    assert f"merged over the cells {name}" in refusal(write(rows, [area]), game="coin")


@every_format
def test_a_total_merged_across_is_still_a_total(write):
    rows = [["coin", "side", "count"], ["a", "heads", 140], ["a", "tails", 110]]
    assert read(write([*rows, ["Total", None, 250]], [(3, 0, 3, 1)])) == COIN


def test_formatted_empty_cells_have_no_size():
    book = openpyxl.load_workbook(as_file(xlsx(COUNTS)))
    book.active["XFD1"].font = book.active["A1048576"].font = Font(bold=True)
    assert read(saved(book)) == COIN
    empty = ods_cell(None, 'table:number-columns-repeated="16000"')
    rows = "".join(ods_row("".join(map(ods_cell, row)) + empty) for row in COUNTS)
    assert read(ods_of(rows + ods_row(empty, 1_000_000))) == COIN


@pytest.mark.parametrize(
    ("rows", "complaint"),
    [
        (
            ods_row(ods_cell(None), 1_000_000)
            + ods_row(ods_cell(None, 'table:number-columns-repeated="50"') + ods_cell("x")),
            "A1:AY1000001",
        ),
        (ods_row(ods_cell(1, 'table:number-columns-repeated="9"'), 1_000_000), "filled cells"),
        (ods_row(ods_cell("#N/A", 'table:number-columns-repeated="999"'), 10**6), "filled cells"),
        (ods_row(ods_cell("x" * 1000), 1_000_000), "characters"),
    ],
    ids=["far", "full", "errors", "wordy"],
)
def test_a_huge_ods_is_refused_before_it_is_loaded(rows, complaint, monkeypatch):
    monkeypatch.setattr(python_calamine, "CalamineWorkbook", None)
    assert complaint in refusal(ods_of(rows))


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_no_rival(state):
    book = openpyxl.load_workbook(as_file(xlsx(COUNTS)))
    old = book.create_sheet("old", 0)
    old.append(["heads", 1])
    old.append(["tails", 2])
    old.sheet_state, book.active = state, 1
    assert read(saved(book)) == COIN
    assert "Did not read the hidden sheet 'old'" in notes(saved(book))
    assert read(saved(book), sheet="old", game="coin") == {"heads": 1, "tails": 2}


@pytest.mark.parametrize("write", [xlsx, ods])
def test_the_two_dates_of_a_zipped_member_may_differ(write):
    data = bytearray(write(COUNTS))
    for member in zipfile.ZipFile(as_file(data)).infolist():
        data[member.header_offset + 10] ^= 1  # the time in its own header, not in the directory
    assert read(bytes(data)) == COIN


def written(sheets):
    """A workbook as XlsxWriter saves it."""
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for place, row in enumerate(rows):
                sheet.write_row(place, 0, row)
    return saved.getvalue()


def test_a_formula_that_was_never_worked_out_is_refused_at_its_cell():
    old, sheet = xlwt.Workbook(), io.BytesIO()
    page = old.add_sheet("rolls")
    for row, roll in enumerate(DIE_ROLLS):
        page.write(row, 0, xlwt.Formula("3+3") if roll == 6 else roll)
    old.save(sheet)
    formula = '<table:table-cell table:formula="of:=3+3"/>'
    open_document = books.ods_of(
        "".join(books.ods_row(formula if x == 6 else books.ods_cell(x)) for x in DIE_ROLLS)
    )
    for data in (sheet.getvalue(), open_document):
        with pytest.raises(bf.InputError, match=f"row {DIE_ROLLS.index(6) + 1},.*never worked out"):
            read(data, game="d6")
    with pytest.raises(bf.InputError, match=r"row 3,.*never worked out"):
        read(written({"a": [["outcome", "count"], ["heads", 50], ["tails", "=20+30"]]}))
    with_total = [["outcome", "count"], ["heads", 50], ["tails", 40], ["total", "=B2+B3"]]
    assert read(written({"a": with_total})) == {"heads": 50, "tails": 40}


def test_a_workbook_part_may_lie_anywhere_in_its_package():
    moved = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(written({"a": [["roll"], *zip(DIE_ROLLS)]}))) as old,
        zipfile.ZipFile(moved, "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name.replace("xl/", "book/"), old.read(name).replace(b"xl/", b"book/"))
    assert read(moved.getvalue()) == DIE_COUNTS


def test_choosing_a_sheet():
    prose = [
        ["Read me"],
        ["These are the rolls of my green die."],
        ["I made them on a felt table."],
    ]
    data = written({"Read me": prose, "Rolls": zip(DIE_ROLLS)})
    assert read(data) == DIE_COUNTS
    assert "'Read me', which holds only prose" in notes(data)
    twins = written({"Monday": [["H", 1], ["T", 2]], "Monday ": [["H", 3], ["T", 4]]})
    assert [read(twins, sheet=name)["heads"] for name in ("Monday", "Monday ")] == [1, 3]

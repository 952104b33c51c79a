"""Ordinary exports that would lead to a wrong bet or a wrong refusal if taken at face value."""

import io
import sys
import zipfile
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xlsxwriter
import xlwt

import bayesfoa as bf
from tests.reading import workbook_files as books
from tests.reading.helpers import as_file, counts_of, lines, notes, read

RNG = np.random.default_rng
ROLLS = RNG(0).integers(1, 7, 600).tolist()
COUNTS = {str(face): ROLLS.count(face) for face in range(1, 7)}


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
    for row, roll in enumerate(ROLLS):
        page.write(row, 0, xlwt.Formula("3+3") if roll == 6 else roll)
    old.save(sheet)
    formula = '<table:table-cell table:formula="of:=3+3"/>'
    open_document = books.ods_of(
        "".join(books.ods_row(formula if x == 6 else books.ods_cell(x)) for x in ROLLS)
    )
    for data in (sheet.getvalue(), open_document):
        with pytest.raises(bf.InputError, match=f"row {ROLLS.index(6) + 1},.*never worked out"):
            read(data, game="d6")
    with pytest.raises(bf.InputError, match=r"row 3,.*never worked out"):
        read(written({"a": [["outcome", "count"], ["heads", 50], ["tails", "=20+30"]]}))
    with_total = [["outcome", "count"], ["heads", 50], ["tails", 40], ["total", "=B2+B3"]]
    assert read(written({"a": with_total})) == {"heads": 50, "tails": 40}


def test_blanks_that_may_be_an_outcome_withhold_the_stake():
    blanked = bf.read_tally(as_file(lines("" if x == 6 else x for x in ROLLS)), game="d6")
    assert "blanks may stand for" in bf.decide(blanked, 5.7).reason
    logged = bf.read_tally(as_file(lines(x for x in ROLLS if x != 6) + "\n"), game="d6")
    assert bf.decide(logged, 5.7).bet


def test_runs_that_lost_their_leading_zeros_are_refused():
    draws, options = RNG(0).integers(0, 1000, 300), {"layout": "runs", "game": "digits"}
    with pytest.raises(bf.InputError, match="leading zeros were lost"):
        read(lines(draws), **options)
    assert sum(read(lines(f"{x:03}" for x in draws), **options).values()) == 900


def test_an_unused_category_is_an_outcome_in_every_library():
    seen, faces = list("abcde") * 40, list("abcdef")
    enum = pl.Series("face", seen, pl.Enum(faces))
    dictionary = pa.DictionaryArray.from_arrays([faces.index(x) for x in seen], faces)
    for data in (enum, enum.value_counts(), dictionary, dictionary.value_counts()):
        for make in (bf.Tally, bf.read_tally):
            assert counts_of(make(data)) == dict.fromkeys("abcde", 40) | {"f": 0}


def test_a_list_of_sizes_cannot_follow_rows_in_any_order():
    counts = pl.Series("colour", ["x"] * 90 + ["y"] * 80 + ["z"] * 5).value_counts()
    for make in (bf.Tally, bf.read_tally):
        with pytest.raises(bf.InputError, match="any order"):
            make(counts, slots=[18, 18, 1])
        assert make(counts, slots={"x": 18, "y": 18, "z": 1})["z"] == 5


@pytest.mark.parametrize("name", [None, "roll"])
def test_proportions_are_not_counts(name):
    proportions = pd.Series(ROLLS, name=name).value_counts(normalize=True)
    in_order = proportions.sort_index()
    for data in (proportions, in_order, in_order.reset_index()):
        with pytest.raises(bf.InputError, match="how often each outcome came up"):
            bf.read_tally(data, game="d6")


@pytest.mark.parametrize("order", [[0, 1, 2, 3, 4, 5], [5, 4, 3, 2, 1, 0], [3, 0, 5, 1, 4, 2]])
def test_the_order_of_rows_from_polars_does_not_matter(order):
    """Polars gives them in a new order each time, and faces in order look like row numbers."""
    rolls = pl.Series("roll", ROLLS)
    counts = rolls.value_counts().sort("roll")
    proportions = rolls.value_counts(normalize=True).sort("roll")
    assert counts_of(bf.read_tally(counts[order])) == COUNTS
    with pytest.raises(bf.InputError, match="how often each outcome came up"):
        bf.read_tally(proportions[order], game="d6")


def test_wide_and_exact_numbers_are_counts():
    for kind in (pl.Int128, pl.Decimal(10, 3)):
        frame = pl.DataFrame({"face": list(COUNTS), "count": pl.Series(COUNTS.values()).cast(kind)})
        assert counts_of(bf.read_tally(frame)) == counts_of(bf.Tally(frame)) == COUNTS
    exact = pd.DataFrame(
        {"face": list(COUNTS), "count": [Decimal(f"{n}.000") for n in COUNTS.values()]}
    )
    assert counts_of(bf.read_tally(exact)) == COUNTS


@pytest.mark.parametrize(
    "write",
    [
        pd.DataFrame.to_parquet,
        pd.DataFrame.to_feather,
        lambda frame, file: pl.from_pandas(frame).write_parquet(file),
    ],
)
def test_parquet_and_feather(write, monkeypatch):
    saved = io.BytesIO()
    write(pd.DataFrame({"roll": ROLLS}), saved)
    assert read(saved.getvalue()) == COUNTS
    with pytest.raises(bf.InputError, match="cannot be read"):
        read(saved.getvalue()[:-20])
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(bf.InputError, match="Install pyarrow"):
        read(saved.getvalue())


def test_a_workbook_part_may_lie_anywhere_in_its_package():
    moved = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(written({"a": [["roll"], *zip(ROLLS)]}))) as old,
        zipfile.ZipFile(moved, "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name.replace("xl/", "book/"), old.read(name).replace(b"xl/", b"book/"))
    assert read(moved.getvalue()) == COUNTS


def test_choosing_a_sheet():
    prose = [
        ["Read me"],
        ["These are the rolls of my green die."],
        ["I made them on a felt table."],
    ]
    data = written({"Read me": prose, "Rolls": zip(ROLLS)})
    assert read(data) == COUNTS
    assert "'Read me', which holds only prose" in notes(data)
    twins = written({"Monday": [["H", 1], ["T", 2]], "Monday ": [["H", 3], ["T", 4]]})
    assert [read(twins, sheet=name)["heads"] for name in ("Monday", "Monday ")] == [1, 3]


def test_several_balls_are_refused_however_they_are_laid_out():
    rng = RNG(0)
    draws = [sorted(rng.choice(40, 5, replace=False) + 1) for _ in range(200)]
    wide = lines(["draw,a,b,c,d,e", *(",".join(map(str, [i, *x])) for i, x in enumerate(draws))])
    in_cell = lines(
        ["numbers", *(" ".join(f"{x:02}" for x in [*draw, rng.integers(1, 20)]) for draw in draws)]
    )
    for text, options in (
        (wide, {"layout": "wide", "column": "2-6"}),
        (in_cell, {"delimiter": ","}),
    ):
        with pytest.raises(bf.InputError, match="several balls"):
            read(text, **options)


def test_every_stray_label_is_listed_at_once():
    text = lines(["player,roll", *(f"P,{x}" for x in [*ROLLS, "Unknown", "", "Unknown", 21])])
    with pytest.raises(
        bf.InputError, match=r"2 times.*empty cell \(1 time\), '21'.*--ignore Unknown,,21"
    ):
        read(text, column="roll", game="d6")
    assert read(text, column="roll", game="d6", ignore=["Unknown", "", 21]) == COUNTS
    with pytest.raises(bf.InputError, match="Check the device and the layout"):
        read(lines("?" if x == 6 else x for x in ROLLS), game="d6")


@pytest.mark.parametrize(
    ("text", "options", "remedy", "then", "counts"),
    [
        (
            "#,won,lost,,avg,5.5\n1,25,31\n1,30,28,,gap,1\n1,20,9\n1,5,5\n",
            {"column": [2, 3]},
            "--header",
            {"header": True},
            [80, 73],
        ),
        (
            "1\t112\t88\t0.56\n2\t118\t82\t0.59\n",
            {"column": [2, 3]},
            "--no-header",
            {"header": False},
            [230, 170],
        ),
    ],
)
def test_a_doubtful_header_names_the_option_that_works(text, options, remedy, then, counts):
    with pytest.raises(bf.InputError, match=remedy):
        read(text, layout="wide", **options)
    assert list(read(text, layout="wide", **options, **then).values()) == counts


@pytest.mark.parametrize(
    ("sums", "game"),
    [
        ([2, 3, 3, 4, 5, 7, 9, 12, 6, 4, 7, 9], "2d6"),
        ([3, 9, 10, 10, 18], "3d6"),
        ([*range(3, 19)] * 50, "3d6"),
    ],
)
def test_sums_name_their_dice(sums, game):
    with pytest.raises(bf.InputError, match=f"--game {game}"):
        read(lines(["sum", *sums]))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (str({int(face): count for face, count in COUNTS.items()}), {}),
        (f"Counter({COUNTS})", {}),
        (
            lines(["t,result", *(f'{i},"""{x}"""' for i, x in enumerate(ROLLS))]),
            {"game": "d6", "column": "result"},
        ),
        (
            lines(
                [
                    "red,white,blue,total",
                    *(f"{a},{b},{c},{a + b + c}" for a, b, c in np.reshape(ROLLS, (-1, 3))),
                ]
            ),
            {"game": "d6", "column": ["red", "white", "blue"]},
        ),
        (
            lines(
                ",".join(map(str, [i, *row])) for i, row in enumerate(np.reshape(ROLLS, (-1, 10)))
            ),
            {"game": "d6", "column": "2-11"},
        ),
    ],
)
def test_forms_that_read_at_once(text, options):
    assert read(text, **options) == COUNTS


def test_outcomes_joined_against_the_rest_take_their_slots_from_the_game(run, tmp_path):
    run("tally", "--counts", "6+7+8=41,other=14", "--game", "2d6", "--output", tmp_path / "x.csv")
    saved = bf.read_tally(tmp_path / "x.csv")
    assert (counts_of(saved), saved.slots) == ({"6+7+8": 41, "other": 14}, (16, 20))


@pytest.mark.parametrize(
    ("parts", "trials"),
    [
        ([slice(0, 400), slice(200, 600)], 600),
        ([slice(200, 600), slice(0, 400)], 600),
        ([slice(0, 600), slice(100, 300)], 600),
        ([slice(100, 300), slice(0, 600)], 600),
        ([slice(0, 300), slice(250, 500), slice(450, 600)], 600),
        ([slice(0, 300), slice(298, 600)], 602),  # chance can explain two rolls
    ],
)
def test_trials_that_files_share_count_once(parts, trials, run, tmp_path):
    paths = [tmp_path / str(i) for i in range(len(parts))]
    for path, part in zip(paths, parts, strict=True):
        path.write_text(lines(ROLLS[part]))
    done = run("tally", *paths, "--json")
    assert done.json["trials"] == trials
    assert ("count once" in done.err) == (trials == 600)


def test_a_copy_of_a_table_of_counts_counts_once(run, tmp_path):
    for name in "ab":
        (tmp_path / name).write_text(lines(f"{face},{n}" for face, n in COUNTS.items()))
    assert run("tally", tmp_path / "a", tmp_path / "b", "--json").json["trials"] == 600


def test_a_screen_writes_no_control_code(run, tmp_path):
    run(
        "screen",
        "example:trained_tossers",
        "--pays",
        "a\x1bb: heads=1.9",
        "--output",
        tmp_path / "x.csv",
    )
    assert "a\\x1bb" in (tmp_path / "x.csv").read_text()

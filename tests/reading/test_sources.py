import gzip
import io
import random
import subprocess
import sys
import zipfile
from collections import Counter
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from bayesfoa.common.errors import InputError
from bayesfoa.reading import read_sequence, read_tally, readers
from bayesfoa.reading.sources import bulk, decoding, opening, workbooks
from tests.reading.helpers import as_file, counts_of, lines, notes, read

COIN = {"heads": 140, "tails": 110}
TEXT = "outcome,count\nheads,140\ntails,110\n"


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_paths_files_and_standard_input(tmp_path, monkeypatch):
    path = tmp_path / "coin"
    path.write_text(TEXT)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(as_file(gzip.compress(TEXT.encode()))))
    with path.open() as text, path.open("rb") as binary:
        for source in (path, str(path), text, binary, "-"):
            assert counts_of(read_tally(source, game=None, header=None)) == COIN
        assert not text.closed
    assert path.read_text() == TEXT


@pytest.mark.parametrize("source", ["no such file.csv", ".", "a\0b", 7, ["H", "T"], None])
def test_what_is_not_a_file(source):
    with pytest.raises(InputError):
        read_tally(source)


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b"", "empty"),
        (b"\n# nothing\n", "no rows"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        (b"1\n2\n\0\0\0\0\0\0\0\0\n", "binary"),
        (gzip.compress(TEXT.encode(), mtime=0)[:-9], "Cannot read"),
        (b"PK\x03\x04 and no more", "workbook"),
        ("côté,3\nà plat,4\n".encode() + b"d\xe9,5\n", "--encoding"),
    ],
)
def test_unreadable_content(content, complaint):
    with pytest.raises(InputError, match=complaint):
        read(content)


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        ("utf-8-sig", ["côté", "dos"]),
        ("utf-16", ["côté", "dos"]),
        ("utf-16-be", ["côté", "dos"]),
        ("utf-32", ["côté", "dos"]),
        ("cp1252", ["côté", "dos"]),
        ("cp1251", ["выпал орёл", "выпала решка"]),
    ],
)
def test_encodings(encoding, labels):
    content = lines(["outcome,count", f"{labels[0]},140", f"{labels[1]},110"]).encode(encoding)
    assert (
        read(content)
        == read(content, encoding=encoding)
        == dict(zip(labels, (140, 110), strict=True))
    )
    assert (encoding in notes(content)) == encoding.startswith("cp")


def test_workbook_sheets():
    rows = [["My coin"], [], ["outcome", "count"], ["heads", 140.0], ["tails", 110]]
    assert read(workbook(coin=rows)) == COIN
    book = workbook(coin=rows, die=[[], [None, "roll"], [None, 1], [None, 7]])
    assert read(book, sheet="Coin") == read(book, sheet=2) == COIN
    with pytest.raises(InputError, match=r"'coin', 'die'.*--sheet"):
        read(book)
    with pytest.raises(InputError, match="row 4, '7'"):
        read(book, sheet="die", game="d6")


def test_open_document_sheet():
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = "".join(
        f"<table:table-row>{cell.format(side)}{cell.format(count)}</table:table-row>"
        for side, count in COIN.items()
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="a">{rows}</table:table>')
    assert read(file.getvalue()) == COIN


def test_runs_stored_as_numbers_have_lost_their_leading_zeros():
    with pytest.raises(InputError, match="leading zeros"):
        read(workbook(runs=[[10110], [1101], [11100]]), layout="runs")


def test_limits(monkeypatch):
    with pytest.raises(InputError, match=r"Line 2 .*limit"):
        read(gzip.compress(b"H\n" + b"T" * (decoding.MAX_LINE_LENGTH + 1), 1))
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["ZZ90000"] = 1
    book.save(file := io.BytesIO())
    with pytest.raises(InputError, match="spans more than"):
        read(file.getvalue())
    monkeypatch.setattr(workbooks, "MAX_WORKBOOK_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to"):
        read(workbook(coin=[["heads", 1]]))


FLIPS = pd.Series(["H"] * 140 + ["T"] * 110)


@pytest.mark.parametrize(
    "data",
    [
        FLIPS,
        FLIPS.astype("category").sample(frac=1, random_state=0),
        FLIPS.value_counts(),
        pd.Series(COIN),
        pd.DataFrame([COIN]),
        pd.DataFrame(COIN.items()),
        pd.DataFrame({"count": COIN}),
        pd.DataFrame({"date": pd.date_range("2024-01-01", periods=250), "flip": FLIPS}),
        FLIPS.set_axis(pd.date_range("2024-01-01", periods=250)),
    ],
)
def test_frames_and_series(data):
    assert counts_of(read_tally(data)) == COIN


def test_a_series_of_numbers_is_a_log_unless_its_index_names_faces():
    rolls = pd.Series(random.Random(5).choices(range(1, 7), k=5000))
    expected = Counter(map(str, rolls))
    shuffled = rolls.sample(frac=1, random_state=0)
    for data in (
        rolls,
        rolls.astype(float),
        shuffled,
        rolls.value_counts(),
        pd.Series(Counter(rolls)),
    ):
        assert counts_of(read_tally(data)) == expected


def test_order_is_kept_up_to_a_limit(monkeypatch):
    assert list(read_sequence(as_file("HTxT\nH"), ignore="x")) == [
        "heads",
        "tails",
        "tails",
        "heads",
    ]
    with pytest.raises(InputError, match="counts only"):
        read_sequence(as_file(TEXT))
    assert read_tally(as_file("HTTH")).order.tolist() == [0, 1, 1, 0]
    monkeypatch.setattr(readers, "MAX_KEPT_ORDER", 3)
    tally = read_tally(as_file("HTTH"))
    assert tally.order is None
    assert "order are skipped" in tally.notes[-1]


@pytest.fixture
def small_pieces(monkeypatch):
    """Send a small file down the path of a large one."""
    monkeypatch.setattr(opening, "_FIRST_CHUNK", 1001)
    monkeypatch.setattr(opening, "_CHUNK", 1501)
    monkeypatch.setattr(bulk, "_WORTH_PANDAS", 0)


SPINS = random.Random(6).choices(["00", *map(str, range(37))], k=3000)


@pytest.mark.usefixtures("small_pieces")
@pytest.mark.parametrize("extra", ["", "# 5", "   "])
@pytest.mark.parametrize(
    "form", ["{}", " {}         ", "{},", "2024-01-01,{}", '"a,\nb","{}"', "12:30  {}", "é\t{}"]
)
def test_large_files_keep_order_and_line_numbers(form, extra):
    rows = [form.format(spin) for spin in SPINS]
    rows.insert(2000, extra)
    header = form.format("spin").replace("2024-01-01", "date").replace("12:30", "time")
    text = lines([header, *rows]).replace("\n", "\r\n")
    assert list(read_sequence(as_file(text), column="spin")) == SPINS
    with pytest.raises(InputError, match=f"line {text.count(chr(10)) + 1:,}, '37'"):
        read(text + form.format(37), column="spin", game="american-roulette")


@pytest.mark.usefixtures("small_pieces")
@pytest.mark.parametrize("fault", ["2024-01-01,3,4", "2024-01-01", "2024-01-01,"])
def test_large_files_hide_no_faulty_row(fault):
    rows = [f"2024-01-01,{spin}" for spin in SPINS]
    with pytest.raises(InputError, match="line 2,002"):
        read(lines(["date,spin", *rows[:2000], fault, *rows[2000:]]))


def test_only_the_progress_bar_is_ever_printed(capsys):
    read(TEXT)
    assert capsys.readouterr() == ("", "")
    assert read(TEXT, progress=True) == COIN
    assert capsys.readouterr().out == ""


def test_a_small_file_needs_no_heavy_import():
    script = (
        "import sys, bayesfoa.reading as r; r.read_tally('data/kerrich_coin.csv');"
        "assert not {'pandas', 'python_calamine'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[2])

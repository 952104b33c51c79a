"""A refusal names its true cause, and what it advises works."""

import numpy as np
import pytest

import bayesfoa as bf
from tests.reading.helpers import DIE_COUNTS, DIE_ROLLS, lines, read

RNG = np.random.default_rng(0)
HEX = "side,count\n" + "".join(f"{face:X},20\n" for face in range(16))
DRAWS = "date,num\n" + "".join(f"2019-01-01,{x:03}\n" for x in RNG.integers(0, 1000, 1500))
FACES = {"P": range(1, 21), "Q": range(1, 21), "R": sorted({*range(1, 21)} - {7, 13})}
DICE = "die,result\n" + "".join(
    f"{die},{roll}\n" for die, faces in FACES.items() for roll in RNG.choice(faces, 200)
)
HEADERLESS = "1\t81\t119\t0.41\t(x)\n2\t96\t104\t0.48\t(x)\n3\t90\t110\t0.45\t(x)\n"
WIDE = "--layout wide --column 2-3 --game coin"
TWO_DICE = "die,roll\n" + "".join(f"{die},{x}\n" for x in RNG.integers(1, 7, 150) for die in "ab")


@pytest.mark.parametrize(
    ("text", "options", "advice", "remedy", "trials"),
    [
        (HEX, "", "--outcomes", "--outcomes " + ",".join("0123456789ABCDEF"), 320),
        (DRAWS, "", "--layout runs", "--layout runs", 4500),
        (DRAWS, "--game digits", "--layout runs", "--layout runs", 4500),
        (DICE, "", "': If every device is d20, give --game d20", "--game d20", 600),
        (HEADERLESS, WIDE, "--no-header", "--no-header", 600),
    ],
    ids=["hex", "draws", "digits", "dice", "headerless"],
)
def test_the_advice_works(run, tmp_path, text, options, advice, remedy, trials):
    (tmp_path / "in.csv").write_text(text)
    command = ["check", tmp_path / "in.csv", *options.split()]
    assert advice in run(*command).err
    found = run(*command, *remedy.split(), "--json").json
    assert sum(row["trials"] for row in found.get("devices", [found])) == trials


@pytest.mark.parametrize(
    ("head", "row", "trials"),
    [
        ("Face|Count\n--- | ---", "{}  |20", 120),
        ("Face|Mon|Tue\n--- | --- | ---", "{} |15\t |25", 240),
    ],
)
def test_a_markdown_table_needs_no_outer_pipes(run, tmp_path, head, row, trials):
    (tmp_path / "in.md").write_text("\n".join([head, *map(row.format, range(1, 7))]))
    assert run("check", tmp_path / "in.md", "--json").json["trials"] == trials


def test_numbered_lines_are_called_so(run, tmp_path):
    (tmp_path / "in.txt").write_text("1. 4, 2, 6, 6\n2. 5, 5, 2\n3. 3, 4, 6, 2, 1\n")
    assert "seem to be numbered" in run("check", tmp_path / "in.txt", "--game", "d6").err


def test_an_outcome_without_a_share_is_named(run):
    refused = run("check", "--counts", "gem=0,none=32", "--shares", "gem=20%")
    assert "'none' has no share" in refused.err


def test_a_command_for_one_device_does_not_advise_by(run, tmp_path):
    (tmp_path / "in.csv").write_text(TWO_DICE)
    refused = run("decide", tmp_path / "in.csv", "--odds", 5.7).err
    assert "--where" in refused
    assert "--by" not in refused


def test_help_shows_files_plainly(run):
    shown = run("check", "--help").out
    assert "[OPTIONS] [FILE...]\n" in shown
    assert "list[" not in shown


@pytest.mark.parametrize("cell", ["", "NaN", "about 1"])
def test_a_damaged_header_is_not_read_as_trials(run, tmp_path, cell):
    (tmp_path / "in.csv").write_text(f"die,{cell},2,3,4,5,6\nred,188,181,194,186,190,281\n")
    assert "where face 1 is due" in run("check", tmp_path / "in.csv").err


def test_several_balls_are_refused_however_they_are_laid_out():
    rng = np.random.default_rng(0)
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
    text = lines(["player,roll", *(f"P,{x}" for x in [*DIE_ROLLS, "Unknown", "", "Unknown", 21])])
    with pytest.raises(
        bf.InputError, match=r"2 times.*empty cell \(1 time\), '21'.*--ignore Unknown,,21"
    ):
        read(text, column="roll", game="d6")
    assert read(text, column="roll", game="d6", ignore=["Unknown", "", 21]) == DIE_COUNTS
    with pytest.raises(bf.InputError, match="Check the device and the layout"):
        read(lines("?" if x == 6 else x for x in DIE_ROLLS), game="d6")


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

"""Small files written out in full, with what a person reads in them or why they cannot tell."""

import random
from collections import Counter

import pytest

from bayesfoa.common.errors import InputError
from bayesfoa.reading import read_tallies
from tests.reading.helpers import as_file, lines, notes, read

COIN = {"heads": 140, "tails": 110}
LARGE_COIN = {"heads": 5067, "tails": 4933}
DIE = {"1": 31, "2": 28, "3": 35, "4": 30, "5": 27, "6": 33}
DIE_ROWS = lines(f"{face},{count}" for face, count in DIE.items())
ROLLS = random.Random(1).sample(list(Counter(DIE).elements()), 184)
FLIPS = random.Random(2).sample(["H"] * 140 + ["T"] * 110, 250)


def wrapped(values, width, separator):
    return lines(separator.join(values[i : i + width]) for i in range(0, len(values), width))


def numbered(values, separator=","):
    return lines(f"{i}{separator}{value}" for i, value in enumerate(values, 1))


def case_id(value):
    return repr(value)[:40] if isinstance(value, str) else ""


@pytest.mark.parametrize(
    "text",
    [
        "outcome,count\nheads,140\ntails,110\n",
        "heads,140\ntails,110",
        "H\t140\nT\t110\n",
        "Heads 140\nTails 110\n",
        "heads: 140\ntails: 110\n",
        "140,heads\n110,tails\n",
        "Count;Side\n140,0;HEAD\n110,0;tail\n",
        "Seite,Anzahl\nheads,140\ntails,110\n",
        "outcome,count,percent\nheads,140.0,56%\ntails,1.1e2,44%\nTotal,250,100%\n",
        "outcome,count\nTotal,250\nheads,140\ntails,110\n",
        ",outcome,count\n0,heads,140\n1,tails,110\n",
        "My coin\n\noutcome,count\n# first day\n heads , 140 \n,\ntails,110\n\n",
        "Exported,2024-01-05\nBy,Ann\n\noutcome,count\nheads,140\ntails,110\n",
        "Coin tosses,\nheads,140\ntails,110\n",
        "sep=;\noutcome;count\nheads;140\ntails;110\n",
        "date,outcome,count\n2024-01-01,H,90\n2024-01-01,T,50\n2024-01-02,H,50\n2024-01-02,T,60\n",
        "| outcome | count |\n|---|--:|\n| heads | 140 |\n| tails | 110 |\n",
        "heads,tails\n140,110\n",
        "H T\n140 110\n",
        "n_heads,n_tails,n\n140,110,250\n",
        "A coin of 1971\nheads,tails\n140,110\n",
        "name,heads,tails,total\nAnn,90,60,150\nBo,50,50,100\nTotal,140,110,250\n",
        "id,age,heads,tails,total\n1,31,90,60,150\n2,45,50,50,100\n",
        "heads,trials\n140,250\n",
        "tosses,tails\n150,60\n100,50\n",
        "n,heads\n250,140\n",
        lines(FLIPS),
        lines(["result", *FLIPS]),
        lines(["My lucky penny", "", "Wurf", *FLIPS]),
        lines(["heads", "T", " Head ", *["h"] * 138, *["TAILS"] * 109]),
        "".join(FLIPS),
        " ".join(FLIPS),
        ", ".join(FLIPS),
        wrapped(FLIPS, 2, ","),
        wrapped(FLIPS, 40, ""),
        wrapped(["".join(FLIPS[i : i + 5]) for i in range(0, 250, 5)], 4, " "),
        "Tosses of a penny\n" + wrapped(FLIPS, 20, " "),
        "session,flips\n" + numbered(wrapped(FLIPS, 50, "").split()),
        numbered(FLIPS),
        "toss,coin\n" + numbered(FLIPS),
        '{"heads": 140, "tails": 110}',
        '```json\n// a penny\n{"heads": 140, "tails": 110}\n```',
        '{"heads": 140, "trials": 250}',
        '{"name": "penny", "counts": {"H": 140, "T": 110}}',
        '[{"outcome": "heads", "count": 140}, {"outcome": "tails", "count": 110}]',
        '{"outcome": "heads", "count": 140}\n{"outcome": "tails", "count": 110}\n',
        '{"outcome": ["heads", "tails"], "count": [140, 110]}',
        '{"outcome": {"0": "heads", "1": "tails"}, "count": {"0": 140, "1": 110}}',
        '{"Ann": {"heads": 90, "tails": 60}, "Bo": {"heads": 50, "tails": 50}}',
        '[["heads", 140], ["tails", 110]]',
        str(FLIPS).replace("'", '"'),
    ],
    ids=case_id,
)
def test_one_coin_in_many_forms(text):
    assert read(text) == COIN


@pytest.mark.parametrize(
    "text",
    [
        DIE_ROWS,
        DIE_ROWS + "total,184\n",
        "face,n\n" + DIE_ROWS,
        "roll,frequency\n" + DIE_ROWS,
        "Augen,Anzahl\n" + DIE_ROWS,
        "face,total\n" + DIE_ROWS,
        "1,2,3,4,5,6\n31,28,35,30,27,33\n",
        "die,1,2,3,4,5,6,total\nred,31,28,35,30,27,33,184\n",
        ",1,2,3,4,5,6\ncount,31,28,35,30,27,33\n",
        "face_1,face_2,face_3,face_4,face_5,face_6\n31,28,35,30,27,33\n",
        lines(ROLLS),
        lines(f"0{roll}" for roll in ROLLS),
        lines(f"{int(roll):.18e}" for roll in ROLLS),
        lines(["# 3 4 5 were hard to read", "Die roll", *(f"{roll}.0" for roll in ROLLS)]),
        lines(["Rolls of 3 May, red die", *ROLLS]),
        ",".join(ROLLS),
        wrapped(ROLLS, 10, " "),
        wrapped(ROLLS, 4, "\t"),
        "rolls\n" + wrapped(ROLLS, 25, ";"),
        wrapped(ROLLS, 50, ""),
        numbered(ROLLS),
        "n,roll\n" + numbered(ROLLS),
        "roll,result\n" + numbered(ROLLS),
        "#,roll\n" + numbered(ROLLS),
        "Nr;Wurf\n" + numbered(ROLLS, ";"),
        lines(f"2024-03-{i % 28 + 1:02},{roll}" for i, roll in enumerate(ROLLS)),
        lines(["when,roll,note", *(f'"May {i}, 2024",{x},"a\nb"' for i, x in enumerate(ROLLS))]),
        lines(["player,roll", *(f"{'AB'[i % 2]},{roll}" for i, roll in enumerate(ROLLS))]),
        f'{{"rolls": [{", ".join(ROLLS)}]}}',
    ],
    ids=case_id,
)
def test_one_die_in_many_forms(text):
    assert read(text) == DIE


@pytest.mark.parametrize(
    "text",
    [
        'outcome,count\nheads,"5,067"\ntails,"4,933"\n',
        "heads 5,067\ntails 4,933\n",
        "heads\t5,067\ntails\t4,933\n",
        "heads;5.067\ntails;4.933\n",
        "heads;5.067,00\ntails;4.933,00\n",
        "heads,5\u00a0067\ntails,4'933\n",
    ],
)
def test_thousands_separators(text):
    assert read(text) == LARGE_COIN


RUNNING = "10 4\n20 9\n100 52\n250 140\n"
VOIDS = lines([*FLIPS[:7], "x", *FLIPS[7:], "X"])


@pytest.mark.parametrize(
    ("text", "complaint", "options", "expected"),
    [
        (RUNNING, "--layout running-totals", {"layout": "running-totals", "game": "coin"}, COIN),
        ("tosses heads\n" + RUNNING, "--layout running-totals", {"layout": "running-totals"}, COIN),
        ("H,T\n4,6\n52,48\n140,110\n", "running totals", {"layout": "running-totals"}, COIN),
        ("H,T\n40,30\n100,80\n", "--layout wide", {"layout": "wide"}, COIN),
        ("140,250\n", "--game", {"layout": "successes", "game": "coin"}, COIN),
        (VOIDS, "2 of 'x' among 252 .*--ignore.*line 8", {"ignore": "x"}, COIN),
        (lines(["x", *FLIPS]), "1 of 'x'", {"ignore": ["x", "?"]}, COIN),
        ("".join(VOIDS.split()), "2 of 'x'", {"ignore": "X"}, COIN),
        ("heads,tails,edge\n140,110,2\n", "2 of 'edge'", {"ignore": "edge"}, COIN),
        ("heads,tails,age\n140,110,33\n", "--column", {"column": ["heads", "tails"]}, COIN),
        (lines([*ROLLS, 7]), "1 of '7'.*line 185", {"ignore": 7}, DIE),
        ("n,roll\n" + numbered([*ROLLS, ""]), 'line 186.*--ignore ""', {"ignore": ""}, DIE),
        ("H\nH\nH\n", "--game", {"game": "coin"}, {"heads": 3, "tails": 0}),
        ("1\n2\n4\n", "--game", {"game": "d4"}, {"1": 1, "2": 1, "3": 0, "4": 1}),
        ("HT\nTT\n", "--layout runs", {"layout": "runs"}, {"heads": 1, "tails": 3}),
        (wrapped(ROLLS, 8, ""), "--layout runs", {"layout": "runs"}, DIE),
        (wrapped(ROLLS, 2, ","), "--layout log", {"layout": "log"}, DIE),
        ("a,b\n" + wrapped(ROLLS, 2, ","), "--column", {"layout": "log", "column": [1, 2]}, DIE),
        ("red,green\n" + lines(f"{x},{x}" for x in ROLLS), "--column", {"column": "red"}, DIE),
        (
            "1,3\n2,1\n3,4\n4,2\n",
            "--layout counts",
            {"layout": "counts"},
            dict(zip("1234", (3, 1, 4, 2), strict=True)),
        ),
        ("outcome,A,B\nheads,140,9\ntails,110,8\n", "--column", {"column": "A"}, COIN),
        ("heads,140\ntails,110\nGesamt,250\n", "total", {"ignore": "gesamt"}, COIN),
        ("red,5\nblack,6\n", "green", {"outcomes": ["red", "black"]}, {"red": 5, "black": 6}),
    ],
    ids=case_id,
)
def test_a_refusal_names_the_option_that_settles_it(text, complaint, options, expected):
    with pytest.raises(InputError, match=complaint):
        read(text)
    assert read(text, **options) == expected


@pytest.mark.parametrize(
    ("text", "options", "complaint"),
    [
        ("outcome,count\nheads,140\ntails,110\ntotal,251\n", {}, "line 4.*251.*250"),
        ("heads,tails,total\n140,110,251\n", {}, "line 2.*251.*250"),
        ("outcome,count\nheads,140\ntails,110\n,250\n", {}, "line 4"),
        ("heads,tails\n90,60\n50,50\n140,110\n", {}, "line 4.*sum of those above"),
        ("outcome,count\nheads,5,067\ntails,4,933\n", {}, "line 2.*thousands"),
        ("heads,5,067\ntails,4,933\n", {}, "--"),
        ("heads,5.067\ntails,4.933\n", {}, "line 1.*'5.067'"),
        ("heads;17,000\ntails;12,000\n", {}, "'17,000'"),
        ("outcome,count\nheads,0.56\ntails,0.44\n", {}, "line 2.*'0.56'"),
        ("outcome,count\nheads,-3\ntails,4\n", {}, "line 2.*'-3'"),
        ("outcome,count\nheads,\ntails,4\n", {}, "line 2.*empty"),
        ("outcome,count\nheads,3\ntails,4\nH,5\n", {}, "more than one count"),
        ("outcome,count\n", {}, "no data"),
        ("count\n140\n110\n", {}, "no column names their outcomes"),
        ("heads,trials\n300,250\n", {}, "line 2.*more than"),
        ("face,cumulative\n1,30\n2,61\n3,95\n4,120\n", {}, "running totals"),
        ("tosses,heads\n10,4\n20,3\n", {"layout": "running-totals"}, "line 3.*falls"),
        ("1\n2\n\n# note\n7\n", {"game": "d6"}, "line 5, '7'"),
        ("0\n00\n5\n", {"game": "european-roulette"}, "line 2, '00'"),
        (lines([*ROLLS, "#N/A"]), {}, "#N/A"),
        ("date,roll\n" + numbered(ROLLS) + "Average,3\n999,3\n", {}, "line 186.*summary"),
        ('roll,note\n1,"open\n2,b\n3,c\n', {"game": "d4"}, "line 2.*quote"),
        (numbered([17, 3, 0, 36, 22, 9, 31, 12, 5, 28, 14, 2]), {}, "more than one way"),
        ("heads,unknown\ntails,110\n", {"game": "coin"}, "line 1.*'unknown'"),
        ("side,count\n\x1bheads,3\ntails,4\n", {}, "line 2.*invisible"),
        ("heads,140\ntails,100\ntosses,250\n", {}, "line 3.*250"),
        ("heads,tails\n140,\n", {}, "no count for 'tails'"),
        ("face,1,2,3,4\ncount,30,28,33,31\npercent,25,23,27,25\n", {}, "line 3.*summary"),
        (",A,B\nheads,140,130\ntails,110,120\n", {}, "more than one way"),
        ("1000,1100\n", {}, "(?s)a trial per character.*--layout counts"),
        ("hedas\nheads\ntails\n", {"game": "coin"}, "(?s)line 1.*--no-header"),
        ("a,b,total\n" + lines(f"{x},2,{int(x) + 2}" for x in ROLLS), {}, "counts or rolls"),
        ("sixes,rolls\n40,250\n", {"layout": "successes", "game": "coin"}, "'sixes' counts none"),
        ('{"heads": 1, "heads": 2}', {}, "repeated"),
        ('{"heads": 1,\n"tails": }', {}, "line 2"),
        (lines(range(5000)), {}, "limit of 1,000"),
        ("heads,3\ntails,4\n", {"colum": 1}, "Unknown option 'colum'"),
        ("heads,3\ntails,4\n", {"layout": "long"}, "--layout"),
        ("heads,3\ntails,4\n", {"column": "side"}, "no column 'side'"),
        ("heads,3\ntails,4\n", {"sheet": 1}, "workbook"),
        ("heads,3\ntails,4\n", {"game": "coin", "ignore": "h"}, "declared"),
    ],
    ids=case_id,
)
def test_faults_are_named(text, options, complaint):
    with pytest.raises(InputError, match=complaint):
        read(text, **options)


def test_a_row_number_is_not_a_number_of_trials():
    assert read("n,heads\n" + numbered(int(flip == "H") for flip in FLIPS)) == {"0": 110, "1": 140}


def test_successes_go_to_the_outcome_that_is_not_the_rest():
    assert read("hits,trials\n40,250\n", slots={"other": 5, "6": 1}) == {"other": 210, "6": 40}


@pytest.mark.parametrize("options", [{}, {"header": True}, {"column": "Wurf"}])
def test_a_header_may_name_a_column_that_is_empty(options):
    assert read("Nr,Wurf,Notiz\n" + numbered(ROLLS), **options) == DIE


def test_double_zero_is_a_pocket_and_a_leading_zero_is_not():
    counts = read("0\n00\n00\n07\n7\n", game="american-roulette")
    assert (counts["0"], counts["00"], counts["7"], len(counts)) == (1, 2, 2, 38)


def test_labels_keep_their_spelling_and_listed_order():
    assert list(read("outcome,count\nNA,40\nEU,38\nfive or six,45\n")) == [
        "NA",
        "EU",
        "five or six",
    ]
    assert read(lines(["NA", "EU"] * 20)) == {"EU": 20, "NA": 20}
    assert read(lines(["same side", "other side"] * 20)) == {"other side": 20, "same side": 20}


def test_colours_of_a_declared_wheel():
    assert read("red\nBlack\n0\nred\n", game="european-roulette") == {"red": 2, "black": 1, "0": 1}


def test_the_header_option_decides_a_first_line():
    assert read("1\n2\n3\n", game="d3", header=True) == {"1": 0, "2": 1, "3": 1}
    with pytest.raises(InputError, match="line 1, 'roll'"):
        read("roll\n2\n3\n", game="d3", header=False)


def test_notes_say_what_was_read_and_left_out():
    said = notes("# a\n# b\n" + VOIDS, ignore="x")
    assert "250 trials of 2 outcomes, one a line, 2 comment lines skipped." in said
    assert "Ignored 2 trials: 2 of 'x'." in said


def test_running_totals_of_devices_that_take_turns_go_back_to_their_own_rows():
    rows = ["a,10,4", "b,10,7", "c,10,1", "a,30,9", "b,20,15", "c,50,30", "b,40,16"]
    text = "\n".join(["coin,tosses,heads", *rows])
    frame = read_tallies(as_file(text), layout="running-totals", game="coin")
    assert frame.T.to_dict("list") == {"a": [9, 21], "b": [16, 24], "c": [30, 20]}

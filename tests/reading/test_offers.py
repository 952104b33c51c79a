"""A refusal's offers give what they promise, and the true reading is among them."""

import ast
import re
import shlex
from collections import Counter
from contextlib import suppress

import numpy as np
import pytest

import bayesfoa as bf
from bayesfoa.common import option_syntax
from tests.reading.helpers import DIE_ROLLS, as_file, lines


def table(header, *columns, mark=","):
    rows = [mark.join(map(str, row)) for row in zip(*columns, strict=True)]
    return lines([header, *rows] if header else rows)


def rolls(rng, faces, size):
    return rng.integers(1, faces + 1, size)


def sorted_counts(trials):
    return sorted(Counter(trials).values())


def two_dice(rng):
    first, second = rolls(rng, rng.choice([6, 20]), (2, rng.integers(20, 400)))
    return table("Plain one,Shaved one", first, second), sorted_counts(second)


def rolls_beside_scores(rng):
    size = rng.integers(30, 300)
    faces = rolls(rng, 20, size)
    text = table("bonus,nat,damage", rng.poisson(3, size), faces, rng.poisson(9, size))
    return text, sorted_counts(faces)


def pairs_of_digits(rng):
    faces = rolls(rng, 6, (2, rng.integers(10, 200)))
    return table("", *faces, mark=""), sorted_counts(faces.ravel())


def bare_counts(rng):
    faces = rng.choice([4, 6, 8, 20])
    counts = rng.multinomial(rng.integers(3000, 30_000), np.ones(faces) / faces)
    return lines(counts), sorted(counts)


def numbered_samples(rng):
    counts = rng.multinomial(12, np.ones(6) / 6, rng.integers(10, 60))
    header = "Sample,Aces,Deuces,Treys,Fours,Fives,Boxcars"
    return table(header, range(1, len(counts) + 1), *counts.T), sorted(counts.sum(axis=0))


def batches_with_no_header(rng):
    heads = rng.binomial(200, 0.5, rng.integers(4, 30))
    text = table("", range(1, len(heads) + 1), heads, 200 - heads, heads / 200, mark="\t")
    return text, sorted([heads.sum(), (200 - heads).sum()])


def a_column_for_each_sitting(rng):
    counts = rng.multinomial(rng.integers(60, 600), np.ones(6) / 6, 3)
    return table("Face,First,Second,Third", range(1, 7), *counts), sorted(counts.sum(axis=0))


def running_totals(rng):
    heads = rng.binomial(50, 0.5, rng.integers(4, 40)).cumsum()
    tosses = 50 * np.arange(1, len(heads) + 1)
    return table("", tosses, heads, mark=" "), sorted([heads[-1], tosses[-1] - heads[-1]])


def a_short_log(rng):
    faces = [20, *rolls(rng, 20, rng.integers(12, 35))]
    return table("roll", faces), sorted_counts(faces)


FORMS = [
    two_dice,
    rolls_beside_scores,
    pairs_of_digits,
    bare_counts,
    numbered_samples,
    batches_with_no_header,
    a_column_for_each_sitting,
    running_totals,
    a_short_log,
]


@pytest.fixture(autouse=True)
def in_python():
    token = option_syntax._ON_COMMAND_LINE.set(False)
    yield
    option_syntax._ON_COMMAND_LINE.reset(token)


def offers_in(message):
    """Each offer's options as they are to be typed, and the trials that it promises."""
    offered = str(message).partition("the likeliest first")[2]
    found = re.findall(r"^  (\S.*?)   +([0-9,]+) (?:rolls|trials) of", offered, re.MULTILINE)
    return [(options, int(trials.replace(",", ""))) for options, trials in found]


def keywords(options):
    call = ast.parse(f"f({options})", mode="eval").body
    return {keyword.arg: ast.literal_eval(keyword.value) for keyword in call.keywords}


def refusal_of(text, reader=bf.read_tally, **options):
    with pytest.raises(bf.InputError) as refusal:
        reader(as_file(text), **options)
    return str(refusal.value)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("form", FORMS)
def test_each_offer_counts_what_it_promised_and_one_is_the_truth(form, seed):
    text, truth = form(np.random.default_rng(seed))
    offers = offers_in(refusal_of(text))
    assert 1 <= len(offers) <= 5
    readings = []
    for options, trials in offers:
        tally = bf.read_tally(as_file(text), **keywords(options))
        assert tally.trials == trials
        assert not bf.check(tally).withheld
        readings.append(sorted(tally.counts[tally.counts > 0]))
    assert truth in readings


DERIVED = {
    "running sum": np.cumsum,
    "percentage": lambda counts: np.rint(100 * counts / counts.sum()).astype(int),
    "running percentage": lambda counts: np.rint(100 * counts.cumsum() / counts.sum()).astype(int),
    "multiple": lambda counts: 5 * counts,
    "expected": lambda counts: np.full(len(counts), counts.sum() // len(counts)),
}


def frequency_table(rng):
    """Counts with columns worked out from them, in any order, under headings that mean nothing."""
    faces = rng.choice([4, 6, 8, 12, 20])
    counts = rng.multinomial(faces * rng.integers(30, 150), np.ones(faces) / faces)
    kinds = rng.choice(list(DERIVED), rng.integers(1, 4), replace=False)
    columns = rng.permutation([counts, *(DERIVED[kind](counts) for kind in kinds)])
    header = ",".join(rng.permutation(["Vrel", "Ptok", "Zuun", "Qaf", "Olm"])[: len(columns) + 1])
    return table(header, range(1, faces + 1), *columns), counts.tolist()


@pytest.mark.parametrize("seed", range(20))
def test_no_offer_adds_a_derived_column_and_the_true_reading_comes_first(seed):
    text, truth = frequency_table(np.random.default_rng(seed))
    with suppress(bf.InputError):  # a few pass for a column for each outcome, and get no stake
        assert "worked out from" in bf.check(bf.read_tally(as_file(text))).summary
        return
    offers = offers_in(refusal_of(text))
    assert bf.read_tally(as_file(text), **keywords(offers[0][0])).counts.tolist() == truth
    assert all(trials <= sum(truth) for _, trials in offers)


@pytest.mark.parametrize(
    ("text", "trials"),
    [
        ("x,q,z\nH,64,46\nT,75,54\n", 139),
        ("V[\n[ 0 509 ]\n[ 1 488 ]\n[ 2 497 ]\n[ 3 506 ]\n]\n", 2000),
        (table("a,b,c", *np.lib.stride_tricks.sliding_window_view(DIE_ROLLS[:102], 100)), 100),
    ],
    ids=["percentages", "brackets", "sliding windows"],
)
def test_the_only_offer_is_the_true_one(text, trials):
    assert [promised for _, promised in offers_in(refusal_of(text))] == [trials]


def test_an_offer_can_be_typed_on_the_command_line(run, tmp_path):
    faces = rolls(np.random.default_rng(0), 6, (2, 120))
    path = tmp_path / "dice.csv"
    path.write_text(table("Ann's $5 die,Shaved one", *faces))
    refusal = run("tally", path).err
    assert '--column "Shaved one"' in refusal
    assert "120 whole numbers from 1 to 6" in refusal
    for options, trials in offers_in(refusal):
        assert f"{trials} trials" in run("tally", path, *shlex.split(options)).out


def test_an_offer_adds_to_what_was_stated_and_never_overrules_it():
    text, _ = batches_with_no_header(np.random.default_rng(0))
    ((options, _),) = offers_in(refusal_of(text, layout="wide", column=[2, 3]))
    assert options == "header=False"


def test_a_reading_whose_stake_would_be_withheld_is_not_offered():
    rng = np.random.default_rng(0)
    high, low = (rng.choice(range(1, 7), 600, p=np.roll([0.4] + [0.12] * 5, x)) for x in (0, 5))
    text = table("one,other", high, low)
    assert bf.check(bf.read_tally(as_file(text), layout="log", column=[1, 2])).withheld
    assert 1200 not in [trials for _, trials in offers_in(refusal_of(text))]


def test_offers_for_a_long_file_say_that_they_count_its_first_rows():
    text = table("one,other", *rolls(np.random.default_rng(0), 6, (2, 100_000)))
    assert "in those rows" in refusal_of(text)
    assert "in those rows" not in refusal_of(text[:402])


def test_with_a_stated_column_other_rolls_name_no_devices():
    plain, shaved = rolls(np.random.default_rng(0), 6, (2, 600))
    text = table("Plain dice,Shaved dice", plain, shaved)
    frame = bf.read_tallies(as_file(text), column="Shaved dice")
    assert frame.to_numpy().tolist() == [np.bincount(shaved)[1:].tolist()]
    blocks = table("Test dice,Shaved dice", np.repeat([1, 2], 300), shaved)
    assert len(bf.read_tallies(as_file(blocks), column="Shaved dice")) == 2


@pytest.mark.parametrize("name", ["Sample Number", "Nr", "Wurf"])
def test_a_column_that_counts_the_rows_is_never_an_outcome(name):
    text, truth = numbered_samples(np.random.default_rng(0))
    text = text.replace("Sample", name)
    assert sorted(bf.read_tally(as_file(text), layout="wide").counts) == truth
    assert "counts the rows" in refusal_of(text, layout="wide", column="1-7")


def test_columns_that_share_a_name_are_offered_by_position():
    faces = rolls(np.random.default_rng(0), 6, (2, 120))
    offers = offers_in(refusal_of(table("white,white", *faces)))
    assert {("column=1", 120), ("column=2", 120)} <= set(offers)


def test_readings_are_offered_for_a_cut_that_lies_beyond_the_first_rows():
    days = np.datetime64("2010-01-01") + np.arange(3000)
    text = table("date,one,other", days, *rolls(np.random.default_rng(0), 6, (2, 3000)))
    offers = dict(offers_in(refusal_of(text, since=str(days[-400]))))
    assert offers['column="other"'] > 400
    assert bf.read_tally(as_file(text), since=str(days[-400]), column="other").trials == 400

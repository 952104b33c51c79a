import random
from collections import Counter
from pathlib import Path

import pandas as pd
import pytest

from bayesfoa.common.errors import InputError
from bayesfoa.reading import read_sequence, read_tallies, read_tally
from bayesfoa.reading.counting import accumulator, table_pass
from bayesfoa.reading.several import one_record
from bayesfoa.reading.times.period import Period
from bayesfoa.tallies.doubts import repeats
from bayesfoa.tallies.tally import Tally
from tests.reading.helpers import as_file, counts_of, lines, notes, read

DATA = Path(__file__).parents[2] / "data"
_rng = random.Random(3)
BAG = [
    (owner, f"d{sides}", str(_rng.randint(1, sides)))
    for owner in ("oak", "ash")
    for sides in (4, 20)
    for _ in range(30 * sides)
]
BAG_FILE = lines(["set,die,result", *map(",".join, BAG)])


def rolls_of(owner, die):
    return [roll for *device, roll in BAG if device == [owner, die]]


@pytest.mark.parametrize(
    "options", [{}, {"column": "result"}, {"game": "d20"}, {"where": {"die": "d4"}}]
)
def test_a_log_of_several_devices_is_not_one_tally(options):
    with pytest.raises(InputError, match=r"several devices.*--where"):
        read(BAG_FILE, **options)


def test_sizes_are_told_from_the_rolls_whatever_the_column_is_called():
    text = lines(["kind,roll", *(f"{'small' if d == 'd4' else 'big'},{x}" for _, d, x in BAG)])
    with pytest.raises(InputError, match="different sizes"):
        read(text)


def test_a_column_that_follows_from_the_outcome_is_not_a_device():
    rolls = rolls_of("oak", "d20")
    text = lines(["roll,half", *(f"{x},{'low' if int(x) < 11 else 'high'}" for x in rolls)])
    assert read(text) == Counter(rolls)


def test_where_picks_one_device():
    where = {"SET": "Ash", "die": "d4"}
    assert read(BAG_FILE, where=where) == Counter(rolls_of("ash", "d4"))
    assert list(read_sequence(as_file(BAG_FILE), where=where)) == rolls_of("ash", "d4")
    with pytest.raises(InputError, match=r"No row has .*'elm'"):
        read(BAG_FILE, where={"set": "elm"})


def test_by_must_come_down_to_one_device():
    with pytest.raises(InputError, match=r"4 devices.*screen"):
        read(BAG_FILE, by=["set", "die"])
    both = Counter(rolls_of("oak", "d4") + rolls_of("ash", "d4"))
    assert read(BAG_FILE, by="die", where={"die": "d4"}) == both


@pytest.mark.parametrize("by", [["set", "die"], [1, 2], None])
def test_devices_of_different_sizes_keep_their_own_outcomes(by):
    frame = read_tallies(as_file(BAG_FILE), by=by)
    assert frame.index.names == ["set", "die"]
    assert set(map(str, frame.dtypes)) == {"Int64"}
    assert len(frame) == 4
    for device, row in frame.iterrows():
        assert row.dropna().to_dict() == Counter(rolls_of(*device))


def test_by_does_not_merge_sizes():
    with pytest.raises(InputError, match="'die' tells apart devices of different sizes"):
        read_tallies(as_file(BAG_FILE), by="set")


def test_a_short_log_cannot_borrow_outcomes_where_sizes_differ():
    with pytest.raises(InputError, match=r"'elm / d20'.*--game"):
        read_tallies(as_file(BAG_FILE + "elm,d20,3\nelm,d20,17\nelm,d20,4\n"))


def test_short_logs_of_like_devices_share_their_outcomes():
    rng = random.Random(4)
    rolls = [(f"no{die}", str(rng.randint(1, 6))) for die in range(200) for _ in range(10)]
    frame = read_tallies(as_file(lines(["die,roll", *map(",".join, rolls)])))
    assert set(map(str, frame.dtypes)) == {"int64"}
    assert {key: n for key, n in frame.stack().items() if n} == Counter(rolls)
    assert "did not show every outcome" in " ".join(frame.attrs["notes"])


def test_wide_rows_of_different_sizes():
    text = "die,1,2,3,4,5,6\na,30,28,33,29,,\nb,20,22,19,18,21,25\n"
    assert read_tallies(as_file(text)).loc["a"].isna().tolist() == [False] * 4 + [True] * 2
    with pytest.raises(InputError, match="different sizes"):
        read(text)
    for reader in (read_tally, read_tallies):
        with pytest.raises(InputError, match="smaller device"):
            reader(as_file(text.replace(",,", ",0,0")))


def test_long_counts_with_subtotals():
    text = "coin,side,count\na,H,6\na,T,4\na,total,10\nb,H,3\nb,T,9\nb,total,12\nTotal,,22\n"
    assert read_tallies(as_file(text)).to_numpy().tolist() == [[6, 4], [3, 9]]


def test_runs_and_running_totals_by_device():
    runs = read_tallies(as_file("person,flips\nAnn,HTTH\nBo,HHH\nAnn,TT\n"), by="person")
    text = "coin,tosses,heads\na,2,1\nb,1,1\na,6,2\nb,3,3\n"
    running = read_tallies(as_file(text), layout="running-totals")
    assert runs.to_numpy().tolist() == running.to_numpy().tolist() == [[2, 4], [3, 0]]


def test_adding_up_a_wide_table_is_noted():
    assert "Added up 2 tallies" in notes("person,heads,tails\n1,60,40\n2,45,55\n")


def test_attributes_carry_the_declaration():
    frame = read_tallies(as_file("wheel,red,black,green\nA,50,47,3\n"), game="european-roulette")
    assert frame.attrs["game"] == "european-roulette"
    assert frame.attrs["slots"] == {"red": 18, "black": 18, "green": 1}


@pytest.mark.parametrize("path", sorted(DATA.glob("*.csv")), ids=lambda path: path.name)
def test_published_data_reads_as_pandas_reads_it(path):
    expected = pd.read_csv(path, dtype={"outcome": str, "person": str, "batch": str}, index_col=0)
    frame = read_tallies(path)
    if expected.index.name in ("person", "batch"):
        pd.testing.assert_frame_equal(frame, expected)
    else:
        assert list(counts_of(read_tally(path)).items()) == list(expected["count"].items())
        assert frame.to_numpy().tolist() == [expected["count"].tolist()]


@pytest.mark.parametrize(("limit", "size"), [("MAX_TABLE_ROWS", 3), ("MAX_TABLE_CELLS", 9)])
def test_a_table_of_counts_is_limited(limit, size, monkeypatch):
    monkeypatch.setattr(table_pass, limit, size)
    text = "coin,heads,tails\na,52,48\nb,45,55\nc,41,60\n"
    assert len(read_tallies(as_file(text))) == 3
    with pytest.raises(InputError, match=rf"table of counts is limited to .*\b{size} .*Split it"):
        read_tallies(as_file(text + "d,50,51\n"))


def test_devices_keep_their_order_when_numbered_in_parts(monkeypatch):
    whole = read_tallies(as_file(BAG_FILE))
    monkeypatch.setattr(accumulator, "_GROUPS_AT_ONCE", 3)
    pd.testing.assert_frame_equal(read_tallies(as_file(BAG_FILE)), whole)


def test_files_are_compared_only_up_to_a_limit(monkeypatch):
    rolls = rolls_of("oak", "d20")
    parts = {"old": rolls[:400], "new": rolls[200:]}
    tallies = {name: Tally.from_sequence(own, game="d20") for name, own in parts.items()}
    monkeypatch.setattr(repeats, "MAX_COMPARED", 800)
    assert one_record(tallies, Period(), print).trials == len(rolls)
    monkeypatch.setattr(repeats, "MAX_COMPARED", 799)
    with pytest.raises(InputError, match=r"overlap only up to 799 trials.*--last"):
        one_record(tallies, Period(), print)


def test_running_out_of_memory_is_a_refusal(monkeypatch):
    def exhausted(_):
        raise MemoryError

    monkeypatch.setattr(table_pass, "one_batch", exhausted)
    with pytest.raises(InputError, match=r"not enough memory.*Split it"):
        read("heads,tails\n52,48\n")

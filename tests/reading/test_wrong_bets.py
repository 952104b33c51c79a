"""Records that once gave a stake on a misreading, and honest ones that were turned away."""

import json

import numpy as np
import pandas as pd
import pytest

import bayesfoa as bf
from bayesfoa.reading.likeness import look_like_trials
from bayesfoa.reading.planning.derived import derived_among
from bayesfoa.reading.planning.sample import sample_of
from bayesfoa.reading.sources.table import TableRow
from bayesfoa.tallies.doubts import rivals
from tests.reading.helpers import as_file, lines


def rolls(faces, size, seed=0):
    return np.random.default_rng(seed).integers(1, faces + 1, size)


def csv(**columns):
    return as_file(pd.DataFrame(columns).to_csv(index=False))


def long_table(heads, tails, **more):
    days = pd.date_range("2024-03-01", periods=len(heads)).repeat(2)
    counts = np.column_stack([heads, tails]).ravel()
    return csv(date=days, side=["heads", "tails"] * len(heads), count=counts, **more)


def test_running_totals_in_long_form_are_withheld_and_can_be_read():
    heads = np.array([14, 11, 9, 13, 12, 10, 12, 13])
    running = heads.cumsum(), (20 - heads).cumsum()
    assert "running totals" in bf.decide(bf.read_tally(long_table(*running)), 1.95).reason
    assert bf.screen(bf.read_tallies(long_table(*running, coin="a")), 1.95)["withheld"].all()
    totals = bf.read_tally(long_table(*running), layout="running-totals")
    assert totals.by_label == {"heads": 94, "tails": 66}
    assert bf.decide(bf.read_tally(long_table(*running), layout="counts"), 1.95).bet
    assert not bf.check(bf.read_tally(long_table([10, 26], [10, 24]))).warnings


@pytest.mark.parametrize("heading", ["played_at", "zeitpunkt"])
def test_a_number_that_only_falls_puts_the_order_in_doubt(heading):
    columns = {heading: 1_700_000_000 - 977 * np.arange(300), "roll": rolls(6, 300)}
    oldest = bf.decide(bf.read_tally(csv(**columns), last=100), 5.7)
    assert (oldest.verdict, "--newest-first" in oldest.reason) == ("no bet", True)
    latest = bf.read_sequence(csv(**columns), last=100, newest_first=True)
    assert list(latest) == columns["roll"][99::-1].astype(str).tolist()
    assert not bf.check(bf.read_tally(csv(**columns))).warnings


def test_a_stock_that_mostly_falls_leaves_the_order_alone():
    spent = np.where(np.arange(300) % 40 == 39, -150, 5).cumsum()
    latest = bf.read_tally(csv(guthaben=900 - spent, roll=rolls(6, 300)), last=100)
    assert not bf.check(latest).warnings


def test_unix_times_in_no_order_are_sorted_and_a_cut_by_rows_says_so():
    order, faces = np.random.default_rng(0).permutation(200), rolls(6, 200)
    shuffled = csv(timestamp=1_700_000_000 + 60 * order, roll=faces[order])
    assert list(bf.read_sequence(shuffled, last=50)) == faces[-50:].astype(str).tolist()
    assert "order of the rows" in bf.read_tally(csv(roll=faces), last=50).notes[-1]


def test_a_lost_double_zero_is_doubted_by_every_route():
    counts = dict.fromkeys(map(str, range(37)), 100) | {"0": 205}
    american = {"game": "american-roulette"}
    spins = np.random.default_rng(0).permutation(np.repeat(list(counts), list(counts.values())))
    for tally in (counts | {"00": 0}, bf.read_tally(csv(pocket=spins), **american)):
        assert "turned it into 0" in bf.decide(tally, **american).reason
    assert bf.screen([counts | {"00": 0}], **american)["withheld"].all()
    assert "turned it into 0" in bf.decide(counts, 36).warnings[0]
    assert bf.decide(counts, game="european-roulette").bet
    for sound in (counts | {"0": 120, "00": 0}, counts | {"00": 100}):
        assert "turned it" not in str(bf.decide(sound, **american))


def test_long_odds_do_not_rest_on_shares_that_were_only_assumed():
    hands, odds = {"Banker": 15, "Player": 12, "Tie": 3}, {"Banker": 1.95, "Tie": 9}
    assert "--shares" in bf.decide(hands, odds).reason
    assert bf.decide(hands, odds, shares=[1, 1, 1]).bet
    overruled = {"Banker": 450, "Player": 400, "Tie": 150}
    assert bf.screen([hands, overruled], odds).sort_index()["withheld"].tolist() == [True, False]
    assert bf.decide({"hit": 70, "miss": 930}, {"hit": 18}).bet


def test_spins_that_reach_37_are_doubted_as_those_of_any_wheel():
    spins = np.random.default_rng(0).integers(0, 38, (60, 45))
    decisions = [bf.decide(own, 36) for own in spins]
    assert sum(one.bet and not one.warnings for one in decisions) <= 1


def test_a_column_is_not_added_to_the_one_that_it_comes_from():
    seen = np.array([18, 25, 30, 14, 17, 16])
    table = csv(a=range(1, 7), b=seen, c=seen.cumsum())
    added = bf.read_tally(table, layout="counts", column=["a", "b", "c"])
    assert "worked out from column 'b'" in bf.decide(added, 5.7).reason


def test_copies_are_warned_of_whatever_the_verdict():
    faces = rolls(20, 1500)
    decision = bf.decide(bf.Tally.from_sequence([*faces, *faces[200:300]]), 10)
    assert not decision.bet
    assert "counted twice" in decision.warnings[0]


def test_a_name_that_the_outcome_fixes_and_a_date_name_no_device():
    balls = rolls(4, 200)
    names = np.array(["", "Wren", "Lark", "Kite", "Rook"])[balls]
    for read in (bf.read_tally, bf.read_tallies):
        found = bf.check(read(csv(ball=balls, ball_name=names), column="ball"))
        assert (found.tally.trials, found.warnings) == (200, ())
    by_day = pd.DataFrame({"2024-01-05": [3, 17, 8], "2024-01-06": [20, 1, 8]})
    assert len(bf.read_tallies(by_day, layout="log", game="d20")) == 2


def test_a_check_adds_up_columns_that_are_days(run, tmp_path):
    path = tmp_path / "days.json"
    path.write_text(json.dumps({"2024-01-05": [3, 17, 8], "2024-01-06": [20]}))
    assert run("check", path, "--layout", "log", "--game", "d20", "--json").json["trials"] == 4


def test_a_field_that_is_not_counted_cannot_block_a_file():
    text = json.dumps([{"roll": int(face), "tags": ["a", {"b": 1}]} for face in rolls(6, 90)])
    assert bf.read_tally(as_file(text)).trials == 90
    with pytest.raises(bf.InputError, match="holds lists"):
        bf.read_tally(as_file(text), column="tags")


def test_a_column_that_ends_early_is_offered_a_way_in():
    text = pd.DataFrame(
        {"a": rolls(4, 120), "b": pd.Series(rolls(4, 70, 1), dtype="Int64").reindex(range(120))}
    ).to_csv(index=False)
    with pytest.raises(bf.InputError, match='--ignore ""'):
        bf.read_tally(as_file(text), column="b")
    assert bf.read_tally(as_file(text), column="b", ignore="").trials == 70


@pytest.mark.parametrize("declared", [(), ("--outcomes", "outcome,count")])
def test_counts_saved_under_the_headers_own_words_read_back(run, tmp_path, declared):
    path = tmp_path / "saved.csv"
    run("tally", "--counts", "outcome=5,count=7", *declared, "--output", path)
    assert bf.read_tally(path).by_label == {"outcome": 5, "count": 7}


def test_a_refusal_names_its_true_cause():
    rows = [[name, *rolls(20, 30, seed)] for seed, name in enumerate(["imp", "orc", "elf"])]
    named = lines(",".join(map(str, row)) for row in rows)
    with pytest.raises(bf.InputError, match=r"opens with a name.*2-31"):
        bf.read_tally(as_file(named))
    assert bf.read_tally(as_file(named), layout="log", column="2-31", game="d20").trials == 90
    with pytest.raises(bf.InputError, match="stopped coming up"):
        bf.read_tally(csv(ball=[*rolls(12, 120), *rolls(8, 2500)]))
    wide = {f"zq{i}": rolls(6, 5, i) for i in range(2001)}
    with pytest.raises(bf.InputError, match="limit is 2,000"):
        bf.read_tallies(csv(**wide))


def test_joined_frames_keep_all_their_notes_and_the_parts_only_their_own():
    def read(name, void):
        return bf.read_tallies(csv(coin=name, toss=[*"HT" * 20, *"x" * void]), ignore="x")

    first, second, third = read("a", 0), read("b", 9), read("c", 4)
    notes = " ".join(pd.concat([pd.concat([first, second]), third]).attrs["notes"])
    assert all(f"Ignored {void} trials" in notes for void in (0, 9, 4))
    assert "Ignored 9" not in " ".join(first.copy().attrs["notes"])


def test_how_a_file_is_read_does_not_depend_on_the_thresholds_of_warnings(monkeypatch):
    """As trials, the first numbers are 18 times likelier than as counts, and the second 21."""
    counts, unclear = [13, 19, 14, 13, 11, 2, 4, 15], [2, 8, 14, 4, 11, 13, 16, 19]
    for threshold in (0, 50):
        monkeypatch.setattr(rivals, "WARNS_UNDER_A_STAKE", threshold)
        files = [lines(f"{i},{n}" for i, n in enumerate(own, 1)) for own in (counts, unclear)]
        assert bf.read_tally(as_file(files[0])).counts.tolist() == counts
        with pytest.raises(bf.InputError, match="more than one way"):
            bf.read_tally(as_file(files[1]))


@pytest.mark.parametrize(("last", "is_derived"), [([52, 45, 61], True), ([52, 45, 66], False)])
def test_a_percentage_of_two_counts_in_a_row_is_found(last, is_derived):
    rows = zip([104, 135, 244], [96, 165, 156], last, strict=True)
    sample = sample_of([TableRow(1, [*map(str, row)]) for row in rows], ["a", "b", "c"], 3)
    found = {field.name: source.name for field, source in derived_among(sample.fields).items()}
    assert found == ({"c": "a"} if is_derived else {})


def test_numbers_look_like_trials_only_if_there_are_enough_and_they_are_whole():
    spins = np.random.default_rng(0).integers(1, 7, 300).tolist()
    assert look_like_trials(spins)
    assert not look_like_trials([36, 0, 17, 1, 29, 4, 33, 2, 11, 25, 8, 35])
    assert not look_like_trials([*spins, 2.5])
    assert not look_like_trials([*spins, -1])
    assert not look_like_trials([100 + spin for spin in spins[:20]])

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import bayesfoa as bf

WHEEL = {"game": "european-roulette"}
ROLLS = [1, 2, 3, 4, 5, 6, 6] * 30
LOG = {"die": ["a"] * 140 + ["b"] * 70, "roll": ROLLS}
DIE = bf.Tally([30] * 5 + [60])


def test_a_running_tally_keeps_its_device_and_its_order():
    spins = bf.Tally.from_sequence([17, 4], **WHEEL)
    assert bf.Log(spins.extend([0]).extend("17")) == ["17", "4", "0", "17"]
    added = {"4": 1} + (spins + {"17": 1})
    assert (added[17], added[4], added.game, added.order, spins.trials) == (
        2,
        2,
        spins.game,
        None,
        2,
    )
    assert bf.Log(bf.Tally({}, game="craps").extend([(3, 4), 9])) == ["7", "9"]
    assert not (DIE + {6: 1}).declared
    with pytest.raises(bf.InputError, match="Unknown outcome '7'"):
        DIE.extend([7])


def test_counts_are_never_taken_for_trials():
    counts = pd.Series(ROLLS).value_counts()
    for take in (DIE.extend, bf.Tally.from_sequence):
        with pytest.raises(bf.InputError, match="holds counts"):
            take(counts)
    assert DIE + counts == DIE + pl.Series(ROLLS).value_counts() == DIE + DIE
    with pytest.raises(bf.InputError, match="None cannot name an outcome"):
        bf.Tally(["H", "T", None])


def test_updating_in_steps_is_updating_at_once():
    stepwise = bf.AlmostFair().update({"heads": 100, "tails": 109}).update({"H": 40}).update(["T"])
    assert stepwise.mean["heads"] == pytest.approx(0.511898844989, abs=1e-12)
    with pytest.raises(bf.InputError, match="from_sequence"):
        bf.Worn().update(bf.Tally({}, **WHEEL)).update([17, 4])


def test_several_files_and_the_latest_trials(run, tmp_path):
    first, second = tmp_path / "monday.txt", tmp_path / "tuesday.txt"
    first.write_text("\n".join(map(str, ROLLS)))
    second.write_text("2\n2\n5\n")

    def counts(*arguments):
        return [row["count"] for row in run("tally", *arguments, "--json").json["outcomes"]]

    assert counts(first, second) == [30, 32, 30, 30, 31, 60]
    assert counts(first, second, "--last", 4) == [0, 2, 0, 0, 1, 1]
    assert run("backtest", first, second, "--odds", 5.7, "--json").json["trials"] == 213
    assert "twice" in run("tally", first, first).err
    assert "counts only" in run("tally", "example:kerrich_coin", "--last", 5).err
    assert "last=4" in " ".join(bf.decide(list("HT" * 200 + "HHHT" * 100), 1.9).warnings)


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_frames_and_series_of_any_library(make):
    frame = make(LOG)
    assert bf.Tally.from_sequence(frame["roll"]) == bf.read_tally(frame["roll"]) == DIE
    assert (
        bf.Tally(frame["roll"].value_counts()) == bf.read_tally(frame["roll"].value_counts()) == DIE
    )
    assert bf.read_tallies(frame).loc["b"].tolist() == [10] * 5 + [20]
    assert bf.backtest(frame["roll"], 5.7).tally == DIE
    assert bf.decide(make({"flip": list("HHT")})["flip"], 1.9).tally["H"] == 2
    assert bf.decide(frame["roll"], 5.7).tally == DIE


@pytest.mark.parametrize(
    "counts",
    [
        pd.DataFrame(LOG).value_counts(["die", "roll"]),
        pd.DataFrame(LOG).value_counts(["roll", "die"]),
        pd.DataFrame(LOG).groupby("die")["roll"].value_counts(),
        pd.DataFrame(LOG).groupby("die", as_index=False).value_counts(),
        pl.DataFrame(LOG).group_by("die", "roll").len(),
        pl.DataFrame(
            {"die": ["a", "b"]}
            | {str(x): [20 + 20 * (x == 6), 10 + 10 * (x == 6)] for x in range(1, 7)}
        ),
    ],
)
def test_counts_by_device_can_be_screened_and_read(counts):
    assert bf.screen(counts, 5.7)["trials"].to_dict() == {"a": 140, "b": 70}
    assert bf.read_tallies(counts).loc["b", "6"] == 20


def test_other_counts_of_columns():
    assert bf.Tally(pd.DataFrame(LOG).value_counts(["roll"])) == DIE
    throws = pd.DataFrame({"x": [1, 3, 4], "y": [1, 4, 3]}).value_counts()
    assert bf.Tally(throws, game="craps") == bf.Tally({2: 1, 7: 2}, game="craps")
    with pytest.raises(bf.InputError, match="screen or pool"):
        bf.Tally(throws)
    mixed = pd.DataFrame({"die": ["d4"] * 120 + ["d6"] * 210, "roll": [1, 2, 3, 4] * 30 + ROLLS})
    with pytest.raises(bf.InputError, match="another size"):
        bf.screen(mixed.value_counts(), 5.7)
    assert bf.Tally(pl.Series(["a", "b"], dtype=pl.Enum(list("abc")))).outcomes == ("a", "b", "c")

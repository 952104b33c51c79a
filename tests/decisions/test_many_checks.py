"""What a check of several devices does that one of a single device does not."""

import html
import re

import numpy as np
import pandas as pd

import bayesfoa as bf


def test_a_suspicious_device_comes_before_one_with_more_evidence_that_is_not():
    # Twice the exact chance is 1/64 for the short run, and about 1/190 for the long one.
    found = bf.check({"short": [7, 0], "long": [5140, 4860]}, prior="uniform", tolerance=0.01)
    assert found.devices["short"].log_bayes_factor > found.devices["long"].log_bayes_factor
    assert list(found.devices) == ["long", "short"]


def test_only_a_grossly_biased_device_is_warned_that_equal_shares_were_assumed():
    wins = {"level": 500, "bent": 590, "unequal": 700}
    found = bf.check({name: {"win": count, "lose": 1000 - count} for name, count in wins.items()})
    assert found.devices["bent"].verdict == "biased"
    assert "equally likely by design" in " ".join(found.warnings)
    assert {row["device"]: row["doubtful"] for row in found.rows()} == {
        "unequal": True,
        "bent": False,
        "level": False,
    }


def test_only_a_slight_bias_is_said_to_be_within_the_tolerance():
    assert "within 10%" in bf.check([51_000, 49_000]).summary
    assert "within" not in bf.check([600, 400]).summary


def test_a_device_that_only_worn_finds_biased_has_its_history_judged_under_worn():
    rng = np.random.default_rng(0)
    hot = np.where(np.arange(100) == 16, 3, 1) / 102
    faces = np.concatenate([rng.choice(100, 2500, p=hot), rng.choice(100, 2500)]) + 1
    log = bf.Tally.from_sequence(faces, game="d100")
    under_default = bf.check(log, prior="almost-fair")
    assert under_default.verdict == "too early"
    assert not under_default.warnings
    among_others = bf.check({"mended": log, "new": [50] * 100}, game="d100")
    assert among_others.to_frame()["doubtful"].tolist() == [True, False]
    assert "changed" in among_others.warnings[0]


def test_a_card_shows_the_worst_devices_and_counts_them_all():
    heads = np.random.default_rng(0).permutation(np.arange(500, 620, 4))
    found = bf.check({f"coin {count}": [count, 1000 - count] for count in heads})
    shown = re.findall(r"^coin ([0-9]+)", str(found), re.MULTILINE)
    assert shown == [str(count) for count in sorted(heads, reverse=True)[: len(shown)]]
    assert f"{30 - len(shown)} more not shown" in str(found)
    assert str(found).startswith("30 devices")


def test_a_report_counts_the_devices_and_gives_their_dates(tmp_path):
    log = pd.DataFrame({"coin": ["penny", "dime"] * 20, "toss": list("HHTT") * 10})
    log["date"] = pd.date_range("2024-01-01", periods=40)
    bf.write_report(bf.check(log), tmp_path / "page.html")
    page = html.unescape((tmp_path / "page.html").read_text(encoding="utf-8"))
    assert "2 devices." in page
    assert "Dates: 2024-01-01 to 2024-02-09." in page


def test_a_card_gives_each_device_its_own_number_of_outcomes():
    rolls = {
        "d4": [1, 2, 3, 4] * 50,
        "d6": [1, 2, 3, 4, 5, 6, 6] * 100,
        "d8": [1, 2, 3, 4, 5, 6, 7, 8, 8, 8] * 100,
        "e4": [1, 2, 3, 4] * 2000,
    }
    log = pd.DataFrame([(die, x) for die in rolls for x in rolls[die]], columns=["die", "roll"])
    card = str(bf.check(bf.read_tallies(log, by="die")))
    shown = re.findall(r"^([de][468]) .* ([0-9]+)$", card, re.MULTILINE)
    assert shown == [("d8", "8"), ("d6", "6"), ("d4", "4"), ("e4", "4")]

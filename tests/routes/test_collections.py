"""Each of many devices meets the rules that it would meet alone."""

import pickle

import numpy as np
import pandas as pd
import pytest

import bayesfoa as bf
from bayesfoa.common.doubt import Doubt, Effect, Rule
from bayesfoa.decisions.doubts import rules as doubts
from bayesfoa.decisions.many import doubts_by_device


def read(name, *chances):
    tosses = np.random.default_rng(0).random(3000 * len(chances)) < np.repeat(chances, 3000)
    return bf.read_tallies(pd.DataFrame({"coin": name, "toss": np.where(tosses, "H", "T")}))


def test_an_edited_row_says_that_its_history_is_lost():
    frame = pd.concat([read("a", 0.5), read("b", 0.65, 0.48)])
    assert bf.screen(pickle.loads(pickle.dumps(frame)), 1.95).loc["b", "withheld"]
    frame.loc["b", "heads"] += 1
    ranked = bf.screen(frame, 1.95)
    assert ranked["doubtful"].to_dict() == {"b": True, "a": False}
    assert "Device 'b': These counts no longer match" in ranked.attrs["warnings"][0]


def test_frames_of_plain_counts_get_no_such_warning():
    rows = [
        pd.DataFrame({"coin": [x], "heads": [n], "tails": [400]})
        for x, n in (("a", 410), ("b", 600))
    ]
    joined = pd.concat([read("c", 0.5), *map(bf.read_tallies, rows)])
    ranked = bf.screen(joined, 1.95)
    assert ranked.loc["b", "verdict"] == "bet"
    assert ranked.attrs["warnings"] == []


def test_the_notes_on_a_log_come_with_the_answer():
    log = pd.DataFrame(
        {"die": list("ab") * 300, "roll": np.random.default_rng(0).integers(1, 7, 600)}
    )
    summary = "2 devices with 600 trials of 6 outcomes"
    assert summary in bf.screen(log, 5.7).attrs["notes"][0]
    assert summary in bf.check(log).notes[0]
    assert "in column 'roll'" in bf.decide(log[log.die == "a"], 5.7).tally.notes[0]


def test_people_who_lean_different_ways_stop_their_own_coin():
    people = {("x", "Ann"): 0.8, ("x", "Bo"): 0.4, ("y", "Ann"): 0.6, ("y", "Bo"): 0.6}
    rng = np.random.default_rng(0)
    log = pd.concat(
        pd.DataFrame({"coin": coin, "person": person, "toss": rng.random(1000) < chance})
        for (coin, person), chance in people.items()
    ).sample(frac=1, random_state=0)
    assert bf.screen(log, 1.95)["withheld"].to_dict() == {"y": False, "x": True}


@pytest.mark.parametrize("effect", Effect)
def test_a_new_rule_does_what_its_effect_says_on_every_route(effect, monkeypatch):
    rule = Rule(lambda case: [Doubt("Unlucky.", effect=effect)] * (case.tally.trials == 1313))
    for module in (doubts, doubts_by_device):
        monkeypatch.setattr(module, "RULES", (*module.RULES, rule))
    collection = {"a": [800, 513], "b": [800, 514]}
    decision, ranked = bf.decide(collection["a"], 1.95), bf.screen(collection, 1.95)
    is_withheld = effect is Effect.WITHHOLD
    assert decision.withheld == bf.check(collection).devices["a"].withheld == is_withheld
    assert ranked["withheld"].to_dict() == {"a": is_withheld, "b": False}
    assert bool(decision.warnings) == ranked.loc["a", "doubtful"] == (effect is not Effect.NOTE)


@pytest.mark.parametrize(
    ("labels", "odds", "options"),
    [
        (["heads", "tails"], 1.95, {"bankroll": 100, "chip": 5, "kelly_fraction": 0.2}),
        (["heads", "tails"], 2.05, {"prior": "beta(2, 5)"}),
        (range(1, 6), 5.2, {}),
        (range(6), 5.7, {}),
        (["a", "b", "c", "void"], 4.2, {}),
        (range(2, 12), 9.5, {}),
        (range(1, 13), 11.5, {"game": "d12"}),
        (["17", "other"], {"17": 9}, {"slots": [1, 9]}),
        (range(37), 36, {"game": "european-roulette"}),
    ],
)
def test_the_prefilters_let_through_every_device_that_a_rule_would_doubt(
    labels, odds, options, monkeypatch
):
    monkeypatch.setattr("bayesfoa.decisions.many.screening._COULD_BE_LUCK", 100)  # no rule's doubt
    rng, size = np.random.default_rng(0), len(labels)
    shapes = [
        np.ones(size),
        np.arange(size) < 3,
        np.minimum(np.arange(size), np.arange(size)[::-1] + 1),
    ]
    counts = [
        rng.multinomial(trials, rng.dirichlet(shape * sharpness + 1e-3))
        for trials in (12, 90, 2000)
        for shape in shapes
        for sharpness in (2, 300)
    ]
    frame = pd.DataFrame(counts, columns=list(labels))
    ranked = bf.screen(frame, odds, **options).sort_index()
    alone = [bf.decide(row.to_dict(), odds, **options) for _, row in frame.iterrows()]
    assert ranked["withheld"].tolist() == [one.withheld for one in alone]
    assert ranked["doubtful"].tolist() == [bool(one.warnings) for one in alone]


def test_devices_with_the_same_counts_find_their_own_records_by_name():
    logs = {"gone": "HHHT" * 200 + "HTTH" * 300, "come": "HTTH" * 300 + "HHHT" * 200}
    rows = [(name, toss) for name, tosses in logs.items() for toss in tosses]
    frame = bf.read_tallies(pd.DataFrame(rows, columns=["coin", "toss"]))
    assert bf.screen(frame, 1.95)["withheld"].to_dict() == {"gone": True, "come": False}
    renamed = bf.screen(frame.rename(index=str.upper), 1.95)
    assert "order of their trials is lost" in " ".join(renamed.attrs["warnings"])


def test_tallies_that_list_their_outcomes_in_different_orders_are_matched_by_label():
    coins = {"a": {"heads": 700, "tails": 300}, "b": {"tails": 700, "heads": 300}}
    ranked = bf.screen(coins, {"heads": 1.95})
    assert (ranked["stake"] > 0).to_dict() == {"a": True, "b": False}

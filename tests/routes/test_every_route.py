"""One record has one answer, by every route that can carry it."""

import io

import numpy as np
import pandas as pd
import pytest

import bayesfoa as bf
from tests.marks import slow
from tests.routes import records

# The quick cases have each kind of record once, on the games in turn.
CASES = [
    (kind, seed) if seed == place % len(records.GAMES) else slow(kind, seed)
    for place, kind in enumerate(records.KINDS)
    for seed in range(len(records.GAMES))
]
each_record = pytest.mark.parametrize(("kind", "seed"), CASES)


def made(kind, seed):
    rng = np.random.default_rng([records.KINDS.index(kind), seed])
    record = kind(rng, list(records.GAMES)[seed])
    data = record.counts if record.trials is None else record.trials
    return rng, record, bf.decide(data, record.odds, **record.device)


def answer(decision):
    return {
        "counts": {label: count for label, count in decision.tally.by_label.items() if count},
        "verdict": decision.verdict,
        "withheld": decision.withheld,
        "stakes": {name: round(x, 9) for name, x in decision.stakes.items() if x},
    }


def row_of(decision):
    return [
        decision.verdict,
        decision.withheld,
        decision.tally.trials,
        round(decision.total_stake, 9),
    ]


def screened(ranked, name):
    row = ranked.loc[name]
    return [row["verdict"], row["withheld"], row["trials"], round(row["total_stake"], 9)]


def read(data, route, record):
    """One row under numbers, or under words of no known device, may well be refused as unclear."""
    try:
        return bf.read_tally(io.BytesIO(data), **record.device)
    except bf.InputError as error:
        if not (route.startswith("wide") and "It holds:" in str(error)):
            raise
    return bf.read_tally(io.BytesIO(data), layout="wide", header=True, **record.device)


def neighbour(record, rng):
    """Counts and trials of a fair device of the same kind, written in the same way."""
    tally = bf.Tally(record.counts, **record.device)
    trials = rng.choice(tally.outcomes, 1500).tolist()
    return bf.Tally(trials, outcomes=tally.outcomes).by_label, trials


@each_record
def test_the_answer_is_the_one_that_the_record_was_made_to_give(kind, seed):
    _, record, expected = made(kind, seed)
    found = {"counts": expected.tally.counts.tolist(), "verdict": expected.verdict}
    found["withheld"] = expected.withheld
    assert record.truth
    assert {key: found[key] for key in record.truth} == record.truth


@each_record
def test_files_frames_and_objects_in_memory(kind, seed):
    rng, record, expected = made(kind, seed)
    sources = dict(records.frames(record)) | dict(records.in_memory(record))
    for route, data in records.files(record, rng):
        sources[route] = read(data, route, record)
    verdict = bf.check(expected.tally).verdict
    for route, data in sources.items():
        assert answer(bf.decide(data, record.odds, **record.device)) == answer(expected), route
        assert bf.check(data, **record.device).verdict == verdict, route


@each_record
def test_the_command_line(kind, seed, run, tmp_path):
    rng, record, expected = made(kind, seed)
    options = ["--odds", record.odds, "--json", *(f"--game={x}" for x in record.device.values())]
    (tmp_path / "record").write_bytes(next(records.files(record, rng))[1])
    typed = ",".join(f"{label}={count}" for label, count in record.counts.items())
    for source in [[tmp_path / "record"], ["--counts", typed]][: 2 - record.is_order_telling]:
        found = run("decide", *source, *options).json
        figures = [found["verdict"], found["withheld"], found["trials"], found["total_stake"]]
        assert [*figures[:3], round(figures[3], 9)] == row_of(expected)


@each_record
def test_alone_and_among_other_devices(kind, seed):
    rng, record, expected = made(kind, seed)
    counts, trials = neighbour(record, rng)
    collections = {
        "alone": {"ours": expected.tally},
        "by name": {"theirs": counts, "ours": expected.tally},
    }
    if not record.is_order_telling:
        collections["a frame of one row"] = pd.DataFrame([record.counts], ["ours"])
    if not record.is_order_telling and counts.keys() == record.counts.keys():
        collections["a frame of counts"] = pd.DataFrame([counts, record.counts], ["theirs", "ours"])
    if record.trials is not None:
        theirs = pd.DataFrame({"device": "theirs", "result": trials})
        ours = pd.DataFrame({"device": "ours", "result": record.trials})
        first, second = (bf.read_tallies(x, **record.device) for x in (theirs, ours))
        collections["one log"] = pd.concat([theirs, ours])
        collections["read together"] = bf.read_tallies(collections["one log"], **record.device)
        collections["joined"] = pd.concat([first, second])
        collections["joined the other way"] = pd.concat([second, first])
        collections["renamed"] = pd.concat([first, second]).set_axis(["other", "ours"])[::-1]
        assert answer(bf.decide(collections["joined"].loc["ours"], record.odds)) == answer(expected)
    verdict = bf.check(expected.tally).verdict
    for route, collection in collections.items():
        ranked = bf.screen(collection, record.odds, **record.device)
        assert screened(ranked, "ours") == row_of(expected), route
        checked = bf.check(collection, **record.device)
        ours = checked.devices["ours"] if isinstance(checked, bf.Checks) else checked
        assert ours.verdict == verdict, route


@each_record
def test_a_comparison_of_one_prior(kind, seed):
    _, record, expected = made(kind, seed)
    found = bf.compare_priors(expected.tally, ["almost-fair"], record.odds)
    assert answer(found.decisions[0]) == answer(found.averaged) == answer(expected)
    assert (found.verdict, found.withheld) == (expected.verdict, expected.withheld)


@pytest.mark.parametrize("prior", ["almost-fair", "changing"])
@pytest.mark.parametrize("kind", [records.fair, records.biased, records.an_edge_that_went])
def test_the_matching_round_of_a_backtest(kind, prior):
    _, record, whole = made(kind, 1)
    log = bf.Log(whole.tally)
    stakes = bf.backtest(log, record.odds, prior=prior).total_stakes
    for trials in (100, 777, len(log) - 1):
        decision = bf.decide(log[:trials], record.odds, prior=prior)
        # A backtest risks no money, so it plays on where a decision is withheld.
        assert decision.withheld or stakes[trials] == pytest.approx(decision.total_stake, abs=1e-3)


@pytest.mark.parametrize("chances", [(0.7, 0.4), (0.9, 0.2)])
def test_a_backtest_follows_a_sharp_change_as_a_decision_does(chances):
    log = bf.Log(
        bf.Tally.from_sequence(np.random.default_rng(0).random(600) < np.repeat(chances, 300))
    )
    stakes = bf.backtest(log, 1.95, prior="changing").total_stakes
    for trials in range(296, 420, 4):
        decision = bf.decide(log[:trials], 1.95, prior="changing")
        assert stakes[trials] == pytest.approx(decision.total_stake, abs=0.002)

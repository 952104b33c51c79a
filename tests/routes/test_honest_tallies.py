"""An honest tally is accepted as it stands at every size, by every route, and seldom doubted."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bayesfoa as bf
from bayesfoa.views.files import write_counts

STEPS = [0, 1, 2, 3, 5, 8, 12, 20, 30, 50, 80, 120, 200, 300, 500, 1000]
TOTALS = ("total", "all")
LABELS = [
    *(
        words.split()
        for words in (
            "heads tails",
            "Heads Tails",
            "t n",
            "y n",
            "all none",
            "books games",
            "hit out",
            "pile face",
            "win draw loss",
            "rock paper scissors",
            "none some all",
            "below average above",
            "partial total annular",
            "n e s w",
            "♠ ♥ ♦ ♣",
        )
    ),
    *([str(face) for face in range(1, size + 1)] for size in (2, 3, 6, 20, 100)),
    [str(digit) for digit in range(10)],
    [f"bin {number}" for number in range(37)],
]
AWKWARD = ["total", "average", "n", "t", "x", "Heads", "=1+1", "all", "a, b", 'a "b"', "count"]
RIVAL_WORDS = ("are taken for the counts", "may be their total", "running totals")


def grown(rng, shares):
    """The counts of one device at each of the steps."""
    return rng.multinomial(np.diff(STEPS, prepend=0), shares).cumsum(axis=0).tolist()


def fair_and_biased(size):
    rng = np.random.default_rng(size)
    return grown(rng, [1 / size] * size) + grown(rng, rng.dirichlet([3] * size))


def as_meant(given):
    """Among three or more, a word for a total is one if it adds up."""
    is_total = [x for x in TOTALS if len(given) > 2 and 2 * given.get(x, -1) == sum(given.values())]
    return {label: count for label, count in given.items() if label not in is_total}


def saved(tally, folder):
    path = folder / "saved.csv"
    with path.open("w", newline="", encoding="utf-8") as stream:
        write_counts(tally, stream)
    return bf.read_tally(path)


def lowered(by_label):
    return {label.lower(): count for label, count in by_label.items()}


def name_of(labels):
    return f"{labels[0]}-{labels[-1]}"


@pytest.mark.parametrize("size", [2, 3, 4, 5, 6, 8, 12, 15, 20, 37, 38, 100])
def test_bare_counts_come_back_as_given(size):
    rows = fair_and_biased(size)
    for counts in rows:
        for make in (list, np.array, pd.Series):
            assert bf.Tally(make(counts)).counts.tolist() == counts
        assert bf.decide(counts, 0.95 * size).tally.counts.tolist() == counts
    ranked = bf.screen(np.array(rows), 0.95 * size).sort_index()
    assert ranked["trials"].tolist() == list(map(sum, rows))


ROUTES = {
    "dict": dict,
    "series": pd.Series,
    "row": lambda given: pd.DataFrame([given]),
    "listing": lambda given: pd.DataFrame({"outcome": list(given), "count": given.values()}),
}


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("labels", LABELS, ids=name_of)
def test_counts_by_label_come_back_as_given(labels, route):
    for counts in fair_and_biased(len(labels)):
        given = dict(zip(labels, counts, strict=True))
        assert lowered(bf.Tally(ROUTES[route](given)).by_label) == lowered(as_meant(given)), given


@pytest.mark.parametrize("labels", LABELS, ids=name_of)
def test_devices_that_grow_side_by_side_are_screened_as_given(labels):
    rng, size = np.random.default_rng(0), len(labels)
    devices = [grown(rng, rng.dirichlet([30] * size)) for _ in range(5)]
    for rows in list(zip(*devices, strict=True))[::2]:
        frame = pd.DataFrame(rows, columns=labels)
        totals = [x for x in TOTALS if size > 2 and x in frame]
        totals = [x for x in totals if (2 * frame[x] == frame.sum(axis=1)).all()]
        ranked = bf.screen(frame, 0.95 * size).sort_index()
        assert ranked["trials"].tolist() == frame.drop(columns=totals).sum(axis=1).tolist()


@pytest.mark.parametrize("labels", LABELS, ids=name_of)
def test_a_growing_tally_reads_back_as_it_was_saved(labels, tmp_path):
    for counts in fair_and_biased(len(labels)):
        tally = bf.Tally(dict(zip(labels, counts, strict=True)))
        assert list(saved(tally, tmp_path).by_label.items()) == list(tally.by_label.items())


@pytest.mark.parametrize("label", AWKWARD)
@pytest.mark.parametrize("counts", [[0, 0], [19, 21], [30, 25, 55], [30, 25, 54], [30, 25, 3]])
def test_any_label_reads_back_as_it_was_saved(label, counts, tmp_path):
    labels = [*["up", "down"][: len(counts) - 1], label]
    given = dict(zip(labels, counts, strict=True))
    for options, expected in (({"outcomes": labels}, given), ({}, None)):
        tally = bf.Tally(given, **options)
        back = saved(tally, tmp_path)
        assert list(back.by_label.items()) == list((expected or tally.by_label).items())
        assert back.declared == tally.declared


@pytest.mark.parametrize("trials", [0, 30, 3000, 10**6])
@pytest.mark.parametrize("first", [[], AWKWARD])
def test_a_thousand_outcomes_read_back_as_they_were_saved(first, trials, tmp_path):
    labels = [*first, *map(str, range(1, 1001 - len(first)))]
    counts = np.random.default_rng(0).multinomial(trials, [0.001] * 1000).tolist()
    tally = bf.Tally(dict(zip(labels, counts, strict=True)))
    assert tally.trials == trials
    assert list(saved(tally, tmp_path).by_label.items()) == list(tally.by_label.items())


@cache
def judged(counts):
    """Whether a rival reading is warned of, and whether it withholds the stake."""
    decision = bf.decide(counts, 0.95 * len(counts))
    is_warned = any(words in " ".join(decision.warnings) for words in RIVAL_WORDS)
    return is_warned, decision.withheld and any(words in decision.reason for words in RIVAL_WORDS)


@pytest.mark.parametrize(
    ("shares", "warned", "withheld"),
    [
        *(([1 / size] * size, 0.013, 1 / 70_000) for size in (2, 3, 6, 20, 100)),
        ([0.14] * 5 + [0.3], 0.001, 1 / 6000),
        ([0.45, 0.55], 0.02, 0),
        ([0.4, 0.6], 0.17, 0),
    ],
)
def test_honest_tallies_are_seldom_doubted(shares, warned, withheld):
    """Each count is held to the most that its promised rate would give 99 times in 100."""
    rng = np.random.default_rng(0)
    found = np.array([judged(tuple(row)) for _ in range(12) for row in grown(rng, shares)])
    assert (found.sum(axis=0) <= stats.binom.ppf(0.99, len(found), [warned, withheld])).all()

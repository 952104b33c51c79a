"""Each thing that a check says, against a count or a play of it."""

import re
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bayesfoa as bf
from bayesfoa.decisions.fairness.averages import chance_of_average


def are_fair_enough(counts, fair):
    trials = counts.sum(axis=1, keepdims=True)
    low = stats.beta.ppf(0.05, counts, trials - counts + 1)
    high = stats.beta.ppf(0.95, counts + 1, trials - counts)
    return ((low >= 0.9 * fair) & (high <= 1.1 * fair)).all(axis=1)


@pytest.mark.parametrize(
    ("counts", "slots"),
    [
        ([60, 60], [1, 1]),
        ([140, 110], [1, 1]),
        ([250, 195], [1, 1]),
        ([235, 165], [1, 1]),
        ([0, 32], [1, 4]),
        ([130, 90, 80], [1, 1, 1]),
        ([520, 470, 500, 480, 560, 470], [1] * 6),
    ],
)
def test_the_forecast_played_out(counts, slots):
    more, fair = bf.check(counts, slots=slots).more_trials, np.array(slots) / sum(slots)
    rng = np.random.default_rng(0)

    def share_passing(near):
        # Neighbouring sizes are averaged, since whole counts make the share rise in teeth.
        sizes = np.round(near * rng.uniform(0.97, 1.03, 3000)).astype(int)
        return are_fair_enough(counts + rng.multinomial(sizes, fair), fair).mean()

    assert share_passing(0.9 * more) < 0.5 < share_passing(1.1 * more)


@pytest.mark.parametrize(
    "counts", [[117, 79], [535, 445], [188, 181, 194, 186, 190, 255], [490] * 99 + [590]]
)
def test_a_tally_that_leans_says_when_its_proportions_would_settle_it(counts):
    found = bf.check(counts)
    said = re.search(r"If these proportions hold, about ([0-9,]+) more", found.summary)
    more = int(said[1].replace(",", "")) / sum(counts)
    assert bf.check(np.round(np.array(counts) * (1 + 0.7 * more))).verdict == "too early"
    assert bf.check(np.round(np.array(counts) * (1 + 1.3 * more))).verdict != "too early"


def test_a_prior_that_stands_in_the_way_is_blamed():
    summary = bf.check([600, 400], prior="spread(0.00001)").summary
    assert "Under this prior, these proportions would not soon settle" in summary


def test_a_count_that_is_just_as_expected_is_no_luck():
    assert "just as often" in str(bf.check([10, 990], shares=[0.01, 0.99]))


def test_one_doubled_face_is_found_through_worn():
    found = bf.check([49] * 99 + [99])
    assert (found.verdict, found.hot, found.cold) == ("biased", ("100",), ())
    assert found.log_bayes_factor == pytest.approx(10.757162, abs=1e-6)
    assert found.to_dict()["prior"] == "worn"
    assert bf.check([49] * 99 + [99], prior="almost-fair").verdict == "too early"


def test_worn_needs_a_factor_of_100():
    factors = {n: bf.Worn().update([49] * 99 + [n]).log_bayes_factor for n in range(80, 95)}
    assert any(np.log(20) < factor < np.log(100) for factor in factors.values())
    for count, factor in factors.items():
        assert (bf.check([49] * 99 + [count]).verdict == "biased") == (factor >= np.log(100))


@pytest.mark.parametrize("sizes", ["slots", "shares"])
def test_a_dry_run_is_biased_however_its_rate_is_written(sizes):
    assert bf.check([0, 60], **{sizes: [23, 77]}).verdict == "biased"


def test_the_report_of_a_verdict_through_worn_reproduces_it(tmp_path):
    bf.write_report(bf.check([0, 60], slots=[23, 77]), tmp_path / "page.html")
    assert "prior=" not in (tmp_path / "page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("counts", "share", "exact"),
    [([0, 30], 0.23, 3.93298e-4), ([2, 28], 0.35, 3.49607e-4), ([140, 110], 0.5, 0.0332106)],
)
def test_the_exact_chance_of_two_outcomes(counts, share, exact):
    assert bf.check(counts, shares=[share, 1 - share]).p_exact == pytest.approx(exact, rel=1e-5)
    backwards = bf.check(counts[::-1], shares=[1 - share, share])
    assert backwards.p_exact == pytest.approx(exact, rel=1e-5)


def test_a_dry_run_looks_biased_before_it_is_called_so():
    found = bf.check({"gem": 0, "none": 32}, shares={"gem": 0.2, "none": 0.8})
    assert (found.verdict, found.suspicious, found.cold) == ("too early", True, ())
    assert "LOOKS BIASED AGAINST 'gem'" in str(found)
    assert "none of 'gem' about 1 time in 1,300" in str(found)  # 0.8**32 is 1 / 1,262
    assert "Pearson" not in str(found)


def test_suspicion_starts_at_one_in_a_hundred():
    for heads in range(140, 150):
        two_sided = stats.binomtest(heads, 250).pvalue
        assert bf.check([heads, 250 - heads]).suspicious == (two_sided < 0.01)
    for threes in range(140, 150):
        found = bf.check([100, 100, threes, 100, 100, 100])  # the average stays near to fair
        assert found.p_exact is None
        assert found.suspicious == (stats.chisquare(found.tally.counts).pvalue < 0.01)
    assert not bf.check([0] * 9 + [4] + [0] * 10).suspicious  # too few for Pearson's test
    assert not bf.check([700, 300]).suspicious


@pytest.mark.parametrize("rolls", [[1, 1, 2, 3, 5], [6, 6, 4, 3, 6]])
def test_the_chance_of_an_average_by_enumeration(rolls):
    sums = np.array([sum(way) for way in product(range(1, 7), repeat=5)])
    exact = min((sums <= sum(rolls)).mean(), (sums >= sum(rolls)).mean())
    assert chance_of_average(bf.Tally.from_sequence(rolls, game="d6")) == pytest.approx(exact)


def test_the_chance_of_an_average_of_many_rolls():
    tally = bf.example("labby_dice")
    score = (tally.counts @ np.arange(1, 7) - 3.5 * tally.trials) / (35 / 12 * tally.trials) ** 0.5
    assert chance_of_average(tally) == pytest.approx(stats.norm.sf(score), abs=1e-3)
    assert "averages as high or higher" in " ".join(str(bf.check(tally)).split())


def test_equal_shares_of_words_are_called_an_assumption():
    bands = {"low": 480, "mid": 200, "high": 220}
    found = bf.check(bands)
    assert str(found).startswith("BIASED: 'low' IS HOT; READ THE WARNING")
    assert "shares=" in found.warnings[0]
    assert "assumed equally likely" in str(bf.check({"low": 33, "mid": 25, "high": 30}))
    assert "taken to be equally likely" in " ".join(found.warnings)
    assert "taken to be equally likely" not in " ".join(bf.check(bands, shares=[1, 1, 1]).warnings)
    assert bf.check({"low": 345, "mid": 225, "high": 330}, shares=[1, 1, 1]).warnings == ()
    assert bf.check({"heads": 600, "tails": 400}).warnings == ()


def test_no_outcome_is_named_unless_it_stands_out():
    found = bf.check([880, 1120] * 5 + [1000] * 2, tolerance=0.01)
    assert len(found.hot) == len(found.cold) == 5
    found = bf.check([170, 230] * 50)
    assert (found.verdict, found.hot, found.cold) == ("biased", (), ())
    assert "no one outcome stands out" in found.summary


def test_fair_enough_is_not_advice_against_a_bet():
    found = bf.check([1061, 939])
    assert found.verdict == "fair enough"
    assert bf.decide([1061, 939], 1.95).bet
    assert "9.9% is not ruled out, and could give an edge" in found.summary


@pytest.mark.parametrize("counts", [[140, 110], [235, 165], [1061, 939], [600, 400], [0, 0]])
def test_the_card_of_a_coin_fits_in_16_lines(counts):
    card = str(bf.check(counts, game="coin"))
    assert len(card.splitlines()) <= 16
    assert "Intervals use no prior" in card


@pytest.mark.parametrize("labels", [["heads", "tails"], ["low", "mid", "high"], range(1, 38)])
def test_each_of_many_devices_gets_what_it_would_get_alone(labels):
    rng, size = np.random.default_rng(0), len(labels)
    chances = np.ones((60, size))
    chances[:, 0] = rng.choice([1, 1.1, 1.5, 2], 60)
    trials = rng.choice([0, 10, 100, 3000], 60) * size
    counts = rng.multinomial(trials, chances / chances.sum(axis=1, keepdims=True))
    frame = pd.DataFrame(counts, columns=labels)
    rows = bf.check(frame).rows()
    assert len({row["verdict"] for row in rows}) == 3
    for row in rows:
        alone = bf.check(frame.loc[int(row.pop("device"))].to_dict())
        assert row.pop("doubtful") == bool(alone.warnings)
        assert row.keys() == alone.findings().keys()
        for key, value in alone.findings().items():
            assert row[key] == (pytest.approx(value) if isinstance(value, float) else value)


@pytest.mark.parametrize("count", [124, 125, 126])
def test_an_outcome_is_named_at_five_percent_over_both_sides_of_every_outcome(count):
    found = bf.check([count, 170, *[76] * 3, 202 - count], game="d6")
    assert ("1" in found.hot) == (stats.binom.sf(count - 1, 600, 1 / 6) <= 0.05 / 12)


def test_a_record_that_is_withheld_is_not_called_suspicious():
    found = bf.check({1: 10, 2: 10, 3: 10, 4: 10, 5: 20}, game="d6", prior="spread(0.001)")
    assert (found.verdict, found.suspicious) == ("withheld", False)


def test_the_chance_of_a_very_long_average_includes_the_total_that_was_seen():
    # The total, less one for each trial, is that of two fair coins a trial.
    tally = bf.Tally({1: 150_000, 2: 299_500, 3: 150_500}, slots={1: 1, 2: 2, 3: 1})
    assert chance_of_average(tally) == pytest.approx(
        stats.binom.sf(600_499, 1_200_000, 0.5), rel=1e-5
    )


def test_a_bias_that_only_worn_finds_has_its_chance_of_being_fair_too():
    found = bf.check(
        dict.fromkeys(range(37), 130) | dict.fromkeys([4, 21, 2, 25, 17], 163),
        game="european-roulette",
    )
    assert found.verdict == "biased"
    assert found.p_fair == pytest.approx(1 / (1 + np.exp(found.log_bayes_factor)))


# Twice the number of faces, times the binomial tail, is 1e-5, 7e-6 and 0.007.
@pytest.mark.parametrize("counts", [[0] * 9 + [5] + [0] * 10, [2] * 19 + [14], [49] * 99 + [80]])
def test_one_face_far_off_is_named_although_pearson_misses_it(counts):
    found = bf.check(counts, outcomes=len(counts))
    assert (found.verdict, found.suspicious, found.hot) == ("too early", False, ())
    assert f"'{np.argmax(counts) + 1}' has come up too often" in found.summary
    assert "If these proportions hold" in found.summary

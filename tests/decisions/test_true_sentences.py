"""Each sentence that makes a claim, held against numbers that are found another way.

Every test also asserts that each of its sentences was said, so that none passes unasked.
"""

import re
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import bayesfoa as bf
from bayesfoa.decisions.fairness.averages import are_far_off
from bayesfoa.views.cards import card

CONCENTRATIONS = [0.5, 1, 3, 20, 200, 5000]


def tallies(seed, number, sides=(2, 2, 3, 6)):
    """Empty, tied, tiny and big ones, from fair devices and from biased ones."""
    rng = np.random.default_rng(seed)
    for _ in range(number):
        size, each = rng.choice(sides), rng.choice([0, 1, 3, 10, 50, 200, 2000, 10**6])
        chances = rng.dirichlet(np.full(size, rng.choice([5, 50, 500, 1e9])))
        kind = rng.choice(["drawn", "tied", "one trial"], p=[0.86, 0.07, 0.07])
        counts = np.full(size, each) if kind == "tied" else rng.multinomial(each * size, chances)
        yield rng, np.eye(size, dtype=int)[0] if kind == "one trial" else counts


def declared(counts):
    return bf.Tally(dict(enumerate(counts.tolist(), 1)), outcomes=len(counts))


def said(result, everything=True):
    shown = card(result, everything)
    parts = [shown.headline, shown.lead, *shown.warnings, *shown.notes]
    parts += [text for _, text in shown.facts] + [table.note for table in shown.tables]
    return " ".join(parts)


class Claims:
    """Calling it says whether a sentence is in a text, and remembers which ever were."""

    def __init__(self):
        self.asked, self.seen = set(), set()

    def __call__(self, pattern, text):
        found = re.search(pattern, text)
        self.asked.add(pattern)
        if found:
            self.seen.add(pattern)
        return found


@pytest.fixture
def says():
    return Claims()


def number(text):
    return float(text.replace(",", ""))


def log_factor(counts, concentration):
    """A symmetric Dirichlet's evidence against the fair device, in closed form."""
    size, trials = len(counts), counts.sum()
    each = special.gammaln(counts + concentration) - special.gammaln(concentration)
    whole = special.gammaln(size * concentration + trials) - special.gammaln(size * concentration)
    return each.sum() - whole + trials * np.log(size)


def some_priors(rng, counts):
    own = rng.choice(CONCENTRATIONS, rng.integers(2, 6), replace=False)
    weights = special.softmax([log_factor(counts, one) for one in own])
    means = (counts + own[:, None]) / (counts.sum() + len(counts) * own[:, None])
    return {f"p{one:g}": bf.Dirichlet(one) for one in own}, weights, means


def test_which_prior_explains_the_tally_best(says):
    for rng, counts in tallies(0, 120):
        priors, weights, means = some_priors(rng, counts)
        found = bf.compare_priors(declared(counts), priors)
        if found.withheld:
            continue
        text = found.summary
        is_named = np.array([repr(name) in text for name in priors])
        if says("explains the tally best", text):
            assert weights[is_named].item() > 1.005 * weights[~is_named].max()
        if says("tally best, and about equally well", text):
            assert weights[is_named].min() > max(weights[~is_named].max(), 0.98 * weights.max())
        if says("The priors explain the tally about equally", text):
            assert weights.min() > 0.98 * weights.max()
        if says("depending on the prior", text):
            assert np.ptp(means.max(axis=1)) > 0
    assert says.seen == says.asked


def test_how_far_the_verdicts_agree(says):
    for rng, counts in tallies(1, 260):
        priors, weights, means = some_priors(rng, counts)
        odds = len(counts) * rng.choice([0.913, 0.977])
        found = bf.compare_priors(declared(counts), priors, odds)
        if found.withheld:
            continue
        text, bets = said(found, False), means.max(axis=1) * odds > 1
        others = bets != text.startswith("BET")
        if says("priors say no bet", text):
            assert not bets.any()
        if backed := says("priors back '(.)'", text):
            assert bets.all()
            assert counts[int(backed[1]) - 1] == counts.max()
        if says("under every prior", text):
            assert not others.any()
        if says("under the priors that fit", text):
            assert 20 * weights[others].max() <= weights.max()
        if says("with most weight", text):
            assert weights[~others].sum() >= 0.95
        if split := says(r"bet under (\d) of .* does not settle which", text):
            assert int(split[1]) == bets.sum()
            assert 0.05 < weights[bets].sum() < 0.95
        if few := says(r"(\d) of the \d priors would say otherwise, .*? ([\d.]+)% of the w", text):
            assert int(few[1]) == others.sum()
            share = max(100 * weights[others].sum(), 0.1 if "under 0.1%" in text else 0)
            assert float(few[2]) == pytest.approx(share, abs=0.05)
        is_hidden = bets & (weights < 0.01)
        assert bool(says("its stake is not shown", text)) == is_hidden.any()
        assert [row[2] != "-" for row in card(found).tables[0].rows] == list(bets & ~is_hidden)
        assert [row["total_stake"] > 0 for row in found.rows()] == list(bets)
        for name in np.array(list(priors))[is_hidden].tolist():
            assert f"Under {name!r}" not in text
    assert says.seen == says.asked


def test_why_worn_fits_better(says):
    def widest(posterior):
        """The root mean square deviation of the outcome that strays most, from draws."""
        outcomes = posterior.tally.outcomes
        draws = [posterior.distribution(x).rvs(2000, random_state=0) for x in outcomes]
        return np.sqrt(((len(outcomes) * np.array(draws) - 1) ** 2).mean(axis=1)).max()

    for rng, counts in tallies(2, 50):
        concentration, size = rng.choice([0.5, 1, 5000, 10**6]), len(counts)
        decision = bf.decide(declared(counts), 0.95 * size, prior=bf.Dirichlet(concentration))
        text, own = said(decision), np.sqrt((size - 1) / (size * concentration + 1))
        if decision.withheld:
            continue
        misfit = bf.Worn().update(decision.tally).log_evidence - log_factor(counts, concentration)
        assert bool(says("does not fit the tally", text)) == (misfit >= np.log(20))
        if says("allows for larger flaws", text):
            assert widest(bf.Worn().update(declared(0 * counts))) > own
        if says("expects smaller flaws", text):
            assert widest(bf.Worn().update(declared(0 * counts))) < own
        if says("no reason to doubt", text):
            assert misfit < np.log(3)
        if says("20 would be a misfit", text):
            assert 0 < misfit < np.log(20)
        if says(", each with a", text):
            assert (counts == counts.max()).sum() > 1
    assert says.seen == says.asked


def limits(counts, fair):
    others = counts.sum(axis=-1, keepdims=True) - counts
    low = np.nan_to_num(stats.beta.ppf(0.05, counts, others + 1), nan=0)
    high = np.nan_to_num(stats.beta.ppf(0.95, counts + 1, others), nan=1)
    return low / fair - 1, high / fair - 1


@cache
def chances_of_totals(faces, fair, trials):
    """By direct convolution, of half the rolls with the other half."""
    if trials == 1:
        return np.bincount(faces, fair)
    halves = trials // 2, trials - trials // 2
    return np.convolve(*(chances_of_totals(faces, fair, half) for half in halves))


def chance_of_total(faces, fair, counts):
    """Twice that of a total as far off, on the side that was seen."""
    trials, total = int(counts.sum()), int(counts @ faces)
    if not trials:
        return 1
    chances = chances_of_totals(tuple(faces), tuple(fair), trials)
    return 2 * (chances[total:] if total >= trials * (faces @ fair) else chances[: total + 1]).sum()


def test_what_a_check_rules_out_and_forecasts(says):
    for rng, counts in tallies(3, 220):
        size, trials = len(counts), counts.sum()
        tolerance = rng.choice([0.1, 0.125, 0.3])
        concentration = rng.choice([20, 200, 10**8])
        found = bf.check(declared(counts), tolerance=tolerance, prior=bf.Dirichlet(concentration))
        if found.withheld:
            continue
        text, (low, high) = said(found), limits(counts, 1 / size)
        bound = max(-low.min(), high.max())
        if stated := says(r"off by more than ([\d.]+)% of its fair share", text):
            assert bound <= float(stated[1]) / 100 < 1.11 * bound
        if within := says(r"([\d.]+)% of its fair share, which is within ([\d.]+)%", text):
            assert float(within[1]) <= float(within[2]) == 100 * tolerance
        if says("even a large bias is possible", text):
            assert bound >= 1
        if even := says(r"about ([\d,]+) more trials? would give an even chance", text):
            assert "LOOKS BIASED" not in text
            assert size > 2 or not ((low > tolerance) | (high < -tolerance)).any()
            # Whole counts make the chance rise in teeth, so neighbouring sizes are averaged.
            for times, is_likely in ((0.7, False), (1.3, True)):
                more = (times * number(even[1]) * rng.uniform(0.9, 1.1, 300)).round().astype(int)
                ends = limits(counts + rng.multinomial(more, [1 / size] * size), 1 / size)
                passes = (np.abs(ends) <= tolerance).all(axis=(0, 2))
                assert (passes.mean() > 0.5) == is_likely or number(even[1]) < 20
        if soon := says(r"about ([\d,]+) more trials? would settle that it is biased", text):
            share = number(soon[1]) / trials
            sooner, later = ((counts * (1 + x * share)).round() for x in (0.5, 1.5))
            assert log_factor(later, concentration) >= np.log(20)
            assert log_factor(sooner, concentration) < np.log(20) or number(soon[1]) < 20
        if says("would not soon settle", text):
            assert log_factor(50 * counts, concentration) < np.log(20)
        if says("^BIASED", text):
            assert log_factor(counts, concentration) >= np.log(20)
        if says("LOOKS BIASED", text) and size == 2:
            assert stats.binomtest(counts[0], trials).pvalue < 0.01
        if says(r"\) (is|are) hot", text):
            assert stats.binom.sf(counts.max() - 1, trials, 1 / size) <= 0.05 / (2 * size)
    assert says.seen == says.asked


def test_a_bound_is_not_rounded_past_the_tolerance():
    assert 0.12 < np.abs(limits(np.array([95, 95]), 0.5)).max() < 0.125
    assert "more than 12.5% of" in bf.check([95, 95], tolerance=0.125).summary


def test_an_interval_outside_the_tolerance_gets_no_forecast_of_passing():
    fair, kinds = np.array([0.05, 0.95]), set()
    for crits in range(8, 34):
        counts = np.array([crits, 400 - crits])
        low, high = limits(counts, fair)
        is_outside = bool(((low > 0.1) | (high < -0.1)).any())
        found = bf.check(counts.tolist(), shares=fair.tolist(), prior="spread(0.03)")
        assert ("even chance" in found.summary) != is_outside
        kinds.add((is_outside, found.suspicious))
    assert kinds >= {(True, False), (False, False)}


@pytest.mark.parametrize(
    ("faces", "slots"),
    [
        (range(1, 7), [1] * 6),
        (range(1, 21), [1] * 20),
        (range(1, 101), [1] * 100),
        ([2, 4, 8, 16, 32, 64], [1] * 6),
        ([1, 2, 5, 10, 20, 40], [24, 15, 7, 4, 2, 1]),
        ([0, 1, 50], [100, 100, 1]),
    ],
)
def test_an_average_is_far_off_from_one_in_a_thousand(faces, slots):
    faces, fair, rng = np.array(faces), np.array(slots) / sum(slots), np.random.default_rng(4)
    device = bf.Tally(dict.fromkeys(faces.tolist(), 1), slots=slots).device
    trials = rng.choice([0, 1, 2, 3, 5, 12, 40, 150], 1500)
    scores = (faces - faces @ fair) / np.sqrt((faces - faces @ fair) ** 2 @ fair)
    tilts = rng.uniform(-5, 5, len(trials)) / np.sqrt(trials + 1)
    counts = rng.multinomial(trials, special.softmax(np.log(fair) + np.outer(tilts, scores), 1))
    expected = [bool(chance_of_total(faces, fair, own) < 0.001) for own in counts]
    assert 50 < sum(expected) < 1450
    assert are_far_off(device, counts, 0.001).tolist() == expected


def test_a_die_that_rolls_low_or_high_looks_biased(says):
    rng, faces, fair = np.random.default_rng(5), np.arange(1, 21), np.full(20, 0.05)
    chances = special.softmax(np.outer(rng.uniform(-0.06, 0.06, 40), faces), 1)
    frame = pd.DataFrame(rng.multinomial(150, chances), columns=faces)
    together = bf.check(frame, game="d20")
    for row in together.rows():
        counts, text = (
            frame.loc[int(row["device"])].to_numpy(),
            said(together.devices[row["device"]]),
        )
        is_odd = chance_of_total(faces, fair, counts) < 0.001
        is_rejected = is_odd or stats.chisquare(counts).pvalue < 0.01
        assert row["suspicious"] == (is_rejected and row["verdict"] != "biased")
        assert bool(says("LOOKS BIASED", text)) == row["suspicious"]
        if says("TOWARDS LOW ROLLS", text):
            assert (is_odd, counts @ faces < 1575) == (True, True)
        if says("TOWARDS HIGH ROLLS", text):
            assert (is_odd, counts @ faces > 1575) == (True, True)
    assert says.seen == says.asked


@pytest.mark.parametrize("each", [0, 5])
def test_no_outcome_is_hottest_among_equals(each):
    assert "hottest" not in said(bf.check([each] * 20, game="d20"), False)
    assert "hottest" in said(bf.check([each] * 19 + [each + 1], game="d20"), False)


@pytest.mark.parametrize("odds", [None, 1.95])
def test_mirror_images_are_each_asymmetric(odds):
    assert "2 of the 3 priors are asymmetric" in said(
        bf.compare_priors([6, 4], ["beta(5, 2)", "beta(2, 5)", "uniform"], odds)
    )
    assert "asymmetric" not in said(
        bf.compare_priors([6, 4], ["beta(5, 2) + beta(2, 5)", "uniform"], odds)
    )


def test_one_fair_share_is_given_only_if_all_have_it():
    mirrored = bf.Beta(5, 2) + bf.Beta(2, 5)
    assert "fair is 50.0%" in said(mirrored.describe())
    unequal = mirrored.describe(shares=[3, 1])
    assert "fair is" not in said(unequal)
    assert [row[1] for row in card(unequal).tables[0].rows] == ["75.00%", "25.00%"]


def test_a_card_says_whether_a_figure_is_relative_or_in_points():
    coin, spread, bounded = [60, 40], bf.Spread(0.03), bf.Density(lambda _: 1, max_bias=0.02)
    for prior, units in ((spread, "relative to the fair share"), (bounded, "one percentage point")):
        results = [prior.describe(), prior.update(coin), bf.decide(coin, 1.95, prior=prior)]
        results += [bf.check(coin, prior=prior), bf.compare_priors(coin, [prior, "uniform"])]
        assert all(units in said(result, False) for result in results)
    assert "at most 2 percentage points" in said(bf.ceiling(coin, max_bias=0.02))
    assert "% is of the expected count" in said(bf.check(coin))


def test_an_outcome_named_beforehand_has_one_figure_for_luck():
    text = " ".join(str(bf.check({"doubles": 19, "other": 53}, slots=[1, 5])).split())
    one_in = round(1 / stats.binom.sf(18, 72, 1 / 6))
    assert f"named beforehand, a fair device does this about 1 time in {one_in}." in text
    assert f"19 or more of 'doubles' about 1 time in {one_in}." in text


@pytest.mark.parametrize(("priors", "advised"), [(["changing"], False), (["beta(5)"], True)])
def test_a_comparison_advises_changing_only_if_it_lacks_it(priors, advised):
    found = bf.compare_priors(list("HTT" * 200 + "HHT" * 100), ["uniform", *priors], 1.95)
    assert "very likely changed" in found.summary
    assert ('prior="changing"' in found.summary) == advised


@pytest.mark.parametrize("device", [{}, {"game": "d6"}, {"shares": [0.2] * 4 + [0.1] * 2}])
def test_shares_are_advised_only_if_no_device_was_declared(device):
    warnings = " ".join(bf.check([200, 500, 200, 200, 200, 200], **device).warnings)
    assert "extreme for a device" in warnings
    assert ("shares=" in warnings) == (not device)

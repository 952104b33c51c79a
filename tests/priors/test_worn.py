"""Reference values were computed independently with mpmath."""

from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest

import bayesfoa as bf
from bayesfoa.games.declaration import device_of_equal_outcomes
from tests import oracle

WHEEL = {"game": "european-roulette"}
FIVE = dict.fromkeys(range(37), 130) | dict.fromkeys([4, 21, 2, 25, 17], 160)
ONE = dict.fromkeys(range(37), 134) | {17: 190}


@pytest.fixture
def small_wheel(tmp_path):
    pockets = "[1, 2, 3, 4, 5, 6, 7, 8]"
    (tmp_path / "w.toml").write_text(f"format = 1\noutcomes = {pockets}\nwheel = {pockets}")
    return tmp_path / "w.toml"


def test_reference_values(published):
    # By mpmath, with a beta-binomial update for every run; then Kelly's closed form at the means.
    stakes = {"4": 0.004618339, "17": 0.004618339, "21": 0.004656853, "25": 0.004656853}
    for counts, best, mean, p_fair, log_factor, staked in [
        (published("roulette_wheel"), "23", 0.027356073341, 0.556244199, -0.225932990, {}),
        (ONE, "17", 0.036317212109, 0.050327431, 2.937566985, {"17": 0.008783418}),
        (FIVE, "2", 0.031805508345, 0.010767003, 4.520443713, stakes | {"2": 0.004672820}),
    ]:
        decision = bf.decide(counts, prior="worn", **WHEEL)
        posterior = decision.posterior
        assert (decision.best.wager, posterior.mean[best]) == (best, pytest.approx(mean, abs=1e-12))
        assert (posterior.p_fair, posterior.log_bayes_factor) == pytest.approx(
            (p_fair, log_factor), abs=1e-9
        )
        assert {name: x for name, x in decision.stakes.items() if x} == pytest.approx(
            staked, abs=1e-9
        )
        assert not decision.warnings
        default = bf.decide(counts, **WHEEL)
        assert not default.bet
        assert ('prior="worn"' in str(default)) == bool(staked)
    alone = bf.Sector(0.2, width=5).update(bf.Tally(FIVE, **WHEEL))
    # By mpmath: the mean Bayes factor of the 37 runs of five.
    assert alone.log_bayes_factor == pytest.approx(7.975542764, abs=1e-9)


def test_the_best_pocket_need_not_be_the_most_frequent():
    decision = bf.decide(FIVE | {20: 170}, prior=bf.Worn(), **WHEEL)
    assert (decision.best.wager, decision.posterior.prediction) == ("2", ("20",))
    # By mpmath, as in test_reference_values.
    assert decision.best.probability == pytest.approx(0.031357103884, abs=1e-12)
    assert "though '20' came up more often" in decision.to_dict()["notes"][0]


def sectors_by_mpmath(counts, kinds):
    """Each part as (weight, run, a, b), for equally weighted (spread, width) pairs."""
    parts, size, trials = [], len(counts), sum(counts)
    for spread, width in kinds:
        fair = mp.mpf(width) / size
        worth = (1 - fair) / (fair * oracle.exact(spread) ** 2) - 1
        for start in range(size):
            run = [(start + step) % size for step in range(width)]
            hits = sum(counts[i] for i in run)
            a, b = worth * fair + hits, worth * (1 - fair) + trials - hits
            factor = mp.beta(a, b) / mp.beta(worth * fair, worth * (1 - fair))
            parts.append((factor / fair**hits / (1 - fair) ** (trials - hits), run, a, b))
    total = mp.fsum(part[0] for part in parts)
    return [(weight / total, *rest) for weight, *rest in parts], mp.log(total / len(parts))


@pytest.mark.parametrize(
    "counts",
    [
        [9, 14, 12, 3, 5, 8, 7, 6],
        [10**11 + x * 10**5 for x in (9, 14, 12, 3, 5, 8, 7, 6)],
        [2 * 10**11, *[10**10] * 3, 2 * 10**11 + 1, *[10**10] * 3],  # a near tie, grossly biased
        [5000, 0, 0, 0, 0, 0, 0, 0],
    ],
)
def test_against_mpmath(counts, small_wheel):
    kinds = [(0.2, 1), (0.6, 1), (0.00001, 4), (0.1, 3)]
    parts, log_factor = sectors_by_mpmath(counts, kinds)
    prior = sum(bf.Sector(spread, width=width) for spread, width in kinds)

    def line(run, profits):
        """The wager's edge if the run's share is 0, and if it is 1."""
        inside = mp.fsum(profits[i] for i in run)
        return (mp.fsum(profits) - inside) / (8 - len(run)), inside / len(run)

    for pays in ({1: 7.99999}, {"1+5": 4.0000001}, {1: 4, 2: 3, 8: 1}):
        decision = bf.decide(counts, {"w": pays}, prior=prior, game=small_wheel)
        profits = [mp.mpf(x) - 1 for x in decision.strategy.offer.returns[0]]
        edge = favourable = 0
        for weight, run, a, b in parts:
            if weight > 1e-18:
                low, high = line(run, profits)
                edge += weight * (low + (high - low) * a / (a + b))
                above = (
                    int(low > 0) if low * high >= 0 else oracle.beta_sf(a, b, low / (low - high))
                )
                favourable += weight * (
                    1 - above if high < 0 < low else above if low else int(high > 0)
                )
        assert decision.best.expected_value == pytest.approx(float(edge), abs=1e-12)
        assert decision.best.p_favourable == pytest.approx(
            float(favourable), abs=1e-12 if len(pays) == 1 else 1e-8
        )
    assert decision.posterior.log_bayes_factor == pytest.approx(
        float(log_factor), rel=1e-12, abs=1e-10
    )


def test_intervals_and_draws_agree():
    posterior = bf.Worn().update(bf.Tally(FIVE, **WHEEL))
    draws = posterior.sample(40_000, seed=0)
    assert draws.sum(axis=1) == pytest.approx(1)
    for pocket in (2, 20):
        low, high = posterior.interval(pocket, mass=0.8)
        assert [(draws[:, pocket] < end).mean() for end in (low, high)] == pytest.approx(
            [0.1, 0.9], abs=0.01
        )


def test_a_replay_by_ratios_stakes_as_a_fresh_decision_does():
    chances = np.where(np.isin(range(37), [4, 21, 2, 25, 17]), 2, 1) / 42
    spins = np.random.default_rng(0).choice(37, 900, p=chances)
    replay = bf.backtest(spins, prior="worn", **WHEEL)
    for turn in (300, 899):
        decision = bf.decide(bf.Tally.from_sequence(spins[:turn], **WHEEL), prior="worn")
        assert decision.bet
        assert replay.total_stakes[turn] == pytest.approx(decision.total_stake, abs=1e-12)


def test_where_the_bias_lies_in_a_few_rows():
    across_zero = dict.fromkeys(range(37), 200) | dict.fromkeys([3, 26, 0, 32, 15], 130)
    posterior = bf.Worn().update(bf.Tally(across_zero, **WHEEL))
    assert posterior.likeliest_run[:2] == (("3", "26", "0", "32", "15"), "cold")
    assert 0.9 < posterior.likeliest_run.probability < posterior.components[-1].after
    # By definition, the half that is not fair goes equally to three kinds of bias.
    assert [part.before for part in posterior.components] == pytest.approx([1 / 2] + [1 / 6] * 3)
    assert bf.AlmostFair().update([1, 2]).likeliest_run is None


def test_it_works_wherever_a_prior_does():
    for prior in (bf.Worn(0.9), bf.Sector(0.2), 2 * bf.Worn() + bf.Sector(0.2, width=5)):
        assert bf.parse_prior(str(prior)) == prior
    decision = bf.decide(FIVE, prior="worn", **WHEEL)
    screened = bf.screen([FIVE, ONE], prior="worn", **WHEEL).loc[0]
    assert screened["p_favourable"] == pytest.approx(decision.best.p_favourable)
    comparison = bf.compare_priors(FIVE, ["worn", "fair"], **WHEEL)
    # Fair has evidence 1, and worn (1 + BF) / 2, with FIVE's log BF from test_reference_values.
    assert comparison.weights[1] == pytest.approx(1 / (1.5 + 0.5 * np.exp(4.520443713)))
    assert '"worn"' not in str(comparison)
    assert 'Add "worn" to them' in bf.compare_priors(FIVE, **WHEEL).warnings[0]
    flip = decision.tipping_point.p_fair
    assert [bf.decide(FIVE, prior=bf.Worn(flip + x), **WHEEL).bet for x in (-1e-6, 1e-6)] == [
        True,
        False,
    ]
    panel = bf.explore(FIVE, **WHEEL)
    panel.controls["family"].value = "worn wheel"
    assert panel.decision.stakes == decision.stakes


def test_the_theorem_holds_at_width_one_and_not_beyond(small_wheel):
    narrow = bf.verify_optimality("sector(0.6)", 6, outcomes=4)
    assert (narrow.optimal, narrow.exact) == (True, True)
    # On a coin this is beta(1.5), so one head gives 5/8 against 3/8.
    assert bf.verify_optimality("sector(0.5)", 1, outcomes=2).smallest_margin == Fraction(1, 4)
    for device in ({"game": small_wheel}, {"outcomes": 8}):
        wide = bf.verify_optimality("sector(0.2, width=3)", 5, **device)
        assert (wide.optimal, wide.exact) == (False, True)
    tally = bf.Tally([2, 1, 2, 0, 0, 0, 0, 0], game=small_wheel)
    assert bf.Sector(0.2, width=3).update(tally).most_probable == ("2",)


@pytest.mark.parametrize(
    ("tally", "prior", "message"),
    [
        (bf.Tally([5] * 37), "sector(0.2, width=5)", "needs the order.*game="),
        (bf.Tally({"red": 9, "black": 9, "green": 1}, **WHEEL), "worn", "Tally the pockets"),
        (bf.Tally(FIVE, **WHEEL), "sector(0.2, width=37)", "does not fit"),
        (bf.Tally([1, 2]), "sector(20)", "too wide"),
        (bf.Tally([1, 2]), "sector(0.2, width=1.5)", "whole number"),
    ],
)
def test_refusals(tally, prior, message):
    with pytest.raises(bf.InputError, match=message):
        bf.parse_prior(prior).update(tally)


def test_a_device_described_briefly(run):
    hot = [4, 21, 2, 25, 17]
    spelled = [0.16 / 5 if pocket in hot else 0.84 / 32 for pocket in range(37)]
    brief, whole = (
        bf.simulate(device=x, rounds=9, runs=99, watch=3000, **WHEEL)
        for x in ({"4+21+2+25+17": 0.16}, spelled)
    )
    assert brief.log_growth == pytest.approx(whole.log_growth)
    plan = run("plan", "--device", "6=0.25", "--game", "d6", "--odds", 5.7, "--json").json
    # The other five faces share the remaining 0.75.
    assert plan["probabilities"] == pytest.approx([0.15] * 5 + [0.25])
    assert "--game" in run("simulate", "--device", "17=0.035", "--odds", 36).err
    with pytest.raises(bf.InputError, match="twice"):
        bf.simulate(device={"4+21": 0.1, 4: 0.1}, **WHEEL)


def test_the_wheel_is_drawn_in_its_order_and_reported(tmp_path):
    decision = bf.decide(FIVE, prior="worn", **WHEEL)
    ax = bf.plot.wheel(decision)
    # The standard order of a single-zero wheel.
    assert [text.get_text() for text in ax.texts[:4]] == ["0", "32", "15", "19"]
    assert len(ax.collections[0].get_offsets()) == 5
    bf.write_report(decision, tmp_path / "r.html")
    assert "round the wheel" in (tmp_path / "r.html").read_text()


def test_a_ring_too_small_for_the_widest_run_is_a_device_without_neighbours():
    assert bf.Worn()._on(device_of_equal_outcomes(18)).symmetric
    assert not bf.Worn()._on(device_of_equal_outcomes(19)).symmetric

"""Every kind of block answers the same questions, and so takes the same tests."""

from fractions import Fraction as F

import numpy as np
import pytest

from tests import oracle
from tests.inference import exact
from tests.inference.exact import COIN, DIE, SPINNER

TWINS = {
    "points": exact.joined(
        exact.points(SPINNER, (1, 2, 3), (1, 1, 4)), exact.points(SPINNER, (7, 2, 1))
    ),
    "dirichlets": exact.joined(
        exact.dirichlet(SPINNER, 0.5, 1, 1.5), exact.dirichlet(SPINNER, 9, 2, 1)
    ),
    "sectors": exact.joined(
        exact.sectors(DIE, 12, (1, 1, 0, 0), (0, 1, 1, 0)), exact.sectors(DIE, 6, (0, 0, 0, 1))
    ),
    "curve": exact.curve(3),
}
TALLIES = [[7, 1, 4, 2], [0, 0, 0, 0], [40, 0, 0, 0], [3, 25, 9, 14], [5, 10, 15, 5]]


def kinds(*names):
    return pytest.mark.parametrize("twin", [TWINS[name] for name in names], ids=names)


every_kind = kinds(*TWINS)


def tallied(twin, tallies=TALLIES):
    tallies = [counts[: len(twin.device)] for counts in tallies]
    return tallies, exact.counts_of(tallies, twin.device)


def by_part(twin, tallies, answer):
    return np.array([[answer(one, counts) for counts in tallies] for one in twin.chances], float)


@every_kind
def test_bayes_factors_against_the_fair_device(twin):
    tallies, counts = tallied(twin)
    expected = by_part(twin, tallies, lambda one, n: exact.log_factor(one, n, twin.device))
    assert twin.block.log_factors(counts) == pytest.approx(expected, abs=1e-10)


@every_kind
def test_fits_are_measured_from_the_observed_proportions(twin):
    def fit(chance, counts):
        proportions = [F(n, sum(counts) or 1) for n in counts]
        return exact.log(chance(counts) / exact.point_chance(proportions)(counts))

    tallies, counts = tallied(twin)
    own, common = twin.block.log_fits(counts)
    assert own + common == pytest.approx(by_part(twin, tallies, fit), abs=1e-10)


@every_kind
def test_means_are_summed_with_each_tallys_weights(twin):
    tallies, counts = tallied(twin)
    weights = np.random.default_rng(0).random((len(twin.chances), len(tallies))) / 3
    expected = np.einsum("jn,jnk->kn", weights, by_part(twin, tallies, exact.predicted))
    assert twin.block.mean(counts, weights) == pytest.approx(expected, abs=1e-12)


@kinds("dirichlets", "sectors")
def test_the_next_ratio_is_predicted_over_fair(twin):
    (tallies, counts), outcomes = tallied(twin), np.array([2, 0, 1, 1, 0])
    ratios = by_part(twin, tallies, exact.predicted) / np.array(exact.fair_shares(twin.device))
    expected = ratios[:, range(len(tallies)), outcomes].astype(float)
    assert twin.block.next_ratios(counts, outcomes) == pytest.approx(expected, abs=1e-12)


@every_kind
@pytest.mark.parametrize("scores", [(1, 0, 0, 0), (0, 1, 1, 0), (0, 1, 0.25, 0.25)])
def test_the_mean_and_variance_of_a_score(twin, scores):
    (tallies, counts), scores = tallied(twin), scores[: len(twin.device)]
    columns = np.array([scores] * len(tallies), float).T
    moments = np.stack(twin.block.marginals(counts, columns).moments(), axis=-1)
    expected = by_part(twin, tallies, lambda one, n: exact.score_moments(one, n, scores))
    assert moments == pytest.approx(expected, abs=1e-12)


@every_kind
def test_draws_have_the_mean_and_variance_of_the_part_asked_for(twin):
    (tally,), counts = tallied(twin, TALLIES[:1])
    for part, chance in enumerate(twin.chances):
        draws = twin.block.draw(counts, part, 10_000, np.random.default_rng(part))
        assert np.abs(draws.sum(axis=1) - 1).max() < 1e-14
        for scores, column in zip(np.eye(len(tally)), draws.T, strict=True):
            mean, variance = exact.score_moments(chance, tally, scores)
            for values, expected in ((column, mean), ((column - mean) ** 2, variance)):
                assert abs(values.mean() - expected) < 4 * values.std() / 100 + 1e-14


@kinds("points", "dirichlets", "sectors")
def test_exact_parts_give_the_chance_of_a_sequence(twin):
    tallies, _ = tallied(twin, [[5, 0, 0, 0], [1, 2, 2, 0], [0, 1, 4, 0]])
    for part, chance in zip(twin.block.exact_parts(5), twin.chances, strict=True):
        found = [F(numerator, part.denominator) for numerator in part.numerators(tallies)]
        assert found == [chance(counts) for counts in tallies]


def test_only_an_atom_that_is_fair_on_every_outcome_is_fair():
    assert TWINS["points"].block.is_fair.tolist() == [True, False, False]
    assert not any(TWINS[name].block.is_fair.any() for name in ("dirichlets", "sectors", "curve"))


def test_an_atom_is_ruled_out_by_an_outcome_that_it_forbids():
    block = exact.points(COIN, (1, 0), (0, 1)).block
    counts = exact.counts_of([[3, 0], [0, 2]], COIN)
    assert np.exp(block.log_factors(counts)) == pytest.approx(np.diag([2**3, 2**2]))
    assert np.exp(np.add(*block.log_fits(counts))) == pytest.approx(np.eye(2))
    assert not block.allows_anything
    assert exact.points(COIN, (1, 0), (1, 2)).block.allows_anything


def test_a_sum_of_a_dirichlets_outcomes_has_a_beta_tail():
    counts, scores = exact.counts_of([[7, 1, 4]], SPINNER), np.array([[1.0], [0], [1]])
    found = TWINS["dirichlets"].block.marginals(counts, scores).exceeds(np.array([0.8]))
    expected = [oracle.beta_sf(2 + 11, 1 + 1, 0.8), oracle.beta_sf(10 + 11, 2 + 1, 0.8)]
    assert found[:, 0] == pytest.approx(np.array(expected, float), abs=1e-12)


def test_under_a_dirichlet_a_push_has_no_say_in_whether_a_wager_is_favourable():
    # A score of 1, 1/4 or 0 passes 1/4 if the first outcome has over 1/4 of the first and last.
    counts, scores = exact.counts_of([[2, 30, 9]], SPINNER), np.array([[1], [0.25], [0]])
    found = TWINS["dirichlets"].block.marginals(counts, scores).exceeds(np.array([0.25]))
    expected = [oracle.beta_sf(0.5 + 2, 1.5 + 9, 0.25), oracle.beta_sf(9 + 2, 1 + 9, 0.25)]
    assert found[:, 0] == pytest.approx(np.array(expected, float), abs=1e-9)


@pytest.mark.parametrize(
    ("scores", "x", "expected"),
    [
        ((1, 0, 0, 0), 0.3, oracle.beta_sf(6 + 8, 6 + 6, 0.6)),  # half of the run's share
        ((0, 0, 1, 0), 0.3, oracle.beta_sf(6 + 6, 6 + 8, 0.6)),  # half of the rest
        ((1, 0, 1, 0), 0.49, 1),  # half of each, which is 1/2 whatever the share
        ((1, 0, 1, 0), 0.5, 0),
    ],
)
def test_a_score_rises_falls_or_stays_level_with_a_sectors_share(scores, x, expected):
    block = exact.sectors(DIE, 12, (1, 1, 0, 0)).block
    marginals = block.marginals(exact.counts_of(TALLIES[:1], DIE), np.array([scores], float).T)
    assert marginals.exceeds(np.array([x])).item() == pytest.approx(float(expected), abs=1e-12)


def test_the_chance_that_each_run_is_hot():
    _, hot = TWINS["sectors"].block.hot_runs(exact.counts_of(TALLIES[:1], DIE))
    expected = [(6 + 8, 6 + 6, 0.5), (6 + 5, 6 + 9, 0.5), (1.5 + 2, 4.5 + 12, 0.25)]
    assert hot[:, 0] == pytest.approx([float(oracle.beta_sf(*x)) for x in expected], abs=1e-12)


def test_a_curve_keeps_each_tally_with_its_own_wager_and_threshold():
    rng = np.random.default_rng(0)
    size = 40  # more than are integrated at once
    tallies, sides, x = rng.integers(0, 20, (size, 2)), rng.integers(0, 2, size), rng.random(size)
    marginals = TWINS["curve"].block.marginals(exact.counts_of(tallies, COIN), np.eye(2)[:, sides])
    expected = [
        float(oracle.beta_sf(3 + counts[side], 3 + counts[1 - side], at))
        for counts, side, at in zip(tallies.tolist(), sides, x, strict=True)
    ]
    assert marginals.exceeds(x)[0] == pytest.approx(expected, abs=1e-10)

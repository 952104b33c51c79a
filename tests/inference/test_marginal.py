import numpy as np
import pytest

from tests import oracle
from tests.inference import exact
from tests.inference.exact import COIN, DIE, MIXES, Mix

FLAT = exact.dirichlet(COIN, 1, 1)
# Half is flat, and the rest lies at 1/4 and 1/2. The distribution function climbs with slope 1/2,
# and jumps from 1/8 to 1/4 and from 3/8 to 3/4.
STAIRS = Mix((3, exact.fair(COIN)), (4, FLAT), (1, exact.points(COIN, (1, 3))))


def first_outcome(mix, counts=(0, 0)):
    return mix.model.update(counts).marginal(np.eye(len(counts))[:1])


@pytest.mark.parametrize("mix", MIXES.values(), ids=MIXES)
def test_the_variance_includes_the_spread_between_parts(mix):
    size = len(mix.device)
    counts, wagers = [7, 1, 4, 2][:size], np.array([[1, 0, 0, 1], [0, 1, 0.25, 0]])[:, :size]
    marginal = mix.model.update(counts).marginal(wagers)
    means, variances = zip(
        *(exact.score_moments(mix.chance, counts, x) for x in wagers), strict=True
    )
    assert marginal.mean == pytest.approx(means, abs=1e-12)
    assert marginal.variance == pytest.approx(variances, abs=1e-12)


@pytest.mark.parametrize(
    ("x", "in_atoms"), [(0, 1 / 2), (0.25, 3 / 8), (0.5 - 1e-9, 3 / 8), (0.5, 0), (1, 0)]
)
def test_only_point_masses_strictly_above_count(x, in_atoms):
    marginal, at = first_outcome(STAIRS), np.array([x], float)
    assert marginal.curve_above(at) == pytest.approx((1 - x) / 2, abs=1e-14)
    assert marginal.exceeds(at) == pytest.approx((1 - x) / 2 + in_atoms, abs=1e-14)


def test_a_point_mass_that_is_above_only_by_rounding_does_not_count():
    belief = Mix((1, exact.points(DIE, (1, 2, 3, 4)))).model.update([0] * 4)
    # In floats, 0.1 + 0.2 > 0.3.
    assert belief.marginal([[1, 1, 0, 0]]).exceeds(np.array([0.3])).item() == 0


def test_atoms_are_sorted_merged_and_dropped_once_ruled_out():
    atoms = exact.points(DIE, (5, 1, 1, 1), (2, 2, 2, 2), (2, 4, 1, 1), (4, 0, 2, 2))
    places, masses = first_outcome(Mix((1, atoms)), [0, 1, 0, 0]).atoms
    assert places.tolist() == [2 / 8, 5 / 8]
    assert masses == pytest.approx([(2 + 4) / 7, 1 / 7], abs=1e-14)


def test_quantiles_fall_before_on_between_and_after_point_masses():
    expected = {0.05: 0.1, 0.2: 0.25, 0.3: 0.35, 0.4: 0.5, 0.7: 0.5, 0.9: 0.8}
    found = first_outcome(STAIRS).quantiles(list(expected))
    assert found == pytest.approx(list(expected.values()), abs=1e-12)


def test_a_level_that_a_point_mass_just_reaches_stops_there():
    marginal = first_outcome(Mix((1, exact.points(COIN, (1, 3), (3, 1)))))
    assert marginal.quantiles([0.5, 0.5 + 1e-9]).tolist() == [0.25, 0.75]


@pytest.mark.parametrize("betas", [[(3, 9)], [(60, 2), (2, 60)], [(0.5, 0.5), (400, 400)]])
def test_quantiles_of_betas_invert_their_distribution_function(betas):
    levels = [0.001, 0.025, 0.4, 0.975]
    marginal = first_outcome(Mix(*((1, exact.dirichlet(COIN, *beta)) for beta in betas)))
    for level, x in zip(levels, marginal.quantiles(levels), strict=True):
        above = sum(oracle.beta_sf(*beta, x) for beta in betas) / len(betas)
        assert abs(1 - above - level) < 1e-12

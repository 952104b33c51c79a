import pytest
from scipy import stats

import bayesfoa as bf


def test_reference_value():
    # By mpmath: the a at which beta(a, a) has 95% of its mass between 0.49 and 0.51.
    assert bf.elicit(within=(0.49, 0.51)).concentration == pytest.approx(4801.113082, abs=1e-6)


def test_the_statement_covers_the_chance_of_being_fair():
    (fair, _), (_, biased) = bf.elicit(
        within=(0.16, 0.175), mass=0.9, p_fair=0.6, outcomes=6
    ).components
    face = stats.beta(biased.concentration, 5 * biased.concentration)
    assert fair + 0.4 * (face.cdf(0.175) - face.cdf(0.16)) == pytest.approx(0.9, abs=1e-9)
    # Variances mix: 0.25 * 0.04^2 = 0.02^2.
    assert bf.elicit(spread=0.02, p_fair=0.75) == 0.75 * bf.Fair() + 0.25 * bf.Spread(0.04)


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ({}, "one of"),
        ({"within": (0.49, 0.52)}, "centred on 0.5"),
        ({"within": (0.49, 0.51), "outcomes": 6}, "must contain the fair value"),
        ({"within": (0.49, 0.51), "p_fair": 0.96}, "Raise mass"),
        ({"within": (0.5 - 1e-9, 0.5 + 1e-9)}, "nearest puts"),
        ({"spread": 5}, "too wide"),
    ],
)
def test_statements_that_cannot_be_met_are_refused(statement, message):
    with pytest.raises(bf.InputError, match=message):
        bf.elicit(**statement)

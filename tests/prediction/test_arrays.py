import itertools
import math
from fractions import Fraction

import pytest

import bayesfoa as bf
from bayesfoa.prediction import PredictionArray, average_accuracy, covariance


def test_correct_prediction_is_theta_when_calling_the_first_outcome():
    array = PredictionArray([[1], [0, 0.25]])
    assert array.p_correct(0, 0, 0.7) == pytest.approx(0.7)
    assert array.p_correct(1, 1, 0.7) == pytest.approx(0.25 * 0.7 + 0.75 * 0.3)
    # After one hit in one trial, Laplace's rule gives 2/3.
    assert array.posterior_p_correct(1, 1, "uniform") == pytest.approx(0.25 * 2 / 3 + 0.75 / 3)
    assert array.accuracy(1, 0.7) == pytest.approx(0.3 * 0.3 + 0.7 * 0.4)


@pytest.mark.parametrize("prior", ["almost-fair", "beta(3)", "discrete(0.2:1, 0.5:3, 0.8:1)"])
def test_no_deterministic_array_beats_the_frequent_outcome(prior):
    best = sum(average_accuracy(k, prior) for k in range(4))
    totals = []
    for bits in itertools.product([0, 1], repeat=10):
        array = PredictionArray([bits[:1], bits[1:3], bits[3:6], bits[6:]])
        totals.append(sum(array.average_accuracy(k, prior) for k in range(4)))
    assert max(totals) == pytest.approx(best, abs=1e-14)
    assert min(totals) == pytest.approx(4 - best, abs=1e-14)


def test_the_bayes_optimal_array():
    assert PredictionArray.bayes_optimal("almost-fair").row(4).tolist() == [0, 0, 0.5, 1, 1]
    # 2 + n against 5 + (5 - n) is level at n = 4.
    assert PredictionArray.bayes_optimal("beta(2, 5)").row(5).tolist() == [0, 0, 0, 0, 0.5, 1]
    assert PredictionArray.bayes_optimal("discrete(0:1, 1:1)").row(3).tolist() == [0, 0.5, 0.5, 1]


def test_average_accuracy_under_a_flat_prior():
    # Each count has chance 1/11, and the leader then has (n + 1) / 12.
    expected = sum(Fraction(max(n, 10 - n) + 1, 12) for n in range(11)) / 11
    assert average_accuracy(10, "uniform") == pytest.approx(float(expected), abs=1e-14)


def test_covariance_is_the_variance_of_theta():
    # A flat Dirichlet has variance (K - 1) / (K^2 (K + 1)). The mixture has half of 0.1^2.
    assert covariance("uniform") == pytest.approx(1 / 12)
    assert covariance(bf.Fair() + bf.Discrete({0.4: 1, 0.6: 1})) == pytest.approx(0.005)
    assert covariance("fair") == 0
    assert covariance("uniform", outcomes=3) == pytest.approx(1 / 18)


@pytest.mark.parametrize("rows", [[[0.5, 0.5]], [[1.5]], [[math.nan]], 3])
def test_bad_arrays_are_refused(rows):
    with pytest.raises(bf.InputError, match=r"[Rr]ow"):
        PredictionArray(rows)

"""This package computes the results of O'Neill's paper on predicting by the frequent outcome.

They cover prediction arrays, optimality, accuracy and planning.
"""

from bayesfoa.prediction.arrays import PredictionArray, average_accuracy, covariance
from bayesfoa.prediction.averages import accuracy
from bayesfoa.prediction.binomial import ideal_accuracy, shortfall, worst_shortfall
from bayesfoa.prediction.forms import (
    accuracy_by_recursion,
    accuracy_condensed,
    accuracy_polynomial,
    accuracy_step,
    expansion_coefficients,
)
from bayesfoa.prediction.means import posterior_means
from bayesfoa.prediction.multinomial import multinomial_accuracy
from bayesfoa.prediction.optimality import verify_optimality
from bayesfoa.prediction.watch_plan import trials_needed

__all__ = [
    "PredictionArray",
    "accuracy",
    "accuracy_by_recursion",
    "accuracy_condensed",
    "accuracy_polynomial",
    "accuracy_step",
    "average_accuracy",
    "covariance",
    "expansion_coefficients",
    "ideal_accuracy",
    "multinomial_accuracy",
    "posterior_means",
    "shortfall",
    "trials_needed",
    "verify_optimality",
    "worst_shortfall",
]

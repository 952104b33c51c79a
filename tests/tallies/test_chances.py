"""The chance of a list of numbers under the default prior, as counts or as trials in order."""

import math

import numpy as np
import pytest
from scipy import stats

import bayesfoa as bf
from bayesfoa.tallies.doubts.chances import log_chance_of_counts, log_chance_of_trials
from tests.oracle import almost_fair


def chance_of_counts(counts, slots):
    """Given their sum. Each slot has the same concentration."""
    slots, trials = np.array(slots), sum(counts)
    return sum(
        float(weight)
        * (
            stats.multinomial.pmf(counts, trials, slots / slots.sum())
            if concentration is None
            else stats.dirichlet_multinomial.pmf(counts, float(concentration) * slots, trials)
        )
        for weight, concentration in almost_fair(int(slots.sum()))
    )


def chance_of_log(trials, faces):
    counts = [trials.count(face) for face in faces]
    orders = math.factorial(len(trials)) / math.prod(map(math.factorial, counts))
    return chance_of_counts(counts, [1] * len(faces)) / orders


@pytest.mark.parametrize("slots", [[1, 1, 1], [18, 18, 1]])
def test_counts_are_weighed_by_the_slots_of_their_device(slots):
    counts = [70, 40, 9]
    found = log_chance_of_counts(np.array([counts]), bf.Tally(counts, slots=slots).device)
    assert found == pytest.approx(math.log(chance_of_counts(counts, slots) / (30 * 120)))


def test_a_log_as_long_as_its_declared_device_has_outcomes_is_a_coincidence_of_one_in_30():
    trials = [3, 7, 1, 3, 5, 2, 6]
    found = log_chance_of_trials(np.array([trials]), bf.Tally(trials, game="d7").device)
    assert found == pytest.approx(math.log(chance_of_log(trials, range(1, 8)) / 30))


@pytest.mark.parametrize(("length", "coincidence"), [(11, 1), (12, 30)])
def test_a_log_of_no_declared_device_is_averaged_over_the_usual_ones(length, coincidence):
    trials = [7, 7, 9, 7, 6, 7, 12, 7, 8, 7, 4, 7][:length]
    devices = [range(1, 13), range(1, 21), range(1, 101), range(37)]
    chances = [chance_of_log(trials, faces) for faces in devices]
    two_dice = np.convolve(die := [0] + [1 / 6] * 6, die)
    chances += [sums[trials].prod() for sums in (two_dice, np.convolve(two_dice, die))]
    # A coin, a d4, a d6, a d8 and a d10 make up the eleven, and cannot show a 12.
    expected = sum(chances) / 11 / coincidence
    assert log_chance_of_trials(np.array([trials]), None) == pytest.approx(math.log(expected))

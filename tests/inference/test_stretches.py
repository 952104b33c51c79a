"""The change filter, against sums over every set of places where a device could be replaced."""

import itertools
import math
from collections import defaultdict
from fractions import Fraction

import numpy as np
import pytest
from scipy import special, stats

from bayesfoa.inference.belief import Model
from bayesfoa.inference.replay import through_changes
from bayesfoa.inference.stretches import (
    ChangeFilter,
    Lifetimes,
    OverStretches,
    cuts_of,
    filter_for,
    stretches_along,
)
from bayesfoa.tallies.history import History
from tests.inference import exact
from tests.inference.exact import COIN

BLOCK = exact.dirichlet(COIN, 2, 3).block
MODEL = Model([(Fraction(1), BLOCK)], COIN)
LIFETIMES = Lifetimes(np.array([0, 0.02, 0.2]), np.array([0.5, 0.3, 0.2]))
LOG = np.array([0, 0, 0, 0, 1, 0, 1, 1, 1])
TRIALS = np.eye(2, dtype=np.int64)[LOG]
PIECES = np.array([[9, 1], [2, 1], [3, 12], [1, 5], [4, 3]])
HISTORIES = {
    "log": (History.of_log(LOG, 2), TRIALS),
    "pieces": (History.of_pieces(PIECES), PIECES),
    "both": (
        History.of_log(LOG[:4], 2).then(History.of_pieces(PIECES[2:])),
        np.vstack([TRIALS[:4], PIECES[2:]]),
    ),
}
each_history = pytest.mark.parametrize(("history", "steps"), HISTORIES.values(), ids=HISTORIES)


def factor(heads, tails):
    """The evidence for one device drawn from beta(2, 3), against a fair one."""
    return 2.0 ** (heads + tails) * special.beta(2 + heads, 3 + tails) / special.beta(2, 3)


def enumerated(steps, exposures=None):
    """For the counts since the last replacement, their weight together with all the evidence.

    A replacement may follow any step, with the chance of as many trials as the next step has.
    """
    if exposures is None:
        exposures = np.append(steps[1:].sum(axis=1), 1)
    kept, found = (1 - LIFETIMES.hazards[:, None]) ** exposures, defaultdict(float)
    for replaced in itertools.product([False, True], repeat=len(steps)):
        chance = LIFETIMES.weights @ np.where(replaced, 1 - kept, kept).prod(axis=1)
        counts = [own.sum(axis=0) for own in np.split(steps, np.flatnonzero(replaced) + 1)]
        found[tuple(counts[-1].tolist())] += chance * math.prod(factor(*own) for own in counts)
    return dict(found)


def weighed(stretches):
    counts = map(tuple, stretches.counts.whole.T.tolist())
    pairs = zip(counts, np.exp(stretches.log_priors), strict=True)
    return {own: prior * factor(*own) for own, prior in pairs}


def along(history, cuts=None):
    cuts = np.arange(len(history) + 1) if cuts is None else np.array(cuts)
    return list(stretches_along(filter_for(MODEL, LIFETIMES, history), history, cuts))


@each_history
def test_the_stretches_at_every_cut_match_the_enumeration(history, steps):
    for cut, stretches in enumerate(along(history)[1:], 1):
        assert weighed(stretches) == pytest.approx(enumerated(steps[:cut]), rel=1e-11)


@pytest.mark.parametrize("breaks", [[], [1], [4, 5]], ids=str)
def test_a_log_that_is_followed_in_blocks_matches_the_enumeration(breaks):
    found = ChangeFilter(MODEL, LIFETIMES, 1, 32)
    means = [through_changes(found, own[:, None]).mean[:, 0] for own in np.split(LOG, breaks)]
    assert weighed(found.stretches()) == pytest.approx(enumerated(TRIALS), rel=1e-11)
    for trial, mean in enumerate(np.concatenate(means)[1:], 1):
        weights = enumerated(TRIALS[:trial])
        own_means = [(2 + heads) / (5 + heads + tails) for heads, tails in weights]
        assert mean == pytest.approx(np.average(own_means, weights=[*weights.values()]), rel=1e-11)


def test_a_cut_stands_for_the_trials_that_are_nearest_to_it():
    # After trials 1 to 9, a replacement is nearest to the cuts at 0, 3, 3, 3, 6, 6, 6, 9 and 9.
    # One at the very start leaves the counts of the whole log, as none at all does.
    found = along(History.of_log(LOG, 2), [0, 3, 6, 9])[-1]
    expected = enumerated(TRIALS.reshape(3, 3, 2).sum(axis=1), np.array([3, 3, 2]))
    whole = (5, 4)
    weights = np.exp(found.log_priors)
    assert weights[:2].sum() * factor(*whole) == pytest.approx(expected.pop(whole), rel=1e-11)
    later = {own: weight for own, weight in weighed(found).items() if own != whole}
    assert later == pytest.approx(expected, rel=1e-11)


@each_history
def test_the_present_device_is_the_mixture_over_its_stretches(history, steps):
    block = OverStretches(BLOCK, along(history)[-1])
    belief = Model([(Fraction(1), block)], COIN).update(history.counts)
    found = enumerated(steps)
    total, (heads, tails) = sum(found.values()), np.array([*found]).T
    weights, betas = np.array([*found.values()]) / total, stats.beta(2 + heads, 3 + tails)
    mean = weights @ betas.mean()
    variance = weights @ (betas.var() + betas.mean() ** 2) - mean**2
    unchanged = found[tuple(steps.sum(axis=0).tolist())] / total
    marginal = belief.marginal(np.eye(2))

    assert belief.log_evidence[0] == pytest.approx(math.log(total), abs=1e-11)
    assert belief.p_changed[0] == pytest.approx(1 - unchanged, abs=1e-11)
    assert belief.mean[0] == pytest.approx([mean, 1 - mean], abs=1e-11)
    assert marginal.variance == pytest.approx([variance] * 2, abs=1e-11)
    assert belief.exceeds(np.array([[1.0, 0]]), np.array([0.45]))[0] == pytest.approx(
        weights @ betas.sf(0.45), abs=1e-9
    )
    draws = belief.draw(20_000, np.random.default_rng(0))[:, 0]
    assert draws.mean() == pytest.approx(mean, abs=4 * math.sqrt(variance / len(draws)))


def test_two_hundred_pieces_keep_a_stretch_each():
    history = History.of_pieces(np.random.default_rng(0).integers(1, 4, (200, 2)))
    found = along(history, cuts_of(history, 31, 64))[-1]
    assert found.counts.trials.tolist() == [*history.pieces.sum(axis=1)[::-1].cumsum()[::-1], 0]


def test_the_cuts_of_a_log_close_up_towards_its_end():
    # Each gap is half the age plus one, up to the step of 8.
    ages = [40, 33, 25, 17, 11, 7, 4, 2, 1, 0]
    assert cuts_of(History.of_log(np.zeros(40), 2), 8, 64).tolist() == [40 - age for age in ages]


def filter_after(pieces):
    """With room for one stretch fewer than there are."""
    found = ChangeFilter(MODEL, LIFETIMES, 1, len(pieces))
    for counts in pieces:
        found.observe(counts[None])
        found.allow_replacement(1)
    return found


def test_a_merge_puts_the_average_of_the_two_nearest_stretches_in_their_place():
    pieces = np.array([[10, 40], [1, 9], [60, 20], [8, 2]])
    expected = enumerated(pieces, np.ones(4))
    longer, shorter = expected.pop((69, 31)), expected.pop((68, 22))
    average = np.average([[69, 31], [68, 22]], axis=0, weights=[longer, shorter])
    expected[tuple(average.round().astype(int).tolist())] = longer + shorter
    assert weighed(filter_after(pieces).stretches()) == pytest.approx(expected, rel=1e-10, abs=0)


def test_merging_many_pairs_at_once_loses_no_weight():
    found = ChangeFilter(MODEL, LIFETIMES, 1, 5)
    through_changes(found, LOG[:, None])
    found.thin()
    expected = enumerated(TRIALS)
    weights = np.exp(found.log_weights[:, 0])
    assert len(weights) == 5
    assert weights.sum() == pytest.approx(sum(expected.values()), rel=1e-11)
    assert weights[0] == pytest.approx(expected[5, 4], rel=1e-11)

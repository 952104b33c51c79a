from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bayesfoa as bf


@pytest.mark.parametrize(
    "shares",
    [[1, 2], [100, 200], ["1/3", "2/3"], [1 / 3, 2 / 3], ["33%", "66%"], {2: Fraction(1), 1: 0.5}],
)
def test_reference_values(shares):
    posterior = bf.decide(
        [380, 620] if isinstance(shares, list) else {1: 380, 2: 620}, 1.1, shares=shares
    ).posterior
    # By mpmath, with each of the default's Dirichlets centred on 1/3 and 2/3.
    assert posterior.mean[1] == pytest.approx(0.364526584636, abs=1e-12)
    assert posterior.p_fair == pytest.approx(0.107453309, abs=1e-9)


def test_slots_still_tighten_the_prior_and_scaled_ones_get_a_note():
    few, many = (bf.decide([380, 620], {1: 2.9}, slots=slots) for slots in ([1, 2], [100, 200]))
    assert (few.bet, many.bet) == (True, False)
    assert "that many places" in many.tally.notes[0]
    assert "scaled probabilities" in " ".join(str(many).split())
    assert not many.warnings
    for slots in ([1, 2], [18, 18, 2], [125, 75, 15, 1]):
        assert not bf.Tally([0] * len(slots), slots=slots).notes


@given(
    st.lists(st.tuples(st.integers(0, 999), st.integers(1, 10**7)), min_size=2, max_size=5),
    st.sampled_from([Fraction(1, 7), 100, 10**9]),
    st.sampled_from(["almost-fair", "uniform", "favoured(0.5)"]),
)
def test_scaling_shares_changes_nothing(rows, scale, prior):
    counts, shares = zip(*rows, strict=True)
    first, second = (
        bf.decide(counts, {1: 1.5}, prior=prior, shares=[x * by for x in shares])
        for by in (1, scale)
    )
    assert first.to_dict() == second.to_dict()


@pytest.mark.parametrize("prior", ["almost-fair", "dirichlet(3)", "favoured(2)"])
def test_equal_shares_change_nothing(prior):
    level = bf.parse_prior(prior).update(bf.Tally([9, 4, 2], shares=["5%"] * 3))
    assert dict(level.mean) == dict(bf.parse_prior(prior).update([9, 4, 2]).mean)


def test_priors_on_unequal_shares():
    tally = bf.Tally([3, 1], shares=[1, 3])
    # A total concentration of 2 * 2, split 1 to 3.
    assert bf.Dirichlet(2).update(tally).mean[1] == pytest.approx((1 + 3) / (4 + 4))
    # Doubling one share or the other gives the first outcome 2/5 or 1/7.
    hot, cold = (2 / 5) ** 3 * (3 / 5), (1 / 7) ** 3 * (6 / 7)
    assert bf.Favoured(2).update(tally).mean[1] == pytest.approx(
        (hot * 2 / 5 + cold / 7) / (hot + cold)
    )


def test_shares_of_many_digits_hold_at_many_trials():
    tally = bf.Tally([123_456_789_012, 876_543_210_988], shares=[0.123456789012, 0.876543210988])
    assert bf.AlmostFair().update(tally).mean[1] == pytest.approx(0.123456789012, abs=1e-15)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shares": [1, 0]}, "share of '2'"),
        ({"shares": [1, "half"]}, "45.86%"),
        ({"shares": [1, 1e-12]}, "billionth"),
        ({"shares": [1]}, "shares for each"),
        ({"shares": [1, 2], "slots": [1, 2]}, "not both"),
        ({"shares": [1, 2], "game": "coin"}, "not those of coin"),
    ],
)
def test_bad_shares_are_refused(options, message):
    with pytest.raises(bf.InputError, match=message):
        bf.Tally([1, 2], **options)

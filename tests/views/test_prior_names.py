import pytest

import bayesfoa as bf
from bayesfoa.views.cards.facts import prior_text

LONG = bf.Beta(4801.11308228)
LEARNED = bf.Mixture([(0.1, bf.Spread(step / 100)) for step in range(1, 11)])


@pytest.mark.parametrize(
    ("prior", "text"),
    [
        (LONG, "beta(4801)"),
        (bf.Beta(123456.789), "beta(123457)"),
        (bf.Spread(0.0123456789), "spread(0.01235)"),
        (bf.AlmostFair(), "almost-fair (the default)"),
        (bf.AlmostFair(0.9999999), "almost-fair(p_fair=0.9999999)"),
        (bf.Favoured(1.0000123456), "favoured(1.00001235)"),
        ("discrete(0.499999:1, 0.500001:1)", "discrete(0.499999:1, 0.500001:1)"),
        ("spread(10%)", "spread(10%)"),
        ("my run 1.234567", "my run 1.234567"),
        (LEARNED, "a mix of spreads from 1.0% to 10%"),
        (0.25 * bf.Fair() + 0.75 * LEARNED, "a mix of spreads from 1.0% to 10%, or fair (25.0%)"),
    ],
)
def test_a_prior_is_named_briefly_and_no_bias_is_rounded_away(prior, text):
    assert prior_text(prior) == text


@pytest.mark.parametrize("prior", [LONG, LEARNED])
def test_cards_are_brief_and_what_is_saved_is_exact(prior):
    decision = bf.decide([140, 110], 1.95, prior=prior)
    results = [
        decision,
        decision.posterior,
        prior.describe(),
        bf.check([140, 110], prior=prior),
        bf.compare_priors([140, 110], [prior, "uniform"]),
        bf.compare_priors([140, 110], [prior, "uniform"], 1.95),
        bf.backtest(["heads", "tails"] * 5, 1.95, prior=[prior, "uniform"]),
    ]
    for result in results:
        assert prior_text(prior) in result._repr_html_()
        assert str(prior) not in result._repr_html_()
    assert bf.parse_prior(decision.to_dict()["prior"]) == prior

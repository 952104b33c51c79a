import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bayesfoa as bf

concentrations = st.floats(1e-3, 1e12)
weights = st.floats(1e-9, 1e9)
families = st.one_of(
    st.just(bf.Fair()),
    st.builds(bf.AlmostFair, st.floats(0, 1)),
    st.builds(bf.Dirichlet, concentrations),
    st.builds(bf.Beta, concentrations, concentrations),
    st.builds(bf.Spread, st.floats(1e-6, 0.9)),
    st.builds(bf.Favoured, st.floats(0.01, 100)),
    st.builds(lambda x, w: bf.Discrete({x: w, 1 - x: w, 0.5: 1}), st.floats(1e-3, 0.49), weights),
    st.builds(lambda x: bf.Discrete({x: 1}, symmetric=False), st.floats(0, 1)),
)
priors = st.recursive(
    families,
    lambda inner: st.lists(st.tuples(weights, inner), min_size=1, max_size=3).map(bf.Mixture),
    max_leaves=6,
)


@given(priors)
def test_text_parses_back(prior):
    assert bf.parse_prior(str(prior)) == prior
    assert pickle.loads(pickle.dumps(prior)) == prior


# Users save these, so each must keep its meaning in every release.
@pytest.mark.parametrize(
    ("text", "prior"),
    [
        ("fair", bf.Fair()),
        (" Almost-Fair ", bf.AlmostFair()),
        ("almost-fair(p_fair=0.9)", bf.AlmostFair(0.9)),
        ("uniform", bf.Beta(1)),
        ("jeffreys", bf.Dirichlet(0.5)),
        ("beta(2, 5)", bf.Beta(2, 5)),
        ("dirichlet(1e+10)", bf.Dirichlet(1e10)),
        ("spread(3%)", bf.Spread(0.03)),
        ("favoured(1.2)", bf.Favoured(1.2)),
        ("discrete(0.45:1, 0.5:8, 0.55:1)", bf.Discrete({0.45: 1, 0.5: 8, 0.55: 1})),
        ("discrete(1/3:1, symmetric=false)", bf.Discrete({1 / 3: 1}, symmetric=False)),
        (
            "discrete([0.5,0.3,0.2]:1, symmetric=false)",
            bf.Discrete({(0.5, 0.3, 0.2): 1}, symmetric=False),
        ),
        ("0.9*fair+0.1*beta(50)", 0.9 * bf.Fair() + 0.1 * bf.Beta(50)),
        ("2*(fair + uniform)", bf.Fair() + bf.Beta(1)),
        ("within(0.49, 0.51, p_fair=0.5)", bf.elicit(within=(0.49, 0.51), p_fair=0.5)),
    ],
)
def test_saved_text_keeps_its_meaning(text, prior):
    assert bf.parse_prior(text) == prior


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "found the end"),
        ("gamma(2)", "'gamma' at character 1"),
        ("beta(50", "expected ',' or"),
        ("beta()", "Wrong arguments to beta"),
        ("beta(1, 2, 3)", "Wrong arguments"),
        ("0.5 fair", r"'\*' after a weight"),
        ("fair fair", "or the end"),
        ("-1*fair + 2*uniform", "weight"),
        ("0*fair", "Every weight"),
        ("discrete(0.5:1, 0.5:2)", "repeated"),
        ("discrete(0.5)", "value:weight"),
        ("__import__('os')", "expected one of"),
        ("density(describe(1))", "continuous SciPy distribution"),
        pytest.param("(" * 5000 + "fair", "nested more than 20", id="deep"),
        pytest.param("fair+" * 300 + "fair", "at most 200", id="many"),
        pytest.param("f" * 300_000, "limit is 200,000", id="long"),
    ],
)
def test_malformed_text_is_refused(text, message):
    with pytest.raises(bf.InputError, match=message):
        bf.parse_prior(text)


PIECES = [
    "beta",
    "fair",
    "discrete",
    "within",
    "spread",
    "density",
    "norm",
    "true",
    "p_fair",
    "0",
    "0.5",
    "2",
    *"()[],:=*+/%",
]


@given(st.lists(st.sampled_from(PIECES), max_size=12).map(" ".join) | st.text(max_size=20))
def test_any_text_gives_a_prior_or_an_input_error(text):
    try:
        found = bf.parse_prior(text)
    except bf.InputError as error:
        found = error
    assert isinstance(found, bf.Prior | bf.InputError)

import pickle

import pytest

import bayesfoa as bf
from bayesfoa.common import formats

HOSTILE = "<b>[red]$x$\x1b[2J"
TALLY = bf.Tally({HOSTILE: 170, "plain": 80})
RESULTS = {
    "tally": lambda: TALLY,
    "posterior": lambda: bf.AlmostFair().update(TALLY),
    "decision": lambda: bf.decide(TALLY, 1.95),
    "evidence": lambda: bf.decide(TALLY, 1.95).evidence,
    "comparison": lambda: bf.compare_priors(TALLY, odds=1.95),
    "description": lambda: bf.AlmostFair().describe(outcomes=[HOSTILE, "plain"]),
    "checks": lambda: bf.check({HOSTILE: TALLY, "other": TALLY}),
    "tipping point": lambda: bf.tipping_point(TALLY, 1.95),
    "ceiling": lambda: bf.ceiling(TALLY, 1.95),
    "watching": lambda: bf.value_of_watching(TALLY, 1.95, trials=10),
    "backtest": lambda: bf.backtest("HHTH", 1.95, prior={HOSTILE: "uniform"}),
    "simulation": lambda: bf.simulate(1.95, device={HOSTILE: 0.6, "b": 0.4}, rounds=9, runs=9),
    "verification": lambda: bf.verify_optimality("uniform", 5),
}


@pytest.mark.parametrize("name", RESULTS)
def test_every_result_shows_pickles_and_keeps_labels_as_text(name):
    result = RESULTS[name]()
    page = result._repr_html_()
    assert "bayesfoa-card" in page
    assert not any(live in page for live in ("<b>[", "$x$", "\x1b"))
    assert "\x1b" not in str(result)
    assert len(result.to_frame())
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_a_label_is_still_readable():
    decision = bf.decide(TALLY, 1.95)
    assert r"<b>[red]$x$\x1b[2J" in str(decision)
    assert "&lt;b&gt;[red]" in decision._repr_html_()


def test_numbers_are_never_rounded_to_certainty_or_to_nothing():
    assert [formats.chance(p) for p in (1e-9, 0.5, 0.99999)] == ["<0.1%", "50.0%", ">99.9%"]
    assert [formats.percent(x) for x in (2e-5, 0.1234, 3e-9)] == ["0.00200%", "12.3%", "3.0e-07%"]
    assert formats.apart(0.51281, 0.51282) == ("51.281%", "51.282%")

import inspect
import subprocess
import sys
from pathlib import Path

import pytest

import bayesfoa as bf

RIGHT = [
    'bf.decide({"heads": 6, "tails": 4}, {"heads": 1.9, "tails": "+110"})',
    'bf.decide([6, 4, 5], {(1, 2): 1.4}, outcomes=3, wagers=["3", (1, 3)])',
    'bf.backtest([1, 2, 2], 1.9, game="d2", bankroll=10)',
    'bf.simulate("35/1", device=[0.5, 0.5])',
    "def f(t: bf.TallyLike, o: bf.OddsLike) -> bf.Wager: return bf.decide(t, o).best",
    "def g(d: bf.Decision) -> tuple[bf.Evidence, bf.Change | None]: return d.evidence, None",
]
WRONG = [
    'bf.decide("tally.csv", 1.9)',
    "bf.decide([6, 4], [1.9, 2.0])",
    "bf.decide([6, 4], 1.9, wagers=5)",
    "bf.decide([6, 4], 1.9, outcomes=2.5)",
    "bf.compare_priors([6, 4], odds=1.9, bankrol=5)",
]


@pytest.mark.slow
def test_mypy_catches_wrong_calls_and_only_those(tmp_path):
    script = tmp_path / "calls.py"
    script.write_text("\n".join(["import bayesfoa as bf", *RIGHT, *WRONG]))
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "--follow-imports=silent", script],
        capture_output=True,
        text=True,
        cwd=Path(__file__).parents[1],
    )
    lines = {int(line.split(":")[1]) for line in done.stdout.splitlines() if ": error:" in line}
    assert lines == {len(RIGHT) + 2 + i for i in range(len(WRONG))}, done.stdout


@pytest.mark.parametrize("name", ["decide", "compare_priors", "screen", "backtest", "simulate"])
def test_help_explains_every_option(name):
    function = getattr(bf, name)
    options = {*inspect.signature(function).parameters, *bf.BettingOptions.__annotations__}
    assert [x for x in options - {"options"} if f"    {x}: " not in function.__doc__] == []


def test_the_plots_can_be_imported_as_a_module():
    from bayesfoa.views.plot.beliefs import posterior

    assert posterior is bf.plot.posterior

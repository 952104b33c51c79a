import json
import sys
from pathlib import Path
from types import SimpleNamespace

import matplotlib
import pytest
from hypothesis import settings

import bayesfoa as bf
from bayesfoa.cli import main

ROOT = Path(__file__).parent.parent

matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def no_figures_left_open():
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture
def published():
    return lambda name: bf.read_tally(ROOT / "data" / f"{name}.csv")


@pytest.fixture
def run(capsys, monkeypatch):
    """Run the command line in this process, from the root of the checkout."""
    monkeypatch.chdir(ROOT)

    def not_json(constant):
        raise AssertionError(f"{constant} is not strict JSON")

    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        parsed = json.loads(out, parse_constant=not_json) if "--json" in arguments and out else None
        return SimpleNamespace(status=stopped.value.code, out=out, err=err, json=parsed)

    return run

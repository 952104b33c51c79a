from pathlib import Path

import pandas as pd
import pytest

import bayesfoa as bf

FILES = sorted((Path(__file__).parents[2] / "data").glob("*.csv"))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_each_published_tally_comes_with_its_credit(path, run, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    found, trials = bf.example(path.stem), pd.read_csv(path, index_col=0).to_numpy().sum()
    is_frame = isinstance(found, pd.DataFrame)
    assert (found.to_numpy().sum() if is_frame else found.trials) == trials
    (credit,) = found.attrs["notes"] if is_frame else found.notes
    done = run("tally", f"example:{path.stem}", "--json")
    assert done.json["trials"] == trials
    assert credit in done.err
    assert path.stem in bf.example.__doc__


def test_examples_know_their_devices():
    assert bf.AlmostFair().update(bf.example("weldon_dice")).mean["five or six"] == pytest.approx(
        0.337440644857
    )
    assert bf.decide(bf.example("roulette_wheel")).best.odds == 36
    with pytest.raises(bf.InputError, match="Choose from kerrich_coin"):
        bf.example("../README")

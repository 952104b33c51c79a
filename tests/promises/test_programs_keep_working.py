"""Prose may change, keys may be added, and sampled values may move within their errors."""

import json
import math
from importlib import import_module

import pytest

import bayesfoa as bf
from tests.promises import program_1_0_0, program_1_1_0, program_1_2_0, program_1_3_0, program_1_4_0

PARTS = {
    f"{program.RESULTS.stem}-{part.__name__}": (program.RESULTS, part)
    for program in (program_1_0_0, program_1_1_0, program_1_2_0, program_1_3_0, program_1_4_0)
    for part in program.PARTS
}
PROSE = {"reason", "summary", "warnings", "notes", "goal"}


def differences(old, new, path=()):
    if path and path[-1] in PROSE:
        # Where only the shape was recorded, True stands for a list that happened to be empty.
        if type(old) is not type(new) and (old, new) != (True, [True]):
            yield path, old, new
    elif isinstance(old, dict) and isinstance(new, dict):
        if missing := old.keys() - new.keys():
            yield path, "lost", missing
        elif {"value", "error"} <= old.keys() and isinstance(old["value"], float):
            if abs(old["value"] - new["value"]) > 4 * math.hypot(old["error"], new["error"]) + 1e-9:
                yield path, old, new
        else:
            for key, value in old.items():
                yield from differences(value, new[key], (*path, key))
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for place, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, (*path, place))
    elif (old, new) == ("required", None):  # an argument may become optional
        return
    elif new != (pytest.approx(old, rel=1e-8, abs=1e-9) if isinstance(old, float) else old):
        yield path, old, new


@pytest.mark.parametrize(("results", "part"), PARTS.values(), ids=PARTS)
def test_a_program_for_a_release_gets_what_it_got(results, part):
    released = json.loads(results.read_text(encoding="utf-8"))[part.__name__]
    changes = differences(released, program_1_0_0.run(part))
    assert [change for change in changes if not is_corrected(*change)] == []


def is_corrected(path, old, new):
    """Return whether a change is one of those that the manual lists under Upgrading."""
    if path[0].startswith("screen") and "doubtful" in path:
        return (old, new) == (False, True)
    return path[0] == "series" and (old, new) in (("H", "heads"), ("T", "tails"))


def test_counts_that_1_3_0_saved_and_then_misread_open_as_they_were_written():
    words, letters = (bf.read_tally(program_1_3_0.saved(name)) for name in program_1_3_0.MISREAD)
    assert words.by_label == {"apple": 30, "pear": 25, "plum": 55}
    assert letters.by_label == {"n": 21, "tails": 19}


def test_the_comparison_sees_a_lost_key_a_changed_number_and_a_far_estimate():
    old = {"a": {"b": 1}, "c": [0.5], "d": {"value": 0.5, "error": 0.01}, "reason": "x"}
    new = {"a": {}, "c": [0.500001], "d": {"value": 0.6, "error": 0.01}, "reason": "y", "e": 1}
    assert [path for path, *_ in differences(old, new)] == [("a",), ("c", 0), ("d",)]


def test_a_game_has_the_sizes_and_fair_probabilities_that_it_had_in_1_1_0():
    game = bf.load_game("2d2")
    assert game.sizes == (1, 2, 1)
    assert game.fair.tolist() == game.device.fair.tolist() == [0.25, 0.5, 0.25]


@pytest.mark.parametrize(
    "path",
    ["decisions.evidence.Evidence", "decisions.change.Change", "staking.terms.BettingOptions"],
)
def test_the_inner_paths_in_the_reference_of_1_2_0_still_lead_there(path):
    module, name = path.rsplit(".", 1)
    assert getattr(import_module(f"bayesfoa.{module}"), name) is getattr(bf, name)


def test_checks_can_be_gathered_by_hand_as_in_1_2_0():
    by_name = {
        "loose": bf.check([510, 490], tolerance=0.2),
        "misread": bf.check({"six": 20, "not six": 100}),
        "tight": bf.check([510, 490], tolerance=0.01),
        "loaded": bf.check([1000, 1000, 1000, 1000, 1000, 1300]),
    }
    gathered = bf.Checks(devices=by_name)
    frame = gathered.to_frame()
    assert frame["device"].tolist() == list(by_name)
    assert frame["verdict"].tolist() == ["fair enough", "withheld", "too early", "biased"]
    assert frame["doubtful"].tolist() == [False, True, False, False]
    assert gathered.differ is False
    assert "Device 'misread'" in gathered.warnings[0]
    assert all(name in str(gathered) for name in by_name)


def test_a_comparison_can_be_built_from_its_fields_of_1_2_0():
    found = bf.compare_priors([140, 110], ["uniform", "fair"], 1.95)
    rebuilt = bf.Comparison(("open", "sure"), found.decisions, found.averaged, found.ceilings)
    assert rebuilt.to_frame()["prior"].tolist() == ["open", "sure"]
    assert [one.mean["1"] for one in rebuilt.posteriors] == pytest.approx([141 / 252, 0.5])

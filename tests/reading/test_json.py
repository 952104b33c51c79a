import json
import random
from collections import Counter

import pandas as pd
import pytest

from bayesfoa.common.errors import InputError
from bayesfoa.reading import read_sequence, read_tallies
from bayesfoa.reading.sources import json_forms
from tests.reading.helpers import as_file, read

LABELLED = ["columns", "index", "split", "table"]
COIN = {"heads": 140, "tails": 110}
FLIPS = random.Random(1).sample(["heads"] * 140 + ["tails"] * 110, 250)
ROLLS = random.Random(2).choices(range(1, 7), k=300)
DIE = Counter(map(str, ROLLS))
COINS = pd.DataFrame({"heads": [90, 50], "tails": [60, 50]}, index=["penny", "dime"])
CALLS = pd.DataFrame({"same": [500, 300], "different": [500, 300]}, index=["Ann", "Bo"])


@pytest.mark.parametrize("orient", LABELLED)
@pytest.mark.parametrize("frame", [COINS, COINS.T], ids=["by device", "by outcome"])
def test_familiar_labels_are_the_outcomes_on_either_side(frame, orient):
    found = read_tallies(as_file(frame.to_json(orient=orient)))
    assert found.to_dict() == COINS.to_dict()


@pytest.mark.parametrize("orient", LABELLED)
@pytest.mark.parametrize("dice", [["amber", "jade"], ["red", "green"], [1, 2], [0, 1]])
def test_numbered_faces_are_the_outcomes(dice, orient):
    frame = pd.DataFrame([range(50, 56), range(46, 40, -1)], index=dice, columns=range(1, 7))
    assert read(frame.to_json(orient=orient)) == {str(face): 96 for face in range(1, 7)}


@pytest.mark.parametrize("orient", [*LABELLED, "records"])
@pytest.mark.parametrize(
    ("frame", "expected"),
    [
        (COINS.reset_index(names="coin"), COIN),
        (COINS.reset_index(drop=True), COIN),
        (pd.DataFrame(COIN.items(), columns=["outcome", "count"]), COIN),
        (pd.DataFrame(sorted(DIE.items()), columns=["face", "count"]), DIE),
        (pd.DataFrame({"Wurf": FLIPS}), COIN),
        (pd.DataFrame({"roll": ROLLS}), DIE),
        (pd.DataFrame({"roll": ROLLS, "player": "Ann"}).sample(frac=1, random_state=0), DIE),
    ],
)
def test_frames_with_row_numbers(frame, expected, orient):
    assert read(frame.to_json(orient=orient)) == expected


@pytest.mark.parametrize("orient", LABELLED)
@pytest.mark.parametrize("counts", [COIN, dict(sorted(DIE.items()))])
def test_frames_with_outcomes_in_the_index(counts, orient):
    frame = pd.DataFrame({"count": counts})
    assert read(frame.to_json(orient=orient)) == counts
    frame["percent"] = 100 * frame["count"] / frame["count"].sum()
    assert read(frame.to_json(orient=orient)) == counts


def test_bare_values():
    assert read(pd.DataFrame(COIN.items()).to_json(orient="values")) == COIN
    assert read(pd.DataFrame(COIN.items()).to_json(orient="split")) == COIN
    assert read(COINS.to_json(orient="split", index=False)) == COIN
    assert read(pd.Series(ROLLS).to_json(orient="records")) == DIE
    with pytest.raises(InputError, match="--layout"):
        read(COINS.to_json(orient="values"))


@pytest.mark.parametrize("orient", ["index", "split", "table"])
def test_series(orient):
    for counts in (pd.Series(COIN), pd.Series(FLIPS).value_counts()):
        assert read(counts.to_json(orient=orient)) == COIN
    assert read(pd.Series(ROLLS).value_counts().to_json(orient=orient)) == DIE
    assert list(read_sequence(as_file(pd.Series(FLIPS).to_json(orient=orient)))) == FLIPS
    rolls = pd.Series(ROLLS).to_json(orient=orient)
    assert read(rolls, game="d6") == read(rolls, layout="log") == DIE
    with pytest.raises(InputError, match=r"--layout counts .* --layout log"):
        read(rolls)


def test_counts_of_faces_from_zero_are_not_a_log():
    digits = {str(digit): 95 + digit for digit in range(10)}
    assert read(json.dumps(digits)) == read(json.dumps({"rolls": digits})) == digits
    pockets = {str(pocket): 3 + pocket % 5 for pocket in range(37)}
    assert read(json.dumps(pockets), game="european-roulette") == pockets
    assert read(json.dumps(pockets), layout="counts") == pockets


def test_labels_that_say_nothing_are_not_guessed_into_a_bias():
    assert read(CALLS.to_json(orient="index")) == {"same": 800, "different": 800}
    text = CALLS.to_json()
    with pytest.raises(InputError, match=r"two ways.*--outcomes"):
        read(text)
    for options in ({"outcomes": ["same", "different"]}, {"column": ["same", "different"]}):
        assert read(text, **options) == {"same": 800, "different": 800}


def test_row_numbers_are_not_taken_for_declared_faces():
    text = pd.DataFrame({"amber": ROLLS[:60], "jade": ROLLS[60:120]}).to_json()
    assert read(text, game="d6", column="jade") == Counter(map(str, ROLLS[60:120]))
    with pytest.raises(InputError, match="'amber'"):
        read(text, game="d6")


def test_one_side_of_several_coins_is_not_a_device():
    with pytest.raises(InputError):
        read(COINS[["heads"]].to_json())


@pytest.mark.parametrize("label", ["#ff0000", "//", "```"])
def test_keys_and_values_are_never_comments(label):
    counts = {label: 100, "blue": 100, "white": 100}
    assert read("# my wheel\n" + json.dumps(counts, indent=1)) == counts
    assert read(json.dumps([*counts] * 100)) == counts


@pytest.mark.parametrize(
    "text", [json.dumps(ROLLS), json.dumps([{f"k{i}": 1} for i in range(20)]), "[1] " + "1 " * 200]
)
def test_values_are_limited_however_they_arise(text, monkeypatch):
    monkeypatch.setattr(json_forms, "MAX_JSON_VALUES", 100)
    with pytest.raises(InputError, match="limited to 100 values"):
        read(text)


def test_numbered_dice_are_told_from_their_declared_faces():
    frame = pd.DataFrame([range(40, 52, 2)] * 4, index=range(1, 5), columns=range(1, 7))
    for orient in LABELLED:
        assert read(frame.to_json(orient=orient), game="d6")["6"] == 200


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('{"0": 3, "1": 5}', {"0": 3, "1": 5}),
        (
            '{"ann": {"same": 60, "different": 40}, "bo": {"same": 45, "different": 55}}',
            {"same": 105, "different": 95},
        ),
        (
            '{"ann": {"up": 52, "down": 48}, "bo": {"up": 140, "down": 160}}',
            {"up": 192, "down": 208},
        ),
    ],
)
def test_json_that_version_1_read_rightly_still_opens(text, expected):
    assert read(text) == expected


def test_one_line_may_be_longer_than_a_line_of_plain_text():
    records = [{"toss": side, "note": "x" * 60_000} for side in ("heads", "tails") * 100]
    assert read(json.dumps(records)) == {"heads": 100, "tails": 100}


def test_a_comment_may_stand_above_a_last_line_with_no_end():
    assert read('// tosses\n{"heads": 140, "tails": 110}') == {"heads": 140, "tails": 110}


def test_objects_that_are_all_empty_are_refused_for_that():
    with pytest.raises(InputError, match="all empty"):
        read('{"a": {}, "b": {}}')

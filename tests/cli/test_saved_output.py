"""What --output writes is safe to open, and reads back as it was."""

import bayesfoa as bf
from tests.reading.helpers import counts_of


def test_outcomes_joined_against_the_rest_take_their_slots_from_the_game(run, tmp_path):
    run("tally", "--counts", "6+7+8=41,other=14", "--game", "2d6", "--output", tmp_path / "x.csv")
    saved = bf.read_tally(tmp_path / "x.csv")
    assert (counts_of(saved), saved.slots) == ({"6+7+8": 41, "other": 14}, (16, 20))


def test_a_screen_writes_no_control_code(run, tmp_path):
    run(
        "screen",
        "example:trained_tossers",
        "--pays",
        "a\x1bb: heads=1.9",
        "--output",
        tmp_path / "x.csv",
    )
    assert "a\\x1bb" in (tmp_path / "x.csv").read_text()

"""Valid TOML never silently means something else, and what was meant still opens."""

import pytest

import bayesfoa as bf

DIE = "format = 1\noutcomes = [1, 2, 3, 4, 5, 6]\n"


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "game.toml").write_text(DIE + text)
        return bf.load_game(tmp_path / "game.toml")

    return load


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[wagers]\n1 = 5.7\n2 = 5.7\noffered = [1, 2]", r"'offered' stands below \[wagers\]"),
        ("[groups]\nlow = [1, 2]\nslots = [1, 2, 3, 4, 5, 6]", "'slots' stands below"),
        ("[families]\nwheel = [1, 3, 5, 2, 4, 6]", "'wheel' stands below"),
        ("[wagers]\npayout = 5.7", "'payout' stands below"),
        ('[groups]\n"over-3.5" = [4, 5, 6]\n[wagers]\nover-3.5 = 1.9', '"over-3.5"'),
        ("[wagers]\nunder-2.5 = 2.9", '"under-2.5"'),
        ("[groups]\nover-4.5 = [5, 6]", '"over-4.5"'),
    ],
)
def test_a_key_that_toml_would_misplace_is_refused(load, text, message):
    with pytest.raises(bf.InputError, match=message):
        load(text)


def test_keys_that_were_meant_as_they_read_still_open(load):
    game = load(
        "[groups]\nwheel = [1, 2]\n[wagers]\nwheel = 2.9\ndice = { 6 = 5.7 }\npick-2.5 = "
        "2.9\npick-2.6 = 2.9"
    )
    assert list(game.to_frame()["wager"]) == ["wheel", "dice", "pick-2"]


def test_american_odds_without_their_quotes_get_no_stake(load):
    decision = bf.decide([50] * 6, game=load("[wagers]\n6 = +450"))
    assert decision.withheld
    assert '"+450"' in decision.reason


def test_a_sector_needs_pockets_even_if_it_is_one_wide():
    with pytest.raises(bf.InputError, match="Tally the pockets"):
        bf.decide(
            {"red": 540, "black": 433, "green": 27}, game="european-roulette", prior="sector(0.2)"
        )

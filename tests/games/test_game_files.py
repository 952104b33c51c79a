import io
import itertools
import pickle
from collections import Counter

import pytest

import bayesfoa as bf
from bayesfoa.games.catalogue import HOUSE_GAMES

# Format 1, as users have saved it. It must open in every later version.
FORMAT_1 = """
format = 1
name = "<b>$spinner$"
about = "Six segments."
outcomes = ["sun", "moon", "=star", 7]
slots = { sun = 2, moon = 2, "=star" = 1, 7 = 1 }
wheel = ["sun", 7, "moon", "=star"]
payout = 5.5
offered = ["mine"]

[groups]
sky = ["sun", "moon"]

[wagers]
sky = 1.4
lucky = { 7 = "4 to 1", sun = "half", moon = "lose", else = "push" }
both = ["7", "lucky"]

[families]
mine = ["sky", "lucky", "both", "sun+7"]
"""
START = 'format = 1\noutcomes = ["a", "b", "c"]\n'


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "game.toml").write_text(text, encoding=encoding)
        return tmp_path / "game.toml"

    return save


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_users_file(saved, encoding):
    decision = bf.decide({}, game=saved(FORMAT_1, encoding))
    # Each return in FORMAT_1 times its slots, over all 6.
    lucky = (5 + 2 * 0.5 + 1) / 6 - 1
    expected = [1.4 * 4 / 6 - 1, lucky, (lucky + 5.5 / 6 - 1) / 2, 5.5 / 6 - 1]
    assert [wager.expected_value for wager in decision.wagers] == pytest.approx(expected)
    assert pickle.loads(pickle.dumps(decision)).to_dict() == decision.to_dict()
    for page in (decision._repr_html_(), decision.tally.device.game._repr_html_()):
        assert "&lt;b&gt;" in page
        assert "$spinner$" not in page


def test_a_frame_remembers_its_game_file(saved):
    frame = bf.read_tallies(io.StringIO("wheel,sun,moon,=star,7\nA,1,2,0,3"), game=saved(FORMAT_1))
    assert bf.screen(frame, wagers="sky")["wager"].tolist() == ["sky"]


@pytest.mark.parametrize("name", [*HOUSE_GAMES, "coin", "d6", "3d6"])
def test_a_copy_of_a_built_in_game_is_the_same_game(run, tmp_path, name):
    path = tmp_path / "copy.toml"
    assert run("games", name, "--output", path).status == 0
    copy, original = bf.load_game(path).to_dict(), bf.load_game(name).to_dict()
    assert copy | {"about": ""} == original | {"about": ""}
    assert "already exists" in run("games", name, "--output", path).err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("outcomes = [1, 2]", "'format' is missing"),
        ("format = 2", "'format' is 2"),
        ("format = 1\nname = spinner", "not valid TOML.*line 2"),
        ("format = 1", "key 'outcomes'"),
        ('format = 1\noutcomes = ["a", "A"]', "key 'outcomes'.*repeated"),
        (START + "slot = [1, 1, 1]", "Unknown key 'slot'"),
        (START + "slots = [1, 1]", "key 'slots'"),
        (START + "slots = [1, 1, 1]\nshares = [1, 1, 1]", "not both"),
        (START + "shares = [1, -1, 1]", "key 'shares'.*'b'"),
        (START + 'wheel = ["a", "b"]', "key 'wheel'.*leaves out 'c'"),
        (START + "dice = 2", "key 'dice'"),
        (START + "name = 5", "key 'name'"),
        (START + "wagers = 5", "key 'wagers'"),
        (START + "[wagers]\nw = { d = 2 }", "key 'wagers.w'.*'d'"),
        (START + "[wagers]\nw = { a = [2] }", "key 'wagers.w'"),
        (START + '[wagers]\nw = ["a", "b"]', "key 'wagers.w'.*price"),
        (START + '[groups]\ng = ["a", "z"]', "key 'groups.g'.*'z'"),
        (START + '[families]\nf = ["z"]', "key 'families.f'.*'z'"),
        (START + 'offered = ["z"]', "key 'offered'"),
        pytest.param(START + "#" * 10**6, "limited to 1,000,000 bytes", id="long"),
        pytest.param("a = " + "[" * 5000, "not valid TOML", id="deep"),
    ],
)
def test_a_malformed_file_is_refused_with_its_key(saved, text, message):
    with pytest.raises(bf.InputError, match=f"game.toml.*{message}"):
        bf.load_game(saved(text))


@pytest.mark.parametrize(("dice", "faces"), [(2, 6), (3, 6), (4, 3)])
def test_sums_of_dice_by_enumeration(dice, faces):
    ways = Counter(map(sum, itertools.product(range(1, faces + 1), repeat=dice)))
    game = bf.load_game(f"{dice}d{faces}")
    assert dict(zip(map(int, game.outcomes), game.slots, strict=True)) == ways


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("1,1\n3,4\n6,1\n", {}),
        ("throw,red,white\n1,1,1\n2,3,4\n3,6,1\n", {"column": ["red", "white"]}),
        ("die1,die2,sum\n1,1,2\n3,4,7\n6,1,7\n", {}),
        ("die1,die2\n1,1\n3,4\nx,2\n6,1\n", {"ignore": "x"}),
        ("sum\n2\n7\n7\n", {}),
    ],
)
def test_two_columns_are_one_throw_and_one_is_the_sums(text, options):
    assert bf.read_sequence(io.StringIO(text), game="craps", **options) == ["2", "7", "7"]


def test_a_face_that_no_die_has_is_refused():
    with pytest.raises(bf.InputError, match=r"line 3, '7' in column 'b' is not a face"):
        bf.read_tally(io.StringIO("a,b\n1,1\n3,7\n"), game="2d6", column=["a", "b"])


def test_the_catalogue(run):
    assert "NdM" in run("games").out
    craps = run("games", "craps").out
    assert "line bets" in craps
    # Place 6 loses (6 - 5 * 7/6) / 36 = 1/216 a roll, or 1/66 per decided wager.
    assert "0.463%" in craps
    assert "1.52%" in craps


@pytest.mark.parametrize(
    ("counts", "options"),
    [
        ("heads=3,tails=0", []),
        ("-1=40,+x=41,#red=42", []),
        ("total=3,sum=4,mean=7,@home=1", ["--outcomes", "total,sum,mean,@home"]),
        ("r=3,b=4,g=0", ["--game", "french-roulette"]),
        ("7=3", ["--game", "craps"]),
        ("a=3,b=4", ["--shares", "a=1/3,b=2/3"]),
        ("17=1,other=30", ["--slots", "17=1,other=36"]),
    ],
)
def test_saved_counts_read_back_the_same(run, tmp_path, counts, options):
    path = tmp_path / "clean.csv"
    first = run("tally", f"--counts={counts}", *options, "--output", path, "--json").json
    second = run("tally", path, "--json").json
    assert second | {"notes": []} == first | {"notes": []}
    assert not any(line.lstrip('"')[0] in "=+-@" for line in path.read_text().splitlines())


def test_pay_tables_on_the_command_line(run):
    done = run(
        *("decide", "--counts", "banker=50000,player=40000,tie=10000", "--odds", "tie=9", "--json"),
        *("--shares", "banker=45.8597%,player=44.6247%,tie=9.5156%"),
        *("--pays", "banker: banker=1.95; tie=push"),
    )
    # 0.95 P(banker) - P(player), at posterior means by mpmath.
    assert done.json["wagers"][1]["expected_value"] == pytest.approx(0.074839044770, abs=1e-12)
    assert done.json["wagers"][1]["pays"] == "1.95 on banker; push on tie"
    assert "a name, a colon" in run("decide", "--counts", "1,2", "--pays", "1=2").err

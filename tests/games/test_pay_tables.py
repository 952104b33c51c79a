"""Reference values were computed independently with mpmath, or are exact fractions."""

import math
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bayesfoa as bf

SHOOTER = [300, 600, 900, 1200, 1580, 1560, 1560, 1200, 900, 600, 300]
CHUCK = {"odds": {"number": {1: 2, 2: 3, 3: 4}}, "slots": {0: 125, 1: 75, 2: 15, 3: 1}}
# The published chances of eight-deck baccarat, in millionths.
SHARES = {"banker": 458597, "player": 446247, "tie": 95156}
BANKER = {"banker": {"banker": 1.95, "tie": "push"}}
CALLS = [
    "voisins",
    "tiers",
    "orphelins",
    "neighbours-17",
    "split-17-20",
    "street-13",
    "25-26-28-29",
]


def fair_edges(odds=None, **options):
    decision = bf.decide({}, odds, prior="fair", **options)
    return {wager.wager: wager.expected_value for wager in decision.wagers}


def test_the_house_edges_of_craps():
    # Each pay table summed over the 36 throws of two dice.
    expected = {"field": F(1, 18), "any-seven": F(1, 6), "any-craps": F(1, 9)}
    for numbers, edge in {(6, 8): F(1, 216), (5, 9): F(1, 90), (4, 10): F(1, 60)}.items():
        expected |= {f"place-{number}": edge for number in numbers}
    expected |= {"2": F(5, 36), "12": F(5, 36), "3": F(1, 9), "11": F(1, 9)}
    assert fair_edges(game="craps") == pytest.approx({k: -float(x) for k, x in expected.items()})
    decision = bf.decide({}, game="craps")
    # Only the 5 sixes and 6 sevens among the 36 throws decide the wager.
    assert decision.expected_value_decided["place-6"] == pytest.approx(-1 / 66)
    assert decision.p_push["place-6"] == pytest.approx(25 / 36)


def test_the_house_edges_of_other_games():
    edges = list(fair_edges(game="big-six").values())
    # Segments times return, less 54: 24 * 2, 15 * 3, 7 * 6, 4 * 11, 2 * 21, and 41 twice.
    assert edges == pytest.approx(np.array([-6, -9, -12, -10, -12, -13, -13]) / 54)
    french = fair_edges(game="french-roulette", wagers="colours,parity,halves")
    # Half the stake is lost on 1 pocket in 37.
    assert list(french.values()) == pytest.approx([-1 / 74] * 6)
    # (75 + 2 * 15 + 3 - 125) / 216, over the throws of three dice.
    assert fair_edges(**CHUCK) == pytest.approx({"number": -17 / 216})
    odds = BANKER | {"player": {"player": 2, "tie": 1}, "tie": 9}
    # Exact from SHARES. The published house edges are 1.06%, 1.24% and 14.36%.
    assert list(fair_edges(odds, shares=SHARES).values()) == pytest.approx(
        [-0.01057985, -0.01235, -0.143596], abs=1e-12
    )


@pytest.mark.parametrize("game", ["european-roulette", "french-roulette"])
def test_called_and_inside_wagers_keep_the_wheels_edge(game):
    # Every chip returns 36 / m on m of the 37 pockets.
    assert list(fair_edges(game=game, wagers=CALLS).values()) == pytest.approx([-1 / 37] * 7)
    sizes = [
        len(fair_edges(game=game, wagers=x)) for x in ("splits", "streets", "corners", "six-lines")
    ]
    # A grid of 12 by 3 has 57 splits, 12 streets, 22 corners and 11 six-lines. Zero adds three
    # splits and a corner.
    assert sizes == [60, 12, 23, 11]


def test_called_wagers_pay_as_the_chips_lie():
    game = bf.load_game("european-roulette")
    voisins, orphelins = (
        dict(zip(game.outcomes, game.wagers[x].returns, strict=True)) for x in CALLS[:3:2]
    )
    # Chips times return. Voisins has two on 0-2-3 at 12, two on a corner at 9 and splits at 18.
    # Orphelins has 1 straight up, 17 in two splits and 6 in one.
    assert [9 * voisins[x] for x in ("0", "26", "4", "1")] == pytest.approx([24, 18, 18, 0])
    assert [5 * orphelins[x] for x in ("1", "17", "6")] == pytest.approx([36, 36, 18])
    hits = bf.decide(
        {25: 1, 2: 2, 17: 4, 34: 8, 6: 16, 21: 32},
        game=game,
        wagers="neighbours-17",
        prior="uniform",
    )
    # Laplace's rule for the five pockets 2, 25, 17, 34 and 6.
    assert hits.best.probability == pytest.approx((31 + 5) / (63 + 37))


def test_a_french_wheel_tallied_by_colour_keeps_its_half_back():
    decision = bf.decide({"R": 0, "B": 0, "G": 0}, game="french-roulette")
    # On zero a colour loses half its stake. Green returns 36 on 1 pocket in 37.
    assert [w.expected_value for w in decision.wagers] == pytest.approx([-1 / 74, -1 / 74, -1 / 37])


def test_the_shooter():
    six, eight, field = bf.decide(
        SHOOTER, game="craps", wagers=["place-6", "place-8", "field"]
    ).wagers
    # By mpmath: edges at the posterior means, beta tails against the seven, and the stakes at
    # which growth has zero slope.
    assert [w.expected_value for w in (six, eight, field)] == pytest.approx(
        [0.018512898247, 0.016890668198, -0.048989386311], abs=1e-12
    )
    assert [six.p_favourable, eight.p_favourable] == pytest.approx(
        [0.99319374, 0.99228893], abs=1e-8
    )
    assert field.p_favourable < 1e-6
    assert [six.stake, eight.stake, field.stake] == pytest.approx(
        [0.038721603, 0.030155280, 0], abs=1e-9
    )
    assert (field.odds, field.break_even_odds) == (None, None)


def test_chuck_a_luck_baccarat_and_known_probabilities():
    number = bf.decide([5380, 3720, 830, 70], **CHUCK).best
    # By mpmath: edges at the posterior means, P(favourable) by Gil-Pelaez's integral, and the
    # stakes at which growth has zero slope.
    assert number.expected_value == pytest.approx(0.016916941289, abs=1e-12)
    assert number.p_favourable == pytest.approx(0.90867740, abs=1e-8)
    assert number.stake == pytest.approx(0.013071625, abs=1e-9)
    few, many = (
        bf.decide(x, BANKER, shares=SHARES).best for x in ([459, 446, 95], [50000, 40000, 10000])
    )
    assert [few.expected_value, many.expected_value] == pytest.approx(
        [-0.010536553917, 0.074839044770], abs=1e-12
    )
    assert [few.stake, many.stake] == pytest.approx([0, 0.087530160], abs=1e-9)
    prior = bf.Discrete({(0.7, 0.2, 0.1): 1}, symmetric=False)
    known = bf.decide([0, 0, 0], {"w": {2: 11, 3: 31}}, prior=prior, outcomes=3).best
    # The edge is 2 + 3 - 0.7, and the stake solves 2 / (1 + 10x) + 3 / (1 + 30x) = 0.7 / (1 - x).
    assert (known.expected_value, known.p_favourable, known.stake) == pytest.approx(
        (4.3, 1, 0.247834333), abs=1e-9
    )


def test_commission_takes_from_winnings_only_and_the_break_even_price_breaks_even():
    charged = {"banker": {"banker": 2, "tie": "push"}}
    best = bf.decide({}, charged, shares=SHARES, commission=0.05).best
    # 0.95 * 0.458597 - 0.446247.
    assert best.expected_value == pytest.approx(-0.01057985)
    level = {"banker": {"banker": best.break_even_odds, "tie": "push"}}
    assert fair_edges(level, shares=SHARES, commission=0.05)["banker"] == pytest.approx(
        0, abs=1e-14
    )


def test_a_price_replaces_that_of_a_house_wager_and_keeps_its_pushes():
    # There are 6 ways to throw a seven, and 5 to throw a six.
    assert fair_edges({"place-6": "6/5"}, game="craps") == pytest.approx({"place-6": 0}, abs=1e-15)
    with pytest.raises(bf.InputError, match="several prices"):
        fair_edges({"field": 2}, game="craps")


@given(
    st.lists(st.integers(0, 500), min_size=3, max_size=3),
    st.floats(1.05, 2.9),
    st.floats(1.05, 1.45),
)
def test_a_plain_wager_written_as_a_pay_table_gives_the_same_decision(counts, first, second):
    plain = bf.decide(counts, {1: first, (1, 2): second}).to_dict()
    tabled = bf.decide(counts, {"1": {1: first, 3: 0}, "1+2": {"1+2": second}}).to_dict()
    assert tabled == plain


@given(
    st.lists(st.integers(0, 60), min_size=4, max_size=4),
    st.lists(
        st.lists(st.sampled_from([0, 0.5, 1, 1.5, 2, 4]), min_size=4, max_size=4).filter(
            lambda row: min(row) < 1 < max(row)
        ),
        min_size=1,
        max_size=4,
        unique_by=lambda row: tuple(min(x, 1.5) for x in row),
    ),
)
def test_no_feasible_stake_beats_the_one_chosen(counts, tables):
    odds = {f"w{i}": dict(enumerate(row, 1)) for i, row in enumerate(tables)}
    chosen = np.array([*bf.decide(counts, odds, prior="uniform", outcomes=4).stakes.values()])
    chances, profits = (np.array(counts) + 1) / (sum(counts) + 4), np.array(tables) - 1
    rng = np.random.default_rng(0)
    steps = rng.normal(size=(300, len(tables))) * 10 ** rng.uniform(-5, 0, (300, 1))
    rivals = np.maximum(chosen + steps, 0)
    rivals /= np.maximum(rivals.sum(axis=1, keepdims=True) * (1 + 1e-12), 1)
    assert chosen.sum() <= 1
    assert (np.log1p(rivals @ profits) @ chances).max() <= np.log1p(
        chosen @ profits
    ) @ chances + 1e-10


def test_the_e_value_of_a_pay_table_with_no_edge_has_mean_one():
    """Every tally of 6 trials, weighted by its chance on a device where the wager is just fair."""
    odds, total = {"w": {1: 2, 2: 1, 3: 0.5}}, 0
    for wins in range(7):
        for pushes in range(7 - wins):
            counts = [wins, pushes, 6 - wins - pushes]
            ways = math.factorial(6) / math.prod(map(math.factorial, counts))
            chance = ways * 0.25 ** (wins + pushes) * 0.5 ** counts[2]
            total += chance * bf.decide(counts, odds).evidence.e_value
    assert total == pytest.approx(1, abs=1e-12)
    assert bf.decide([300, 100, 200], odds).evidence.e_value > 1e9


def test_pay_tables_work_wherever_odds_do(tmp_path):
    table = {"game": "craps", "wagers": ["place-6", "field"]}
    decision = bf.decide(SHOOTER, **table)
    screened = bf.screen([bf.Tally(SHOOTER, game="craps")], **table).iloc[0]
    assert screened["stake"] == pytest.approx(decision.best.stake)
    assert screened["p_favourable"] == pytest.approx(decision.best.p_favourable)
    assert screened["expected_value_decided"] == pytest.approx(
        decision.expected_value_decided["place-6"]
    )
    assert bf.compare_priors(SHOOTER, ["fair", "uniform"], **table).to_frame()[
        "verdict"
    ].tolist() == ["no bet", "bet"]
    assert bf.value_of_watching(SHOOTER, trials=1, draws=20, **table).p_bet == 1
    assert bf.decide(SHOOTER, prior=bf.AlmostFair(1), min_confidence=0.5, **table).total_stake == 0
    # After a six, the uniform prior gives 6 and 7 equal chances of 6/37.
    stake = (7 / 6 - 1) / 2 / (7 / 6)
    replay = bf.backtest([6, (3, 3)], prior="uniform", game="craps", wagers="place-6")
    assert replay.log_growth == pytest.approx(math.log1p(stake * 7 / 6))
    assert bf.simulate(device="fair", rounds=3, runs=5, **table).p_real_edge.value == 0
    log = np.random.default_rng(0).permutation(np.repeat(range(2, 13), SHOOTER))[:300]
    bf.write_report(
        bf.decide(bf.Tally.from_sequence(log, game="craps"), wagers="field"), tmp_path / "r.html"
    )
    assert "cannot have one break-even price" in (tmp_path / "r.html").read_text()


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"bankr": 2}, "pay table of 'w'.*Unknown outcome.*'bankr'"),
        ({"banker": 2, "banker+tie": 1}, "'banker' is repeated"),
        ({"banker": 2, "tie": -1}, "cannot be negative"),
        ({"banker": 2, "tie": "-0.5"}, "cannot be negative"),
        ({"banker": 1, "tie": "half"}, "can never win"),
        ({"banker": 2, "else": "push"}, "can never lose"),
        ({"banker": "lots"}, "Cannot read"),
    ],
)
def test_bad_pay_tables_are_refused(table, message):
    with pytest.raises(bf.InputError, match=message):
        bf.decide({}, {"w": table}, shares=SHARES)


@pytest.mark.parametrize(
    ("wager", "message"),
    [
        ("split-1-5", "no wager"),
        ("corner-5", "may be"),
        ("neighbours-40", "Unknown pocket"),
        ("voisins", "Unknown wager"),
    ],
)
def test_wagers_that_are_not_on_the_layout_are_refused(wager, message):
    with pytest.raises(bf.InputError, match=message):
        bf.decide({}, game="american-roulette", wagers=wager)


def test_contract_prices():
    assert bf.decide([1, 1], "52c").best.odds == pytest.approx(100 / 52)
    for price in (0.52, "0.52"):
        with pytest.raises(bf.InputError, match="write 52%"):
            bf.decide([1, 1], price)

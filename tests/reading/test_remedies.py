"""Following each message's first remedy ends in the true counts, or in a final refusal."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pytest

import bayesfoa as bf
from tests.reading.helpers import as_file, counts_of, lines, notes, read

RED = {1, 3, 5, 7, 9, 12, 14, 16, 18, 19, 21, 23, 25, 27, 30, 32, 34, 36}


@dataclass
class ProposedAnswer:
    """A log of a fair device, and what its owner would answer if a message asked."""

    text: str
    trials: list
    device: dict
    odds: object
    column: object = None


def table(header, *columns):
    return lines([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def sums(rng, size):
    thrown = rng.integers(1, 7, (size, 2)).sum(axis=1)
    return ProposedAnswer(lines(thrown), thrown, {"game": "2d6"}, {7: "4/1", 9: "7/1"})


def dice_and_sum(rng, size):
    first, second = rng.integers(1, 7, (2, size))
    text = table("die1,die2,sum", first, second, first + second)
    return ProposedAnswer(text, first + second, {"game": "2d6"}, {7: "4/1", 9: "7/1"}, "sum")


def colours_in_code(rng, size):
    codes = [("1", "-1", "0"), ("1", "2", "0"), ("rosso", "nero", "verde")][size % 3]
    spins = [codes[2 if x == 0 else x not in RED] for x in rng.integers(0, 37, size)]
    spins[size // 2] = codes[2]
    return ProposedAnswer(
        lines(spins), spins, {"slots": dict(zip(codes, (18, 18, 1), strict=True))}, {codes[0]: 2}
    )


def digits_with_their_sum(rng, size):
    digits = rng.integers(0, 10, (3, size))
    text = table("first,second,third,added", *digits, digits.sum(axis=0))
    return ProposedAnswer(text, digits[0], {"game": "digits"}, 9, "first")


def pockets_with_payout(rng, size):
    spins = rng.integers(0, 37, size)
    text = table("pocket,back,half", spins, [2 * (x in RED) for x in spins], (spins + 17) // 18)
    return ProposedAnswer(text, spins, {"game": "european-roulette"}, 36, "pocket")


def a_die_per_column(rng, size):
    rolls = rng.integers(1, 7, (3, size))
    names = ["amber", "jade", "onyx"]
    return ProposedAnswer(table(",".join(names), *rolls), rolls.ravel(), {"game": "d6"}, 5.7, names)


def a_face_unseen(rng, size):
    faces = np.delete(np.arange(1, 7), size % 6)
    rolls = rng.permutation([*faces, *rng.choice(faces, size % 11)])
    return ProposedAnswer(table("roll", rolls), rolls, {"game": "d6"}, 5.7)


def follow(message, case, options):
    """The options after doing the first thing that a message says, or None if it is final."""
    message = message.splitlines()[-1]  # the offers above it are tested on their own
    flag = re.search(
        r"--([a-z-]+)(?: ([a-z]*[0-9][a-z0-9]*|[a-z]+-roulette|digits|log|no-header))?", message
    )
    if flag is None:
        return None
    name, value = flag.groups()
    assert name not in options, f"It asks again for --{name}: {message}"
    assert name not in ("ignore", "where", "by"), f"It would drop real trials: {message}"
    assert "typo" not in message
    if name in ("game", "outcomes", "slots", "shares"):
        # The owner follows a named game only if it is theirs, and otherwise names their own.
        assert name != "outcomes" or "slots" not in case.device
        return options | case.device
    if name == "column":
        return options | {"column": case.column}
    return options | ({"header": False} if name == "header" else {name: value})


@pytest.mark.parametrize(
    "form",
    [
        sums,
        dice_and_sum,
        colours_in_code,
        digits_with_their_sum,
        pockets_with_payout,
        a_die_per_column,
        a_face_unseen,
    ],
)
@pytest.mark.parametrize("size", [14, 25, 36, 61, 152, 399, 1000, 2501])
def test_the_first_remedy_is_safe_to_follow(form, size):
    case, options = form(np.random.default_rng(size), size), {}
    truth = bf.Tally.from_sequence(case.trials, **case.device)
    for _ in range(5):
        try:
            tally = bf.read_tally(as_file(case.text), **options)
            decision = bf.decide(tally, case.odds)
            message = decision.reason if decision.withheld else None
        except bf.InputError as error:
            message = str(error)
        if message is None:
            break
        if (options := follow(message, case, options)) is None:
            return
    assert message is None
    assert +Counter(counts_of(tally)) == +Counter(counts_of(truth))
    assert decision.total_stake <= bf.decide(truth, case.odds).total_stake + 1e-12


@pytest.mark.parametrize(
    ("form", "other"),
    [
        (dice_and_sum, "die1"),
        (digits_with_their_sum, "added"),
        (pockets_with_payout, "back"),
        (pockets_with_payout, "half"),
    ],
)
def test_what_is_stated_is_final_but_no_filter_may_follow_from_the_outcome(form, other):
    case = form(np.random.default_rng(1), 400)
    stated = {"column": case.column, **case.device}
    tally = bf.read_tally(as_file(case.text), **stated)
    assert (tally.trials, len(tally.notes)) == (400, 2)
    assert not re.search("--by|--where", tally.notes[1])
    assert len(bf.read_tallies(as_file(case.text), **stated)) == 1
    for selection in ({"where": {other: 2}}, {"by": other}):
        with pytest.raises(bf.InputError, match="select on the outcome"):
            bf.read_tallies(as_file(case.text), **stated, **selection)


def test_an_independent_or_merely_loaded_group_can_be_picked():
    case = digits_with_their_sum(np.random.default_rng(1), 800)
    assert (
        50 < sum(read(case.text, column="first", game="digits", where={"second": 2}).values()) < 110
    )
    rng = np.random.default_rng(0)
    rolls = [*rng.integers(1, 7, 500), *rng.choice(range(1, 7), 500, p=[0.14] * 5 + [0.3])]
    text = table("make,roll", ["fine"] * 500 + ["cheap"] * 500, rolls)
    assert read(text, where={"make": "cheap"}) == Counter(map(str, rolls[500:]))


def test_a_filter_on_a_table_of_counts_cannot_pick_outcomes():
    text = table("face,parity,count", range(1, 7), ["odd", "even"] * 3, [50] * 6)
    with pytest.raises(bf.InputError, match="select on the outcome"):
        read(text, game="d6", where={"parity": "odd"})


def test_ignore_is_offered_only_for_what_is_rare_or_void():
    def refusal(rolls, **options):
        with pytest.raises(bf.InputError) as caught:
            read(lines(rolls), **options)
        return str(caught.value)

    die = list(range(1, 7)) * 50
    assert "--ignore" in refusal([*die, "x"], game="d6")
    assert "--ignore" in refusal([*die, 66], game="d6")
    for options in ({}, {"game": "d6"}):
        assert "--ignore" not in refusal([*die, "#N/A"], **options)
    assert "--ignore" not in refusal(list(range(1, 9)) * 50, game="d6")
    assert "--ignore" not in refusal([*range(37), "00"] * 9, game="european-roulette")
    assert "--ignore" not in refusal(["red", "black"] * 99 + ["green"], outcomes=["red", "black"])


def test_the_rest_of_a_wheel_gets_its_true_size():
    for make in (bf.Tally, lambda counts, game: read("17,1\nother,499\n", game=game)):
        with pytest.raises(bf.InputError, match="--slots 17=1,other=37 "):
            make({17: 1, "other": 499}, game="american-roulette")


def test_dice_in_columns():
    case = a_die_per_column(np.random.default_rng(0), 60)
    expected = Counter(map(str, case.trials))
    assert read(case.text, layout="log", game="d6") == expected
    assert read(case.text, column=case.column) == expected
    frame = bf.read_tallies(as_file(case.text), column=case.column, layout="log")
    assert frame.sum(axis=1).to_dict() == dict.fromkeys(case.column, 60)
    assert frame.loc["jade"].to_dict() == Counter(map(str, case.trials[60:120]))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (
            "1\t30\t20\t0.6\n2\t43\t57\t0.4\n",
            {"layout": "wide", "column": [2, 3], "header": False, "outcomes": ["heads", "tails"]},
        ),
        ("tosser,heads,tails\nA,26,24\n,22,28\n,25,25\n", {"column": ["heads", "tails"]}),
        (
            "#,heads,tails,,mean,0.5\n1,26,24,,,\n,22,28,,sd,0.1\n2,25,25,,,\n",
            {"column": ["heads", "tails"]},
        ),
        ("heads,tails\n(count),(count)\n73,77\n", {}),
        ("flip\n" + lines("H" * 73 + "T" * 77) + "Total\n", {}),
        ("flip\n" + lines("H" * 73 + "T" * 77) + "Total,150\n", {}),
        (table("n,flip", range(150), "H" * 73 + "T" * 77) + "Total,150\n", {}),
        ("time,flip\nhh:mm,(side)\n" + lines(f"10:00,{x}" for x in "H" * 73 + "T" * 77), {}),
        (table("flip,count", "H" * 73 + "T" * 77, [3] * 150), {"column": "flip", "game": "coin"}),
    ],
)
def test_what_stands_beside_the_trials_does_not_stop_the_read(text, options):
    assert read(text, **options) == {"heads": 73, "tails": 77}


def test_a_column_that_is_mostly_errors_is_refused_at_its_cell():
    with pytest.raises(bf.InputError, match="line 2, '#DIV/0!' in column 'tails'"):
        read("coin,heads,tails\na,12,#DIV/0!\nb,30,28\nc,13,#N/A\n")


def test_rows_left_out_are_noted():
    said = notes("flip\n(side)\n" + lines("HT" * 9) + "Total\n")
    assert "units" in said
    assert "1 closing total row skipped" in said


@pytest.mark.parametrize("is_sorted", [False, True])
def test_a_draw_of_several_balls_is_refused_for_its_true_cause(is_sorted):
    rng = np.random.default_rng(0)
    draws = np.array([rng.choice(49, 6, replace=False) + 1 for _ in range(100)])
    draws = np.sort(draws) if is_sorted else draws
    bonus = rng.integers(1, 11, 100)
    wide = table("b1,b2,b3,b4,b5,b6,bonus", *draws.T, bonus)
    in_a_cell = table("draw,balls", range(100), [" ".join(map(str, row)) for row in draws])
    attempts = [(wide, {}), (wide, {"column": [1, 2, 3, 4, 5, 6], "layout": "log"})]
    attempts += [(in_a_cell, {"column": "balls"})] + [(wide, {"column": "b1"})] * is_sorted
    for text, options in attempts:
        with pytest.raises(bf.InputError, match=r"without replacement.*its own drum"):
            read(text, game="d49", **options)
    assert read(wide, column="bonus", game="d10") == Counter(map(str, bonus))


def test_craps_logs_with_other_columns_and_dice_in_one_cell():
    rng = np.random.default_rng(0)
    first, second = rng.integers(1, 7, (2, 300))
    expected, seats = Counter(map(str, first + second)), np.repeat(range(1, 7), 50)
    seated = table("seat,die1,die2", seats, first, second)
    in_a_cell = table("point,dice", rng.choice([4, 6, 9], 300), map("{}-{}".format, first, second))
    assert +Counter(read(seated, game="craps")) == expected
    assert +Counter(read(in_a_cell, game="craps", column="dice")) == expected
    for text, game in ((seated, "d6"), (in_a_cell, "craps")):
        with pytest.raises(bf.InputError, match="--column"):
            read(text, game=game)


def test_tables_that_would_make_fair_dice_look_otherwise_are_refused():
    rng = np.random.default_rng(0)
    with pytest.raises(bf.InputError, match="count each pair"):
        read(table("die1,die2,count", [1, 1, 2], [1, 2, 2], [9, 8, 7]), game="craps")
    ranked = table("low,high", *np.sort(rng.integers(1, 7, (200, 2))).T)
    with pytest.raises(bf.InputError, match="always the higher"):
        read(ranked, game="d6", column="high")
    assert sum(read(ranked, game="d6", column=["low", "high"]).values()) == 400
    balls = np.concatenate([rng.choice(69, 5, replace=False) + 1 for _ in range(200)])
    with pytest.raises(bf.InputError, match="without replacement"):
        read(table("draw,ball", np.repeat(range(200), 5), balls), game="d69", column="ball")


def test_a_grossly_loaded_die_can_be_picked():
    rng = np.random.default_rng(0)
    rolls = [*rng.integers(1, 7, 500), *rng.choice(range(1, 7), 500, p=[0.08] * 5 + [0.6])]
    text = table("box,roll", ["fine"] * 500 + ["loaded"] * 500, rolls)
    assert read(text, where={"box": "loaded"}) == Counter(map(str, rolls[500:]))

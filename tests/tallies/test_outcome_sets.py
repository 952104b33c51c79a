import pytest

from bayesfoa.tallies.doubts.outcome_sets import doubt_about


def even(labels, count=100):
    return dict.fromkeys(map(str, labels), count)


@pytest.mark.parametrize(
    "counts",
    [
        {"H": 2, "T": 1},
        even(range(1, 7)),
        even(range(10)),
        even(range(0, 100, 10)),
        even(range(37)),
        even(["00", *range(37)], 1),
        even(["NA", "EU", "AS"]),
        {"red": 700, "black": 700, "green": 30},
    ],
)
@pytest.mark.parametrize("listed", [False, True])
def test_whole_devices_raise_no_doubt(counts, listed):
    assert doubt_about(counts, listed=listed) is None


@pytest.mark.parametrize(
    ("counts", "complaint"),
    [
        ({"heads": 50}, "Only 'heads'"),
        ({"heads": 50, "x": 3}, "3 of 'x'"),
        ({"h": 1000, "t": 997, "x": 3}, "3 of 'x' among 2,000"),
        ({"heads": 50, "tails": 50, "side": 30}, "30 of 'side'"),
        (even(["red", "black", "green", "void"]), "'void'"),
        (even(range(1, 7)) | {"other": 90}, "'other'"),
        (even([1, 2, 3, 5, 6]), "5 of the 6 numbers"),
        (even(range(2, 7)), "lower ones"),
        (even(range(1, 6), 2), "too few"),
        (even(range(1, 37)), "without its zeros"),
        (even(["00", *range(1, 37)]), "never 0"),
        (even(["red", "black"]), "without its green"),
    ],
)
@pytest.mark.parametrize("listed", [False, True])
def test_doubts_name_their_cause(counts, complaint, listed):
    assert complaint in str(doubt_about(counts, listed=listed))


@pytest.mark.parametrize(
    "counts",
    [even(range(1, 7)) | {"7": 1}, even(range(1, 5), 1), even(["sun", "moon"]) | {"mon": 1}],
)
def test_a_table_is_trusted_where_a_log_is_not(counts):
    assert doubt_about(counts, listed=False)
    assert doubt_about(counts, listed=True) is None

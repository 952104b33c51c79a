"""How much it takes for a column to say when a row happened."""

import io

import numpy as np
import pandas as pd
import pytest

import bayesfoa as bf

ROLLS = [str(face) for face in np.random.default_rng(0).integers(1, 7, 40)]
DAYS = pd.date_range("2024-01-01", periods=40)
SHUFFLED = np.random.default_rng(0).permutation(40)


def file_of(size=40, **columns):
    return io.StringIO(pd.DataFrame({**columns, "roll": ROLLS[:size]}).to_csv(index=False))


def rolls_of(size=40, **columns):
    tally = bf.read_tally(file_of(size, **columns), game="d6")
    return [tally.outcomes[place] for place in tally.order]


def test_a_counter_that_rises_one_step_in_four_does_not_run_backwards():
    assert rolls_of(game_id=900 + np.cumsum(np.tile([-3, -3, -3, 1], 10))) == ROLLS


def test_a_few_falls_may_be_chance():
    assert rolls_of(4, game_id=[9, 8, 7, 6]) == ROLLS[:4]


def test_row_numbers_that_rise_do_not_outweigh_a_counter_that_falls():
    assert rolls_of(row=range(40), game_id=range(940, 900, -1)) == ROLLS[::-1]


def test_finer_dates_in_no_order_do_not_sort_a_log_that_others_leave_in_order():
    weeks = DAYS[np.arange(40) // 7 * 7]
    assert rolls_of(date=weeks, joined=DAYS[SHUFFLED]) == ROLLS


def test_a_number_among_dates_is_no_date_unless_it_falls_into_place():
    dates = list(DAYS.strftime("%Y-%m-%d"))
    dates[20] = "12345"
    with pytest.raises(bf.InputError, match="'12345' in row 22"):
        bf.read_tally(file_of(date=dates), last=10)


def test_a_zone_may_be_off_by_half_an_hour():
    times = ["2024-01-01 12:00 +05:00", "2024-01-01 12:20 +05:30", "2024-01-01 13:00 +05:00"]
    assert rolls_of(3, time=times) == [ROLLS[1], ROLLS[0], ROLLS[2]]  # 07:00, 06:50 and 08:00 UTC


def test_an_hour_has_sixty_minutes():
    times = [f"2024-01-01 12:{minute}" for minute in (10, 20, 75)]
    with pytest.raises(bf.InputError, match="12:75"):
        bf.read_tally(file_of(3, time=times), game="d6", last=2)


def test_a_unix_time_that_looks_like_a_day_and_an_hour_is_read_like_its_column():
    seconds = 2_024_113_023 + 1000 * np.arange(40)  # in 2034
    assert bf.read_tally(file_of(time=seconds), game="d6", since="2034-01-01").trials == 40


def test_the_minutes_of_a_zone_behind_utc_are_behind_too():
    times = ["2024-01-01 12:00 -03:00", "2024-01-01 11:50 -03:30", "2024-01-01 12:10 -03:00"]
    assert rolls_of(3, time=times) == [ROLLS[0], ROLLS[2], ROLLS[1]]  # 15:00, 15:20 and 15:10 UTC

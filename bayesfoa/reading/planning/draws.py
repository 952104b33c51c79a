"""This module refuses lottery draws of several balls, which are not trials of one device."""

import math
import re
from collections import Counter
from itertools import groupby, pairwise

import numpy as np

from bayesfoa.common.errors import InputError
from bayesfoa.games.vocabulary import FAMILIAR_LABELS, LARGEST_FACE, Role
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.likeness import look_like_trials
from bayesfoa.reading.planning.plan import CandidateColumns
from bayesfoa.reading.planning.sample import Field, Sample, listed
from bayesfoa.tallies.doubts.remedies import look_unequal

_SEVERAL_NUMBERS = re.compile(r"[0-9]{1,2}(?:[ ,;-]+[0-9]{1,2}){2,30}")
_FALSE_ALARM = 1e-3
_BONUS_BALLS = 2
_MOST_BALLS = 30
_FEWEST_RANKED = 15  # chance puts the same die ahead so often once in 16,000 times
_SHARED_FACES = 0.6  # two dice of one kind show most of the same faces


def refuse_draws(columns: CandidateColumns) -> None:
    """Refuse a table whose cells, rows or groups of rows are draws without replacement."""
    layout, chosen = columns.options.layout, columns.chosen
    is_stated_wide = layout == "wide" and columns.options.declared
    if layout not in (None, "log", "wide") or is_stated_wide:
        return
    for field in chosen or columns.free:
        _refuse_draw_a_cell(field)
    numeric = [field for field in columns.free if _may_hold_balls(field, columns.sample)]
    numeric = numeric[:_MOST_BALLS]
    if len(chosen) == 1 and chosen[0] in numeric:
        _refuse_ball_a_row(chosen[0], columns.sample)
        _refuse_ranked_dice(chosen[0], numeric)
    _refuse_draw_a_row(numeric, chosen)


def _refuse_draw_a_cell(field: Field) -> None:
    """Refuse cells such as `4-11-23-30-38`. Bonus balls, from a drum of their own, come last."""
    cells = [cell for cell in field.cells if _SEVERAL_NUMBERS.fullmatch(cell)]
    if 2 * len(cells) <= len(field.cells) or field.is_date_or_time:
        return
    whole_draws = [[int(ball) for ball in re.findall("[0-9]+", cell)] for cell in cells]
    for bonus_balls in range(_BONUS_BALLS + 1):
        draws = [draw[: len(draw) - bonus_balls] for draw in whole_draws]
        if len(draws[0]) > 2 and (_never_repeat(draws) or _are_sorted(draws)):
            raise _several_balls(f"Each cell of column {field}")


def _refuse_draw_a_row(numeric: list[Field], chosen: list[Field]) -> None:
    """Refuse a table with a draw on each row, as under `ball1,ball2,ball3,bonus`."""
    fewest_balls = 3
    if len(chosen) > 1:
        numeric = [field for field in numeric if field in chosen]
        fewest_balls = 2
    for bonus_balls in range(_BONUS_BALLS + 1):
        size = len(numeric) - bonus_balls
        if size >= fewest_balls and _are_one_draw(numeric[:size], chosen):
            raise _several_balls(f"Each row of the columns {listed(numeric[:size])}")


def _are_one_draw(balls: list[Field], chosen: list[Field]) -> bool:
    if chosen and set(chosen).isdisjoint(balls):
        return False
    draws = [list(row) for row in zip(*(field.numbers for field in balls), strict=True)]
    if not look_like_trials([ball for draw in draws for ball in draw]):
        return False
    # One ball of an unsorted draw is a fair trial, but the lowest of six is not.
    return _are_sorted(draws) or (len(chosen) != 1 and _never_repeat(draws))


def _refuse_ball_a_row(balls: Field, sample: Sample) -> None:
    """Refuse a table with a ball on each row, and another column that numbers the draws.

    A table of counts may repeat a number over several rows too, and is let through.
    """
    if any(field.is_named(Role.COUNT) for field in sample.fields):
        return
    for field in sample.fields[:_MOST_BALLS]:
        if field is not balls and len(field.cells) == len(balls.numbers):
            rows = groupby(zip(field.cells, balls.numbers, strict=True), key=lambda row: row[0])
            draws = [[ball for _, ball in group] for _, group in rows][:-1]
            is_varied = 2 * len(set(map(tuple, draws))) > len(draws) > 1
            if is_varied and len(set(map(len, draws))) == 1 and _never_repeat(draws):
                raise _several_balls(f"Each group of rows in column {field}")


def _refuse_ranked_dice(column: Field, numeric: list[Field]) -> None:
    """Refuse a column that is always the higher or the lower of two dice, as that is not fair."""
    for other in numeric:
        signs = Counter(np.sign(np.subtract(column.numbers, other.numbers)).tolist())
        is_ranked = not (signs[1] and signs[-1]) and signs[1] + signs[-1] >= _FEWEST_RANKED
        pooled = Counter(column.numbers + other.numbers)
        if (
            is_ranked
            and len(column.keys & other.keys) > _SHARED_FACES * len(pooled)
            and not look_unequal(pooled.values())
        ):
            raise InputError(
                f"Column {column} is always the {'higher' if signs[1] else 'lower'} of it and "
                f"{other}, which makes a fair die look biased. Read the two columns together."
            )


def _may_hold_balls(field: Field, sample: Sample) -> bool:
    if key_of(field.name) in FAMILIAR_LABELS or field.is_serial:
        return False
    is_full = len(field.numbers) == len(sample.rows)
    return is_full and max(field.numbers) <= LARGEST_FACE and not field.is_named(Role.POSITION)


def _never_repeat(draws: list[list[int]]) -> bool:
    """Return whether no draw repeats a number, where independent trials surely would have."""
    if any(len(set(draw)) < len(draw) for draw in draws):
        return False
    faces = max(map(max, draws)) + 1
    log_chance = sum(math.log1p(-taken / faces) for draw in draws for taken in range(len(draw)))
    return log_chance < math.log(_FALSE_ALARM)


def _are_sorted(draws: list[list[int]]) -> bool:
    is_rising = all(low < high for draw in draws for low, high in pairwise(draw))
    log_chance = -sum(math.lgamma(len(draw) + 1) for draw in draws)
    return is_rising and min(map(len, draws)) > 2 and log_chance < 2 * math.log(_FALSE_ALARM)


def _several_balls(where: str) -> InputError:
    return InputError(
        f"{where} is a draw of several balls without replacement. That is not one trial: a ball "
        "is in a draw far more often than it is any one ball, so the odds would be mispriced. "
        "What does work is a single digit, or a single ball drawn from its own drum, in a column "
        "of its own."
    )

"""In a game of several dice, the outcome of a throw is the sum of its faces."""

import re
from collections.abc import Iterable
from typing import Any

from bayesfoa.common.errors import InputError, quoted, whole_number
from bayesfoa.games.game import Game

_WRITTEN_THROW = re.compile(r"[1-9][0-9]?( ?[-+, ] ?[1-9][0-9]?)+")


def faces_in(text: str) -> list[int]:
    """Return the faces of a throw written in one cell, as `3-6` or `3+6`, or else an empty list."""
    is_throw = _WRITTEN_THROW.fullmatch(text)
    return [int(face) for face in re.findall("[0-9]+", text)] if is_throw else []


def outcome_of_throw(trial: Any, game: Game | None) -> Any:
    """Return the sum of a throw such as `(3, 6)` or `"3-6"`, and any other trial as it is."""
    if game is None or game.dice == 1 or not isinstance(trial, Iterable):
        return trial
    if isinstance(trial, str):
        faces = faces_in(trial)
        is_throw = len(faces) == game.dice and max(faces) <= game.faces
        return str(sum(faces)) if is_throw else trial
    faces = [whole_number(face, "A die's face", 1, game.faces) for face in trial]
    if len(faces) != game.dice:
        raise InputError(f"A throw of {game.name} has {game.dice} dice, not {quoted(faces)}.")
    return str(sum(faces))

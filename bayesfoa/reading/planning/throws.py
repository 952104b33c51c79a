"""In a game of N dice, N columns of faces are one throw a row."""

from bayesfoa.common.errors import InputError
from bayesfoa.games.game import Game
from bayesfoa.games.vocabulary import Role
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.planning.plan import CandidateColumns, Plan, unclear
from bayesfoa.reading.planning.sample import Field

_NEVER_A_DIE = (Role.OWNER, Role.POSITION, Role.ASIDE, Role.COUNT)
_MOSTLY = 0.9  # a few strays are allowed, so that counting can refuse them at their line


def throws_plan(columns: CandidateColumns) -> Plan | None:
    """Plan columns of dice that make one throw a row, as under `die1,die2` with `--game craps`."""
    options = columns.options
    game = options.declaration.game
    if game is None or game.dice == 1 or options.layout not in (None, "log"):
        return None
    faces = {str(face) for face in range(1, game.faces + 1)} | options.ignored
    dice = columns.chosen or _likely_dice(columns.free, faces, game)
    if len(dice) != game.dice:
        if len(columns.chosen) > 1 and options.layout == "log":
            raise InputError(
                f"A throw of {game.name} is {game.dice} columns of faces or one of sums, but "
                f"--column names {len(columns.chosen)}. Name the right ones."
            )
        return None
    if options.layout is None:
        _refuse_counted_pairs(dice, columns.free)
        if _may_be_sums_with_counts(dice, options.declared):
            if all(field.keys <= faces for field in dice):
                raise unclear(dice)
            return None
    return Plan("log", dice, faces=game.faces)


def _likely_dice(free: list[Field], faces: set[str], game: Game) -> list[Field]:
    dice = [field for field in free if _holds(field, faces) and not field.is_named(*_NEVER_A_DIE)]
    if len(dice) > game.dice:
        return [field for field in dice if field.is_named(Role.DEVICE)]
    return dice


def _holds(field: Field, faces: set[str]) -> bool:
    return sum(key_of(cell) in faces for cell in field.cells) > _MOSTLY * len(field.cells)


def _refuse_counted_pairs(dice: list[Field], free: list[Field]) -> None:
    """Refuse a table that counts each pair of faces, as under `die1,die2,count`."""
    counts = [field for field in free if field.is_named(Role.COUNT) and field.is_numeric]
    throws = list(zip(*(field.cells for field in dice), strict=False))
    if counts and len(set(throws)) == len(throws):
        raise InputError(
            f"Column {counts[0]} seems to count each pair of faces. Add the counts up by the sum "
            "thrown, and give a table of sums with their counts."
        )


def _may_be_sums_with_counts(dice: list[Field], sums: frozenset[str]) -> bool:
    """Return whether two columns may list each sum once with its count, as `2,1 / 3,4 / 4,3` do."""
    first = dice[0]
    lists_sums = first.is_unique and first.keys <= sums
    return len(dice) == 2 and lists_sums and not first.is_named(Role.DEVICE)

"""These rules decide whether a row is the header.

Each rule says yes or no, refuses the table, or returns None to leave it to the next.
"""

from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property

from bayesfoa.common.errors import InputError, UnclearReading, quoted
from bayesfoa.games.labels import is_numeral
from bayesfoa.games.vocabulary import Role, roles_of
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.planning.header_sample import ROWS_FOR_EACH_HEADER, HeaderSample
from bayesfoa.reading.sources.table import TableRow

_OFTEN = 5  # a word that stands so many times is a value
_NEARLY_ALL = 0.9
_LIKE_A_TYPO = 0.75  # `hedas` is 0.8 like `heads`
_LONGEST_TYPO = 30
_FEWEST_FACES = 4  # fewer, in order, may well be rolls
_FEWEST_SHUFFLED_FACES = 10  # rolls all but never show so many once each


@dataclass(frozen=True)
class _Candidate:
    """A candidate is the row, at `place` in the sample, that may be the header."""

    sample: HeaderSample
    place: int

    @property
    def row(self) -> TableRow:
        return self.sample.rows[self.place]

    @cached_property
    def keys(self) -> list[str]:
        return [key_of(cell) for cell in self.row.cells]

    @cached_property
    def below(self) -> list[TableRow]:
        return self.sample.rows[self.place + 1 :]

    @cached_property
    def columns(self) -> list[list[str]]:
        """Return the cells below each of the row's own cells."""
        return [
            [row.cells[place] for row in self.below if place < len(row.cells)]
            for place in range(len(self.keys))
        ]

    @cached_property
    def cells_unlike_data(self) -> list[str]:
        """Return the row's cells that do not look like data."""
        return [cell for cell in self.row.cells if cell and not self.sample.is_data(cell)]

    def either_way(self, row: TableRow | None = None) -> UnclearReading:
        line, cells = row or self.row
        return UnclearReading(
            f"On {self.sample.unit} {line:,}, {quoted(', '.join(cells))} may be a header or data.",
            "Give --header or --no-header.",
        )


def is_header(sample: HeaderSample, place: int) -> bool:
    candidate = _Candidate(sample, place)
    for rule in _RULES:
        answer = rule(candidate)
        if answer is not None:
            return answer
    raise candidate.either_way()


def _above_a_wide_table(first: _Candidate) -> bool | None:
    """`--layout wide` needs a header, but `52,48,50` can hardly be one."""
    if not first.sample.is_wide:
        return None
    if not _are_counts(first):
        return True
    above = first.sample.rows[max(first.place - 1, 0)]
    raise first.either_way(above if len(above.cells) >= first.sample.width else first.row)


def _are_counts(first: _Candidate) -> bool:
    """Return whether a row is all figures, in no order in which outcomes would be listed."""
    are_figures = all(key[:1].isdigit() for key in first.keys)
    if not are_figures or _has_faces(first.keys) or first.sample.known.issuperset(first.keys):
        return False
    numbers = [int(key) for key in first.keys if is_numeral(key)]
    rising = sorted(set(numbers))
    return numbers not in (rising, rising[::-1])


def _named_by_an_option(first: _Candidate) -> bool | None:
    """A row is the header if an option names one of its cells, as `--column blue` names `blue`."""
    return first.sample.is_asked_for(first.row) or None


def _above_units(first: _Candidate) -> bool | None:
    """A row above units is the header, as `height,result` is above `(cm),(pips)`."""
    return (bool(first.below) and first.sample.heads_units(first.row, first.below[0])) or None


def _above_row_numbers(first: _Candidate) -> bool | None:
    """`,0` is the header above `0,4 / 1,6 / 2,1`, which is how pandas writes a Series."""
    firsts = [row.cells[0] for row in first.below[:3]]
    return (not first.keys[0] and firsts == ["0", "1", "2"]) or None


def _the_only_row(first: _Candidate) -> bool | None:
    """`face,count` is a table with no data, and `H,T,H` is three tosses."""
    if first.below:
        return None
    return first.sample.is_known_header(first.row) and not all(
        map(first.sample.is_data, first.row.cells)
    )


def _may_be_a_typo(first: _Candidate) -> None:
    """`hedas` or `o` above a column of tosses may be a trial, and not a name."""
    cell = first.row.cells[0]
    if len(first.keys) > 1 or first.sample.is_data(cell) or roles_of(cell):
        return
    keys = {key_of(below[:_LONGEST_TYPO]) for below in first.columns[0]}
    words = [key for key in keys if key.isalpha()]
    if len(cell) == 1 or get_close_matches(key_of(cell[:_LONGEST_TYPO]), words, 1, _LIKE_A_TYPO):
        raise first.either_way()


def _lists_the_faces(first: _Candidate) -> bool | None:
    """`die,1,2,3,4` above counts is the header. Above rolls, `1,2,3,4` may be rolls too."""
    if not (_has_faces(first.keys) or _lists_declared(first.keys, first.sample.outcomes)):
        return None
    if any(len(row.cells) > len(first.keys) for row in first.below):
        return None
    words = [cell for cell in first.row.cells if not is_numeral(key_of(cell))]
    if any(not word or roles_of(word) for word in words):
        return True
    if len(first.keys) - len(words) < _FEWEST_FACES:
        return None
    if any(key_of(cell) not in first.keys for row in first.below for cell in row.cells):
        return True
    raise first.either_way()


def _lists_the_faces_but_one(first: _Candidate) -> None:
    """Refuse `die,,2,3,4,5,6`, which would be taken for trials with all the counts below it."""
    name, *cells = first.row.cells
    if not roles_of(name) & {Role.DEVICE, Role.OWNER} or first.sample.is_data(name):
        return
    wrong = [(face, cell) for face, cell in enumerate(cells, 1) if key_of(cell) != str(face)]
    if len(wrong) == 1 and len(cells) > _FEWEST_FACES and wrong[0][0] < len(cells):
        face, cell = wrong[0]
        raise InputError(
            f"On {first.sample.unit} {first.row.line:,}, the header has {quoted(cell)} where face "
            f"{face} is due. Correct it, or give --header if it is right."
        )


def _has_a_figure(first: _Candidate) -> bool | None:
    """A row with a number in it, such as `heads,140`, is data."""
    if any(cell[:1].isdigit() and first.sample.is_value(cell) for cell in first.row.cells):
        return False
    return None


def _starts_a_column_of_outcomes(first: _Candidate) -> bool | None:
    """In `heads,unknown / tails,110` the first row is data with a bad count."""
    column = first.columns[0]
    if first.keys[0] in first.sample.known and any(column) and not _are_figures(column):
        return False
    return None


def _words_above_figures(first: _Candidate) -> bool | None:
    """`score` or `heads,tails` above numbers is the header, but a row of void marks is not."""
    are_enough = len(first.keys) > 1 or first.keys[0] in ("heads", "tails")
    are_names = are_enough and all(first.sample.seen[key] == 1 for key in first.keys)
    for cell, column in zip(first.row.cells, first.columns, strict=True):
        if cell and _are_figures(column) and (are_names or not first.sample.is_value(cell)):
            return True
    return None


def _has_a_familiar_name(first: _Candidate) -> bool | None:
    """`result` is a header, unless it comes up so often that it is an outcome, as `draw` may."""
    cells = first.cells_unlike_data or first.row.cells[:1]
    if not any(roles_of(cell) and not first.sample.is_value(cell) for cell in cells):
        return None
    most_repeats = max(2, len(first.below) / ROWS_FOR_EACH_HEADER)
    return bool(first.cells_unlike_data) or first.sample.seen[first.keys[0]] < most_repeats


def _has_data_in_it(first: _Candidate) -> bool | None:
    """`Ann,rock` is data if `rock` comes up again."""
    filled = [cell for cell in first.row.cells if cell]
    if len(first.cells_unlike_data) < len(filled):
        return False
    return None


def _above_regular_values(first: _Candidate) -> bool | None:
    """`hand` is the header if it stands once, above nothing but `rock`, `paper` and `scissors`."""
    values = [cell for column in first.columns for cell in column if cell]
    regular = [
        first.sample.is_value(cell) or first.sample.seen[key_of(cell)] >= _OFTEN for cell in values
    ]
    return sum(regular) >= _NEARLY_ALL * len(values) or None


_RULES = (
    _above_a_wide_table,
    _named_by_an_option,
    _above_units,
    _above_row_numbers,
    _the_only_row,
    _may_be_a_typo,
    _lists_the_faces,
    _lists_the_faces_but_one,
    _has_a_figure,
    _starts_a_column_of_outcomes,
    _words_above_figures,
    _has_a_familiar_name,
    _has_data_in_it,
    _above_regular_values,
)


def _are_figures(cells: list[str]) -> bool:
    return 2 * sum(cell[:1].isdigit() for cell in cells) > len(cells)


def _lists_declared(keys: list[str], outcomes: list[str]) -> bool:
    """Return whether a row lists each declared outcome in order, as `shooter,2,3,...,12` does."""
    return len(outcomes) > 2 and [key for key in keys if key in outcomes] == outcomes


def _has_faces(keys: list[str]) -> bool:
    """Return whether the numbers in a row are a device's faces, each once."""
    numerals = [key for key in keys if is_numeral(key)]
    values = sorted({int(key) for key in numerals})
    if len(values) < 2 or len(set(numerals)) < len(numerals):
        return False
    is_listed_in_order = [int(key) for key in numerals if key != "00"] == values
    is_range = values[0] <= 1 and values[-1] - values[0] + 1 == len(values)
    return is_range and (is_listed_in_order or len(values) >= _FEWEST_SHUFFLED_FACES)

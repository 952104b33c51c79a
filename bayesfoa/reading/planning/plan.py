"""How a table is to be read, the clues that decide it, and the refusal when they do not."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from bayesfoa.common.errors import UnclearReading
from bayesfoa.games.vocabulary import FAMILIAR_LABELS, NAMES_OF_A_LISTING, Role, is_vague
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.sample import Field, Sample, listed


@dataclass(frozen=True)
class Plan:
    """Which columns hold what. Every layout fills in some of the same few parts."""

    layout: str
    labels: list[Field] = field(default_factory=list)
    """Columns whose cells are outcomes: those of a log, or the one beside the counts."""
    counts: list[tuple[str, Field]] = field(default_factory=list)
    """Columns whose cells are counts, each with its outcome unless `labels` gives that."""
    total: Field | None = None
    remainder: str | None = None
    """The outcome that takes what the counts leave of the total."""
    is_flat: bool = False
    """Whether every cell is a trial, whatever column it is in."""

    faces: int | None = None
    """If the columns are the dice of one throw, to be added up: how many faces each has."""

    @property
    def is_log(self) -> bool:
        return not self.counts

    @property
    def numeric(self) -> list[Field]:
        return [column for _, column in self.counts] + ([self.total] if self.total else [])

    @property
    def used(self) -> list[Field]:
        return self.labels + self.numeric


@dataclass(frozen=True)
class Columns:
    """What a plan is made from."""

    sample: Sample
    free: list[Field]
    """Those that --by and --where have not taken."""
    chosen: list[Field]
    """Those that --column names."""
    options: Options


def telling_columns(columns: Columns) -> list[Field]:
    """Those that are neither empty nor asides, such as percentages and notes."""
    return [field for field in columns.free if field.cells and not field.is_named(Role.ASIDE)]


def first_plan(rules: Iterable[Callable[[Columns], Plan | None]], columns: Columns) -> Plan | None:
    """Each rule makes a plan, refuses the table, or passes it on to the next."""
    for rule in rules:
        plan = rule(columns)
        if plan is not None:
            return plan
    return None


def may_be_counts(field: Field) -> bool:
    is_outcome = field.is_named(Role.OUTCOME) and not is_vague(field.name)
    return field.is_numeric and not is_outcome and not is_bookkeeping(field)


def is_bookkeeping(field: Field) -> bool:
    is_device = field.is_named(Role.DEVICE) and field.is_label
    return is_device or field.is_named(Role.OWNER, Role.POSITION, Role.ASIDE, Role.RUNNING)


def outcome_columns(fields: list[Field], *, may_be_serial: bool = False) -> list[Field]:
    named = [f for f in fields if f.is_named(Role.OUTCOME) and f.cells and not f.is_date_or_time]
    return [f for f in named if may_be_serial or not (f.is_serial or f.counts_down)]


def lists_outcomes(field: Field) -> bool:
    """Whether a column plainly gives each outcome once, so that counts stand beside it."""
    is_named = key_of(field.name) in NAMES_OF_A_LISTING
    is_familiar = field.keys <= FAMILIAR_LABELS and not field.names_devices
    return len(field.cells) > 1 and field.is_unique and (is_named or is_familiar)


def unclear(fields: list[Field]) -> UnclearReading:
    return UnclearReading(f"The columns {listed(fields)} can be read in more than one way.")


def like_running_totals(fields: list[Field]) -> UnclearReading:
    return UnclearReading(
        f"The columns {listed(fields)} look like running totals, which are not counts."
    )

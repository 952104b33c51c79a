"""How a table is to be read."""

from dataclasses import dataclass, field

from bayesfoa.reading.planning.sample import Field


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

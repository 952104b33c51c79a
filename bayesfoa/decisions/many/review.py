"""The rules of `doubts/rules.py`, put to each of many devices.

A device that has a record, and something at stake, meets the rules just as it would alone. Bare
counts go through each rule's sieve, which picks the few that need to be asked.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from bayesfoa.common.doubt import ALONE, Doubt, Effect, Rule, findings, withholding
from bayesfoa.common.errors import quoted
from bayesfoa.common.formats import counted
from bayesfoa.decisions.doubts.case import Case, Cases
from bayesfoa.decisions.doubts.rules import RULES
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.priors.families import AlmostFair
from bayesfoa.staking.strategy import Strategy
from bayesfoa.tallies.fleet import Fleet

_NAMED = 3


@dataclass
class _Concern:
    """The devices that one rule warns of."""

    size: int = 0
    first_few: dict[int, list[Doubt]] = field(default_factory=dict)


class Review:
    """What is doubted of each device in a fleet, filled in group by group."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self._concerns: dict[Rule[Case, Cases], _Concern] = defaultdict(_Concern)
        self.doubtful: Bools = np.zeros(len(fleet), bool)
        self.stopped: Bools = np.zeros(len(fleet), bool)
        """The devices that have a doubt which withholds."""

    @classmethod
    def of_records(cls, fleet: Fleet, strategy: Strategy | None = None) -> Review:
        """What can be said before there is a prior or a stake."""
        review = cls(fleet)
        for group in fleet.groups:
            review.add(Cases(group, AlmostFair(), strategy))
        return review

    def add(self, cases: Cases) -> None:
        rows = cases.group.rows
        is_whole = ~cases.is_no_bet & bool(cases.group.records or cases.posterior)
        for member in np.flatnonzero(is_whole).tolist():
            for rule, doubts in findings(RULES, cases.case(member, is_whole=True)):
                self._enter(rule, rows[member : member + 1], doubts)
        for rule in RULES:
            kinds = rule.sieve(cases)
            if np.any(kinds):
                self._ask(rule, cases, np.where(is_whole | self.stopped[rows], 0, kinds))

    def _ask(self, rule: Rule[Case, Cases], cases: Cases, kinds: Ints) -> None:
        def find(member: int) -> list[Doubt]:
            return rule.find(cases.case(member, is_whole=False))

        rows = cases.group.rows
        for member in np.flatnonzero(kinds == ALONE).tolist():
            self._enter(rule, rows[member : member + 1], find(member))
        for kind in range(1, int(kinds.max()) + 1):
            members = np.flatnonzero(kinds == kind)
            # A few are worded in full. The last of those speaks for all the rest.
            while len(members):
                doubts = find(int(members[0]))
                is_worded = doubts and len(self._concerns[rule].first_few) < _NAMED - 1
                asked, members = np.split(members, [1 if is_worded else len(members)])
                self._enter(rule, rows[asked], doubts)

    def _enter(self, rule: Rule[Case, Cases], rows: Ints, doubts: list[Doubt]) -> None:
        """These devices have doubts like those of the first."""
        warnings = [doubt for doubt in doubts if doubt.effect is not Effect.NOTE]
        if not warnings:
            return
        self.doubtful[rows] = True
        self.stopped[rows] |= withholding(warnings) is not None
        concern = self._concerns[rule]
        concern.size += len(rows)
        if len(concern.first_few) < _NAMED:
            concern.first_few[int(rows[0])] = warnings

    @property
    def doubts(self) -> list[Doubt]:
        """Each warning, once if it is true of all, and else for the first few devices by name."""
        concerns = [self._concerns[rule] for rule in RULES if self._concerns[rule].size]
        return [doubt for concern in concerns for doubt in self._worded(concern)]

    def _worded(self, concern: _Concern) -> list[Doubt]:
        first, *others = concern.first_few.values()
        if concern.size == len(self._fleet) > 1 and all(own == first for own in others):
            return first
        named = [
            replace(doubt, cause=f"Device {quoted(self._fleet.name(row))}: {doubt.cause}")
            for row, doubts in concern.first_few.items()
            for doubt in doubts
        ]
        unnamed = concern.size - len(concern.first_few)
        if unnamed:
            named.append(
                Doubt(f"The like goes for {counted(unnamed, 'more device')}; see 'doubtful'.")
            )
        return named

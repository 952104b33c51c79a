"""This module applies the rules of `doubts/rules.py` to each of many devices.

A device that has a record, and something at stake, meets the rules just as it would alone. Bare
counts go through each rule's prefilter, which picks the few that need to be asked.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from bayesfoa.common.doubt import ASK_SINGLY, Doubt, Effect, Rule, doubts_by_rule, withholding
from bayesfoa.common.errors import quoted
from bayesfoa.common.formats import counted
from bayesfoa.decisions.doubts.proposed_answer import ProposedAnswer, ProposedAnswers
from bayesfoa.decisions.doubts.rules import RULES
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.priors.families import AlmostFair
from bayesfoa.staking.strategy import Strategy
from bayesfoa.tallies.collection import TallyCollection

_NAMED = 3


@dataclass
class _WarnedDevices:
    """This counts the devices that one rule warns of, and keeps the doubts of the first few."""

    size: int = 0
    first_few: dict[int, list[Doubt]] = field(default_factory=dict)


class DoubtsByDevice:
    """This gathers the doubts about each device in a collection, group by group."""

    def __init__(self, collection: TallyCollection) -> None:
        self._collection = collection
        self._warned_by_rule: dict[Rule[ProposedAnswer, ProposedAnswers], _WarnedDevices] = (
            defaultdict(_WarnedDevices)
        )
        self.doubtful: Bools = np.zeros(len(collection), bool)
        self.stopped: Bools = np.zeros(len(collection), bool)
        """This marks the devices that have a doubt which withholds the answer."""

    @classmethod
    def of_records(
        cls, collection: TallyCollection, strategy: Strategy | None = None
    ) -> DoubtsByDevice:
        """Gather the doubts that can be raised before there is a prior or a stake."""
        by_device = cls(collection)
        for group in collection.groups:
            by_device.add(ProposedAnswers(group, AlmostFair(), strategy))
        return by_device

    def add(self, answers: ProposedAnswers) -> None:
        rows = answers.group.rows
        is_whole = ~answers.is_no_bet & bool(answers.group.records or answers.posterior)
        for member in np.flatnonzero(is_whole).tolist():
            for rule, doubts in doubts_by_rule(RULES, answers.answer(member, is_whole=True)):
                self._enter(rule, rows[member : member + 1], doubts)
        for rule in RULES:
            codes = rule.prefilter(answers)
            if np.any(codes):
                self._ask(rule, answers, np.where(is_whole | self.stopped[rows], 0, codes))

    def _ask(
        self, rule: Rule[ProposedAnswer, ProposedAnswers], answers: ProposedAnswers, codes: Ints
    ) -> None:
        """Apply a rule to the devices that its prefilter picked. Equal codes mean like doubts."""

        def find(member: int) -> list[Doubt]:
            return rule.find(answers.answer(member, is_whole=False))

        rows = answers.group.rows
        for member in np.flatnonzero(codes == ASK_SINGLY).tolist():
            self._enter(rule, rows[member : member + 1], find(member))
        for code in range(1, int(codes.max()) + 1):
            members = np.flatnonzero(codes == code)
            # A few are worded in full. The last of those speaks for all the rest.
            while len(members):
                doubts = find(int(members[0]))
                is_worded = doubts and len(self._warned_by_rule[rule].first_few) < _NAMED - 1
                asked, members = np.split(members, [1 if is_worded else len(members)])
                self._enter(rule, rows[asked], doubts)

    def _enter(
        self, rule: Rule[ProposedAnswer, ProposedAnswers], rows: Ints, doubts: list[Doubt]
    ) -> None:
        """Record the doubts of the first device in `rows`, and count the others as similar."""
        warnings = [doubt for doubt in doubts if doubt.effect is not Effect.NOTE]
        if not warnings:
            return
        self.doubtful[rows] = True
        self.stopped[rows] |= withholding(warnings) is not None
        warned = self._warned_by_rule[rule]
        warned.size += len(rows)
        if len(warned.first_few) < _NAMED:
            warned.first_few[int(rows[0])] = warnings

    @property
    def doubts(self) -> list[Doubt]:
        """Return each warning: once if it is true of all, or else for a few devices by name."""
        all_warned = [
            self._warned_by_rule[rule] for rule in RULES if self._warned_by_rule[rule].size
        ]
        return [doubt for warned in all_warned for doubt in self._worded(warned)]

    def _worded(self, warned: _WarnedDevices) -> list[Doubt]:
        first, *others = warned.first_few.values()
        if warned.size == len(self._collection) > 1 and all(own == first for own in others):
            return first
        named = [
            replace(doubt, cause=f"Device {quoted(self._collection.name(row))}: {doubt.cause}")
            for row, doubts in warned.first_few.items()
            for doubt in doubts
        ]
        unnamed = warned.size - len(warned.first_few)
        if unnamed:
            named.append(
                Doubt(f"The like goes for {counted(unnamed, 'more device')}; see 'doubtful'.")
            )
        return named

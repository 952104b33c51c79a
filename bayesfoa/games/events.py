"""An event says what one outcome, or a set of them, does in the next several trials.

It is written `SUBJECT: CONDITION`. If the subject's chance theta were known, the event would have
a chance g(theta), which rises to one peak and then falls. All else follows from that function.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from bayesfoa.common.errors import InputError, quoted, whole_number
from bayesfoa.common.formats import counted
from bayesfoa.games.device import Device
from bayesfoa.games.wagers import Subject, subject_named
from bayesfoa.numerics.runs import MAX_RUN, chance_of_run
from bayesfoa.numerics.stable import Floats

MAX_TRIALS_AHEAD = 10**6
YES_OR_NO = Device(("yes", "no"), declared=True)
"""To the stake rule, an event is this device."""

_NUMBER = re.compile(r"[0-9]{1,3}(?:,[0-9]{3}){1,6}(?![0-9])|[0-9]{1,20}")
_FORMS = (
    "Write an outcome, a colon and one of these: 'at least 60 in 100', 'at most 1 in 4', "
    "'exactly 50 in 100', '45 to 55 in 100', 'best of 7', '5 in a row in 20' or '2 in a row'. "
    "An example is '{}: best of 7'."
)


@dataclass(frozen=True)
class Count:
    """The subject comes up from `low` to `high` times in `trials`, ends included."""

    low: int
    high: int
    trials: int

    def chance_if(self, theta: ArrayLike) -> Floats:
        """Return g(theta) as a difference of tails. The smaller pair loses fewer digits."""
        hit, trials = np.asarray(theta, float), self.trials
        by_hits = _at_least(self.low, trials, hit) - _at_least(self.high + 1, trials, hit)
        fewest_misses, most_misses = trials - self.high, trials - self.low
        by_misses = _at_least(fewest_misses, trials, 1 - hit)
        by_misses = by_misses - _at_least(most_misses + 1, trials, 1 - hit)
        return np.where(hit <= self.peak, by_hits, by_misses)

    @cached_property
    def peak(self) -> float:
        """Return the theta at which g is greatest."""
        if self.low == 0 or self.high == self.trials:
            return float(self.high == self.trials)
        # The slope of g is m (Bin(low - 1) - Bin(high)), each of m - 1 trials. At the peak these
        # are equal, so the odds of theta, to the power of their distance, are C(low - 1) / C(high).
        log_ratio = special.betaln(self.high + 1, self.trials - self.high)
        log_ratio -= special.betaln(self.low, self.trials - self.low + 1)
        return float(special.expit(log_ratio / (self.high - self.low + 1)))


def _at_least(count: int, trials: int, theta: Floats) -> Floats:
    if not 0 < count <= trials:
        return np.full(theta.shape, float(count <= 0))
    return np.asarray(special.betainc(count, trials - count + 1, theta))


@dataclass(frozen=True)
class InARow:
    """The subject comes up at least `length` times in a row, somewhere in `trials`."""

    length: int
    trials: int
    peak = 1.0

    def chance_if(self, theta: ArrayLike) -> Floats:
        return chance_of_run(theta, self.length, self.trials)


@dataclass(frozen=True, repr=False)
class Event:
    """An event, as it was read on one device. `str(event)` reads back as the same event."""

    subject: Subject
    condition: Count | InARow
    written: str
    """This is the condition's text."""
    in_words: str
    """This completes "Will the subject come up ...?"."""

    def __str__(self) -> str:
        return f"{self.subject.name}: {self.written}"

    def __repr__(self) -> str:
        return f"<Event {str(self)!r}>"

    @property
    def trials(self) -> int:
        return self.condition.trials

    @property
    def question(self) -> str:
        """Say the event in plain words, as a question that `yes` and `no` answer."""
        return f"Will {self.subject.name!r} come up {self.in_words}?"

    @cached_property
    def fair(self) -> Floats:
        """Return the chances of `yes` and `no` on a fair device."""
        chance = float(self.condition.chance_if(self.subject.fair))
        return np.array([chance, 1 - chance])


def read_event(given: object, device: Device) -> Event:
    """Read an event's text against a device's outcomes."""
    text = str(given) if isinstance(given, Event) else given
    name, _, rest = text.rpartition(":") if isinstance(text, str) else ("", "", "")
    written = " ".join(rest.lower().split())
    try:
        found = _condition(written) if name.strip() else None
    except InputError as error:
        raise InputError(f"In the event {quoted(text)}, {error}") from None
    if found is None:
        raise InputError(f"{quoted(text)} is not an event. {_FORMS.format(device.outcomes[0])}")
    condition, in_words = found
    return Event(subject_named(name.strip(), device), condition, written, in_words)


def _condition(text: str) -> tuple[Count | InARow, str] | None:
    """Return a condition with its meaning in words, or None if the text has none of the forms."""
    numbers = [int(digits.replace(",", "")) for digits in _NUMBER.findall(text)]
    if not numbers:
        return None
    first, trials = numbers[0], numbers[-1]
    times, ahead = counted(first, "time"), f"in the next {counted(trials, 'trial')}"
    match _NUMBER.sub("N", text):
        case "at least N in N":
            return _count(first, trials, trials), f"at least {times} {ahead}"
        case "at most N in N":
            return _count(0, first, trials), f"at most {times} {ahead}"
        case "exactly N in N":
            return _count(first, first, trials), f"exactly {times} {ahead}"
        case "N to N in N":
            last = counted(numbers[1], "time")
            return _count(first, numbers[1], trials), f"from {first:,} to {last} {ahead}"
        case "best of N":
            if trials % 2 == 0:
                raise InputError("the number must be odd, so that there can be no tie.")
            most = trials // 2 + 1
            return _count(most, trials, trials), f"at least {counted(most, 'time')} {ahead}"
        case "N in a row":
            return _count(trials, trials, trials), f"every time {ahead}"
        case "N in a row in N":
            _check_trials(trials)
            whole_number(first, "the length of the run", 1, min(trials, MAX_RUN))
            return InARow(first, trials), f"at least {times} in a row, somewhere {ahead}"
    return None


def _count(low: int, high: int, trials: int) -> Count:
    _check_trials(trials)
    if max(low, high) > trials:
        raise InputError(f"{max(low, high):,} is more than the number of trials, which comes last.")
    if low > high:
        raise InputError("the smaller count must come first.")
    if (low, high) == (0, trials):
        raise InputError("every count would do, so it is certain. Narrow the range.")
    return Count(low, high, trials)


def _check_trials(trials: int) -> None:
    whole_number(trials, "the number of trials", 1, MAX_TRIALS_AHEAD)

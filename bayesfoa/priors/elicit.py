"""This module makes a prior from a statement in the analyst's own terms."""

import math
from collections.abc import Sequence

from bayesfoa.common.errors import InputError, number, quoted
from bayesfoa.games.declaration import Outcomes, device_of_equal_outcomes
from bayesfoa.numerics.beta_tail import beta_sf
from bayesfoa.numerics.stable import boundary
from bayesfoa.priors.base import Prior, model_of
from bayesfoa.priors.families import (
    MAX_CONCENTRATION,
    MIN_CONCENTRATION,
    Beta,
    Dirichlet,
    Spread,
    with_fair,
)


def elicit(
    *,
    within: Sequence[float] | None = None,
    mass: float = 0.95,
    spread: float | None = None,
    p_fair: float = 0,
    outcomes: Outcomes = 2,
) -> Prior:
    """Make a prior from a range for an outcome's probability, or from a spread.

    Give one of `within` and `spread`. The statement describes the whole prior, including any chance
    of being exactly fair.

    Args:
        within: The range (low, high) in which an outcome's probability lies. It must contain the
            fair value and, for two outcomes, be centred on 0.5.
        mass: How sure you are of that range.
        spread: The standard deviation of an outcome's probability, as a share of its fair value.
        p_fair: The chance that the device is exactly fair.
        outcomes: The device's equally likely outcomes: their number, or their labels.

    Returns:
        A `Beta` or `Dirichlet` for a range, or a `Spread`; mixed with `Fair` if `p_fair` is above
            0.

    Raises:
        InputError: If both or neither of `within` and `spread` is given, or no such prior exists.

    What does "95% sure that theta is within 0.49 to 0.51" amount to?

    >>> round(elicit(within=(0.49, 0.51)).worth())
    9602

    It is as strong as 9,602 tosses that came out level.

    See also:
        `Prior.worth` and `Prior.spread`, which describe a prior in these terms.
    """
    if (within is None) == (spread is None):
        raise InputError("State the prior by one of within=(low, high) and spread=.")
    p_fair = number(p_fair, "p_fair", 0, 1, below=True)
    device = device_of_equal_outcomes(outcomes)
    size = len(device)

    if within is None:
        prior = with_fair(
            p_fair, Spread(number(spread, "spread", 0, above=True) / math.sqrt(1 - p_fair))
        )
        model_of(prior, device)  # refuses a spread too wide for this device
        return prior
    low, high = _checked_range(within, size)
    mass = number(mass, "mass", 0, 1, above=True, below=True)
    if mass <= p_fair:
        raise InputError(
            f"p_fair={p_fair:g} alone puts a mass of {mass:g} in the range. Raise mass above it."
        )

    def mass_within(log_concentration: float) -> float:
        concentration = math.exp(log_concentration)
        tails = beta_sf(concentration, (size - 1) * concentration, [low, high])
        return p_fair + (1 - p_fair) * float(tails[0] - tails[1])

    solved = boundary(
        lambda guess: mass_within(guess) >= mass,
        math.log(MAX_CONCENTRATION) - 1e-9,
        math.log(MIN_CONCENTRATION),
    )
    if abs(mass_within(solved) - mass) > 1e-9:
        raise InputError(
            f"No symmetric prior of this family puts {mass:g} within {low:g} to {high:g}; the "
            f"nearest puts {mass_within(solved):.6g} there. Change the range or the mass."
        )
    return with_fair(p_fair, (Beta if size == 2 else Dirichlet)(float(f"{math.exp(solved):.12g}")))


def _checked_range(within: Sequence[float], size: int) -> tuple[float, float]:
    if not isinstance(within, Sequence) or len(within) != 2:
        raise InputError(f"within must be a pair (low, high), not {quoted(within)}.")
    low, high = (number(end, "An end of the range", 0, 1) for end in within)
    if not low < 1 / size < high:
        raise InputError(
            f"The range {low:g} to {high:g} must contain the fair value {1 / size:.4g} of "
            f"{size} outcomes. Change it, or set outcomes=."
        )
    if size == 2 and abs(low + high - 1) > 1e-9:
        raise InputError(
            f"A symmetric prior needs a range centred on 0.5, not {low:g} to {high:g}."
        )
    return low, high

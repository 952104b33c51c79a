"""The accuracy of the frequent outcome, summed over every tally."""

import itertools
import math

import numpy as np


def by_enumeration(trials, probabilities):
    total = 0
    for head in itertools.product(range(trials + 1), repeat=len(probabilities) - 1):
        counts = (*head, trials - sum(head))
        if counts[-1] >= 0:
            pairs = list(zip(probabilities, counts, strict=True))
            ways = math.factorial(trials) // math.prod(map(math.factorial, counts))
            picked = np.mean([p for p, n in pairs if n == max(counts)])
            total += ways * math.prod(p**n for p, n in pairs) * picked
    return total

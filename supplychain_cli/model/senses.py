"""Which way the built-in objectives are better. With a case at hand, ask `Case.objective`."""

from collections.abc import Sequence

import numpy as np

from supplychain_cli.model.arrays import Floats
from supplychain_cli.model.declared import OBJECTIVES

SENSES = {name: objective.sense for name, objective in OBJECTIVES.items()}
ENOUGH_SERVED = 0.9  # of what could be: a plan that serves less is cheap for the wrong reason


def signs_of(objectives: Sequence[str]) -> Floats:
    """Factors that turn natural values into ones to minimise, and back."""
    return np.array([OBJECTIVES[name].sign for name in objectives])

"""A published figure beside ours."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .report import Figure


@dataclass(frozen=True)
class Check:
    name: str
    published: float
    ours: float | np.floating[Any]
    tolerance: float
    source: str
    """Whose the figure is: a paper's, or "theory" for what follows from its formulas."""

    @property
    def passed(self) -> bool:
        return bool(abs(float(self.ours) - self.published) <= self.tolerance)


Example = tuple[list[Check], Figure]

SIGMAS = 4
"""A tolerance on a random figure is this many of its standard errors."""

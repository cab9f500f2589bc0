"""A figure from a paper, or from theory, beside ours."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .report import Figure

THEORY = "theory"
"""The source of a figure that no paper prints, and that we work out from the formulas."""


@dataclass(frozen=True)
class Check:
    name: str
    published: float
    """The figure to be met, which is a paper's only if `is_published`."""
    ours: float | np.floating[Any]
    tolerance: float
    source: str
    """Whose the figure is: a paper's, or `THEORY`."""

    @property
    def is_published(self) -> bool:
        return self.source != THEORY

    @property
    def passed(self) -> bool:
        return bool(abs(float(self.ours) - self.published) <= self.tolerance)


Example = tuple[list[Check], Figure]

SIGMAS = 4
"""A tolerance on a random figure is this many of its standard errors."""

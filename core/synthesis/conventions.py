"""The factors that stand between a spectrum and its amplitudes, each of which can be left out to see its effect."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

HERMITIAN_FACTOR = math.sqrt(0.5)
"""The 1/√2 of Mobley's equation 3, without which a sea has twice the spectrum's variance."""


@dataclass(frozen=True)
class Equations:
    """Mobley's equations by default. Tessendorf's, as Mobley reads them, lack the first three factors."""

    half: bool = True
    """The ½ that shares a one-sided spectrum between +k and −k."""
    root_half: bool = True
    """The 1/√2 on the sum of a wave and its conjugate."""
    interval: bool = True
    """The Δk, or Δkx Δky, that turns a density into a variance."""
    point_samples: bool = False
    """Take the density at the centre of each cell, as the papers do, and not its integral over the cell."""

    def amplitude_factor(self, size: Sequence[float]) -> float:
        """What multiplies the root of a wave's true, two-sided variance."""
        one_sided = 1 if self.half else 2
        cell = 1 if self.interval else math.prod(2 * math.pi / side for side in size)
        return math.sqrt(one_sided / cell) * (HERMITIAN_FACTOR if self.root_half else 1)

    def variance_factor(self, size: Sequence[float]) -> float:
        """The variance of a sea made with these equations, over the spectrum's."""
        return (self.amplitude_factor(size) / MOBLEY.amplitude_factor(size)) ** 2


MOBLEY = Equations()
CONVENTIONS = {"mobley": MOBLEY, "tessendorf": Equations(half=False, root_half=False)}

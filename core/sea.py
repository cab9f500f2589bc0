"""The library's front door: settings in, fields out."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .arrays import FloatArray
from .dispersion import angular_frequency
from .equations import CONVENTIONS, Equations
from .errors import InputError
from .modes import draw_modes
from .parallel import usable_cores
from .sea_state import spectrum_of
from .settings import Settings
from .surface import Surface
from .tiling import Tile, tiles_of, with_slope_boost


class Sea:
    """A moving sea. Every field is a pure function of the settings and the time in seconds.

        sea = Sea(wind=10, resolution=512)
        heights = sea.height(time=2.5)

    Keywords are `Settings`. `tile` replaces the settings' square grid by any other, such as a rectangle.
    `dtype` is float32, or float64 for reference work. `threads` defaults to all cores.
    `equations` replace those of the convention.
    """

    def __init__(
        self,
        settings: Settings | None = None,
        *,
        tile: Tile | Sequence[Tile] | None = None,
        dtype: DTypeLike = np.float32,
        threads: int | None = None,
        equations: Equations | None = None,
        **changes: Any,
    ) -> None:
        if np.dtype(dtype) not in (np.float32, np.float64):
            raise InputError(f"dtype must be float32 or float64, not {np.dtype(dtype)}")
        self.settings = settings = settings.replace(**changes) if settings else Settings.from_dict(changes)
        self.spectrum = spectrum_of(settings)
        self.tiles = (tile,) if isinstance(tile, Tile) else tuple(tile or tiles_of(settings, self.spectrum))
        if settings.rescale_slopes:
            self.tiles = with_slope_boost(self.tiles, self.spectrum)
        self.equations = equations or CONVENTIONS[settings.convention]
        self.surfaces = tuple(self._draw(index, dtype, threads or usable_cores()) for index in range(len(self.tiles)))

    @property
    def size(self) -> float:
        """The side of the largest tile along X, in metres."""
        return self.tiles[0].size[0]

    @property
    def surface(self) -> Surface:
        """The sea's one tile."""
        return self.surfaces[0]

    def points(self) -> FloatArray:
        """The (x, y) of every sample at rest. On a grid, element [j, i] lies at (i dx, j dy)."""
        return self.surface.points()

    def height(self, time: float = 0) -> FloatArray:
        """Elevation in metres."""
        return self.surface.height(time)

    def displacement(self, time: float = 0) -> FloatArray:
        """The (X, Y, Z) move of every sample from rest, in metres."""
        return self.surface.displacement(time)

    def normal(self, time: float = 0) -> FloatArray:
        """The unit normal of the displaced surface."""
        return self.surface.normal(time)

    def velocity(self, time: float = 0) -> FloatArray:
        """The time derivative of `displacement`, in m/s."""
        return self.surface.velocity(time)

    def _draw(self, index: int, dtype: DTypeLike, threads: int) -> Surface:
        tile, settings = self.tiles[index], self.settings
        modes = draw_modes(
            tile.sampling, tile.size, tile.density(self.spectrum), self._omega, settings.seed,
            stream=index, dtype=dtype, threads=threads, equations=self.equations,
        )  # fmt: skip
        return Surface(modes, settings.choppiness, settings.depth, settings.loop, threads)

    def _omega(self, k: FloatArray) -> FloatArray:
        omega = angular_frequency(k, self.settings.depth)
        if not self.settings.loop:
            return omega
        base = 2 * np.pi / self.settings.loop
        return base * np.maximum(np.rint(omega / base), 1)  # a wave rounded to zero would stand frozen

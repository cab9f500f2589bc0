"""The one description of a sea. Each setting's name, default, meaning, unit and range stand here."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from .equations import CONVENTIONS
from .errors import InputError
from .generators import OCEAN_LATTICES
from .lattice import MAX_POINTS
from .schema import check_fields, check_names, declared, setting
from .spectra import SPECTRA
from .spreading import SPREADINGS

MAX_RESOLUTION = 16384


@dataclass(frozen=True, kw_only=True)
class Settings:
    """A sea, in metres, seconds and degrees. Bad or contradictory values raise InputError."""

    spectrum: str = setting(str, "elfouhaily", "How variance is shared among wavelengths", choices=tuple(SPECTRA))
    wind: float = setting(float, 10.0, "Wind speed 10 m above the sea", "m/s", 0, 100)
    direction: float = setting(float, 0.0, "Where the waves travel to, anticlockwise from +X", "degrees", -36000, 36000)
    fetch: float | None = setting(
        float, None, "Distance over which the wind has blown; unlimited if not given", "km", 0.001, 100_000
    )
    depth: float | None = setting(float, None, "Water depth; deep if not given", "m", 0.01, 12_000)
    spreading: str | None = setting(
        str, None, "How variance is shared among directions; the spectrum's own if not given",
        choices=tuple(SPREADINGS),
    )  # fmt: skip
    spreading_exponent: float = setting(float, 8.0, "The s of cos-2s spreading; higher gives longer crests", "", 0, 200)
    size: float = setting(
        float, 0.0, "Side of the tile", "m", 0.01, 100_000, zero="a tile fitted to the spectrum", fixed=True
    )
    resolution: int = setting(int, 256, "Samples along a side of the tile", "", 2, MAX_RESOLUTION, fixed=True)
    lattice: str = setting(
        str, "grid", "Where the samples lie: on a grid, or on a rank-1 lattice", choices=("grid", *OCEAN_LATTICES)
    )
    points: int | None = setting(
        int, None, "Points of a lattice, taken to the nearest count that it can have; resolution squared if not given",
        "", 8, MAX_POINTS, fixed=True,
    )  # fmt: skip
    seed: int = setting(int, 0, "Chooses one of the seas that have this spectrum", "", 0, 2**63 - 1)
    choppiness: float = setting(
        float, 1.0, "Horizontal motion that sharpens crests; 1 is the water's real orbit", "", 0, 10
    )
    loop: float = setting(
        float, 0.0, "Period after which the sea repeats exactly", "s", 0.01, 1_000_000, zero="no loop"
    )
    convention: str = setting(
        str, "mobley", "Whose equations to use; Tessendorf's give twice the height", choices=tuple(CONVENTIONS)
    )
    rescale_slopes: bool = setting(
        bool, False, "Raise short waves to carry the slopes of unresolved ones; inflates heights on a coarse tile"
    )

    def __post_init__(self) -> None:
        check_fields(self)
        if self.fetch is not None and not SPECTRA[self.spectrum].has_fetch:
            others = ", ".join(name for name, family in SPECTRA.items() if family.has_fetch)
            raise InputError(f"fetch contradicts spectrum {self.spectrum}, which has none; these do: {others}")
        if self.lattice == "grid" and self.points is not None:
            raise InputError(f"points needs a lattice: set lattice to {' or '.join(OCEAN_LATTICES)}, or use resolution")
        if self.lattice != "grid" and not 8 <= self.samples <= MAX_POINTS:
            raise InputError(f"a lattice takes 8 to {MAX_POINTS} points, and resolution asks for {self.samples}")

    @property
    def samples(self) -> int:
        """The number of samples asked for on a tile."""
        return self.points or self.resolution**2

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Self:
        """Settings from names and values, with a "did you mean" for a misspelt name."""
        check_names(values, list(declared(cls)))
        return cls(**values)

    def as_dict(self) -> dict[str, Any]:
        """Every setting as plain data, which `from_dict` reads back."""
        return dataclasses.asdict(self)

    def replace(self, **changes: Any) -> Self:
        """A copy with some settings changed."""
        return self.from_dict(self.as_dict() | changes)

"""Physics and maths, on numpy and pyFFTW: no bpy, no files, no printing."""

from .errors import InputError, WindseaError
from .lattice import Lattice
from .random_field import RandomField
from .sampling import Grid
from .sea import Sea
from .settings import Settings
from .summary import Summary, summarise
from .tiling import Tile

__all__ = [
    "Grid",
    "InputError",
    "Lattice",
    "RandomField",
    "Sea",
    "Settings",
    "Summary",
    "Tile",
    "WindseaError",
    "summarise",
]

"""Lattices beside grids at equal point counts."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
import pyfftw

from windsea.core import Sea
from windsea.core.arrays import FloatArray, IntArray
from windsea.core.meshes.tile import tile_mesh
from windsea.core.sampling.lattice_search import hexagonal, search

from .measure import Row, milliseconds

POINTS = 1_000_000
SIDES = {2: 1000, 3: 100, 4: 32}


def missed_variance(carried: IntArray, weights: FloatArray, side: int, steep: bool) -> float:
    """The variance outside the carried wave vectors, for an isotropic spectrum scaled to the grid.

    The steep one is a Gaussian, 1 % of its peak at the grid's Nyquist limit. The other has a sea's k⁻³ tail.
    """
    dimensions = len(carried)

    def density(n: FloatArray) -> FloatArray:
        scaled = n / (side / 2)
        return 0.01 ** (scaled**2) if steep else (1 + (4 * scaled) ** 2) ** -(dimensions / 2 + 1)

    radius = np.geomspace(1e-4, 1e6, 200_000) * side
    shell = 2 * np.pi ** (dimensions / 2) / math.gamma(dimensions / 2) * radius**dimensions
    total = (density(radius) * shell).sum() * np.log(radius[1] / radius[0])
    return float(1 - (density(np.linalg.norm(carried, axis=0)) * weights).sum() / total)


def bare_transform(shape: tuple[int, ...]) -> pyfftw.FFTW:
    spectrum = pyfftw.zeros_aligned((*shape[:-1], shape[-1] // 2 + 1), np.complex64)
    axes = tuple(range(len(shape)))
    return pyfftw.FFTW(spectrum, pyfftw.zeros_aligned(shape, np.float32), axes, "FFTW_BACKWARD", ("FFTW_ESTIMATE",))


def rows() -> Iterator[Row]:
    def build(seed: int) -> object:
        hexagonal.cache_clear()
        return tile_mesh(Sea(lattice="hexagonal", points=POINTS, seed=seed).tiles[0].sampling)

    seas = [Sea(lattice="hexagonal", points=POINTS), Sea(resolution=1024), Sea(lattice="fibonacci", points=POINTS)]
    frame, grid, fibonacci = milliseconds(*(sea.displacement for sea in seas), rounds=12)
    yield Row("Hexagonal frame, 1,000,000 points, over the grid's", frame, grid, at_most=1.5)
    yield Row("Fibonacci frame, 832,040 points, over the grid's", fibonacci, grid)
    yield Row(
        "Building that hexagonal sea and mesh over its frame", milliseconds(build, rounds=1)[0], frame, at_most=100
    )

    for dimensions, side in SIDES.items():
        lattice = search(side**dimensions, dimensions)
        plans = bare_transform(lattice.shape), bare_transform((side,) * dimensions)
        times = milliseconds(*(lambda _, plan=plan: plan.execute() for plan in plans))  # type: ignore[misc]
        yield Row(f"{dimensions}-D, one FFT on one core: lattice over grid", times[0], times[1])
        cube = np.array(list(itertools.product(range(1 - side // 2, side // 2 + 1), repeat=dimensions))).T
        pairs = np.r_[1.0, np.full(lattice.length // 2 - 1, 2), 1]
        for steep, name in ((False, "power-law"), (True, "Gaussian")):
            missed = [
                missed_variance(n, count, side, steep) for n, count in ((lattice.indices, pairs), (cube, np.ones(1)))
            ]
            title = f"{dimensions}-D, {name} spectrum, rms error: lattice over grid"
            yield Row(title, 100 * missed[0] ** 0.5, 100 * missed[1] ** 0.5, unit="%")

import numpy as np

from windsea.core.air.gridding import grid_side, on_grid
from windsea.core.sampling.lattice_search import search


def test_waves_known_on_a_lattice_are_found_again_on_the_grid():
    def waves(x, y, z):
        one, other = np.sin(2 * np.pi * (x - 2 * y + 3 * z) + 0.4), np.cos(2 * np.pi * (3 * x - z))
        return np.stack([one + 5, one * 2 - other], axis=-1)

    lattice = search(1000, 3)
    side = grid_side(lattice)
    z, y, x = np.mgrid[:side, :side, :side] / side
    found = on_grid(lattice, waves(*lattice.points().T), side)
    np.testing.assert_allclose(found, waves(x, y, z), atol=1e-5)  # single precision

import numpy as np
import pytest

from windsea.core import RandomField
from windsea.core.air.atmosphere import Air, AirSettings, von_karman
from windsea.core.air.random_field import isotropic
from windsea.core.sampling.lattice_search import search


@pytest.mark.parametrize("dimensions", [3, 4])
def test_the_wind_has_no_divergence(dimensions):
    """The field is rebuilt between the points from numpy's FFT of its values, and differenced there."""
    lattice = search(600, dimensions)
    density = isotropic(lambda k: von_karman(k, 1, 2))
    field = RandomField(lattice, 10, density, components=3, divergence_free=True, omega=np.sqrt, dtype=np.float64)
    bins = np.fft.rfft(field.values(1.5), axis=0, norm="forward")[:-1]
    places = np.random.default_rng(0).uniform(0, 10, (20, dimensions))

    def wind(x):
        return 2 * (np.exp(2j * np.pi * x @ lattice.indices[:, :-1] / 10) @ bins).real

    steps = 1e-5 * np.eye(dimensions)
    terms = np.array([(wind(places + steps[i]) - wind(places - steps[i]))[:, i] / 2e-5 for i in range(3)])
    assert np.abs(terms.sum(axis=0)).max() < 1e-7 * terms.std()
    assert np.abs(sum(field.derivative(i, 1.5)[:, i] for i in range(3))).max() < 1e-12


def test_the_wind_has_its_mean_and_its_resolved_gusts():
    k = np.geomspace(1e-4, 1e7, 20000)
    assert (von_karman(k, 2, 3) * k).sum() * np.log(k[1] / k[0]) == pytest.approx(1.5 * 4, rel=1e-3)
    air = Air(AirSettings(size=100, eddy_size=3, gusts=2, wind=5, direction=90))
    np.testing.assert_allclose(air.values(1).mean(axis=0), [0, 5, 0], atol=1e-3)
    # Some ten thousand modes share the variance, so it scatters by about 1 %.
    np.testing.assert_allclose(air.values(1).var(axis=0), 4 * air.resolved_share, rtol=0.05)


def test_cloud_fills_the_share_asked_for():
    density = Air(AirSettings(field="cloud", size=100, cover=0.2)).values(3)
    assert (density > 0).mean() == pytest.approx(0.2, abs=0.01)
    assert density.min() == 0 and density.max() <= 1

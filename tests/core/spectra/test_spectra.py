import math

import numpy as np
import pytest

from windsea.core import Settings
from windsea.core.spectra.dispersion import angular_frequency, group_velocity, wavenumber
from windsea.core.spectra.from_settings import spectrum_of
from windsea.core.spectra.models import elfouhaily
from windsea.core.spectra.spreading import SPREADINGS, Peak, cos_2s, elfouhaily_contrast

# The check values use g = 9.82 and we use 9.81, which moves a variance by 0.2 % and the steep
# flank below the peak by 0.5 %.


@pytest.mark.parametrize(
    ("wind", "hs", "mss"),
    [(3, 0.231, 0.0252), (5, 0.647, 0.0334), (10, 2.620, 0.0601), (15, 5.893, 0.0793), (20, 10.448, 0.0930)],
)
def test_elfouhaily_heights_and_slopes_are_the_check_values(wind, hs, mss):
    spectrum = spectrum_of(Settings(wind=wind))
    assert spectrum.hs == pytest.approx(hs, rel=0.003)
    assert spectrum.slope_variance == pytest.approx(mss, rel=0.003)


def test_elfouhaily_density_and_contrast_are_the_check_values():
    k = np.array([0.05, 0.1, 1, 10, 100, 370])
    density = [3.120278, 3.022952, 5.605605e-3, 4.046376e-6, 7.764727e-9, 2.465642e-10]
    contrast = [0.999992, 0.991044, 0.305717, 0.184720, 0.258432, 0.368839]
    np.testing.assert_allclose(elfouhaily(k, 10), density, rtol=0.007)
    np.testing.assert_allclose(elfouhaily_contrast(k, 0.84**2 * 9.81 / 100, 10), contrast, rtol=0.002)


@pytest.mark.parametrize(("fetch", "hs"), [(1, 0.170), (10, 0.525), (100, 1.43), (1000, 2.43)])
def test_fetch_limits_the_height(fetch, hs):
    assert spectrum_of(Settings(wind=10, fetch=fetch)).hs == pytest.approx(hs, rel=0.005)


@pytest.mark.parametrize("wind", [2, 5, 30])
def test_pierson_moskowitz_has_its_closed_form_variance_and_peak(wind):
    spectrum = spectrum_of(Settings(spectrum="pierson-moskowitz", wind=wind))
    assert spectrum.variance == pytest.approx(3.0324e-3 * wind**4 / 9.81**2, rel=1e-4)
    peak_omega = (4 * 0.74 / 5) ** 0.25 * 9.81 / (1.026 * wind)
    assert spectrum.peak_period == pytest.approx(2 * np.pi / peak_omega, rel=2e-4)


@pytest.mark.parametrize("name", SPREADINGS)
@pytest.mark.parametrize("k", [0.01, 0.05, 0.1, 0.3, 5, 300])
def test_every_spreading_integrates_to_one(name, k):
    angles = (np.arange(20000) + 0.5) * 2 * np.pi / 20000
    values = SPREADINGS[name](np.array([k]), np.cos(angles), Peak(0.1, 10, None, 8))
    assert values.min() >= 0
    assert values.mean() * 2 * np.pi == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("s", [0, 0.3, 2, 25, 200])
def test_cos_2s_has_the_gamma_function_constant(s):
    exact = math.exp(math.lgamma(s + 1) - math.lgamma(s + 0.5)) / (2 * math.sqrt(math.pi))
    assert cos_2s(np.array(1.0), s) == pytest.approx(exact, rel=1e-7)


def test_moving_energy_downwind_keeps_elfouhailys_sum_over_opposite_directions():
    angles, k, peak = np.linspace(0, np.pi, 50), np.array([1.0]), Peak(0.0692, 10, None, 8)
    both = sum(SPREADINGS["elfouhaily"](k, sign * np.cos(angles), peak) for sign in (1, -1))
    np.testing.assert_allclose(both, (1 + 0.3057 * np.cos(2 * angles)) / np.pi, rtol=1e-3)


def test_dispersion_has_its_deep_shallow_and_capillary_limits():
    assert angular_frequency(np.array(0.1)) == pytest.approx(math.sqrt(0.981))
    assert angular_frequency(np.array(0.001), depth=2) / 0.001 == pytest.approx(math.sqrt(9.81 * 2), rel=1e-5)
    assert angular_frequency(np.array(370.0)) / 370 == pytest.approx(0.23, abs=0.001)


@pytest.mark.parametrize("depth", [None, 0.05, 3, 4000])
def test_group_velocity_and_the_inverse_agree_with_the_dispersion_relation(depth):
    k = np.geomspace(1e-4, 5e3, 200)
    difference = (angular_frequency(k * 1.00001, depth) - angular_frequency(k * 0.99999, depth)) / (2e-5 * k)
    np.testing.assert_allclose(group_velocity(k, depth), difference, rtol=1e-7)
    np.testing.assert_allclose(wavenumber(angular_frequency(k, depth), depth), k, rtol=1e-12)

import numpy as np
import pytest

from windsea.core import InputError, Sea, Settings, summarise
from windsea.core.reference import analysis
from windsea.core.reference.profile import LineSpectrum, horoshenkov, profile, profile_from_autocovariance, time_series
from windsea.core.spectra.models import pierson_moskowitz

IN_K = LineSpectrum(lambda k: pierson_moskowitz(k, 5))
IN_OMEGA = LineSpectrum(lambda w: 0.0081 * 9.81**2 / w**5 * np.exp(-0.74 * (9.81 / (w * 5.13)) ** 4), "omega")


def test_a_spectrum_converts_to_the_closed_forms_in_other_variables():
    omega = np.linspace(1, 5, 9)  # capillarity, which the closed forms leave out, is below 1e-4 here
    np.testing.assert_allclose(IN_K.to("omega").density(omega), IN_OMEGA.density(omega), rtol=2e-4)
    np.testing.assert_allclose(IN_OMEGA.to("f").density(omega / 2 / np.pi), 2 * np.pi * IN_OMEGA.density(omega))
    np.testing.assert_allclose(IN_K.to("nu", two_sided=True).density(-omega), np.pi * IN_K.density(2 * np.pi * omega))


@pytest.mark.parametrize("variable", ["k", "nu", "omega", "f"])
@pytest.mark.parametrize("two_sided", [False, True])
def test_the_surface_does_not_depend_on_how_its_spectrum_is_written(variable, two_sided):
    np.testing.assert_allclose(profile(IN_K.to(variable, two_sided), 100, 64), profile(IN_K, 100, 64), atol=1e-12)


def test_a_time_series_has_the_analytic_variance_and_peak():
    series = [time_series(IN_OMEGA, 200, 2048, seed) for seed in range(100)]
    # About fifty frequencies share the variance: one record scatters by 14 %, the mean by 1.4 %.
    assert np.var(series) == pytest.approx(0.01969, rel=0.056)
    density = analysis.one_sided(analysis.mean_periodogram(series, 200))
    assert np.argmax(np.convolve(density, np.ones(9), "same")) * 2 * np.pi / 200 == pytest.approx(1.68, rel=0.08)


@pytest.mark.parametrize(
    ("values", "in_math_order"), [([0, 1, 2, -1], [-1, 0, 1, 2]), ([0, 1, 2, -2, -1], [-2, -1, 0, 1, 2])]
)
def test_math_order_ends_with_the_nyquist_frequency(values, in_math_order):
    assert analysis.math_order(np.array(values)).tolist() == analysis.steps(len(values)).tolist() == in_math_order
    assert analysis.fft_order(np.array(in_math_order)).tolist() == values


def test_one_oblique_wave_has_its_known_statistics():
    x, y = np.meshgrid(np.arange(32) * 100 / 32, np.arange(20) * 50 / 20)
    heights = 0.5 * np.cos(2 * np.pi * (3 * x / 100 + 2 * y / 50))
    assert analysis.measured_hs(heights) == pytest.approx(np.sqrt(2))
    assert analysis.slope_variance(heights, (100, 50)) == pytest.approx(0.125 * (2 * np.pi / 20) ** 2)
    assert analysis.parseval_ratio(heights, (100, 50)) == pytest.approx(1)
    assert analysis.periodogram(heights, (100, 50))[9 + 2, 15 + 3] == pytest.approx(0.0625 * 5000 / (2 * np.pi) ** 2)


@pytest.mark.parametrize("samples", [8, 11])
def test_autocovariances_equal_their_direct_sums(samples):
    z = np.random.default_rng(1).normal(3, 1, samples)
    d, lags = z - z.mean(), analysis.steps(samples)
    np.testing.assert_allclose(analysis.autocovariance(z), [d @ np.roll(d, lag) / samples for lag in lags])
    usual = [d[abs(lag) :] @ d[: samples - abs(lag)] / samples for lag in lags]
    np.testing.assert_allclose(analysis.autocovariance(z, periodic=False), usual)
    _, density = analysis.spectrum_from_autocovariance(analysis.autocovariance(z), 7)
    np.testing.assert_allclose(density, 2 * np.pi * analysis.periodogram(d, 7), atol=1e-12)


def test_a_surface_from_white_autocovariance_fills_the_nyquist_bin_once():
    white = (analysis.steps(4) == 0).astype(float)
    powers = analysis.mean_periodogram(
        [profile_from_autocovariance(white, 2 * np.pi, seed) for seed in range(600)], 2 * np.pi
    )
    np.testing.assert_allclose(powers, [0.25, 0, 0.25, 0.25], atol=4 * 0.25 * np.sqrt(2 / 600))


def test_a_function_that_is_no_autocovariance_is_refused():
    with pytest.raises(InputError, match="no autocovariance"):
        profile_from_autocovariance(-horoshenkov(analysis.lags(64, 4)), 4)


def test_tessendorfs_convention_is_the_same_waves_twice_as_high():
    np.testing.assert_allclose(
        Sea(resolution=32, convention="tessendorf").height(1), 2 * Sea(resolution=32).height(1), atol=1e-5
    )
    assert summarise(Settings(convention="tessendorf")).hs_resolved == pytest.approx(
        2 * summarise(Settings()).hs_resolved
    )


def test_rescaling_gives_a_sea_the_whole_slope_variance():
    sea = Sea(wind=10, size=200, resolution=512, rescale_slopes=True)
    # Tens of thousands of waves share the slopes, so they scatter by under 1 %.
    assert analysis.slope_variance(sea.height(), 200) == pytest.approx(0.0601, rel=0.03)
    assert analysis.slope_variance(Sea(wind=10, size=200, resolution=512).height(), 200) < 0.03


def test_rescaling_warns_where_it_inflates_heights_and_is_refused_where_undefined():
    coarse = Settings(size=1000, resolution=128, rescale_slopes=True)
    (advice,) = summarise(coarse).advice
    assert summarise(coarse).resolved_share > 1.1 and not summarise(coarse.replace(**advice.fix)).advice
    with pytest.raises(InputError, match="rescale_slopes needs"):
        Sea(coarse, resolution=8)

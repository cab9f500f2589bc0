import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from windsea.core import Grid, Sea, Tile
from windsea.core.sampling.cell_variance import mode_variance
from windsea.core.synthesis.noise import complex_normal


def direct_sum(sea, time):
    """Displacement, velocity and normal as plain sums of real waves: no FFT, no Hermitian bookkeeping."""
    grid, settings = sea.tiles[0].sampling, sea.settings
    spans = [range(-(n // 2), n // 2 + 1) for n in (grid.columns, grid.rows)]
    n = np.array([pair for pair in itertools.product(*spans) if any(pair)]).T
    k = 2 * np.pi * n / np.array(sea.tiles[0].size)[:, None]
    length = np.hypot(*k)
    tanh = np.tanh(length * (settings.depth or np.inf))
    omega = np.sqrt(9.81 * length * (1 + (length / 370) ** 2) * tanh)
    variance = mode_variance(sea.spectrum.directional, n, sea.tiles[0].size)[0]
    waves = np.sqrt(2 * variance) * complex_normal(settings.seed, 0, n) * np.exp(1j * (sea.points() @ k - omega * time))
    motion = np.stack([*(1j * settings.choppiness * k / length / tanh), np.ones_like(length)], axis=-1)
    tangents = [np.eye(3)[axis] + ((1j * k[axis] * waves) @ motion).real for axis in (0, 1)]
    normal = np.cross(*tangents)
    normal /= np.linalg.norm(normal, axis=-1, keepdims=True)
    return (waves @ motion).real, ((-1j * omega * waves) @ motion).real, normal


@pytest.mark.parametrize("shape", [(8, 8), (7, 7), (6, 9), (9, 4), (12, 10), (2, 2)])
@pytest.mark.parametrize(("depth", "choppiness"), [(None, 1), (4, 0.7), (None, 0)])
def test_the_fft_equals_a_direct_sum_of_waves(shape, depth, choppiness):
    sea = Sea(
        wind=5, direction=35, spreading="cos-2s", spreading_exponent=1, depth=depth, choppiness=choppiness,
        seed=3, tile=Tile(Grid(*shape), (40, 55)), dtype=np.float64,
    )  # fmt: skip
    displacement, velocity, normal = direct_sum(sea, 1.7)
    assert np.abs(displacement).max() > 0.01
    np.testing.assert_allclose(sea.height(1.7), displacement[..., 2], atol=1e-13)
    np.testing.assert_allclose(sea.displacement(1.7), displacement, atol=1e-13)
    np.testing.assert_allclose(sea.velocity(1.7), velocity, atol=1e-13)
    np.testing.assert_allclose(sea.normal(1.7), normal, atol=1e-13)


def test_parseval_relation_holds_between_heights_and_amplitudes():
    sea = Sea(resolution=45, spreading="cos-2s", spreading_exponent=1, dtype=np.float64)
    modes = sea.surface.modes
    amplitudes = modes.evolve(2.0)
    assert np.mean(sea.height(2.0) ** 2) == pytest.approx(2 * modes.total(np.abs(amplitudes) ** 2), rel=1e-12)
    assert sea.height(2.0).mean() == pytest.approx(0, abs=1e-14)


@pytest.mark.parametrize("spreading", ["elfouhaily", "cos-2s"])
def test_ensemble_variance_is_the_analytic_pierson_moskowitz_variance(spreading):
    variances = [
        Sea(spectrum="pierson-moskowitz", spreading=spreading, wind=5, size=80, resolution=96, seed=seed)
        .height(3)
        .var()
        for seed in range(200)
    ]
    # One surface scatters by 12 %, so the mean of 200 by 0.85 %; allow four times that.
    assert np.mean(variances) == pytest.approx(3.0324e-3 * 5**4 / 9.81**2, rel=0.035)


def test_the_nyquist_bins_hold_the_variance_of_both_their_waves():
    # On 2 x 2 samples every wave is at a Nyquist frequency.
    tile = Tile(Grid(2, 2), (20, 20))
    seas = [Sea(wind=5, tile=tile, seed=seed) for seed in range(1000)]
    axis = (np.arange(-300, 300) + 0.5) / 200
    n = np.array(np.meshgrid(axis, axis)).reshape(2, -1)
    step = 2 * np.pi / 20
    expected = seas[0].spectrum.directional(n[:, np.abs(n).max(axis=0) > 0.5] * step)[0].sum() * (step / 200) ** 2
    # One surface scatters by about 100 %, so the mean of 1000 by 3 %; a wrong term is a factor of 2.
    assert np.mean([sea.height(1).var() for sea in seas]) == pytest.approx(expected, rel=0.13)


@pytest.mark.parametrize("direction", [0, 90, 215])
@pytest.mark.parametrize("spreading", ["elfouhaily", "cos-2s"])
def test_waves_travel_downwind(direction, spreading):
    sea = Sea(direction=direction, spreading=spreading, resolution=128, size=2000)
    # A pattern that moves along d has ∂z/∂t = −c d·∇z.
    drift = -(sea.velocity()[..., 2:] * sea.surface.slope()).mean(axis=(0, 1))
    error = np.angle(complex(*drift) * np.exp(-1j * np.radians(direction)), deg=True)
    assert abs(error) < 4  # thousands of modes, each spread by 40°, leave about 1°


@pytest.mark.parametrize("depth", [None, 5])
def test_each_wave_travels_at_its_phase_speed(depth):
    sea = Sea(size=200, resolution=32, depth=depth, dtype=np.float64)
    turned = np.angle(np.fft.fft2(sea.height(0.5))[0, 3] / np.fft.fft2(sea.height(0))[0, 3])
    k = 2 * np.pi * 3 / 200
    assert -turned / 0.5 / k == pytest.approx(np.sqrt(9.81 / k * np.tanh(k * (depth or np.inf))), rel=1e-6)


def test_choppiness_sharpens_crests_and_widens_troughs():
    sea = Sea(resolution=128)
    moved = sea.displacement()
    spacing = np.roll(moved[..., 0], -1, axis=1) - np.roll(moved[..., 0], 1, axis=1)
    sigma = moved[..., 2].std()
    assert spacing[moved[..., 2] > sigma].mean() < -0.3 * sigma
    assert spacing[moved[..., 2] < -sigma].mean() > 0.3 * sigma


@pytest.mark.parametrize("loop", [0, 20])
def test_velocity_is_the_time_derivative_of_displacement(loop):
    sea = Sea(resolution=32, depth=20, loop=loop, dtype=np.float64)
    difference = (sea.displacement(5.0001) - sea.displacement(4.9999)) / 0.0002
    np.testing.assert_allclose(sea.velocity(5), difference, atol=1e-7)


def test_a_loop_repeats_exactly_and_has_no_jump():
    sea = Sea(resolution=32, loop=12.5)
    np.testing.assert_array_equal(sea.displacement(1.25), sea.displacement(13.75))
    np.testing.assert_allclose(sea.height(12.5 - 1e-5), sea.height(0), atol=1e-4)
    assert np.abs(sea.height(6) - sea.height(0)).max() > 1


def test_phases_are_accurate_at_frame_one_million():
    sea = Sea(wind=3, size=10, resolution=16)
    np.testing.assert_allclose(sea.displacement(1e6 / 24), direct_sum(sea, 1e6 / 24)[0], atol=2e-7)


def test_results_are_not_overwritten_by_later_calls_or_other_threads():
    sea = Sea(resolution=64)
    alone = [Sea(resolution=64).displacement(time) for time in range(12)]
    with ThreadPoolExecutor(4) as pool:
        np.testing.assert_array_equal(list(pool.map(sea.displacement, range(12))), alone)


@pytest.mark.parametrize("resolution", [512, 600, 1024])
def test_the_thread_count_does_not_change_a_bit(resolution):
    one, *others = (Sea(resolution=resolution, threads=threads).displacement(2) for threads in (1, 2, 3, 8))
    assert all(np.array_equal(one, other) for other in others)

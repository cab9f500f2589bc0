import numpy as np
import pytest

from windsea.core import Sea
from windsea.core.synthesis.noise import complex_normal


def test_the_noise_is_splitmix64_and_box_muller_in_plain_integers():
    state = 0
    for word in (7, 2, -3, 5):
        state = (state + (word + 1) * 0x9E3779B97F4A7C15) % 2**64
        state = (state ^ state >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        state = (state ^ state >> 27) * 0x94D049BB133111EB % 2**64
        state ^= state >> 31
    expected = np.sqrt(-np.log(((state >> 32) + 0.5) / 2**32)) * np.exp(2j * np.pi * (state % 2**32) / 2**32)
    assert complex_normal(7, 2, np.array([[-3], [5]]))[0] == pytest.approx(expected, rel=1e-14)


def test_the_noise_is_gaussian_and_uncorrelated():
    n = np.mgrid[-200:200, -200:200].reshape(2, -1)
    noise = complex_normal(0, 0, n)
    sigma = 1 / np.sqrt(noise.size)
    assert np.mean(np.abs(noise) ** 2) == pytest.approx(1, abs=4 * sigma)
    assert np.mean(noise.real**4) == pytest.approx(3 / 4, abs=4 * np.sqrt(6) * sigma)
    neighbours = [complex_normal(0, 0, other) for other in (-n, n[::-1] + 400, n + [[1], [0]], n + [[0], [1]])]
    for other in (*neighbours, complex_normal(1, 0, n), complex_normal(0, 1, n), noise.conj(), 1):
        assert abs(np.mean(noise * np.conj(other))) < 4 * sigma


def test_one_sea_is_pinned():
    """Users' shots depend on these numbers: a change here breaks a promise."""
    sea = Sea(wind=10, direction=30, seed=1, resolution=64)
    assert sea.size == pytest.approx(667.8947886052692, rel=1e-11)
    pinned = [
        [0.7006125, -0.0627395, 0.2292984],
        [-0.2235724, 0.2270837, 0.2303797],
        [-0.7161187, -0.158086, 0.0901974],
    ]
    np.testing.assert_allclose(sea.displacement(100)[[0, 17, 63], [0, 40, 5]], pinned, atol=5e-6)


@pytest.mark.parametrize("size", [0, 300])
def test_a_seed_gives_the_same_waves_at_every_resolution(size):
    n = np.r_[-15:16]
    coarse, *finer = (
        np.fft.fft2(Sea(size=size, resolution=side, seed=5, dtype=np.float64).height(9), norm="forward")[np.ix_(n, n)]
        for side in (32, 45, 512)
    )
    for other in finer:
        np.testing.assert_allclose(other, coarse, atol=1e-14)


@pytest.mark.parametrize("size", [0, 500])
@pytest.mark.parametrize("name", ["wind", "direction"])
def test_waves_change_smoothly_with_the_wind(size, name):
    heights = np.array([Sea(size=size, resolution=32, **{name: value}).height(1) for value in np.arange(9, 11, 0.05)])
    steps = np.diff(heights, axis=0).std(axis=(1, 2))
    assert steps.max() < 0.03 * heights.std()
    assert steps.max() < 2 * np.median(steps)

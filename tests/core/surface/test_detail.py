import itertools

import numpy as np
import pytest

from windsea.core import Grid, InputError, Sea, Tile, summarise
from windsea.core.sampling.cell_variance import mode_variance
from windsea.core.spectra.directional import WAVENUMBERS


@pytest.mark.parametrize("cascades", [2, 3, 4])
@pytest.mark.parametrize(
    "more", [{"wind": 3}, {"wind": 25, "resolution": 64}, {"wind": 3, "swell_height": 0.3, "swell_period": 20}]
)
def test_cascades_count_each_wave_once_and_sample_it_four_times(cascades, more):
    sea, variance = Sea(cascades=cascades, **more), 0
    for tile, surface in zip(sea.tiles, sea.surfaces, strict=True):
        modes = mode_variance(tile.density(sea.spectrum), tile.sampling.indices, tile.size).sum(axis=0)
        variance += surface.modes.total(modes)
        assert np.hypot(*tile.sampling.indices)[modes > 0].max() <= sea.settings.resolution / 4
    assert sum(tile.weight(WAVENUMBERS) for tile in sea.tiles).max() == 1
    assert 4 * np.sqrt(variance) == pytest.approx(sea.spectrum.hs, rel=0.02)
    assert 4 * np.sqrt(variance) == pytest.approx(summarise(sea.settings).hs_resolved, rel=0.005)


def test_four_cascades_span_kilometres_to_centimetres_with_no_common_period():
    tiles = Sea(cascades=4).tiles
    assert tiles[0].size[0] > 1000 and 2 * np.pi / tiles[-1].band[1] < 0.05
    for large, small in itertools.pairwise(tile.size[0] for tile in tiles):
        assert min(abs(n * large / small - round(n * large / small)) for n in (1, 2, 3)) > 0.05


def test_cascades_are_the_same_waves_at_256_and_above():
    coarse, fine = (Sea(cascades=3, resolution=side) for side in (256, 512))
    for index in (0, 1):
        np.testing.assert_allclose(
            fine.surfaces[index].height(1)[::2, ::2], coarse.surfaces[index].height(1), atol=1e-5
        )
    with pytest.raises(InputError, match="surfaces"):
        coarse.height()


@pytest.mark.parametrize("wind", [8, 12, 16, 20])
@pytest.mark.parametrize("more", [{}, {"cascades": 3}, {"fetch": 20, "resolution": 128}, {"lattice": "hexagonal"}])
def test_mean_foam_follows_monahans_law(wind, more):
    cover = np.mean([sum(s.foam(time).mean() for s in Sea(wind=wind, **more).surfaces) for time in (0, 50)])
    assert 1 / 1.5 < cover / (3.84e-6 * wind**3.41) < 1.5


def test_there_is_no_foam_in_a_calm_or_on_a_swell_and_the_amount_scales_it():
    for calm in (
        {"wind": 0},
        {"wind": 2.9},
        {"wind": 0, "swell_height": 3},
        {"hs": 0.5, "peak_period": 14},
        {"foam_amount": 0},
    ):
        assert not Sea(resolution=32, **calm).foam(3).any()
    assert Sea(wind=14, foam_amount=3).foam().mean() / Sea(wind=14).foam().mean() == pytest.approx(3, rel=0.2)


def test_foam_is_born_where_the_surface_compresses_then_fades_in_seconds():
    sea = Sea(wind=16)
    before, now = sea.foam(9.9), sea.foam(10)
    moved = sea.displacement(10)
    stretch = np.gradient(moved[..., 0], axis=1) + np.gradient(moved[..., 1], axis=0)
    born = (now > before) & (now > 0.3)
    assert stretch[born].max() < 0 and 0 <= now.min() <= now.max() <= 1
    solid = now > 0.9
    left = [np.median(sea.foam(10 + seconds)[solid]) for seconds in (1, 3, 9)]
    assert left[0] > 0.6 > left[1] > 0.2 and left[2] == 0


def test_foam_is_the_same_played_at_any_rate_scrubbed_or_alone():
    alone = Sea(wind=18, resolution=64).foam(3.125)
    assert alone.any()
    for times in (np.arange(75) / 24, np.arange(0, 3, 0.5), [90, 3.3, -4]):
        sea = Sea(wind=18, resolution=64)
        for time in times:
            sea.foam(time)
        np.testing.assert_array_equal(sea.foam(3.125), alone)


@pytest.mark.parametrize("loop", [3.5, 20])
def test_foam_loops_with_the_sea(loop):
    sea = Sea(wind=18, resolution=64, loop=loop)
    assert sea.foam(0).any()
    np.testing.assert_array_equal(sea.foam(1.25), sea.foam(1.25 + 2 * loop))
    np.testing.assert_allclose(sea.foam(loop - 1e-5), sea.foam(0), atol=1e-3)


@pytest.mark.parametrize("more", [{"lattice": "hexagonal"}, {"tile": Tile(Grid(96, 64), (500, 300))}])
def test_the_water_above_a_displaced_sample_is_that_sample(more):
    sea = Sea(wind=10, resolution=64, dtype=np.float64, **more)
    moved = sea.displacement(2)
    water = sea.at(sea.points() + moved[..., :2] - sea.tiles[0].size, 2)
    np.testing.assert_allclose(water.height, moved[..., 2], atol=1e-5)
    np.testing.assert_allclose(water.velocity, sea.velocity(2), atol=1e-5)
    np.testing.assert_allclose(water.normal, sea.normal(2), atol=1e-5)


def test_the_water_between_samples_is_the_direct_sum_of_all_cascades():
    sea, points = Sea(cascades=2, dtype=np.float64), np.random.default_rng(0).uniform(-3000, 3000, (50, 2))
    water, exact = sea.at(points, 5), np.zeros((50, 3))
    for surface in sea.surfaces:
        k, z = surface.modes.wave_vectors(), surface.modes.evolve(5)
        z[surface.modes.sampling.repeated] /= 2
        waves = 2 * np.exp(1j * water.rest @ k) * z
        exact += (waves @ np.stack([*(1j * k / np.maximum(np.hypot(*k), 1e-9)), np.ones(len(z))], axis=-1)).real
    assert np.abs(water.rest + exact[:, :2] - points).std() < 0.02 * sea.spectrum.hs
    assert (water.height - exact[:, 2]).std() < 0.02 * sea.spectrum.hs
    assert sea.at((1, 2)).height.shape == ()

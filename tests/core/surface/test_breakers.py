import numpy as np
import pytest

from windsea.core import Sea


def stormy(**values):
    return Sea(**{"wind": 16, "resolution": 256, "size": 600, "breakers": True} | values).surface


def correlation(values, rows, columns):
    return np.mean(values * np.roll(values, (rows, columns), (0, 1))) / np.mean(values**2)


@pytest.mark.parametrize("wind", [10, 15, 20])
def test_the_cover_still_follows_monahan(wind):
    sea = Sea(wind=wind, breakers=True, cascades=3, resolution=128)
    cover = np.mean([sum(surface.foam(time).mean() for surface in sea.surfaces) for time in range(0, 90, 15)])
    assert 1 / 1.5 < cover / (3.84e-6 * wind**3.41) < 1.5


@pytest.mark.parametrize("direction", [0, 90])
def test_a_front_is_long_across_the_wind_lies_on_a_face_and_runs_downwind(direction):
    surface, turned = stormy(direction=direction), np.transpose if direction else np.array
    fronts, later = (turned(surface.whitecaps(time)[..., 0]) for time in (5, 5.5))
    assert correlation(fronts, 2, 0) > 0.5 > 2 * correlation(fronts, 0, 2)
    assert np.average(turned(surface.slope(5)[..., direction // 90]), weights=fronts) < -0.02
    assert np.mean(later * np.roll(fronts, 1, 1)) > 3 * np.mean(later * np.roll(fronts, -1, 1))


def test_foam_ages_a_second_in_a_second_and_thins_as_it_does():
    surface = stormy()
    (_, aged, cover), (_, aged_later, later) = (np.moveaxis(surface.whitecaps(time), -1, 0) for time in (7.03, 8.1))
    left = (cover > 0.3) & (aged > 0) & (later < cover * np.exp(-1 / 3))
    assert left.sum() > 100 and np.array_equal(later, surface.foam(8.1))
    assert np.median(aged_later[left] / later[left] - aged[left] / cover[left]) * 8 == pytest.approx(1.07, abs=1e-3)


@pytest.mark.parametrize("loop", [0, 5])
def test_play_and_a_jump_give_the_very_same_whitecaps(loop):
    played = stormy(resolution=64, size=200, loop=loop)
    for time in np.arange(0, 12, 0.3):
        played.whitecaps(time)
    assert np.array_equal(played.whitecaps(12), stormy(resolution=64, size=200, loop=loop).whitecaps(12))

import numpy as np
import pytest

from windsea.core.air.atmosphere import Air, AirSettings

BREEZE = {"size": 8, "points": 2048, "eddy_size": 3, "gusts": 1.5, "wind": 1, "direction": 30, "seed": 0}


@pytest.fixture
def add_wind(bpy):
    def add(drawn=True):
        bpy.ops.windsea.add_air(field="wind", drawn=drawn)
        wind = bpy.context.object
        for name, value in (BREEZE | {"streaks": 10}).items():
            setattr(wind.windsea_air, name, value)
        bpy.context.view_layer.update()
        return wind

    return add


@pytest.fixture
def true_wind():
    """The breeze at places measured from its centre, summed wave by wave from numpy's FFT of the lattice's values."""

    def at(places, time, **changed):
        air = Air(AirSettings(**BREEZE | changed))
        bins = np.fft.rfft(air.values(time), axis=0, norm="forward")
        bins[1:-1] *= 2
        return (
            np.exp(2j * np.pi * (np.array(places) / air.settings.size + 0.5) @ air.field.sampling.indices) @ bins
        ).real

    return at


@pytest.fixture
def assert_is_wind():
    def check(found, expected):
        # Straight lines between cells miss up to 30 % of the shortest waves, which are a third of the gusts' size.
        # That makes at most 0.1 of BREEZE's resolved gusts of about 1 m/s.
        assert np.sqrt(np.mean((found - expected) ** 2)) < 0.1

    return check

import pytest

from windsea.core.meshes.horizon import Horizon


@pytest.mark.parametrize(("budget", "cell"), [(10_000, 0.05), (250_000, 0.125), (250_000, 50)])
def test_the_horizon_mesh_nearly_fills_its_budget(budget, cell):
    horizon = Horizon.within(budget, cell)
    denser = Horizon(cell, horizon.half + 2, horizon.levels)
    assert len(horizon.mesh().vertices) <= budget < len(denser.mesh().vertices)

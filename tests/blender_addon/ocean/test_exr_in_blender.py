import numpy as np
import pytest

from windsea.core import Sea


@pytest.mark.parametrize("name", ["height", "displacement"])
def test_blender_loads_a_map_upright_and_with_its_negative_values(bpy, cli, tmp_path, name):
    cli("bake --resolution 24 --maps", name, "--out", tmp_path)
    image = bpy.data.images.load(str(tmp_path / f"{name}_0001.exr"))
    image.colorspace_settings.is_data = True
    pixels = np.array(image.pixels).reshape(24, 24, 4)[..., :3]
    expected = np.atleast_3d(getattr(Sea(resolution=24), name)(1 / 24))
    assert expected.min() < -1
    np.testing.assert_allclose(pixels, np.broadcast_to(expected, pixels.shape), atol=1e-6)

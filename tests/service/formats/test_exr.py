import numpy as np
import pytest

from windsea.core import Settings
from windsea.service.baking.file_sizes import half_frame_bytes
from windsea.service.baking.whole_bake import bake
from windsea.service.formats.exr import openimageio, read_exr, write_exr
from windsea.service.jobs.job import Job


@pytest.mark.parametrize("shape", [(1, 1, 3), (128, 128, 1), (129, 300, 3), (257, 5, 1)])
@pytest.mark.parametrize("half", [False, True])
@pytest.mark.parametrize("packed", [False, True])
def test_a_picture_of_any_shape_comes_back_whole(tmp_path, shape, half, packed):
    pixels = np.random.default_rng(0).normal(size=shape).astype(np.float32)
    write_exr(tmp_path / "map.exr", pixels, half, packed=packed)
    np.testing.assert_array_equal(read_exr(tmp_path / "map.exr"), pixels.astype(np.float16) if half else pixels)


def test_what_the_mesh_reads_of_small_cascades_is_in_plain_tiles_and_its_size_is_foreseen(tmp_path):
    settings, maps = Settings(cascades=2, resolution=160), ("displacement", "normal")
    bake(Job(settings=settings, frames="1", maps=",".join(maps), half=True), tmp_path)
    files = [openimageio().ImageInput.open(str(tmp_path / f"{name}_c1_0001.exr")) for name in maps]
    assert [(file.spec()["compression"], file.spec().tile_width) for file in files] == [("none", 128), ("zip", 0)]
    size = sum(path.stat().st_size for path in tmp_path.glob("*.exr"))
    assert half_frame_bytes(settings, maps) == pytest.approx(size, rel=0.1)  # as the manual says

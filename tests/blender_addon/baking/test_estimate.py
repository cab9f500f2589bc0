import re

import pytest

SEAS = {
    "one tile": {},
    "cascades in a storm": {"wind": 25, "cascades": 3},
    "no chop or foam, which packs far better": {"wind": 3, "choppiness": 0},
    "a lattice": {"lattice": "fibonacci"},
}


def shown_bytes(sidebar):
    number, unit = re.search(r"Size on Disk ([\d.]+) (kB|MB)", sidebar()).groups()
    return float(number) * {"kB": 1e3, "MB": 1e6}[unit]


def baked_bytes(bpy, folder):
    bpy.ops.windsea.bake()
    return sum(path.stat().st_size for path in folder.glob("*.exr"))


@pytest.mark.parametrize("half", [False, True])
@pytest.mark.parametrize("sea", SEAS)
def test_the_size_shown_before_a_bake_is_that_of_its_files(bpy, studio, sidebar, tmp_path, sea, half):
    studio.add(resolution=64, viewport_resolution=16, bake_half=half, bake_folder=str(tmp_path), **SEAS[sea])
    # Floats are counted, and shown to three digits. Half floats are packed by another zlib, and at another time.
    assert shown_bytes(sidebar) == pytest.approx(baked_bytes(bpy, tmp_path), rel=0.05 if half else 0.01)


def test_the_size_follows_keys_through_the_shot(bpy, studio, sidebar, tmp_path):
    ocean = studio.add(resolution=64, bake_half=True, bake_folder=str(tmp_path))
    studio.scene.frame_end = 10
    studio.key(ocean, "choppiness", {10: 1, 5: 0, 1: 0})
    assert shown_bytes(sidebar) == pytest.approx(baked_bytes(bpy, tmp_path), rel=0.1)

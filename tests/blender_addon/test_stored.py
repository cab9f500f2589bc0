"""What earlier versions stored must open with the same sea. Never remake these fixtures."""

from pathlib import Path

import numpy as np
import pytest


@pytest.mark.parametrize(
    "blend", sorted(Path(__file__).parents[1].glob("fixtures/*/shot.blend")), ids=lambda p: p.parent.name
)
def test_a_stored_blend_file_shows_its_stored_seas(bpy, studio, sidebar, blend):
    bpy.ops.wm.open_mainfile(filepath=str(blend))
    expected = np.load(blend.with_name("vertices.npz"))
    assert set(expected) == set(studio.scene.objects.keys())
    for obj in studio.scene.objects:
        matrix = np.array(studio.evaluated(obj, 2).matrix_world)
        np.testing.assert_allclose(
            studio.vertices(obj) @ matrix[:3, :3].T + matrix[:3, 3], expected[obj.name], atol=1e-3
        )
    bpy.context.view_layer.objects.active = bpy.data.objects["Baked"]
    assert "Playing" in sidebar() and "out of date" not in sidebar()
    np.testing.assert_allclose(studio.vertices_without_addon(blend, "Baked", [2])[0], expected["Baked"], atol=1e-3)

import json
import subprocess
import sys

import numpy as np

from windsea.core import Sea


def test_compare_places_both_conventions_side_by_side_with_their_heights(bpy, studio):
    studio.add(wind=8)
    bpy.ops.windsea.compare()
    mobley, tessendorf = bpy.data.objects["Mobley"], bpy.data.objects["Tessendorf"]
    sea = Sea(wind=8, resolution=16)
    np.testing.assert_allclose(studio.vertices(tessendorf)[:, 2], 2 * studio.vertices(mobley)[:, 2], atol=1e-5)
    assert tessendorf.location.x - mobley.location.x > sea.size
    hs = 4 * sea.height(1 / 24).std()
    labels = [tile.children[0].data.body for tile in (mobley, tessendorf)]
    assert labels == [f"Mobley\nHs {hs:.2f} m", f"Tessendorf\nHs {2 * hs:.2f} m"]


def test_the_program_adds_the_built_in_modifier_where_bpy_is_installed(bpy):
    done = subprocess.run([sys.executable, "-m", "windsea", "compare", "--json"], capture_output=True, check=True)
    builtin = json.loads(done.stdout)["builtin"]
    np.testing.assert_allclose(builtin["hs"], 1, atol=0.15)
    np.testing.assert_allclose(builtin["hs_theory"][::2], [0.56, 2.25, 5.05], atol=0.01)

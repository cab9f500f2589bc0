import pytest

import windsea


@pytest.fixture
def bpy():
    """Real Blender, with an empty scene and the add-on enabled."""
    module = pytest.importorskip("bpy", reason="bpy is not installed; scripts/test.py installs it")
    module.ops.wm.read_factory_settings(use_empty=True)
    windsea.register()
    yield module
    windsea.unregister()

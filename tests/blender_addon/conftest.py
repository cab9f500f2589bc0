import subprocess
import sys

import numpy as np
import pytest

import windsea
from windsea.service.formats.exr import read_exr


@pytest.fixture
def bpy(capfd):
    """Real Blender, with an empty scene and the add-on enabled. An exception in a handler fails the test."""
    module = pytest.importorskip("bpy", reason="bpy is not installed; scripts/test.py installs it")
    module.ops.wm.read_factory_settings(use_empty=True)
    module.context.scene.frame_end = 4
    windsea.register()
    yield module
    windsea.unregister()
    assert "Traceback" not in capfd.readouterr().err


@pytest.fixture
def studio(bpy, tmp_path):
    return Studio(bpy, tmp_path)


class Studio:
    """Does what an artist would, and measures what Blender then shows."""

    def __init__(self, bpy, folder):
        self.bpy, self.folder = bpy, folder

    @property
    def scene(self):
        return self.bpy.context.scene

    def add(self, **values):
        assert self.bpy.ops.windsea.add_ocean() == {"FINISHED"}
        return self.set(self.bpy.context.object, **({"resolution": 16} | values))

    def set(self, obj, **values):
        for name, value in values.items():
            setattr(obj.windsea, name, value)
        self.bpy.context.view_layer.update()
        return obj

    def key(self, obj, name, values):
        for frame, value in values.items():
            setattr(obj.windsea, name, value)
            obj.keyframe_insert(f"windsea.{name}", frame=frame)

    def save(self, name="shot.blend"):
        self.bpy.ops.wm.save_as_mainfile(filepath=str(self.folder / name))
        return self.folder / name

    def evaluated(self, obj, frame=None):
        if frame is not None:
            self.scene.frame_set(int(frame), subframe=frame % 1)
        return obj.evaluated_get(self.bpy.context.evaluated_depsgraph_get())

    def attribute(self, obj, name, frame=None):
        attribute = self.evaluated(obj, frame).data.attributes[name]
        vector = attribute.data_type == "FLOAT_VECTOR"
        values = np.empty(len(attribute.data) * (3 if vector else 1), np.float32)
        attribute.data.foreach_get("vector" if vector else "value", values)
        return values.reshape(-1, 3) if vector else values

    def vertices(self, obj, frame=None):
        return self.attribute(obj, "position", frame)

    @staticmethod
    def tile(displacement, size):
        """The vertices of a closed grid tile with this displacement."""
        side = len(displacement)
        y, x = np.mgrid[: side + 1, : side + 1] * size / side
        closed = np.pad(displacement, ((0, 1), (0, 1), (0, 0)), mode="wrap")
        return (np.stack([x, y, 0 * x], axis=-1) + closed).reshape(-1, 3)

    def assert_shows(self, obj, sea, frame, time=None):
        expected = self.tile(sea.displacement(frame / 24 if time is None else time), sea.size)
        np.testing.assert_allclose(self.vertices(obj, frame), expected, atol=1e-3)

    def heights_under(self, points):
        """Where rays from above meet the evaluated scene's ocean."""
        ocean = self.bpy.data.objects["Ocean"].evaluated_get(self.bpy.context.evaluated_depsgraph_get())
        from mathutils import Vector

        to_object, found = ocean.matrix_world.inverted(), []
        for x, y in points:
            hit, place, *_ = ocean.ray_cast(to_object @ Vector((x, y, 60)), to_object.to_3x3() @ Vector((0, 0, -1)))
            assert hit
            found.append((ocean.matrix_world @ place).z)
        return np.array(found)

    def pause(self):
        """Run the add-on's timer, as a window would."""
        from windsea.blender_addon import handlers

        self.bpy.context.view_layer.update()
        handlers._watch()

    def orphans(self):
        self.bpy.context.view_layer.update()
        data = self.bpy.data
        return [
            b.name
            for blocks in (data.meshes, data.materials, data.images, data.node_groups)
            for b in blocks
            if not b.users
        ]

    def look_down(self, size, pixels):
        """Cycles from above, with pixel (j, i) centred on the point (i, j) × size/pixels."""
        bpy, scene, centre = self.bpy, self.scene, size / 2 - size / pixels / 2
        scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
        scene.collection.objects.link(scene.camera)
        scene.camera.location, scene.camera.data.type, scene.camera.data.ortho_scale = (
            (centre, centre, 50),
            "ORTHO",
            size,
        )
        scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 1, False
        scene.cycles.filter_width = 0.01
        scene.render.resolution_x = scene.render.resolution_y = pixels
        scene.render.image_settings.file_format = "OPEN_EXR"
        scene.render.filepath = str(self.folder / "render") + "/"

    def glow(self, obj, output):
        """Make the ocean emit 10 + an output of its maps' group, or of the Geometry node."""
        tree = obj.active_material.node_tree
        maps = (
            next(node for node in tree.nodes if node.type == "GROUP" and output in node.outputs)
            if output != "Position"
            else None
        )
        source = (maps or tree.nodes.new("ShaderNodeNewGeometry")).outputs[output]
        add = tree.nodes.new("ShaderNodeVectorMath")
        add.inputs[1].default_value = (10, 10, 10)
        tree.links.new(source, add.inputs[0])
        tree.links.new(add.outputs[0], next(node for node in tree.nodes if node.type == "OUTPUT_MATERIAL").inputs[0])

    def render(self):
        self.bpy.ops.render.render(animation=True)
        return self.rendered()

    def rendered(self):
        """What `glow` emitted in each frame, without the edge pixels that straddle the tile's border."""
        return [read_exr(path)[1:, 1:, :3] - 10 for path in sorted((self.folder / "render").glob("*.exr"))]

    def without_addon(self, blend, code):
        """Run code on a file in a Blender that has never heard of Windsea."""
        start = f"import bpy, numpy as np, os, sys\nbpy.ops.wm.open_mainfile(filepath={str(blend)!r})\n"
        end = "\nassert 'windsea' not in sys.modules\nos._exit(0)"
        done = subprocess.run(
            [sys.executable, "-c", start + code + end], capture_output=True, text=True, cwd=self.folder
        )
        assert done.returncode == 0, done.stderr

    def vertices_without_addon(self, blend, name, frames):
        self.without_addon(blend, f"""
found = []
for frame in {list(frames)}:
    bpy.context.scene.frame_set(frame)
    mesh = bpy.data.objects[{name!r}].evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    found.append([vertex.co[:] for vertex in mesh.vertices])
np.save("vertices.npy", found)""")  # fmt: skip
        return np.load(self.folder / "vertices.npy")


class Transcript:
    """Takes the place of a panel's layout, which only a window can give, and checks names against real RNA."""

    def __init__(self, bpy):
        self.bpy, self.words, self.fields = bpy, [], []

    def __getattr__(self, name):
        assert name in self.bpy.types.UILayout.bl_rna.functions
        return lambda *args, **named: self

    def label(self, text, **named):
        self.words.append(text)

    def prop(self, owner, name, text=None, **named):
        if name.startswith("["):  # a custom property
            owner.path_resolve(name)
        else:
            declared = owner.bl_rna.properties[name]
            assert declared.description or not declared.is_runtime  # some of Blender's own have no tooltip
            text = declared.name if text is None else text
        self.words.append(text)
        self.fields.append(name)

    def operator(self, name, text=None, **named):
        group, operator = name.split(".")
        self.words.append(text or getattr(getattr(self.bpy.ops, group), operator).get_rna_type().name)
        return self


@pytest.fixture
def sidebar(bpy):
    """Returns all the text that the Windsea tab would show, with every panel open.

    Its `fields` are then the names of the properties that were drawn.
    """
    from windsea.blender_addon.ui import CLASSES

    def read():
        bpy.context.view_layer.update()
        layout = Transcript(bpy)
        for panel in CLASSES:
            if hasattr(panel, "show") and getattr(panel, "poll", bool)(bpy.context):
                panel.show(panel, layout, bpy.context)
        read.fields = layout.fields
        return " ".join(filter(None, layout.words))

    return read

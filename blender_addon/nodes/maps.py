"""The shader node group that gives an ocean's maps at the shaded point.

Each slope is counted once: in the normal while a pixel can show it, and otherwise in the roughness.
"""

import functools
from typing import Any

import bpy

from ..blocks.blueprint import TILE, Layout, Playback, image_key
from ..blocks.ownership import marked
from .builder import Builder
from .place import ATTRIBUTE, Place

_OUTPUTS = {
    "Normal": "Vector", "Roughness": "Float", "Foam": "Float", "Height": "Float", "Displacement": "Vector",
    "Crest": "Float", "Wind Position": "Vector", "Gale": "Float",
}  # fmt: skip
_LONG_AGO = -1_000_000
_PIXEL_ANGLE = 4e-4  # radians: a 4K frame through a 24 mm lens, or HD through 50 mm


def group_of(root: Any) -> Any:
    """The ocean's shader group. Its sockets never change, so links to it outlive a rebuild."""
    if not root.get("maps"):
        root["maps"] = group = marked(bpy.data.node_groups.new("Windsea Maps", "ShaderNodeTree"))
        root["layout"] = ""
        for name, kind in _OUTPUTS.items():
            group.interface.new_socket(name, in_out="OUTPUT", socket_type=f"NodeSocket{kind}")
        gusts = group.interface.new_socket("Gusts", in_out="INPUT", socket_type="NodeSocketFloat")
        gusts.description = "How patchy the ripples are. Their mean slope variance stays the spectrum's"
        gusts.min_value, gusts.max_value = 0, 1
    return root["maps"]


def build(root: Any, layout: Layout) -> None:
    nodes = Builder(group_of(root))
    place = Place(nodes.node("ShaderNodeAttribute", attribute_name=ATTRIBUTE).outputs["Vector"])
    coordinates = [place.in_maps(nodes, cascade, nodes.value("Resolution")) for cascade in range(layout.cascades)]

    def read(name: str, interpolation: str = "Cubic") -> list[Any]:
        if layout.lattice:
            return [nodes.node("ShaderNodeAttribute", attribute_name=f"windsea_{name}").outputs["Vector"]]
        return [
            _texture(nodes, layout, root[image_key(name, c)], at, interpolation) for c, at in enumerate(coordinates)
        ]

    add = functools.partial(nodes.vector, "ADD")
    if "displacement" in layout.maps:
        displacement = functools.reduce(add, read("displacement", "Linear"))
    else:
        displacement = nodes.vector("MULTIPLY", functools.reduce(add, read("height", "Linear")), (0, 0, 1))
    height = nodes.separate(displacement)[2]
    crest = nodes.math("DIVIDE", height, nodes.math("MULTIPLY", nodes.value("Hs"), 0.25))
    turn = {"Vector": place.position, "Angle": nodes.value("Wind Angle")}
    downwind = nodes.out("ShaderNodeVectorRotate", turn, rotation_type="Z_AXIS", invert=True)
    normal, slope_variance = _slopes(nodes, layout, read("normal") if "normal" in layout.maps else [], downwind)
    foam = _foam(nodes, read("foam"), crest) if "foam" in layout.maps else 0.0
    # Beckmann's α is the root of the slope variance, and Blender's roughness is the root of α.
    roughness = nodes.math("POWER", slope_variance, 0.25)
    outputs = (normal, roughness, foam, height, displacement, crest, downwind, nodes.value("Gale"))
    nodes.node("NodeGroupOutput", dict(zip(_OUTPUTS, outputs, strict=True)))
    nodes.arrange()


def _slopes(nodes: Builder, layout: Layout, normals: list[Any], downwind: Any) -> tuple[Any, Any]:
    """The world normal, and the slope variance that it lacks."""
    geometry = nodes.node("ShaderNodeNewGeometry").outputs
    gust = _gust(nodes, downwind)
    missing = nodes.math("MULTIPLY", nodes.value("Unresolved Slopes"), gust)
    if not normals:
        return geometry["Normal"], missing
    # A pixel is long on the water where the view grazes it; this is the side of a square of its area.
    steepness = nodes.math("MAXIMUM", nodes.math("ABSOLUTE", nodes.separate(geometry["Incoming"])[2]), 0.02)
    across = nodes.math("MULTIPLY", nodes.node("ShaderNodeCameraData").outputs["View Distance"], _PIXEL_ANGLE)
    pixel = nodes.math("DIVIDE", across, nodes.math("SQRT", steepness))
    tilt: Any = (0, 0, 1)
    for cascade, normal in enumerate(normals):
        size, energy = nodes.value(f"Size {cascade}"), gust if cascade else 1.0
        shown = nodes.ramp(nodes.math("DIVIDE", pixel, size), 1 / 200, 1 / 25, 1, 0)
        gain = nodes.math("SQRT", nodes.math("MULTIPLY", shown, energy))
        gain = nodes.math("DIVIDE", gain, nodes.math("MAXIMUM", nodes.separate(normal)[2], 0.1))
        tilt = nodes.vector("MULTIPLY_ADD", normal, nodes.combine(gain, gain, 0), tilt)
        hidden = nodes.math("MULTIPLY", nodes.math("SUBTRACT", 1, shown), energy)
        missing = nodes.math("MULTIPLY_ADD", hidden, nodes.value(f"Slopes {cascade}"), missing)
    normal = nodes.vector("NORMALIZE", tilt)
    if layout.shape == TILE:
        normal = nodes.out(
            "ShaderNodeVectorTransform", {0: normal}, vector_type="NORMAL", convert_from="OBJECT", convert_to="WORLD"
        )
    return normal, missing


def _gust(nodes: Builder, downwind: Any) -> Any:
    """A factor with mean 1 on the energy of short waves, in patches drawn out along the wind."""
    scale = nodes.vector("DIVIDE", (3, 5, 0), nodes.value("Size 0"))
    noise = nodes.noise(nodes.vector("MULTIPLY", downwind, scale), detail=5, roughness=0.65)
    strength = nodes.math("MULTIPLY", nodes.out("NodeGroupInput"), 6)
    return nodes.math("MAXIMUM", nodes.math("MULTIPLY_ADD", nodes.math("SUBTRACT", noise, 0.5), strength, 1), 0.1)


def _foam(nodes: Builder, cascades: list[Any], crest: Any) -> Any:
    """Short waves break mostly on the crests of long ones. The factor for that has mean 1, and hides their repeats."""
    foam = nodes.math("ADD", cascades[0], 0)
    for short in cascades[1:]:
        foam = nodes.math("MULTIPLY_ADD", short, nodes.ramp(crest, -0.6, 1.2, 0, 2.5), foam, clamp=True)
    return foam


def _texture(nodes: Builder, layout: Layout, image: Any, coordinates: Any, interpolation: str) -> Any:
    node = nodes.node("ShaderNodeTexImage", {"Vector": coordinates}, image=image, interpolation=interpolation)
    if layout.playback:
        _choose_file(node.image_user, layout.playback)
    return node.outputs["Color"]


def _choose_file(user: Any, playback: Playback) -> None:
    """Have a sequence show the file that the mesh shows.

    Left to count frames, Cycles would ignore Time Stretching and Eevee would not, and both would look for a file
    before the first. So the sequence is one frame that ended long ago, and a driver gives its number. The
    expression is of the simple kind, which needs no Python.
    """
    user.frame_start, user.frame_duration, user.use_auto_refresh = _LONG_AGO, 1, True
    user.frame_offset = playback.first - 1
    number = f"min(max(round(frame / {playback.stretch!r}), {playback.first}), {playback.last})"
    curve = user.driver_add("frame_offset")
    curve.driver.expression = f"{number} - 1"

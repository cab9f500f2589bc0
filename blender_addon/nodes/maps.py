"""The shader node group that gives an ocean's maps at the shaded point."""

import functools
from typing import Any

import bpy

from .. import images
from ..layout import Layout
from ..parts import TILE, marked
from .builder import Builder
from .place import ATTRIBUTE, Place

_OUTPUTS = {"Normal": "Vector", "Height": "Float", "Displacement": "Vector"}


def group_of(root: Any) -> Any:
    """The ocean's shader group. Its outputs never change, so links to it outlive a rebuild."""
    if not root.get("maps"):
        root["maps"] = group = marked(bpy.data.node_groups.new("Windsea Maps", "ShaderNodeTree"))
        root["layout"] = ""
        for name, kind in _OUTPUTS.items():
            group.interface.new_socket(name, in_out="OUTPUT", socket_type=f"NodeSocket{kind}")
    return root["maps"]


def build(root: Any, layout: Layout) -> None:
    nodes = Builder(group_of(root))
    place = Place(nodes.node("ShaderNodeAttribute", attribute_name=ATTRIBUTE).outputs["Vector"])
    coordinates = [place.in_maps(nodes, cascade) for cascade in range(layout.cascades)]

    def read(name: str) -> list[Any]:
        if layout.lattice:
            return [nodes.node("ShaderNodeAttribute", attribute_name=f"windsea_{name}").outputs["Vector"]]
        return [_texture(nodes, layout, root[images.key(name, c)], at) for c, at in enumerate(coordinates)]

    add = functools.partial(nodes.vector, "ADD")
    if "displacement" in layout.maps:
        displacement = functools.reduce(add, read("displacement"))
    else:
        displacement = nodes.vector("MULTIPLY", functools.reduce(add, read("height")), (0, 0, 1))
    if "normal" in layout.maps:
        normal = nodes.vector("NORMALIZE", functools.reduce(add, read("normal")))
        if layout.kind == TILE:
            normal = nodes.out(
                "ShaderNodeVectorTransform",
                {0: normal},
                vector_type="NORMAL",
                convert_from="OBJECT",
                convert_to="WORLD",
            )
    else:
        normal = nodes.node("ShaderNodeNewGeometry").outputs["Normal"]
    height = nodes.separate(displacement)[2]
    nodes.node("NodeGroupOutput", {"Normal": normal, "Height": height, "Displacement": displacement})
    nodes.arrange()


def _texture(nodes: Builder, layout: Layout, image: Any, coordinates: Any) -> Any:
    node = nodes.node("ShaderNodeTexImage", {"Vector": coordinates}, image=image, interpolation="Cubic")
    if layout.playback:
        user, playback = node.image_user, layout.playback
        user.frame_start, user.frame_offset = playback.first, playback.first - 1
        user.frame_duration = playback.last - playback.first + 1
        user.use_auto_refresh = True
    return node.outputs["Color"]

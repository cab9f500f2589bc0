"""The water material, and keeping the node group inside it up to date.

The material is the artist's from the moment it is made. Its Water group is ours for as long as nobody edits it.
"""

from dataclasses import dataclass
from typing import Any

import bpy
from bpy.types import Material, NodeTree

from ..blocks.blueprint import NODES_VERSION
from ..blocks.ownership import MARK, marked
from ..compat import node_tree_of
from . import water_group
from .fingerprint import fingerprint
from .graph import Graph
from .maps_group import OUTPUTS


@dataclass(frozen=True)
class _Control:
    kind: str
    default: Any
    description: str


_CONTROLS = {
    "Colour": _Control("Color", (0.002, 0.014, 0.024, 1), "The light that comes back up from the water"),
    "Foam Colour": _Control("Color", (0.85, 0.87, 0.87, 1), "The colour of solid foam"),
    "IOR": _Control("Float", 1.333, "Index of refraction"),
    "Visibility": _Control("Float", 0.0, "Distance in metres over which haze lets the sky show through. 0 for no haze"),
}
_FROM_MAPS = ("Normal", "Roughness", "Foam", "Crest", "Wind Position", "Gale")
_GUSTS = 0.5
_SOLID_VIEW_COLOUR, _SOLID_VIEW_ROUGHNESS = (0.1, 0.3, 0.45, 1), 0.25

_FORMAT_1_FINGERPRINT = "d71af2e1428fbadbd5f3d40c9648491c8dca46f29ddc05265505ca3e6104b33f"
"""That of an untouched group from before groups recorded their own."""


def new_material(maps: NodeTree) -> Material:
    """A water material that reads an ocean's shader group."""
    material = marked(bpy.data.materials.new("Windsea Water"))
    material.diffuse_color, material.roughness = _SOLID_VIEW_COLOUR, _SOLID_VIEW_ROUGHNESS
    graph = Graph(node_tree_of(material))
    sea = graph.outputs("ShaderNodeGroup", {"Gusts": _GUSTS}, node_tree=maps, width=180)
    inputs = {name: sea[name] for name in _FROM_MAPS}
    water = graph.add("ShaderNodeGroup", inputs, node_tree=_group(), name="Water", width=220)
    graph.finish({0: water}, "ShaderNodeOutputMaterial")
    return material


def upgrade_groups() -> None:
    """Give older Water groups today's nodes. Their sockets stay, and so do the materials' values and links."""
    for group in _groups():
        if group.get("nodes version", 1) >= NODES_VERSION:
            continue
        if fingerprint(group) == group.get("fingerprint", _FORMAT_1_FINGERPRINT):
            _build(group)
        else:
            del group["water"]  # the artist has edited it, so it is theirs now; new materials get a new one


def _groups() -> list[NodeTree]:
    return [group for group in bpy.data.node_groups if MARK in group and group.get("water") and not group.library]


def _group() -> NodeTree:
    """One group serves every ocean in a file."""
    upgrade_groups()
    if groups := _groups():
        return groups[0]
    group: Any = marked(bpy.data.node_groups.new("Windsea Water", "ShaderNodeTree"))
    group["water"] = True
    group.interface.new_socket("Shader", in_out="OUTPUT", socket_type="NodeSocketShader")
    for name, control in _CONTROLS.items():
        socket = group.interface.new_socket(name, socket_type=f"NodeSocket{control.kind}")
        socket.description, socket.default_value = control.description, control.default
    panel = group.interface.new_panel("From the Maps", default_closed=True)
    for name in _FROM_MAPS:
        group.interface.new_socket(name, socket_type=f"NodeSocket{OUTPUTS[name]}", parent=panel)
    _build(group)
    return group


def _build(group: NodeTree) -> None:
    water_group.build(Graph(group))
    marked(group)
    group["nodes version"], group["fingerprint"] = NODES_VERSION, fingerprint(group)

"""The water material."""

from typing import Any

import bpy

from ..compat import node_tree_of
from ..parts import marked
from .builder import Builder


def new_material(maps: Any) -> Any:
    """A water material that reads an ocean's shader group."""
    material = marked(bpy.data.materials.new("Windsea Water"))
    material.diffuse_color, material.roughness = (0.1, 0.3, 0.45, 1), 0.25
    nodes = Builder(node_tree_of(material))
    sea = nodes.node("ShaderNodeGroup", node_tree=maps).outputs
    inputs = {"Base Color": (0.004, 0.02, 0.035, 1), "IOR": 1.333, "Roughness": 0.2, "Normal": sea["Normal"]}
    nodes.node("ShaderNodeOutputMaterial", {0: nodes.out("ShaderNodeBsdfPrincipled", inputs)})
    nodes.arrange()
    return material

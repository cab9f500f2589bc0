"""The water material: a rough Fresnel reflection over the light from below, and foam."""

from typing import Any

import bpy

from ..blocks.ownership import MARK, marked
from ..compat import node_tree_of
from .builder import Builder

_CONTROLS = {
    "Colour": ("Color", (0.002, 0.014, 0.024, 1), "The light that comes back up from the water"),
    "Foam Colour": ("Color", (0.85, 0.87, 0.87, 1), "The colour of solid foam"),
    "IOR": ("Float", 1.333, "Index of refraction"),
    "Visibility": ("Float", 0.0, "Distance in metres over which haze lets the sky show through. 0 for no haze"),
}
_FROM_MAPS = {
    "Normal": "Vector",
    "Roughness": "Float",
    "Foam": "Float",
    "Crest": "Float",
    "Wind Position": "Vector",
    "Gale": "Float",
}


def new_material(maps: Any) -> Any:
    """A water material that reads an ocean's shader group."""
    material = marked(bpy.data.materials.new("Windsea Water"))
    material.diffuse_color, material.roughness = (0.1, 0.3, 0.45, 1), 0.25
    nodes = Builder(node_tree_of(material))
    sea = nodes.node("ShaderNodeGroup", {"Gusts": 0.5}, node_tree=maps, width=180).outputs
    water = nodes.node(
        "ShaderNodeGroup", {name: sea[name] for name in _FROM_MAPS}, node_tree=_group(), name="Water", width=220
    )
    nodes.node("ShaderNodeOutputMaterial", {0: water.outputs[0]})
    nodes.arrange()
    return material


def _group() -> Any:
    """One group serves every ocean in a file."""
    for group in bpy.data.node_groups:
        if MARK in group and group.get("water") and not group.library:
            return group
    group = marked(bpy.data.node_groups.new("Windsea Water", "ShaderNodeTree"))
    group["water"] = True
    group.interface.new_socket("Shader", in_out="OUTPUT", socket_type="NodeSocketShader")
    for name, (kind, default, description) in _CONTROLS.items():
        socket = group.interface.new_socket(name, description=description, socket_type=f"NodeSocket{kind}")
        socket.default_value = default
    panel = group.interface.new_panel("From the Maps", default_closed=True)
    for name, kind in _FROM_MAPS.items():
        group.interface.new_socket(name, socket_type=f"NodeSocket{kind}", parent=panel)
    nodes = Builder(group)
    given = nodes.node("NodeGroupInput").outputs
    white, bubbles = _lace(nodes, given)
    foam = nodes.out("ShaderNodeBsdfDiffuse", {"Color": given["Foam Colour"], "Normal": given["Normal"]})
    surface = nodes.out("ShaderNodeMixShader", {0: white, 1: _clear_water(nodes, given, bubbles), 2: foam})
    nodes.node("NodeGroupOutput", {0: _in_haze(nodes, surface, given["Visibility"])})
    nodes.arrange()
    return group


def _clear_water(nodes: Builder, given: Any, bubbles: Any) -> Any:
    geometry = nodes.node("ShaderNodeNewGeometry").outputs
    view = geometry["Incoming"]

    def turned_to_view(normal: Any, margin: Any) -> Any:
        """The normal, leant towards the eye until their cosine c becomes √(c² + margin)."""
        cosine = nodes.vector("DOT_PRODUCT", normal, view)
        facing = nodes.math("MAXIMUM", cosine, 0)
        wanted = nodes.math("SQRT", nodes.math("MULTIPLY_ADD", facing, facing, margin))
        return nodes.vector(
            "NORMALIZE", nodes.vector("MULTIPLY_ADD", view, nodes.math("SUBTRACT", wanted, cosine), normal)
        )

    # A facet that faces away is hidden on a real sea, behind one that does not.
    normal = turned_to_view(given["Normal"], 0.002)
    # The facets that show on a rough surface lean towards the eye, so it reflects less than a flat one.
    leaning = turned_to_view(normal, nodes.math("MULTIPLY", nodes.math("POWER", given["Roughness"], 4), 0.65))
    fresnel = nodes.out("ShaderNodeFresnel", {"IOR": given["IOR"], "Normal": leaning})
    mirror = {"Color": (1, 1, 1, 1), "Roughness": given["Roughness"], "Normal": normal}
    reflection = nodes.out("ShaderNodeBsdfAnisotropic", mirror, distribution="BECKMANN")  # Gaussian slopes

    # Light from below has been scattered many times, so it does not follow the surface. It is greener and
    # brighter where it has crossed a crest, or a cloud of bubbles.
    through = nodes.vector("MULTIPLY_ADD", (1.0, 1.8, 0.8), nodes.ramp(given["Crest"], -0.5, 3.5), (1, 1, 1))
    colour = nodes.vector("MULTIPLY_ADD", (0.03, 0.1, 0.1), bubbles, nodes.vector("MULTIPLY", given["Colour"], through))
    below = nodes.out("ShaderNodeBsdfDiffuse", {"Color": colour, "Normal": nodes.combine(0, 0, 1)})
    return nodes.out("ShaderNodeMixShader", {0: fresnel, 1: below, 2: reflection})


def _lace(nodes: Builder, given: Any) -> tuple[Any, Any]:
    """The foam's cover broken into lace, which thins from solid white to threads; and the bubbles beneath."""
    place, foam = given["Wind Position"], given["Foam"]

    def noise(along: float, across: float, detail: float, roughness: float, distortion: float = 0) -> Any:
        return nodes.noise(nodes.vector("MULTIPLY", place, (along, across, 0)), detail, roughness, distortion)

    def ridges(field: Any, width: float) -> Any:
        return nodes.ramp(nodes.math("ABSOLUTE", nodes.math("SUBTRACT", field, 0.5)), 0, width, 1, 0)

    patches = noise(0.2, 0.45, 7, 0.82)
    blown = nodes.math(
        "MULTIPLY", ridges(noise(0.006, 0.07, 5, 0.62), 0.05), nodes.ramp(noise(0.02, 0.03, 2, 0.5), 0.35, 0.7, 0, 0.3)
    )
    cover = nodes.math("MULTIPLY_ADD", blown, given["Gale"], foam)
    ragged = nodes.math("MULTIPLY", cover, nodes.ramp(patches, 0.36, 0.64, 0.25, 1.75))
    threads = ridges(noise(0.6, 0.9, 4, 0.65, 0.6), 0.12)
    white = nodes.math("MULTIPLY", nodes.math("MULTIPLY", threads, 0.7), nodes.ramp(ragged, 0, 0.6))
    return nodes.math("MAXIMUM", white, nodes.ramp(ragged, 0.25, 1.2)), cover


def _in_haze(nodes: Builder, surface: Any, visibility: Any) -> Any:
    depth = nodes.math("DIVIDE", nodes.node("ShaderNodeCameraData").outputs["View Distance"], visibility)
    haze = nodes.math("SUBTRACT", 1, nodes.math("EXPONENT", nodes.math("MULTIPLY", depth, -1)))
    haze = nodes.math("MULTIPLY", haze, nodes.node("ShaderNodeLightPath").outputs["Is Camera Ray"])
    return nodes.out("ShaderNodeMixShader", {0: haze, 1: surface, 2: nodes.out("ShaderNodeBsdfTransparent")})

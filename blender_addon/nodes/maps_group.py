"""The shader node group that gives an ocean's maps at the shaded point.

Each slope is counted once: in the normal while a pixel can show it, and otherwise in the roughness.
"""

import functools
import operator
from itertools import pairwise
from typing import Any, TypeVar

import bpy
from bpy.types import ImageUser, NodeTree

from ...core.patches.coast import BED
from ...core.patches.patch import FOAM, WAVES
from ...core.shore.ground import DEEP
from ...core.surface.caustics import DEPTHS
from ...core.surface.optics import PURE, WATERS
from ..blocks.blueprint import APPLIED, OPAQUE, TILE, Layout, Playback, image_key
from ..blocks.ownership import marked
from . import foam_look, names
from .dry_hulls import in_a_hull
from .functions import Noise, clamp, exp, maximum, minimum, mix, normalised, ramp, sqrt, straight_ramp, total
from .graph import Graph, Operand, Wire
from .patches import PatchReader, each_patch
from .place import Place
from .shallows import depth_of, gain_of, whitecaps_left

Value = TypeVar("Value", Wire, float)

OUTPUTS = {
    "Normal": "Vector", "Roughness": "Float", "Foam": "Float", "Height": "Float", "Displacement": "Vector",
    "Crest": "Float", "Wind Position": "Vector", "Gale": "Float",
    "Absorption": "Vector", "Scattering": "Vector", "Dimming": "Vector", "Caustics": "Float",
    "Bubbles": "Float", "Dry": "Float", "Shallows": "Float", "Depth": "Float", "Wetness": "Float",
    "Breakers": "Float", "Whiteness": "Float", "Foam Normal": "Vector", "Mist": "Float",
}  # fmt: skip

# Each with its greatest value. 0 is the default, which is what a new input has in an older material.
_INPUTS = {
    "Gusts": (1, "How patchy the ripples are. Their mean slope variance stays the spectrum's"),
    "Extra Focus": (10, "1 draws the caustics of water twice as deep, which in shallows are sharper"),
}

_PIXEL_ANGLE = 4e-4  # radians: a 4K frame through a 24 mm lens, or HD through 50 mm
_MOST_GRAZING = 0.02  # the sine of the view's angle with the water, below which a pixel gets no longer
_FADING_PIXEL = (1 / 200, 1 / 25)  # a pixel's side over a cascade's, across which its slopes become roughness
_STEEPEST_NORMAL = 0.1  # its least Z, so that a folded crest has a finite slope

_GUSTS = Noise(per_metre=(1, 1), octaves=5, roughness=0.65)  # read in tiles, not in metres
_GUSTS_PER_TILE = (3, 5, 0)  # along the wind and across it
_GUST_CONTRAST = 6  # the change in the ripples' energy for a unit of noise, with Gusts at 1
_CALMEST = 0.1  # of the ripples' mean energy

_SLICK = 0.7  # of the ripples' energy, that a wake's trail takes away
_TILES_OF_RIPPLES = (80, 15)  # metres: the sides of cascades that a trail leaves alone, and that it calms in full

_BOTTOM_SHOWS, _BOTTOM_HIDDEN = 4.0, (4, 14)  # metres of opaque water that leave a third of the bottom, and none
_RIPPLES_NEED, _SHEET_ROUGHNESS = 0.4, 0.25  # metres of water; and the share of their slopes that is left with none

_MIST_HEIGHT = 25  # metres: above that the air is clear of spray

_WASHED_OUT = 7  # focal depths, by which a cascade's caustics have overlapped into even light
_LONG_AGO = -1_000_000  # a frame


def group_of(root: NodeTree) -> NodeTree:
    """The ocean's shader group. It never loses a socket, so links to it outlive a rebuild."""
    if not root.get("maps"):
        group: Any = marked(bpy.data.node_groups.new("Windsea Maps", "ShaderNodeTree"))
        root["maps"], root["layout"] = group, ""
        _add_missing_sockets(group)
    return root["maps"]


def _add_missing_sockets(group: Any) -> None:
    for name, kind in OUTPUTS.items():
        if name not in group.interface.items_tree:
            group.interface.new_socket(name, in_out="OUTPUT", socket_type=f"NodeSocket{kind}")
    for name, (most, description) in _INPUTS.items():
        if name not in group.interface.items_tree:
            socket = group.interface.new_socket(name, description=description, socket_type="NodeSocketFloat")
            socket.min_value, socket.max_value = 0, most


class _Maps:
    """Reads each cascade's maps at the shaded point."""

    def __init__(self, graph: Graph, root: NodeTree, layout: Layout) -> None:
        self._graph, self._root, self._layout = graph, root, layout
        with graph.frame("Where in the maps"):
            self.place = self._attribute(names.PLACE)
            cascades = range(0 if layout.lattice else layout.cascades)
            self._coordinates = [Place(self.place).in_maps(c, graph.value(names.RESOLUTION)) for c in cascades]

    def read(self, name: str, interpolation: str = "Cubic") -> list[Wire]:
        """One wire for each cascade; none if a bake lacks the map."""
        if name not in self._layout.maps:
            return []
        if self._layout.lattice:
            return [self._attribute(names.map_on_vertices(name))]
        return [self._texture(name, c, at, interpolation) for c, at in enumerate(self._coordinates)]

    def of_patches(self, name: str, interpolation: str = "Cubic") -> Wire | None:
        """The sum of a map over all the patches, if there are any."""
        with self._graph.frame(f"Patches: {name}"):
            found = [reader.read(name, interpolation) for reader in self._wakes]
            found = [total(found) * self._position_now.z] if found else []
            found += [reader.read(name, interpolation) for reader in self._at_rest]
            return total(found) if found else None

    @functools.cached_property
    def _at_rest(self) -> list[PatchReader]:
        return [PatchReader.of(layer, 0, self._of_a_patch, self.place) for layer in self._layout.at_rest]

    def coast_at(self, place: Wire) -> PatchReader | None:
        return PatchReader.of(self._layout.coast, 0, self._of_a_patch, place) if self._layout.coast else None

    @functools.cached_property
    def bed(self) -> Wire | None:
        return next((reader.read(BED) for reader in self._at_rest if reader.layer == self._layout.coast), None)

    def weakened(self, value: Value, cascade: int) -> Value | Wire:
        """By what the coast leaves of a cascade."""
        return value * gain_of(self.bed, cascade) if self.bed else value

    @functools.cached_property
    def _position_now(self) -> Wire:
        return self._attribute(names.POSITION_NOW)

    @functools.cached_property
    def _wakes(self) -> list[PatchReader]:
        return [PatchReader.of(*wake, self._of_a_patch, self._position_now) for wake in each_patch(self._layout.wakes)]

    def _of_a_patch(self, name: str, coordinates: Wire, interpolation: str) -> Wire:
        return self._texture(name, 0, coordinates, interpolation)

    def _attribute(self, name: str) -> Wire:
        return self._graph.outputs("ShaderNodeAttribute", attribute_name=name)["Vector"]

    def _texture(self, name: str, cascade: int, coordinates: Wire, interpolation: str) -> Wire:
        image, inputs = self._root[image_key(name, cascade)], {"Vector": coordinates}
        node = self._graph.node("ShaderNodeTexImage", inputs, image=image, interpolation=interpolation)
        if self._layout.playback:
            _choose_file(node.image_user, self._layout.playback)
        return self._graph.wires(node)["Color"]


def build(root: NodeTree, layout: Layout) -> None:
    _add_missing_sockets(group_of(root))
    graph = Graph(group_of(root))
    maps = _Maps(graph, root, layout)
    with graph.frame("Patches"):
        waves, white_water = maps.of_patches(WAVES), maps.of_patches(FOAM)
        more_foam, bubbles, slick = white_water.xyz if white_water else (None, 0, None)
    with graph.frame("Height"):
        moves = maps.read("displacement", "Linear") or [grey * (0, 0, 1) for grey in maps.read("height", "Linear")]
        displacement = total(maps.weakened(move, cascade) for cascade, move in enumerate(moves))
        if rise := maps.of_patches(WAVES, "Linear"):
            displacement = rise * (0, 0, 1) + displacement
        height = displacement.z
        crest = height / (graph.value(names.HS) / 4)
    with graph.frame("Gusts"):
        turn = {"Vector": maps.place, "Angle": graph.value(names.WIND_ANGLE)}
        downwind = graph.add("ShaderNodeVectorRotate", turn, rotation_type="Z_AXIS", invert=True)
        gust = _gust(downwind)
    normal, slope_variance = _slopes(graph, layout, maps, gust, waves, slick)
    with graph.frame("Roughness"):
        # Beckmann's α is the root of the slope variance, and Blender's roughness is the root of α.
        roughness = slope_variance**0.25
    with graph.frame("Foam"):
        offshore = whitecaps_left(depth_of(maps.bed)) if maps.bed else 1
        cascades = maps.read(layout.foam_map or "")
        life = foam_look.summed(cascades, crest) * offshore if cascades else graph.vector(0, 0, 0)
        foam = clamp(life.z + more_foam) if more_foam else clamp(life.z)
    outputs: dict[str, Operand] = {
        "Normal": normal,
        "Roughness": roughness,
        "Foam": foam,
        "Height": height,
        "Displacement": displacement,
    }
    outputs |= {"Crest": crest, "Wind Position": downwind, "Gale": graph.value(names.GALE)}
    optics = WATERS.get(layout.water, PURE)
    outputs |= {"Absorption": optics.absorption, "Scattering": optics.scattering, "Dimming": optics.dimming}
    outputs |= {"Bubbles": bubbles, "Dry": in_a_hull(graph, root, layout)}
    if layout.breakers and layout.foam_map == "whitecaps":
        look = foam_look.look_of(life, more_foam or 0, downwind, normal, offshore)
        outputs |= {"Breakers": 1, "Whiteness": look.whiteness, "Foam Normal": look.normal}
        with graph.frame("Foam"):
            outputs["Bubbles"] = maximum(look.bubbles, bubbles)
    outputs |= {"Mist": _mist(graph) if layout.spray else 0} | _on_a_coast(graph, maps, height)
    graph.finish(outputs | {"Caustics": _caustics(graph, layout, maps)})


def _mist(graph: Graph) -> Wire:
    """The extinction by spray along the whole way from the eye, for each metre."""
    with graph.frame("Mist"):
        rise = abs(graph.outputs("ShaderNodeNewGeometry")["Incoming"].z)
        eye = graph.outputs("ShaderNodeCameraData")["View Distance"] * rise
        return graph.value(names.MIST) * minimum(_MIST_HEIGHT / maximum(eye, 1), 1)


def _on_a_coast(graph: Graph, maps: _Maps, height: Wire) -> dict[str, Operand]:
    """Depth and Wetness are for the shaded point of any object, and the rest for the water."""
    if not maps.bed:
        return {"Depth": DEEP}
    with graph.frame("The bottom, through the water"):
        depth = depth_of(maps.bed)
        thickness = maximum(depth + height, 0)
        found = {
            "Shallows": exp(thickness / -_BOTTOM_SHOWS) * ramp(thickness, over=_BOTTOM_HIDDEN, to=(1, 0)),
            "Gale": whitecaps_left(depth) * graph.value(names.GALE),
        }
    with graph.frame("For the land's material"):
        x, y, _ = graph.outputs("ShaderNodeNewGeometry")["Position"].xyz
        xx, xy, x0, yx, yy, y0 = map(graph.value, names.FROM_THE_WORLD)
        under = maps.coast_at(graph.vector(x * xx + (y * xy + x0), x * yx + (y * yy + y0), 0))
        assert under
        bed = under.read(BED, "Cubic")
        return {**found, "Depth": depth_of(bed), "Wetness": bed.xyz[1]}


def _caustics(graph: Graph, layout: Layout, maps: _Maps) -> Operand:
    """The light at the far end of a shadow ray, over that under flat water. Each cascade's share has the mean 1."""
    if "caustics" not in layout.maps or layout.lattice:
        return 1
    with graph.frame("Caustics"):
        geometry = graph.outputs("ShaderNodeNewGeometry")
        rise = abs(geometry["Incoming"].z) * geometry["Backfacing"]
        depth = graph.outputs("ShaderNodeLightPath")["Ray Length"] * rise
        depth *= 1 + graph.outputs("NodeGroupInput")["Extra Focus"]
        cascades = enumerate(maps.read("caustics", "Linear"))
        lights = [_light_at(depth / graph.value(names.focal_depth(cascade)), texel) for cascade, texel in cascades]
        return functools.reduce(operator.mul, lights)


def _light_at(depth: Wire, texel: Wire) -> Wire:
    """Between the depths that a map of caustics holds, all in focal depths. The light is even at the two ends."""
    deeper: list[Operand] = [*texel.xyz, 1]
    spans = list(pairwise((0, *DEPTHS, _WASHED_OUT)))
    light = mix(1, deeper[0], straight_ramp(depth, over=spans[0]))
    for span, at_its_end in zip(spans[1:], deeper[1:], strict=True):
        light = mix(light, at_its_end, straight_ramp(depth, over=span))
    return light


def _slopes(
    graph: Graph, layout: Layout, maps: _Maps, gust: Wire, waves: Wire | None, slick: Wire | None
) -> tuple[Wire, Wire]:
    """The world normal, and the slope variance that it lacks. Patches add `waves`, and their `slick` calms ripples."""
    with graph.frame("Size of a pixel on the water"):
        geometry = graph.outputs("ShaderNodeNewGeometry")
        missing = graph.value(names.UNRESOLVED_SLOPES) * gust
        calmed = minimum(slick, 1) * _SLICK if slick else None
        missing = missing * (1 - calmed) if calmed else missing
        if maps.bed:  # a thin sheet is smooth
            missing = missing * ramp(depth_of(maps.bed), over=(0, _RIPPLES_NEED), to=(_SHEET_ROUGHNESS, 1))
        if "normal" not in layout.maps:
            return geometry["Normal"], missing
        # A pixel is long where the view grazes the water; this is the side of a square of its area.
        across = graph.outputs("ShaderNodeCameraData")["View Distance"] * _PIXEL_ANGLE
        pixel = across / sqrt(maximum(abs(geometry["Incoming"].z), _MOST_GRAZING))
    with graph.frame("Normal maps"):
        normals = maps.read("normal")
        tilt: Operand = waves * (-1, -1, 0) + (0, 0, 1) if waves else (0, 0, 1)
    for cascade, normal in enumerate(normals):
        with graph.frame(f"Slopes of cascade {cascade}"):
            energy: Any = gust if cascade else 1.0
            if calmed and cascade:
                energy = energy * (1 - calmed * ramp(graph.value(names.size(cascade)), over=_TILES_OF_RIPPLES))
            energy = maps.weakened(maps.weakened(energy, cascade), cascade)
            shown = ramp(pixel / graph.value(names.size(cascade)), over=_FADING_PIXEL, to=(1, 0))
            gain = sqrt(shown * energy) / maximum(normal.z, _STEEPEST_NORMAL)
            tilt = normal * graph.vector(gain, gain, 0) + tilt
            missing = (1 - shown) * energy * graph.value(names.slopes(cascade)) + missing
    with graph.frame("Normal"):
        normal = normalised(tilt)
        if layout.shape == TILE:
            spaces = {"convert_from": "OBJECT", "convert_to": "WORLD"}
            normal = graph.add("ShaderNodeVectorTransform", {0: normal}, vector_type="NORMAL", **spaces)
        elif layout.shape == APPLIED and layout.water != OPAQUE:  # the sides of a solid have no waves
            outwards = geometry["Normal"] * (1 - 2 * geometry["Backfacing"])
            normal = mix(normal, outwards, outwards.z < _STEEPEST_NORMAL)
    return normal, missing


def _gust(downwind: Wire) -> Wire:
    """A factor with mean 1 on the energy of short waves, in patches drawn out along the wind."""
    graph = downwind.graph
    noise = _GUSTS.at(downwind * (_GUSTS_PER_TILE / graph.value(names.size(0))))
    contrast = graph.outputs("NodeGroupInput")["Gusts"] * _GUST_CONTRAST
    return maximum((noise - 0.5) * contrast + 1, _CALMEST)


def _choose_file(user: ImageUser, playback: Playback) -> None:
    """Have a sequence show the file that the mesh shows.

    Left to count frames, Cycles would ignore Time Stretching and Eevee would not, and both would look for a file
    before the first. So the sequence is one frame that ended long ago, and a driver gives its number. The
    expression is of the simple kind, which needs no Python.
    """
    user.frame_start, user.frame_duration, user.use_auto_refresh = _LONG_AGO, 1, True
    user.frame_offset = playback.first - 1
    number = f"min(max(round(frame / {playback.stretch!r}), {playback.first}), {playback.last})"
    curve: Any = user.driver_add("frame_offset")
    curve.driver.expression = f"{number} - 1"

"""The water's shader: a rough Fresnel reflection over the light from below, and foam."""

from .functions import Noise, dot, exp, maximum, normalised, ramp, sqrt
from .graph import Graph, Operand, Wire

# Reflection. A margin is added to the squared cosine between a facet and the view.
_HIDDEN_FACET_MARGIN = 0.002
_ROUGH_MARGIN = 0.65  # for each unit of slope variance

# Light from below
_THIN_CRESTS = (-0.5, 3.5)  # standard deviations of height, over which light comes through a crest
_CREST_GAIN = (1.0, 1.8, 0.8)  # times the water's colour, added at the highest crests
_BUBBLE_COLOUR = (0.03, 0.1, 0.1)  # albedo added under solid foam

# Foam. Noise is read with X downwind; covers are shares of the surface.
_PATCHES = Noise(per_metre=(0.2, 0.45), octaves=7, roughness=0.82)
_PATCH_EDGE = (0.36, 0.64)  # noise values
_PATCH_GAIN = (0.25, 1.75)  # times the cover, between patches and in them
_THREADS = Noise(per_metre=(0.6, 0.9), octaves=4, roughness=0.65, distortion=0.6)
_THREAD_WIDTH = 0.12  # in noise values
_THREAD_WHITENESS = 0.7
_THREADS_APPEAR = (0, 0.6)  # cover
_SOLID_APPEARS = (0.25, 1.2)  # cover
_STREAKS = Noise(per_metre=(0.006, 0.07), octaves=5, roughness=0.62)
_STREAK_WIDTH = 0.05  # in noise values
_STREAKY_AREAS = Noise(per_metre=(0.02, 0.03), octaves=2, roughness=0.5)
_STREAKY_EDGE = (0.35, 0.7)  # noise values
_STREAK_COVER = 0.3  # in a full gale


def build(graph: Graph) -> None:
    with graph.frame("Input"):
        given = graph.outputs("NodeGroupInput")
    cover = _cover_with_streaks(given)
    water = _water(given, bubbles=cover)
    white = _lace(given["Wind Position"], cover)
    with graph.frame("Foam on the water"):
        foam = graph.add("ShaderNodeBsdfDiffuse", {"Color": given["Foam Colour"], "Normal": given["Normal"]})
        surface = _mixed(water, foam, white)
    graph.finish({0: _in_haze(surface, given)})


def _mixed(one: Wire, other: Wire, share: Wire) -> Wire:
    return one.graph.add("ShaderNodeMixShader", {0: share, 1: one, 2: other})


def _water(given: dict[str, Wire], bubbles: Wire) -> Wire:
    graph = bubbles.graph
    with graph.frame("Facets that face the eye"):
        view = graph.outputs("ShaderNodeNewGeometry")["Incoming"]
        # A facet that faces away is hidden on a real sea, behind one that does not.
        normal = _turned_to(view, given["Normal"], _HIDDEN_FACET_MARGIN)
        # The facets that show on a rough surface lean towards the eye, so it reflects less than a flat one.
        leaning = _turned_to(view, normal, _ROUGH_MARGIN * given["Roughness"] ** 4)
    with graph.frame("Light from below"):
        # It has been scattered many times, so it does not follow the surface.
        through_crests = _CREST_GAIN * ramp(given["Crest"], over=_THIN_CRESTS, to=(0, given["Crest Glow"])) + 1
        colour = _BUBBLE_COLOUR * bubbles + given["Colour"] * through_crests
        below = graph.add("ShaderNodeBsdfDiffuse", {"Color": colour, "Normal": graph.vector(0, 0, 1)})
    with graph.frame("Reflection"):
        fresnel = graph.add("ShaderNodeFresnel", {"IOR": given["IOR"], "Normal": leaning})
        mirror = {"Color": 1, "Roughness": given["Roughness"], "Normal": normal}
        reflection = graph.add("ShaderNodeBsdfAnisotropic", mirror, distribution="BECKMANN")  # Gaussian slopes
        return _mixed(below, reflection, fresnel)


def _turned_to(view: Wire, normal: Wire, margin: Operand) -> Wire:
    """The normal, leant towards the eye until their cosine c becomes √(c² + margin)."""
    cosine = dot(normal, view)
    facing = maximum(cosine, 0)
    return normalised(view * (sqrt(facing * facing + margin) - cosine) + normal)


def _ridges(noise: Wire, width: float) -> Wire:
    """Lines along the noise's middle contour."""
    return ramp(abs(noise - 0.5), over=(0, width), to=(1, 0))


def _cover_with_streaks(given: dict[str, Wire]) -> Wire:
    place = given["Wind Position"]
    with place.graph.frame("Streaks in a gale"):
        streaky = ramp(_STREAKY_AREAS.at(place), over=_STREAKY_EDGE, to=(0, _STREAK_COVER))
        return _ridges(_STREAKS.at(place), _STREAK_WIDTH) * streaky * given["Gale"] + given["Foam"]


def _lace(place: Wire, cover: Wire) -> Wire:
    """The foam's cover broken into lace, which thins from solid white to threads."""
    with place.graph.frame("Lace"):
        ragged = cover * ramp(_PATCHES.at(place), over=_PATCH_EDGE, to=_PATCH_GAIN)
        threads = _ridges(_THREADS.at(place), _THREAD_WIDTH) * _THREAD_WHITENESS
        return maximum(threads * ramp(ragged, over=_THREADS_APPEAR), ramp(ragged, over=_SOLID_APPEARS))


def _in_haze(surface: Wire, given: dict[str, Wire]) -> Wire:
    """The air between the water and the eye glows with the horizon's colour.

    A material of format 1 has no such colour. Its haze lets the world show through, as it always did.
    """
    graph = surface.graph
    with graph.frame("Haze"):
        haze = 1 - exp(-(graph.outputs("ShaderNodeCameraData")["View Distance"] / given["Visibility"]))
        seen = haze * graph.outputs("ShaderNodeLightPath")["Is Camera Ray"]
        glow = graph.add("ShaderNodeEmission", {"Color": given["Haze Colour"]})
        return _mixed(surface, _mixed(glow, graph.add("ShaderNodeBsdfTransparent"), given["See-Through Haze"]), seen)

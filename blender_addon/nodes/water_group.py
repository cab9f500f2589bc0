"""The water's shader: a rough Fresnel reflection over the light from below, foam, and haze."""

from dataclasses import dataclass

from . import clear_water
from .clear_water import Depths, Rays
from .functions import Noise, dot, exp, maximum, normalised, ramp
from .graph import Graph, Wire
from .shaders import added, mixed, turned_to

# Reflection. A margin is added to the squared cosine between a facet and the view.
_ROUGH_MARGIN = 0.65  # for each unit of slope variance

# Light from below
_THIN_CRESTS = (-0.5, 3.5)  # standard deviations of height, over which light comes through a crest
_CREST_GAIN = (1.0, 1.8, 0.8)  # times the water's colour, added at the highest crests
_HIGH_CRESTS, _STEEP_FACES = (0.3, 2.6), (0.0, 0.45)  # standard deviations, and sines of the slope towards the eye
_THROUGH_A_CREST, _THROUGH_FROM_ABOVE = (0.02, 0.17, 0.13), 0.35
_BUBBLE_COLOUR = (0.03, 0.1, 0.1)  # albedo added under solid foam
_CHURNED_COLOUR = (0.045, 0.15, 0.16)  # the same in a fresh wake
_SHALLOWS_TINT = (1.3, 0.2, 0.25)  # what is left of each colour on the way down or up, as a power of Shallows
_STIRRED_UP = 0.6  # of the bottom, that bubbles hide
_BOILS = Noise(per_metre=(0.3, 0.3), octaves=3, roughness=0.6, distortion=0.8)
_BOIL_EDGE, _BOIL_GAIN = (0.3, 0.7), (0.4, 1.6)

# Foam. Noise is read with X downwind; covers are shares of the surface.
_FOAM_TRANSLUCENCY = 0.6  # of its colour, seen from underneath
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
    """Opaque water has an output of its own, so that no renderer compiles the clear water's closures for it."""
    with graph.frame("Input"):
        given = graph.outputs("NodeGroupInput")
    rays, depths = Rays(graph), Depths.of(given)
    with graph.frame("A sea with breakers shapes its own foam"):
        plain = 1 - given["Breakers"]  # Cycles drops what is multiplied by 0
        cover = _cover_with_streaks(given, plain)
        white = _lace(given["Wind Position"], cover) * plain + given["Whiteness"]
    mirror = _mirror(given, rays.view)
    bubbles = _bubbles(given, cover)
    painted, deep = (_from_the_deep(colour, given, bubbles) for colour in (given["Colour"], depths.deep_colour))
    with graph.frame("Foam"):
        foam = graph.add(
            "ShaderNodeBsdfDiffuse",
            {"Color": given["Foam Colour"], "Normal": given["Normal"] * plain + given["Foam Normal"]},
        )
        lit_through = {"Color": given["Foam Colour"] * _FOAM_TRANSLUCENCY, "Normal": -given["Normal"]}
        foam_from_below = graph.add("ShaderNodeBsdfTranslucent", lit_through)

    def from_above(beneath: Wire) -> Wire:
        return _in_haze(mixed(mixed(beneath, mirror.reflection, mirror.fresnel), foam, white), given)

    with graph.frame("Opaque water"):
        shallows = given["Shallows"]
        tint = graph.vector(*(shallows**power for power in _SHALLOWS_TINT))
        bottom = graph.add("ShaderNodeBsdfTransparent", {"Color": tint})
        is_shallow = shallows > 0
        opaque = from_above(
            mixed(painted, bottom, ramp(shallows, over=(0, 1.1)) * (1 - _STIRRED_UP * given["Bubbles"]))
        )
        opaque = mixed(opaque, bottom, is_shallow * rays.is_below)  # so that daylight reaches the bottom
    refracted = clear_water.into_the_water(given, rays, mirror.normal)
    underside, shadow = clear_water.from_below(given, rays, depths), clear_water.shadow(given, rays, depths)
    with graph.frame("Clear water"):
        seen = mixed(from_above(added(deep, refracted)), mixed(underside, foam_from_below, white), rays.is_below)
        clear = mixed(seen, shadow, rays.is_shadow)
    with graph.frame("Clear water, in Eevee"):
        beneath, underside = clear_water.sides_for_eevee(given, rays, depths, deep)
        seen = mixed(from_above(beneath), underside, rays.is_below)
        for_eevee = mixed(seen, graph.add("ShaderNodeBsdfTransparent"), rays.is_shadow)
    volumes = {"Volume": clear_water.volume(depths), "Eevee Volume": clear_water.volume_for_eevee(depths)}
    with graph.frame("Nothing inside a dry hull"):
        nothing = graph.add("ShaderNodeBsdfTransparent")
        surfaces = {"Shader": opaque, "Clear Shader": clear, "Eevee Shader": for_eevee}
        surfaces = {name: mixed(surface, nothing, given["Dry"]) for name, surface in surfaces.items()}
    graph.finish(surfaces | volumes)


@dataclass(frozen=True)
class _Mirror:
    """The surface's reflection as it is seen from above, and its share of the light."""

    normal: Wire
    fresnel: Wire
    reflection: Wire


def _mirror(given: dict[str, Wire], view: Wire) -> _Mirror:
    graph = view.graph
    with graph.frame("Facets that face the eye"):
        # A facet that faces away is hidden on a real sea, behind one that does not.
        normal = turned_to(view, given["Normal"], clear_water.HIDDEN_FACET_MARGIN)
        # The facets that show on a rough surface lean towards the eye, so it reflects less than a flat one.
        leaning = turned_to(view, normal, _ROUGH_MARGIN * given["Roughness"] ** 4)
    with graph.frame("Reflection"):
        fresnel = graph.add("ShaderNodeFresnel", {"IOR": given["IOR"], "Normal": leaning})
        inputs = {"Color": 1, "Roughness": given["Roughness"], "Normal": normal}
        reflection = graph.add("ShaderNodeBsdfAnisotropic", inputs, distribution="BECKMANN")  # Gaussian slopes
    return _Mirror(normal, fresnel, reflection)


def _bubbles(given: dict[str, Wire], cover: Wire) -> Wire:
    """The albedo that air adds: a little under any foam, and more in the boils that a hull has churned up."""
    with cover.graph.frame("Bubbles"):
        boils = ramp(_BOILS.at(given["Wind Position"]), over=_BOIL_EDGE, to=_BOIL_GAIN)
        return _CHURNED_COLOUR * (given["Bubbles"] * boils) + _BUBBLE_COLOUR * cover


def _from_the_deep(colour: Wire, given: dict[str, Wire], bubbles: Wire) -> Wire:
    """Light from below has been scattered many times, so it does not follow the surface."""
    graph = colour.graph
    with graph.frame("Light from below"):
        through_crests = _CREST_GAIN * ramp(given["Crest"], over=_THIN_CRESTS, to=(0, given["Crest Glow"])) + 1
        inputs = {"Color": bubbles + colour * through_crests, "Normal": graph.vector(0, 0, 1)}
        scattered = graph.add("ShaderNodeBsdfDiffuse", inputs)
    with graph.frame("Light through thin crests"):
        # What lies beyond a crest lights it, so this faces away from the eye.
        beyond = normalised(graph.outputs("ShaderNodeNewGeometry")["Incoming"] * (-1, -1, 0))
        facing = ramp(-dot(given["Normal"], beyond), over=_STEEP_FACES)
        thin = ramp(given["Crest"], over=_HIGH_CRESTS) * facing * given["Crest Glow"] * given["Breakers"]
        inputs = {"Color": _THROUGH_A_CREST * thin, "Normal": normalised(beyond + (0, 0, _THROUGH_FROM_ABOVE))}
        return added(scattered, graph.add("ShaderNodeBsdfDiffuse", inputs))


def _ridges(noise: Wire, width: float) -> Wire:
    """Lines along the noise's middle contour."""
    return ramp(abs(noise - 0.5), over=(0, width), to=(1, 0))


def _cover_with_streaks(given: dict[str, Wire], plain: Wire) -> Wire:
    place = given["Wind Position"]
    with place.graph.frame("Streaks in a gale"):
        streaky = ramp(_STREAKY_AREAS.at(place), over=_STREAKY_EDGE, to=(0, _STREAK_COVER))
        return _ridges(_STREAKS.at(place), _STREAK_WIDTH) * streaky * (given["Gale"] * plain) + given["Foam"]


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
        haze = 1 - exp(
            -(graph.outputs("ShaderNodeCameraData")["View Distance"] * (1 / given["Visibility"] + given["Mist"]))
        )
        seen = haze * graph.outputs("ShaderNodeLightPath")["Is Camera Ray"]
        glow = graph.add("ShaderNodeEmission", {"Color": given["Haze Colour"]})
        return mixed(surface, mixed(glow, graph.add("ShaderNodeBsdfTransparent"), given["See-Through Haze"]), seen)

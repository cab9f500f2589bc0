"""Water that lets light in: its surface from both sides, the daylight that it lets down, and its depths.

A ray that forms an image loses a + b. Daylight fades only by Kd, so that is what shadow rays and bounces lose.
They go straight through the surface, which is how the sun reaches the bottom without noise.
"""

from dataclasses import dataclass

from ...core.surface.optics import DEEP_REFLECTANCE, MOLECULES_BACKWARDS, PARTICLES_BACKWARDS, PURE
from .functions import exp, length, log, maximum, minimum, mix, ramp
from .graph import Graph, Operand, Wire
from .shaders import added, mixed, turned_to

_TINT_DEPTH = 5.0  # metres of water that turn white light into the tint
_LEAST_TINT, _LEAST_CLARITY = 1e-4, 0.01
_OUT_THROUGH_THE_SURFACE = 0.54  # of diffuse light from below, after total reflection and spreading
_MOST_GIVEN_BACK = 2  # as an exponent; a bounce survives by chance, so more would make fireflies
_BLUR = 0.55  # of the roughness: ripples too small for the maps shake a view through them more than they blur it
_FOAM_SHADOW = 0.7  # the share of light that solid foam keeps from the bottom
HIDDEN_FACET_MARGIN = 0.002  # added to the squared cosine between a facet and the view

# Fog is light that has been scattered many times. One scattering stands for them all, and is set to its brightness.
_FOG_ALBEDO = 14  # over the deep water's reflectance
_MOST_FOG_ALBEDO = 0.9
_FOG_ANISOTROPY = 0.45
_EEVEE_VOLUME_ENDS = (50, 95)  # metres; Eevee has volumes only to 100 m by default, so beyond the water is deep
_EEVEE_FOG = 0.5  # of that: there no daylight is dimmed on its way to the fog


@dataclass(frozen=True)
class Depths:
    """The water's coefficients after its clarity and tint, per metre and by colour."""

    extinction: Wire
    dimming: Wire
    reflectance: Wire
    """Of deep water, just under the surface."""
    deep_colour: Wire
    """Its albedo, seen from above."""

    @classmethod
    def of(cls, given: dict[str, Wire]) -> "Depths":
        with given["Tint"].graph.frame("Clarity and tint"):
            murk = 1 / maximum(given["Clarity"], _LEAST_CLARITY)
            dye = log(maximum(given["Tint"], _LEAST_TINT)) / -_TINT_DEPTH
            absorption = mix(PURE.absorption, given["Absorption"], murk) + dye
            particles = (given["Scattering"] - PURE.scattering) * murk
            backwards = particles * PARTICLES_BACKWARDS + tuple(MOLECULES_BACKWARDS * b for b in PURE.scattering)
            reflectance = backwards * DEEP_REFLECTANCE / absorption
            return cls(
                extinction=absorption + particles + PURE.scattering,
                dimming=mix(PURE.dimming, given["Dimming"], murk) + dye,
                reflectance=reflectance,
                deep_colour=reflectance * _OUT_THROUGH_THE_SURFACE,
            )


def _has_bounced(path: dict[str, Wire]) -> Wire:
    """Whether the ray has been scattered, by a matt surface or in a volume, and so forms no image any more."""
    return path["Ray Depth"] - path["Glossy Depth"] - path["Transmission Depth"] > 0.5


class Rays:
    """What a shader knows of the ray that has met it."""

    def __init__(self, graph: Graph) -> None:
        with graph.frame("The ray"):
            path, geometry = graph.outputs("ShaderNodeLightPath"), graph.outputs("ShaderNodeNewGeometry")
            self.view, self.is_below = geometry["Incoming"], geometry["Backfacing"]
            self.is_shadow, self.has_bounced = path["Is Shadow Ray"], _has_bounced(path)
            self.length = path["Ray Length"]


def into_the_water(given: dict[str, Wire], rays: Rays, normal: Wire) -> Wire:
    """What lies under the surface. Its radiance spreads by the square of the index on coming out."""
    graph = rays.view.graph
    with graph.frame("Into the water"):
        spread = 1 / (given["IOR"] * given["IOR"])
        straight = graph.add("ShaderNodeBsdfTransparent", {"Color": spread})
        return mixed(_refraction(given, spread, normal), straight, rays.has_bounced)


def from_below(given: dict[str, Wire], rays: Rays, depths: Depths) -> Wire:
    """Snell's window, and outside it a mirror. A bounce takes daylight the straight way, as a shadow ray does."""
    graph = rays.view.graph
    with graph.frame("From below"):
        normal = turned_to(rays.view, -given["Normal"], HIDDEN_FACET_MARGIN)
        fresnel = graph.add("ShaderNodeFresnel", {"IOR": given["IOR"], "Normal": normal})
        inputs = {"Color": fresnel, "Roughness": given["Roughness"], "Normal": normal}
        mirror = graph.add("ShaderNodeBsdfAnisotropic", inputs, distribution="BECKMANN")
        window = _refraction(given, (1 - fresnel) * given["IOR"] * given["IOR"], normal)
        straight = _daylight(given, rays, depths, 1)
        return added(mirror, mixed(window, straight, rays.has_bounced))


def shadow(given: dict[str, Wire], rays: Rays, depths: Depths) -> Wire:
    """What the surface does to light on its way to a point in the water."""
    with rays.view.graph.frame("Daylight on the bottom"):
        return _daylight(given, rays, depths, given["Caustics"] * (1 - _FOAM_SHADOW * given["Foam"]))


def _refraction(given: dict[str, Wire], colour: Wire, normal: Wire) -> Wire:
    inputs = {"Color": colour, "Roughness": given["Roughness"] * _BLUR, "IOR": given["IOR"], "Normal": normal}
    return colour.graph.add("ShaderNodeBsdfRefraction", inputs, distribution="BECKMANN")


def _daylight(given: dict[str, Wire], rays: Rays, depths: Depths, gain: Operand) -> Wire:
    graph, cosine = rays.view.graph, abs(rays.view.z)
    # Schlick's approximation, since the Fresnel node would take this ray for one that leaves the water.
    at_normal = ((given["IOR"] - 1) / (given["IOR"] + 1)) ** 2
    enters = (1 - at_normal) * (1 - (1 - cosine) ** 5)
    # Kd is for each metre of depth, and the volume has taken it for each metre of a slanting ray.
    given_back = exp(minimum(depths.dimming * ((1 - cosine) * rays.length * rays.is_below), _MOST_GIVEN_BACK))
    return graph.add("ShaderNodeBsdfTransparent", {"Color": given_back * (enters * gain)})


def volume(depths: Depths) -> Wire:
    """Only an eye in the water needs fog. From above, the surface's deep colour stands for it, without its noise."""
    graph = depths.extinction.graph
    with graph.frame("The depths"):
        path = graph.outputs("ShaderNodeLightPath")
        seeks_light = (path["Is Shadow Ray"] + _has_bounced(path)) > 0.5
        is_from_an_eye_below = (path["Transmission Depth"] + seeks_light) < 0.5
        return _medium(mix(depths.extinction, depths.dimming, seeks_light), _fog(depths) * is_from_an_eye_below)


def sides_for_eevee(given: dict[str, Wire], rays: Rays, depths: Depths, deep: Wire) -> tuple[Wire, Wire]:
    """What lies under the top, and the underside. Eevee leaves a refracted view out of a volume, so it is straight."""
    graph = deep.graph
    spread = 1 / (given["IOR"] * given["IOR"])
    normal = turned_to(rays.view, -given["Normal"], HIDDEN_FACET_MARGIN)
    fresnel = graph.add("ShaderNodeFresnel", {"IOR": given["IOR"], "Normal": normal})
    mirrored_fog = graph.add(
        "ShaderNodeBsdfDiffuse", {"Color": depths.reflectance * 2, "Normal": graph.vector(0, 0, 1)}
    )
    clear = graph.add("ShaderNodeBsdfTransparent")
    near = ramp(graph.outputs("ShaderNodeCameraData")["View Distance"], over=_EEVEE_VOLUME_ENDS, to=(1, 0))
    return mixed(deep, clear, spread * near), mixed(clear, mirrored_fog, fresnel)


def volume_for_eevee(depths: Depths) -> Wire:
    """Eevee's lamps shine through a volume undimmed, so the way down is taken along with the way up."""
    with depths.extinction.graph.frame("The depths, in Eevee"):
        return _medium(depths.extinction + depths.dimming, _fog(depths) * _EEVEE_FOG)


def _fog(depths: Depths) -> Wire:
    return depths.extinction * minimum(depths.reflectance * _FOG_ALBEDO, _MOST_FOG_ALBEDO)


def _medium(extinction: Wire, scattering: Wire) -> Wire:
    """Blender's Principled Volume scatters density × colour, and absorbs the rest times 1 − √(absorption colour)."""
    density = 2 * length(extinction)  # any that exceeds every channel's
    absorbed = (extinction - scattering) / (density - scattering)
    inputs = {"Color": scattering / density, "Density": density, "Anisotropy": _FOG_ANISOTROPY}
    return extinction.graph.add(
        "ShaderNodeVolumePrincipled", inputs | {"Absorption Color": (1 - absorbed) * (1 - absorbed)}
    )

"""The names that trees share with the code that fills them, and with each other."""

# Attributes of the mesh
PLACE = "windsea_position"
"""Where a point rests, in the sea's metres."""
POSITION_NOW = "windsea_surface"
"""Where the waves have carried it, as (x, y, 1). It is zero on instances, which have no patches."""
FOAM = "foam"
FOAM_COLOUR = "foam_colour"
VELOCITY = "velocity"


def map_on_vertices(name: str) -> str:
    """The attribute through which a lattice gives shaders a map."""
    return f"windsea_{name}"


# Value nodes
RESOLUTION = "Resolution"
VIEWPORT_RESOLUTION = "Viewport Resolution"
SHADED = "Shaded"
"""1 while the viewport needs what shaders read."""
HS = "Hs"
UNRESOLVED_SLOPES = "Unresolved Slopes"
WIND_ANGLE = "Wind Angle"
GALE = "Gale"
STREAKS = "Streaks"
MIST = "Mist"
SPEED = "Speed"
"""Seconds of the sea for each second of the film."""
FROM_THE_WORLD = tuple(f"Sea {axis} {term}" for axis in "XY" for term in ("by X", "by Y", "at 0"))
"""The sea's X and Y at a point of the world."""


SHARES = ("Outside", "For the View", "Finest", "Flat")
"""The `Shares` of a mesh that follows the view."""


def size(cascade: int) -> str:
    return f"Size {cascade}"


def slopes(cascade: int) -> str:
    return f"Slopes {cascade}"


def foam_cover(cascade: int) -> str:
    return f"Foam {cascade}"


def focal_depth(cascade: int) -> str:
    return f"Focal Depth {cascade}"


def fade_ends(cascade: int) -> tuple[str, str]:
    """The distances between which a cascade leaves the horizon mesh."""
    return f"Fade Start {cascade}", f"Fade End {cascade}"

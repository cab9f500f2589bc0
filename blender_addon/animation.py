"""What keys and drivers mean for an ocean: its time, and a tile that holds still."""

import functools
import math
from typing import Any

import numpy as np

from ..core.sea_state import spectrum_of
from ..core.settings import Settings
from ..core.tiling import tiles_of
from .compat import action_curves
from .parts import root_of
from .property_kinds import as_typed
from .settings import SEA, read_settings

_PREFIX = "windsea."
_WITHOUT_EFFECT_ON_THE_TILE = {"direction", "swell_direction", "seed", "choppiness", "foam_amount", "loop"}


def _by_name(curves: Any) -> dict[str, Any]:
    return {c.data_path.removeprefix(_PREFIX): c for c in curves if c.data_path.startswith(_PREFIX) and not c.mute}


def driven(obj: Any) -> set[str]:
    """The properties whose value is known only at the current frame: drivers and NLA strips set them."""
    data = obj.animation_data
    if not data:
        return set()
    strips = (strip for track in data.nla_tracks if not track.mute for strip in track.strips)
    return set(_by_name(data.drivers)).union(*(_by_name(action_curves(strip)) for strip in strips))


def keyed(obj: Any) -> dict[str, Any]:
    """The F-curve of each property that keys alone decide."""
    overruled = driven(obj)
    curves = _by_name(action_curves(obj.animation_data))
    return {name: curve for name, curve in curves.items() if name not in overruled and len(curve.keyframe_points)}


def clear_animation(obj: Any) -> None:
    """Remove the keys and drivers of our properties, and no others."""
    data = obj.animation_data
    for curves in (data.drivers, action_curves(data)) if data else ():
        for curve in [curve for curve in curves if curve.data_path.startswith(_PREFIX)]:
            curves.remove(curve)


def frame_rate(scene: Any) -> float:
    return scene.render.fps / as_typed(scene.render.fps_base)


def sea_time(obj: Any, properties: Any, frame: float, fps: float) -> float:
    """Seconds on the sea's clock. A keyed time scale is a speed, so it is integrated from frame 0."""
    curve = keyed(obj).get("time_scale")
    if not curve:
        return properties.time_offset + properties.time_scale * frame / fps
    start, end = sorted((0, frame))
    first, last = (start, end) if curve.modifiers else curve.range()  # outside its keys a curve is straight
    frames = np.array([start, *range(math.ceil(max(start, first)), math.floor(min(end, last)) + 1), end])
    speeds = np.array([curve.evaluate(at) for at in frames])
    elapsed = float(np.diff(frames) @ (speeds[1:] + speeds[:-1]) / 2)
    return properties.time_offset + (elapsed if frame >= 0 else -elapsed) / fps


@functools.lru_cache(maxsize=256)
def tile_size(settings: Settings) -> float:
    return tiles_of(settings, spectrum_of(settings))[0].size[0]


def settings_now(obj: Any, properties: Any) -> Settings:
    """The sea at the current frame, given the evaluated properties.

    A tile that followed an animated wind would zoom, and its waves would race. So it is fitted to the
    largest keyed sea; under a driver, whose future is unknown, it keeps the size that it has.
    """
    settings = read_settings(properties)
    if settings.size:
        return settings
    shaping = SEA.keys() - _WITHOUT_EFFECT_ON_THE_TILE
    if driven(obj) & shaping:
        return settings.replace(size=_rounded(root_of(obj).get("size") or tile_size(settings)))
    curves = {name: curve for name, curve in keyed(obj).items() if name in shaping}
    if not curves:
        return settings
    extremes = {pick(c.keyframe_points, key=lambda key: key.co.y).co.x for c in curves.values() for pick in (min, max)}
    seas = [read_settings(properties, **keyed_values(curves, frame)) for frame in extremes]
    return settings.replace(size=_rounded(max(tile_size(sea) for sea in seas)))


def keyed_values(curves: dict[str, Any], frame: float) -> dict[str, Any]:
    """The settings that F-curves give at a frame, within the ranges that their properties enforce."""
    values = {name: curve.evaluate(frame) for name, curve in curves.items() if name in SEA}
    return {name: SEA[name].kind(min(max(v, min(SEA[name].low, 0)), SEA[name].high)) for name, v in values.items()}


def _rounded(size: float) -> float:
    return min(max(float(f"{size:.4g}"), SEA["size"].low), SEA["size"].high)

"""Functions that scripts could call in release 0.1, and that the add-on itself no longer needs."""

from collections.abc import Iterator
from typing import Any

from . import handlers
from .timing import clock, stepping


def sea_time(obj: Any, properties: Any, frame: float, fps: float) -> float:
    """Seconds on the sea's clock at a frame of its keys."""
    return clock.sea_time(obj, properties, clock.Moment(frame, fps, stretch=1))


def each_frame(scene: Any, frames: range) -> Iterator[tuple[float, Any]]:
    """Each frame with its evaluated depsgraph, computing no sea; then back to the frame that was shown."""
    return stepping.in_scene(scene, [], frames)


def update_floats(objects: list[Any], depsgraph: Any) -> None:
    """Set these floats, and all others, on their oceans."""
    handlers.update_all(depsgraph)

"""What is remembered about an object between frames. None of it is saved, and all of it can be rebuilt."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from ..core.errors import WindseaError
from ..core.sea import Sea
from ..core.settings import Settings
from ..core.tiling import Tile
from ..service.resources import check_memory
from .layout import Layout

_BYTES_PER_SAMPLE = 200  # the sea's own arrays and its images


@dataclass
class State:
    settings: Settings | None = None
    """The sea on show, which for a bake is the bake's."""
    tiles: tuple[Tile, ...] = ()
    time: float = 0.0
    layout: Layout | None = None
    mesh_side: int = 0
    """Quads along a side of the viewport's tile."""
    sea: Sea | None = None
    written: object = None
    """What the live images hold."""
    problem: str = ""
    """Why the last update fell short."""
    failure: str = ""
    """Why the last bake failed."""

    def shown_sea(self) -> Sea:
        """The sea of `settings` and `tiles`, drawn again only when they have changed."""
        if not self.sea or (self.sea.settings, self.sea.tiles) != (self.settings, self.tiles):
            self.sea = None  # free the old one first
            check_memory(sum(tile.sampling.count for tile in self.tiles) * _BYTES_PER_SAMPLE, "this resolution")
            self.sea = Sea(self.settings, tile=self.tiles)
        return self.sea


# By session_uid, which survives renaming and undo, and which a duplicate does not share.
_states: dict[int, State] = {}


def of(obj: Any) -> State:
    return _states.setdefault(obj.session_uid, State())


def keep_only(objects: list[Any]) -> None:
    for uid in _states.keys() - {obj.session_uid for obj in objects}:
        del _states[uid]


def forget_images() -> None:
    for state in _states.values():
        state.written = None


@contextmanager
def reporting(obj: Any) -> Iterator[None]:
    """Turn an error that users can mend into the sidebar's message, and a console line for renders."""
    problem = ""
    try:
        yield
    except WindseaError as error:
        problem = str(error)
    except MemoryError:
        problem = "out of memory: lower the resolution"
    if problem and problem != of(obj).problem:
        print(f"windsea: warning: {obj.name}: {problem}", file=sys.stderr)
    of(obj).problem = problem

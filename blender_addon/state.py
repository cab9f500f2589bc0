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
from .layout import Layout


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

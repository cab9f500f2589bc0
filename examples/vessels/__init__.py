"""Two boats for the gallery, each one mesh with its origin on the waterline and its bow along +X."""

from .coaster import ship
from .launch import motor_boat

__all__ = ["motor_boat", "ship"]

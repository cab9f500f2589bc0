"""The image that tells an ocean's nodes where dry hulls are hollow. It is packed, so it needs no add-on or bake."""

import bpy
import numpy as np
from bpy.types import NodeTree

from ...core.bodies.interior import Interior
from ..blocks.blueprint import INTERIORS, Layout
from ..blocks.ownership import marked
from . import images


def _content(layout: Layout) -> str:
    return " ".join(hull.digest for hull in layout.dry)


def is_intact(root: NodeTree, layout: Layout) -> bool:
    image = root.get(INTERIORS)
    return not layout.dry or bool(image and image.packed_file and image.get("content") == _content(layout))


def renew(root: NodeTree, layout: Layout, interiors: list[Interior]) -> None:
    """Hulls stand one above another in it, with each column's bottom in red and its top in green."""
    if layout.dry and is_intact(root, layout):
        return
    if INTERIORS in root:
        del root[INTERIORS]
    if layout.dry:
        image = root[INTERIORS] = marked(bpy.data.images.new("Windsea Dry Hulls", 1, 1, float_buffer=True))
        images.make_live(image)
        images.write(image, np.concatenate([np.stack([one.bottom, one.top], axis=-1) for one in interiors]))
        image.pack()
        image["content"] = _content(layout)

"""Keeping an ocean whole through Undo and Redo.

Blender records a step before our handlers rebuild the nodes for it. On Undo it then keeps in memory every
data-block that is the same in the two recorded steps, and frees those that the older step lacks. A node group
that was rebuilt since would be left pointing at freed images, which crashes Blender. So such a group lets go of
all that it points to before Undo, and takes back what is still there after it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import bpy
from bpy.types import ID, NodeTree

from . import ownership


@dataclass(frozen=True)
class _Released:
    """What a root had before Undo: its structure, and the session_uid of each image by its key."""

    structure: tuple[str, set[int]]
    images: dict[str, int]


_rebuilt: set[int] = set()
"""The roots, by session_uid, that may point to more than the recorded steps know of."""
_released: dict[int, _Released] = {}


def note_rebuilt(root: NodeTree) -> None:
    _rebuilt.add(root.session_uid)


def forget() -> None:
    """For a newly opened file, whose first step is still to be recorded."""
    _rebuilt.clear()
    _released.clear()


def push(name: str) -> None:
    """Record a step for a change that no operator made."""
    if bpy.ops.ed.undo_push.poll() and not bpy.app.background:  # type: ignore[call-arg]
        bpy.ops.ed.undo_push(message=name)


def release() -> None:
    """Call before Undo or Redo."""
    for root in _roots():
        if root.session_uid not in _rebuilt:
            continue
        images = {
            key: block.session_uid for key, block in ownership.pointers(root) if isinstance(block, bpy.types.Image)
        }
        _released[root.session_uid] = _Released(_structure(root), images)
        for key in images:
            del root[key]
        for tree in filter(None, (root, root.get("maps"))):
            tree.animation_data_clear()
            tree.nodes.clear()
            tree["layout"] = ""
    _rebuilt.clear()


def recover(refresh: Callable[[], None]) -> None:
    """Call after Undo or Redo, with what rebuilds the oceans."""
    images = {image.session_uid: image for image in bpy.data.images}
    old_structures = {}  # of the roots that got all their images back, by session_uid
    for root in _roots():
        released = _released.get(root.session_uid)
        if released and not root.get("layout"):  # Blender kept it in memory
            kept = {key: images[uid] for key, uid in released.images.items() if uid in images}
            for key, image in kept.items():
                root[key] = image
            if len(kept) == len(released.images):
                old_structures[root.session_uid] = released.structure
        # Some parts of an ocean may have gone back a step while others stayed.
        if any(block.get("layout") != root.get("layout") for _, block in ownership.pointers(root)):
            root["layout"] = ""
    _released.clear()
    refresh()
    for root in _roots():
        animation = root["maps"].animation_data if root.get("maps") else None
        is_same = root.session_uid in old_structures and old_structures[root.session_uid] == _structure(root)
        if is_same and not (animation and animation.action):
            _rebuilt.discard(root.session_uid)  # both steps had this very structure, so it is on record


def _structure(root: NodeTree) -> tuple[str, set[int]]:
    """The layout, and the session_uid of what the nodes use: a shared material can be made anew for the same layout."""
    sockets = (socket for node in root.nodes for socket in node.inputs)
    values = (getattr(socket, "default_value", None) for socket in sockets)
    return root.get("layout", ""), {value.session_uid for value in values if isinstance(value, ID)}


def _roots() -> list[NodeTree]:
    groups = (group for group in bpy.data.node_groups if ownership.MARK in group and not group.library)
    return [group for group in groups if group.get("kind") in (ownership.TILE, ownership.APPLIED)]

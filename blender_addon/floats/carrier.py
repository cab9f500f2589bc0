"""What carries a float: an empty that has the waves' heave and tilt, which a constraint adds to the float's own pose.

Writing to the float itself would freeze its keys in a render, and writing to any object would reset point caches.
So a pose goes the way that the sea does: into an image, which stock nodes read on every frame. They move a
triangle, and the empty is the child of its three vertices. Neither object is in any scene.
"""

from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ..blocks import meshes
from ..blocks.ownership import MARK, marked, new_geometry_group
from ..nodes.builder import Builder
from ..ocean import images

_NAME = "Windsea Float"
# The triangle stands on edge, since Blender loses half its digits finding the turn of a level one.
_TRIANGLE = np.array([(0.0, -1, -1), (0, 2, -1), (0, -1, 2)])
_TRIANGLE_AXES = Matrix(((0, 0, 1), (1, 0, 0), (0, 1, 0))).to_4x4()


def new_empty() -> Any:
    return _hidden_object(None)


def new_live() -> Any:
    """A carrier that follows what `write` gives it."""
    image = marked(bpy.data.images.new(_NAME, len(_TRIANGLE), 1, float_buffer=True))
    images.make_live(image)
    triangle = _hidden_object(marked(bpy.data.meshes.new(_NAME)))
    meshes.fill(triangle.data, _TRIANGLE)
    triangle.modifiers.new(_NAME, "NODES").node_group = _moving_by(image)
    empty = new_empty()
    empty.parent, empty.parent_type, empty.parent_vertices = triangle, "VERTEX_3", (0, 1, 2)
    empty.matrix_parent_inverse = _TRIANGLE_AXES.inverted()
    empty["triangle"], empty["image"] = triangle, image  # a parent alone would not be saved
    return empty


def is_live(carrier: Any) -> bool:
    """False for a baked one, and if a part was deleted or its image was packed."""
    image = carrier.get("image") if carrier and carrier.parent else None
    return bool(image and image.source == "GENERATED" and carrier.parent.modifiers[0].node_group)


def write(carrier: Any, pose: Matrix) -> None:
    """The carrier takes this pose when Blender next evaluates it."""
    matrix = np.array(pose)
    offsets = _TRIANGLE @ matrix[:3, :3].T + matrix[:3, 3] - _TRIANGLE
    images.write(carrier["image"], offsets[None])


def announce(carrier: Any) -> None:
    """Have Blender evaluate the carrier again within this frame."""
    carrier["image"].update_tag()


def attach(obj: Any, carrier: Any) -> None:
    """Let the carrier move the object, after every constraint of the artist's. What is already so is left alone."""
    if obj.windsea_float.carrier != carrier:
        obj.windsea_float.carrier = carrier
    constraint = _constraint_of(obj)
    if not constraint:
        constraint = obj.constraints.new("COPY_TRANSFORMS")
        constraint.name, constraint.mix_mode, constraint.show_expanded = _NAME, "BEFORE_SPLIT", False
    if constraint.target != carrier:
        constraint.target = carrier
    if obj.constraints[-1] != constraint:
        obj.constraints.move(obj.constraints.find(constraint.name), len(obj.constraints) - 1)


def keep_out_of_scenes(carrier: Any) -> None:
    """Appending a float links its carrier to the scene, and unhides it."""
    for obj in filter(None, (carrier, carrier.parent)):
        if not obj.hide_viewport:
            obj.hide_viewport = obj.hide_render = True
            for collection in obj.users_collection:
                collection.objects.unlink(obj)


def detach(obj: Any) -> None:
    if constraint := _constraint_of(obj):
        obj.constraints.remove(constraint)
    obj.windsea_float.carrier = None


def other_constraints(obj: Any) -> list[Any]:
    return [constraint for constraint in obj.constraints if constraint != _constraint_of(obj)]


def pose_in(obj: Any, depsgraph: Any) -> Matrix:
    """The heave and tilt that Blender has given the object."""
    carrier = obj.windsea_float.carrier
    return carrier.evaluated_get(depsgraph).matrix_world.copy() if carrier else Matrix()


def without(pose: Matrix, matrix: Matrix) -> Matrix:
    """An object's world matrix with a carrier's pose taken out again."""
    at_rest = (pose.to_3x3().transposed() @ matrix.to_3x3()).to_4x4()
    at_rest.translation = matrix.translation - pose.translation
    return at_rest


def _constraint_of(obj: Any) -> Any:
    copies = (constraint for constraint in obj.constraints if constraint.type == "COPY_TRANSFORMS")
    return next((c for c in copies if (MARK in c.target if c.target else c.name == _NAME)), None)


def _hidden_object(data: Any) -> Any:
    obj = marked(bpy.data.objects.new(f".{_NAME}", data))
    obj.hide_viewport = obj.hide_render = True
    return obj


def _moving_by(image: Any) -> Any:
    """A node group that moves each vertex by its own texel."""
    group = new_geometry_group(f".{_NAME}")
    nodes = Builder(group)
    across = nodes.math("DIVIDE", nodes.math("ADD", nodes.out("GeometryNodeInputIndex"), 0.5), len(_TRIANGLE))
    frame = nodes.node("GeometryNodeInputSceneTime").outputs["Frame"]
    inputs = {"Image": image, "Vector": nodes.combine(across, 0.5, 0), "Frame": frame}
    offset = nodes.out("GeometryNodeImageTexture", inputs, interpolation="Closest")
    moved = nodes.out("GeometryNodeSetPosition", {"Geometry": nodes.out("NodeGroupInput"), "Offset": offset})
    nodes.node("NodeGroupOutput", {0: moved})
    nodes.arrange()
    return group

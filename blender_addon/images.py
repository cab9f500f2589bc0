"""The images through which maps reach the nodes: generated ones while live, file sequences once baked."""

from typing import Any

import bpy
import numpy as np

from ..core.arrays import FloatArray
from ..core.parallel import chunks, in_parallel, usable_cores
from ..service.job import Job
from .bake_folders import file_in
from .compat import mark_as_data
from .layout import Layout
from .parts import marked, pointers

_buffer = np.ones((0, 4), np.float32)


def key(name: str, cascade: int) -> str:
    """Where the root keeps the image of a map."""
    return f"{name} {cascade}"


def are_intact(root: Any, layout: Layout) -> bool:
    """False if an image was deleted, or a live one was packed or saved, which ends its being generated."""
    images = [root.get(key(name, cascade)) for name in layout.maps for cascade in range(layout.cascades)]
    return all(image and image.source == ("SEQUENCE" if layout.playback else "GENERATED") for image in images)


def renew(root: Any, layout: Layout, job: Job | None) -> None:
    """Give the root the images of a layout. One that it has is kept, since an artist's nodes may use it."""
    old = {name: block for name, block in pointers(root) if isinstance(block, bpy.types.Image)}
    for name in layout.maps:
        for cascade in range(layout.cascades):
            image = old.pop(key(name, cascade), None)
            if not image:
                title = f"Windsea {name}" + (f" {cascade}" if layout.cascades > 1 else "")
                image = root[key(name, cascade)] = marked(bpy.data.images.new(title, 1, 1, float_buffer=True))
            if image.packed_file:
                image.unpack(method="REMOVE")
            if layout.playback and job:
                image.source = "SEQUENCE"
                image.filepath = file_in(layout.playback.folder, job.file_names(layout.playback.first)[name, cascade])
            else:
                image.source = "GENERATED"
                image.filepath_raw = ""
                image.use_generated_float = True
                image.generated_color = (0, 0, name == "normal", 1)
            image.use_half_precision = False
            mark_as_data(image)
    for name in old:
        del root[name]


def write(image: Any, field: FloatArray) -> None:
    """Put a map, as (rows, columns, channels), in a live image."""
    global _buffer
    rows, columns, channels = field.shape
    if (image.generated_width, image.generated_height) != (columns, rows):
        image.generated_width, image.generated_height = columns, rows
    if len(_buffer) != rows * columns:
        _buffer = np.ones((rows * columns, 4), np.float32)
    planes = [field[..., channel % channels].reshape(-1) for channel in range(3)]

    def interleave(part: slice) -> None:
        for channel, plane in enumerate(planes):
            _buffer[part, channel] = plane[part]

    in_parallel(interleave, chunks(len(_buffer)), usable_cores())
    image.pixels.foreach_set(_buffer.reshape(-1))
    image.update()  # tells the GPU
    image.update_tag()


def force_reload(root: Any) -> None:
    """With Persistent Data, Cycles before 5.3 reads a generated image again only if its parameters change.

    These two alpha modes mean the same for opaque data.
    """
    for _, block in pointers(root):
        if isinstance(block, bpy.types.Image) and block.source == "GENERATED":
            block.alpha_mode = "NONE" if block.alpha_mode != "NONE" else "CHANNEL_PACKED"

"""The images through which maps reach the nodes: generated ones while live, file sequences once baked."""

import functools

import bpy
import numpy as np
from bpy.types import Image, NodeSocketImage, NodeTree, ShaderNodeTexImage

from ...core.arrays import FloatArray
from ...core.parallel import chunks, in_parallel, usable_cores
from ...service.jobs.job import Job
from ..blocks.blueprint import INTERIORS, Layout, image_key
from ..blocks.ownership import marked, pointers
from ..compat import mark_as_data
from .bake_folders import file_in

_BLANKS = {"normal": (0, 0, 1, 1), "caustics": (1, 1, 1, 1)}
_SMALL_IMAGE, _MOST_KEPT = 1024, 2048**2  # pixels


def are_intact(root: NodeTree, layout: Layout) -> bool:
    """False if an image was deleted, or a live one was packed or saved, which ends its being generated."""
    images = [root.get(image_key(*key)) for key in layout.images]
    return all(image and image.source == ("SEQUENCE" if layout.playback else "GENERATED") for image in images)


def renew(root: NodeTree, layout: Layout, job: Job | None) -> None:
    """Give the root the images of a layout. One that it has is kept, since an artist's nodes may use it."""
    old = {name: block for name, block in pointers(root) if isinstance(block, Image) and name != INTERIORS}
    for name, cascade in layout.images:
        image = old.pop(image_key(name, cascade), None)
        if not image:
            title = f"Windsea {name}" + (f" {cascade}" if layout.cascades > 1 and name in layout.maps else "")
            image = root[image_key(name, cascade)] = marked(bpy.data.images.new(title, 1, 1, float_buffer=True))
        if image.packed_file:
            image.unpack(method="REMOVE")
        if layout.playback and job:
            image.source = "SEQUENCE"
            image.filepath = file_in(layout.playback.folder, job.file_names(layout.playback.first)[name, cascade])
            _keep_exact(image)
        else:
            make_live(image, blank=_BLANKS.get(name, (0, 0, 0, 1)))
    for name in old:
        del root[name]


def make_live(image: Image, blank: tuple[float, ...] = (0, 0, 0, 1)) -> None:
    """Make the image one for `write`. It holds `blank` until then, as it does without the add-on."""
    image.source = "GENERATED"
    image.filepath_raw = ""
    image.use_generated_float = True
    image.generated_color = blank
    _keep_exact(image)


def _keep_exact(image: Image) -> None:
    image.use_half_precision = False
    mark_as_data(image)


def write(image: Image, field: FloatArray) -> None:
    """Put a map, as (rows, columns, channels), in a live image. The depsgraph does not hear of it."""
    rows, columns, channels = field.shape
    if image.size[:] != (columns, rows):
        image.scale(columns, rows)
    count = rows * columns
    if count > _SMALL_IMAGE:
        pixels = _interleaved([field[..., channel % channels].reshape(-1) for channel in range(3)])
    else:
        pixels = np.ones((rows, columns, 4), np.float32)
        pixels[..., :3] = field[..., np.arange(3) % channels]
    image.pixels.foreach_set(pixels.reshape(-1))
    image.update()  # tells the GPU


def _interleaved(planes: list[FloatArray]) -> FloatArray:
    count = len(planes[0])
    pixels = (_reused_pixels if count <= _MOST_KEPT else _reused_pixels.__wrapped__)(count)

    def work(part: slice) -> None:
        for channel, plane in enumerate(planes):
            pixels[part, channel] = plane[part]

    in_parallel(work, chunks(count), usable_cores())
    return pixels


@functools.lru_cache(maxsize=3)  # the sizes of the tiles and of two patches
def _reused_pixels(count: int) -> FloatArray:
    return np.ones((count, 4), np.float32)


def announce_to_meshes(root: NodeTree) -> None:
    """Have Blender evaluate again whatever reads the live images. That resets the point caches that depend on it."""
    for image in _live_images(root):
        image.update_tag()


def announce_to_shaders(root: NodeTree, reload: bool) -> None:
    """Have renderers look at the live images again, which leaves meshes and point caches alone.

    While it keeps its data, Cycles before 5.3 reads a generated image again only if its parameters change. To
    `reload`, we switch between two alpha modes that mean the same for opaque data.
    """
    for image in _live_images(root) if reload else ():
        image.alpha_mode = "NONE" if image.alpha_mode != "NONE" else "CHANNEL_PACKED"
    root["maps"].update_tag()


def announce_to_borrowers(root: NodeTree) -> None:
    """An artist's own nodes may read an image, and they do not know that it changes with the frame."""
    own_users = root.get("own users", {})
    for name, block in pointers(root):
        if block.users - block.use_fake_user > own_users.get(name, block.users):
            block.update_tag()


def count_own_users(root: NodeTree) -> None:
    """Note how often the ocean itself uses each image, once its nodes are built."""
    used = [node.image for node in root["maps"].nodes if isinstance(node, ShaderNodeTexImage)]
    sockets = (socket for node in root.nodes for socket in node.inputs)
    used += [socket.default_value for socket in sockets if isinstance(socket, NodeSocketImage)]
    images = {name: block for name, block in pointers(root) if isinstance(block, Image)}
    root["own users"] = {name: 1 + used.count(image) for name, image in images.items()}


def _live_images(root: NodeTree) -> list[Image]:
    return [block for _, block in pointers(root) if isinstance(block, Image) and block.source == "GENERATED"]

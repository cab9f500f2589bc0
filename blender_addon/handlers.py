"""When oceans are updated: on a new frame, after an edit, around renders and saves, and on loading."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy
from bpy.app.handlers import persistent

from . import floating, images, parts, state
from .air import update_air
from .duplicates import separate_duplicates
from .update import update_ocean, views_show_materials

_POLL_SECONDS = 0.3


class _Now:
    """What Blender is in the middle of."""

    pauses = 0
    rendering = False
    showing_materials = False


@contextmanager
def paused() -> Iterator[None]:
    """Step through frames without computing any sea."""
    _Now.pauses += 1
    try:
        yield
    finally:
        _Now.pauses -= 1


def update_all(depsgraph: Any) -> None:
    """Keyed values are read from evaluated objects: during a render the originals keep their first values."""
    if _Now.pauses:
        return
    with paused():
        objects = parts.our_objects()
        floats = floating.floats() if objects else []
        state.keep_only(objects + floats)
        separate_duplicates(objects)
        for obj in objects:
            evaluated = obj.evaluated_get(depsgraph)
            if not evaluated.is_evaluated or (parts.is_linked(obj) and obj.windsea.baked):
                continue
            _lock_interface(depsgraph.scene)
            with state.reporting(obj):
                if parts.kind_of(obj) == parts.AIR:
                    update_air(obj, evaluated.windsea_air, depsgraph.scene_eval)
                else:
                    update_ocean(obj, evaluated.windsea, depsgraph.scene_eval, depsgraph.mode == "RENDER")
        floating.update_floats(floats, depsgraph)


def _lock_interface(scene: Any) -> None:
    """Handlers run on the render's thread, and Blender can crash if the interface reads what they write."""
    if not scene.render.use_lock_interface and not scene.library:
        scene.render.use_lock_interface = True


def refresh() -> None:
    """Update now, from outside a handler."""
    update_all(bpy.context.evaluated_depsgraph_get())


@persistent
def _on_frame(scene: Any, depsgraph: Any) -> None:
    update_all(depsgraph)


@persistent
def _on_edit(scene: Any, depsgraph: Any) -> None:
    if _Now.rendering:
        return  # the render's thread has the images
    update_all(depsgraph)
    if not _Now.pauses and parts.any_marked():
        floating.release_deleted_oceans()
        if parts.has_orphans():
            parts.clear_orphans()


@persistent
def _before_rendered_frame(scene: Any, *_: Any) -> None:
    _Now.rendering = True
    if scene.render.use_persistent_data:
        for obj in parts.oceans():
            if not parts.is_linked(obj):
                images.force_reload(parts.root_of(obj))
        state.forget_images()


@persistent
def _after_render(*_: Any) -> None:
    _Now.rendering = False
    _tag_all()


@persistent
def _after_load_or_undo(*_: Any) -> None:
    _Now.rendering = False
    state.forget_images()
    if parts.our_objects():
        refresh()


@persistent
def _before_save(*_: Any) -> None:
    for obj in parts.oceans():
        if obj.windsea.baked and not parts.is_linked(obj):
            with state.reporting(obj):
                update_ocean(obj, obj.windsea, bpy.context.scene, saving=True)
            obj.update_tag()


def _tag_all() -> None:
    """Have the next evaluation update every ocean."""
    for obj in parts.our_objects():
        obj.update_tag()


def _watch_views() -> float:
    """No handler reports a change of viewport shading, and the maps for shaders depend on it."""
    if not _Now.rendering and _Now.showing_materials != views_show_materials():
        _Now.showing_materials = not _Now.showing_materials
        _tag_all()
    return _POLL_SECONDS


_HANDLERS = (
    ("frame_change_post", _on_frame),
    ("depsgraph_update_post", _on_edit),
    ("render_pre", _before_rendered_frame),
    ("render_complete", _after_render),
    ("render_cancel", _after_render),
    ("load_post", _after_load_or_undo),
    ("undo_post", _after_load_or_undo),
    ("redo_post", _after_load_or_undo),
    ("save_pre", _before_save),
)


def register() -> None:
    for name, handler in _HANDLERS:
        getattr(bpy.app.handlers, name).append(handler)
    bpy.app.timers.register(_watch_views, persistent=True)
    bpy.app.timers.register(_tag_all)  # the file's data is closed to an add-on while it registers


def unregister() -> None:
    for timer in (_watch_views, _tag_all):
        if bpy.app.timers.is_registered(timer):
            bpy.app.timers.unregister(timer)
    for name, handler in _HANDLERS:
        getattr(bpy.app.handlers, name).remove(handler)
    state.keep_only([])

"""An ocean's bake: the job that it makes, and attaching and freeing it."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import bpy

from ..core.errors import InputError
from ..core.settings import Settings
from ..service import bake as service
from ..service.folder import delete_bake
from ..service.job import Job
from ..service.record import RECORD_NAME
from ..service.tracks import TRACKS, Tracks
from . import animation, handlers, parts, playback, state
from .bake_folders import blend_name, owns, target_folder
from .bake_folders import check_can_bake as check_can_bake
from .settings import write_settings


def job_of(obj: Any, scene: Any) -> Job:
    """The job that bakes the ocean over the scene's frames, with whatever keys and drivers do."""
    fps, frames = animation.frame_rate(scene), range(scene.frame_start, scene.frame_end + 1)
    job = Job(frames=f"{frames[0]}-{frames[-1]}", fps=fps, maps="displacement,normal,foam", half=obj.windsea.bake_half)

    def sample(properties: Any, frame: int) -> dict[str, Any]:
        settings = animation.settings_now(obj, properties)
        return vars(settings) | {"time": animation.sea_time(obj, properties, frame, fps)}

    if animation.keyed(obj) or animation.driven(obj):
        samples = [sample(obj.evaluated_get(graph).windsea, frame) for frame, graph in each_frame(scene, frames)]
    else:
        fixed = sample(obj.windsea, 0)
        samples = [fixed | {"time": animation.sea_time(obj, obj.windsea, frame, fps)} for frame in frames]
    settings = Settings(**{name: value for name, value in samples[0].items() if name != "time"})
    tracks = {name: tuple(values[name] for values in samples) for name in TRACKS}
    tracks = {name: track for name, track in tracks.items() if name == "time" or len(set(track)) > 1}
    if tracks["time"] == tuple(frame / fps for frame in frames):
        del tracks["time"]
    if tracks.keys() - {"time"}:
        settings = settings.replace(size=animation.tile_size(settings))
    return job.replace(settings=settings, animation=Tracks(frames[0], tracks) if tracks else None)


def each_frame(scene: Any, frames: range) -> Iterator[tuple[int, Any]]:
    """Each frame with its evaluated depsgraph, computing no sea; then back to the frame that was shown."""
    shown, subframe = scene.frame_current, scene.frame_subframe
    try:
        with handlers.paused():
            for frame in frames:
                scene.frame_set(frame)
                yield frame, bpy.context.evaluated_depsgraph_get()
    finally:
        scene.frame_set(shown, subframe=subframe)


def bake(obj: Any, scene: Any) -> None:
    """Bake and attach, returning only when that is done."""
    job = job_of(obj, scene)
    folder = target_folder(obj, job)
    service.bake(job, folder, overwrite=owns(obj, folder))
    attach(obj, folder, baked_here=True)


def attach(obj: Any, folder: Path, baked_here: bool) -> None:
    obj.windsea.baked, obj.windsea.baked_by = playback.stored_path(folder), blend_name() if baked_here else ""
    parts.root_of(obj)["layout"] = ""  # the files may have changed under the same names
    state.of(obj).failure = ""
    handlers.refresh()


def load(obj: Any, path: Path) -> None:
    """Play a bake made elsewhere, given its folder or any file in it, and take its settings."""
    parts.check_editable(obj)
    folder = path if path.is_dir() else path.parent
    if not (folder / RECORD_NAME).exists():
        raise InputError(f"there is no {RECORD_NAME} in {folder}: choose the folder of a bake")
    job = playback.job_in(folder)
    if not {"height", "displacement"} & set(job.map_names):
        raise InputError(f"the bake has only {job.maps}; an ocean needs the displacement or the height map")
    write_settings(obj.windsea, job.settings.as_dict())
    attach(obj, folder, baked_here=False)


def free(obj: Any) -> None:
    """Go back to the live sea. The files are deleted if this ocean made them and no other plays them."""
    parts.check_editable(obj)
    folder = playback.folder_of(obj)
    if folder and owns(obj, folder) and (folder / RECORD_NAME).exists():
        delete_bake(folder)
    obj.windsea.baked, obj.windsea.baked_by = "", ""
    handlers.refresh()

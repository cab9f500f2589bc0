"""The module paths of release 0.1, which go on working though the code has moved."""

import importlib
import importlib.util
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "core.analysis": "core.reference.analysis",
    "core.atmosphere": "core.air.atmosphere",
    "core.dispersion": "core.spectra.dispersion",
    "core.equations": "core.synthesis.conventions",
    "core.foam": "core.surface.foam",
    "core.generators": "core.sampling.lattice_search",
    "core.horizon": "core.meshes.horizon",
    "core.lattice": "core.sampling.lattice",
    "core.measured": "core.spectra.measured core.spectra.moments",
    "core.modes": "core.synthesis.modes",
    "core.noise": "core.synthesis.noise",
    "core.probe": "core.surface.queries",
    "core.profile": "core.reference.profile",
    "core.random_field": "core.air.random_field",
    "core.reduction": "core.sampling.lattice_reduction",
    "core.sampling": "core.sampling.grid",
    "core.sea_state": "core.spectra.from_settings core.spectra.beaufort",
    "core.slopes": "core.spectra.slope_boost",
    "core.spectra": "core.spectra.models",
    "core.spectrum": "core.spectra.directional",
    "core.spreading": "core.spectra.spreading",
    "core.surface": "core.surface.fields",
    "core.synthesis": "core.synthesis.evaluation",
    "core.tile_mesh": "core.meshes.tile core.sampling.lattice",
    "core.tiling": "core.sampling.tiles",
    "core.transform": "core.synthesis.transform",
    "core.variance": "core.sampling.cell_variance",
    "service.bake": "service.baking.whole_bake",
    "service.baker": "service.baking.frame_baker",
    "service.cluster": "service.baking.cluster",
    "service.exr": "service.formats.exr",
    "service.files": "service.storage.whole_files service.storage.locks",
    "service.folder": "service.baking.folder",
    "service.frame_file": "service.formats.frame_file",
    "service.frames": "service.jobs.frame_ranges",
    "service.job": "service.jobs.job",
    "service.job_file": "service.jobs.job_file",
    "service.maps": "service.jobs.maps",
    "service.ply": "service.formats.ply",
    "service.progress": "service.baking.progress",
    "service.record": "service.jobs.bake_record",
    "service.resources": "service.baking.resources",
    "service.text": "service.formats.text",
    "service.tracks": "service.jobs.tracks",
    "blender_addon.air": "blender_addon.air.point_cloud",
    "blender_addon.animation": "blender_addon.timing.animation blender_addon.retired",
    "blender_addon.background": "blender_addon.baking.background",
    "blender_addon.baking": "blender_addon.baking.ocean_bake blender_addon.ocean.bake_folders blender_addon.retired",
    "blender_addon.builtin": "blender_addon.reference.builtin",
    "blender_addon.buoy": "blender_addon.properties.measured_record",
    "blender_addon.comparison": "blender_addon.reference.comparison",
    "blender_addon.floating": "blender_addon.floats.floating blender_addon.retired",
    "blender_addon.meshes": "blender_addon.blocks.meshes",
    "blender_addon.nodes.builder": "blender_addon.nodes.graph blender_addon.retired",
    "blender_addon.nodes.maps": "blender_addon.nodes.maps_group",
    "blender_addon.ocean": "blender_addon.ocean.editing",
    "blender_addon.parts": "blender_addon.blocks.ownership",
    "blender_addon.playback": "blender_addon.ocean.bake_playback blender_addon.ocean.bake_folders",
    "blender_addon.properties": "blender_addon.properties.groups",
    "blender_addon.property_kinds": "blender_addon.properties.kinds",
    "blender_addon.settings": "blender_addon.properties.sea_settings",
    "blender_addon.shot": "blender_addon.shot.ready_shot",
    "blender_addon.ui.sea_state": "blender_addon.ui.presets_and_records",
}
"""Each old path, with the modules that now hold its names."""

_ROOT = __name__.rpartition(".")[0]  # "windsea", or a longer name inside Blender


def forwarding(module: str) -> Callable[[str], Any]:
    """A module `__getattr__` that finds what a released module or package had."""
    path = module.removeprefix(f"{_ROOT}.")

    def find(name: str) -> Any:
        if f"{path}.{name}" in MOVED:
            return importlib.import_module(f"{module}.{name}")
        if name == "__all__" and path in MOVED:
            return [found for home in _homes(path) for found in vars(home) if not found.startswith("_")]
        if not name.startswith("_") and not _is_submodule(module, name):
            for home in _homes(path):
                if name in vars(home):
                    return getattr(home, name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


def _is_submodule(module: str, name: str) -> bool:
    """`from package import module` asks the package first, which must not set off other imports."""
    return "__path__" in vars(sys.modules[module]) and importlib.util.find_spec(f"{module}.{name}") is not None


def _homes(path: str) -> list[ModuleType]:
    return [importlib.import_module(f"{_ROOT}.{home}") for home in MOVED.get(path, "").split()]


class _OldPaths:
    """Imports an old path that no file has any more. It answers for no other name."""

    root = _ROOT

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        is_ours = name.startswith(f"{_ROOT}.") and name.removeprefix(f"{_ROOT}.") in MOVED
        return ModuleSpec(name, self) if is_ours else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        homes = _homes(module.__name__.removeprefix(f"{_ROOT}."))
        if len(homes) == 1:
            sys.modules[module.__name__] = homes[0]
        else:
            vars(module)["__getattr__"] = forwarding(module.__name__)


def install() -> None:
    """Answer for the old paths, after every other way to import. Reloading the add-on replaces the answerer."""
    others = [finder for finder in sys.meta_path if getattr(finder, "root", None) != _ROOT]
    sys.meta_path[:] = [*others, _OldPaths()]

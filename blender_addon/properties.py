"""`object.windsea`: the sea's settings, made from their declarations, and what Blender adds to them."""

from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, PointerProperty, StringProperty

from ..core.atmosphere import AirSettings
from ..core.errors import InputError
from ..core.measured import Measured
from ..core.schema import Setting, declared
from ..core.settings import DEFAULT_WIND, MAX_RESOLUTION, Settings
from ..core.spectra import SPECTRA
from . import buoy
from .compat import PATH_OPTIONS
from .parts import is_ocean

SEA = declared(Settings)

_LARGEST_INT = 2**31 - 1
_UNITS = {"m": "LENGTH", "m/s": "VELOCITY", "s": "TIME_ABSOLUTE"}
_UNIT_LABELS = {"degrees": " (°)", "km": " (km)"}
# Dragging stops here; typing goes on to the setting's own limits.
_SLIDER_ENDS = {
    "wind": (0, 35),
    "direction": (-360, 360),
    "choppiness": (0, 2),
    "foam_amount": (0, 4),
    "resolution": (16, 1024),
    "points": (0, 1 << 20),
}
_NOT_GIVEN = "default"
_STARTING_VALUES = {"wind": DEFAULT_WIND, "beaufort": 5, "hs": 2.0}
_LABELS = {"tma": "TMA", "jonswap": "JONSWAP", "cos-2s": "Cos-2s", "hs": "Height (Hs)", "spectrum_file": "File"}

SOURCES = {
    "wind": ("wind",),
    "beaufort": ("beaufort",),
    "height": ("hs", "peak_period"),
    "buoy": ("spectrum_file", "record"),
}
"""The ways to say what sea it is, each with its settings."""
_SOURCE_ITEMS = [
    ("wind", "Wind", "A wind speed"),
    ("beaufort", "Beaufort", "A force, with its probable wave height"),
    ("height", "Height and Period", "A significant height and a peak period"),
    ("buoy", "Buoy Record", "A measured spectrum"),
]


def _changed(self: Any, context: Any) -> None:
    """The tag leads to a depsgraph update, whose handler does the work once for any number of changes."""
    self.id_data.update_tag()


def _selects(source: str, name: str) -> Any:
    """Setting a wind, a force, a height or a file makes the sea follow it, as a script would expect."""

    def update(self: Any, context: Any) -> None:
        if source == "buoy":
            buoy.load(self, new_file=name == "spectrum_file")
        if source != "buoy" or self.spectrum_file:
            self.source = source
        _changed(self, context)

    return update


def label(name: str) -> str:
    """A setting's or a choice's name as the sidebar shows it."""
    return _LABELS.get(name) or name.replace("_", " ").title()


def make_property(name: str, setting: Setting, update: Any = _changed) -> Any:
    """The Blender property of a setting. Blender has no None: an optional number is 0 when not given."""
    common = {
        "name": label(name) + _UNIT_LABELS.get(setting.unit, ""),
        "description": setting.help + (f". 0 for {setting.zero}" if setting.zero else ""),
        "options": {"ANIMATABLE"} if setting.animatable else set(),
        "update": update,
    }
    if setting.choices:
        choices = (_NOT_GIVEN,) * (setting.default is None) + setting.choices
        items = [(choice, label(choice), "") for choice in choices]
        return EnumProperty(items=items, default=setting.default or _NOT_GIVEN, **common)
    if setting.kind is bool:
        return BoolProperty(default=setting.default, **common)
    if setting.kind is str:
        return StringProperty(**common | ({"subtype": "FILE_PATH", "options": PATH_OPTIONS} if "file" in name else {}))
    if setting.default is None:
        common["description"] = setting.help.replace("if not given", "if 0").partition("; 10 unless")[0]
    default = _STARTING_VALUES.get(name, 0) if setting.default is None else setting.default
    low = 0 if setting.zero or setting.zero_is_none else setting.low
    soft_min, soft_max = _SLIDER_ENDS.get(name, (low, setting.high))
    ends = {"min": low, "max": setting.high, "soft_min": max(soft_min, low), "soft_max": soft_max}
    if setting.kind is int:
        return IntProperty(default=default, **{key: min(int(end), _LARGEST_INT) for key, end in ends.items()}, **common)
    step = 100 if setting.unit in ("degrees", "km") else 10
    return FloatProperty(default=default, unit=_UNITS.get(setting.unit, "NONE"), step=step, **ends, **common)


def plain_value(value: Any, setting: Setting) -> Any:
    """A property's value as its setting takes it. 7.3 stays 7.3, though Blender stores 7.30000019."""
    if value in (_NOT_GIVEN, "") or (value == 0 and setting.zero_is_none):
        return None
    if setting.kind in (int, float) and value:
        return max(float(str(np.float32(value))) if setting.kind is float else value, setting.low)
    return value


def unused_settings(properties: Any) -> set[str]:
    """The settings that other choices leave without effect. The sidebar hides them."""
    unused = {name for source, names in SOURCES.items() if source != properties.source for name in names}
    family = SPECTRA.get(properties.spectrum)
    if properties.source != "wind" or (family and not family.has_fetch):
        unused.add("fetch")
    if properties.source == "buoy":
        record = buoy.decoded(properties.measured)
        unused |= {"spectrum", "direction", "spreading"} if record and record.direction else {"spectrum"}
    if properties.spreading != "cos-2s" and properties.source != "buoy":
        unused.add("spreading_exponent")
    return unused | ({"points"} if properties.lattice == "grid" else {"cascades"})


def read_settings(properties: Any, **overrides: Any) -> Settings:
    """The sea that the properties describe."""
    used = SEA.keys() - unused_settings(properties)
    values = {name: plain_value(overrides.get(name, getattr(properties, name)), SEA[name]) for name in used}
    if properties.source == "buoy":
        if properties.spectrum_problem or not properties.measured:
            raise InputError(properties.spectrum_problem or "choose a spectrum file")
        measured = values["measured"] = buoy.decoded(properties.measured)
        values["spectrum_file"] = values["spectrum_file"] or (measured and measured.source)
    return Settings(**values)


def write_settings(properties: Any, values: dict[str, Any]) -> None:
    """Set properties from some or all of `Settings.as_dict`."""
    if "measured" in values:  # the record alone: its file may be gone, or have changed
        properties.measured = buoy.encoded(Measured.from_dict(values["measured"]))
        properties.spectrum_file, properties.record = "", values["record"] or ""
        properties.spectrum_problem, properties.source = "", "buoy"
    for name, value in values.items():
        if name in ("measured", *SOURCES["buoy"]):
            continue
        if value is None:
            properties.property_unset(name)
        else:
            setattr(properties, name, min(value, _LARGEST_INT) if SEA[name].kind is int else value)


def _fixed(make: Any, name: str, description: str, **more: Any) -> Any:
    return make(name=name, description=description, update=_changed, **({"options": set()} | more))


_OWN = {
    "source": _fixed(EnumProperty, "Sea From", "What sets the sea", items=_SOURCE_ITEMS),
    "measured": _fixed(StringProperty, "Measured", "The buoy's record, as JSON"),
    "spectrum_problem": _fixed(StringProperty, "Problem", "Why the chosen record could not be read"),
    "viewport_resolution": _fixed(
        IntProperty, "Viewport", "Samples along a side in the viewport only. 0 for the same as the resolution",
        min=0, max=MAX_RESOLUTION, soft_max=1024,
    ),
    "viewport_shading": _fixed(
        BoolProperty, "Always Shade",
        "Compute normals and foam in the viewport even while no view shows materials. Renders always have them",
    ),
    "horizon": _fixed(BoolProperty, "To the Horizon", "A mesh that follows the scene's camera, dense near it"),
    "horizon_vertices": _fixed(
        IntProperty, "Vertices", "The most vertices that the horizon mesh may have", default=250_000, min=10_000,
        max=50_000_000, soft_max=4_000_000,
    ),
    "horizon_cell": _fixed(
        FloatProperty, "Finest Cell", "Spacing of the vertices under the camera; a sixtieth of its height is good",
        default=0.125, min=0.005, max=100, unit="LENGTH", precision=3,
    ),
    "repeat_x": _fixed(IntProperty, "Repeat X", "Copies of the tile along X", default=1, min=1, max=256, soft_max=16),
    "repeat_y": _fixed(IntProperty, "Repeat Y", "Copies of the tile along Y", default=1, min=1, max=256, soft_max=16),
    "mask": _fixed(StringProperty, "Mask", "Vertex group whose weights scale the waves"),
    "time_scale": FloatProperty(
        name="Time Scale", description="Speed of the sea's time; 1 is real time", default=1, min=-1000, max=1000,
        soft_min=0, soft_max=4, update=_changed,
    ),
    "time_offset": FloatProperty(
        name="Time Offset", description="The sea's time at frame 0", unit="TIME_ABSOLUTE", min=-1e8, max=1e8,
        update=_changed,
    ),
    "bake_folder": _fixed(
        StringProperty, "Folder", "Where to bake. If empty, a folder named after the ocean, beside the .blend file",
        subtype="DIR_PATH", options=PATH_OPTIONS,
    ),
    "bake_half": _fixed(BoolProperty, "Half Floats", "Bake files a third of the size, good to 0.05 %"),
    "baked": _fixed(StringProperty, "Playing", "The folder of the bake that plays. Empty while the ocean is live"),
    "baked_here": _fixed(BoolProperty, "Baked Here", "This ocean made its bake, so freeing it deletes the files"),
}  # fmt: skip


class WindseaOcean(bpy.types.PropertyGroup):
    """An ocean's settings."""


_UPDATES = {name: _selects(source, name) for source, names in SOURCES.items() for name in names}
WindseaOcean.__annotations__ = {
    name: make_property(name, setting, _UPDATES.get(name, _changed)) for name, setting in SEA.items()
} | _OWN


class WindseaAir(bpy.types.PropertyGroup):
    """The settings of a cube of wind or cloud."""


WindseaAir.__annotations__ = {name: make_property(name, setting) for name, setting in declared(AirSettings).items()}


class WindseaFloat(bpy.types.PropertyGroup):
    """How an object floats."""


WindseaFloat.__annotations__ = {
    "ocean": _fixed(
        PointerProperty, "Ocean", "The ocean to float on", type=bpy.types.Object, poll=lambda self, obj: is_ocean(obj)
    ),
    "footprint": FloatProperty(
        name="Footprint", description="Size of the patch of water that carries it, over that of its bounding box",
        default=1, min=0, soft_max=4, update=_changed,
    ),
    "tilt": FloatProperty(
        name="Tilt", description="How far it follows the water's slope", default=1, min=0, soft_max=1, update=_changed
    ),
    "baked": _fixed(BoolProperty, "Baked", "Its motion is in keys"),
}  # fmt: skip

_GROUPS = {"windsea": WindseaOcean, "windsea_air": WindseaAir, "windsea_float": WindseaFloat}


def register() -> None:
    for name, group in _GROUPS.items():
        bpy.utils.register_class(group)
        setattr(bpy.types.Object, name, PointerProperty(type=group))


def unregister() -> None:
    for name, group in _GROUPS.items():
        delattr(bpy.types.Object, name)
        bpy.utils.unregister_class(group)

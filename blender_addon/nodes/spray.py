"""Spray, as points. Each drop's place follows from its age by `core.patches.spray.drop`, so nothing is stepped.

Places that may throw spray are fixed in the sea, on grids that are finer near the camera. One throws it while its
foam is young, and the age of that foam is the age of the drops. A bow's throws come from the map of sources.
"""

from collections.abc import Callable
from dataclasses import dataclass

from ...core.patches.spray import LIFE_SECONDS, SOURCES, THROWS
from ...core.spectra.dispersion import GRAVITY
from ...core.surface import foam
from ..blocks.blueprint import Layout
from . import names, shared_materials
from .foam_look import on_crests
from .functions import distance, exp, floor, length, maximum, minimum, mix, ramp, snap_down, sqrt, total
from .geometry import attribute, choose, in_viewport, joined, moved, points_in, position, store, without
from .graph import Graph, Operand, Wire
from .place import Place
from .sampler import Sampler
from .waves import Waves

# Where it may begin
_GRIDS, _SIDE, _FINEST = 4, 80, 0.9  # each with cells of twice the last one's metres
_AHEAD = 0.42  # of a grid's side, by which its middle lies ahead of the camera
_STRONG = (0.25, 0.9)  # the cover that foam was born with, from the first spray to the most
_CASCADES_THAT_BREAK = 3

# How many drops. The budget is for the viewport and for a render.
_BUDGET, _MOST_IN_A_PUFF, _BOW_PUFFS = (12_000, 900_000), (8, 700), 2

# How they fly
_WIND_AT_THE_CRESTS = 0.7  # of that at 10 m
_FALLING = (0.6, 5.0)  # m/s in still air: drops of 0.2 mm to over 1 mm
_TORN_OFF, _THROWN_UP = 0.25, 1.8  # of the wind; and of the root of g times the sea's standard deviation
_BOW_UP, _BOW_SPREAD = 0.5, 0.1  # of the speed of a throw; and seconds of it
_HEAD_START = 0.4  # seconds, at most
_SMALLEST, _ANGLE = 0.002, 2.2e-4  # a point stands for many drops: its radius in metres, and as the camera sees it

_AGE, _STRENGTH, _THROW, _SPREAD, _SEED = _KEPT = tuple(
    f"windsea_spray_{name}" for name in ("age", "strength", "throw", "spread", "seed")
)


@dataclass(frozen=True)
class Stage:
    """What differs between a tile, an artist's mesh and the horizon."""

    camera_space: str
    """In which the camera's place is the sea's: ORIGINAL for the world, or RELATIVE."""
    in_geometry: Callable[[Wire], Wire] = lambda points: points
    """Moves points from the sea's coordinates to the geometry's."""
    in_object: Callable[[Wire], Wire] = lambda vector: vector
    bounds: tuple[Wire, Wire] | None = None
    """The corners of the water in the sea, unless it is endless."""


def with_spray(geometry: Wire, layout: Layout, stage: Stage) -> Wire:
    graph, spray = geometry.graph, _Spray(geometry.graph, layout, stage)
    with graph.frame("Spray"):
        puffs = choose("GEOMETRY", spray.amount > 0, spray.from_crests(), graph.add("GeometryNodePoints", {"Count": 0}))
        puffs = joined(puffs, spray.from_bows()) if layout.wakes else puffs
        drops = graph.add("GeometryNodeSetMaterial", {0: spray.drops(puffs), "Material": shared_materials.spray()})
        return choose("GEOMETRY", points_in(puffs) > 0, joined(geometry, drops), geometry)


def _randoms(seed: Wire, more: Operand = 0) -> Wire:
    """Three numbers from 0 to 1."""
    return seed.graph.outputs("ShaderNodeTexWhiteNoise", {"Vector": seed, "W": more}, noise_dimensions="4D")["Color"]


def _divmod(number: Wire, by: float) -> tuple[Wire, Wire]:
    whole = floor((number + 0.5) / by)
    return whole, number - whole * by


class _Spray:
    def __init__(self, graph: Graph, layout: Layout, stage: Stage) -> None:
        self._graph, self._layout, self._stage = graph, layout, stage
        with graph.frame("Spray: the wind and the camera"):
            self._place = Place(position(graph))
            self._sampler = Sampler(graph, layout, self._place, between_samples=True)
            self._waves = Waves(layout, self._sampler, self._place)
            weather = self._source(0, 0)
            self._wind, self.amount, self._sigma = weather * (1, 1, 0), weather.z, self._source(1, 0).xyz[0] / 4
            active = graph.add("GeometryNodeInputActiveCamera")
            self._camera = graph.outputs("GeometryNodeObjectInfo", {0: active}, transform_space=stage.camera_space)

    def _source(self, column: Operand, row: Operand) -> Wire:
        layer = self._layout.spray
        assert layer
        texel = (self._graph.vector(column, row, 0) + (0.5, 0.5, 0)) / (THROWS, layer.rows, 1)
        return self._sampler.patch_texture()(layer.kind.full_name(SOURCES), texel, "Closest")

    def _kept(self, name: str) -> Wire:
        return attribute(self._graph, name, "FLOAT_VECTOR" if name in (_THROW, _SEED) else "FLOAT")

    def _only(self, points: Wire, where: Wire) -> Wire:
        return self._graph.add("GeometryNodeSeparateGeometry", {0: points, "Selection": where})

    def _on_the_water(self, points: Wire, weight: Operand = 1) -> Wire:
        """They are places at rest, and ride the longest waves."""
        if self._stage.bounds:
            low, high = self._stage.bounds
            here = self._place.position
            points = self._only(points, length((minimum(maximum(here, low), high) - here) * (1, 1, 0)) < 1e-3)
        points = self._waves.begun(points)
        points = store(points, _STRENGTH, self._waves.offshore(self._kept(_STRENGTH)))
        return moved(points, by=total(map(self._waves.displacement, range(min(self._layout.cascades, 2)))) * weight)

    def from_crests(self) -> Wire:
        graph, here = self._graph, self._place.position
        with graph.frame("Spray: where it may begin"):
            grid, within = _divmod(graph.add("GeometryNodeInputIndex"), _SIDE**2)
            row, column = _divmod(within, _SIDE)
            cell = graph.operate("POWER", 2, grid) * _FINEST
            view = graph.add("FunctionNodeRotateVector", {0: (0, 0, -1), 1: self._camera["Rotation"]})
            middle = (self._camera["Location"] / cell + view * (_AHEAD * _SIDE)) * (1, 1, 0)
            cells = snap_down(middle, 1) + graph.vector(column - _SIDE // 2, row - _SIDE // 2, 0)
            seed = cells + graph.vector(0, 0, grid)
            place = (cells + _randoms(seed) * (1, 1, 0)) * cell
            points = graph.add("GeometryNodePoints", {"Count": _GRIDS * _SIDE**2, "Position": place})
            points = store(store(points, _SEED, seed, "FLOAT_VECTOR"), _SPREAD, cell)
            points = store(
                points, _STRENGTH, ramp(distance(cells, middle), over=(0.35 * _SIDE, 0.49 * _SIDE), to=(1, 0))
            )
        with graph.frame("Spray: young foam throws it"):
            breaking = range(min(self._layout.cascades, _CASCADES_THAT_BREAK))
            life = total(self._sampler.read("whitecaps", cascade) for cascade in breaking)
            points = self._only(store(points, _THROW, life, "FLOAT_VECTOR"), self._kept(_THROW).z > 0.05)
            _, aged, cover = self._kept(_THROW).xyz
            points = store(points, _AGE, aged / cover * foam.LIFE_SECONDS)
            born = ramp(cover * exp(self._kept(_AGE) / foam.FADE_SECONDS), over=_STRONG)
            points = store(points, _STRENGTH, self._kept(_STRENGTH) * born * minimum(self.amount, 2))
            points = self._on_the_water(self._only(points, self._kept(_AGE) < LIFE_SECONDS))
            points = store(points, _STRENGTH, self._kept(_STRENGTH) * minimum(on_crests(here.z / self._sigma), 1))
            throw = self._wind * _TORN_OFF + graph.vector(0, 0, sqrt(self._sigma * GRAVITY) * _THROWN_UP)
            return self._only(store(points, _THROW, throw, "FLOAT_VECTOR"), self._kept(_STRENGTH) > 0.01)

    def from_bows(self) -> Wire:
        graph, (wakes,) = self._graph, self._layout.wakes
        with graph.frame("Spray: bows throw it"):
            puff, throw = _divmod(graph.add("GeometryNodeInputIndex"), THROWS * wakes.count)
            vessel, column = _divmod(throw, THROWS)
            start, how = (self._source(column, vessel * 2 + row) for row in (1, 2))
            place, level = start * (1, 1, 0), how * (1, 1, 0)
            inputs = {"Count": THROWS * wakes.count * _BOW_PUFFS, "Position": place}
            points = store(
                graph.add("GeometryNodePoints", inputs), _SEED, graph.vector(column, vessel, -1 - puff), "FLOAT_VECTOR"
            )
            for name, value in ((_AGE, start.z), (_STRENGTH, how.z), (_SPREAD, length(level) * _BOW_SPREAD)):
                points = store(points, name, value)
            points = self._on_the_water(store(points, _THROW, level, "FLOAT_VECTOR"), weight=(0, 0, 1))
            level, crest = self._kept(_THROW), maximum(self._place.position.z, 0)
            up = length(level) * _BOW_UP + sqrt(crest * (2 * GRAVITY))  # a bow that meets a crest throws higher
            points = store(points, _THROW, level + graph.vector(0, 0, up), "FLOAT_VECTOR")
            return self._only(points, self._kept(_STRENGTH) > 0.01)

    def drops(self, puffs: Wire) -> Wire:
        graph, here = self._graph, self._place.position
        with graph.frame("Spray: the drops of each puff"):
            budget, most = (choose("FLOAT", in_viewport(graph), *pair) for pair in (_BUDGET, _MOST_IN_A_PUFF))
            strength = minimum(self._kept(_STRENGTH), 1)
            inputs = {0: puffs, "Attribute": strength}
            each = minimum(budget / graph.outputs("GeometryNodeAttributeStatistic", inputs)["Sum"], most)
            rounding = _randoms(self._kept(_SEED), 0.25).z
            copies = graph.outputs(
                "GeometryNodeDuplicateElements", {0: puffs, "Amount": floor(strength * each + rounding)}
            )
            number, seed = copies["Duplicate Index"], self._kept(_SEED)
            size, start, scatter = _randoms(seed, number + 1).xyz
            aside, together = _randoms(seed, -1 - number) - 0.5, _randoms(seed, 0.5)
        with graph.frame("Spray: their flight"):
            age = self._kept(_AGE) + start * _HEAD_START
            falling = mix(*_FALLING, size)
            delay, final = falling / GRAVITY, self._wind * _WIND_AT_THE_CRESTS - graph.vector(0, 0, falling)
            throw = self._kept(_THROW) * mix(0.3, 1.3, scatter * (together.z + 0.4))
            excess = throw + (aside * 0.5 + (together - 0.5) * 0.4) * length(throw) - final
            left = exp(age / -delay)
            flight = final * age + excess * (delay * (1 - left)) + aside * (1, 1, 0) * self._kept(_SPREAD)
            fade = ramp(age, over=(0, 0.1)) * ramp(age, over=(0.5 * LIFE_SECONDS, LIFE_SECONDS), to=(1, 0))
            seen = maximum(distance(here, self._camera["Location"]) * _ANGLE, _SMALLEST)
            radius = seen * fade * sqrt(maximum(self._kept(_STRENGTH), 1)) * mix(0.6, 1.3, size * size)
            points = graph.add("GeometryNodeSetPointRadius", {0: copies["Geometry"], "Radius": radius})
            velocity = self._stage.in_object((excess * left + final) * graph.value(names.SPEED))
            blurred = store(points, names.VELOCITY, velocity, "FLOAT_VECTOR")
            points = self._stage.in_geometry(moved(choose("GEOMETRY", in_viewport(graph), points, blurred), by=flight))
            for name in _KEPT:
                points = without(points, name)
            return points

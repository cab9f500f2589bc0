"""Writing node trees as expressions. Wherever a socket is taken, a constant will do."""

from collections import defaultdict
from typing import Any

import bpy


class Builder:
    """Empties a geometry or shader node tree, and adds nodes to it."""

    def __init__(self, tree: Any) -> None:
        self.tree = tree
        tree.nodes.clear()

    def node(self, kind: str, inputs: dict[Any, Any] | None = None, **properties: Any) -> Any:
        node = self.tree.nodes.new(kind)
        for name, value in properties.items():
            setattr(node, name, value)
        for name, value in (inputs or {}).items():
            if isinstance(value, bpy.types.NodeSocket):
                self.tree.links.new(value, node.inputs[name])
            elif value is not None:
                node.inputs[name].default_value = value
        return node

    def out(self, kind: str, inputs: dict[Any, Any] | None = None, **properties: Any) -> Any:
        """The first output of a new node."""
        return next(socket for socket in self.node(kind, inputs, **properties).outputs if socket.enabled)

    def value(self, name: str) -> Any:
        """A number that `set_values` can change without a rebuild."""
        return (self.tree.nodes.get(name) or self.node("ShaderNodeValue", name=name, label=name)).outputs[0]

    def math(self, operation: str, *operands: Any, clamp: bool = False) -> Any:
        return self.out("ShaderNodeMath", dict(enumerate(operands)), operation=operation, use_clamp=clamp)

    def vector(self, operation: str, *operands: Any) -> Any:
        return self.out("ShaderNodeVectorMath", dict(enumerate(operands)), operation=operation)

    def scale(self, vector: Any, factor: Any) -> Any:
        return self.out("ShaderNodeVectorMath", {0: vector, 3: factor}, operation="SCALE")

    def combine(self, x: Any, y: Any, z: Any) -> Any:
        return self.out("ShaderNodeCombineXYZ", {0: x, 1: y, 2: z})

    def separate(self, vector: Any) -> list[Any]:
        return list(self.node("ShaderNodeSeparateXYZ", {0: vector}).outputs)

    def ramp(self, value: Any, start: Any, end: Any, low: Any = 0.0, high: Any = 1.0) -> Any:
        """From `low` at `start` smoothly to `high` at `end`."""
        inputs = dict(enumerate((value, start, end, low, high)))
        return self.out("ShaderNodeMapRange", inputs, interpolation_type="SMOOTHSTEP")

    def noise(self, vector: Any, detail: float, roughness: float, distortion: float = 0) -> Any:
        """Fractal noise in the plane, around 0.5."""
        inputs = {"Vector": vector, "Scale": 1, "Detail": detail, "Roughness": roughness, "Distortion": distortion}
        return self.out("ShaderNodeTexNoise", inputs, noise_dimensions="2D")

    def switch(self, kind: str, condition: Any, if_false: Any, if_true: Any) -> Any:
        """Geometry nodes only. The branch that is not taken costs nothing."""
        return self.out("GeometryNodeSwitch", {0: condition, 1: if_false, 2: if_true}, input_type=kind)

    def attribute(self, name: str, kind: str = "FLOAT") -> Any:
        """Geometry nodes only."""
        return self.out("GeometryNodeInputNamedAttribute", {"Name": name}, data_type=kind)

    def store(self, geometry: Any, name: str, value: Any, kind: str = "FLOAT", domain: str = "POINT") -> Any:
        """Geometry nodes only."""
        inputs = {"Geometry": geometry, "Name": name, "Value": value}
        return self.out("GeometryNodeStoreNamedAttribute", inputs, data_type=kind, domain=domain)

    def arrange(self) -> None:
        """Lay the nodes out in columns, each to the left of all that it feeds."""
        links = [(link.from_node.name, link.to_node.name) for link in self.tree.links]
        depth: dict[str, int] = defaultdict(int)
        for source, target in reversed(links):  # links were made from the inputs onwards
            depth[source] = max(depth[source], depth[target] + 1)
        rows: dict[int, int] = defaultdict(int)
        for node in self.tree.nodes:
            node.location = (-300 * depth[node.name], -260 * rows[depth[node.name]])
            node.select = False
            rows[depth[node.name]] += 1


def set_values(tree: Any, values: dict[str, float]) -> None:
    """Change those of the named numbers that the tree has. An unchanged one causes no update."""
    for name, value in values.items():
        node = tree.nodes.get(name)
        if node and abs(node.outputs[0].default_value - value) > 1e-7 * abs(value):
            node.outputs[0].default_value = value

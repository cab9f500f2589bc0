"""`lattice.ply`: the flat tile of a lattice bake, as binary PLY."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from ...core.meshes.tile import TileMesh
from ..storage.whole_files import whole_file

LATTICE_NAME = "lattice.ply"


def write_ply(path: Path, mesh: TileMesh, size: float, check: Callable[[], None] = lambda: None) -> None:
    """Write the mesh whole. `check` may raise to forbid it at the last moment."""
    data = _ply_bytes(mesh, size)
    try:
        with whole_file(path, check) as draft:
            draft.write_bytes(data)
    except FileNotFoundError:  # our draft was cleared, by an overwrite or by a finished process of this bake
        check()
        if not path.exists():
            raise


def is_ply_of(data: bytes, mesh: TileMesh, size: float) -> bool:
    """Whether a file holds this mesh, but for the last bit of a size that another machine fitted."""
    expected = np.frombuffer(_ply_bytes(mesh, size), np.uint8)
    return len(data) == len(expected) and bool(np.mean(np.frombuffer(data, np.uint8) != expected) < 1e-5)


def _ply_bytes(mesh: TileMesh, size: float) -> bytes:
    """Vertices in metres, with UVs (s, t) and the `sample` whose value each takes from a map."""
    vertices = np.zeros(len(mesh.vertices), [("xy", "<f4", 2), ("z", "<f4"), ("st", "<f4", 2), ("sample", "<i4")])
    vertices["xy"], vertices["st"], vertices["sample"] = mesh.vertices * size, mesh.vertices, mesh.samples
    faces = np.zeros(len(mesh.faces), [("count", "u1"), ("corners", "<i4", 3)])
    faces["count"], faces["corners"] = 3, mesh.faces
    header = [
        "ply",
        "format binary_little_endian 1.0",
        "comment Windsea lattice, format 1",
        f"element vertex {len(vertices)}",
        *(f"property float {name}" for name in "xyzst"),
        "property int sample",
        f"element face {len(faces)}",
        "property list uchar int vertex_indices",
        "end_header\n",
    ]
    return b"".join(("\n".join(header).encode(), vertices.tobytes(), faces.tobytes()))

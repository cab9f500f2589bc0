"""Write tests/fixtures/capytaine: how hulls answer regular waves, by Capytaine's panel method.

    pip install capytaine && python scripts/capytaine_fixtures.py

It uses nothing of Windsea. Each hull is free in all six motions, in deep water, with the mass and the inertia of the
water that it displaces. Roll has a tenth of critical damping beside that of its waves, for friction and keels.
"""

import json
import math
from pathlib import Path
from typing import Any

import capytaine as cpt
import numpy as np

FOLDER = Path(__file__).resolve().parents[1] / "tests/fixtures/capytaine"
HULLS = {  # length, beam, draft, and the volume over that of their box; None is half an ellipsoid
    "barge": (30, 6, 2, 1),
    "pontoon": (12, 4, 0.8, 1),
    "deep_barge": (20, 3, 2.5, 1),
    "wigley": (40, 4, 2.5, 4 / 9),
    "coaster": (70, 12, 4, 0.7),
    "launch": (7, 2.4, 0.4, 0.5),
    "hemisphere": (4, 4, 2, None),
}
DIRECTIONS = (0, 45, 90)  # degrees from the hull's length
VISCOUS_ROLL = 0.1
DENSITY = 1000  # Capytaine's default
HEAVE, ROLL, PITCH = 2, 3, 4


def mesh_of(length: float, beam: float, draft: float, fullness: float | None) -> Any:
    if fullness == 1:
        return cpt.mesh_parallelepiped((length, beam, draft), (0, 0, -draft / 2), (28, 12, 6), missing_sides={"top"})
    along, around = np.meshgrid(np.linspace(0, np.pi, 37), np.linspace(0, np.pi, 25), indexing="ij")
    if fullness is None:
        x, y, z = np.cos(along), np.sin(along) * np.cos(around), -np.sin(along) * np.sin(around)
    else:
        power = math.sqrt(fullness) / (1 - math.sqrt(fullness))
        x, z = np.cos(along), -(np.sin(around).clip(0) ** (2 / power))
        y = np.sign(np.cos(around)) * (1 - np.abs(x) ** power) * (1 - np.abs(z) ** power)
    corners = np.stack([x * length / 2, y * beam / 2, z * draft], axis=-1)
    index = np.arange(x.size).reshape(x.shape)
    faces = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1).reshape(-1, 4)
    mesh = cpt.Mesh(corners.reshape(-1, 3), faces)
    return mesh if mesh.faces_normals[:, 2] @ mesh.faces_areas < 0 else cpt.Mesh(corners.reshape(-1, 3), faces[:, ::-1])


def inertia_of(mesh: Any, centre: Any) -> Any:
    """By Gauss's theorem through the sides. Capytaine's own would need the waterplane, which the mesh lacks."""
    (x, y, z), (ends, sides, _) = (mesh.faces_centers - centre).T, mesh.faces_normals.T * mesh.faces_areas
    volume, xx, yy, zz = sides @ y, ends @ x**3 / 3, sides @ y**3 / 3, sides @ (y * z**2)
    return DENSITY * np.diag([volume, volume, volume, yy + zz, xx + zz, xx + yy])


def answers(length: float, beam: float, draft: float, fullness: float | None) -> dict[str, Any]:
    mesh = mesh_of(length, beam, draft, fullness)
    centre = cpt.FloatingBody(mesh).center_of_buoyancy * (0, 0, 1)
    body = cpt.FloatingBody(mesh, cpt.rigid_body_dofs(rotation_center=centre), center_of_mass=centre)
    mass, stiffness = inertia_of(mesh, centre), body.compute_hydrostatic_stiffness().values
    periods = (2 * np.pi * math.sqrt((draft + 0.3 * beam) / 9.81) * np.geomspace(0.72, 3, 25)).round(3)
    solver, motions = cpt.BEMSolver(method="direct"), []
    for period in periods:
        omega = 2 * np.pi / period
        made = [solver.solve(cpt.RadiationProblem(body=body, omega=omega, radiating_dof=dof)) for dof in body.dofs]
        force = np.array([list(result.forces.values()) for result in made]).T
        impedance = stiffness - omega**2 * mass - force
        for tilt in (ROLL, PITCH) if length == beam else (ROLL,):
            inertia = mass[tilt, tilt] + force[tilt, tilt].real / omega**2
            impedance[tilt, tilt] -= 2j * omega * VISCOUS_ROLL * math.sqrt(stiffness[tilt, tilt] * inertia)
        for direction in np.radians(DIRECTIONS):
            problem = cpt.DiffractionProblem(body=body, omega=omega, wave_direction=direction)
            undisturbed, scattered = cpt.bem.airy_waves.froude_krylov_force(problem), solver.solve(problem).forces
            motion = np.linalg.solve(impedance, [undisturbed[dof] + scattered[dof] for dof in body.dofs])
            slope = omega**2 / 9.81
            motions.append(np.abs([motion[HEAVE], motion[PITCH] / slope, motion[ROLL] / slope]))
    heave, pitch, roll = np.reshape(motions, (len(periods), -1, 3)).T.round(3).tolist()
    return {
        "source": f"Capytaine {cpt.__version__}, {mesh.nb_faces} panels",
        "length": length, "beam": beam, "draft": draft, "fullness": fullness,
        "periods": periods.tolist(), "directions": DIRECTIONS,
        "heave": heave, "pitch": pitch, "roll": roll,
    }  # fmt: skip


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name, sizes in HULLS.items():
        (FOLDER / f"{name}.json").write_text(json.dumps(answers(*sizes)) + "\n")

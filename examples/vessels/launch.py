"""An open motor launch, 7 m by 2.4, whose floor lies under the waterline."""

from typing import Any

import numpy as np

from .shipyard import Shipyard, paint

_FLOOR = -0.1


def _side(along: Any, up: Any) -> Any:
    """The port side: `along` is 0 at the transom and 1 at the stem, and `up` 0 at the keel and 1 at the sheer."""
    along, up = np.broadcast_arrays(np.reshape(along, (-1, 1)), up)
    forward = np.clip((along - 0.4) / 0.6, 0, 1)
    half_beam = 1.2 * (1 - 0.14 * np.clip(1 - along / 0.4, 0, 1) ** 2) * (1 - forward**2.6)
    keel, sheer = -0.3 - 0.17 * np.sin(np.pi * np.minimum(along / 0.9, 1) ** 1.2), 0.62 + 0.38 * along**2
    width = (1 - (1 - up) ** (4.5 - 3.3 * forward)) * (0.9 + 0.1 * up)
    x = -3.4 + along * (6.2 + 0.85 * up**0.6)
    return np.stack([x, half_beam * width, keel + (sheer - keel) * up**1.25], axis=-1)


def motor_boat() -> Any:
    yard, whole, cockpit = Shipyard(), np.linspace(0, 1, 49), np.linspace(0.08, 0.64, 20)
    white, navy = paint("Gelcoat", (0.8, 0.79, 0.74), 0.2), paint("Navy", (0.008, 0.02, 0.07), 0.15)
    mahogany, teak = paint("Mahogany", (0.2, 0.05, 0.015), 0.18), paint("Teak", (0.36, 0.22, 0.11), 0.6)
    steel, cushion = paint("Steel", (0.8, 0.8, 0.8), 0.2, metallic=1), paint("Cushion", (0.72, 0.62, 0.45), 0.7)
    glass = paint("Windscreen", (0.03, 0.06, 0.07), 0.03)

    yard.loft(_side(whole, np.linspace(0, 0.8, 17)), white, mirrored=True)
    yard.loft(_side(whole, np.linspace(0.8, 1, 4)), navy, mirrored=True)
    yard.across(_side(0, np.linspace(0, 1, 21))[0], mahogany)
    yard.tube(_side(whole, 1)[:, 0], 0.035, white, mirrored=True)

    for deck in (np.linspace(0, cockpit[0], 4), np.linspace(cockpit[-1], 1, 20)):
        yard.across(_side(deck, 1)[:, 0], mahogany, camber=0.07)
    sheer = _side(cockpit, 1)[:, 0]
    coaming = sheer * (1, 0.82, 1)
    floor = coaming * (1, 0.75, 0) + (0, 0, _FLOOR)
    yard.loft([sheer, coaming], mahogany, mirrored=True)
    yard.loft([coaming, coaming - (0, 0, 0.4), floor], white, mirrored=True)
    yard.tube(coaming + (0, 0, 0.02), 0.025, teak, mirrored=True)
    yard.across(floor, teak)
    for end in (0, -1):
        yard.across([floor[end], coaming[end] + (0, 0, 0.03)], white)

    yard.box((-2.85, -2.3), (-0.8, 0.8), (0.15, 0.36), cushion)
    yard.box((-2.87, -2.72), (-0.8, 0.8), (0.36, 0.72), cushion)
    yard.box((-1.7, -0.9), (-0.3, 0.3), (_FLOOR, 0.38), mahogany)
    for y in ((-0.75, -0.2), (0.2, 0.75)):
        yard.box((-0.25, 0.25), y, (_FLOOR, 0.38), cushion)
        yard.box((-0.35, -0.23), y, (0.3, 0.85), cushion)
    turn = np.linspace(0, 2 * np.pi, 17)
    yard.tube(
        np.column_stack([0.85 + 0.06 * np.sin(turn), 0.18 * np.cos(turn) - 0.48, 0.68 + 0.17 * np.sin(turn)]),
        0.016,
        steel,
    )

    arc = np.linspace(-1.35, 1.35, 15)
    foot = np.column_stack([0.75 + 0.85 * np.cos(arc), 0.98 * np.sin(arc), 0.8 + 0.08 * np.cos(arc)])
    head = foot * (1, 0.92, 1) + (-0.25, 0, 0.38)
    yard.loft([foot, head], glass)
    yard.tube(head, 0.016, steel)
    yard.rail(_side(np.linspace(0.78, 0.995, 5), 1)[:, 0] * (1, 0.85, 1), 0.25, 0.012, steel, bars=1)
    return yard.launch("Launch")

"""A coaster, 70 m by 12, that draws 4 m."""

from typing import Any

import numpy as np

from .shipyard import Shipyard, paint

_DRAFT, _DECK, _POOP, _FORECASTLE = 4, 3.0, 5.2, 6.4


def _side(along: Any, z: Any) -> Any:
    """The port side: `along` is 0 at the stern and 1 at the stem, and z the height over the water."""
    along, z = np.broadcast_arrays(np.reshape(along, (-1, 1)), z)
    up = (z + _DRAFT) / (_FORECASTLE + _DRAFT)
    entry = 1 - np.clip((along - 0.66) / 0.34, 0, 1) ** (1.5 + 1.9 * up**2)
    run = 1 - np.clip(1 - along / 0.28, 0, 1) ** 2 * np.interp(z, (-2.5, 2.5), (1, 0.25))
    bilge = (1 - np.clip(1 - (z + _DRAFT) / 2.2, 0, 1) ** 2) ** 0.2
    stern, stem = np.interp(z, (-_DRAFT, -1, 1, _POOP), (-30, -33, -35.5, -36.2)), 33.6 + 4.4 * up**1.8
    return np.stack([stern + (stem - stern) * along, 6 * entry * run * bilge, z], axis=-1)


def _hull(yard: Shipyard, white: Any) -> None:
    blue, red = paint("Topsides", (0.012, 0.05, 0.14), rust=0.6), paint("Bottom", (0.24, 0.025, 0.018), 0.5, rust=0.6)
    green, whole = paint("Deck", (0.04, 0.11, 0.07), 0.6, rust=0.5), np.linspace(0, 1, 81)
    below, above = -_DRAFT + 4.9 * np.linspace(0, 1, 16) ** 2.5, np.linspace(0.9, _DECK, 5)
    for heights, colour in ((below, red), (above, blue)):
        yard.loft(_side(whole, heights), colour, mirrored=True)
        yard.across(_side(0, heights)[0], colour)
    yard.across(_side(whole, _DECK)[:, 0], green)
    for along, top in ((whole[:21], _POOP), (whole[68:], _FORECASTLE)):
        raised = _side(along, np.linspace(_DECK, top, 5))
        yard.loft(raised, blue, mirrored=True)
        yard.across(raised[:, -1], green)
        for end in (0, -1):
            yard.across(raised[end], blue)
    yard.loft(_side(whole[70:], (_FORECASTLE, _FORECASTLE + 0.9)), white, mirrored=True)
    yard.rail(_side(whole[:21:2], _POOP)[:, 0], 1.1, 0.035, white, bars=3)
    yard.rail(_side(whole[20:69:2], _DECK)[:, 0], 1.1, 0.035, white, bars=3)


def _house(yard: Shipyard, white: Any) -> None:
    dark, orange = paint("Glass", (0.01, 0.015, 0.02), 0.05), paint("Lifeboat", (0.8, 0.16, 0.02))
    for storey, (aft, half) in enumerate(((-31, 4.6), (-29, 4.2), (-26, 4.0))):
        floor, is_bridge = _POOP + 2.6 * storey, storey == 2
        yard.box((aft, -20), (-half, half), (floor, floor + 2.5), white)
        eaves = half + (1.8 if storey == 1 else 0.5)
        yard.box((aft - 1, -19.6), (-eaves, eaves), (floor + 2.45, floor + 2.6), white)
        yard.rail([(x, eaves, floor + 2.6) for x in np.linspace(aft - 1, -19.6, 7)], 1, 0.03, white)
        pitch, width, sill = (1.1, 0.92, floor + 1.1) if is_bridge else (1.9, 0.5, floor + 1.4)
        for x in np.arange(aft + 0.5, -20.2 - width, pitch):
            yard.box((x, x + width), (-half - 0.02, half + 0.02), (sill, floor + 2.05), dark)
        for y in np.arange(0.2 - half, half - width, pitch):
            yard.box((-20.1, -19.98), (y, y + width), (sill, floor + 2.05), dark)
    yard.box((-30.2, -27.4), (-1.3, 1.3), (7.8, 13.4), paint("Funnel", (0.7, 0.42, 0.04), rust=0.3))
    yard.box((-30.25, -27.35), (-1.35, 1.35), (13.4, 14.3), dark)
    yard.tube([(-36.3, -2.5, 7), (-31.8, -2.5, 8.6)], 1, orange)
    yard.tube([(-23, 0, 13), (-23.3, 0, 19.5)], 0.15, white)
    yard.box((-23.3, -23.1), (-2, 2), (17.3, 17.45), white)
    yard.box((-23.2, -21.4), (-0.1, 0.1), (15.4, 15.6), white)


def ship() -> Any:
    yard, white = Shipyard(), paint("White", (0.78, 0.78, 0.74), rust=0.35)
    _hull(yard, white)
    _house(yard, white)
    grey, hatch = paint("Coaming", (0.3, 0.32, 0.33), rust=0.6), paint("Hatch", (0.3, 0.07, 0.035), 0.55, rust=0.7)
    yard.box((-16.5, 21.5), (-4.2, 4.2), (_DECK, 4.4), grey)
    for x in np.arange(-16.6, 21, 4.8):
        yard.box((x, x + 4.6), (-4.4, 4.4), (4.4, 4.85), hatch)
    for x in np.arange(-16, 21.5, 1.6):
        yard.box((x, x + 0.12), (-4.45, 4.45), (_DECK, 4.38), grey)
    yard.tube([(30, 0, _FORECASTLE), (30, 0, 14.5)], 0.2, white)
    yard.box((29.9, 30.1), (-1.3, 1.3), (12.6, 12.75), white)
    yard.tube([(32, -1.6, 7), (32, 1.6, 7)], 0.5, grey)
    return yard.launch("Coaster")

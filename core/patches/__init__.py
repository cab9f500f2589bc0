"""Rectangles of maps with a place in the world, which add to the tiles: wakes."""

"""Flat meshes as arrays: a tile's, and the horizon's."""

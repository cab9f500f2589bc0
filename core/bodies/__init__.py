"""Hulls and how they move: their shapes, their paths, and their answer to waves."""

"""Comparisons in the scene: with Tessendorf's equations, and with Blender's own ocean."""

"""Reading and writing single files: EXR, PLY, text, and a bake's stamped frames."""

"""Reading and writing single files: EXR, PLY, a bake's stamped frames, and text with its limits."""

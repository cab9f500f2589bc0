"""What to bake: a job, its frames, maps and animation, and the files that store it."""

"""Objects that ride an ocean: their poses, what carries them, and their keys."""

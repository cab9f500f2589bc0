"""Objects that ride an ocean: their poses, what carries them, their voyages, and their keys."""

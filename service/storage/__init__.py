"""Writing, locking and deleting files safely, whatever they hold: whole or not at all, on any system."""

"""Taking an ocean out of the add-on: to a farm, or into a plain mesh."""

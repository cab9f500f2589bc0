"""Time in a scene: the one clock, keys and drivers, and evaluating other frames."""

"""One module for each command. Each has `HELP`, `add_arguments(parser)` and `run(arguments, host)`.

`options`, `figures` and `reporting` are no commands: they hold what several share.
"""

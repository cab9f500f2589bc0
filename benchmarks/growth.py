"""Time and peak memory at ten times the floats, the wakes and the frames. Each shot has a process of its own."""

import resource
import subprocess
import sys
import time
from collections.abc import Iterator

from .measure import Row

_CASES = {"floats": (20, 24), "wakes": (1, 24), "frames": (100, None)}  # the lesser count, and the frames played


def _play(what: str, count: int) -> None:
    """Print the milliseconds of a frame, and the peak megabytes."""
    from .blender import session
    from .shots import add_boat, add_floats, ready_shot

    with session():
        ocean, play = ready_shot()
        if what == "floats":
            add_floats(ocean, count)
        for index in range({"floats": 0, "wakes": count, "frames": 1}[what]):
            add_boat(ocean, aside=30 * index)
        play(1)
        frames, start = _CASES[what][1] or count, time.perf_counter()
        for frame in range(frames):
            play(2 + frame)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
        print(1000 * (time.perf_counter() - start) / frames, peak, file=sys.stderr)


def _measured(what: str, count: int) -> list[float]:
    relay = "import subprocess, sys; subprocess.run(sys.argv[1:])"  # a child starts with its parent's peak
    command = [sys.executable, "-c", relay, sys.executable, "-m", "benchmarks.growth", what, str(count)]
    return list(map(float, subprocess.run(command, check=True, capture_output=True).stderr.split()[-2:]))


def rows() -> Iterator[Row]:
    for what, (few, _) in _CASES.items():
        (time_of_few, peak_of_few), (time_of_many, peak_of_many) = (_measured(what, n) for n in (few, 10 * few))
        yield Row(f"A frame with {10 * few} {what} over one with {few}", time_of_many, time_of_few)
        yield Row(f"Peak memory with {10 * few} {what} over that with {few}", peak_of_many, peak_of_few, unit="MB")


if __name__ == "__main__":
    _play(sys.argv[1], int(sys.argv[2]))

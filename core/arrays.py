"""Array types, and a way to work through long arrays in pieces that fit the processor's cache."""

import os
import threading
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.floating[Any]]
ComplexArray = NDArray[np.complexfloating[Any, Any]]
IntArray = NDArray[np.integer[Any]]

_CHUNK = 1 << 15
_CHUNKS_PER_THREAD = 4  # with fewer, starting a thread costs more than it saves


def usable_cores() -> int:
    """The cores that this process may run on."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def in_chunks(work: Callable[[slice], None], length: int, threads: int = 1) -> None:
    """Call `work` on consecutive slices of `range(length)`, on up to `threads` threads.

    The slices do not depend on the thread count, so neither does any rounding.
    No thread outlives the call, which Blender requires.
    """
    parts = [slice(start, min(start + _CHUNK, length)) for start in range(0, length, _CHUNK)]
    count = max(1, min(threads, len(parts) // _CHUNKS_PER_THREAD))
    waiting = iter(parts)
    errors: list[BaseException] = []

    def run() -> None:
        try:
            for part in waiting:
                work(part)
        except BaseException as error:
            errors.append(error)

    helpers = [threading.Thread(target=run) for _ in range(count - 1)]
    for helper in helpers:
        helper.start()
    run()
    for helper in helpers:
        helper.join()
    if errors:
        raise errors[0]

"""From modes to fields: every field is the transform of Z(k, t) times a function of k."""

import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import ComplexArray, FloatArray
from ..errors import InputError
from ..parallel import CHUNK, chunks, in_parallel
from .band import Band
from .modes import Modes
from .transform import Amplitudes, Factors, Transform, transform_for

_AT_ONCE = 4  # fields: fewer calls into numpy, after each of which a thread must wait for the interpreter

Response = Callable[[FloatArray], ComplexArray | FloatArray]
"""A linear operator, as its factor for each wave vector (d, M): i kx is ∂/∂x."""


@dataclass(frozen=True)
class Derivative:
    """The response i k of ∂/∂x along `axis`."""

    axis: int

    def __call__(self, k: FloatArray) -> ComplexArray:
        return 1j * k[self.axis]


class Synthesis:
    """Evaluates fields of one realisation, reusing plans and buffers. Several threads may call it at once.

    `live` are the modes less most of those that have no waves.
    """

    def __init__(self, modes: Modes, threads: int = 1) -> None:
        self.modes = modes
        self._threads = threads
        self._band = Band.of(modes)
        self.live = self._band.part_of(modes) if self._band else modes
        self._idle: list[Transform] = []
        self._factors: dict[Response, ComplexArray] = {}
        self._lock = threading.Lock()

    def fields(self, time: float, responses: Sequence[Response | None], rate: bool = False) -> FloatArray:
        """One new field for each response (None is the field itself); with `rate`, their time derivatives."""
        if not np.isfinite(time):
            raise InputError(f"time must be a finite number of seconds, not {time!r}")
        factors = [self.factor(response) if response else None for response in responses]
        return self._transformed(lambda part: self._evolved(time, part, rate), factors)

    def series(self, times: Sequence[float], response: Response) -> Iterator[FloatArray]:
        """One field at many times. Small ones are made a few at once."""
        if not self._band or self.modes.sampling.count > 2 * CHUNK:
            yield from (self.fields(time, [response])[0] for time in times)
            return
        factor = self.factor(response)
        for some in chunks(len(times), _AT_ONCE):
            waves = self.live.turned(np.array([self._band.phasor(time) for time in times[some]]))
            yield from self._transformed(lambda part: factor[part], list(waves))

    def _transformed(self, amplitudes: Amplitudes, factors: Factors) -> FloatArray:
        with self._lock:
            transform = self._idle.pop() if self._idle else self._new_transform()
        fields = transform.run(amplitudes, factors)
        self._idle.append(transform)
        return fields

    def _evolved(self, time: float, part: slice, rate: bool) -> ComplexArray:
        if self._band:
            return self.live.turned(self._band.phasor(float(time))[part], part, rate)
        return self.modes.evolve(time, part, rate)

    def _new_transform(self) -> Transform:
        dtype = self.modes.forward.real.dtype
        if self._band:
            return self._band.transform(dtype, self._threads)
        return transform_for(self.modes.sampling, dtype, self._threads)

    def factor(self, response: Response) -> ComplexArray:
        """A response for each of the `live` modes. The caller must not write to it."""
        if self._band:
            return self._band.factor(response)
        with self._lock:
            if response not in self._factors:
                factor = np.empty_like(self.modes.forward)

                def work(part: slice) -> None:
                    factor[part] = response(self.modes.wave_vectors(part))

                in_parallel(work, chunks(len(factor)), self._threads)
                self._factors[response] = factor
            return self._factors[response]

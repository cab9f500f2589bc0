"""From modes to fields: every field is the transform of Z(k, t) times a function of k."""

import threading
from collections.abc import Callable, Sequence

import numpy as np

from .arrays import ComplexArray, FloatArray, in_chunks
from .errors import InputError
from .modes import Modes
from .transform import Transform

Response = Callable[[FloatArray], ComplexArray | FloatArray]
"""A linear operator, as its factor for each wave vector (d, M): i kx is ∂/∂x."""


class _Workspace:
    """The plan and buffers of one caller, with the Z(k, t) that it last used."""

    def __init__(self, modes: Modes, threads: int) -> None:
        self.transform = Transform(modes.sampling, modes.forward.real.dtype, threads)
        self.amplitudes = np.empty_like(modes.forward)
        self.evolved: tuple[float, bool] | None = None


class Synthesis:
    """Evaluates fields of one realisation, reusing plans and buffers. Several threads may call it at once."""

    def __init__(self, modes: Modes, threads: int = 1) -> None:
        self.modes = modes
        self._threads = threads
        self._idle: list[_Workspace] = []
        self._factors: dict[Response, ComplexArray] = {}
        self._lock = threading.Lock()

    def fields(self, time: float, responses: Sequence[Response | None], rate: bool = False) -> FloatArray:
        """One new field for each response (None is the field itself); with `rate`, their time derivatives."""
        if not np.isfinite(time):
            raise InputError(f"time must be a finite number of seconds, not {time!r}")
        with self._lock:
            factors = [self._factor(response) if response else None for response in responses]
            space = self._idle.pop() if self._idle else _Workspace(self.modes, self._threads)
        if space.evolved != (time, rate):
            self.modes.evolve(time, space.amplitudes, rate, self._threads)
            space.evolved = (time, rate)
        fields = space.transform.empty(len(responses))
        for factor, field in zip(factors, fields, strict=True):
            if factor is None:
                space.transform.coefficients[:] = space.amplitudes
            else:
                np.multiply(space.amplitudes, factor, out=space.transform.coefficients)
            space.transform.run(field)
        self._idle.append(space)
        return fields

    def _factor(self, response: Response) -> ComplexArray:
        if response not in self._factors:
            factor = np.empty_like(self.modes.forward)

            def work(part: slice) -> None:
                factor[part] = response(self.modes.wave_vectors(part))

            in_chunks(work, len(factor), self._threads)
            self._factors[response] = factor
        return self._factors[response]

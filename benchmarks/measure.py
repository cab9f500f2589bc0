"""Timing rivals in turn, and the rows that report it."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """A ratio of two measurements, and the bound that it should meet, if any."""

    name: str
    numerator: float
    denominator: float
    at_most: float | None = None
    at_least: float | None = None
    unit: str = "ms"

    @property
    def ratio(self) -> float:
        return self.numerator / self.denominator

    @property
    def met(self) -> bool:
        return (self.at_least or 0) <= self.ratio <= (self.at_most or float("inf"))

    def __str__(self) -> str:
        target = f"<= {self.at_most:g}" if self.at_most else f">= {self.at_least:g}" if self.at_least else ""
        measured = f"{self.numerator:.4g} / {self.denominator:.4g} {self.unit}"
        return f"| {self.name} | {measured} | {self.ratio:.2f} | {target}{'' if self.met else ' MISSED'} |"


def milliseconds(
    *rivals: Callable[[int], object],
    rounds: int = 7,
    calls: int = 3,
    average: Callable[[list[float]], float] = statistics.median,
) -> list[float]:
    """The average time of each rival, which is given a new frame number at each call.

    They take turns, so that a busy moment of the machine falls on all of them. The first call of each
    turn warms the cache and is not counted.
    """
    times: list[list[float]] = [[] for _ in rivals]
    for turn in range(rounds):
        for rival, record in zip(rivals, times, strict=True):
            for call in range(calls + 1):
                start = time.perf_counter()
                rival(2 + turn * (calls + 1) + call)
                if call:
                    record.append(1000 * (time.perf_counter() - start))
    return [average(record) for record in times]

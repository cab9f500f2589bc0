"""Timing rivals in turn, and the rows that report it."""

import statistics
import time
from collections.abc import Callable, Sequence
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


def line_of(runs: Sequence[Row]) -> str:
    """The measurements and the ratio of the middle run, and the range of the ratios."""
    ordered = sorted(runs, key=lambda row: row.ratio)
    row, misses = ordered[len(runs) // 2], sum(not row.met for row in runs)
    result = f"{row.ratio:.2f}" + f" ({ordered[0].ratio:.2f} to {ordered[-1].ratio:.2f})" * (len(runs) > 1)
    target = f"<= {row.at_most:g}" if row.at_most else f">= {row.at_least:g}" if row.at_least else ""
    target += f" MISSED in {misses} of {len(runs)}" * bool(misses)
    return f"| {row.name} | {row.numerator:.4g} / {row.denominator:.4g} {row.unit} | {result} | {target} |"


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

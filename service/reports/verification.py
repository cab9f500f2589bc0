"""`verify`: a bake held against the sea in its record."""

import math
from pathlib import Path

import numpy as np

from ...core.arrays import FloatArray
from ...core.errors import InputError
from ...core.sea import Sea
from ...core.spectrum import significant_height
from ...core.summary import summarise
from ...core.tile_mesh import tile_mesh
from ...core.variance import mode_variance
from ..exr import read_exr
from ..job import Job
from ..maps import picture
from ..ply import LATTICE_NAME, is_ply_of
from ..record import read_record
from ..resources import affordable_workers
from .height_map import spectrum_plot, surface_figure
from .report import Curve, Figure, Report

_HALF_ROUNDING = 2.0**-11
_SURPRISE = 25  # an honest sea fails the test of its spectrum with odds below exp(−25)
_PROBLEMS_SHOWN = 8


def verify_bake(path: Path) -> Report:
    """Every file must equal the sea computed afresh; and the first heights must fit the spectrum, whatever the seed."""
    job, folder = read_record(path).job, path if path.is_dir() else path.parent
    affordable_workers(job, 1)
    problems: list[str] = []
    sea, first, variances, files = Sea(job.at(job.frame_numbers[0])[0]), None, [], 0
    if job.settings.lattice != "grid":
        ply = folder / LATTICE_NAME
        if not ply.is_file() or not is_ply_of(ply.read_bytes(), tile_mesh(sea.tiles[0].sampling), sea.size):
            problems.append(f"{LATTICE_NAME} is missing or damaged")
    for frame in job.frame_numbers:
        settings, time = job.at(frame)
        sea = sea if sea.settings == settings else Sea(settings)
        heights = {}
        for (name, cascade), file in job.file_names(frame).items():
            files += 1
            pixels, problem = _read_and_compare(
                folder / file, name, picture(name, sea.surfaces[cascade], time), job.half
            )
            problems += [f"{file} {problem}"] if problem else []
            if pixels is not None and name in ("height", "displacement"):
                sampling = sea.tiles[cascade].sampling
                heights[cascade] = pixels[..., -1].reshape(-1)[: sampling.count].reshape(sampling.shape)
        if len(heights) == len(sea.tiles):
            variances.append(sum(z.var(dtype=np.float64) for z in heights.values()))
            first = first or (sea, heights)

    ratio, fits = _spectrum_ratio(*first, job) if first else (None, True)
    faulty = len(problems)
    if not fits:
        problems.append(f"the heights have {ratio:.3f} times the spectrum's variance")
    hs = significant_height(float(np.mean(variances))) if variances else None
    summary = summarise(job.settings)
    table = [("Check", "Found", "Verdict"), ("Files", f"{faulty} faults in {files}", "FAIL" if faulty else "pass")]
    if ratio is not None:
        table.append(("Periodogram over spectrum", f"{ratio:.4f}", "pass" if fits else "FAIL"))
    if hs is not None:
        table.append(("Hs", f"{hs:.3f} m; {summary.hs_resolved:.3f} m expected over all seeds", ""))
    table += [("Problem", problem, "FAIL") for problem in problems[:_PROBLEMS_SHOWN]]
    data = {"passed": not problems, "problems": problems, "files": files, "spectrum_ratio": ratio}
    data |= {"hs_measured": hs, "hs": summary.hs, "hs_resolved": summary.hs_resolved}
    lead = f"{folder} {'does not hold' if problems else 'holds'} the sea that its record describes."
    figures = [surface_figure(first[1][0], first[0].size, first[0])] if first and first[1][0].ndim == 2 else []
    figures += [_lattice_figure(first[0], first[1][0])] if first and first[1][0].ndim == 1 else []
    return Report("A bake against its spectrum", lead, table, data, figures, passed=not problems)


def _read_and_compare(path: Path, name: str, expected: FloatArray, half: bool) -> tuple[FloatArray | None, str]:
    """The file's pixels if they can be measured, and what is wrong with them, if anything."""
    if not path.exists():
        return None, "is missing"
    try:
        pixels = read_exr(path)
    except InputError:
        return None, "is damaged: it cannot be read"
    if pixels.shape != expected.shape:
        return None, f"has the shape {pixels.shape}, not {expected.shape}"
    if not np.abs(pixels).max() < 1e9:
        return None, "is damaged: it has values that are not finite"
    # Another processor rounds differently, and a folding crest or the edge of foam magnifies that.
    allowed = (1e-2 if name in ("normal", "foam") else 1e-4) * np.abs(expected).max()
    allowed = allowed + half * (_HALF_ROUNDING * np.abs(expected) + 2.0**-24)
    error = np.abs(pixels - expected)
    if (error <= allowed).all():
        return pixels, ""
    scale = np.sum(pixels * expected, dtype=np.float64) / (np.sum(expected**2, dtype=np.float64) or 1)
    if np.abs(pixels - scale * expected).max() < error.max() / 10:
        return pixels, f"has values {scale:.3f} times the sea's"
    return pixels, f"differs from the sea by up to {error.max():.3g}"


def _mode_powers(sea: Sea, cascade: int, heights: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """|k|, measured |ẑ|² and its expected value, for the waves that have a bin to themselves."""
    tile = sea.tiles[cascade]
    bins, n = np.fft.rfftn(heights.astype(np.float64), norm="forward"), tile.sampling.indices
    if heights.ndim == 2:
        n = n[:, (n[0] > 0) & (2 * np.abs(n).max(axis=0) < len(heights))]
        bins = bins[n[1], n[0]]
    else:
        n, bins = n[:, 1:-1], bins[1:-1]
    expected = mode_variance(tile.density(sea.spectrum), n, tile.size).mean(axis=0)
    return (
        np.hypot(*n) * 2 * np.pi / tile.size[0],
        np.abs(bins) ** 2,
        expected * sea.equations.variance_factor(tile.size),
    )


def _spectrum_ratio(sea: Sea, heights: dict[int, FloatArray], job: Job) -> tuple[float | None, bool]:
    """The mean of |ẑ|² over its expected value, and whether chance explains its distance from 1."""
    ratios = []
    for cascade, z in heights.items():
        _, measured, expected = _mode_powers(sea, cascade, z)
        rounding = (z.std() * (_HALF_ROUNDING if job.half else 1e-6) + job.half * 2.0**-24) ** 2 / z.size
        clear = expected > max(1000 * rounding, 1e-60)
        ratios.append(measured[clear] / expected[clear])
    every = np.concatenate(ratios)
    if not every.size:
        return None, True
    ratio = float(every.mean())
    return ratio, ratio > 0 and every.size * (ratio - 1 - math.log(ratio)) < _SURPRISE  # Chernoff's bound


def _lattice_figure(sea: Sea, heights: FloatArray) -> Figure:
    k, measured, expected = _mode_powers(sea, 0, heights)
    step = 2 * np.pi / sea.size
    ring = np.rint(k / step).astype(int)
    found, given = (2 * np.bincount(ring, power)[1:] / step for power in (measured, expected))
    rings = np.arange(1, len(found) + 1) * step
    return Figure(
        "The first frame",
        "",
        [spectrum_plot([Curve("measured", rings, found), Curve("expected", rings, given, "--")])],
    )

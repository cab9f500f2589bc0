"""`verify`: a bake held against the sea in its record, and the statistics of any height map."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from ...core import analysis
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
from ..ply import LATTICE_NAME, ply_bytes
from ..record import read_record
from ..resources import affordable_workers
from .report import Curve, Figure, Plot, Report, spectrum_range, surface_picture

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
        if not ply.is_file() or ply.stat().st_size != len(ply_bytes(tile_mesh(sea.tiles[0].sampling), sea.size)):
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
    figures = [_figure(first[1][0], first[0].size, first[0])] if first and first[1][0].ndim == 2 else []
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
        [_spectrum_plot([Curve("measured", rings, found), Curve("expected", rings, given, "--")])],
    )


def _spectrum_plot(curves: list[Curve]) -> Plot:
    return Plot("Spectrum", "k (rad/m)", "S (m²/(rad/m))", curves, "xy", spectrum_range(curves[0].y))


def _figure(heights: FloatArray, size: float, sea: Sea | None = None) -> Figure:
    rows, columns = heights.shape
    k, density = analysis.omnidirectional(heights, (size, size * rows / columns))
    curves = [Curve("measured", k, density)]
    curves += [Curve("the record's", k, sea.spectrum.omnidirectional(k), "--")] if sea else []
    caption = "The heights, and their periodogram summed over rings of wavenumber."
    panels = [_spectrum_plot(curves)] if density.any() else []
    return Figure(
        "The first frame" if sea else "The surface", caption, [surface_picture("Heights", heights, size), *panels]
    )


def measure_file(path: Path, size: float) -> Report:
    """Hs, peak wavelength and spectrum of a height map `size` metres wide, with square pixels."""
    pixels = read_exr(path)
    # Grey, or grey with alpha, has the height first; a displacement map has it in blue.
    heights = pixels[..., 2 if pixels.shape[2] > 2 else 0]
    if min(heights.shape) < 2 or not np.isfinite(heights).all():
        raise InputError(f"{path} must have at least 2 x 2 pixels, all of them finite")
    sides = (size, size * len(heights) / heights.shape[1])
    k, density = analysis.omnidirectional(heights, sides)
    data: dict[str, Any] = {
        "hs": analysis.measured_hs(heights),
        "peak_wavelength": analysis.peak_wavelength(k, density),
    }
    data |= {"slope_variance": analysis.slope_variance(heights, sides)}
    table = [
        ("Figure", "Value"),
        ("Hs", f"{data['hs']:.3f} m"),
        ("Peak wavelength", f"{data['peak_wavelength']:.4g} m"),
        ("Slope variance", f"{data['slope_variance']:.4g}"),
        *(
            (f"S at {k[i - 1]:.3g} rad/m", f"{density[i - 1]:.3g} m^2/(rad/m)")
            for i in 2 ** np.arange(len(k).bit_length())
        ),
    ]
    data["spectrum"] = {"k": k.tolist(), "density": density.tolist()}
    lead = f"{path}, taken as heights in metres on a tile {size:g} m wide."
    return Report("A height map", lead, table, data, [_figure(heights, size)])

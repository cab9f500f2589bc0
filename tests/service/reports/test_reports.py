import json
import re
import subprocess
import sys

import numpy as np
import pytest

from windsea.core import Sea, Settings
from windsea.core.synthesis import transform
from windsea.service.formats.exr import read_exr, write_exr
from windsea.service.reports import line_examples, sea_examples
from windsea.service.reports.comparison import compare
from windsea.service.reports.report import Picture
from windsea.service.reports.verification import verify_bake


def test_validate_passes_and_writes_one_self_contained_page(cli, tmp_path):
    pytest.importorskip("matplotlib", reason="the plot extra is not installed")
    status, out, _ = cli("validate --json --out", tmp_path)
    assert status == 0 and all(check["passed"] for check in json.loads(out)["checks"])
    (page,) = (path.read_text(encoding="utf-8") for path in tmp_path.iterdir())
    assert page.count('src="data:image/png') == page.count("src=") == 10
    header, *rows = (re.findall("<t[hd].*?>(.*?)</t[hd]>", row) for row in re.findall("<tr>(.*?)</tr>", page))
    table = {row[0]: dict(zip(header, row, strict=True)) for row in rows}
    assert {row["Source"] for row in table.values() if row["Published"]} == {"Mobley", "Horoshenkov", "Cox and Munk"}
    assert all(bool(row["Published"]) != bool(row["Theory"]) for row in table.values())
    assert table["64 x 64 Elfouhaily: expected Hs (m)"]["Theory"] == "0.64"


def failures(example):
    return " ".join(check.name for check in example()[0] if not check.passed)


def test_a_dropped_root_half_fails_validate(cli, monkeypatch):
    monkeypatch.setattr("windsea.core.synthesis.conventions.HERMITIAN_FACTOR", 1)
    status, out, _ = cli("validate")
    failed = " ".join(line for line in out.splitlines() if "FAIL" in line)
    assert status == 1
    assert all(name in failed for name in ("mean variance", "64 x 64", "Horoshenkov", "Lattice"))


def test_a_dropped_half_is_caught(monkeypatch):
    monkeypatch.setattr("windsea.core.reference.profile.EACH_SIDE", 1)
    assert "mean variance" in failures(line_examples.round_trip)


@pytest.mark.parametrize("factor", [0, 0.5**0.5, 2**0.5])
def test_a_wrong_nyquist_term_on_a_line_is_caught(monkeypatch, factor):
    step = transform._Step.__call__

    def wrong(self, source, target):
        source[-1] *= factor
        step(self, source, target)

    monkeypatch.setattr(transform._Step, "__call__", wrong)
    assert failures(line_examples.eight_samples) == "N = 8: Nyquist bin over one-sided spectrum"


def test_a_wrong_nyquist_term_on_a_grid_is_caught(monkeypatch):
    monkeypatch.setattr(transform.GridTransform, "_fold", lambda *_, **__: None)
    assert "Nyquist row" in failures(sea_examples.elfouhaily_sea)


@pytest.mark.parametrize(
    "flags",
    [
        *(f"--seed {seed} --resolution {side}" for seed in range(6) for side in (4, 9)),
        "--half --maps height,displacement,normal,velocity",
        "--lattice hexagonal --points 3000 --maps displacement",
        "--convention tessendorf --rescale-slopes --loop 9 --depth 5",
        "--wind 0.2 --half",
        "--wind 0",
        "--maps normal",
        "--cascades 3 --wind 18 --maps height,foam",
        "--exact-height --hs 2",
        "--exact-height --size 30 --lattice fibonacci",
    ],
)
def test_an_honest_bake_verifies(cli, tmp_path, flags):
    cli("bake --frames 1-2 --resolution 64", flags, "--out", tmp_path)
    assert cli("verify", tmp_path)[0] == 0


@pytest.mark.parametrize("half", ["", "--half"])
@pytest.mark.parametrize(
    "tile", ["--cascades 3 --resolution 64", "--resolution 128", "--lattice hexagonal --points 5000"]
)
def test_calm_bakes_verify_however_near_to_nothing_their_heights_are(cli, tmp_path, tile, half):
    # As the wind drops, the waves that fit this tile pass through every size that floats can and cannot hold.
    for wind in np.geomspace(0.4, 3, 24):
        folder = tmp_path / f"{wind:.3f}"
        assert cli(f"bake --wind {wind} --size 500 --maps height,velocity", tile, half, "--out", folder)[0] == 0
        assert verify_bake(folder).data["problems"] == [], wind


@pytest.mark.parametrize("flags", ["--wind 0", "--wind 0 --lattice fibonacci", "--wind 0.3 --size 900 --cascades 2"])
def test_a_sea_with_no_waves_to_plot_still_gets_its_page(cli, tmp_path, flags):
    cli("bake --resolution 16", flags, "--out", tmp_path)
    assert cli("verify", tmp_path, "--out", tmp_path / "page.html")[0] == 0
    assert "no waves stand clear of rounding" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_a_scaled_file_of_a_calm_bake_is_still_named(cli, tmp_path):
    cli("bake --wind 1 --size 500 --cascades 3 --out", tmp_path)
    assert np.abs(read_exr(tmp_path / "height_c0_0001.exr")).max() < 1e-20  # so its squares underflow in float32
    rewrite(tmp_path / "height_c0_0001.exr", lambda z: z * 2)
    assert verify_bake(tmp_path).data["problems"][0] == "height_c0_0001.exr has values 2.000 times the sea's"


def rewrite(path, change):
    write_exr(path, change(read_exr(path).copy()))


def spike(pixels):
    pixels[3, 5] += 0.01
    return pixels


@pytest.mark.parametrize(
    ("harm", "reason"),
    [
        (lambda path: path.unlink(), "height_0002.exr is missing"),
        (lambda path: path.write_bytes(path.read_bytes()[:2000]), "height_0002.exr is damaged"),
        (lambda path: path.write_bytes(path.with_name("height_0001.exr").read_bytes()), "differs"),
        (lambda path: rewrite(path, lambda z: z * 2**0.5), "1.414 times"),
        (lambda path: rewrite(path, lambda z: z / 2**0.5), "0.707 times"),
        (lambda path: rewrite(path, lambda z: z * np.nan), "not finite"),
        (lambda path: rewrite(path, lambda z: z[::2]), "shape"),
        (lambda path: rewrite(path, spike), "differs"),
    ],
)
def test_a_harmed_bake_fails_with_the_reason(cli, tmp_path, harm, reason):
    cli("bake --frames 1-3 --resolution 32 --out", tmp_path)
    harm(tmp_path / "height_0002.exr")
    status, out, _ = cli("verify", tmp_path)
    assert status == 1 and reason in out


@pytest.mark.parametrize(
    "sea", ["wind = 10", "half = true", "exact_height = true", "size = 600\nanimation.wind = [0, 10]"]
)
def test_verify_catches_wrong_physics_that_bakes_and_checks_share(cli, tmp_path, monkeypatch, sea):
    monkeypatch.setattr("windsea.core.synthesis.conventions.HERMITIAN_FACTOR", 1)
    (tmp_path / "job.toml").write_text(sea)
    cli("bake", tmp_path / "job.toml", "--frames 1-2 --resolution 64 --out", tmp_path)
    status, out, _ = cli("verify --json", tmp_path)
    assert status == 1 and json.loads(out)["spectrum_ratio"] == pytest.approx(2, rel=0.1)


def test_verify_states_the_seas_settings_and_they_stay_text(cli, tmp_path):
    record = 'measured = { frequency = [0.1, 0.2, 0.3], density = [1, 2, 1], source = "<b>buoy" }'
    (tmp_path / "job.toml").write_text(f"{record}\nsize = 300\nseed = 7\nanimation.depth = [30, 12.5]")
    cli("bake", tmp_path / "job.toml", "--frames 1-2 --resolution 32 --out", tmp_path)
    out = cli("verify", tmp_path, "--out", tmp_path / "page.html")[1]
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    stated = dict(re.findall("<dt>(.*?)</dt><dd>(.*?)</dd>", page))
    assert (stated["seed"], stated["size"], stated["depth"]) == ("7", "300 m", "12.5 to 30 m (keyed)")
    assert "&lt;b&gt;buoy" in stated.values() and "<b>" not in page
    assert "seed 7" in out
    assert json.loads(cli("verify --json", tmp_path)[1])["settings"]["seed"] == 7


def test_compare_states_the_sea_of_an_animated_jobs_first_frame(cli, tmp_path):
    (tmp_path / "job.toml").write_text("wind = 3\nsize = 400\nresolution = 32\nanimation.wind = [9]")
    assert "wind 9 m/s; size 400 m" in cli("compare", tmp_path / "job.toml")[1]


def assert_shows_every_cascade(figure, sea, pictures_of_each):
    """Each cascade has pictures of its own extent, and the curves follow the spectrum over all their bands."""
    sides = [panel.extent[1] for panel in figure.panels if isinstance(panel, Picture)]
    assert sides == pytest.approx(np.repeat([tile.size[0] for tile in sea.tiles], pictures_of_each))
    curves = [curve for curve in figure.panels[-1].curves if curve.label.startswith(("measured", "Mobley"))]
    k, density = (np.concatenate([getattr(curve, axis) for curve in curves]) for axis in "xy")
    for tile in sea.tiles:
        upper_half = (tile.band[1] / 2 < k) & (k < tile.band[1])
        # These rings hold over 2000 waves that matter, which scatter by 2 % together.
        assert np.mean(density[upper_half] / sea.spectrum.omnidirectional(k[upper_half])) == pytest.approx(1, abs=0.08)


def test_reports_plot_every_cascade(cli, tmp_path):
    cli("bake --cascades 3 --out", tmp_path)
    assert_shows_every_cascade(verify_bake(tmp_path).figures[0], Sea(cascades=3), 1)
    assert_shows_every_cascade(compare(Settings(cascades=3)).figures[0], Sea(cascades=3), 2)


def test_any_height_map_is_measured_and_its_name_stays_text(cli, tmp_path):
    markup = "&lt" if sys.platform == "win32" else "<b>"  # Windows allows no < in a name
    path = tmp_path / f"{markup}$x$.exr"
    write_exr(path, np.tile(5 + 0.5 * np.sin(np.arange(64) * 2 * np.pi / 8), (32, 1)))
    figures = json.loads(cli("verify", path, "--size 160 --json --out", tmp_path / "page.html")[1])
    assert (figures["hs"], figures["peak_wavelength"]) == pytest.approx((2**0.5, 20), rel=1e-5)
    assert f"{markup}$x$" not in (tmp_path / "page.html").read_text(encoding="utf-8")
    assert (
        cli("verify", path)[0]
        == cli("verify", tmp_path)[0]
        == cli("verify", tmp_path / "page.html", "--size 1")[0]
        == 2
    )


def test_compare_separates_the_three_factors(cli):
    figures = json.loads(cli("compare --size 400 --resolution 64 --json")[1])
    assert figures["variance_ratio"] == pytest.approx(4)
    assert figures["factors"] == pytest.approx({"half": 2, "root_half": 2, "interval": (400 / 2 / np.pi) ** 2})
    assert figures["hs_mobley"] == pytest.approx(4 * Sea(size=400, resolution=64).height().std())
    tiles = figures["by_tile"]
    np.testing.assert_allclose(
        np.divide(tiles["hs_as_printed"], tiles["hs_mobley"]), np.divide(tiles["size"], np.pi), rtol=1e-5
    )
    assert cli("compare --wind 0")[0] == 2


def test_without_matplotlib_the_table_still_prints(tmp_path):
    code = "import sys; sys.modules['matplotlib'] = None; from windsea.service.cli import main; sys.exit(main())"
    done = subprocess.run([sys.executable, "-c", code, "compare", "--out", tmp_path], capture_output=True, text=True)
    assert done.returncode == 0 and "Mobley" in done.stdout and "need matplotlib" in done.stderr
    assert "<table>" in (tmp_path / "compare.html").read_text(encoding="utf-8")

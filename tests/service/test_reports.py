import json
import subprocess
import sys

import numpy as np
import pytest

from windsea.core import Sea, transform
from windsea.service.exr import read_exr, write_exr
from windsea.service.reports import line_examples, sea_examples


def test_validate_passes_and_writes_one_self_contained_page(cli, tmp_path):
    status, out, _ = cli("validate --json --out", tmp_path)
    assert status == 0 and all(check["passed"] for check in json.loads(out)["checks"])
    (page,) = (path.read_text(encoding="utf-8") for path in tmp_path.iterdir())
    assert page.count('src="data:image/png') == page.count("src=") == 7


def failures(example):
    return " ".join(check.name for check in example()[0] if not check.passed)


def test_a_dropped_root_half_fails_validate(cli, monkeypatch):
    monkeypatch.setattr("windsea.core.equations.HERMITIAN_FACTOR", 1)
    status, out, _ = cli("validate")
    failed = " ".join(line for line in out.splitlines() if "FAIL" in line)
    assert status == 1
    assert all(name in failed for name in ("mean variance", "64 x 64", "Horoshenkov", "Lattice"))


def test_a_dropped_half_is_caught(monkeypatch):
    monkeypatch.setattr("windsea.core.profile.EACH_SIDE", 1)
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
    ],
)
def test_an_honest_bake_verifies(cli, tmp_path, flags):
    cli("bake --frames 1-2 --resolution 64", flags, "--out", tmp_path)
    assert cli("verify", tmp_path)[0] == 0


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


def test_verify_catches_wrong_physics_that_bakes_and_checks_share(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("windsea.core.equations.HERMITIAN_FACTOR", 1)
    cli("bake --resolution 64 --out", tmp_path)
    status, out, _ = cli("verify --json", tmp_path)
    assert status == 1 and json.loads(out)["spectrum_ratio"] == pytest.approx(2, rel=0.1)


def test_any_height_map_is_measured_and_its_name_stays_text(cli, tmp_path):
    path = tmp_path / "<b>$x$.exr"
    write_exr(path, np.tile(5 + 0.5 * np.sin(np.arange(64) * 2 * np.pi / 8), (32, 1)))
    figures = json.loads(cli("verify", path, "--size 160 --json --out", tmp_path / "page.html")[1])
    assert (figures["hs"], figures["peak_wavelength"]) == pytest.approx((2**0.5, 20), rel=1e-5)
    assert "<b>" not in (tmp_path / "page.html").read_text(encoding="utf-8")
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

import json
import subprocess
import sys

import numpy as np
import OpenImageIO
import pytest

from windsea.core import Sea
from windsea.service.formats.exr import read_exr


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_bake_writes_the_librarys_fields_at_frame_over_fps(cli, tmp_path):
    status, out, err = cli(
        "bake --wind 8 --resolution 33 --size 150 --frames 3-4 --fps 30",
        "--maps height,displacement,normal,velocity --out",
        tmp_path,
    )
    assert status == 0
    assert "2/2 frames" in err and "left" in err
    assert "Hs asked for" in out and "8 in" in out
    sea = Sea(wind=8, resolution=33, size=150)
    for name in ("height", "displacement", "normal", "velocity"):
        np.testing.assert_array_equal(read_exr(tmp_path / f"{name}_0004.exr").squeeze(), getattr(sea, name)(4 / 30))
    measured = json.loads((tmp_path / "bake.json").read_text())["statistics"]["hs_measured"]
    assert measured == pytest.approx(4 * np.std([sea.height(3 / 30), sea.height(4 / 30)]), rel=1e-5)
    assert len(list(tmp_path.iterdir())) == 9


@pytest.mark.parametrize(("flag", "kind", "tolerance"), [("", "float", 0), ("--half", "half", 2**-11)])
def test_files_store_the_bottom_row_last_in_the_precision_asked_for(cli, tmp_path, flag, kind, tolerance):
    cli("bake --resolution 600", flag, "--out", tmp_path)
    image = OpenImageIO.ImageBuf(str(tmp_path / "height_0001.exr"))
    assert (image.spec().format, image.nchannels) == (kind, 1)
    np.testing.assert_allclose(
        image.get_pixels()[::-1, :, 0],
        Sea(resolution=600).height(1 / 24),
        rtol=tolerance,
        atol=tolerance * 1e-4,
    )


def test_bake_json_makes_the_same_bake_again(cli, tmp_path):
    cli(
        "bake --wind 6 --seed 9 --depth 7 --loop 30 --resolution 16 --frames 2,5 --half --maps normal --out",
        tmp_path / "a",
    )
    assert cli("bake", tmp_path / "a" / "bake.json", "--out", tmp_path / "b")[0] == 0
    assert contents(tmp_path / "a").keys() == contents(tmp_path / "b").keys()
    assert contents(tmp_path / "a")["bake.json"] == contents(tmp_path / "b")["bake.json"]
    np.testing.assert_array_equal(*(read_exr(tmp_path / name / "normal_0005.exr") for name in "ab"))


def test_info_gives_json_on_standard_output_and_warnings_on_standard_error(cli):
    status, out, err = cli("info --spectrum pierson-moskowitz --wind 10 --size 20 --json")
    figures = json.loads(out)
    assert (status, figures["size"]) == (0, 20)
    assert figures["hs"] == pytest.approx(2.245, abs=0.001)
    assert figures["hs_resolved"] < 0.6 * figures["hs"]
    assert "warning" in err and "size" in err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--wind -1", "wind must be a number from 0 to 100 m/s"),
        ("--wind -1e3", "wind must be"),
        ("--wind nan", "wind must be"),
        ("--size inf", "size must be"),
        ("--wind ten", "wind must be"),
        ("--fps 0", "fps must be"),
        ("--resolution 1000000", "resolution must be a whole number from 2 to 16384"),
        ("--wnd 3", "did you mean '--wind'"),
        ("--maps hieght", "did you mean 'height'"),
        ("--spectrum elfouhaly", "did you mean 'elfouhaily'"),
        ("--spectrum pierson-moskowitz --fetch 10", "fetch contradicts spectrum"),
        ("--frames 48-1", "reversed"),
        ("--frames -5-3", "frames must be"),
        ("--frames 1-99999999999", "at most 100000"),
        ("--frames 1-100000 --resolution 4096 --maps displacement,velocity", "of disk"),
        ("--workers 0", "workers must be"),
        ("missing.toml", "cannot read the job file"),
    ],
)
def test_bad_input_gets_one_line_status_2_and_no_files(cli, tmp_path, flags, words):
    status, out, err = cli("bake", flags, "--out", tmp_path / "new")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert words in err
    assert not list(tmp_path.iterdir())


def test_a_job_too_large_for_memory_is_refused(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("windsea.service.baking.resources.available_memory", lambda: 10**9)
    status, _, err = cli("bake --resolution 8192 --out", tmp_path / "new")
    assert status == 2 and "resolution 8192 needs" in err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("below", ["", "sub"])
def test_an_unwritable_folder_is_refused(cli, tmp_path, below):
    (tmp_path / "file").write_text("mine")
    status, _, err = cli("bake --out", tmp_path / "file" / below)
    assert status == 2 and "out must be a folder" in err
    assert contents(tmp_path) == {"file": b"mine"}


def test_another_bake_is_replaced_only_with_overwrite_and_other_files_never(cli, tmp_path):
    cli("bake --resolution 8 --frames 1-3 --out", tmp_path)
    (tmp_path / "height_0099.exr").write_text("mine")
    before = contents(tmp_path)
    status, _, err = cli("bake --resolution 8 --wind 5 --out", tmp_path)
    assert status == 2 and "different wind" in err and "--overwrite" in err
    assert contents(tmp_path) == before
    assert cli("bake --resolution 8 --wind 5 --overwrite --out", tmp_path)[0] == 0
    assert contents(tmp_path).keys() == {"bake.json", "height_0001.exr", "height_0099.exr"}


@pytest.mark.parametrize("name", ["height_0001.exr", "bake.json"])
def test_a_strangers_file_with_our_name_is_not_overwritten(cli, tmp_path, name):
    (tmp_path / name).write_text("mine")
    assert cli("bake --resolution 8 --out", tmp_path)[0] == 2
    assert contents(tmp_path) == {name: b"mine"}


def test_the_batch_script_runs_a_checkout_and_returns_the_status(root, tmp_path):
    command = [
        sys.executable,
        root / "service" / "batch.py",
        "--",
        "bake",
        "--resolution",
        "8",
        "--out",
        tmp_path,
    ]
    assert subprocess.run(command, capture_output=True).returncode == 0
    assert (tmp_path / "height_0001.exr").exists()
    assert subprocess.run([*command, "--wind", "-1"], capture_output=True).returncode == 2

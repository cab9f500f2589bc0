from pathlib import Path

import pytest

from windsea.core import Sea
from windsea.service.spectrum_files import measured_settings

CSV = "time,frequency,density,direction\n" + "".join(
    f"2020-06-08T0{hour}:00,{frequency},{density * hour},45\n"
    for hour in (1, 4)
    for frequency, density in ((0.1, 0), (0.15, 5), (0.2, 0))
)


@pytest.mark.parametrize(
    "values",
    [
        {"beaufort": 7},
        {"beaufort": 0},
        {"hs": 2, "peak_period": 9},
        {"wind": 4, "swell_height": 1, "swell_direction": 70},
        {"spectrum": "tma", "fetch": 50, "depth": 6, "spreading": "mitsuyasu"},
    ],
)
def test_the_sidebar_gives_the_librarys_sea(bpy, studio, sidebar, values):
    ocean = studio.add(**values)
    studio.assert_shows(ocean, Sea(resolution=16, **values), 2)
    studio.save()
    bpy.ops.windsea.bake()
    assert "out of date" not in sidebar()


def test_a_buoy_record_lives_on_after_its_file_is_gone(bpy, studio, sidebar, tmp_path):
    from windsea.blender_addon.ui.presets_and_records import record_items

    path = tmp_path / "buoy.csv"
    path.write_text(CSV)
    ocean = studio.add(spectrum_file=str(path))
    assert ocean.windsea.record == "2020-06-08T04:00"
    assert [item[1] for item in record_items(ocean.windsea)] == [
        "2020-06-08 04:00   4.00 m",
        "2020-06-08 01:00   2.00 m",
    ]
    ocean.windsea.record = "2020-06-08T01:10"
    assert "nearest good one is 2020-06-08T01:00" in sidebar()
    ocean.windsea.record = "8.6.2020 1:00"
    sea = Sea(measured_settings(path, "2020-06-08T01:00", resolution=16))
    path.unlink()
    bpy.ops.wm.open_mainfile(filepath=str(studio.save()))
    studio.assert_shows(bpy.data.objects["Ocean"], sea, 3)
    bpy.ops.windsea.bake()
    other = studio.add()
    bpy.ops.windsea.load_bake(filepath=str(tmp_path / "shot_windsea" / "Ocean"))
    assert "out of date" not in sidebar()
    bpy.ops.windsea.free_bake()
    studio.assert_shows(other, sea, 30)


def test_a_table_of_directions_lives_on_in_the_blend_file_and_its_bake(bpy, studio, sidebar, tmp_path):
    path = tmp_path / "model.csv"
    rows = "".join(f"{frequency},{density},1,0,3,0\n" for frequency, density in ((0.1, 0), (0.15, 5), (0.2, 0)))
    path.write_text("frequency,density,share_to_0,share_to_90,share_to_180,share_to_270\n" + rows)
    settings = measured_settings(path, resolution=16)
    assert settings.measured.table
    studio.add(spectrum_file=str(path))
    path.unlink()
    bpy.ops.wm.open_mainfile(filepath=str(studio.save()))
    studio.assert_shows(bpy.data.objects["Ocean"], Sea(settings), 3)
    bpy.ops.windsea.bake()
    other = studio.add()
    bpy.ops.windsea.load_bake(filepath=str(tmp_path / "shot_windsea" / "Ocean"))
    assert "out of date" not in sidebar()
    bpy.ops.windsea.free_bake()
    studio.assert_shows(other, Sea(settings), 30)


def test_presets_ship_for_every_force_and_artists_can_save_their_own(bpy, studio, tmp_path, monkeypatch):
    monkeypatch.setenv("BLENDER_USER_SCRIPTS", str(tmp_path))
    ocean = studio.add(hs=1.5, swell_height=0.5)
    bpy.ops.windsea.add_preset(name="My Bay")
    files = {path.stem: str(path) for folder in bpy.utils.preset_paths("windsea") for path in Path(folder).glob("*.py")}
    assert len(files) == 14
    bpy.ops.script.execute_preset(filepath=files["Force_06_Strong_Breeze"], menu_idname="WINDSEA_MT_presets")
    studio.assert_shows(studio.set(ocean, swell_height=0), Sea(beaufort=6, resolution=16), 1)
    bpy.ops.script.execute_preset(filepath=files["My_Bay"], menu_idname="WINDSEA_MT_presets")
    studio.assert_shows(ocean, Sea(hs=1.5, swell_height=0.5, resolution=16), 1)


def test_the_sidebar_shows_a_seeds_own_height_and_one_click_makes_it_exact(bpy, studio, sidebar):
    ocean = studio.add(hs=2, resolution=256)
    measured = 4 * studio.vertices(ocean)[:, 2].std()
    assert measured > 2.16 and f"This Seed {measured:.2f} m" in sidebar() and "Set Exact Height On" in sidebar()
    bpy.ops.windsea.fix()
    assert 4 * studio.vertices(ocean)[:, 2].std() == pytest.approx(2, rel=0.01)
    assert "This Seed 2.00 m" in sidebar() and "Set Exact Height" not in sidebar()

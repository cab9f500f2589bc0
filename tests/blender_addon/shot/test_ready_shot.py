import runpy

from windsea.service.formats.exr import read_exr


def test_one_click_gives_a_shot_with_sky_above_and_sea_below(bpy, studio, sidebar, tmp_path):
    bpy.ops.windsea.add_shot()
    assert "To the Horizon" in sidebar()
    scene = studio.scene
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 4, False
    scene.render.resolution_x, scene.render.resolution_y = 48, 27
    scene.render.image_settings.file_format, scene.render.filepath = "OPEN_EXR", str(tmp_path / "shot.exr")
    bpy.ops.render.render(write_still=True)
    picture = read_exr(tmp_path / "shot.exr")[..., :3]
    sea, sky = picture[:14].mean(axis=(0, 1)), picture[-5:].mean(axis=(0, 1))
    assert 0.01 < sea[2] < sky[2] / 2 and sea[2] > 1.5 * sea[0]


def test_the_example_renders_headless(bpy, root, tmp_path):
    runpy.run_path(str(root / "examples" / "gallery.py"))["render"]("deck", tmp_path, 64, 1)
    assert bpy.data.images.load(str(tmp_path / "deck.jpg")).size[:] == (64, 36)

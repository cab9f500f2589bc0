import ast
import re
import runpy
import subprocess
import sys
import tomllib

import pytest

from windsea.core.version import VERSION

FORBIDDEN = {
    "core": {"service", "blender_addon", "bpy", "OpenImageIO", "pathlib", "matplotlib", "scipy"},
    "service": {"blender_addon", "bpy", "mathutils"},
    "blender_addon": {"scipy", "matplotlib"},
}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from [node.module.split(".")[0]] if node.module else (alias.name for alias in node.names)


@pytest.mark.parametrize("package", FORBIDDEN)
def test_imports_run_one_way_and_are_relative(root, package):
    names = {name for path in (root / package).rglob("*.py") for name in imported(path)}
    assert names
    assert not names & (FORBIDDEN[package] | {"windsea"})


def test_the_command_line_does_not_load_bpy():
    code = "import sys, windsea.service.cli; sys.exit('bpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_manifest_has_the_package_version(root):
    assert tomllib.loads((root / "blender_manifest.toml").read_text())["version"] == VERSION


def test_a_wheel_would_hold_every_package(root):
    listed = tomllib.loads((root / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = [path.parent.relative_to(root) for top in FORBIDDEN for path in (root / top).rglob("__init__.py")]
    assert set(listed) == {"windsea", *(".".join(("windsea", *path.parts)) for path in found)}


def test_the_settings_page_is_up_to_date(root):
    script = runpy.run_path(str(root / "scripts" / "settings_page.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"](), "run scripts/settings_page.py"


def test_the_librarys_examples_run(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code in re.findall(
        r"```python\n(.*?)```", (root / "docs" / "library.md").read_text(encoding="utf-8"), re.DOTALL
    ):
        exec(code, names)
    assert names["result"].files == 8 and names["vectors"].shape == (100_000, 3)


def test_links_between_pages_lead_somewhere(root):
    for page in (root / "README.md", *(root / "docs").glob("*.md")):
        for target, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
            if anchor:
                assert f"# {anchor.replace('-', ' ')}\n" in (page.parent / target).read_text(encoding="utf-8").lower()

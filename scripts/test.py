"""Install Windsea and bpy in a virtual environment inside the checkout, and run the tests there.

python3 scripts/test.py [pytest arguments]       everything, on bpy 5.0
python3 scripts/test.py --bpy all                the add-on's tests on every supported Blender
"""

import argparse
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DEFAULT = "5.0"
PYTHONS = {"4.2": "3.11", "4.5": "3.11", "5.0": "3.11", "5.3": "3.13"}


def find_python(version: str) -> str:
    """A working interpreter of this version: ours, one on the PATH, or one of pyenv's."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv")) / "versions"
    for python in (sys.executable, shutil.which(f"python{version}"), *pyenv.glob(f"{version}.*/bin/python")):
        if python and f" {version}." in subprocess.run([python, "-V"], capture_output=True, text=True).stdout:
            return str(python)
    sys.exit(f"This bpy needs Python {version}: install it, so that python{version} is on the PATH.")


def environment(blender: str) -> Path:
    """The Python of an environment with this bpy, made or updated if need be."""
    folder = ROOT / f".venv-bpy-{blender}"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp, wanted = folder / "installed", hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if not stamp.exists() or stamp.read_text() != wanted:
        subprocess.run([find_python(PYTHONS[blender]), "-m", "venv", folder], check=True)
        packages = [f"bpy=={blender}.*", "--editable", f"{ROOT}[test]"]
        subprocess.run([python, "-m", "pip", "install", "--quiet", *packages], check=True)
        stamp.write_text(wanted)
    return python


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--bpy", choices=[*PYTHONS, "all"], default=DEFAULT, help="the Blender version")
    parser.add_argument("--install-only", action="store_true", help="make the environment and stop")
    arguments, for_pytest = parser.parse_known_args()
    failed = []
    for blender in PYTHONS if arguments.bpy == "all" else [arguments.bpy]:
        python = environment(blender)
        if arguments.install_only:
            continue
        print(f"bpy {blender}", flush=True)
        subprocess.run([python, "-c", "import bpy"], check=True)  # or its tests would only be skipped
        selection = for_pytest or (["tests/blender_addon"] if arguments.bpy == "all" else [])
        if subprocess.run([python, "-m", "pytest", *selection], cwd=ROOT).returncode:
            failed.append(blender)
    if failed:
        print(f"Failed on bpy {', '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())

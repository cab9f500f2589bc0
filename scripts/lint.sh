#!/usr/bin/env bash
# ruff on all code, and mypy on the source.
set -euo pipefail
cd "$(dirname "$0")/.."
python3 scripts/test.py --install-only
bin=$PWD/.venv-bpy-5.0/bin

# The stamp is the pyproject.toml that the lint extra was last installed from.
stamp=$bin/../lint-installed
if ! cmp -s pyproject.toml "$stamp"; then
    "$bin/python" -m pip install --quiet --editable ".[lint]"
    cp pyproject.toml "$stamp"
fi

"$bin/ruff" check .
"$bin/ruff" format --check .

# mypy takes a package's name from its folder, so it reads the checkout through a link.
links=$(mktemp -d)
trap 'rm -r "$links"' EXIT
ln -s "$PWD" "$links/windsea"
cd "$links"
"$bin/mypy" --config-file windsea/pyproject.toml --cache-dir "$OLDPWD/.mypy_cache" -p windsea

#!/usr/bin/env bash
# Installs ocrfuse in two new environments outside the checkout, as a user would: from the wheel, and from a git URL.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
unset PYTHONPATH

# By way of the source archive, so that a file missing from either shows.
.venv/bin/uv build --quiet --python .venv/bin/python --out-dir "$folder/dist"

for source in "$folder"/dist/*.whl "git+file://$checkout@$(git rev-parse HEAD)"; do
    echo "Installing $source"
    cd "$(mktemp -d "$folder/XXXXXX")"
    export XDG_CACHE_HOME=$PWD/cache
    "$checkout/.venv/bin/python" -m venv venv
    venv/bin/pip install --quiet --no-compile --cache-dir "$folder/downloads" "$source"
    cp -r "$checkout/corpora/samples/fr" scans
    venv/bin/ocrfuse --version
    venv/bin/ocrfuse run scans --lang fr --format alto,txt,pdf --jobs 1
    grep -F "$(sed -n 3p scans/page.gt.txt)" out/page.txt
    venv/bin/ocrfuse validate out/page.alto.xml
done

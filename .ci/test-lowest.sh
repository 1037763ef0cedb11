#!/usr/bin/env bash
# Runs pytest, with any arguments, on the lowest version of each dependency that pyproject.toml allows.
# The extras that need PyTorch are left out: their lower bounds are the versions that `make test` installs.
set -euo pipefail
cd "$(dirname "$0")/.."
uv=.venv/bin/uv
venv=build/lowest

# The oldest wheels exist only for the oldest Python.
$uv venv --quiet --clear --python 3.11 $venv
$uv pip compile --quiet pyproject.toml --extra vlm --extra cluster --extra heic --python $venv \
    --resolution lowest-direct --only-binary :all: >$venv/versions.txt
$uv pip install --quiet --python $venv --constraint $venv/versions.txt \
    --editable ".[vlm,cluster,heic]" --editable plugins/ocrfuse-ocrad --editable plugins/ocrfuse-doclayout \
    cmarkgfm hatchling hypothesis pytest selenium
$uv pip install --quiet --python $venv --no-deps rapid-layout
$venv/bin/pytest "$@"

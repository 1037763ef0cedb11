#!/usr/bin/env bash
# Checks that constraints.txt can be installed on each platform in docs/install.md. It only resolves: nothing is run.
set -euo pipefail
cd "$(dirname "$0")/.."
export MACOSX_DEPLOYMENT_TARGET=14.0

# Two packages may come as source, since some platforms lack their wheels: pycld2, and kraken's coremltools.
resolve() {
    .venv/bin/uv pip compile --quiet pyproject.toml --constraint constraints.txt --no-header --no-annotate \
        --only-binary :all: --no-binary pycld2 --no-binary coremltools \
        --python-platform "$platform" --python-version "$python" "$@"
}

names() { sed 's/==.*//' | tr 'A-Z_.' 'a-z--' | sort -u; }

for platform in x86_64-manylinux_2_28 aarch64-manylinux_2_28 x86_64-apple-darwin aarch64-apple-darwin; do
    for python in 3.11 3.12 3.13; do
        echo "$platform, Python $python"
        needed=$(resolve --extra vlm --extra cluster --extra heic --extra docs --extra dev | names)
        unpinned=$(comm -23 <(echo "$needed") <(names <constraints.txt))
        if [[ -n $unpinned ]]; then
            echo "constraints.txt lacks:" $unpinned >&2
            exit 1
        fi
        # PyTorch is no longer built for Intel Macs.
        [[ $platform == x86_64-apple-darwin ]] || resolve --all-extras >/dev/null
    done
done

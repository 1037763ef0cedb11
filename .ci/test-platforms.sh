#!/usr/bin/env bash
# Checks that constraints.txt can be installed on each platform in docs/install.md. It only resolves: nothing is run.
set -euo pipefail
cd "$(dirname "$0")/.."
export MACOSX_DEPLOYMENT_TARGET=14.0

# kraken's coremltools may come as source, since some platforms lack its wheels.
resolve() {
    .venv/bin/uv pip compile --quiet pyproject.toml --constraint constraints.txt --no-header --no-annotate \
        --only-binary :all: --no-binary coremltools \
        --python-platform "$platform" --python-version "$python" "$@"
}

names() { sed 's/==.*//' | tr 'A-Z_.' 'a-z--' | sort -u; }

for platform in x86_64-manylinux_2_28 aarch64-manylinux_2_28 x86_64-apple-darwin aarch64-apple-darwin; do
    for python in 3.11 3.12 3.13 3.14; do
        # ONNX Runtime's last release for Intel Macs has no wheel for it.
        [[ "$platform $python" != "x86_64-apple-darwin 3.14" ]] || continue
        echo "$platform, Python $python"
        needed=$(resolve --extra vlm --extra cluster --extra heic --extra docs --extra dev | names)
        unpinned=$(comm -23 <(echo "$needed") <(names <constraints.txt))
        if [[ -n $unpinned ]]; then
            echo "constraints.txt lacks:" $unpinned >&2
            exit 1
        fi
        # PyTorch is no longer built for Intel Macs, and kraken pins packages that Python 3.14 has no wheels of.
        [[ $platform == x86_64-apple-darwin || $python == 3.14 ]] || resolve --all-extras >/dev/null
    done
done

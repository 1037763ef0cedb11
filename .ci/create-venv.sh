#!/usr/bin/env bash
# Creates the venv that is named, or .venv, with $PYTHON or else a Python that kraken supports too.
set -euo pipefail
cd "$(dirname "$0")/.."

python_where() {
    local candidate
    for candidate in ${PYTHON:-python3 python3.13 python3.12 python3.11}; do
        if "$candidate" -c "import sys; version = sys.version_info; sys.exit(not ($1))" 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    return 1
}

if ! python=$(python_where "(3, 11) <= version < (3, 14)" || python_where "version >= (3, 11)"); then
    echo "ocrfuse needs Python 3.11 or later. Install it, then run: make run PYTHON=/path/to/python" >&2
    exit 1
fi
"$python" -c "import ensurepip" 2>/dev/null || .ci/system-packages.sh venv
"$python" -m venv "${1:-.venv}"

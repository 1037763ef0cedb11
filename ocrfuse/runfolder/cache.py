"""What the engines answered, kept so that another strategy or format runs no OCR again.

Entries are named by a digest of everything that they depend on. The cache can be deleted at any time.
"""

import json
import zlib
from pathlib import Path
from typing import Any

from ocrfuse.files.atomic import write_atomically

# Raise it with any change to how lines are found or read.
VERSION = 3


class Cache:
    def __init__(self, folder: Path, scratch: Path, *, refresh: bool) -> None:
        self._folder, self._scratch, self._refresh = folder / f"v{VERSION}", scratch, refresh

    def get(self, key: str) -> Any:
        try:
            return None if self._refresh else json.loads(zlib.decompress(self._path(key).read_bytes()))
        except (OSError, ValueError, zlib.error):
            return None

    def put(self, key: str, value: Any) -> None:
        data = zlib.compress(json.dumps(value, separators=(",", ":"), check_circular=False).encode(), 1)
        write_atomically(self._path(key), data, self._scratch)

    def _path(self, key: str) -> Path:
        return self._folder / key[:2] / key[2:]

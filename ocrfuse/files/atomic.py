"""Write a file whole or not at all."""

import os
from contextlib import suppress
from pathlib import Path

from ocrfuse.model.errors import OutputError


def write_atomically(path: Path, data: bytes, scratch: Path | None = None) -> None:
    """`scratch` is a folder on the same disk for the unfinished file, which a kill would leave behind."""
    # Not `tempfile`, whose files are private to their owner whatever the umask says.
    temporary = (scratch or path.parent) / f".{os.urandom(8).hex()}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    except FileExistsError as error:
        raise OutputError(f"{path}: cannot be written: {error.filename} is not a folder") from error
    except OSError as error:
        raise OutputError(f"{path}: cannot be written: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()

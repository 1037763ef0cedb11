"""Downloads one file at a time, tries again when that is polite, and carries on where it had stopped."""

import io
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ocrfuse.files.downloads.transfer import (
    DownloadError,
    HttpSession,
    PassingError,
    TooSlowError,
    Transfer,
    attempt,
    host_of,
)
from ocrfuse.model.errors import OutputError

PAUSES = (1.0, 4.0, 16.0)  # seconds before each further attempt
MAX_WAIT = 300.0  # that a server may ask for
DOWN_AFTER = 3  # files in a row that failed; then each gets one attempt, until one arrives


@dataclass
class _Server:
    not_before: float = 0.0
    failures: int = 0


class Downloader:
    def __init__(self) -> None:
        self._session = HttpSession()
        self._servers: dict[str, _Server] = {}

    def close(self) -> None:
        self._session.close()

    def get(self, url: str, max_bytes: int, *, may_be_near: bool) -> tuple[bytes, str]:
        """The content, and the address that it came from after redirects."""
        sink = io.BytesIO()
        final = self._fetch(Transfer(url, sink, max_bytes, may_be_near))
        return sink.getvalue(), final

    def save(
        self,
        url: str,
        path: Path,
        max_bytes: int,
        *,
        may_be_near: bool,
        check: Callable[[Path, bool], object],
    ) -> None:
        """`path` appears once it is whole and `check` has raised no DownloadError. Any start is kept.

        `check` is also told whether the file may be cut short, as it may if the server stated no length.
        """
        part, mark = path.with_name(f"{path.name}.part"), path.with_name(f"{path.name}.validator")
        refused: set[int] = set()

        def verify(transfer: Transfer) -> None:
            transfer.sink.flush()
            try:
                check(part, not transfer.has_length)
            except DownloadError:
                size = transfer.sink.tell()
                if transfer.has_length or size in refused:  # twice the same is all that the server has
                    raise
                refused.add(size)
                transfer.restart()
                raise PassingError("it was cut short") from None

        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            validator = mark.read_text("latin-1") if mark.exists() else ""
            try:
                with part.open("ab") as sink:
                    remember = lambda new: mark.write_text(new, "latin-1")  # noqa: E731
                    self._fetch(Transfer(url, sink, max_bytes, may_be_near, validator, remember), verify)
                    os.fsync(sink.fileno())
                part.replace(path)
            except DownloadError as error:
                if not (isinstance(error, PassingError) and part.stat().st_size):
                    part.unlink()
                raise
            finally:
                if not part.exists():
                    mark.unlink(missing_ok=True)
        except OSError as error:
            raise OutputError(f"{path}: cannot be written: {error.strerror or error}") from None

    def _fetch(self, transfer: Transfer, verify: Callable[[Transfer], None] = lambda transfer: None) -> str:
        server = self._servers.setdefault(host_of(transfer.url), _Server())
        is_down = server.failures >= DOWN_AFTER
        pauses = iter(() if is_down else PAUSES)
        while True:
            if (wait := server.not_before - time.monotonic()) > (0 if is_down else MAX_WAIT):
                raise PassingError(f"the server has asked to be left alone for {wait:.0f} s more")
            time.sleep(max(wait, 0))
            try:
                final = attempt(self._session, transfer)
                verify(transfer)
            except PassingError as error:
                pause = None if isinstance(error, TooSlowError) else next(pauses, None)
                server.not_before = time.monotonic() + max(error.wait, pause or 0)
                if pause is None:
                    server.failures += 1
                    raise
            else:
                server.failures = 0
                return final

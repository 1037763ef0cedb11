"""A run's downloads. The images are kept in its folder, for resuming, for the PDF and for `review`."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from ocrfuse.config.job import Job
from ocrfuse.files.addresses import is_near
from ocrfuse.files.digests import fingerprint
from ocrfuse.formats import images
from ocrfuse.formats.manifests import reading
from ocrfuse.model.errors import InputError
from ocrfuse.runfolder.store import STATE, Store

if TYPE_CHECKING:
    from ocrfuse.files.downloads.downloader import Downloader

MAX_IMAGE_BYTES = 500 * 10**6
MAX_TRIED = 4  # addresses of one page
_SHOWN = 300  # characters of an address in a message


class Fetcher:
    def __init__(self, job: Job) -> None:
        output = job.output.absolute() if job.scheduler else job.output
        self._folder, self._refresh = output / STATE / "downloads", job.force
        self._downloader: Downloader | None = None
        self._store = Store(output)
        self._checked: set[Path] = set()  # in this run

    def close(self) -> None:
        if self._downloader:
            self._downloader.close()

    def manifest(self, url: str) -> tuple[bytes, str, bool]:
        """Its content, its address after redirects, and whether that is on this machine."""
        from ocrfuse.files.downloads.transfer import host_of

        near = is_near(host_of(url))
        data, final = self._client().get(url, reading.MAX_BYTES, may_be_near=near)
        return data, final, near and is_near(host_of(final))

    def image(self, document: str, page: str, urls: Sequence[str], *, may_be_near: bool) -> tuple[Path, str]:
        """The first that can be had, and its address. A passing fault is no reason to take a lesser one."""
        from ocrfuse.files.downloads.transfer import DownloadError, PassingError

        def check(path: Path, may_be_cut: bool) -> None:
            try:
                count = images.count_pages(path)
                for index in range(count if may_be_cut else 0):  # decoding is slow, so only then
                    images.load_scan(path, index)
            except InputError as error:
                raise DownloadError(str(error).removeprefix(f"{path}: ")) from None

        paths = {url: self.path(document, url) for url in urls[:MAX_TRIED]}
        for url, path in paths.items():
            with suppress(OSError, DownloadError):
                if path in self._checked:
                    return path, url
                if path.is_file() and not self._refresh:
                    if "report" not in self._store.record(page):  # no run has read it, and this may be why
                        check(path, may_be_cut=True)
                        self._checked.add(path)
                    return path, url
        causes = []
        for url, path in paths.items():
            try:
                self._client().save(url, path, MAX_IMAGE_BYTES, may_be_near=may_be_near, check=check)
            except DownloadError as error:
                causes.append(f"{url[:_SHOWN]}: {error}")
                if isinstance(error, PassingError):
                    break
            else:
                self._checked.add(path)
                return path, url
        raise InputError("; ".join(causes))

    def path(self, document: str, url: str) -> Path:
        suffix = PurePosixPath(url.partition("?")[0]).suffix.lower()
        return (
            self._folder / document / (fingerprint(url) + (suffix if suffix in images.SUFFIXES else ".img"))
        )

    def _client(self) -> "Downloader":
        from ocrfuse.files.downloads.downloader import Downloader

        self._downloader = self._downloader or Downloader()
        return self._downloader

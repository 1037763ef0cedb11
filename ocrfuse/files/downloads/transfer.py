"""One attempt to fetch one file, bounded in size, time and redirects."""

import queue
import re
import string
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from http.client import responses
from importlib.metadata import version
from typing import Any, BinaryIO, TypeVar
from urllib.parse import quote

import requests
import urllib3

from ocrfuse.files.addresses import is_address, is_near, joined
from ocrfuse.model.errors import InputError

MAX_REDIRECTS = 5
MAX_SECONDS = 600.0  # for one attempt
CONNECT_SECONDS, SILENT_SECONDS = 15.0, 90.0  # an image server may take a while to render a whole page
_CHUNK = 2**16
_PASSING = {408, 425, 429, 500, 502, 503, 504}

Outcome = TypeVar("Outcome")


class DownloadError(InputError):
    """Asking again would not help. The message is the cause alone."""


class PassingError(DownloadError):
    """It may work later."""

    def __init__(self, cause: str, wait: float = 0) -> None:
        super().__init__(cause)
        self.wait = wait  # the seconds that the server asked for


class TooSlowError(PassingError):
    pass


@dataclass
class Transfer:
    url: str
    sink: BinaryIO  # it may hold the start of the file already
    max_bytes: int
    may_be_near: bool  # whether it may lead to this machine
    validator: str = ""  # names the version of the file that the sink holds; without one it starts again
    on_start: Callable[[str], object] = lambda validator: None  # told when the sink starts from nothing
    has_length: bool = True  # whether the answer said where it ends, or only closed the connection

    def restart(self, validator: str = "") -> None:
        self.sink.truncate(self.sink.seek(0))
        self.validator = validator
        self.on_start(validator)


class HttpSession(requests.Session):
    def __init__(self) -> None:
        super().__init__()
        self.headers["User-Agent"] = f"ocrfuse/{version('ocrfuse')}"
        self.auth = lambda request: request  # or requests would send the passwords of ~/.netrc

    def get_redirect_target(self, resp: requests.Response) -> None:
        """`attempt` follows them. requests would check no target, and read a body of any length."""


def host_of(url: str) -> str:
    """By the parser that makes the connection, since another may see another host."""
    if not is_address(url):
        raise DownloadError("only http and https addresses are fetched")
    with suppress(ValueError):
        parts = urllib3.util.parse_url(url)
        if parts.auth:
            raise DownloadError("an address with a login is not fetched")
        if parts.host:
            return parts.host
    raise DownloadError("it is not a valid address")


def attempt(session: HttpSession, transfer: Transfer) -> str:
    """Fills the sink. Returns the address that answered."""
    deadline, url = time.monotonic() + MAX_SECONDS, transfer.url
    held = transfer.sink.seek(0, 2) if transfer.validator else 0
    resuming = {"Range": f"bytes={held}-", "If-Range": transfer.validator, "Accept-Encoding": "identity"}

    def ask() -> requests.Response:
        host = host_of(url)
        if not transfer.may_be_near and is_near(host):
            raise DownloadError("an address from the network may not lead to this machine")
        patience = CONNECT_SECONDS, SILENT_SECONDS
        return session.get(url, headers=resuming if held else {}, stream=True, timeout=patience)

    for _ in range(MAX_REDIRECTS + 1):
        with _by(deadline, ask) as response:
            if not response.is_redirect:
                _receive(response, transfer, held, deadline)
                return url
            url = joined(url, _location(response))
            if not is_address(url):
                raise DownloadError("it redirects to an address that is not http or https")
    raise DownloadError(f"it redirects more than {MAX_REDIRECTS} times")


def _location(response: requests.Response) -> str:
    """Headers are decoded as Latin-1, but servers write addresses in UTF-8. Other bytes are kept."""
    sent = response.headers["Location"].encode("latin-1")
    try:
        return sent.decode()
    except UnicodeDecodeError:
        return quote(sent, safe=string.punctuation)


def _receive(response: requests.Response, transfer: Transfer, held: int, deadline: float) -> None:
    status, headers = response.status_code, response.headers
    if status in (206, 416) and held:
        span = re.fullmatch(r"bytes (\d{1,18})-(\d{1,18})/(\d{1,18})", headers.get("Content-Range", ""))
        if not span or int(span[1]) != held or int(span[2]) + 1 != int(span[3]):
            transfer.restart()
            raise PassingError("the server did not carry on where it had stopped")
    elif status in (200, 203):
        held = 0
        transfer.restart(_validator(response))
    else:
        cause = f"the server answered {status} {responses.get(status, '')}".strip()
        raise PassingError(cause, _retry_after(response)) if status in _PASSING else DownloadError(cause)
    transfer.has_length = response.raw.length_remaining is not None or response.raw.chunked
    too_large = DownloadError(f"it is past the limit of {transfer.max_bytes / 10**6:g} MB")
    if held + (response.raw.length_remaining or 0) > transfer.max_bytes:
        raise too_large
    chunks = response.iter_content(_CHUNK)
    try:
        while chunk := _by(deadline, lambda: next(chunks, b"")):
            if (held := held + len(chunk)) > transfer.max_bytes:
                raise too_large
            transfer.sink.write(chunk)
    except (TooSlowError, KeyboardInterrupt):
        with suppress(OSError, ValueError, RuntimeError):
            response.raw.shutdown()  # ends the read that is still waiting
        raise


def _validator(response: requests.Response) -> str:
    if response.headers.get("Content-Encoding", "identity") != "identity":
        return ""  # a range would count the compressed bytes
    tag = response.headers.get("ETag", "")
    return tag if tag.startswith('"') else response.headers.get("Last-Modified", "")


def _retry_after(response: requests.Response) -> float:
    try:
        return urllib3.Retry().parse_retry_after(response.headers.get("Retry-After", "0"))
    except (urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
        return 0


def _by(deadline: float, call: Callable[[], Outcome]) -> Outcome:
    """In a thread, because a socket's timeout starts again with every byte that trickles in."""
    outcome: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def work() -> None:
        try:
            outcome.put(call())
        except Exception as error:  # noqa: BLE001 (it is raised below)
            outcome.put(error)

    threading.Thread(target=work, daemon=True).start()
    with suppress(queue.Empty):
        result = outcome.get(timeout=max(deadline - time.monotonic(), 0))
        if isinstance(result, Exception):
            raise _explained(result) from None
        if time.monotonic() < deadline:
            return result
    raise TooSlowError(f"it took more than the limit of {MAX_SECONDS:g} s")


def _explained(error: Exception) -> Exception:
    if not isinstance(error, requests.RequestException | urllib3.exceptions.HTTPError | ValueError):
        return DownloadError(str(error)) if isinstance(error, OSError) else error  # as for a wrong CA bundle
    root: BaseException = error
    while cause := root.__cause__ or root.__context__:
        root = cause
    if certificate := getattr(root, "verify_message", None):
        return DownloadError(f"its certificate is not trusted: {certificate}")
    if isinstance(error, ValueError):
        return DownloadError("its address or the server's answer is not valid")
    if isinstance(root, TimeoutError):
        return PassingError("the server did not answer in time")
    return PassingError(f"the connection failed: {getattr(root, 'strerror', None) or 'it was cut short'}")

"""Serves one run on the loopback address until it is interrupted."""

import logging
import signal
import socket
from collections.abc import Callable

from waitress.server import create_server

from ocrfuse.model.errors import UsageError
from ocrfuse.review.app import create_app
from ocrfuse.review.session import ReviewSession

LOOPBACK = "127.0.0.1"


def serve(session: ReviewSession, port: int, target: float, ready: Callable[[str], None]) -> None:
    """Port 0 is any free one. `ready` is given the address once requests are taken."""
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise UsageError(f"cannot listen on port {port}: {error.strerror}; choose another --port") from None
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_server(create_app(session, target), sockets=[listener])
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        ready(f"http://{LOOPBACK}:{listener.getsockname()[1]}/")
        server.run()  # returns at Ctrl-C
    finally:
        server.close()

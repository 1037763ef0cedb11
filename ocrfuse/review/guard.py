"""Keeps other web sites, which the operator's browser also has open, away from the run."""

import re

from flask import Response, abort, request

# Any port, since a tunnel may change it. Another name for this address is DNS rebinding.
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:\d+)?")
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def refuse_other_origins() -> None:
    host = request.headers.get("Host", "")
    if not _OWN_HOST.fullmatch(host):
        abort(403, "only 127.0.0.1 and localhost are served")
    foreign = request.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin")
    # A link from elsewhere may open the page, which holds nothing of the run.
    if request.headers.get("Origin", f"http://{host}") != f"http://{host}" or (
        foreign and request.path != "/"
    ):
        abort(403, "other origins are refused")


def add_security_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response

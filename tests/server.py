"""A web server on loopback whose answers a test sets, and manifests for it to serve."""

import io
import json
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from ocrfuse.files.downloads import downloader
from tests.bench import drawn


def png(number):
    drawn(number).save(data := io.BytesIO(), "PNG")
    return data.getvalue()


def answer(status=200, body=b"", **headers):
    """Headers are written with `_` for `-`. A length of None leaves that header out."""

    def send(request):
        request.send_response(status)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            if value is not None:
                request.send_header(name.replace("_", "-"), str(value))
        request.end_headers()
        request.wfile.write(body)

    return send


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers))
        planned = self.server.routes.get(self.path, answer(404))
        if isinstance(planned, list):  # one answer after another, and the last for ever
            planned = planned.pop(0) if len(planned) > 1 else planned[0]
        if isinstance(planned, dict):
            planned = json.dumps(planned).encode()
        with suppress(ConnectionError):
            (answer(200, planned) if isinstance(planned, bytes) else planned)(self)

    def log_message(self, *_):
        pass


class Server(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.routes, self.requests, self.waits = {}, [], []

    @property
    def asked(self):
        return [path for path, _ in self.requests]


@pytest.fixture
def server(monkeypatch):
    """The client's pauses pass at once, and are noted in `waits`."""
    monkeypatch.setenv("no_proxy", "*")
    with Server() as server:
        sleep = lambda seconds: seconds and server.waits.append(seconds)  # noqa: E731
        monkeypatch.setattr(
            downloader, "time", SimpleNamespace(sleep=sleep, monotonic=lambda: sum(server.waits))
        )
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def canvas3(name, label, body, size=(240, 80)):
    painting = {"type": "Annotation", "motivation": "painting", "body": body, "target": name}
    items = [{"type": "AnnotationPage", "items": [painting] * bool(body)}]
    return {"id": name, "type": "Canvas", "label": {"none": [label]}, "items": items} | _sized(size)


def manifest3(*canvases, **more):
    return {"type": "Manifest", "label": {"en": ["A book"]}, "items": list(canvases), **more}


def canvas2(name, label, resource, size=(240, 80)):
    images = [{"@type": "oa:Annotation", "resource": resource, "on": name}]
    return {"@id": name, "@type": "sc:Canvas", "label": label, "images": images} | _sized(size)


def manifest2(*canvases, **more):
    return {"@type": "sc:Manifest", "label": "A book", "sequences": [{"canvases": list(canvases)}], **more}


def _sized(size):
    return dict(zip(("width", "height"), size, strict=True))


def mets(groups, structure):
    """`groups` gives each USE its files' locations, which get the IDs USE1, USE2 and so on."""
    files = "".join(
        f'<m:fileGrp USE="{use}">'
        + "".join(
            f'<m:file ID="{use}{number}" MIMETYPE="{"text/xml" if href.endswith(".xml") else "image/png"}">'
            f'<m:FLocat LOCTYPE="URL" x:href="{href}"/></m:file>'
            for number, href in enumerate(hrefs, 1)
        )
        + "</m:fileGrp>"
        for use, hrefs in groups.items()
    )
    return (
        '<m:mets xmlns:m="http://www.loc.gov/METS/" xmlns:x="http://www.w3.org/1999/xlink" LABEL="A book">'
        f'<m:fileSec>{files}</m:fileSec><m:structMap TYPE="LOGICAL"><m:div TYPE="monograph"/></m:structMap>'
        f'<m:structMap TYPE="PHYSICAL"><m:div TYPE="physSequence">{structure}</m:div></m:structMap></m:mets>'
    ).encode()


def division(*files, **attributes):
    pointers = "".join(f'<m:fptr FILEID="{name}"/>' for name in files)
    stated = "".join(f' {name}="{value}"' for name, value in attributes.items())
    return f'<m:div TYPE="page"{stated}>{pointers}</m:div>'

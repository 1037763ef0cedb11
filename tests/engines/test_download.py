"""`kraken.model` as a DOI: the real htrmopo, against a repository on loopback."""

from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from threading import Thread

import pytest

from ocrfuse.engines import weights
from ocrfuse.engines.kraken import Kraken
from ocrfuse.files.digests import digest
from ocrfuse.plugin import SetupError
from ocrfuse.testing import sample_page
from tests.engines.real import error_rate, loaded, needs_kraken, text_of

pytestmark = needs_kraken

DOI = "10.5281/zenodo.1"
RECORD = """<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><GetRecord><record>
<header><identifier>1</identifier><datestamp>2024-01-01</datestamp></header>
<metadata><RDF><Description><distribution><Distribution>
<downloadURL resource="{url}"/><byteSize>{size}</byteSize>
</Distribution></distribution></Description></RDF></metadata>
</record></GetRecord></OAI-PMH>"""


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, model = self.server, weights.PRINT_MODEL.read_bytes()
        server.requests.append(self.path)
        if server.fault == "unknown record":
            self.reply(404, b"Not found")
        elif self.path.startswith("/oai"):
            self.reply(200, RECORD.format(url=f"{server.url}/{server.file}", size=len(model)).encode())
        elif server.fault == "error page":
            self.reply(500, b"<html>Try again later</html>")
        elif server.fault == "empty":
            self.reply(503, b"")
        elif server.fault == "cut short":
            self.reply(200, model[:5000], length=len(model))
        elif server.fault == "cut short, of unknown length":
            self.reply(200, model[:5000])
        else:
            self.reply(200, model, length=len(model))

    def reply(self, status, body, length=None):
        self.send_response(status)
        if length:
            self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        """Keep quiet."""


@pytest.fixture
def repository(monkeypatch, tmp_path):
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.requests, server.fault, server.file = [], None, "model.safetensors"
        monkeypatch.setattr("htrmopo.repo.sickle.endpoint", f"{server.url}/oai")
        monkeypatch.setenv("MODEL_REPO_URL", f"{server.url}/api/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
        Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def test_without_the_mock_there_is_no_repository_to_reach():
    from htrmopo import repo

    assert repo.sickle.endpoint == repo.get_repo_url() == "offline://"


def test_a_model_is_downloaded_once_however_its_doi_is_written(repository):
    engine = loaded(Kraken, model=DOI)
    page = sample_page()
    assert error_rate("\n".join(map(text_of, engine.read_lines(page.strips()))), page.text) < 0.1
    for spelling in (DOI, f"doi:{DOI}", f"https://doi.org/{DOI}"):
        assert loaded(Kraken, model=spelling).identity() == digest(weights.PRINT_MODEL)
    assert [path.partition("?")[0] for path in repository.requests] == ["/oai", "/model.safetensors"]


def test_checking_downloads_nothing(repository):
    assert Kraken(Kraken.Options(model=DOI), ["en"]).check()
    assert repository.requests == []


@pytest.mark.parametrize(
    "fault", ["cut short", "cut short, of unknown length", "error page", "empty", "unknown record"]
)
def test_a_failed_download_is_not_kept(repository, tmp_path, fault):
    repository.fault = fault
    with pytest.raises(SetupError, match=f"cannot download {DOI}.*--set kraken.model=FILE"):
        weights.download(DOI)
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]
    repository.fault = None
    assert weights.download(DOI).read_bytes() == weights.PRINT_MODEL.read_bytes()


def test_a_record_without_a_model_is_refused(repository):
    repository.file = "paper.pdf"
    with pytest.raises(SetupError, match="holds no kraken model"):
        weights.download(DOI)


def test_a_file_whose_path_looks_like_a_doi_is_a_file(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    assert weights.as_doi(Path(DOI)) == DOI
    Path(DOI).parent.mkdir()
    Path(DOI).touch()
    assert weights.as_doi(Path(DOI)) is None

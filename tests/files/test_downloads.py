"""Every address here is that of the test's own server."""

import gzip
import time
from email.utils import formatdate

import pytest

from ocrfuse.files.downloads import transfer
from ocrfuse.files.downloads.downloader import Downloader
from ocrfuse.files.downloads.transfer import DownloadError
from tests.server import answer

DATA = bytes(range(256)) * 1024
HALF = len(DATA) // 2
CUT = answer(200, DATA[:HALF], Content_Length=len(DATA), ETag='"v1"')


def rest(start):
    return answer(206, DATA[start:], Content_Range=f"bytes {start}-{len(DATA) - 1}/{len(DATA)}")


@pytest.fixture
def fetch(server, tmp_path):
    client = Downloader()

    def fetch(*answers, client=client, may_be_near=True):
        server.routes["/f"] = list(answers)
        client.save(f"{server.url}/f", tmp_path / "f", 10**6, may_be_near=may_be_near, check=lambda *_: None)
        assert [path.name for path in tmp_path.glob("f*")] == ["f"]
        return (tmp_path / "f").read_bytes()

    yield fetch
    client.close()


def test_it_backs_off_and_waits_as_long_as_it_is_told(server, fetch):
    assert fetch(answer(500), answer(429, Retry_After=30), answer(503, Retry_After="soon"), DATA) == DATA
    assert server.waits == [1, 30, 16]
    assert fetch(answer(503, Retry_After=formatdate(time.time() + 200, usegmt=True)), DATA) == DATA
    assert 100 < server.waits[-1] <= 200
    assert server.requests[0][1]["User-Agent"].startswith("ocrfuse/")


def test_a_refusal_is_not_repeated(server, fetch, tmp_path):
    with pytest.raises(DownloadError, match="answered 403 Forbidden"):
        fetch(answer(403))
    assert (server.asked, list(tmp_path.iterdir())) == (["/f"], [])


def test_a_server_that_is_down_gets_one_attempt_a_file_until_it_is_up(server, fetch):
    for _ in range(5):
        with pytest.raises(DownloadError, match="503"):
            fetch(answer(503))
    assert len(server.asked) == 3 * 4 + 2
    assert fetch(DATA) == fetch(answer(503), DATA) == DATA


def test_a_long_wait_is_neither_waited_nor_ignored(server, fetch):
    for _ in range(2):
        with pytest.raises(DownloadError, match="left alone for 3600 s"):
            fetch(answer(429, Retry_After=3600), DATA)
    assert (server.asked, server.waits) == (["/f"], [])


def test_a_later_run_carries_on_where_a_download_stopped(server, fetch, tmp_path):
    with pytest.raises(DownloadError, match="502"):
        fetch(CUT, answer(502))
    assert not (tmp_path / "f").exists()
    assert fetch(rest(HALF), client=Downloader()) == DATA
    assert [server.requests[-1][1][name] for name in ("Range", "If-Range")] == [f"bytes={HALF}-", '"v1"']


@pytest.mark.parametrize("second", [b"changed", rest(7), answer(416)])
def test_two_versions_or_wrong_ranges_are_never_joined(fetch, second):
    assert fetch(CUT, second, b"changed") == b"changed"


def test_a_file_with_no_version_starts_again(server, fetch):
    assert fetch(answer(200, DATA[:HALF], Content_Length=len(DATA), ETag='W/"weak"'), DATA) == DATA
    assert "Range" not in server.requests[-1][1]


@pytest.mark.parametrize(
    "large",
    [
        answer(200, b"", Content_Length=10**12),
        answer(200, DATA * 4, Content_Length=None),
        answer(200, gzip.compress(bytes(10**7)), Content_Encoding="gzip"),
    ],
)
def test_the_size_is_bounded(server, fetch, tmp_path, large):
    with pytest.raises(DownloadError, match="past the limit of 1 MB"):
        fetch(large)
    assert (server.asked, list(tmp_path.iterdir())) == (["/f"], [])


@pytest.mark.parametrize("start", [b"HTTP/1.0 200 OK\r\nSlow: ", b"HTTP/1.0 200 OK\r\n\r\n"])
def test_the_time_is_bounded_though_bytes_trickle_in(fetch, monkeypatch, start):
    def trickle(request):
        request.wfile.write(start)
        for _ in range(100):
            request.wfile.write(b"x")
            time.sleep(0.05)

    monkeypatch.setattr(transfer, "MAX_SECONDS", 0.3)
    with pytest.raises(DownloadError, match=r"more than the limit of 0\.3 s"):
        fetch(trickle)


def test_redirects_are_followed_but_not_for_ever_nor_to_a_file(server, fetch, tmp_path):
    server.routes["/g"] = DATA
    assert fetch(answer(302, Location="g", Content_Length=10**12)) == DATA
    with pytest.raises(DownloadError, match="more than 5 times"):
        fetch(answer(307, Location="/f"))
    assert len(server.asked) == 2 + 6
    with pytest.raises(DownloadError, match="not http or https"):
        fetch(answer(301, Location=(tmp_path / "f").as_uri()))


@pytest.mark.parametrize(
    ("location", "path"),
    [
        ("/Å%20voilà".encode(), "/%C3%85%20voil%C3%A0"),
        ("/頁?p=é".encode(), "/%E9%A0%81?p=%C3%A9"),
        ("/été".encode("latin-1"), "/%E9t%E9"),
    ],
)
def test_a_redirect_leads_to_the_bytes_that_it_names(server, fetch, location, path):
    server.routes[path] = DATA
    assert fetch(answer(302, Location=location.decode("latin-1"))) == DATA


def test_what_comes_from_the_network_cannot_lead_to_this_machine(server, fetch):
    with pytest.raises(DownloadError, match="may not lead to this machine"):
        fetch(DATA, may_be_near=False)
    assert server.asked == []


def test_no_password_is_sent(server, fetch, tmp_path, monkeypatch):
    (tmp_path / "netrc").write_text("default login someone password made-up\n")
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    fetch(DATA)
    assert "Authorization" not in server.requests[0][1]

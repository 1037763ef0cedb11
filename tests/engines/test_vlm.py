"""Against a server on loopback that replays what it is given. No model is run."""

import gzip
import json
import threading
import zlib
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein

import ocrfuse
from ocrfuse.engines.vlm import KEY_VARIABLE, Vlm, VlmOptions
from ocrfuse.model.errors import EngineError, SetupError
from tests.drawing import PROSE, Drawing

pytest.importorskip("openai")
KEY = "made-up-key-0123456789"
BLANK = np.full((40, 80), 255, np.uint8)


def completion(text, finish_reason="stop"):
    choice = {"index": 0, "finish_reason": finish_reason, "message": {"role": "assistant", "content": text}}
    return 200, {"choices": [choice], "usage": {"prompt_tokens": 700, "completion_tokens": 30}}


class Replay(BaseHTTPRequestHandler):
    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.requests.append((self.headers, body))
        status, reply = self.server.replies.pop(0)
        if status is None:
            self.server.ended.wait(30)
            return
        data = json.dumps(reply).encode()
        self.send_response(status)
        for header in (("Content-Type", "application/json"), ("Retry-After", "0.01")):
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(data)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv(KEY_VARIABLE, KEY)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Replay) as server:
        server.requests, server.ended = [], threading.Event()
        server.options = {"url": f"http://127.0.0.1:{server.server_port}/v1", "model": "replay"}
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.ended.set()
        server.shutdown()


def ask(server, *replies, times=1, **options):
    server.replies = list(replies)
    engine = Vlm(VlmOptions(**server.options, **options), ["en"])
    engine.check()
    engine.load()
    return [engine.transcribe(BLANK) for _ in range(times)][-1]


def test_it_tries_again_after_a_rate_limit_and_an_error(server):
    assert ask(server, (429, {}), (503, {}), completion("one tw", "length")) == ("one tw", True, 700, 30)
    assert [headers["Authorization"] for headers, _ in server.requests] == [f"Bearer {KEY}"] * 3


def refusal(parameter, message="Not supported with this model."):
    return 400, {"error": {"param": parameter, "message": message}}


def settings_sent(server):
    return [{key: body[key] for key in body.keys() - {"model", "messages"}} for _, body in server.requests]


def test_only_what_a_server_refuses_is_changed_and_it_stays_changed(server):
    replies = refusal("max_tokens"), refusal("temperature"), completion("one"), completion("two")
    assert ask(server, *replies, times=2).text == "two"
    assert settings_sent(server)[1:] == [
        {"max_completion_tokens": 8000, "temperature": 0},
        *[{"max_completion_tokens": 8000}] * 2,
    ]


@pytest.mark.parametrize("parameter", ["max_tokens", "input_tokens", None])
def test_a_limit_past_the_context_is_left_to_the_server_for_that_image(server, parameter):
    full = refusal(parameter, "This model's maximum context length is 8192 tokens.")
    assert ask(server, full, completion("one"), completion("two"), times=2).text == "two"
    usual = {"max_tokens": 8000, "temperature": 0}
    assert settings_sent(server) == [usual, {"temperature": 0}, usual]
    with pytest.raises(EngineError, match=r"status 400 \(lower vlm\.image_size\): .* 8192 tokens"):
        ask(server, full, full)


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ((401, {"error": {"message": f"bad key {KEY}"}}), r"status 401 .*bad key \[key\]"),
        ((200, {"choices": []}), "not a chat completion"),
        ((None, None), "no reply in 2 s"),
    ],
)
def test_a_failure_names_its_cause(server, reply, cause):
    with pytest.raises(EngineError, match=cause):
        ask(server, reply, retries=0, timeout=60 if reply[0] else 2)


def test_it_has_no_address_of_its_own_and_takes_no_key_in_one(server):
    with pytest.raises(SetupError, match=r"vlm\.url"):
        Vlm(VlmOptions(model="replay"), ["en"]).check()
    with pytest.raises(SetupError, match="no password"):
        Vlm(VlmOptions(model="replay", url=f"{server.options['url']}?key={KEY}"), ["en"]).check()
    assert not server.requests


def test_a_run_pays_once_and_stores_no_key(server, tmp_path):
    Drawing().prose().image.save(scan := tmp_path / "page.png")
    server.replies = [completion("\n".join([f"Here is the text, {KEY}:", *PROSE]))]

    def run(**options):
        settings = {"engines": "tesseract,vlm", "segmenter": "tesseract", "format": "alto,txt", "jobs": 1}
        return ocrfuse.run(scan, output=tmp_path / "out", set={"vlm": server.options | options}, **settings)

    first = run()
    assert first.exit_code == 0 and first.pages[0].engines == ["tesseract", "vlm"]
    assert first.tokens == {"prompt": 700, "completion": 30}
    assert (tmp_path / "out/page.txt").read_text().split() == " ".join(PROSE).split()
    for path in filter(lambda path: path.is_file(), (tmp_path / "out").rglob("*")):
        data = path.read_bytes()
        unpack = (
            gzip.decompress if path.suffix == ".gz" else zlib.decompress if "cache" in path.parts else bytes
        )
        assert KEY.encode() not in unpack(data), path
    second = run(retries=0)
    assert second.pages[0].status == "done" and not second.tokens and len(server.requests) == 1


def test_a_real_transcript_mends_what_tesseract_read(server, tmp_path, shared):
    name, corpus = "2019713439-1586", shared / "corpus"
    scan = next(path for path in corpus.glob(f"test/en-archive/{name}.*") if ".gt." not in path.name)
    server.replies = [completion((corpus / f"transcripts/qwen3-vl-32b/{name}.txt").read_text("utf-8"))]
    settings = {"engines": "tesseract,vlm", "set": {"vlm": server.options}, "keep_engines": True, "jobs": 1}
    assert ocrfuse.run(scan, output=tmp_path, **settings).exit_code == 0
    truth = ocrfuse.read(scan.with_name(f"{name}.gt.txt")).text.split()
    fused, alone, own = (
        ocrfuse.read(tmp_path / folder / f"{name}.alto.xml").pages[0].words
        for folder in ("", "engines/tesseract", "engines/vlm")
    )
    errors = [Levenshtein.distance(truth, [word.text for word in words]) for words in (fused, alone)]
    assert errors[0] < errors[1]
    assert own and all(word.box for word in fused + own)

import io
import os
import pickle
import signal
import tempfile
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from PIL import Image

import ocrfuse
from ocrfuse.pipeline.memory.images import scan_or_file
from ocrfuse.testing import sample_page
from tests.bench import PATIENCE, drawn, wait_for

FAKES = {"engines": "steady", "segmenter": "steady", "strategy": "average", "jobs": 1}
FORKING = f"""
import os, sys, ocrfuse
from tests.bench import drawn
recogniser = ocrfuse.Recogniser(**{FAKES})
print(recogniser.recognise(drawn(1)).text, flush=True)
if os.fork() == 0:
    print(recogniser.recognise(drawn(2)).text, flush=True)
    sys.exit()
assert os.wait()[1] == 0
print(recogniser.recognise(drawn(3)).text)
"""


def encoded(image, kind, **options):
    image.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def engines_left(bench):
    return [pid for pid in bench.survivors() if pid != os.getpid()]


def test_real_engines_read_an_array_and_then_the_lines_of_a_layout():
    page = sample_page()
    with ocrfuse.Recogniser(engines="crnn") as recogniser:
        document = recogniser.recognise(page.pixels)
        assert (document.text, document.warnings) == (page.text, [])
        layout = ocrfuse.read(ocrfuse.render(document, "page"))
        del layout.pages[0].blocks[0].lines[0]
        assert recogniser.recognise(page.pixels, layout=layout).text == page.text.partition("\n")[2]


def test_every_kind_of_image_is_read_by_engines_that_load_once_and_leave_nothing(
    bench, tmp_path, monkeypatch
):
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    monkeypatch.setattr(tempfile, "tempdir", None)
    path = bench.scan("four.png", 4)
    tiff = encoded(drawn(5), "TIFF", save_all=True, append_images=[drawn(6)])
    images = [drawn(1), np.array(drawn(2)), encoded(drawn(3), "PNG"), "scans/four.png", path, tiff]
    with ocrfuse.Recogniser(**FAKES) as recogniser:
        for bad, cause in [(b"", "<image>: the file is empty"), ("gone.png", "gone.png: No such file")]:
            with pytest.raises(ocrfuse.OcrfuseError, match=f"^{cause}"):
                recogniser.recognise(bad)
        texts = [recogniser.recognise(image).text.replace("page ", "") for image in images]
        assert len(recogniser.recognise(encoded(drawn(1), "PDF")).pages) == 1
    assert texts == ["one", "two", "three", "four", "four", "five\n\nsix"]
    assert len(bench.calls("steady.load")) == 1
    assert engines_left(bench) == []
    assert sorted(path.name for path in tmp_path.iterdir()) == ["scans", "site", "temporary"]
    assert list(temporary.iterdir()) == []
    with pytest.raises(ocrfuse.OcrfuseError, match="closed"):
        recogniser.recognise(drawn(1))


@pytest.mark.parametrize(
    "convert",
    [
        lambda grey: grey > 0,
        lambda grey: grey / 255,
        lambda grey: grey.astype(np.uint16) * 16,
        lambda grey: grey.astype(int)[:, :, None],
        lambda grey: np.dstack([grey] * 3)[:, :, ::-1],
        lambda grey: np.dstack([grey / 255] * 3 + [np.full(grey.shape, 255)]),
    ],
)
def test_arrays_of_any_depth_give_the_same_pixels(convert):
    grey = np.array(drawn(3))
    with scan_or_file(convert(grey)) as (scan, _):
        assert (scan.pixels == grey).all()


@pytest.mark.parametrize(
    ("image", "cause"),
    [
        (None, "not NoneType"),
        (np.zeros((3, 40, 50)), r"shape \(3, 40, 50\)"),
        (np.zeros((0, 5)), "no pixels"),
        (np.full((5, 5), np.nan), "not finite"),
        (Image.open(io.BytesIO(encoded(drawn(9), "PNG")[:80])), "cannot be read"),
    ],
)
def test_what_is_no_image_is_refused(image, cause):
    with pytest.raises(ocrfuse.OcrfuseError, match=cause), scan_or_file(image):
        pass


@pytest.mark.parametrize(
    ("settings", "cause"),
    [({"output": "out"}, "only for ocrfuse.run"), ({"engines": "absent"}, "pip install absent")],
)
def test_wrong_settings_are_refused_at_once(bench, settings, cause):
    with pytest.raises(ocrfuse.OcrfuseError, match=cause):
        ocrfuse.Recogniser(**FAKES | settings)


def test_a_lost_vote_is_told_and_a_lost_page_is_raised(bench, caplog):
    bench.plan({"moody.read": {1: "raise", 2: "raise"}, "steady.read": {2: "raise"}})
    with ocrfuse.Recogniser(**FAKES | {"engines": "steady,moody"}) as recogniser:
        document = recogniser.recognise(drawn(1))
        assert document.text == "page one"
        assert document.warnings == ["a vote was lost: moody: ZeroDivisionError: division by zero"]
        assert caplog.messages == document.warnings
        with pytest.raises(ocrfuse.OcrfuseError, match="steady: ZeroDivisionError") as raised:
            recogniser.recognise(drawn(2))
        assert raised.value.exit_code == 6


def test_an_interrupted_call_does_not_answer_the_next(bench):
    """In a process of its own, since a signal must not reach the one that runs the tests."""
    bench.pages(2)
    bench.plan({"steady.read": {1: "hang"}})
    script = f"""
import signal, sys, ocrfuse
signal.signal(signal.SIGINT, signal.default_int_handler)
with ocrfuse.Recogniser(**{FAKES!r}) as recogniser:
    try:
        recogniser.recognise(sys.argv[1])
    except KeyboardInterrupt:
        print(recogniser.recognise(sys.argv[2]).text)
"""
    caller = bench.start("-c", script, *(str(bench.scans / f"p{number}.png") for number in (1, 2)))
    wait_for(lambda: bench.calls("hang"))
    caller.send_signal(signal.SIGINT)
    assert caller.communicate() == ("page two\n", "")
    wait_for(lambda: not engines_left(bench))


def test_threads_get_their_own_pages_from_no_more_workers_than_jobs(bench):
    recogniser = pickle.loads(pickle.dumps(ocrfuse.Recogniser(**FAKES | {"jobs": 2})))
    with ThreadPoolExecutor(4) as threads:
        texts = [document.text for document in threads.map(recogniser.recognise, map(drawn, range(1, 7)))]
    assert texts == [f"page {word}" for word in ("one", "two", "three", "four", "five", "six")]
    assert len(bench.calls("steady.load")) == 2
    del recogniser
    assert engines_left(bench) == []


def test_a_forked_child_has_engines_of_its_own_and_all_end_with_python(bench, request):
    process = bench.start("-c", FORKING, cwd=request.config.rootpath)
    assert process.communicate(timeout=PATIENCE) == ("page one\npage two\npage three\n", "")
    assert len(bench.calls("steady.load")) == 2
    assert engines_left(bench) == []

"""PDF pages are read as a viewer shows them, or fail if their images are damaged."""

import base64
import io
import os
import struct
import threading
import zlib
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pikepdf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pikepdf import Dictionary, Name
from PIL import Image, ImageDraw

import ocrfuse
from ocrfuse.formats.pdf import own_text, viewer
from ocrfuse.formats.scans import count_pages, load_scan
from ocrfuse.model.errors import InputError
from tests.formats.test_pdf import change, picture
from tests.formats.test_pdf_text import LOGO, OLD, READ, SCAN, TYPED, layered, source

WIDTH, HEIGHT = 301, 203


def written(mode="L"):
    image = Image.new("L", (WIDTH, HEIGHT), 255)
    for top in range(4, HEIGHT - 12, 14):
        ImageDraw.Draw(image).text((8, top), f"line {top} of a page that is written to its foot", fill=0)
    return image.point(lambda value: 255 * (value > 128)).convert(mode)


def saved(mode, kind, **options):
    written(mode).save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def fax(compression):
    tiff = saved("1", "TIFF", compression=compression, tiffinfo={262: 0})
    tags = Image.open(io.BytesIO(tiff)).tag_v2
    return tiff[tags[273][0] :][: tags[279][0]]


def jbig2():
    """A page with one region, in the coding that JBIG2 shares with Group 4."""
    page = struct.pack(">4IBH", WIDTH, HEIGHT, 0, 0, 0, 0)
    region = struct.pack(">4IBB", WIDTH, HEIGHT, 0, 0, 0, 1) + fax("group4")
    segments = enumerate([(48, page), (38, region)])
    return b"".join(struct.pack(">I3BI", n, kind, 0, 1, len(data)) + data for n, (kind, data) in segments)


def run_lengths(data):
    return b"".join(
        bytes([len(run) - 1]) + run for at in range(0, len(data), 99) if (run := data[at : at + 99])
    )


RGB, BILEVEL = {"ColorSpace": Name.DeviceRGB}, {"BitsPerComponent": 1}
FAX = {"Filter": Name.CCITTFaxDecode, **BILEVEL}
CODED = {
    "plain": (written("RGB").tobytes(), RGB),
    "flate": (zlib.compress(written("1").tobytes()), {"Filter": Name.FlateDecode, **BILEVEL}),
    "run lengths": (run_lengths(written().tobytes()), {"Filter": Name.RunLengthDecode}),
    "jpeg": (saved("RGB", "JPEG"), {"Filter": Name.DCTDecode, **RGB}),
    "progressive": (saved("L", "JPEG", progressive=True), {"Filter": [Name.DCTDecode]}),
    "wrapped jpeg": (
        base64.a85encode(zlib.compress(saved("L", "JPEG"))),
        {"Filter": [Name.ASCII85Decode, Name.FlateDecode, Name.DCTDecode]},
    ),
    "jpeg 2000": (saved("L", "JPEG2000"), {"Filter": Name.JPXDecode}),
    "one level": (saved("L", "JPEG2000", num_resolutions=1), {"Filter": Name.JPXDecode}),
    "group 4": (fax("group4"), {"DecodeParms": {"/K": -1, "/Columns": WIDTH}, **FAX}),
    "group 3": (fax("group3"), {"DecodeParms": {"/K": 0, "/Columns": WIDTH}, **FAX}),
    "jbig2": (jbig2(), {"Filter": Name.JBIG2Decode, **BILEVEL}),
}


def with_image(folder, data, entries, place="page"):
    def put(pdf):
        usual = {"Width": WIDTH, "Height": HEIGHT, "ColorSpace": Name.DeviceGray, "BitsPerComponent": 8}
        image = pdf.make_stream(data, Subtype=Name.Image, **usual | entries)
        resources = pdf.pages[0].Resources
        if place == "mask":
            resources.XObject.Scan.SMask = image
        elif place == "inline":
            resources.ColorSpace = {"/Named": image.ColorSpace}
            head = Dictionary(**usual | entries | {"ColorSpace": Name.Named}).unparse()[2:-2]
            pdf.pages[0].Contents = pdf.make_stream(b"301 0 0 203 0 0 cm BI%sID %s\nEI" % (head, data))
        else:
            resources.XObject.Scan = image

    path = source(folder, "/Outer Do" if place == "form" else SCAN, SCAN)
    change(path, put, compress_streams=False, stream_decode_level=pikepdf.StreamDecodeLevel.none)
    return path


def assert_whole(path):
    assert (abs(load_scan(path).pixels.astype(int) - written()) > 100).mean() < 0.001


@pytest.mark.parametrize("place", ["page", "form", "mask"])
@pytest.mark.parametrize("codec", CODED)
def test_an_image_is_read_whole_and_fails_if_it_is_cut_short(tmp_path, codec, place):
    data, entries = CODED[codec]
    path = with_image(tmp_path, data, entries, place)
    assert load_scan(path).pixels.shape == (HEIGHT, WIDTH)
    if place != "mask":
        assert_whole(path)
    for share in (0, 0.02, 0.5, 0.9):
        with pytest.raises(InputError, match=r"source\.pdf: page 1 is damaged: an image in it"):
            load_scan(with_image(tmp_path, data[: int(share * len(data))], entries, place))


@pytest.mark.parametrize("codec", ["plain", "flate", "group 4"])
def test_an_inline_image_is_checked_too(tmp_path, codec):
    data, entries = CODED[codec]
    assert_whole(with_image(tmp_path, data, entries, "inline"))
    with pytest.raises(InputError, match="page 1 is damaged"):
        load_scan(with_image(tmp_path, data[: len(data) // 2], entries, "inline"))


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.sampled_from(sorted(CODED)), st.floats(0, 1))
def test_wherever_an_image_is_cut_it_fails_or_loses_nothing(tmp_path_factory, codec, share):
    data, entries = CODED[codec]
    path = with_image(tmp_path_factory.mktemp("cut"), data[: int(share * len(data))], entries)
    try:
        assert_whole(path)
    except InputError as error:
        assert share < 1 and "page 1 is damaged" in str(error)


@pytest.mark.parametrize("codec", ["flate", "jpeg", "jpeg 2000", "one level", "jbig2"])
def test_an_image_that_does_not_decode_fails(tmp_path, codec):
    data, entries = CODED[codec]
    with pytest.raises(InputError, match="page 1 is damaged"):
        load_scan(with_image(tmp_path, b"\x07" * 99 + data[99:], entries))


def test_a_jpeg_that_is_damaged_in_its_middle_fails_as_it_does_alone(tmp_path):
    data, entries = CODED["progressive"]
    at = data.index(b"\xff\xda", len(data) // 3)
    (tmp_path / "p.jpg").write_bytes(data := data[: at + 2] + b"\0\3" + data[at + 4 :])
    for path in (tmp_path / "p.jpg", with_image(tmp_path, data, entries)):
        with pytest.raises(InputError, match="is damaged"):
            load_scan(path)


@pytest.mark.parametrize(
    ("codec", "edit"),
    [
        ("jpeg", lambda data: data[:-2]),
        ("jpeg", lambda data: b"\r\n" + data + b"\xff\xda\0\0"),
        ("jpeg 2000", lambda data: data + b"\n"),
        ("flate", lambda data: data[:-4]),
        ("flate", lambda data: data[:-4] + b"sums"),
        ("group 4", lambda data: data[:-3]),
        ("jbig2", lambda data: data + b"\r\n"),
    ],
)
def test_an_image_that_is_only_untidy_at_its_ends_is_read(tmp_path, codec, edit):
    data, entries = CODED[codec]
    assert_whole(with_image(tmp_path, edit(data), entries))


def test_jbig2_that_ends_within_a_segments_header_fails(tmp_path):
    data, entries = CODED["jbig2"]
    with pytest.raises(InputError, match="cut short"):
        load_scan(with_image(tmp_path, data[:36], entries))


def test_a_blank_stencil_is_not_damaged(tmp_path):
    blank = b"\xff" * (HEIGHT // 8 + 1)  # in Group 4, one bit repeats a row
    path = with_image(tmp_path, blank, CODED["group 4"][1] | {"ImageMask": True})
    assert load_scan(path).pixels.min() == 255


def test_a_missing_image_fails_only_the_page_that_draws_it(tmp_path):
    change(path := source(tmp_path, SCAN, pages=2), lambda pdf: pdf.pages[1].contents_add(b" /Gone Do"))
    assert np.array_equal(load_scan(path, 0).pixels, picture())
    with pytest.raises(InputError, match="page 2 is damaged: an image in it is missing"):
        load_scan(path, 1)


@pytest.mark.parametrize("in_form", [False, True])
def test_a_page_whose_content_does_not_decode_is_not_called_blank(tmp_path, in_form):
    def spoil(pdf):
        page = pdf.pages[0]
        content = page.Resources.XObject.Inner if in_form else page.Contents
        content.write(b"\x07" * 99, filter=Name.FlateDecode)

    change(path := source(tmp_path, "/Outer Do", SCAN), spoil)
    with pytest.raises(InputError, match="page 1 is damaged: its content does not decode"):
        load_scan(path)


def test_a_page_that_is_cropped_to_nothing_fails(tmp_path):
    change(path := source(tmp_path, SCAN), lambda pdf: setattr(pdf.pages[0], "CropBox", [400, 0, 500, 99]))
    with pytest.raises(InputError, match="its crop box lies outside it"):
        load_scan(path)


@pytest.mark.parametrize(
    ("content", "dpi"),
    [
        (f"{OLD} {SCAN}", 72),
        (f"/Outer Do {SCAN} {LOGO}", 72),
        (f"{SCAN} /Clear gs {OLD}", 72),
        (f"{SCAN} /OC /Off BDC {OLD} EMC", 72),
        (f"{OLD} {SCAN} {TYPED}", 300),
        (f"{SCAN} /Outer Do", 300),
    ],
)
def test_only_type_that_shows_raises_a_coarse_scans_resolution(tmp_path, content, dpi):
    scan = load_scan(source(tmp_path, content, TYPED))
    assert scan.dpi == dpi
    assert (scan.pixels[len(scan.pixels) // 2 :, :250] < 128).any() == (dpi == 300)


@pytest.mark.parametrize(
    ("content", "unit", "dpi", "width"),
    [(TYPED, 2, 300, 2508), (TYPED, 0.5, 300, 627), (SCAN, 2, 36, 301), (TYPED, 0, 300, 1254)],
)
def test_a_pages_unit_gives_its_true_size(tmp_path, content, unit, dpi, width):
    change(path := source(tmp_path, content), lambda pdf: setattr(pdf.pages[0], "UserUnit", unit))
    scan = load_scan(path)
    assert (scan.dpi, scan.pixels.shape[1]) == (dpi, width)


def annotated(folder, entries, *, appearance=None, form=None):
    """The annotation lies in the lower half of the page, which is blank."""

    def add(pdf):
        annotation = pdf.make_indirect(Dictionary(Rect=[40, 40, 200, 70], DA="/Helv 20 Tf 0 g", **entries))
        annotation.P, pdf.pages[0].Annots = pdf.pages[0].obj, [annotation]
        if appearance is not None:
            own = {"Subtype": Name.Form, "BBox": annotation.Rect, "Resources": pdf.pages[0].Resources}
            annotation.AP = Dictionary(N=pdf.make_stream(appearance.encode(), **own))
        if form is not None:
            pdf.Root.AcroForm = Dictionary(Fields=[annotation] * ("FT" in entries), **form)

    change(path := source(folder, SCAN), add, encryption=pikepdf.Encryption(owner="b"))
    return path


FIELD = {"Subtype": Name.Widget, "FT": Name.Tx, "T": "name", "V": "typed"}
NOTE = {"Subtype": Name.FreeText, "Contents": "typed"}


@pytest.mark.filterwarnings("ignore:This document has")
@pytest.mark.parametrize(
    ("entries", "options"),
    [
        *[(kind, {"appearance": TYPED, "form": form}) for kind in (FIELD, NOTE) for form in (None, {})],
        *[(kind, {"form": form}) for kind in (FIELD, NOTE) for form in (None, {})],
        (FIELD, {"appearance": "", "form": {"NeedAppearances": True}}),
        (FIELD, {"form": {"XFA": ["template", "none"]}}),
    ],
)
def test_fields_and_notes_are_drawn_as_type(tmp_path, caplog, entries, options):
    scan = load_scan(annotated(tmp_path, entries, **options))
    left, top, right, bottom = Image.fromarray(scan.pixels[500:] < 128).getbbox()
    assert scan.dpi == 300
    assert (right - left, bottom - top) == pytest.approx((200, 78), abs=12), "the size of the word"
    assert not caplog.records


@pytest.mark.parametrize(
    "entries", [NOTE | {"F": 2}, NOTE | {"F": 32}, {"Subtype": Name.Text}, {"Subtype": Name.StrikeOut}]
)
def test_hidden_notes_and_a_readers_marks_are_not_drawn(tmp_path, entries):
    assert np.array_equal(load_scan(annotated(tmp_path, entries, appearance=TYPED)).pixels, picture())


def test_a_stamp_is_drawn(tmp_path):
    assert load_scan(annotated(tmp_path, {"Subtype": Name.Stamp}, appearance=TYPED)).pixels[120:].min() < 99


@pytest.mark.parametrize(
    "use",
    [
        count_pages,
        load_scan,
        lambda path: own_text.read_page(path, 0),
        lambda path: layered(path, READ),
    ],
)
def test_a_thread_waits_while_another_uses_pdfium(tmp_path, use):
    path = source(tmp_path, f"{OLD} {SCAN}")
    use(path)  # so that imports do not hold the thread up
    with ThreadPoolExecutor(1) as pool:
        with path.open("rb") as file, viewer.opened(file):
            other = pool.submit(use, path)
            with pytest.raises(TimeoutError):
                other.result(0.2)
        assert other.result(30)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_child_that_is_forked_while_another_thread_uses_pdfium_can_use_it(tmp_path):
    path, started = source(tmp_path, SCAN), threading.Event()

    def hold():
        with path.open("rb") as file, viewer.opened(file):
            started.set()
            threading.Event().wait(0.2)

    (other := threading.Thread(target=hold)).start()
    started.wait()
    if not (child := os.fork()):
        threading.Timer(10, os._exit, [1]).start()
        os._exit(count_pages(path) - 1)
    other.join()
    assert os.waitpid(child, 0)[1] == 0


def test_the_shared_pdfs_give_their_text_or_fail(tmp_path, shared):
    cases = shared / "cases/pdf"
    report = ocrfuse.run(sorted(cases.glob("*.pdf")), lang="en", format="txt,pdf", output=tmp_path, jobs=1)
    failed = [page.name for page in report.pages if page.status == "failed"]
    assert (report.exit_code, sorted(failed)) == (4, ["cut_scan", "undecodable_scan"])
    for name in {page.name for page in report.pages} - {*failed}:
        truth = (cases / f"{name}.gt.txt").read_text().split()
        assert (tmp_path / f"{name}.txt").read_text().split() == truth
        assert load_scan(cases / f"{name}.pdf").pixels.shape == (300, 750)
        page = own_text.read_page(tmp_path / f"{name}.pdf", 0)
        assert [word.text for word in page.words] == (["Name:", "Status:"] if "form" in name else truth)
        assert all(0 < word.box.left < page.width and 0 < word.box.top < page.height for word in page.words)

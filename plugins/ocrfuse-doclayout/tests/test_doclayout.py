import textwrap

import numpy as np
import pytest
from ocrfuse_doclayout import DocLayout, DocLayoutOptions
from PIL import Image, ImageDraw, ImageFont

import ocrfuse
from ocrfuse.plugin import Role, SetupError

TEXT = (
    "The harbour board met on Tuesday to hear the engineer's report on the north quay, which the storms of "
    "last winter left in a poor state. He found that the old piles were sound, and that most of the cost "
    "would lie in new planking and in the steps, which no boat can now use at low water. "
)
PICTURE = 320, 520, 920, 900


def report_page():
    image = Image.new("RGB", (1240, 1754), "white")
    pen = ImageDraw.Draw(image)
    pen.text((140, 190), "1 Work on the quay", "black", ImageFont.load_default(28), stroke_width=1)
    for top in (250, 1010, 1260):
        pen.text((140, top), textwrap.fill(TEXT * 2, 88), "black", ImageFont.load_default(23), spacing=10)
    colours = np.random.default_rng(0).integers(20, 150, (9, 14, 3), np.uint8)
    image.paste(Image.fromarray(colours).resize((600, 380), Image.Resampling.BICUBIC), PICTURE)
    pen.text((470, 925), "Figure 1 The quay at low water", "black", ImageFont.load_default(20))
    return image


def test_it_finds_the_heading_the_picture_and_its_caption_and_keeps_the_text():
    with ocrfuse.Recogniser(layout_models="builtin,doclayout", engines="crnn", jobs=1) as recogniser:
        document = recogniser.recognise(report_page())
    assert document.warnings == [] and "doclayout" in [step.software for step in document.steps]
    heading, _, picture, caption, *_ = document.pages[0].blocks
    assert (heading.role, heading.lines[0].text) == (Role.HEADING, "1 Work on the quay")
    box = picture.box
    assert picture.medium == "image" and picture.lines == []
    assert (box.left, box.top, box.right, box.bottom) == pytest.approx(PICTURE, abs=20)
    assert (caption.role, caption.lines[0].text) == (Role.CAPTION, "Figure 1 The quay at low water")
    assert document.text.count("harbour") == 6


def test_a_file_that_is_no_model_is_named(tmp_path):
    model = DocLayout(DocLayoutOptions(model=tmp_path / "layout.onnx"), ["en"])
    with pytest.raises(SetupError, match=r"layout\.onnx: No such file"):
        model.check()
    (tmp_path / "layout.onnx").write_text("not a network")
    with pytest.raises(SetupError, match=r"layout\.onnx is not a PicoDet model"):
        model.load()
